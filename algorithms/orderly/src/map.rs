//! Plane graphs as linked arcs.

use pdmlab_planarity::Rotation;

use crate::NONE;

/// A plane graph in which edge `e` is the arcs `2e` and `2e + 1`. An arc's face is the one on its right.
///
/// Vertices are renumbered breadth first, which keeps neighbours close in memory. The input's edges are in the order
/// of their lower ends, and their even arcs leave those ends.
pub(crate) struct Map {
    /// The input's name for each vertex.
    pub(crate) label: Vec<u32>,
    /// The first vertex of each component.
    pub(crate) roots: Vec<u32>,
    /// An arc that leaves each vertex, unless it is isolated.
    leaving: Vec<u32>,
    arcs: Vec<Arc>,
}

#[derive(Clone, Copy)]
struct Arc {
    head: u32,
    next_in_face: u32,
}

/// The same edge in the other direction.
pub(crate) fn reverse(arc: u32) -> u32 {
    arc ^ 1
}

impl Map {
    pub(crate) fn new(rotation: &Rotation) -> Self {
        let n = rotation.vertices() as usize;
        let (label, leaving) = (Vec::with_capacity(n), Vec::with_capacity(n));
        let mut map =
            Self { label, roots: Vec::new(), leaving, arcs: Vec::with_capacity(2 * rotation.edges() as usize) };
        let (degrees, mut rings) = map.renumber(rotation);

        // Until its higher end is reached, an edge waits in a list there, linked through its even arc.
        let (mut waiting, mut arc_to) = (vec![NONE; n], vec![NONE; n]);
        let mut rest = &mut rings[..];
        for (u, degree) in (0..).zip(degrees) {
            let mut arc = waiting[u as usize];
            while arc != NONE {
                arc_to[map.tail(arc) as usize] = reverse(arc);
                arc = map.next_in_face(arc);
            }
            let ring;
            (ring, rest) = rest.split_at_mut(degree as usize);
            for entry in ring.iter_mut() {
                let v = *entry;
                *entry = if v < u { arc_to[v as usize] } else { map.loose_edge(u, v) };
                if v > u {
                    map.link(*entry, std::mem::replace(&mut waiting[v as usize], *entry));
                }
            }
            ring.iter().zip(ring.iter().cycle().skip(1)).for_each(|(&arc, &next)| map.link(reverse(arc), next));
            map.leaving.push(ring.first().copied().unwrap_or(NONE));
        }
        map
    }

    /// Fills in `label` and `roots`. Returns the degrees, and the rings end to end, under the new numbers.
    fn renumber(&mut self, rotation: &Rotation) -> (Vec<u32>, Vec<u32>) {
        let n = rotation.vertices() as usize;
        let mut number = vec![NONE; n];
        let (mut degrees, mut rings) = (Vec::with_capacity(n), Vec::with_capacity(2 * rotation.edges() as usize));
        for root in 0..n {
            if number[root] == NONE {
                number[root] = self.vertices();
                self.roots.push(self.vertices());
                self.label.push(root as u32);
            }
            while degrees.len() < self.label.len() {
                // A whole level is fetched before any of it is looked at, so that its cache misses overlap.
                let fetched = rings.len();
                for &u in &self.label[degrees.len()..] {
                    degrees.push(rotation.around(u).len() as u32);
                    rings.extend_from_slice(rotation.around(u));
                }
                for v in &mut rings[fetched..] {
                    if number[*v as usize] == NONE {
                        number[*v as usize] = self.vertices();
                        self.label.push(*v);
                    }
                    *v = number[*v as usize];
                }
            }
        }
        (degrees, rings)
    }

    pub(crate) fn vertices(&self) -> u32 {
        self.label.len() as u32
    }

    pub(crate) fn arcs(&self) -> u32 {
        self.arcs.len() as u32
    }

    /// The even arc of each edge.
    pub(crate) fn edges(&self) -> impl Iterator<Item = u32> + use<> {
        (0..self.arcs()).step_by(2)
    }

    pub(crate) fn head(&self, arc: u32) -> u32 {
        self.arcs[arc as usize].head
    }

    pub(crate) fn tail(&self, arc: u32) -> u32 {
        self.head(reverse(arc))
    }

    pub(crate) fn leaving(&self, v: u32) -> Option<u32> {
        Some(self.leaving[v as usize]).filter(|&arc| arc != NONE)
    }

    pub(crate) fn next_in_face(&self, arc: u32) -> u32 {
        self.arcs[arc as usize].next_in_face
    }

    /// The next arc counterclockwise round the tail.
    pub(crate) fn next_in_ring(&self, arc: u32) -> u32 {
        self.next_in_face(reverse(arc))
    }

    /// The arcs round the tail of `first`, counterclockwise from it.
    pub(crate) fn ring(&self, first: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(first), move |&arc| Some(self.next_in_ring(arc)).filter(|&next| next != first))
    }

    /// Makes `next` follow `arc` in its face.
    pub(crate) fn link(&mut self, arc: u32, next: u32) {
        self.arcs[arc as usize].next_in_face = next;
    }

    /// Joins two rings of one vertex, at the corners that follow the arcs `a` and `b` which enter it.
    pub(crate) fn splice(&mut self, a: u32, b: u32) {
        let (after_a, after_b) = (self.next_in_face(a), self.next_in_face(b));
        self.link(a, after_b);
        self.link(b, after_a);
    }

    /// Adds an edge that is in no ring but its own, and returns its arc from `u` to `v`.
    fn loose_edge(&mut self, u: u32, v: u32) -> u32 {
        let arc = self.arcs();
        assert!(arc < NONE - 1, "arcs are numbered in 32 bits");
        self.arcs.extend([Arc { head: v, next_in_face: reverse(arc) }, Arc { head: u, next_in_face: arc }]);
        arc
    }

    /// Makes the graph connected.
    pub(crate) fn join_components(&mut self) {
        for index in 1..self.roots.len() {
            let arc = self.loose_edge(self.roots[index - 1], self.roots[index]);
            for arc in [arc, reverse(arc)] {
                let u = self.tail(arc);
                match self.leaving(u) {
                    Some(other) => self.splice(reverse(other), reverse(arc)),
                    None => self.leaving[u as usize] = arc,
                }
            }
        }
        self.roots.truncate(1);
    }

    /// Cuts the two arcs that follow `before` off its face, as a triangle with a new edge.
    pub(crate) fn cut_triangle(&mut self, before: u32) {
        let last = self.next_in_face(self.next_in_face(before));
        let chord = self.loose_edge(self.head(before), self.head(last));
        self.splice(before, reverse(chord));
        self.splice(last, chord);
    }
}
