//! Borůvka contraction, to measure the sweep against.

use pdmlab_graph::generate::Shuffle;
use pdmlab_graph::{Edge, EdgeList, NONE, Unit, Vertex};
use pdmlab_simulator::{Machine, Pair, Result, Source, Stream, source};
use rand::RngExt;

use super::union_find::UnionFind;
use super::{components_in_memory, shuffled};
use crate::join::{attach, distinct, rename_ends, scatter};
use crate::{Workspace, dag};

/// The table of each vertex's component, which is named by one of its vertices.
///
/// Chiang et al. In each round every vertex hooks onto its least neighbour, if that is less than itself in a new
/// random order, and the trees of hooks are contracted. In expectation a round halves the vertices that have edges.
/// That is O(sort(N) log(N/M)) I/Os, and O(sort(N)) on graphs that stay sparse under contraction.
pub fn components_by_boruvka(machine: &Machine, graph: &EdgeList) -> Result<Stream<Vertex>> {
    let (n, work) = (graph.vertices, Workspace::new(machine, 3));
    if graph.edges.is_empty() {
        return source::iter(0..n).store(machine);
    } else if n <= UnionFind::capacity(3 * work.part()) {
        return machine.phase("union-find", || components_in_memory(machine, n, &graph.edges));
    }
    let names = Shuffle::new(n, machine.rng().random());
    let edges = || graph.edges.scan().map(|edges| edges.map(|edge| shuffled(names, edge, Unit).ascending()));
    let mut trees = 0;
    let tree_of = machine.phase("hook", || {
        let by_greater_end = work.sort(edges()?.filter(|edge| edge.u != edge.v), |edge| (edge.v, edge.u))?;
        let hooks = distinct(by_greater_end, |edge| edge.v).store(machine)?;
        let mut hooked = hooks.scan()?.peekable();
        let new_tree = |vertex| {
            trees += u32::from(hooked.pull_if(|hook| hook.v == vertex)?.is_none());
            Ok(trees - 1)
        };
        dag::evaluate(&work, n, hooks.scan()?, new_tree, |tree, _| tree, |_, inherited| inherited)?.store(machine)
    })?;
    let edges = machine.phase("contract", || {
        let renamed = rename_ends(&work, edges()?, &tree_of)?.filter(|edge| edge.u != edge.v).map(Edge::ascending);
        distinct(work.sort(renamed, |edge| edge.ends())?, |edge| edge.ends()).store(machine)
    })?;
    // The depth of this recursion is logarithmic.
    let contracted = EdgeList { vertices: trees, edges };
    let of_trees = match u64::from(trees) > 4 * contracted.edges.len() {
        true => without_isolated_vertices(machine, &contracted)?,
        false => components_by_boruvka(machine, &contracted)?,
    };
    machine.phase("expand", || {
        let trees = tree_of.scan()?.numbered().map(|(vertex, tree)| Pair(names.invert(vertex), tree));
        let members = attach(&work, trees, |pair| pair.1, &of_trees)?
            .map(|Pair(Pair(vertex, _), component)| Pair(vertex, component));
        let mut first = Pair(0, NONE);
        let named = work.sort(members, |pair| pair.1)?.map(|member| {
            first = if member.1 == first.1 { first } else { member };
            Pair(member.0, first.0)
        });
        scatter(&work, named)
    })
}

/// A label for each vertex, which those of one component share. Only the vertices with edges go into the next round, since
/// the others would be sorted again in every round.
fn without_isolated_vertices(machine: &Machine, graph: &EdgeList) -> Result<Stream<Vertex>> {
    let (work, mut vertices) = (Workspace::new(machine, 3), 0);
    let (numbers, edges) = machine.phase("contract", || {
        let mut ends =
            distinct(work.sort(graph.edges.scan()?.flat_map(|edge| [edge.u, edge.v]), |&end| end)?, |&end| end)
                .peekable();
        let number = |vertex| {
            let has_edges = ends.pull_if(|&end| end == vertex)?.is_some();
            vertices += u32::from(has_edges);
            Ok(if has_edges { vertices - 1 } else { NONE })
        };
        let numbers = source::iter(0..graph.vertices).try_map(number).store(machine)?;
        drop(ends);
        let edges = rename_ends(&work, graph.edges.scan()?, &numbers)?.store(machine)?;
        Result::<_>::Ok((numbers, edges))
    })?;
    let components = components_by_boruvka(machine, &EdgeList { vertices, edges })?;
    machine.phase("expand", || {
        let mut components = components.scan()?;
        let label = |(vertex, number)| if number == NONE { Ok(vertices + vertex) } else { components.expect_next() };
        numbers.scan()?.numbered().try_map(label).store(machine)
    })
}
