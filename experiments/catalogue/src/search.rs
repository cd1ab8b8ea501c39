//! Searches of general graphs: what one would use without an embedding.

use anyhow::Result;
use pdmlab_check as check;
use pdmlab_graph::{EdgeList, TreeRow, Vertex, Weight};
use pdmlab_internal::{Graph, Reached};
use pdmlab_lab::{Algorithm, Bound, Feature, InputKind, Job};
use pdmlab_primitives::bfs;
use pdmlab_simulator::{Machine, PagedArray, Pager, Source, Stream};

use crate::INDEPENDENT_DISKS;
use crate::results::{self, TREE, TreeChecker};

const fn baseline(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    let algorithm = Algorithm::new(name, problem, InputKind::Graph, run).bound(Bound::Linear).theorem("textbook");
    algorithm.columns(TREE).features(&[Feature::Source, Feature::Paging, Feature::Draw])
}

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    baseline("paged-bfs", "BFS tree", |job| {
        paged(job, pdmlab_internal::breadth_first_search, check::shortest_path_tree)
    }),
    baseline("paged-dfs", "DFS tree", |job| paged(job, pdmlab_internal::depth_first_search, check::dfs_tree)),
    baseline("paged-dijkstra", "shortest paths", |job| {
        paged::<f64>(job, pdmlab_internal::dijkstra, check::shortest_path_tree)
    })
    .bound(Bound::LinearLog),
    baseline("bfs-munagala-ranade", "BFS tree", |job| external(job, bfs::munagala_ranade))
        .claims("V + sort(E)")
        .assumes(INDEPENDENT_DISKS)
        .theorem("Munagala and Ranade")
        .features(&[Feature::Source, Feature::Draw]),
    baseline("bfs-mehlhorn-meyer", "BFS tree", |job| external(job, bfs::mehlhorn_meyer))
        .bound(Bound::SquareRoot)
        .assumes(INDEPENDENT_DISKS)
        .theorem("Mehlhorn and Meyer")
        .features(&[Feature::Source, Feature::Draw]),
    baseline("sssp-kumar-schwabe", "shortest paths", kumar_schwabe)
        .claims("V + scan(E)*log(V/M) + sort(E)")
        .assumes(INDEPENDENT_DISKS)
        .theorem("Kumar and Schwabe")
        .features(&[Feature::Source, Feature::Draw]),
];

fn kumar_schwabe(job: &mut Job) -> Result<()> {
    let (graph, source) = (job.load_adjacency()?, job.source()?);
    let tree = job.solve(|machine| pdmlab_textbook::kumar_schwabe(machine, &graph, source))?;
    results::tree(job, source, || tree.scan(), check::shortest_path_tree)
}

type PagedSearch<W> =
    fn(&Pager, &Graph<Pager, W>, Vertex) -> pdmlab_simulator::Result<PagedArray<Reached<<W as Weight>::Length>>>;

fn paged<W: Weight>(job: &mut Job, search: PagedSearch<W>, checker: TreeChecker) -> Result<()> {
    let (graph, source) = (job.load_adjacency::<W>()?, job.source()?);
    let tree = job.solve_paged(|pager| search(pager, &Graph::open(pager, &graph)?, source)?.into_stream())?;
    let row = |(vertex, Reached { parent, distance })| TreeRow { vertex, parent, distance };
    results::tree(job, source, || Ok(tree.scan()?.numbered().map(row)), checker)
}

type ExternalSearch = fn(&Machine, &EdgeList, Vertex) -> pdmlab_simulator::Result<Stream<TreeRow<u32>>>;

fn external(job: &mut Job, search: ExternalSearch) -> Result<()> {
    let (graph, source) = (job.load_edges()?, job.source()?);
    let tree = job.solve(|machine| search(machine, &graph, source))?;
    results::tree(job, source, || tree.scan(), check::shortest_path_tree)
}
