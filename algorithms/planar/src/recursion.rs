//! Theorem 1: depth-first search by divide and conquer (section 3.1).

use pdmlab_graph::{Edge, EdgeList, NONE, TreeRow, Unit, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::blocks::biconnected_components;
use pdmlab_primitives::connectivity::{components, spanning_forest};
use pdmlab_primitives::forest::Forest;
use pdmlab_primitives::join::{attach, difference, distinct, gather, label_ends, lookup};
use pdmlab_primitives::list::rank_lists;
use pdmlab_simulator::{Error, Machine, Pair, Result, Sink, Source, Stream, Writer};

use crate::pieces::{Groups, Pieces};
use crate::plane::tree_rows;
use crate::separator::separators;
use crate::{Faces, Keyed, Plane};

/// A DFS tree of a plane graph from `source`, as a row for each vertex in no particular order. The distance is the
/// depth.
///
/// O(sort(N) · log(N/M)) I/Os in expectation, O(N/B) blocks. Each round of the loop is one level of the recursion.
pub fn dfs_by_separators(machine: &Machine, plane: &Plane, source: Vertex) -> Result<Stream<TreeRow<u32>>> {
    pdmlab_graph::check_source(plane.vertices, source)?;
    let mut groups = machine.phase("components", || {
        let graph = plane.keyed(machine)?;
        let (edges, component) = by_component(machine, &graph)?;
        let root = Pair(component.get(source.into())?.unwrap_or_default(), source);
        Stream::from_slice(machine, &[root]).map(|roots| Groups { edges, roots })
    })?;
    let mut tree = Writer::new(machine)?;
    loop {
        let pieces = machine.phase("small pieces", || groups.into_large_pieces(machine, &mut tree))?;
        if pieces.roots.is_empty() {
            break;
        }
        let blocks =
            machine.phase("split into blocks", || biconnected_components(machine, &pieces.graph, &pieces.roots))?;
        drop(pieces);
        let blocks = Groups { edges: blocks.edges, roots: blocks.tops };
        let blocks = machine.phase("small pieces", || blocks.into_large_pieces(machine, &mut tree))?;
        let cycles = machine.phase("separators", || {
            let faces = machine.phase("faces", || Faces::of(machine, &blocks.graph))?;
            separators(machine, &blocks.graph, &faces)
        })?;
        let ranks = machine.phase("paths", || paths(machine, &blocks, &cycles.arcs))?;
        groups = machine.phase("components", || remove_paths(machine, &blocks.graph, &ranks, &mut tree))?;
    }
    tree_rows(machine, plane.vertices, &plane.arcs, &tree.finish()?, source)
}

type GroupedEdges = Stream<Pair<Edge<[u32; 2]>, u32>>;

/// Each edge with its component, and the table of components.
fn by_component(machine: &Machine, graph: &Keyed) -> Result<(GroupedEdges, Stream<Vertex>)> {
    let component =
        components(machine, &EdgeList { vertices: graph.vertices, edges: graph.plain_edges()?.store(machine)? })?;
    Ok((
        attach(&Workspace::new(machine, 1), graph.edges.scan()?, |edge| edge.u, &component)?.store(machine)?,
        component,
    ))
}

/// Steps 2 and 3: in each block, the path P′ from the root to the cycle and round it. Returns the table of each
/// vertex's distance to the end of its path, or [`NONE`].
fn paths(machine: &Machine, blocks: &Pieces, cycles: &Stream<Edge>) -> Result<Stream<u32>> {
    let n = blocks.graph.vertices;
    let forest = Forest::root(machine, &spanning_forest(machine, n, blocks.graph.plain_edges()?)?, &blocks.roots)?;
    let work = Workspace::new(machine, 2);
    let on_cycle = gather(&work, n, cycles.scan()?.map(|arc| Pair(arc.u, Unit)), |_| 0u8, |_, _| 1)?.store(machine)?;

    // The first vertex of the cycle in preorder has no other above it.
    let mut found = false;
    let nodes =
        forest.nodes.scan()?.numbered().zip(lookup(&work, forest.nodes.scan()?.map(|node| node.vertex), &on_cycle)?);
    let entries = nodes.filter_map(|((number, node), on_cycle)| {
        found &= node.parent != NONE;
        (on_cycle == 1 && !std::mem::replace(&mut found, true)).then_some(Pair(number, node.vertex))
    });
    let entries = entries.store(machine)?;

    let mut links = Writer::new(machine)?;
    let (mut targets, mut last) = (entries.scan()?.peekable(), NONE);
    forest.nodes.scan()?.numbered().for_each(|(number, node)| {
        let is_on_path = targets.peek()?.is_some_and(|Pair(target, _)| target < number + node.size);
        targets.pull_if(|&Pair(target, _)| target == number)?;
        let before = if is_on_path { std::mem::replace(&mut last, node.vertex) } else { NONE };
        if is_on_path && node.parent != NONE { links.push(Edge::new(before, node.vertex)) } else { Ok(()) }
    })?;
    drop(targets);
    let entries = work.sort(entries.scan()?.map(|Pair(_, vertex)| vertex), |&vertex| vertex)?;
    difference(work.sort(cycles.scan()?, |arc| arc.v)?, |arc| arc.v, entries).feed(&mut links)?;

    let ranks =
        rank_lists(machine, n, links.finish()?.scan()?)?.map_err(|_| Error::input("the embedding is not planar"))?;
    ranks
        .scan()?
        .zip(on_cycle.scan()?)
        .map(|(rank, on_cycle)| if rank > 0 || on_cycle == 1 { rank } else { NONE })
        .store(machine)
}

/// Step 4: the paths join the tree. Each component of the rest hangs from the furthest vertex of its path that it
/// has an edge to.
fn remove_paths(machine: &Machine, graph: &Keyed, ranks: &Stream<u32>, tree: &mut Writer<u32>) -> Result<Groups> {
    let (mut rest, mut attachments) = (Writer::new(machine)?, Writer::new(machine)?);
    label_ends(&Workspace::new(machine, 2), graph.edges.scan()?, ranks)?.for_each(|(edge, ranks)| {
        match (ranks, edge.weight) {
            ([NONE, NONE], _) => rest.push(edge),
            ([NONE, rank], [key, _]) => attachments.push([edge.u, rank, key]),
            ([rank, NONE], [key, _]) => attachments.push([edge.v, rank, key]),
            ([one, other], [key, _]) if one.abs_diff(other) == 1 => tree.push(key),
            _ => Ok(()),
        }
    })?;
    let (rest, attachments) = (Keyed { vertices: graph.vertices, edges: rest.finish()? }, attachments.finish()?);
    let (edges, component) = by_component(machine, &rest)?;

    let work = Workspace::new(machine, 2);
    let attachments = attach(&work, attachments.scan()?, |&[vertex, ..]| vertex, &component)?;
    let furthest = distinct(work.sort(attachments, |&Pair([_, rank, _], component)| (component, rank))?, |pair| pair.1);
    let roots = furthest.try_map(|Pair([vertex, _, key], component)| tree.push(key).map(|()| Pair(component, vertex)));
    Ok(Groups { edges, roots: roots.store(machine)? })
}
