//! Searching a graph that comes without an embedding.

use pdmlab_graph::{Edge, EdgeList, NONE, TreeRow, Vertex, Weight};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::rename_ends;
use pdmlab_simulator::{Machine, Result, Source, Stream};

use crate::{Obstruction, embed, shortest_paths};

/// The tree of shortest paths from `source` under the graph's own vertex numbers, or why it is not outerplanar.
///
/// Theorems 3 and 7. O(sort(N)) I/Os.
pub fn embed_and_search<W: Weight>(
    machine: &Machine,
    graph: &EdgeList<W>,
    source: Vertex,
) -> Result<Result<Stream<TreeRow<W::Length>>, Obstruction>> {
    let embedded = match machine.phase("embed", || embed(machine, graph))? {
        Ok(embedded) => embedded,
        Err(obstruction) => return Ok(Err(obstruction)),
    };
    let tree = machine.phase("search", || {
        let position = embedded.order.scan()?.numbered().filter(|&(_, vertex)| vertex == source).pull()?;
        shortest_paths(machine, &embedded.embedding, position.map_or(source, |(position, _)| position))
    })?;
    machine.phase("restore numbers", || {
        // A vertex without a parent stands in for it.
        let edges = tree.scan()?.map(|row| Edge {
            u: if row.parent == NONE { row.vertex } else { row.parent },
            v: row.vertex,
            weight: row.distance,
        });
        let edges = rename_ends(&Workspace::new(machine, 2), edges, &embedded.order)?;
        edges
            .map(|Edge { u, v, weight }| TreeRow { vertex: v, parent: if u == v { NONE } else { u }, distance: weight })
            .store(machine)
            .map(Ok)
    })
}
