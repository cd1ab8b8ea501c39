//! `pdmlab judge`.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use pdmlab_formula::count::{self, brief};
use pdmlab_lab::output::tell;
use pdmlab_lab::{Options, shell};

use super::options::Parameters;
use super::progress::Terminal;
use super::summary::{row, table};
use super::usage;
use crate::{Fit, Formula, Judgement, Registry, Trial, Verdict};

const EXAMPLES: &str = "Exit status: 0 consistent, 3 exceeds, 4 inconclusive; 1 and 2 as for the other commands.
With several bounds it is that of the least favourable verdict.

Examples:
  pdmlab judge outerplanar-sssp
  pdmlab judge sort-striped --bound 'sort(N)' --out striping
  pdmlab judge sort --bound scan --bound sort --assume 'D = 1'
  pdmlab judge list-rank --gen list --assume 'M >= B^2' --json";

/// Test a bound in N, D, B and M, on sizes and machines that the judge picks
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Judge {
    /// An algorithm from `pdmlab list`
    algorithm: String,
    /// A bound to test; several share the runs [default: the algorithm's own]
    #[arg(long = "bound", value_name = "FORMULA", allow_hyphen_values = true)]
    bounds: Vec<String>,
    /// Keep to where this holds, beside the algorithm's own assumptions
    #[arg(long, value_name = "COMPARISON")]
    assume: Vec<String>,
    #[command(flatten)]
    scope: Scope,
    /// Write a page with a plot for each parameter, and the tables
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print a line of JSON for each bound
    #[arg(long)]
    json: bool,
}

/// What `judge` and `worst` may try.
#[derive(Args)]
pub(super) struct Scope {
    /// Keep to this family, and to any others that are named [default: the usual ones, and a search of all]
    #[arg(long = "gen", value_name = "FAMILY")]
    families: Vec<String>,
    #[command(flatten)]
    parameters: Parameters,
    /// Decides every random choice
    #[arg(long, value_parser = count::parse, default_value_t = Options::default().seed)]
    seed: u64,
    /// Multiplies the work that may be spent
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0)]
    effort: f64,
    /// How many runs go at once; it changes no result [default: one for each core]
    #[arg(long, value_name = "J")]
    jobs: Option<NonZero<usize>>,
}

impl Scope {
    pub(super) fn trial(&self, algorithm: &str) -> Trial {
        let mut trial = Trial::new(algorithm).seed(self.seed).effort(self.effort);
        trial = self.jobs.iter().fold(trial, |trial, jobs| trial.jobs(jobs.get()));
        trial = self.families.iter().fold(trial, |trial, family| trial.family(family));
        self.parameters.values.iter().fold(trial, |trial, (name, value)| trial.param(name, value))
    }
}

fn summarise(out: &mut dyn Write, judgement: &Judgement) -> Result<()> {
    let (Fit { bound, space_bound, .. }, method) = (&judgement.fits[0], judgement.fits[0].method());
    let (math, families) =
        (Formula::bound(bound)?.math(), Vec::from_iter(judgement.fits.iter().map(|fit| &*fit.family)));
    let tightness = match judgement.verdict {
        Verdict::Consistent if judgement.tight => ", and tight",
        Verdict::Consistent => ", but not tight",
        _ => "",
    };
    writeln!(out, "{method} in O({math}): {}{tightness}\n", judgement.verdict.name())?;
    let findings =
        judgement.findings.findings.iter().map(|one| row([one.axis.name(), one.verdict.name(), &one.reason]));
    table(out, &Vec::from_iter(findings), usize::MAX)?;
    writeln!(out, "\n{} runs on {}. {}", judgement.rows.len(), families.join(", "), judgement.scope)?;
    if let Some((constant, heap)) = judgement.constant.zip(judgement.heap_share()) {
        writeln!(
            out,
            "worst constant: {}, on {}; peak heap: {} × M",
            brief(constant),
            judgement.worst_family,
            brief(heap)
        )?;
    }
    let orders = Vec::from_iter(judgement.fitted.iter().chain(&judgement.rivals).map(Formula::math)).join(", or ");
    writeln!(out, "the counts follow: {}", if judgement.fitted.is_some() { &orders } else { "no one formula" })?;
    writeln!(out, "space in O({}) blocks: {}", Formula::bound(space_bound)?.math(), judgement.space.name())?;
    if let Some(runs) = &judgement.witness {
        writeln!(out, "\nThese two runs show it:")?;
        runs.iter().try_for_each(|row| writeln!(out, "  {}", shell::line(&row.command())))?;
    }
    Ok(())
}

impl Judge {
    pub(super) fn execute(&self, registry: &Registry) -> Result<ExitCode> {
        let trial =
            self.assume.iter().fold(self.scope.trial(&self.algorithm), |trial, condition| trial.assume(condition));
        trial.check(&self.bounds, &registry.0).map_err(usage)?;
        let judgements = registry.judge_each(&trial, &self.bounds, &Terminal::new()?, self.out.as_deref())?;
        judgements[0].remarks().iter().for_each(tell);
        self.out.iter().for_each(|folder| tell(format_args!("report: {}", folder.join("report.html").display())));
        let out = &mut io::stdout().lock();
        let printed = judgements.iter().enumerate().try_for_each(|(at, judgement)| match (self.json, at) {
            (true, _) => Ok(writeln!(out, "{}", judgement.json())?),
            (false, 0) => summarise(out, judgement),
            (false, _) => writeln!(out).map_err(Into::into).and_then(|()| summarise(out, judgement)),
        });
        // The status is the verdict, even if nobody reads the rest.
        printed.or_else(|cause| if super::is_closed_pipe(&cause) { Ok(()) } else { Err(cause) })?;
        Ok(ExitCode::from(match judgements.iter().map(|one| one.verdict).max_by_key(|verdict| verdict.gravity()) {
            Some(Verdict::Consistent) => 0,
            Some(Verdict::Exceeds) => 3,
            _ => 4,
        }))
    }
}
