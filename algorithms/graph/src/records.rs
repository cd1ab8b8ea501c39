//! The records that graphs and their answers are made of.

use bytemuck::{Pod, Zeroable};
use pdmlab_simulator::{Error, Result};

use crate::{Length, Unit, Weight};

/// A vertex number.
pub type Vertex = u32;

/// No vertex.
pub const NONE: Vertex = Vertex::MAX;

/// The most vertices that a graph may have. It leaves room to number the arcs of a spanning tree in 32 bits, with
/// a bit to spare.
pub const MAX_VERTICES: u32 = 1 << 30;

/// An edge, or the arc from `u` to `v`. Without a weight it is one item.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Edge<W = Unit> {
    /// One end; of an arc, the tail.
    pub u: Vertex,
    /// The other end; of an arc, the head.
    pub v: Vertex,
    /// Its weight, as seen from `u`.
    pub weight: W,
}

impl Edge {
    /// An edge without a weight.
    pub fn new(u: Vertex, v: Vertex) -> Self {
        Self { u, v, weight: Unit }
    }
}

impl<W: Copy> Edge<W> {
    /// `(u, v)`.
    pub fn ends(self) -> (Vertex, Vertex) {
        (self.u, self.v)
    }

    /// The same ends with another weight.
    pub fn with_weight<X>(self, weight: X) -> Edge<X> {
        Edge { u: self.u, v: self.v, weight }
    }
}

impl<W: Weight> Edge<W> {
    /// The same edge, from `v` to `u`.
    pub fn reversed(self) -> Self {
        Self { u: self.v, v: self.u, weight: self.weight.reversed() }
    }

    /// The same edge, with `u < v`.
    pub fn ascending(self) -> Self {
        if self.u <= self.v { self } else { self.reversed() }
    }
}

/// A vertex of a search tree.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, packed)]
pub struct TreeRow<L> {
    /// The vertex.
    pub vertex: Vertex,
    /// Its parent; [`NONE`] for the source and for a vertex that the source cannot reach.
    pub parent: Vertex,
    /// The length of its tree path from the source; [`Length::INFINITE`] if there is none.
    pub distance: L,
}

impl<L: Length> TreeRow<L> {
    /// The row of the source.
    pub fn source(vertex: Vertex) -> Self {
        Self { vertex, parent: NONE, distance: L::ZERO }
    }

    /// The row of a vertex that the source cannot reach.
    pub fn unreached(vertex: Vertex) -> Self {
        Self { vertex, parent: NONE, distance: L::INFINITE }
    }
}

/// Refuses the source of a search unless it is one of the `vertices`.
pub fn check_source(vertices: u32, source: Vertex) -> Result<()> {
    if source < vertices {
        return Ok(());
    }
    Err(Error::input(format!("the source {source} is not one of the {vertices} vertices")))
}
