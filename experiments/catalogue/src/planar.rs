//! Planar embedding, and the algorithms of Arge, Meyer, Toma and Zeh.

use anyhow::{Result, ensure};
use pdmlab_check as check;
use pdmlab_graph::{Edge, TreeRow, TwoWay, Vertex, Weight};
use pdmlab_lab::{Algorithm, Assumption, Bound, Cell, Feature, InputKind, Job, Marks, Parameter};
use pdmlab_planar::{Case, CycleSeparator, NotBiconnected, Plane, Reduction};
use pdmlab_primitives::bfs::mehlhorn_meyer;
use pdmlab_simulator::{Machine, Source, Stream, source};

use crate::INDEPENDENT_DISKS;
use crate::results::{self, EDGES, TREE, TreeChecker, VERTICES};

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    Algorithm::new("planar-embed", "planar embedding", InputKind::Graph, embed)
        .theorem("de Fraysseix and Rosenstiehl; Brandes")
        .columns(EDGES)
        .features(&[Feature::Draw]),
    Algorithm::new("planar-cycle-separator", "simple cycle ⅔-separator", InputKind::Planar, separator)
        .answers(&["inside", "outside"])
        .bound(Bound::Sort)
        .assumes(INDEPENDENT_DISKS)
        .theorem("Arge, Meyer, Toma and Zeh, Theorem 2")
        .columns(VERTICES)
        .features(&[Feature::Draw]),
    Algorithm::new("planar-dfs-separator", "DFS tree", InputKind::Planar, |job| {
        search(job, pdmlab_planar::dfs_by_separators, check::dfs_tree)
    })
    .bound(Bound::SortLog)
    .assumes(INDEPENDENT_DISKS)
    .theorem("Arge, Meyer, Toma and Zeh, Theorem 1")
    .columns(TREE)
    .features(&[Feature::Source, Feature::Draw]),
    // The reduction takes O(sort(N)), and the BFS that it is given takes more.
    Algorithm::new("planar-dfs-levels", "DFS tree", InputKind::Planar, |job| {
        let dfs: Search = |machine, plane, source| pdmlab_planar::dfs_by_levels(machine, plane, source, mehlhorn_meyer);
        search(job, dfs, check::dfs_tree)
    })
    .bound(Bound::SquareRoot)
    .assumes(INDEPENDENT_DISKS)
    .theorem("Arge, Meyer, Toma and Zeh, Theorem 3")
    .columns(TREE)
    .features(&[Feature::Source, Feature::Draw]),
    Algorithm::new("planar-dfs-reduction", "DFS tree, given a BFS tree", InputKind::Planar, reduction)
        .bound(Bound::Sort)
        .assumes(INDEPENDENT_DISKS)
        .theorem("Arge, Meyer, Toma and Zeh, Theorem 3")
        .families(&["grid", "nested-triangles"])
        .columns(TREE)
        .features(&[Feature::Source, Feature::Draw]),
    Algorithm::new("planar-division", "division into regions", InputKind::Planar, division)
        .answers(&["regions", "boundary"])
        .bound(Bound::Sort)
        .assumes(INDEPENDENT_DISKS)
        .theorem("after Maheshwari and Zeh; Lipton and Tarjan")
        .families(&["grid"])
        .columns(&["graph", "u", "v", "region"])
        .parameters(&[REGION_SIZE])
        .features(&[Feature::Draw]),
    by_division("planar-sssp", "shortest paths", |job| match job.param(Parameter::DIRECTED.name)? {
        true => shortest_paths::<TwoWay<f64>>(job),
        false => shortest_paths::<f64>(job),
    })
    .features(&[Feature::Source, Feature::Directed, Feature::Draw]),
    by_division("planar-bfs", "BFS tree", |job| search(job, pdmlab_planar::shortest_paths, check::shortest_path_tree)),
    by_division("planar-dfs", "DFS tree", |job| search(job, pdmlab_planar::dfs, check::dfs_tree))
        .theorem("Arge, Meyer, Toma and Zeh, Corollary 1"),
];

const REGION_SIZE: Parameter = Parameter::integer("r", "256", 2..=u32::MAX as u64, "the most vertices in a region");

/// A region of about (DB)² vertices must fit in memory, and the cuts at log(N/M) scales must add up to no more than a
/// sort. The published separator asks as much with B for DB, so on several disks the limit is ours. With
/// so much memory, striping costs a sort only a constant factor.
const TALL_MEMORY: &[Assumption] =
    &[Assumption::new("M >= B^2*max(64, log(B)^2)"), Assumption::our_limit("M >= (D*B)^2*max(64, log(D*B)^2)")];

const fn by_division(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    Algorithm::new(name, problem, InputKind::Planar, run)
        .bound(Bound::Sort)
        .assumes(TALL_MEMORY)
        .space("N/B + N*D*log(N/M)/sqrt(M)")
        .theorem("after Arge, Brodal and Toma")
        .families(&["grid"])
        .columns(TREE)
        .features(&[Feature::Source, Feature::Draw])
}

fn embed(job: &mut Job) -> Result<()> {
    let (n, edges) = job.load_pairs()?;
    let rotation = job.in_memory("solve", || anyhow::Ok(pdmlab_planarity::embed(n, &edges)))?;
    job.answer("planar", rotation.is_some());
    if let Some(rotation) = &rotation {
        let arcs = || source::iter(rotation.arcs().map(|(u, v)| Edge::new(u, v)));
        job.write(|| Ok(results::with_isolated_vertices(n, arcs()).map(results::edge_cells)))?;
    }
    job.draw(|| Ok(Marks::new("")))?;
    job.verify(|job| match &rotation {
        Some(rotation) => Ok(check::plane::embedding(&job.model()?, &Vec::from_iter(rotation.arcs()))?),
        None => {
            ensure!(!check::plane::is_planar(&job.model()?), "the graph is planar");
            Ok(())
        }
    })
}

fn separator(job: &mut Job) -> Result<()> {
    let plane = job.load_plane()?;
    let CycleSeparator { cycle, sides, case } =
        match job.solve(|machine| pdmlab_planar::cycle_separator(machine, &plane))? {
            Ok(found) => found,
            Err(reason) => {
                let reason = match reason {
                    NotBiconnected::TooSmall => "it has fewer than three vertices".into(),
                    NotBiconnected::Disconnected => "it is disconnected".into(),
                    NotBiconnected::Cutpoint(vertex) => format!("{} is a cutpoint", job.name(vertex)?),
                };
                return Err(job.refuse(format!("a cycle separator needs a biconnected graph, and {reason}")));
            }
        };
    job.answer("inside", sides[0]);
    job.answer("outside", sides[1]);
    job.answer(
        "case",
        match case {
            Case::HeavyFace => "heavy-face",
            Case::HeavySubtree => "heavy-subtree",
            Case::SplitSubtree => "split-subtree",
        },
    );
    job.write(|| Ok(cycle.scan()?.map(|vertex| [Cell::Vertex(vertex)])))?;
    job.draw(|| {
        let cycle = cycle.to_vec()?;
        let edges = cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1)).collect();
        Ok(Marks::new("the cycle; each part has a colour").edges(edges).separator(cycle))
    })?;
    job.verify(|job| Ok(check::cycle_separator(&job.model()?, &cycle.to_vec()?, sides)?))
}

type Search = fn(&Machine, &Plane, Vertex) -> pdmlab_simulator::Result<Stream<TreeRow<u32>>>;

fn search(job: &mut Job, search: Search, checker: TreeChecker) -> Result<()> {
    let (plane, source) = (job.load_plane()?, job.source()?);
    let tree = job.solve(|machine| search(machine, &plane, source))?;
    results::tree(job, source, || tree.scan(), checker)
}

fn shortest_paths<W: Weight<Length = f64>>(job: &mut Job) -> Result<()> {
    let (plane, source) = (job.load_weighted_plane::<W>()?, job.source()?);
    let tree = job.solve(|machine| pdmlab_planar::shortest_paths(machine, &plane, source))?;
    results::tree(job, source, || tree.scan(), check::shortest_path_tree)
}

/// Theorem 3 is given its BFS tree, so that search is a stage of its own.
fn reduction(job: &mut Job) -> Result<()> {
    let (plane, source) = (job.load_plane()?, job.source()?);
    let reduction = job.solve(|machine| Reduction::new(machine, &plane, source))?;
    let machine = job.machine();
    let searched = machine.stage("bfs", || mehlhorn_meyer(machine, &reduction.vertex_on_face, reduction.root))?;
    let tree = job.solve(|machine| reduction.finish(machine, searched))?;
    results::tree(job, source, || tree.scan(), check::dfs_tree)
}

fn division(job: &mut Job) -> Result<()> {
    let (plane, size) = (job.load_plane()?, job.param(REGION_SIZE.name)?);
    let division = job.solve(|machine| pdmlab_planar::divide(machine, &plane, size))?;
    if division.size < size {
        job.note(format!("r is {}, since M holds no region of {size} vertices", division.size));
    }
    let machine = job.machine().clone();
    job.answer("r", division.size);
    job.answer("regions", division.regions.len());
    job.answer("boundary", division.boundary);
    job.write(|| {
        Ok(division.scan_edges(&machine)?.map(|(edge, region)| results::numbered_edge_cells((edge.u, edge.v, region))))
    })?;
    job.draw(|| {
        let mut boundary = division.scan_boundary()?.map(|(vertex, _)| vertex).into_vec()?;
        boundary.sort_unstable();
        boundary.dedup();
        Ok(Marks::new("the boundary; each connected part of a region has a colour").separator(boundary))
    })?;
    job.verify(|job| {
        let edges = division.scan_edges(&machine)?.map(|(edge, region)| (edge.u, edge.v, region)).into_vec()?;
        let boundary = division.scan_boundary()?.into_vec()?;
        ensure!(boundary.len() as u64 == division.boundary, "the boundary is miscounted");
        Ok(check::division(&job.model()?, division.size, &edges, &boundary)?)
    })
}
