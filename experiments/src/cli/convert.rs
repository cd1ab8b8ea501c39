//! `pdmlab convert` and `pdmlab gen`: the commands that write inputs.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use pdmlab_catalogue::tools::export;
use pdmlab_formats::{GraphFile, OutputFormat, Text};
use pdmlab_formula::{count, suggest};
use pdmlab_lab::Options;
use pdmlab_lab::output::{AtomicFile, tell, unpacked};

use super::options::{Parameters, Reading, Storage, check_distinct};
use super::usage;
use crate::{InputKind, Registry, Request};

fn parse_format(name: &str) -> Result<OutputFormat> {
    suggest::find("output format", &name.to_ascii_lowercase(), OutputFormat::NAMES.iter().copied())
}

#[derive(Args)]
struct Target {
    /// The file to write, or - for standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The format: edges, csv, g6, s6, gr, col or graphml [default: by the extension; without one, edges]
    #[arg(long, value_name = "FORMAT", value_parser = parse_format)]
    to: Option<OutputFormat>,
}

/// The format of a graph that a file's extension names.
pub(super) fn format_of(path: &Path) -> Result<OutputFormat> {
    let plain = unpacked(path);
    let Some(extension) = plain.extension() else { return Ok(OutputFormat::Edges) };
    parse_format(&extension.to_string_lossy()).map_err(|cause| usage(format!("{}: {cause}", path.display())))
}

impl Target {
    fn format(&self) -> Result<OutputFormat> {
        self.to.map_or_else(|| format_of(&self.out).map_err(|cause| usage(format!("{cause}; --to names one"))), Ok)
    }
}

/// `format` is asked only for a graph.
pub(super) fn write_generated(
    request: &Request,
    kind: InputKind,
    format: impl FnOnce() -> Result<OutputFormat>,
    out: &mut AtomicFile,
) -> Result<()> {
    match kind {
        InputKind::Own(_) => request.data()?.write(kind, out),
        InputKind::Keys => export::generated_keys(request, out),
        InputKind::List => export::generated_list(request, out),
        _ => export::generated_graph(request, format()?, out),
    }
}

/// Write a generated input
#[derive(Args)]
#[command(after_help = "Example:\n  pdmlab gen maximal -n 1e6 --seed 7 --out polygon.edges")]
pub(super) struct Gen {
    /// A family from `pdmlab list`
    family: String,
    /// The number of vertices, keys or list nodes
    #[arg(short = 'n')]
    count: String,
    /// Decides every random choice
    #[arg(long, value_parser = count::parse, default_value_t = Options::default().seed)]
    seed: u64,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    storage: Storage,
}

impl Gen {
    pub(super) fn execute(&self, registry: &Registry) -> Result<()> {
        let family = registry.0.family(&self.family).map_err(usage)?;
        family.kind.check_writable().map_err(usage)?;
        let typed = self.parameters.values.iter().cloned().chain([("n".into(), self.count.clone())]).collect();
        let (n, arguments) = family.settle(&typed).map_err(usage)?;
        let (machine, mut out) = (self.storage.utility_machine()?, AtomicFile::create(&self.target.out)?);
        let request = family.request(&machine, n, self.seed, &arguments);
        let names_graph_format = self.target.format().is_ok_and(|format| format != OutputFormat::Edges);
        if names_graph_format && !family.kind.is_graph() {
            tell(format_args!("warning: `{}` is written as plain lines, whatever the format's name", family.name));
        }
        write_generated(&request, family.kind, || self.target.format(), &mut out)?;
        out.commit()
    }
}

/// Rewrite a graph in another format, as a simple undirected graph
#[derive(Args)]
#[command(
    after_help = "Examples:\n  pdmlab convert roads.gr --out roads.edges\n  pdmlab convert all.g6 --graph 7 --out one.graphml"
)]
pub(super) struct Convert {
    /// The input, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    target: Target,
    /// Ignore the weights of the input, such as the negative entries of a matrix
    #[arg(long)]
    unweighted: bool,
    #[command(flatten)]
    storage: Storage,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub(super) fn execute(&self) -> Result<()> {
        check_distinct([&self.file], [&self.target.out])?;
        let format = self.target.format()?;
        let mut file = GraphFile::new(Text::open(&self.file)?, self.reading.options())?;
        self.reading.skip_to_graph(&mut file, &self.storage)?;
        let (machine, mut out) = (self.storage.utility_machine()?, AtomicFile::create(&self.target.out)?);
        loop {
            let graph = file.load_to_copy(&machine, format.keeps_weights() && !self.unweighted)?;
            let has_another = self.reading.graph.is_none() && file.has_graph()?;
            let name = file.name();
            ensure!(
                !has_another || format.holds_many(),
                "{name} holds several graphs; choose one with --graph, or write .g6 or .s6"
            );
            graph.notes.iter().for_each(|note| tell(format_args!("note: {name}: {note}")));
            export::graph(&machine, &graph.list, &graph.labels, format, &mut out)?;
            if !has_another {
                return out.commit();
            }
        }
    }
}
