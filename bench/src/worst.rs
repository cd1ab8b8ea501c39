//! The worst input that the search finds for each algorithm of `docs/theorems.md`.

use anyhow::Result;
use pdmlab::{Registry, Trial};

const HEADER: [&str; 7] =
    ["algorithm", "bound", "usual_family", "usual_ratio", "worst_ratio", "cpu_seconds", "command"];

const GRAPHS: [&str; 4] = ["2^19", "4", "256", "2^16"];
const KEYS: [&str; 4] = ["2^21", "4", "256", "2^16"];
const PLANAR: [&str; 4] = ["2^18", "4", "256", "2^16"];
/// Within M ≥ 64·(DB)².
const TALL: [&str; 4] = ["2^18", "2", "16", "2^16"];

/// n, D, B and M; the bound; and the algorithms, each perhaps with a flag.
const GROUPS: [([&str; 4], &str, &str); 7] = [
    (GRAPHS, "scan", "time-forward-tree outerplanar-triangulate outerplanar-separator outerplanar-dfs outerplanar-bfs"),
    (GRAPHS, "scan", "outerplanar-sssp outerplanar-sssp:directed"),
    (KEYS, "sort", "sort sort-distribution sort-heap permute list-rank"),
    (GRAPHS, "sort", "outerplanar-embed root-forest lca time-forward-dag components components-boruvka"),
    (GRAPHS, "sort", "spanning-forest bicomps ear-decomposition"),
    (PLANAR, "sort", "planar-cycle-separator planar-dfs-reduction"),
    (TALL, "sort", "planar-sssp planar-bfs planar-dfs"),
];

/// Prints `results/worst.csv`.
pub(crate) fn run(_: &crate::shell::Shell) -> Result<()> {
    let (lab, mut table) = (Registry::standard(), csv::Writer::from_writer(std::io::stdout()));
    table.write_record(HEADER)?;
    for (sizes, bound, names) in GROUPS {
        for name in names.split(' ') {
            let (algorithm, flag) = name.split_once(':').map_or((name, None), |(name, flag)| (name, Some(flag)));
            let trial =
                flag.iter().fold(Trial::new(algorithm).bound(bound).jobs(1), |trial, flag| trial.param(flag, true));
            let start = crate::claims::processor_seconds()?;
            let found = lab.worst(&trial, sizes, &())?;
            let [usual, worst] = [&found.usual, &found.row].map(|row| format!("{:.2}", row.ratio.unwrap_or(f64::NAN)));
            let seconds = format!("{:.1}", crate::claims::processor_seconds()? - start);
            table.write_record([
                name,
                bound,
                &found.usual.family,
                &usual,
                &worst,
                &seconds,
                &found.command.join(" "),
            ])?;
            table.flush()?;
        }
    }
    Ok(())
}
