//! `pdmlab sweep`, `merge` and `plot`.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use indicatif::HumanBytes;

use super::options::Storage;
use super::summary::{row, table};
use crate::Registry;
use crate::output::tell;
use crate::sweep::{self, Outcome, Plan, Shard};

const EXAMPLES: &str = "Run the same command again to resume a sweep that was stopped.

Examples:
  pdmlab sweep paper
  pdmlab sweep mine.toml --dry-run
  pdmlab sweep mine.toml --shard 2/8 --out shard-2";

/// Run every point of a config, and write tables, plots and verdicts
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Sweep {
    /// A TOML file, or a built-in config from `pdmlab list`
    config: PathBuf,
    /// The folder to write [default: sweeps/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many points run at once, as far as RAM allows [default: one for each core]
    #[arg(long, value_name = "J")]
    jobs: Option<NonZero<usize>>,
    /// Run only share I of K, counted from 1
    #[arg(long, value_name = "I/K")]
    shard: Option<Shard>,
    /// List the points and their estimated memory, and run nothing
    #[arg(long)]
    dry_run: bool,
    /// Discard what the folder holds of an earlier sweep
    #[arg(long)]
    fresh: bool,
    #[command(flatten)]
    storage: Storage,
}

impl Sweep {
    pub(super) fn execute(&self, registry: &Registry) -> Result<()> {
        let plan = Plan::new(&self.config, registry, self.shard.unwrap_or(Shard::WHOLE), self.storage.backend()?)?;
        if self.dry_run {
            let mut rows = vec![row(["experiment", "algorithm", "family", "n", "D", "B", "M", "seed", "memory"])];
            rows.extend(plan.points.iter().map(|point| {
                let names = [&point.experiment.name, point.algorithm.name, point.subject.name()].map(String::from);
                let figures =
                    [point.n, point.disks, point.block, point.memory, point.seed].map(|figure| figure.to_string());
                [&names[..], &figures, &[HumanBytes(point.estimated_bytes(&plan.backend)).to_string()]].concat()
            }));
            table(&mut io::stdout(), &rows, 3)?;
            tell(format_args!("{} points", plan.points.len()));
            return Ok(());
        }
        let default = || {
            let shard = self.shard.map(|shard| format!("-shard-{}", shard.number)).unwrap_or_default();
            Path::new("sweeps").join(format!("{}{shard}", self.config.file_stem().unwrap_or_default().display()))
        };
        let folder = self.out.clone().unwrap_or_else(default);
        let jobs = self.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        conclude(&sweep::run(&plan, &folder, jobs, self.fresh)?, &folder)
    }
}

/// Join the shards of one sweep
#[derive(Args)]
#[command(after_help = "Example:\n  pdmlab merge shard-* --out whole")]
pub(super) struct Merge {
    /// The folder of each shard
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Merge {
    pub(super) fn execute(&self) -> Result<()> {
        conclude(&sweep::merge(&self.shards, &self.out)?, &self.out)
    }
}

/// Redraw the plots, fits and page of a sweep from its CSV files
#[derive(Args)]
pub(super) struct Plot {
    /// The folder of the sweep
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Plot {
    pub(super) fn execute(&self) -> Result<()> {
        print_verdicts(&sweep::redraw(&self.folder)?, &self.folder)
    }
}

fn print_verdicts(outcome: &Outcome, folder: &Path) -> Result<()> {
    let mut rows = vec![row(["experiment", "algorithm", "family", "bound", "verdict", "constant"])];
    rows.extend(outcome.fits.iter().filter(|fit| !fit.bound.is_empty()).map(|fit| {
        let constant = fit.constant.map(|constant| format!("{constant:.2}")).unwrap_or_default();
        row([&fit.experiment, &fit.method(), &fit.family, &fit.bound, fit.verdict.name(), &constant])
    }));
    let out = &mut io::stdout().lock();
    if rows.len() > 1 {
        table(out, &rows, 5)?;
    }
    Ok(writeln!(out, "\nreport: {}", folder.join("report.html").display())?)
}

/// A machine that is too small is a finding. Any other point without a checked answer fails the sweep.
fn conclude(outcome: &Outcome, folder: &Path) -> Result<()> {
    let printed = print_verdicts(outcome, folder);
    let (too_small, failed): (Vec<_>, Vec<_>) = outcome.problems.iter().partition(|row| row.is_too_small());
    if !too_small.is_empty() {
        tell(format_args!(
            "note: {} points have a machine that is too small; see `status` in results.csv",
            too_small.len()
        ));
    }
    for row in failed.iter().take(10) {
        tell(format_args!("{}: {} on {}, n = {}: {}", row.experiment, row.algorithm, row.family, row.n, row.status));
    }
    ensure!(
        failed.is_empty(),
        "{} points failed; see `status` in {}",
        failed.len(),
        folder.join("results.csv").display()
    );
    printed
}
