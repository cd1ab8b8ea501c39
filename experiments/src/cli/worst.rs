//! `pdmlab worst`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use pdmlab_formula::count::{brief, grouped};
use pdmlab_lab::output::{AtomicFile, is_stdout, tell};
use pdmlab_lab::shell;

use super::convert::{format_of, write_generated};
use super::judge::Scope;
use super::options::{MachineSizes, Storage};
use super::progress::Terminal;
use super::usage;
use crate::{Formula, InputKind, Registry, Row, Worst};

const EXAMPLES: &str = "Examples:
  pdmlab worst sort-heap -n 2^17 -D 4 -B 16 -M 2048
  pdmlab worst components -n 2^16 -D 1 -B 64 -M 4096 --out hard.gr";

/// Search for the input with the greatest ratio of I/Os to the bound
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Search {
    /// An algorithm from `pdmlab list`
    algorithm: String,
    /// The number of vertices, keys or list nodes. A dense graph gets fewer, for about the same N
    #[arg(short = 'n')]
    count: String,
    /// Divide by this bound [default: the algorithm's own]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    bound: Option<String>,
    #[command(flatten)]
    scope: Scope,
    /// Write the input that was found; a graph in the format that the extension names
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineSizes,
}

fn summarise(out: &mut dyn Write, Worst { row, usual, command, phase, runs, .. }: &Worst) -> Result<()> {
    let cost = |row: &Row| {
        let (ios, ratio) = (grouped(row.ios.unwrap_or(0)), brief(row.ratio.unwrap_or(0.0)));
        let least = if row.is_stopped() { "stopped after " } else { "" };
        Ok::<_, anyhow::Error>(format!(
            "{least}{ios} I/Os, {ratio} × {}, on {}",
            Formula::bound(&row.bound)?.math(),
            row.family
        ))
    };
    writeln!(out, "worst of {} runs: {}", grouped(*runs as u64), cost(row)?)?;
    writeln!(out, "usual: {}", cost(usual)?)?;
    if let Some((name, [usual, own])) = phase {
        writeln!(out, "the phase that suffers: {name}, from {} to {} × the bound", brief(*usual), brief(*own))?;
    }
    Ok(writeln!(out, "\n  {}", shell::line(command))?)
}

impl Search {
    pub(super) fn execute(&self, registry: &Registry) -> Result<()> {
        let trial = self.bound.iter().fold(self.scope.trial(&self.algorithm), |trial, bound| trial.bound(bound));
        let [disks, block, memory] = self.machine.all();
        let sizes = [&self.count, disks, block, memory].map(String::as_str);
        trial.check_at(sizes, &registry.0).map_err(usage)?;
        let algorithm = registry.0.algorithm(&self.algorithm)?;
        if let Some(path) = &self.out {
            algorithm.input.check_writable().map_err(usage)?;
            algorithm.input.is_graph().then(|| format_of(path)).transpose()?;
        }
        let file = self.out.as_ref().map(|path| AtomicFile::create(path).map(|file| (path, file))).transpose()?;

        let found = registry.worst(&trial, sizes, &Terminal::new()?)?;
        found.remarks(&algorithm).iter().for_each(tell);
        if let Some((path, mut file)) = file {
            let (family, arguments) = &found.input;
            // The algorithm was given the boundary order, so the file must have it.
            let is_embedded = [algorithm.input, family.kind] == [InputKind::Outerplanar; 2];
            let arguments = is_embedded.then_some(("order", "natural")).into_iter().chain(arguments.iter()).collect();
            let machine = Storage::default().utility_machine()?;
            write_generated(
                &family.request(&machine, found.row.n, found.row.seed, &arguments),
                family.kind,
                || format_of(path),
                &mut file,
            )?;
            file.commit()?;
            is_embedded.then(|| tell("note: the labels are a boundary order, so run the file with --embedded"));
        }
        let mut out: Box<dyn Write> =
            if self.out.as_deref().is_some_and(is_stdout) { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        if self.json { Ok(writeln!(out, "{}", found.json())?) } else { summarise(&mut out, &found) }
    }
}
