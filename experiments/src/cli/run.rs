//! `pdmlab run`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use pdmlab_simulator::{Machine, Params, Progress};

use super::options::{Reading, Storage, check_distinct};
use super::{summary, usage};
use crate::family::Family;
use crate::input::Input;
use crate::job::{Finished, Job, Options, Policy, TableWriter};
use crate::output::{AtomicFile, tell};
use crate::{Algorithm, Feature, Registry, count, trace};

const EXAMPLES: &str = "Counts may be typed 65536, 65_536, 64Ki, 2^16 or 1e6. An item is 8 bytes.

Examples:
  pdmlab run outerplanar-sssp links.csv --source Bern --out paths.csv --verify
  pdmlab run outerplanar-separator rna.dbn --epsilon 0.2 --draw parts.svg
  pdmlab run outerplanar-bfs --gen maximal -n 2^20 -D 4 -B 256 -M 64Ki --backend file --json";

/// Run one algorithm on one input, once for each graph in it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Run {
    /// An algorithm from `pdmlab list`
    algorithm: String,
    /// The input, or - for standard input
    #[arg(required_unless_present = "family", conflicts_with = "family")]
    file: Option<PathBuf>,
    /// Generate the input from this family
    #[arg(long = "gen", value_name = "FAMILY", value_parser = Family::named, requires = "count")]
    family: Option<Family>,
    /// The number of vertices, keys or list nodes to generate
    #[arg(short = 'n', value_parser = count::parse, requires = "family", conflicts_with = "file")]
    count: Option<u64>,
    /// Decides every random choice
    #[arg(long, value_parser = count::parse, default_value_t = Options::default().seed)]
    seed: u64,

    /// The integer labels, ascending, are a boundary order; this is checked
    #[arg(long, help_heading = "Problem")]
    embedded: bool,
    /// The root of a tree [default: the first vertex]
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true, help_heading = "Problem")]
    source: Option<String>,
    /// Each input edge is one arc
    #[arg(long, help_heading = "Problem")]
    directed: bool,
    /// The largest share of the weight that a separator may leave in one part [default: 0.1]
    #[arg(long, value_name = "E", value_parser = parse_epsilon, allow_negative_numbers = true, help_heading = "Problem")]
    epsilon: Option<f64>,
    /// `label weight` lines for a separator [default: equal weights]
    #[arg(long, value_name = "FILE", help_heading = "Problem")]
    vertex_weights: Option<PathBuf>,

    /// Which page the pager evicts: lru, fifo, clock or optimal [default: lru]
    #[arg(long, value_name = "POLICY", value_parser = Policy::named, help_heading = "Problem")]
    replacement: Option<Policy>,

    /// Write the result table as CSV; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    out: Option<PathBuf>,
    /// Draw the result, as SVG
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    draw: Option<PathBuf>,
    /// Save the encoding of planar-encode
    #[arg(long, value_name = "FILE.pgc", help_heading = "Output")]
    save: Option<PathBuf>,
    /// Write a page that replays the block transfers of a small run
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    trace: Option<PathBuf>,
    /// Print the report as one JSON object for each graph
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Check the result with an independent in-memory checker
    #[arg(long, help_heading = "Output")]
    verify: bool,

    /// Disks
    #[arg(short = 'D', value_parser = count::parse, default_value = "4", help_heading = "Machine")]
    disks: u64,
    /// Items in a block
    #[arg(short = 'B', value_parser = count::parse, default_value = "512", help_heading = "Machine")]
    block: u64,
    /// Items of memory
    #[arg(short = 'M', value_parser = count::parse, default_value = "1048576", help_heading = "Machine")]
    memory: u64,
    #[command(flatten)]
    storage: Storage,
    #[command(flatten)]
    reading: Reading,
}

fn parse_epsilon(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&epsilon| epsilon > 0.0 && epsilon <= 1.0).ok_or("it must be above 0 and at most 1")
}

/// A spinner on standard error, if that is a terminal.
fn spinner(progress: Arc<Progress>) -> Result<ProgressBar> {
    let state = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{}, {} I/Os", progress.stage(), count::grouped(progress.ios()));
    };
    let style = ProgressStyle::with_template("{spinner} {elapsed} {state}")?.with_key("state", state);
    let spinner = ProgressBar::new_spinner().with_style(style).with_finish(indicatif::ProgressFinish::AndClear);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(200));
    }
    Ok(spinner)
}

impl Run {
    /// An option that would change the problem or name a file is refused where it cannot apply. Others get a warning.
    fn check_features(&self, algorithm: &Algorithm) -> Result<()> {
        let given = [
            ("--directed", self.directed, Feature::Directed, true),
            ("--vertex-weights", self.vertex_weights.is_some(), Feature::Separator, true),
            ("--draw", self.draw.is_some(), Feature::Draw, true),
            ("--save", self.save.is_some(), Feature::Save, true),
            ("--replacement", self.replacement.is_some(), Feature::Paging, false),
            ("--source", self.source.is_some(), Feature::Source, false),
            ("--epsilon", self.epsilon.is_some(), Feature::Separator, false),
        ];
        for (flag, _, _, matters) in given.iter().filter(|option| option.1 && !algorithm.features.contains(&option.2)) {
            match matters {
                true => return Err(usage(format!("{} does not take {flag}", algorithm.name))),
                false => tell(format_args!("warning: {flag} has no effect on {}", algorithm.name)),
            }
        }
        if let Some(kind) = self.draw.as_ref().and_then(|path| path.extension()?.to_str())
            && ["png", "jpg", "jpeg", "gif", "pdf", "eps"].iter().any(|other| kind.eq_ignore_ascii_case(other))
        {
            return Err(usage(format!("--draw writes SVG, not {kind}; name the file .svg")));
        }
        if self.out.is_some() && algorithm.columns.is_empty() {
            tell(format_args!("warning: {} has no table, so --out writes nothing", algorithm.name));
        }
        check_distinct(
            [&self.file, &self.vertex_weights].into_iter().flatten(),
            [&self.out, &self.draw, &self.save, &self.trace].into_iter().flatten(),
        )
    }

    fn options(&self) -> Options {
        Options {
            seed: self.seed,
            embedded: self.embedded,
            source: self.source.clone(),
            directed: self.directed,
            epsilon: self.epsilon.unwrap_or(Options::default().epsilon),
            vertex_weights: self.vertex_weights.clone(),
            policy: self.replacement.unwrap_or_default(),
            verify: self.verify,
            draw: self.draw.is_some(),
            save: self.save.is_some(),
            read: self.reading.options(),
            bound: None,
        }
    }

    fn open_input(&self, algorithm: &Algorithm, options: &Options) -> Result<Input> {
        let mut input = match (&self.file, self.family.zip(self.count)) {
            (Some(path), _) => Input::open(path, algorithm.input, &options.read)?,
            (None, Some((family, n))) => {
                family.check_suits(algorithm).and(family.check_size(n)).map_err(usage)?;
                Input::Generated { family, n }
            }
            (None, None) => return Err(usage("give a file, or --gen and -n")),
        };
        match &mut input {
            Input::Graphs(file) => self.reading.skip_to_graph(file, &self.storage)?,
            _ if self.reading.graph.is_some() => return Err(usage("--graph is for a file of graphs")),
            _ => {}
        }
        Ok(input)
    }

    pub(super) fn execute(&self, registry: &Registry) -> Result<()> {
        let algorithm = registry.find(&self.algorithm).map_err(usage)?;
        self.check_features(&algorithm)?;
        let (params, backend) = (Params::new(self.disks, self.block, self.memory)?, self.storage.backend()?);
        algorithm.check_memory(params)?;
        let options = self.options();
        let mut input = self.open_input(&algorithm, &options)?;
        let table_path = self.out.as_ref().filter(|_| !algorithm.columns.is_empty());
        let mut table = table_path.map(|path| TableWriter::create(path, algorithm.columns)).transpose()?;
        let [draw, save, replay] =
            [&self.draw, &self.save, &self.trace].map(|path| path.as_deref().map(AtomicFile::create).transpose());
        let mut files = [draw?, save?, replay?];
        // The report does not share standard output with a file.
        let is_taken =
            [&self.out, &self.draw, &self.save, &self.trace].into_iter().flatten().any(|path| path.as_os_str() == "-");
        let mut out =
            BufWriter::new(if is_taken { Box::new(io::stderr()) as Box<dyn Write> } else { Box::new(io::stdout()) });

        let progress = Arc::new(Progress::default());
        let spinner = spinner(progress.clone())?;
        let (is_watched, mut printed) = (!spinner.is_hidden(), Ok(()));
        for index in self.reading.graph.unwrap_or(0).. {
            let machine = Machine::with_backend(params, &backend, self.seed)?;
            machine.report_to(progress.clone());
            self.trace.iter().for_each(|_| machine.start_trace(trace::MOST_EVENTS));
            let job = Job::new(&machine, &algorithm, &mut input, &options).for_graph(index, table.as_mut());
            let Finished { report, mut notes, picture, saved } = job.run()?;
            let (has_another, name) = (self.reading.graph.is_none() && input.has_another()?, input.describe(index));

            let trace = machine.trace();
            notes.extend(trace.iter().filter(|trace| trace.is_cut).map(|_| trace::CUT_NOTICE.into()));
            let replay = trace.map(|trace| trace::page(&trace, &report, &name)).transpose()?;
            for (file, contents) in
                files.iter_mut().zip([picture.map(String::into_bytes), saved, replay.map(String::into_bytes)])
            {
                ensure!(
                    file.is_none() || !has_another,
                    "{name} holds several graphs; --graph chooses the one to draw, save or trace"
                );
                file.as_mut().zip(contents).map(|(file, contents)| file.write_all(&contents)).transpose()?;
            }
            let is_alone = !has_another && (index == 0 || self.reading.graph.is_some());
            let mut print = || {
                notes.iter().for_each(|note| tell(format_args!("note: {name}: {note}")));
                match self.json {
                    true => writeln!(out, "{}", serde_json::to_string(&report)?)?,
                    false if is_alone => summary::full(&mut out, &report, &name)?,
                    false => summary::line(&mut out, &report)?,
                }
                if is_watched { out.flush() } else { Ok(()) }
            };
            printed = printed.and_then(|()| spinner.suspend(&mut print));
            // A reader of the reports who leaves early must not cost the table.
            if !has_another || printed.is_err() && table.is_none() {
                break;
            }
        }
        table.map(TableWriter::commit).transpose()?;
        files.into_iter().flatten().try_for_each(AtomicFile::commit)?;
        Ok(printed.and_then(|()| out.flush())?)
    }
}
