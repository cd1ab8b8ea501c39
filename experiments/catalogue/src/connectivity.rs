//! Components, spanning forests, blocks and ears.

use anyhow::Result;
use pdmlab_check as check;
use pdmlab_graph::{Edge, EdgeList, Unit, Vertex};
use pdmlab_internal::{Blocks, Native};
use pdmlab_lab::{Algorithm, Bound, Cell, Feature, InputKind, Job, Marks};
use pdmlab_primitives::blocks::{biconnected_components, open_ear_decomposition};
use pdmlab_primitives::join::rename_ends;
use pdmlab_primitives::{Workspace, connectivity};
use pdmlab_simulator::{Machine, Pair, Source, Stream, source};

use crate::INDEPENDENT_DISKS;
use crate::results::{self, BLOCKS, EDGES, VERTICES};

pub(crate) const fn sort_bound(
    name: &'static str,
    problem: &'static str,
    run: fn(&mut Job) -> Result<()>,
) -> Algorithm {
    Algorithm::new(name, problem, InputKind::Graph, run).bound(Bound::Sort).assumes(INDEPENDENT_DISKS)
}

/// Sibeyn's sweep, like Borůvka's contraction, takes sort(N) only on graphs that stay sparse under contraction, and random ones do not.
const ANY_SWEEP: Bound = Bound::SortLog;

const COMPONENTS: &[&str] = &["graph", "vertex", "component"];

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    sort_bound("components", "connected components", |job| components(job, connectivity::components))
        .answers(&["components"])
        .bound(ANY_SWEEP)
        .theorem("Sibeyn")
        .columns(COMPONENTS),
    sort_bound("components-boruvka", "connected components", |job| {
        components(job, connectivity::components_by_boruvka)
    })
    .answers(&["components"])
    .bound(ANY_SWEEP)
    .theorem("Chiang et al.")
    .columns(COMPONENTS),
    sort_bound("spanning-forest", "minimum spanning forest", spanning_forest)
        .answers(&["weight"])
        .bound(ANY_SWEEP)
        .theorem("Dementiev, Sanders, Schultes and Sibeyn")
        .columns(EDGES)
        .features(&[Feature::Draw]),
    sort_bound("bicomps", "blocks and cutpoints", bicomps)
        .answers(&["blocks", "cutpoints"])
        .theorem("Maon, Schieber and Vishkin")
        .columns(BLOCKS)
        .features(&[Feature::Draw]),
    sort_bound("ear-decomposition", "open ears of every block", ears)
        .theorem("Maon, Schieber and Vishkin")
        .columns(&["graph", "u", "v", "ear"]),
    Algorithm::new("tarjan-bicomps", "blocks", InputKind::Graph, tarjan_bicomps)
        .theorem("Hopcroft and Tarjan")
        .columns(BLOCKS),
    Algorithm::new("tarjan-cut-vertices", "cut vertices", InputKind::Graph, tarjan_cut_vertices)
        .theorem("Hopcroft and Tarjan")
        .columns(VERTICES)
        .features(&[Feature::Draw]),
];

fn components(
    job: &mut Job,
    method: fn(&Machine, &EdgeList) -> pdmlab_simulator::Result<Stream<Vertex>>,
) -> Result<()> {
    let graph = job.load_edges()?;
    let labels = job.solve(|machine| method(machine, &graph))?;
    let count = job
        .machine()
        .stage("write", || labels.scan()?.numbered().fold(0, |count, (v, label)| count + u32::from(v == label)))?;
    job.answer("components", count);
    job.write(|| Ok(labels.scan()?.numbered().map(|(vertex, label)| [vertex, label].map(Cell::Vertex))))?;
    job.verify(|job| Ok(check::components(&job.model()?, &labels.to_vec()?)?))
}

fn spanning_forest(job: &mut Job) -> Result<()> {
    let graph = job.load_edges()?;
    let forest = job.solve(|machine| connectivity::minimum_spanning_forest(machine, &graph))?.edges;
    let weight = job.machine().stage("write", || forest.scan()?.fold(0.0, |sum, edge| sum + edge.weight))?;
    job.answer("weight", weight);
    job.write(|| Ok(forest.scan()?.map(results::edge_cells)))?;
    job.draw(|| Ok(Marks::new("the forest").edges(results::ends(&forest)?)))?;
    job.verify(|job| Ok(check::minimum_spanning_forest(&job.model()?, &results::ends(&forest)?)?))
}

fn bicomps(job: &mut Job) -> Result<()> {
    let graph = job.load_edges::<Unit>()?;
    let blocks = job.solve(|machine| biconnected_components(machine, &graph, &Stream::empty(machine)))?;
    let rows = || Ok(blocks.edges.scan()?.map(|Pair(edge, block)| (edge.u, edge.v, block)));
    job.answer("cutpoints", blocks.cutpoints.len());
    results::blocks(job, blocks.tops.len() as u32, rows)?;
    job.draw(|| Ok(Marks::new("the cutpoints").vertices(blocks.cutpoints.to_vec()?)))?;
    job.verify(|job| {
        check::cut_vertices(&job.model()?, &blocks.cutpoints.to_vec()?)?;
        Ok(check::block_cutpoint_tree(
            &rows()?.into_vec()?,
            &blocks.tree.scan()?.map(|Pair(v, block)| (v, block)).into_vec()?,
        )?)
    })
}

fn ears(job: &mut Job) -> Result<()> {
    let graph = job.load_edges::<Unit>()?;
    let edges = job.solve(|machine| {
        let ears = open_ear_decomposition(machine, &graph)?;
        machine.phase("restore numbers", || {
            let (vertices, edges) = (ears.forest.vertices(machine)?, ears.tree_edges()?.chain(ears.closing_edges()?));
            rename_ends(&Workspace::new(machine, 2), edges, &vertices)?.store(machine)
        })
    })?;
    let rows = || edges.scan().map(|edges| edges.map(|Edge { u, v, weight }| (u, v, weight)));
    job.write(|| Ok(rows()?.map(results::numbered_edge_cells)))?;
    job.verify(|job| Ok(check::open_ears(&job.model()?, &rows()?.into_vec()?)?))
}

fn tarjan_bicomps(job: &mut Job) -> Result<()> {
    let graph = job.load_native()?;
    let mut rows = Vec::with_capacity(graph.edges() as usize);
    let count = job.in_memory("solve", || {
        let blocks = Blocks::of(&Native, &graph)?;
        for u in 0..graph.vertices() {
            for arc in graph.arcs(u)? {
                let (v, _) = graph.arc(arc)?;
                rows.extend((u < v).then(|| blocks.of_edge(u, v)).transpose()?.map(|block| (u, v, block)));
            }
        }
        anyhow::Ok(blocks.count())
    })?;
    results::blocks(job, count, || Ok(source::iter(rows.iter().copied())))
}

fn tarjan_cut_vertices(job: &mut Job) -> Result<()> {
    let graph = job.load_native()?;
    results::cut_vertices(job, graph.vertices(), |emit| Ok(pdmlab_internal::cut_vertices(&Native, &graph, emit)?))
}
