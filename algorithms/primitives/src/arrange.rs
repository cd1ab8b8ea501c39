//! Lays a graph out along a boundary order that an outerplanar embedder finds.
//!
//! The embedder sees no weights. So it is compiled once, and can be handed to code that is generic in them.

use std::cmp::Reverse;

use pdmlab_graph::{Crossing, Edge, EdgeList, Embedded, Embedding, MAX_VERTICES, Obstruction, Vertex, Weight};
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Error, Machine, Result, Source, Stream};

use crate::Workspace;
use crate::join::rename_ends;

/// Arranges a graph and returns the vertex at each position, or else returns why the graph is not outerplanar.
pub type Embedder = fn(&Machine, &mut dyn Embeddable) -> Result<Result<Stream<Vertex>, Obstruction>>;

/// A graph as an [`Embedder`] sees it.
pub trait Embeddable {
    /// The number of vertices.
    fn vertices(&self) -> u32;

    /// The number of edges.
    fn edges(&self) -> u64;

    /// Scans the edges.
    fn plain_edges(&self) -> Result<Boxed<'static, Edge>>;

    /// Whether its edges carry anything.
    fn has_weights(&self) -> bool;

    /// Builds the embedding in which each vertex has its entry of `positions`, unless two edges cross there.
    fn arrange(&mut self, machine: &Machine, positions: &Stream<u32>) -> Result<Option<Crossing>>;

    /// The same for a graph without weights, given its edges under their new names and in unwinding order.
    fn adopt(&mut self, machine: &Machine, unwinding: Boxed<Edge>) -> Result<Option<Crossing>>;
}

/// The embedding that `embedder` finds, with the graph's weights.
#[inline(never)]
pub fn embed_with<W: Weight>(
    machine: &Machine,
    graph: &EdgeList<W>,
    embedder: Embedder,
) -> Result<Result<Embedded<W>, Obstruction>> {
    let mut arranged = Arranged { graph: deciding_part(graph)?, embedding: None };
    let found = embedder(machine, &mut arranged)?;
    Ok(found.map(|order| Embedded { order, embedding: arranged.embedding.expect("an embedder arranges the graph") }))
}

/// The graph, or its first 2n - 2 edges. Those are too many, so they hold an obstruction.
pub fn deciding_part<W: Weight>(graph: &EdgeList<W>) -> Result<EdgeList<W>> {
    if graph.vertices > MAX_VERTICES {
        return Err(Error::input(format!("{} vertices are over the limit of {MAX_VERTICES}", graph.vertices)));
    }
    let edges = graph.edges.slice(0..(2 * u64::from(graph.vertices)).saturating_sub(2));
    Ok(EdgeList { vertices: graph.vertices, edges })
}

struct Arranged<W> {
    graph: EdgeList<W>,
    embedding: Option<Embedding<W>>,
}

impl<W: Weight> Arranged<W> {
    fn build(&mut self, machine: &Machine, unwinding: Boxed<Edge<W>>) -> Result<Option<Crossing>> {
        let build = || Embedding::from_unwinding_edges(machine, self.graph.vertices, unwinding);
        let built = machine.phase("crossing test", build)?;
        Ok(built.map(|embedding| self.embedding = Some(embedding)).err())
    }
}

impl<W: Weight> Embeddable for Arranged<W> {
    fn vertices(&self) -> u32 {
        self.graph.vertices
    }

    fn edges(&self) -> u64 {
        self.graph.edges.len()
    }

    fn plain_edges(&self) -> Result<Boxed<'static, Edge>> {
        self.graph.plain_edges()
    }

    fn has_weights(&self) -> bool {
        size_of::<W>() > 0
    }

    fn arrange(&mut self, machine: &Machine, positions: &Stream<u32>) -> Result<Option<Crossing>> {
        let unwinding = machine.phase("diagonals", || {
            let work = Workspace::new(machine, 2);
            let renamed = rename_ends(&work, self.graph.edges.scan()?, positions)?;
            work.sort(renamed.map(Edge::ascending), |edge| (Reverse(edge.v), edge.u))
        })?;
        self.build(machine, Box::new(unwinding))
    }

    fn adopt(&mut self, machine: &Machine, unwinding: Boxed<Edge>) -> Result<Option<Crossing>> {
        self.build(machine, Box::new(unwinding.map(|edge| edge.with_weight(W::zeroed()))))
    }
}
