//! Adjacency arrays on any storage.

use std::ops::Range;

use pdmlab_simulator::{Pair, Result};

use super::storage::{Array, Storage};
use crate::{Adjacency, Edge, Unit, Vertex, Weight};

/// A graph as read-only adjacency arrays.
pub struct Graph<S: Storage, W: Weight = Unit> {
    offsets: S::Array<u64>,
    neighbours: S::Array<Pair<Vertex, W>>,
}

impl<S: Storage> Graph<S> {
    /// Builds the arrays from the edges of a simple graph, by counting. O(N) accesses.
    #[inline(never)]
    pub fn from_edges(storage: &S, vertices: u32, edges: &impl Array<Edge>) -> Result<Self> {
        let mut offsets = storage.filled(u64::from(vertices) + 1, 0u64)?;
        let arcs = || {
            (0..edges.count()).flat_map(|index| {
                [false, true].map(|back| edges.at(index).map(|edge| if back { edge.reversed() } else { edge }))
            })
        };
        arcs().try_for_each(|arc| offsets.update(arc?.u, |degree| *degree += 1))?;
        (0..=vertices).try_fold(0, |before, u| {
            offsets.update(u, |end| {
                *end += before;
                *end
            })
        })?;
        let mut neighbours = storage.filled(2 * edges.count(), Pair(0, Unit))?;
        for arc in arcs() {
            let Edge { u, v, .. } = arc?;
            neighbours.set(
                offsets.update(u, |start| {
                    *start -= 1;
                    *start
                })?,
                Pair(v, Unit),
            )?;
        }
        Ok(Self { offsets, neighbours })
    }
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

    /// The number of edges.
    pub fn edges(&self) -> u64 {
        self.neighbours.count() / 2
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

    /// The arrays of offsets and of neighbours, for hints to the processor's cache.
    #[doc(hidden)]
    #[inline(always)]
    pub fn arrays(&self) -> (&impl Array<u64>, &impl Array<Pair<Vertex, W>>) {
        (&self.offsets, &self.neighbours)
    }
}
