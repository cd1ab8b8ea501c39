//! The benchmarks: see `docs/benchmarks.md`.

mod claims;
mod devices;
mod earlier;
mod peers;
mod scaling;
mod shell;
mod worst;

use std::process::ExitCode;

use anyhow::Result;

type Suite = fn(&shell::Shell) -> Result<()>;

const SUITES: [(&str, Suite); 9] = [
    ("peers", peers::run),
    ("devices", devices::run),
    ("earlier", earlier::run),
    ("recognisers", scaling::recognisers),
    ("compact", scaling::compact),
    ("orderly", scaling::orderly),
    ("claims", claims::run),
    ("worst", worst::run),
    ("scale", scaling::far_beyond_memory),
];

fn main() -> Result<ExitCode> {
    let wanted = std::env::args().nth(1).unwrap_or_else(|| "peers".into());
    // Each measurement is a process of its own, and this program is its `pdmlab` too.
    match (&*wanted, SUITES.iter().find(|(name, _)| *name == wanted)) {
        ("run" | "gen" | "filter" | "sweep" | "calibrate", _) => return Ok(pdmlab::main(pdmlab::Registry::standard())),
        ("petgraph-dijkstra", _) => peers::petgraph_dijkstra()?,
        (_, Some((_, suite))) => suite(&shell::Shell::new()?)?,
        _ => anyhow::bail!("the suites are {}", SUITES.map(|(name, _)| name).join(", ")),
    }
    Ok(ExitCode::SUCCESS)
}
