//! Section 2: orderly pairs.

use pdmlab_planarity::Rotation;

use crate::forest::{Forest, Step, walk};
use crate::map::Map;

/// A planar embedding of a connected graph with an orderly spanning tree.
///
/// Counterclockwise round each vertex come its parent, unrelated vertices that are earlier in preorder, its children,
/// and unrelated vertices that are later.
#[derive(Clone, Debug)]
pub struct OrderlyPair {
    /// The input's name for each vertex. All three lists are in preorder.
    label: Vec<u32>,
    parent: Vec<u32>,
    /// How many earlier and later unrelated neighbours there are. Such edges nest, so this says which they are.
    unrelated: Vec<[u32; 2]>,
}

impl OrderlyPair {
    /// Finds an orderly pair, or `None` if the graph is empty or disconnected.
    ///
    /// Theorem 2.5. O(n) time. The embedding may differ from `rotation`, since some have no orderly tree.
    pub fn new(rotation: &Rotation) -> Option<Self> {
        let mut map = Map::new(rotation);
        (map.roots.len() == 1).then(|| {
            let forest = Forest::orderly(&mut map);
            let label = forest.order.iter().map(|&v| map.label[v as usize]).collect();
            Self { label, unrelated: forest.unrelated_edges(&map, |_| 1), parent: forest.parent }
        })
    }

    /// The root of the tree.
    pub fn root(&self) -> u32 {
        self.label[0]
    }

    /// The number of vertices that have no children.
    pub fn leaves(&self) -> u32 {
        (0..self.parent.len()).filter(|&v| self.parent.get(v + 1) != Some(&(v as u32))).count() as u32
    }

    /// Every arc as `(u, v, is a tree edge)`: `u` in preorder, and its arcs counterclockwise from the parent.
    pub fn rows(&self) -> Vec<(u32, u32, bool)> {
        let mut next_row: Vec<_> = self.unrelated.iter().map(|&[low, high]| (low + high) as usize).collect();
        for (v, &parent) in self.parent.iter().enumerate().skip(1) {
            next_row[v] += 1;
            next_row[parent as usize] += 1;
        }
        let arcs = next_row.iter_mut().fold(0, |start, degree| start + std::mem::replace(degree, start));
        let mut reserve = |v: usize| {
            next_row[v] += 1;
            (self.label[v], next_row[v] - 1)
        };
        let mut rows = vec![(0, 0, false); arcs];
        let mut join = |(u, row_of_u), (v, row_of_v), is_tree| {
            rows[row_of_u] = (u, v, is_tree);
            rows[row_of_v] = (v, u, is_tree);
        };
        let mut unfinished = Vec::new();
        for step in walk(&self.parent).skip(1) {
            match step {
                Step::Open(v) => {
                    join(reserve(self.parent[v] as usize), reserve(v), true);
                    let earlier = unfinished.drain(unfinished.len() - self.unrelated[v][0] as usize..);
                    earlier.rev().for_each(|end| join(end, reserve(v), false));
                }
                Step::Close(v) => unfinished.extend((0..self.unrelated[v][1]).map(|_| reserve(v))),
            }
        }
        rows
    }
}
