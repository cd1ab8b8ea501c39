//! Kinds of result that several algorithms share.

use anyhow::Result;
use pdmlab_check as check;
use pdmlab_graph::{Edge, Embedding, Length, NONE, TreeRow, Vertex, Weight};
use pdmlab_lab::{Cell, Job, Marks};
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Source, Stream, source};

pub(crate) const TREE: &[&str] = &["graph", "vertex", "parent", "distance"];
pub(crate) const EDGES: &[&str] = &["graph", "u", "v"];
pub(crate) const BLOCKS: &[&str] = &["graph", "u", "v", "block"];
pub(crate) const VERTICES: &[&str] = &["graph", "vertex"];

pub(crate) type TreeChecker = fn(&check::Graph, u32, &[check::TreeRow]) -> check::Verdict;

/// Writes and checks a search tree.
pub(crate) fn tree<L: Length, S: Source<Item = TreeRow<L>>>(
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
    plain_tree(job, source, &|| Ok(Box::new(rows()?.map(plain))), checker)
}

fn plain_tree<'s>(
    job: &mut Job,
    source: Vertex,
    rows: &dyn Fn() -> pdmlab_simulator::Result<Boxed<'s, check::TreeRow>>,
    checker: TreeChecker,
) -> Result<()> {
    let cells = |row: check::TreeRow| {
        [Cell::Vertex(row.vertex), Cell::Vertex(row.parent.unwrap_or(NONE)), Cell::Number(row.distance)]
    };
    job.write(|| Ok(rows()?.map(cells)))?;
    job.draw(|| {
        let edges = rows()?.filter_map(|row| Some((row.parent?, row.vertex))).into_vec()?;
        let distances = rows()?.filter_map(|row| Some((row.vertex, row.distance?))).into_vec()?;
        Ok(Marks::new("the tree and its source").edges(edges).vertices(vec![source]).distances(distances))
    })?;
    job.verify(|job| Ok(checker(&job.model()?, source, &rows()?.into_vec()?)?))
}

pub(crate) fn edge_cells<W: Copy>(edge: Edge<W>) -> [Cell; 2] {
    [Cell::Vertex(edge.u), Cell::Vertex(edge.v)]
}

/// The ends of each edge, for a checker.
pub(crate) fn ends<W: Weight>(edges: &Stream<Edge<W>>) -> Result<Vec<(Vertex, Vertex)>> {
    Ok(edges.scan()?.map(Edge::ends).into_vec()?)
}

/// Arcs that come grouped by ascending tail, with an arc to [`NONE`] for each isolated vertex.
pub(crate) fn with_isolated_vertices(vertices: u32, arcs: impl Source<Item = Edge>) -> impl Source<Item = Edge> {
    let (mut arcs, mut unseen) = (arcs.peekable(), 0);
    source::from_fn(move || {
        let arc = arcs.pull_if(|arc| arc.u <= unseen)?.or((unseen < vertices).then_some(Edge::new(unseen, NONE)));
        unseen = arc.map_or(unseen, |arc| arc.u + 1);
        Ok(arc)
    })
}

/// The rows of the list 𝒜.
pub(crate) fn embedding_rows(embedding: &Embedding) -> pdmlab_simulator::Result<impl Source<Item = [Cell; 2]> + use<>> {
    Ok(with_isolated_vertices(embedding.vertices(), embedding.arcs().scan()?).map(edge_cells))
}

/// Writes and checks the block of each edge.
pub(crate) fn blocks<S: Source<Item = (Vertex, Vertex, u32)>>(
    job: &mut Job,
    count: u32,
    rows: impl Fn() -> pdmlab_simulator::Result<S>,
) -> Result<()> {
    job.answer("blocks", count);
    job.write(|| Ok(rows()?.map(numbered_edge_cells)))?;
    job.verify(|job| Ok(check::blocks(&job.model()?, &rows()?.into_vec()?, count)?))
}

pub(crate) fn numbered_edge_cells((u, v, number): (Vertex, Vertex, u32)) -> [Cell; 3] {
    [Cell::Vertex(u), Cell::Vertex(v), Cell::Integer(number.into())]
}

/// Runs an in-memory search for cut vertices, and writes and checks them. The list is the output, so it is allocated
/// before `solve`.
pub(crate) fn cut_vertices(
    job: &mut Job,
    vertices: u32,
    search: impl FnOnce(&mut dyn FnMut(Vertex)) -> Result<()>,
) -> Result<()> {
    let mut found = Vec::with_capacity(vertices as usize);
    job.in_memory("solve", || search(&mut |vertex| found.push(vertex)))?;
    job.answer("cut_vertices", found.len());
    job.write(|| Ok(source::iter(found.iter().map(|&vertex| [Cell::Vertex(vertex)]))))?;
    job.draw(|| Ok(Marks::new("the cut vertices").vertices(found.clone())))?;
    job.verify(|job| Ok(check::cut_vertices(&job.model()?, &found)?))
}

/// Reports a verdict on outerplanarity.
pub(crate) fn outerplanarity(job: &mut Job, is_outerplanar: bool, vertices: u32, edges: u64) {
    job.answer("outerplanar", is_outerplanar);
    job.answer("maximal", is_outerplanar && edges == pdmlab_internal::recognisers::most_edges(vertices));
}

/// Checks a verdict that comes without a certificate.
pub(crate) fn verify_verdict(job: &mut Job, is_outerplanar: bool) -> Result<()> {
    job.verify(|job| {
        anyhow::ensure!(
            check::is_outerplanar(&job.model()?) == is_outerplanar,
            "the verdict on outerplanarity is wrong"
        );
        Ok(())
    })
}
