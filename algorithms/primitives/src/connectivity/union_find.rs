//! The base case: vertices in memory, edges streamed.

use pdmlab_graph::Vertex;
use pdmlab_simulator::{Error, Lease, Machine, Result};

/// Path halving, and the greater root is linked to the lesser. On shuffled vertices that is as good as union by
/// size (Goel, Khanna, Larkin and Tarjan), and needs no sizes.
pub(super) struct UnionFind {
    parents: Vec<Vertex>,
    _lease: Lease,
}

impl UnionFind {
    /// How many vertices fit in `bytes`.
    pub(super) fn capacity(bytes: usize) -> u32 {
        (bytes / size_of::<Vertex>()).clamp(1, u32::MAX as usize) as u32
    }

    pub(super) fn new(machine: &Machine, vertices: u32) -> Result<Self> {
        let lease = machine.lease("union-find", vertices as usize * size_of::<Vertex>())?;
        Ok(Self { parents: (0..vertices).collect(), _lease: lease })
    }

    /// The least vertex of the set.
    #[inline]
    pub(super) fn find(&mut self, mut vertex: Vertex) -> Vertex {
        while let parent = self.parents[vertex as usize]
            && parent != vertex
        {
            self.parents[vertex as usize] = self.parents[parent as usize];
            vertex = self.parents[vertex as usize];
        }
        vertex
    }

    /// Whether the two were apart.
    #[inline]
    pub(super) fn union(&mut self, u: Vertex, v: Vertex) -> Result<bool> {
        if u.max(v) as usize >= self.parents.len() {
            return Err(Error::input(format!("the edge ({u}, {v}) has an end that is no vertex")));
        }
        let (u, v) = (self.find(u), self.find(v));
        self.parents[u.max(v) as usize] = u.min(v);
        Ok(u != v)
    }
}
