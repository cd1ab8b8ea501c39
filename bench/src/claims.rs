//! The judge on the own claim of every external algorithm.

use anyhow::{Context, Result};
use pdmlab::{Formula, Registry, Trial, Verdict};

const HEADER: [&str; 11] = [
    "algorithm",
    "bound",
    "verdict",
    "tight",
    "fitted",
    "space",
    "heap_share",
    "runs",
    "cpu_seconds",
    "what_would_decide",
    "search",
];

/// The seconds that this process has spent on a processor. Linux gives them in hundredths, as fields 14 and 15.
pub(crate) fn processor_seconds() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/stat")?;
    let from_the_third = status.rsplit_once(") ").context("/proc/self/stat names no program")?.1;
    from_the_third.split(' ').skip(11).take(2).map(|ticks| Ok(ticks.parse::<f64>()? / 100.0)).sum()
}

/// Prints `results/claims.csv`, or its rows for the algorithms that are named after the suite.
pub(crate) fn run(_: &crate::shell::Shell) -> Result<()> {
    let (lab, mut table) = (Registry::standard(), csv::Writer::from_writer(std::io::stdout()));
    table.write_record(HEADER)?;
    let named = Vec::from_iter(std::env::args().skip(2));
    let wanted = lab.algorithms().iter().filter(|algorithm| named.is_empty() || named.contains(&algorithm.name.into()));
    for (name, bound) in wanted.filter_map(|algorithm| Some((algorithm.name, algorithm.bound?))) {
        let start = processor_seconds()?;
        let found = lab.judge(&Trial::new(name).jobs(1))?;
        table.write_record([
            name,
            bound,
            found.verdict.name(),
            &found.tight.to_string(),
            found.fitted.as_ref().map_or("", Formula::text),
            found.space.name(),
            &format!("{:.2}", found.heap_share().unwrap_or(0.0)),
            &found.rows.len().to_string(),
            &format!("{:.1}", processor_seconds()? - start),
            &if found.verdict == Verdict::Consistent { String::new() } else { found.findings.reason() },
            &found.scope,
        ])?;
        table.flush()?;
    }
    Ok(())
}
