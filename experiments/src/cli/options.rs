//! Groups of options that several commands share.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use pdmlab_formats::{DecimalMark, Format, GraphFile, ReadOptions};
use pdmlab_formula::{count, suggest};
use pdmlab_lab::link::{BLOCK, DISKS, MEMORY};
use pdmlab_simulator::{Backend, Hosting, Machine, Params};

use super::usage;

#[derive(Args)]
pub(super) struct MachineSizes {
    /// Disks
    #[arg(short = 'D', default_value = DISKS.default, help_heading = "Machine")]
    disks: String,
    /// Items in a block
    #[arg(short = 'B', default_value = BLOCK.default, help_heading = "Machine")]
    block: String,
    /// Items of memory
    #[arg(short = 'M', default_value = MEMORY.default, help_heading = "Machine")]
    memory: String,
}

impl MachineSizes {
    /// D, B and M, as they were typed.
    pub(super) fn all(&self) -> [&String; 3] {
        [&self.disks, &self.block, &self.memory]
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum BackendName {
    /// In RAM
    Memory,
    /// A file for each disk, through the page cache
    File,
    /// The same past the page cache, with all disks working at once and while it computes
    Direct,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Machine")]
pub(super) struct Storage {
    /// Where the disks live; the counts are the same [default: memory, or file with --scratch]
    #[arg(long)]
    backend: Option<BackendName>,
    /// A folder for the files; give it once, or once for each disk [default: the temporary folder]
    #[arg(long, value_name = "DIR")]
    scratch: Vec<PathBuf>,
    /// Threads for sorting in memory; the counts are the same [default: 1]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Storage {
    pub(super) fn hosting(&self) -> Result<Hosting> {
        let hosting = match (self.backend, self.scratch.is_empty()) {
            (Some(BackendName::Memory), false) => return Err(usage("--scratch is for --backend file or direct")),
            (Some(BackendName::Memory) | None, true) => Backend::Memory.into(),
            (Some(BackendName::Direct), _) => Hosting::direct(self.scratch.clone()),
            _ => Backend::File(self.scratch.clone()).into(),
        };
        Ok(hosting.threads(self.threads.unwrap_or(1).into()))
    }

    /// The machine of the commands that measure nothing.
    pub(super) fn utility_machine(&self) -> Result<Machine> {
        Ok(Machine::with_hosting(Params::new(self.scratch.len().max(1) as u64, 4096, 1 << 22)?, &self.hosting()?, 0)?)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Header {
    Yes,
    No,
}

#[derive(Clone, Copy, ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

fn parse_format(name: &str) -> Result<Format> {
    suggest::find("format", &name.to_ascii_lowercase(), Format::NAMES.iter().copied())
}

#[derive(Args)]
#[command(next_help_heading = "Reading a file")]
pub(super) struct Reading {
    /// The format, in place of detection; `pdmlab list` has the names
    #[arg(long, value_name = "NAME", value_parser = parse_format)]
    format: Option<Format>,
    /// The columns of an edge list, by name or by number from 1. WEIGHT may also name an attribute of the edges
    #[arg(long, value_name = "SOURCE,TARGET[,WEIGHT]", value_delimiter = ',')]
    columns: Option<Vec<String>>,
    /// Whether a table starts with a header
    #[arg(long)]
    header: Option<Header>,
    /// The decimal mark, for numbers such as 1,234
    #[arg(long)]
    decimal: Option<Decimal>,
    /// The attribute that holds a vertex's label in GraphML, GML and JSON; by default the label is its id
    #[arg(long, value_name = "NAME")]
    labels: Option<String>,
    /// Only this graph of a file that holds several, counted from 0
    #[arg(long, value_name = "INDEX", value_parser = count::parse)]
    pub(super) graph: Option<u64>,
}

impl Reading {
    pub(super) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.columns = self.columns.clone();
        options.labels = self.labels.clone();
        options.header = self.header.map(|header| matches!(header, Header::Yes));
        options.decimal = self.decimal.map(|mark| match mark {
            Decimal::Point => DecimalMark::Point,
            Decimal::Comma => DecimalMark::Comma,
        });
        options
    }

    /// Reads past the graphs before the one that `--graph` names.
    pub(super) fn skip_to_graph(&self, file: &mut GraphFile, storage: &Storage) -> Result<()> {
        file.skip_to(self.graph.unwrap_or(0), || storage.utility_machine())
    }
}

fn parse_assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.trim().into(), value.into())).ok_or("write it as NAME=VALUE")
}

#[derive(Args)]
pub(super) struct Parameters {
    /// A parameter of the algorithm or the family; `pdmlab list` has them
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = parse_assignment)]
    pub(super) values: Vec<(String, String)>,
}

/// Refuses to write over a file that the same command reads or writes.
pub(super) fn check_distinct<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    outputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let resolved = |path: &Path| pdmlab_lab::output::resolved(path).unwrap_or(path.into());
    let is_stream =
        |path: &Path| pdmlab_lab::output::is_stdout(path) || path.metadata().is_ok_and(|found| !found.is_file());
    let mut seen: Vec<_> = inputs.into_iter().map(|path| resolved(path)).collect();
    for path in outputs.into_iter().filter(|path| !is_stream(path)) {
        if seen.contains(&resolved(path)) {
            return Err(usage(format!(
                "{} is named twice, and would be overwritten; choose another output",
                path.display()
            )));
        }
        seen.push(resolved(path));
    }
    Ok(())
}
