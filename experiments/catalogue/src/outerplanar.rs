//! Maheshwari and Zeh's algorithms that follow the embedding.

use std::collections::HashSet;

use anyhow::{Result, ensure};
use pdmlab_check as check;
use pdmlab_graph::{EdgeList, Length, TreeRow, TwoWay, Unit, Vertex, Weight};
use pdmlab_lab::{Algorithm, Bound, Cell, Feature, InputKind, Job, Marks, Parameter};
use pdmlab_outerplanar::{DistanceOracle, Obstruction};
use pdmlab_simulator::{Machine, Source, Stream, source};

use crate::INDEPENDENT_DISKS;
use crate::results::{self, EDGES, TREE, TreeChecker, VERTICES};

const fn scan_bound(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    Algorithm::new(name, problem, InputKind::Outerplanar, run).bound(Bound::Scan).families(&[
        "maximal",
        "path",
        "nested-matching",
    ])
}

const EPSILON: Parameter =
    Parameter::positive("epsilon", "0.1", 1.0, "the largest share of the weight that may be left in one part");

const QUERIES: Parameter =
    Parameter::integer("queries", "1000", 1..=u32::MAX as u64, "how many pairs of vertices to ask for");

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    scan_bound("outerplanar-triangulate", "triangulation", triangulate)
        .answers(&["added_edges"])
        .theorem("Maheshwari and Zeh, Theorem 4")
        .columns(EDGES)
        .features(&[Feature::Draw]),
    scan_bound("outerplanar-separator", "weighted ε-separator", separator)
        .answers(&["size"])
        .theorem("Maheshwari and Zeh, Theorem 5")
        .columns(VERTICES)
        .parameters(&[EPSILON])
        .features(&[Feature::Separator, Feature::Draw]),
    scan_bound("outerplanar-dfs", "DFS tree", depth_first_search)
        .theorem("Maheshwari and Zeh, Theorem 6")
        .columns(TREE)
        .features(&[Feature::Source, Feature::Draw]),
    scan_bound("outerplanar-bfs", "BFS tree", paths::<Unit, TwoWay<u32>>)
        .theorem("Maheshwari and Zeh, Theorem 7")
        .columns(TREE)
        .features(&[Feature::Source, Feature::Directed, Feature::Draw]),
    scan_bound("outerplanar-sssp", "shortest paths", paths::<f64, TwoWay<f64>>)
        .theorem("Maheshwari and Zeh, Theorem 7")
        .columns(TREE)
        .features(&[Feature::Source, Feature::Directed, Feature::Draw]),
    unembedded("embed-then-bfs", "BFS tree, with the embedding inside solve", embed_then_search::<Unit>),
    unembedded("embed-then-sssp", "shortest paths, with the embedding inside solve", embed_then_search::<f64>),
    within_perm("outerplanar-dfs-perm", "DFS tree, with the embedding inside solve", |job| {
        search_edges(job, pdmlab_outerplanar::depth_first_search_within_perm, check::dfs_tree)
    }),
    within_perm("outerplanar-bfs-perm", "BFS tree, with the embedding inside solve", paths_within_perm::<Unit>),
    within_perm("outerplanar-sssp-perm", "shortest paths, with the embedding inside solve", paths_within_perm::<f64>),
    scan_bound("outerplanar-oracle", "distances between random pairs, one at a time", |job| {
        if job.param(Parameter::DIRECTED.name)? { oracle::<TwoWay<f64>>(job) } else { oracle::<f64>(job) }
    })
    .answers(&["blocks", "levels"])
    .claims("queries")
    .space("N/B * log(N)")
    .theorem("Maheshwari and Zeh, section 1.1")
    .columns(&["graph", "u", "v", "distance"])
    .parameters(&[QUERIES])
    .features(&[Feature::Directed]),
];

/// For comparing with algorithms that need no embedding.
const fn unembedded(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    let algorithm = scan_bound(name, problem, run)
        .bound(Bound::Sort)
        .assumes(INDEPENDENT_DISKS)
        .theorem("Maheshwari and Zeh, Theorems 3 and 7");
    algorithm.columns(TREE).features(&[Feature::Source, Feature::Draw])
}

const fn within_perm(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    unembedded(name, problem, run).bound(Bound::Perm).theorem("Maheshwari and Zeh, section 1.4")
}

fn triangulate(job: &mut Job) -> Result<()> {
    let graph = job.load_embedding::<Unit>()?;
    let filled = job.solve(|machine| pdmlab_outerplanar::triangulate(machine, &graph))?;
    job.answer("added_edges", filled.edges() - graph.edges());
    job.write(|| results::embedding_rows(&filled))?;
    job.draw(|| {
        let given: HashSet<_> = results::ends(graph.arcs())?.into_iter().collect();
        let added = results::ends(filled.arcs())?.into_iter().filter(|arc| arc.0 < arc.1 && !given.contains(arc));
        Ok(Marks::new("the added edges").edges(added.collect()))
    })?;
    job.verify(|job| Ok(check::triangulation(&job.model()?, &results::ends(filled.arcs())?)?))
}

fn separator(job: &mut Job) -> Result<()> {
    let graph = job.load_embedding::<Unit>()?;
    let (weights, epsilon) = (job.load_vertex_weights()?, job.param(EPSILON.name)?);
    let cut = job.solve(|machine| pdmlab_outerplanar::separator(machine, &graph, weights.as_ref(), epsilon))?;
    job.answer("size", cut.len());
    job.write(|| Ok(cut.scan()?.map(|vertex| [Cell::Vertex(vertex)])))?;
    job.draw(|| Ok(Marks::new("the separator; each part has a colour").separator(cut.to_vec()?)))?;
    job.verify(|job| {
        let weights = weights.map_or_else(|| Ok(vec![1.0; graph.vertices() as usize]), |given| given.to_vec())?;
        Ok(check::separator(&job.model()?, &weights, epsilon, &cut.to_vec()?)?)
    })
}

fn depth_first_search(job: &mut Job) -> Result<()> {
    let (graph, source) = (job.load_embedding()?, job.source()?);
    let tree = job.solve(|machine| pdmlab_outerplanar::depth_first_search(machine, &graph, source))?;
    results::tree(job, source, || tree.scan(), check::dfs_tree)
}

fn paths<Undirected: Weight, Directed: Weight>(job: &mut Job) -> Result<()> {
    if job.param(Parameter::DIRECTED.name)? {
        shortest_paths::<Directed>(job)
    } else {
        shortest_paths::<Undirected>(job)
    }
}

fn shortest_paths<W: Weight>(job: &mut Job) -> Result<()> {
    let (graph, source) = (job.load_embedding::<W>()?, job.source()?);
    let tree = job.solve(|machine| pdmlab_outerplanar::shortest_paths(machine, &graph, source))?;
    results::tree(job, source, || tree.scan(), check::shortest_path_tree)
}

fn embed_then_search<W: Weight>(job: &mut Job) -> Result<()> {
    search_edges::<W>(job, pdmlab_outerplanar::embed_and_search, check::shortest_path_tree)
}

fn paths_within_perm<W: Weight>(job: &mut Job) -> Result<()> {
    search_edges::<W>(job, pdmlab_outerplanar::shortest_paths_within_perm, check::shortest_path_tree)
}

type TreeOrObstruction<L> = pdmlab_simulator::Result<Result<Stream<TreeRow<L>>, Obstruction>>;

fn search_edges<W: Weight>(
    job: &mut Job,
    search: fn(&Machine, &EdgeList<W>, Vertex) -> TreeOrObstruction<W::Length>,
    checker: TreeChecker,
) -> Result<()> {
    let (graph, source) = (job.load_edges::<W>()?, job.source()?);
    let tree = job.solve(|machine| search(machine, &graph, source))?;
    let tree = tree.map_err(|obstruction| job.refuse_obstruction(&obstruction))?;
    results::tree(job, source, || tree.scan(), checker)
}

fn oracle<W: Weight<Length = f64>>(job: &mut Job) -> Result<()> {
    job.check_queries(job.param(QUERIES.name)?)?;
    let graph = job.load_embedding::<W>()?;
    let (n, seed, count) = (u64::from(graph.vertices()), job.seed(), job.param::<u64>(QUERIES.name)?);
    ensure!(n > 0, job.refuse("it has no vertices to ask for"));
    let queries = move || crate::trees::random_pairs(n, count, seed);

    let machine = job.machine().clone();
    let oracle = machine.stage("build", || DistanceOracle::build(&machine, &graph))?;
    let answers = job.solve(|machine| {
        source::iter(queries()).try_map(|(u, v)| Ok(oracle.distance(u, v)?.unwrap_or(f64::INFINITY))).store(machine)
    })?;
    job.answer("blocks", oracle.blocks(&machine));
    job.answer("levels", oracle.levels());
    let distances = || answers.scan().map(|answers| answers.map(f64::finite));
    let cells = |((u, v), distance)| [Cell::Vertex(u), Cell::Vertex(v), Cell::Number(distance)];
    job.write(|| Ok(source::iter(queries()).zip(distances()?).map(cells)))?;
    job.verify(|job| Ok(check::distances(&job.model()?, &Vec::from_iter(queries()), &distances()?.into_vec()?)?))
}
