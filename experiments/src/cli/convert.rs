//! `pdmlab convert` and `pdmlab gen`: the commands that write inputs.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use pdmlab_catalogue::tools::export;
use pdmlab_formats::{GraphFile, OutputFormat, Text};
use pdmlab_formula::{count, suggest};
use pdmlab_lab::Options;
use pdmlab_lab::output::{AtomicFile, tell};

use super::options::{Parameters, Reading, Storage, check_distinct};
use super::usage;
use crate::{InputKind, Registry};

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

impl Target {
    fn format(&self) -> Result<OutputFormat> {
        match (self.to, self.out.extension()) {
            (Some(format), _) => Ok(format),
            (None, None) => Ok(OutputFormat::Edges),
            (None, Some(extension)) => parse_format(&extension.to_string_lossy())
                .map_err(|cause| usage(format!("{}: {cause}; --to names one", self.out.display()))),
        }
    }
}

/// Write a generated input, with shuffled labels and edges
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
        let typed = self.parameters.values.iter().cloned().chain([("n".into(), self.count.clone())]).collect();
        let (n, arguments) = family.settle(&typed).map_err(usage)?;
        let (machine, mut out) = (self.storage.utility_machine()?, AtomicFile::create(&self.target.out)?);
        let request = family.request(&machine, n, self.seed, &arguments);
        let names_graph_format = self.target.format().is_ok_and(|format| format != OutputFormat::Edges);
        if names_graph_format && matches!(family.kind, InputKind::Keys | InputKind::List) {
            tell(format_args!("warning: `{}` is written as plain lines, whatever the format's name", family.name));
        }
        match family.kind {
            InputKind::Own(_) => {
                return Err(usage(format!("the kind `{}` cannot be written to a file", family.kind.name())));
            }
            InputKind::Keys => export::generated_keys(&request, &mut out)?,
            InputKind::List => export::generated_list(&request, &mut out)?,
            _ => export::generated_graph(&request, self.target.format()?, &mut out)?,
        }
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
