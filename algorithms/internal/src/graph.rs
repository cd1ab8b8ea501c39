//! Adjacency arrays on any storage.

use std::ops::Range;

use pdmlab_graph::{Adjacency, Unit, Vertex, Weight};
use pdmlab_simulator::{Error, Pair, Result};

use crate::{Array, Storage};

/// A graph as read-only adjacency arrays.
pub struct Graph<S: Storage, W: Weight = Unit> {
    offsets: S::Array<u64>,
    neighbours: S::Array<Pair<Vertex, W>>,
}

impl<S: Storage, W: Weight> Graph<S, W> {
    /// Opens adjacency arrays that are on disk.
    pub fn open(storage: &S, adjacency: &Adjacency<W>) -> Result<Self> {
        Ok(Self { offsets: storage.open(&adjacency.offsets)?, neighbours: storage.open(&adjacency.neighbours)? })
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        self.offsets.count() as u32 - 1
    }

    /// The positions of the arcs that leave `u`.
    #[inline]
    pub fn arcs(&self, u: Vertex) -> Result<Range<u64>> {
        Ok(self.offsets.at(u)?..self.offsets.at(u + 1)?)
    }

    /// The head and weight of an arc.
    #[inline]
    pub fn arc(&self, position: u64) -> Result<(Vertex, W)> {
        self.neighbours.at(position).map(|Pair(head, weight)| (head, weight))
    }

    pub(crate) fn check_source(&self, source: Vertex) -> Result<()> {
        match self.vertices() {
            n if source < n => Ok(()),
            n => Err(Error::input(format!("the source {source} is not one of the {n} vertices"))),
        }
    }
}
