//! Connected components and spanning forests.
//!
//! Sibeyn's sweep (Dementiev, Sanders, Schultes and Sibeyn, *Engineering an external memory minimum spanning tree
//! algorithm*): the vertices are shuffled, and each in turn is contracted into a neighbour, until the rest fit in
//! memory. In expectation that is O(sort(N)) I/Os on graphs that stay sparse under contraction, such as planar ones,
//! and O(sort(N) · log(n/M)) on any graph. The edges may include loops and repeats.

mod boruvka;
mod sweep;
mod union_find;

pub use boruvka::components_by_boruvka;
use pdmlab_graph::generate::Shuffle;
use pdmlab_graph::{Edge, EdgeList, Unit, Vertex};
use pdmlab_simulator::{Machine, Pair, Record, Result, Sink, Source, Stream, Writer, source};
use rand::RngExt;
use sweep::{Fate, sweep};
use union_find::UnionFind;

use crate::join::scatter;
use crate::{Workspace, dag};

fn shuffled<P: Copy>(names: Shuffle, edge: Edge<impl Copy>, weight: P) -> Edge<P> {
    Edge { u: names.apply(edge.u), v: names.apply(edge.v), weight }
}

/// The edge that [`shuffled`] was given.
fn restored<W: Copy>(names: Shuffle, edge: Edge<W>) -> Edge<W> {
    Edge { u: names.invert(edge.u), v: names.invert(edge.v), ..edge }
}

/// The table of the least vertex in each one's component, with the vertices in memory.
fn components_in_memory(machine: &Machine, vertices: u32, edges: &Stream<Edge>) -> Result<Stream<Vertex>> {
    let mut sets = UnionFind::new(machine, vertices)?;
    edges.scan()?.for_each(|edge| sets.union(edge.u, edge.v).map(drop))?;
    source::iter((0..vertices).map(|vertex| sets.find(vertex))).store(machine)
}

/// The table of each vertex's component, which is named by one of its vertices.
pub fn components(machine: &Machine, graph: &EdgeList) -> Result<Stream<Vertex>> {
    let (n, kept) = (graph.vertices, UnionFind::capacity(Workspace::new(machine, 1).part()));
    let names = Shuffle::new(n, machine.rng().random());
    let kept = kept.min(n);
    let (core, hooks) = machine.phase("contract", || {
        let (edges, mut hooks) = (graph.edges.scan()?.map(|edge| shuffled(names, edge, Unit)), Writer::new(machine)?);
        let hook = |edge: Edge, fate| if fate == Fate::Taken { hooks.push(edge.reversed()) } else { Ok(()) };
        let core = sweep(machine, kept, edges, |_| Unit, |_, _| false, hook)?;
        hooks.finish().map(|hooks| (core, hooks))
    })?;
    let of_core = machine.phase("union-find", || components_in_memory(machine, kept, &core))?;
    machine.phase("expand", || {
        let (work, mut of_core) = (Workspace::new(machine, 3), of_core.scan()?);
        let own = move |vertex| Ok(of_core.pull()?.unwrap_or(vertex));
        let roots = dag::evaluate(&work, n, hooks.scan()?, own, |root, _| root, |_, inherited| inherited)?;
        scatter(&work, roots.numbered().map(|(vertex, root)| Pair(names.invert(vertex), names.invert(root))))
    })
}

/// A spanning forest of a graph on `0..vertices`.
pub fn spanning_forest(machine: &Machine, vertices: u32, edges: impl Source<Item = Edge>) -> Result<EdgeList> {
    span(machine, vertices, edges, &mut |_| Ok(()))
}

/// As [`spanning_forest`]. Each edge outside the forest goes to `other`.
#[inline(never)]
pub(crate) fn span<W: Record>(
    machine: &Machine,
    vertices: u32,
    edges: impl Source<Item = Edge<W>>,
    other: &mut dyn FnMut(Edge<W>) -> Result<()>,
) -> Result<EdgeList<W>> {
    let kept = UnionFind::capacity(Workspace::new(machine, 1).part()).min(vertices);
    let names = Shuffle::new(vertices, machine.rng().random());
    let mut forest = Writer::new(machine)?;
    let mut add =
        |edge: Edge<Edge<W>>, fate| if fate == Fate::Taken { forest.push(edge.weight) } else { other(edge.weight) };
    if kept == vertices {
        let edges = edges.map(|edge| shuffled(names, edge, edge));
        machine.phase("union-find", || kruskal(machine, kept, edges, &mut add))?;
    } else {
        let (edges, original) = (edges.map(|edge| shuffled(names, edge, edge.weight)), |edge| restored(names, edge));
        let core = machine.phase("contract", || sweep(machine, kept, edges, original, |_, _| false, &mut add))?;
        machine.phase("union-find", || kruskal(machine, kept, core.scan()?, &mut add))?;
    }
    Ok(EdgeList { vertices, edges: forest.finish()? })
}

/// A spanning forest of least weight.
pub fn minimum_spanning_forest(machine: &Machine, graph: &EdgeList<f64>) -> Result<EdgeList<f64>> {
    let (vertices, work) = (graph.vertices, Workspace::new(machine, 2));
    let (kept, names) =
        (UnionFind::capacity(work.part()).min(vertices), Shuffle::new(vertices, machine.rng().random()));
    let (edges, mut forest) =
        (graph.edges.scan()?.map(|edge| shuffled(names, edge, edge.weight)), Writer::new(machine)?);
    let mut add = |edge: Edge<Edge<f64>>, fate| if fate == Fate::Taken { forest.push(edge.weight) } else { Ok(()) };
    let is_lighter = |one: Edge<f64>, other: Edge<f64>| one.weight < other.weight;
    let original = |edge| restored(names, edge);
    let core = machine.phase("contract", || sweep(machine, kept, edges, original, is_lighter, &mut add))?;
    machine
        .phase("kruskal", || kruskal(machine, kept, work.sort(core.scan()?, |edge| edge.weight.weight)?, &mut add))?;
    Ok(EdgeList { vertices, edges: forest.finish()? })
}

/// Takes each edge that joins two trees.
fn kruskal<P: Copy>(
    machine: &Machine,
    vertices: u32,
    edges: impl Source<Item = Edge<P>>,
    mut report: impl FnMut(Edge<P>, Fate) -> Result<()>,
) -> Result<()> {
    let mut trees = UnionFind::new(machine, vertices)?;
    edges.for_each(|edge| report(edge, if trees.union(edge.u, edge.v)? { Fate::Taken } else { Fate::Dropped }))
}
