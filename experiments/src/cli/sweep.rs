//! `pdmlab sweep` and `merge`.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use pdmlab_formula::Formula;
use pdmlab_formula::count::brief;
use pdmlab_lab::host::bytes_text;
use pdmlab_lab::output::tell;
use pdmlab_sweep::{Findings, Plan, Point, Shard};

use super::options::Storage;
use super::progress::Terminal;
use super::summary::{row, table};
use crate::{Fit, Registry, Swept};

const EXAMPLES: &str =
    "Run the same command again to resume a sweep that was stopped, or to add what an edited config lacks.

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
    /// Give the seconds on this device, in place of the config's: hdd, ssd, nvme or a file
    #[arg(long, value_name = "NAME|FILE", help_heading = "Machine")]
    device: Option<String>,
}

fn list_points(plan: &Plan, free_bytes: u64) -> Result<()> {
    let mut rows = vec![row(["experiment", "algorithm", "family", "n", "D", "B", "M", "seed", "memory", ""])];
    let obstacle =
        |point: &Point| point.task.params().err().map(|cause| cause.to_string()).or(point.lack_of_ram(free_bytes));
    rows.extend(plan.points.iter().map(|point| {
        let names = [&point.experiment, point.task.algorithm.name, point.subject()].map(String::from);
        let figures = point
            .task
            .sizes
            .named()
            .map(|(_, size)| size)
            .into_iter()
            .chain([point.task.options.seed])
            .map(|figure| figure.to_string());
        let rest = [bytes_text(point.estimated_bytes()), point.task.arguments.to_string()];
        names.into_iter().chain(figures).chain(rest).collect()
    }));
    table(&mut io::stdout(), &rows, 3)?;
    let hindered = Vec::from_iter(plan.points.iter().filter_map(|point| Some((point, obstacle(point)?))));
    for (Point { experiment, task, .. }, cause) in hindered.iter().take(10) {
        tell(format_args!("{experiment}: {} will not run: {cause}", task.sizes));
    }
    tell(format_args!("{} points, of which {} will not run", plan.points.len(), hindered.len()));
    Ok(())
}

impl Sweep {
    pub(super) fn execute(&self, registry: &Registry) -> Result<()> {
        let default = || {
            let shard = self.shard.map(|shard| format!("-shard-{}", shard.number)).unwrap_or_default();
            Path::new("sweeps").join(format!("{}{shard}", self.config.file_stem().unwrap_or_default().display()))
        };
        let folder = self.out.clone().unwrap_or_else(default);
        let mut sweep = crate::Sweep::new(&self.config).out(&folder).hosting(self.storage.hosting()?);
        sweep = self.device.iter().fold(sweep, |sweep, name| sweep.device(name));
        (sweep.jobs, sweep.fresh, sweep.shard) = (self.jobs, self.fresh, self.shard.unwrap_or(Shard::WHOLE));
        if self.dry_run {
            let plan = sweep.plan(registry, &Terminal::new()?)?;
            let host = registry.0.host;
            return list_points(&plan, (host.free_bytes)(host.workers(self.jobs.map(NonZero::get))));
        }
        let swept = registry.sweep_watched(&sweep, &Terminal::new()?)?;
        if sweep.shard != Shard::WHOLE {
            tell("note: these verdicts rest on one shard; `pdmlab merge` gives those of the whole sweep");
        }
        conclude(&swept, &folder)
    }
}

pub(super) fn presented(findings: Findings) -> Result<Swept> {
    Swept::presented(findings, &Terminal::new()?)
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
        conclude(&presented(pdmlab_sweep::merge(&self.shards, &self.out)?)?, &self.out)
    }
}

fn verdict_row(fit: &Fit) -> Vec<String> {
    let bound = Formula::bound(&fit.bound).map_or(fit.bound.clone(), |bound| bound.math());
    let of_each = fit.ios.findings.iter().filter(|finding| finding.verdict != fit.verdict());
    let of_each = pdmlab_verdict::group_by(of_each, |finding| finding.verdict.name()).into_iter().map(|alike| {
        format!("{} in {}", alike[0].verdict.name(), Vec::from_iter(alike.iter().map(|one| one.axis.name())).join(", "))
    });
    let [constant, heap] = [fit.ratios.as_ref().map(|all| all.constant), fit.heap_share]
        .map(|figure| figure.map(brief).unwrap_or_default());
    let space = fit.space_ratios.as_ref().map_or("", |_| fit.space.verdict().name());
    let apart = Vec::from_iter(of_each).join("; ");
    row([&fit.experiment, &fit.method(), &fit.family, &bound, fit.verdict().name(), &apart, space, &constant, &heap])
}

pub(super) fn print_verdicts(swept: &Swept, folder: &Path) -> Result<()> {
    swept.remarks.iter().for_each(tell);
    let mut rows =
        vec![row(["experiment", "algorithm", "family", "bound", "verdict", "but", "space", "constant", "heap ÷ M"])];
    rows.extend(swept.fits.iter().filter(|fit| !fit.bound.is_empty()).map(verdict_row));
    let out = &mut io::stdout().lock();
    if rows.len() > 1 {
        table(out, &rows, 7)?;
    }
    Ok(writeln!(out, "\nreport: {}", folder.join("report.html").display())?)
}

/// A machine that is too small is a finding. Any other point without a checked answer fails the sweep.
fn conclude(swept: &Swept, folder: &Path) -> Result<()> {
    let printed = print_verdicts(swept, folder);
    let (too_small, failed): (Vec<_>, Vec<_>) =
        swept.rows.iter().filter(|row| !row.is_ok()).partition(|row| row.is_too_small());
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
