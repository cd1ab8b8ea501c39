//! pdmlab against STXXL, NumPy, DuckDB, Boyer's library, petgraph and nauty.

use std::time::Instant;

use anyhow::{Result, ensure};
use pdmlab::graph::generate::{Outerplanar, edge_weight};
use pdmlab::simulator::{Machine, Params};
use petgraph::graph::UnGraph;

use crate::shell::{Measured, Shell};

const DIJKSTRA_VERTICES: u32 = 10_000_000;

/// The same graph, weights and source as `run outerplanar-sssp --gen maximal`.
pub(crate) fn petgraph_dijkstra() -> Result<()> {
    let n = DIJKSTRA_VERTICES;
    let mut graph = UnGraph::<(), f64>::with_capacity(n as usize, 2 * n as usize);
    let nodes: Vec<_> = (0..n).map(|_| graph.add_node(())).collect();
    Outerplanar::Maximal.edges(&Machine::new(Params::new(1, 512, 1 << 16)?), n, 1, &mut |u, v| {
        graph.add_edge(nodes[u as usize], nodes[v as usize], edge_weight(u, v, 1));
        Ok(())
    })?;
    let started = Instant::now();
    let distances = petgraph::algo::dijkstra(&graph, nodes[0], None, |edge| *edge.weight());
    println!("{{\"seconds\": {}}}", started.elapsed().as_secs_f64());
    ensure!(distances.len() == nodes.len(), "a vertex was not reached");
    Ok(())
}

fn row(work: &str, peer: &str, ours: &Measured, theirs: &Measured, more: &str) {
    let (ours, theirs) = (ours.seconds, theirs.seconds);
    println!("| {work} | {peer} | {ours:.2} | {theirs:.2} | {:.2} | {more} |", ours / theirs);
}

fn prepare(shell: &Shell) -> Result<()> {
    shell.install("g++ libstxxl-dev libplanarity-dev nauty python3-venv time")?;
    shell.write("stxxl_sort.cpp", include_str!("../drivers/stxxl_sort.cpp"))?;
    shell.write("planarity.c", include_str!("../drivers/planarity.c"))?;
    shell.write("numpy_sort.py", include_str!("../drivers/numpy_sort.py"))?;
    shell.write("duckdb_sort.py", include_str!("../drivers/duckdb_sort.py"))?;
    shell.write("direct.stxxl", "disk=stxxl.disk,0,syscall unlink direct=on autogrow\n")?;
    // Through the page cache, like our file backend.
    shell.write(".stxxl", "disk=stxxl.disk,0,syscall unlink direct=off autogrow\n")?;
    let steps = [
        "g++ -std=c++14 -O3 -DNDEBUG -w stxxl_sort.cpp -o stxxl_sort -lstxxl -lpthread -fopenmp",
        "python3 -m venv venv && venv/bin/pip install --quiet 'numpy>=2' duckdb",
        "gcc -O3 planarity.c -o planarity -lplanarity",
        "$SELF gen maximal -n 1e6 --out maximal.col",
        "$SELF gen delaunay -n 1e6 --out delaunay.col",
        "nauty-geng -q 10 0:17 > ten.g6",
    ];
    steps.into_iter().try_for_each(|step| shell.run(step).map(drop))
}

pub(crate) fn run(shell: &Shell) -> Result<()> {
    prepare(shell)?;
    println!("| work | peer | ours (s) | peer (s) | ratio | |\n| --- | --- | --- | --- | --- | --- |");

    let small_sort = "$SELF run sort --gen keys -n 2^24 -D 1 -B 8Ki -M 1Mi --json";
    let [ours, portable, threaded, theirs] = shell.alternate([
        small_sort,
        &format!("env PDMLAB_SIMD=off {small_sort}"),
        &format!("{small_sort} --threads 2"),
        "venv/bin/python numpy_sort.py",
    ])?;
    row("`sort`, disks in RAM", "NumPy", &ours, &theirs, &format!("version {}", theirs.report["version"]));
    row("the same, without vector instructions", "NumPy", &portable, &theirs, "");
    row("the same, with them and two threads", "NumPy", &threaded, &theirs, "");

    let sort = "$SELF run sort --gen keys -n 2^26 -D 1 -B 32Ki -M 8Mi --scratch . --json";
    let [ours, theirs] = shell.alternate([sort, "./stxxl_sort"])?;
    let blocks = ["blocks_read", "blocks_written"].iter().filter_map(|field| ours.report[field].as_u64()).sum::<u64>();
    let moved = format!("{} MiB moved beside {}", blocks / 4, theirs.report["bytes"].as_u64().unwrap_or(0) >> 20);
    row("`sort`", "STXXL", &ours, &theirs, &moved);

    let [ours, stxxl, duckdb] = shell.alternate([
        &format!("{sort} --backend direct --threads 2"),
        "env STXXLCFG=direct.stxxl OMP_NUM_THREADS=2 ./stxxl_sort",
        "venv/bin/python duckdb_sort.py",
    ])?;
    row("`sort`, direct I/O, two threads", "STXXL", &ours, &stxxl, "");
    let conditions = format!("version {}, in {} MiB", duckdb.report["version"], duckdb.report["memory"]);
    row("the same", "DuckDB", &ours, &duckdb, &conditions);

    let [in_memory, external, theirs] = shell.alternate([
        "$SELF run tsin-lin maximal.col --json",
        "$SELF run outerplanar-embed maximal.col -M 256Ki --scratch . --json",
        "./planarity outerplanar < maximal.col",
    ])?;
    row("`tsin-lin`", "libplanarity", &in_memory, &theirs, "");
    let resident = format!("{:.1} MiB resident beside {:.0}", external.resident_mib, theirs.resident_mib);
    row("`outerplanar-embed`", "libplanarity", &external, &theirs, &resident);

    let [ours, theirs] =
        shell.alternate(["$SELF run planar-embed delaunay.col --json", "./planarity planar < delaunay.col"])?;
    row("`planar-embed`", "libplanarity", &ours, &theirs, "");

    let paths = format!(
        "$SELF run outerplanar-sssp --gen maximal -n {DIJKSTRA_VERTICES} -D 1 -B 32Ki -M 1Mi --scratch . --json"
    );
    let [ours, theirs] = shell.alternate([&paths, "$SELF petgraph-dijkstra"])?;
    row("`outerplanar-sssp`", "petgraph", &ours, &theirs, "");

    // One core for each whole pipeline.
    let [ours, theirs] = shell.alternate([
        "taskset -c 0 sh -c '$SELF filter ten.g6 | wc -l'",
        "taskset -c 0 sh -c 'nauty-addptg -q -c ten.g6 | nauty-planarg -q | wc -l'",
    ])?;
    ensure!(ours.report == theirs.report, "the filters keep {} and {} graphs", ours.report, theirs.report);
    row("`filter`", "nauty", &ours, &theirs, &format!("both keep {}", ours.report));
    Ok(())
}
