//! A piece of a plane graph in memory.

use pdmlab_graph::NONE;
use pdmlab_primitives::sort::Order;

/// An edge of a piece. Edge number `e` has the darts `2e`, from its first end, and `2e + 1`.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(super) struct Held<T> {
    pub(super) ends: [u32; 2],
    /// At each end, a number that gives the order of the edges round it.
    pub(super) keys: [u32; 2],
    /// Whether each end also has edges elsewhere.
    pub(super) is_shared: [bool; 2],
    pub(super) payload: T,
}

/// The rotation system of some edges. Their ends are numbered from 0, in ascending order.
pub(super) struct Map {
    tails: Vec<u32>,
    next: Vec<u32>,
    first: Vec<u32>,
}

/// The connected components of a [`Map`] from which some vertices are removed.
pub(super) struct Components {
    /// For each vertex; [`NONE`] for a removed one.
    pub(super) of: Vec<u32>,
    /// For each component.
    pub(super) weights: Vec<u32>,
}

impl Map {
    pub(super) fn of<T: Copy>(edges: &[Held<T>]) -> Self {
        let end = |dart: u32| edges[dart as usize / 2].ends[dart as usize % 2];
        let key = |dart: u32| edges[dart as usize / 2].keys[dart as usize % 2];
        let mut darts = Vec::from_iter(0..2 * edges.len() as u32);
        let by_place = |&dart: &u32| (end(dart), key(dart));
        by_place.sort_records(&mut darts);
        let rings = || darts.chunk_by(|&one, &other| end(one) == end(other));
        let (mut tails, mut next) = (vec![0; darts.len()], vec![0; darts.len()]);
        let mut first = Vec::with_capacity(rings().count());
        for ring in rings() {
            for (&dart, &after) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                (tails[dart as usize], next[dart as usize]) = (first.len() as u32, after);
            }
            first.push(ring[0]);
        }
        Self { tails, next, first }
    }

    pub(super) fn vertices(&self) -> u32 {
        self.first.len() as u32
    }

    pub(super) fn tail(&self, dart: u32) -> u32 {
        self.tails[dart as usize]
    }

    pub(super) fn head(&self, dart: u32) -> u32 {
        self.tail(dart ^ 1)
    }

    /// Both ends of edge number `edge`.
    pub(super) fn ends(&self, edge: usize) -> [usize; 2] {
        [0, 1].map(|end| self.tails[2 * edge + end] as usize)
    }

    /// The next dart round the tail.
    pub(super) fn next(&self, dart: u32) -> u32 {
        self.next[dart as usize]
    }

    pub(super) fn first(&self, vertex: u32) -> u32 {
        self.first[vertex as usize]
    }

    /// The darts from a vertex.
    pub(super) fn around(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let first = self.first(vertex);
        std::iter::successors(Some(first), move |&dart| Some(self.next(dart)).filter(|&next| next != first))
    }

    /// A vertex's name in the edges of the map.
    pub(super) fn name<T: Copy>(&self, edges: &[Held<T>], vertex: u32) -> u32 {
        let dart = self.first(vertex) as usize;
        edges[dart / 2].ends[dart % 2]
    }

    /// Whether the edges of the map say that a vertex is shared.
    pub(super) fn is_shared<T: Copy>(&self, edges: &[Held<T>], vertex: u32) -> bool {
        let dart = self.first(vertex) as usize;
        edges[dart / 2].is_shared[dart % 2]
    }

    pub(super) fn components(&self, removed: &[u32], weight: &dyn Fn(u32) -> u32) -> Components {
        const UNSEEN: u32 = NONE - 1;
        let mut of = vec![UNSEEN; self.first.len()];
        removed.iter().for_each(|&vertex| of[vertex as usize] = NONE);
        // Each component has an edge of its own, if only to a removed vertex.
        let (mut weights, mut waiting) = (Vec::with_capacity(self.tails.len() / 2), Vec::with_capacity(of.len()));
        for start in 0..self.vertices() {
            if of[start as usize] != UNSEEN {
                continue;
            }
            let (component, mut total) = (weights.len() as u32, 0);
            of[start as usize] = component;
            waiting.push(start);
            while let Some(vertex) = waiting.pop() {
                total += weight(vertex);
                for head in self.around(vertex).map(|dart| self.head(dart)) {
                    if of[head as usize] == UNSEEN {
                        of[head as usize] = component;
                        waiting.push(head);
                    }
                }
            }
            weights.push(total);
        }
        Components { of, weights }
    }
}
