//! Kinds of result that several algorithms share.

use anyhow::Result;
use pdmlab_check as check;
use pdmlab_graph::{Edge, Embedding, Length, NONE, TreeRow, Vertex, Weight};
use pdmlab_simulator::{Source, Stream, source};

use crate::{Cell, Job};

pub(super) const TREE: &[&str] = &["graph", "vertex", "parent", "distance"];
pub(super) const EDGES: &[&str] = &["graph", "u", "v"];
pub(super) const VERTICES: &[&str] = &["graph", "vertex"];

pub(super) type TreeChecker = fn(&check::Graph, u32, &[check::TreeRow]) -> check::Verdict;

/// Writes and checks a search tree.
pub(super) fn tree<L: Length, S: Source<Item = TreeRow<L>>>(
    job: &mut Job,
    source: Vertex,
    rows: impl Fn() -> pdmlab_simulator::Result<S>,
    checker: TreeChecker,
) -> Result<()> {
    let plain = |TreeRow { vertex, parent, distance }: TreeRow<L>| check::TreeRow {
        vertex,
        parent: (parent != NONE).then_some(parent),
        distance: distance.finite(),
    };
    let cells = |row: check::TreeRow| {
        [Cell::Vertex(row.vertex), Cell::Vertex(row.parent.unwrap_or(NONE)), Cell::Number(row.distance)]
    };
    job.write(|| Ok(rows()?.map(plain).map(cells)))?;
    job.verify(|job| Ok(checker(&job.model()?, source, &rows()?.map(plain).into_vec()?)?))
}

pub(super) fn edge_cells<W: Copy>(edge: Edge<W>) -> [Cell; 2] {
    [Cell::Vertex(edge.u), Cell::Vertex(edge.v)]
}

/// The ends of each edge, for a checker.
pub(super) fn ends<W: Weight>(edges: &Stream<Edge<W>>) -> Result<Vec<(Vertex, Vertex)>> {
    Ok(edges.scan()?.map(Edge::ends).into_vec()?)
}

/// Arcs that come grouped by ascending tail, with an arc to [`NONE`] for each isolated vertex.
pub(super) fn with_isolated_vertices(vertices: u32, arcs: impl Source<Item = Edge>) -> impl Source<Item = Edge> {
    let (mut arcs, mut unseen) = (arcs.peekable(), 0);
    source::from_fn(move || {
        let arc = arcs.pull_if(|arc| arc.u <= unseen)?.or((unseen < vertices).then_some(Edge::new(unseen, NONE)));
        unseen = arc.map_or(unseen, |arc| arc.u + 1);
        Ok(arc)
    })
}

/// Writes the list 𝒜.
pub(super) fn write_embedding(job: &mut Job, embedding: &Embedding) -> Result<()> {
    job.write(|| Ok(with_isolated_vertices(embedding.vertices(), embedding.arcs().scan()?).map(edge_cells)))
}
