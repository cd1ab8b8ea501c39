//! Embedded outerplanar graphs.

use pdmlab_simulator::{Error, Machine, Result, Sink, Source, Stack, Stream, Writer};

use crate::{Edge, Unit, Vertex, Weight};

/// An outerplanar graph whose vertices are numbered in a boundary order: on a circle, no two edges cross.
///
/// Its arcs are Maheshwari and Zeh's list 𝒜: grouped by tail in ascending order; for each tail, the earlier
/// neighbours from the latest to the earliest, then the later ones from the latest to the earliest. An isolated
/// vertex has no entry.
#[derive(Clone)]
pub struct Embedding<W = Unit> {
    vertices: u32,
    arcs: Stream<Edge<W>>,
}

/// Two edges that cross: the edges `{a, c}` and `{b, d}` of four vertices `a < b < c < d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crossing(pub [Vertex; 4]);

impl<W: Weight> Embedding<W> {
    /// Builds 𝒜 from the edges in *unwinding order*: `u < v` in each, by descending `v` and then ascending `u`.
    ///
    /// O(scan(N)) I/Os. The stack that holds each edge until its earlier end comes up is also the crossing test of
    /// Algorithm 4, run backward: the edges on it must nest.
    #[inline(never)]
    pub fn from_unwinding_edges(
        machine: &Machine,
        vertices: u32,
        edges: impl Source<Item = Edge<W>>,
    ) -> Result<Result<Self, Crossing>> {
        let (mut arcs, mut open) = (Writer::new(machine)?, Stack::<Edge<W>>::new(machine)?);
        let mut edges = edges.peekable();
        for vertex in (0..vertices).rev() {
            while let Some(edge) = open.pop_if(|edge| edge.u == vertex)? {
                arcs.push(edge)?;
            }
            let mut least = 0;
            while let Some(edge) = edges.pull_if(|edge| edge.v == vertex && (least..vertex).contains(&{ edge.u }))? {
                if let Some(outer) = open.top()?.filter(|outer| edge.u < outer.u) {
                    return Ok(Err(Crossing([edge.u, outer.u, edge.v, outer.v])));
                }
                least = edge.u + 1;
                arcs.push(edge.reversed())?;
                open.push(edge)?;
            }
        }
        if let Some(edge) = edges.pull()? {
            return Err(Error::input(format!("the edge {:?} is repeated, out of order or out of range", edge.ends())));
        }
        Ok(Ok(Self { vertices, arcs: arcs.finish()?.reversed() }))
    }

    /// Wraps a stream that is already a list 𝒜, without reading it. An algorithm given anything else may answer
    /// wrongly.
    pub fn from_arcs_unchecked(vertices: u32, arcs: Stream<Edge<W>>) -> Self {
        Self { vertices, arcs }
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        self.vertices
    }

    /// The number of edges.
    pub fn edges(&self) -> u64 {
        self.arcs.len() / 2
    }

    /// The list 𝒜.
    pub fn arcs(&self) -> &Stream<Edge<W>> {
        &self.arcs
    }
}

/// An outerplanar embedding of a graph.
pub struct Embedded<W = Unit> {
    /// The vertex at each position of the boundary order.
    pub order: Stream<Vertex>,
    /// The graph, with its vertices named by their positions.
    pub embedding: Embedding<W>,
}

/// One of the two graphs that no outerplanar graph contains a subdivision of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forbidden {
    /// The complete graph on four vertices.
    K4,
    /// The complete bipartite graph on two and three vertices.
    K23,
}

impl Forbidden {
    /// `K4` or `K2,3`.
    pub fn name(self) -> &'static str {
        match self {
            Self::K4 => "K4",
            Self::K23 => "K2,3",
        }
    }
}

/// The proof that a graph is not outerplanar.
pub struct Obstruction {
    /// What it is a subdivision of.
    pub kind: Forbidden,
    /// Its edges, and no others.
    pub edges: Stream<Edge>,
}
