//! Step 3 of Algorithm 2: every edge, named by the positions of its ends and in unwinding order.

use std::cmp::Reverse;

use pdmlab_graph::{Crossing, Edge, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::arrange::Embeddable;
use pdmlab_primitives::blocks::Ears;
use pdmlab_primitives::join::{rename_ends, scatter};
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Error, Machine, Pair, Result, Sink, Source, Stack, Stream};

/// Arranges the graph, given the position of each node of the forest. Returns the vertex at each position, and two edges
/// that cross if there are any.
pub(super) fn place(
    machine: &Machine,
    graph: &mut dyn Embeddable,
    ears: &Ears,
    positions: &Stream<u32>,
) -> Result<(Stream<Vertex>, Option<Crossing>)> {
    if !graph.has_weights() {
        let (order, unwinding) =
            machine.phase("diagonals", || order_and_edges(machine, graph.edges(), ears, positions))?;
        return Ok((order, graph.adopt(machine, unwinding)?));
    }
    let (order, by_vertex) = machine.phase("diagonals", || {
        let work = Workspace::new(machine, 1);
        let nodes = ears.forest.nodes.scan()?.zip(positions.scan()?);
        let order = scatter(&work, nodes.map(|(node, position)| Pair(position, node.vertex)))?;
        let by_vertex = scatter(&work, order.scan()?.numbered().map(|(position, vertex)| Pair(vertex, position)))?;
        Ok::<_, Error>((order, by_vertex))
    })?;
    Ok((order, graph.arrange(machine, &by_vertex)?))
}

/// The vertex at each position, and the edges without weights. The ears have them all, and those of the forest get their
/// names without a sort.
fn order_and_edges(
    machine: &Machine,
    edge_count: u64,
    ears: &Ears,
    positions: &Stream<u32>,
) -> Result<(Stream<Vertex>, Boxed<'static, Edge>)> {
    let work = Workspace::new(machine, 2);
    let renamed = rename_ends(&work, ears.closing.scan()?, positions)?;
    let mut edges = work.sorter(|edge: &Edge| (Reverse(edge.v), edge.u))?;
    renamed.map(Edge::ascending).feed(&mut edges)?;

    let (mut ancestors, unfinished) = (Stack::new(machine)?, &mut edges);
    let placed = ears.forest.nodes.scan()?.zip(positions.scan()?).try_map(move |(node, position)| {
        while ancestors.len() > node.depth.into() {
            ancestors.pop()?;
        }
        if let Some(parent) = ancestors.top()? {
            unfinished.push(Edge::new(parent, position).ascending())?;
        }
        ancestors.push(position)?;
        Ok(Pair(position, node.vertex))
    });
    let order = scatter(&work, placed)?;
    if edges.len() != edge_count {
        return Err(not_simple());
    }
    Ok((order, Box::new(edges.finish()?)))
}

pub(super) fn not_simple() -> Error {
    Error::input("an edge is repeated, or is a loop")
}
