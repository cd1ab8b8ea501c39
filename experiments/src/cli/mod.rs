//! The command line.

mod calibrate;
mod convert;
mod ending;
mod figures;
mod filter;
mod judge;
mod list;
mod options;
mod order;
mod progress;
mod query;
mod run;
mod summary;
mod sweep;
mod worst;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use pdmlab_lab::output::tell;

use crate::Registry;

const EXAMPLES: &str = "Examples:
  pdmlab sweep paper                                    measure Maheshwari and Zeh's theorems
  pdmlab run outerplanar-sssp rna.dbn --out paths.csv   solve a file
  pdmlab run sort --gen keys -n 2^20 -D 8 -B 64 -M 8Ki  measure one run
  pdmlab judge sort --bound 'scan(N)'                   test a claim in N, D, B and M
  pdmlab worst sort-heap -n 2^17 -B 16 -M 2048          search for the dearest input
  pdmlab order 'N/sqrt(M)' N/B --assume 'M >= B^2'      compare two formulas
  pdmlab list                                           see what there is

Exit status: 0 it ran, 1 the input or machine cannot be used or a result is wrong, 2 bad usage.";

/// A laboratory for external-memory algorithms: D disks, blocks of B items, M items of memory, every I/O counted.
#[derive(Parser)]
#[command(name = "pdmlab", version, after_help = EXAMPLES, arg_required_else_help = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(Box<run::Run>),
    Judge(judge::Judge),
    Worst(worst::Search),
    Order(order::Compare),
    Sweep(sweep::Sweep),
    Merge(sweep::Merge),
    Plot(figures::Plot),
    Compare(figures::Compare),
    Calibrate(calibrate::Calibrate),
    Gen(convert::Gen),
    Convert(convert::Convert),
    Filter(filter::Filter),
    Query(query::Query),
    List(list::List),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  pdmlab completions bash > ~/.local/share/bash-completion/completions/pdmlab")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// A request that makes no sense, whatever the input: exit status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

fn usage(cause: impl std::fmt::Display) -> anyhow::Error {
    Usage(format!("{cause:#}")).into()
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let in_csv = cause.downcast_ref::<csv::Error>().and_then(|error| match error.kind() {
            csv::ErrorKind::Io(error) => Some(error),
            _ => None,
        });
        in_csv.or(cause.downcast_ref::<io::Error>()).is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    })
}

fn completions(shell: clap_complete::Shell, registry: &Registry) -> Result<()> {
    let names = registry.algorithms().iter().map(|algorithm| algorithm.name);
    let names = clap::builder::PossibleValuesParser::new(names);
    let mut command = Arguments::command().mut_subcommand("run", |run| {
        run.mut_args(
            |argument| if argument.get_id() == "algorithm" { argument.value_parser(names.clone()) } else { argument },
        )
    });
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, pdmlab_lab::host::program_name(), &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// Runs the `pdmlab` command with these algorithms, on the arguments of the process.
pub fn main(registry: Registry) -> ExitCode {
    main_with(registry, std::env::args_os())
}

/// As [`main`], on these arguments. The first is the name of the program.
pub fn main_with(registry: Registry, arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    let command = Arguments::parse_from(arguments).command;
    ending::prepare();
    let outcome = pdmlab_simulator::threads::watch(|| match command {
        Command::Judge(command) => command.execute(&registry).map(|verdict| status = verdict),
        Command::Worst(command) => command.execute(&registry),
        Command::Order(command) => command.execute(),
        Command::Run(command) => command.execute(&registry),
        Command::Sweep(command) => command.execute(&registry),
        Command::Merge(command) => command.execute(),
        Command::Plot(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Calibrate(command) => command.execute(),
        Command::Gen(command) => command.execute(&registry),
        Command::Convert(command) => command.execute(),
        Command::Filter(command) => command.execute(),
        Command::Query(command) => command.execute(),
        Command::List(command) => command.execute(&registry),
        Command::Completions { shell } => completions(shell, &registry),
    });
    match outcome {
        Err(error) if !is_closed_pipe(&error) => {
            tell(format_args!("error: {error:#}"));
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
        _ => status,
    }
}
