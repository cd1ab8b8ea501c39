//! pdmlab against itself: how time and space grow.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result};
use pdmlab::orderly::Encoding;
use pdmlab::planarity::generate::Planar;

use crate::shell::{Measured, Shell};

fn generated(shell: &Shell, algorithm: &str, family: &str, n: u64) -> Result<Measured> {
    shell.measure(&format!("$SELF run {algorithm} --gen {family} -n {n} --json"))
}

fn figure(run: &Measured, field: &str) -> f64 {
    run.report[field].as_f64().unwrap_or(f64::NAN)
}

fn header(corner: &str, columns: &[&str]) {
    println!("| {corner} | {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len() + 1));
}

fn table(corner: &str, rows: &[&str], columns: &[&str], cell: impl Fn(&str, &str) -> Result<String>) -> Result<()> {
    header(corner, columns);
    rows.iter().try_for_each(|row| {
        let cells = columns.iter().map(|column| cell(row, column)).collect::<Result<Vec<_>>>()?;
        println!("| `{row}` | {} |", cells.join(" | "));
        Ok(())
    })
}

/// The time for each vertex at `n` and at ten times `n`.
fn growth(shell: &Shell, algorithms: &[&str], families: &[&str], n: u64) -> Result<()> {
    shell.install("time")?;
    table(&format!("ns a vertex at {n} → {}", 10 * n), algorithms, families, |algorithm, family| {
        let each = |n| generated(shell, algorithm, family, n).map(|run| 1e9 * run.seconds / figure(&run, "vertices"));
        let (small, large) = (each(n)?, each(10 * n)?);
        Ok(format!("{small:.0} → {large:.0} ({:.1}×)", large / small))
    })
}

pub(crate) fn recognisers(shell: &Shell) -> Result<()> {
    growth(shell, &["mitchell", "wiegers", "tsin-lin"], &["maximal", "fan", "path"], 1_000_000)
}

pub(crate) fn compact(shell: &Shell) -> Result<()> {
    shell.install("time")?;
    let algorithms = ["compact-cut-vertices", "compact-cut-vertices-loglog", "compact-bicomps", "compact-outerplanar"];
    let bits = |run: &Measured| 8.0 * figure(run, "peak_heap_bytes") / figure(run, "vertices");
    table(
        "bits a vertex, and time ÷ counterpart's",
        &algorithms,
        &["maximal", "fan", "strip", "cactus"],
        |algorithm, family| {
            let counterpart = match algorithm {
                "compact-outerplanar" => "wiegers",
                "compact-bicomps" => "tarjan-bicomps",
                _ => "tarjan-cut-vertices",
            };
            let (ours, wordy) =
                (generated(shell, algorithm, family, 1 << 21)?, generated(shell, counterpart, family, 1 << 21)?);
            Ok(format!("{:.1}, {:.1}×", bits(&ours), ours.seconds / wordy.seconds))
        },
    )?;
    table("bits a vertex on `maximal`", &algorithms, &["65536", "8388608"], |algorithm, n| {
        Ok(format!("{:.1}", bits(&generated(shell, algorithm, "maximal", n.parse()?)?)))
    })
}

pub(crate) fn orderly(shell: &Shell) -> Result<()> {
    let algorithms = ["orderly-tree", "planar-encode", "visibility-drawing", "schnyder-drawing"];
    growth(shell, &algorithms, &["grid", "delaunay", "nested-triangles", "wheel", "apollonian"], 100_000)?;

    header("degree of a wheel's hub", &["`degree` (ns)", "`adjacent` (ns)", "`neighbours` (ns each)"]);
    for spokes in [1_000, 10_000, 100_000, 1_000_000] {
        let (encoding, _) = Encoding::new(&Planar::Wheel.rotation(spokes + 1, 1));
        let hub = (0..=spokes).max_by_key(|&v| encoding.degree(v)).context("a wheel has a hub")?;
        let nanoseconds = |repeats: u32, query: &dyn Fn(u32) -> u64| {
            let started = Instant::now();
            black_box((0..repeats).map(|turn| query(black_box(turn.wrapping_mul(7919) % spokes))).sum::<u64>());
            1e9 * started.elapsed().as_secs_f64() / f64::from(repeats)
        };
        let degree = nanoseconds(100_000, &|_| encoding.degree(black_box(hub)).unwrap_or(0));
        let adjacent = nanoseconds(100_000, &|other| encoding.adjacent(hub, other).map_or(0, u64::from));
        let listed =
            nanoseconds(1_000_000 / spokes, &|_| encoding.neighbours(hub).into_iter().flatten().map(u64::from).sum());
        println!("| {spokes} | {degree:.0} | {adjacent:.0} | {:.0} |", listed / f64::from(spokes));
    }
    Ok(())
}

pub(crate) fn far_beyond_memory(shell: &Shell) -> Result<()> {
    shell.install("time")?;
    header("on `maximal`", &["vertices", "I/Os", "÷ bound", "solve (s)", "resident (MiB)", "disk (GiB)"]);
    for (algorithm, n) in [("outerplanar-sssp", "2^28"), ("outerplanar-embed", "2^25")] {
        let run = shell
            .measure(&format!("$SELF run {algorithm} --gen maximal -n {n} -D 4 -B 8Ki -M 8Mi --scratch . --json"))?;
        let [ios, ratio, blocks] = ["ios", "ratio", "peak_disk_blocks"].map(|field| figure(&run, field));
        let (seconds, resident, disk) = (run.seconds, run.resident_mib, blocks / 16_384.0);
        println!("| `{algorithm}` | {n} | {ios} | {ratio:.1} | {seconds:.0} | {resident:.0} | {disk:.1} |");
    }
    Ok(())
}
