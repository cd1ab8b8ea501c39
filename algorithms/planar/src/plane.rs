//! From the arcs of an embedded graph to its edges, and to a tree.

use pdmlab_graph::{Edge, EdgeList, NONE, TreeRow, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::forest::Forest;
use pdmlab_primitives::join::attach;
use pdmlab_simulator::{Machine, Pair, Result, Source, Stream};

/// The rows of the tree that has the edges at these positions of `arcs`, rooted at `source`.
pub(crate) fn tree_rows(
    machine: &Machine,
    vertices: u32,
    arcs: &Stream<Edge>,
    keys: &Stream<u32>,
    source: Vertex,
) -> Result<Stream<TreeRow<u32>>> {
    machine.phase("root the tree", || {
        let edges = attach(&Workspace::new(machine, 1), keys.scan()?, |&key| key, arcs)?.map(|Pair(_, arc)| arc);
        let tree = EdgeList { vertices, edges: edges.store(machine)? };
        let forest = Forest::root(machine, &tree, &Stream::from_slice(machine, &[source])?)?;
        let rows = forest.scan_with_parents(machine)?.map(|(node, parent)| match parent {
            NONE if node.vertex != source => TreeRow::unreached(node.vertex),
            _ => TreeRow { vertex: node.vertex, parent, distance: node.depth },
        });
        rows.store(machine)
    })
}
