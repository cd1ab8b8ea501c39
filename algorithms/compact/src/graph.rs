//! The read-only input.

use std::ops::Range;

use crate::bits::Bits;

pub(crate) type Vertex = u32;
/// An edge seen from one end: a position in the concatenated adjacency arrays.
pub(crate) type Arc = u32;

/// A simple undirected graph as adjacency arrays with cross pointers: 4 bytes a vertex and 16 an edge.
#[derive(Clone, Debug)]
pub struct ArrayGraph {
    first_arc: Vec<Arc>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    head: Vertex,
    twin: Arc,
}

impl ArrayGraph {
    /// The most edges that a graph may have, 2³¹ − 1: both directions of each are numbered with a `u32`.
    pub const MAX_EDGES: usize = (u32::MAX / 2) as usize;

    /// The graph on `0..vertices`. Each adjacency array keeps the order of `edges`.
    ///
    /// # Panics
    ///
    /// On a loop, a repeated edge, an end outside `0..vertices`, or more than [`Self::MAX_EDGES`] edges.
    pub fn from_edges(vertices: u32, edges: &[(u32, u32)]) -> Self {
        assert!(edges.len() <= Self::MAX_EDGES, "{} edges exceed the limit of {}", edges.len(), Self::MAX_EDGES);
        let mut first_arc = vec![0; vertices as usize + 1];
        for &(u, v) in edges {
            assert!(u.max(v) < vertices, "edge {u}-{v} has an end outside 0..{vertices}");
            assert!(u != v, "edge {u}-{v} is a loop");
            first_arc[u as usize] += 1;
            first_arc[v as usize] += 1;
        }
        for v in 1..first_arc.len() {
            first_arc[v] += first_arc[v - 1];
        }
        // Filling each array from its end leaves the counters at the starts.
        let mut entries = vec![Entry::default(); 2 * edges.len()];
        for &(u, v) in edges.iter().rev() {
            first_arc[u as usize] -= 1;
            first_arc[v as usize] -= 1;
            let (from_u, from_v) = (first_arc[u as usize], first_arc[v as usize]);
            entries[from_u as usize] = Entry { head: v, twin: from_v };
            entries[from_v as usize] = Entry { head: u, twin: from_u };
        }
        let graph = Self { first_arc, entries };
        graph.assert_no_repeated_edge();
        graph
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        (self.first_arc.len() - 1) as u32
    }

    /// The number of edges.
    pub fn edges(&self) -> usize {
        self.entries.len() / 2
    }

    /// The adjacency array of `vertex`.
    pub fn neighbours(&self, vertex: u32) -> impl ExactSizeIterator<Item = u32> {
        self.arcs(vertex).map(|arc| self.head(arc))
    }

    pub(crate) fn arc_count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn arcs(&self, vertex: Vertex) -> Range<Arc> {
        self.first_arc[vertex as usize]..self.first_arc[vertex as usize + 1]
    }

    #[inline]
    pub(crate) fn head(&self, arc: Arc) -> Vertex {
        self.entries[arc as usize].head
    }

    /// The head of an arc that the caller is about to move along.
    ///
    /// The cross pointer leads into the head's array, so reading through it fetches that array while its start is
    /// still being looked up. On a large graph the two cache misses then overlap.
    #[inline]
    pub(crate) fn follow(&self, arc: Arc) -> Vertex {
        std::hint::black_box(self.tail(arc));
        self.head(arc)
    }

    /// The cross pointer: the same edge seen from its other end.
    #[inline]
    pub(crate) fn twin(&self, arc: Arc) -> Arc {
        self.entries[arc as usize].twin
    }

    #[inline]
    pub(crate) fn tail(&self, arc: Arc) -> Vertex {
        self.head(self.twin(arc))
    }

    fn assert_no_repeated_edge(&self) {
        let mut adjacent = Bits::zeros(self.vertices() as usize);
        for u in 0..self.vertices() {
            for v in self.neighbours(u) {
                assert!(!adjacent.get(v as usize), "edge {u}-{v} is repeated");
                adjacent.set(v as usize, true);
            }
            self.neighbours(u).for_each(|v| adjacent.set(v as usize, false));
        }
    }
}
