//! `pdmlab run`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use pdmlab_figures::trace;
use pdmlab_formula::count;
use pdmlab_lab::link::SIZES;
use pdmlab_lab::output::{AtomicFile, is_stdout, tell};
use pdmlab_lab::{Finished, Input, Options, Table, Task};
use pdmlab_simulator::Progress;
use pdmlab_sweep::{SHORT_FORMS, find_device};

use super::options::{MachineSizes, Parameters, Reading, Storage, check_distinct};
use super::{summary, usage};
use crate::{Algorithm, Arguments, Family, Feature, Parameter, Registry};

const EXAMPLES: &str = "Counts may be typed 65536, 65_536, 64Ki, 2^16 or 1e6, or as formulas in each other: -M '32*D*B'. An item is 8 bytes.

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
    #[arg(long = "gen", value_name = "FAMILY", requires = "count")]
    family: Option<String>,
    /// The number of vertices, keys or list nodes to generate
    #[arg(short = 'n', requires = "family", conflicts_with = "file")]
    count: Option<String>,
    /// Decides every random choice
    #[arg(long, value_parser = count::parse, default_value_t = Options::default().seed)]
    seed: u64,
    /// Report against this bound, such as 'N^1.5/(B*sqrt(M))' [default: the algorithm's own]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    bound: Option<String>,
    #[command(flatten)]
    parameters: Parameters,

    /// The integer labels, ascending, are a boundary order; this is checked
    #[arg(long, help_heading = "Problem")]
    embedded: bool,
    /// The root of a tree [default: the first vertex]
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true, help_heading = "Problem")]
    source: Option<String>,
    /// Each input edge is one arc
    #[arg(long, help_heading = "Problem")]
    directed: bool,
    /// Keep parallel edges, for planar-encode
    #[arg(long, help_heading = "Problem")]
    multigraph: bool,
    /// The largest share of the weight that a separator may leave in one part [default: 0.1]
    #[arg(long, value_name = "E", allow_negative_numbers = true, help_heading = "Problem")]
    epsilon: Option<String>,
    /// `label weight` lines for a separator [default: equal weights]
    #[arg(long, value_name = "FILE", help_heading = "Problem")]
    vertex_weights: Option<PathBuf>,

    /// Which page the pager evicts: lru, fifo, clock or optimal [default: lru]
    #[arg(long, value_name = "POLICY", help_heading = "Problem")]
    replacement: Option<String>,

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

    #[command(flatten)]
    machine: MachineSizes,
    #[command(flatten)]
    storage: Storage,
    /// Also give the seconds that the I/Os take on hdd, ssd, nvme, or the device in a file from `pdmlab calibrate`
    #[arg(long, value_name = "NAME|FILE", help_heading = "Machine")]
    device: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

/// A spinner on standard error, if that is a terminal.
fn spinner(progress: Arc<Progress>) -> Result<ProgressBar> {
    let state = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
        pdmlab_simulator::threads::claim();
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
    /// The sizes and parameters. A short form of a parameter that nothing takes gets a warning, unless it would change the
    /// problem.
    fn typed(&self, algorithm: &Algorithm, family: Option<&Family>) -> Result<Arguments> {
        let sizes = [self.count.as_ref()].into_iter().chain(self.machine.all().map(Some));
        let mut typed =
            Vec::from_iter(SIZES.iter().zip(sizes).filter_map(|(size, text)| Some((size.name.into(), text?.clone()))));
        let short =
            [self.source.clone(), self.epsilon.clone(), self.directed.then(|| "true".into()), self.replacement.clone()];
        let short = SHORT_FORMS.into_iter().zip(short).chain([("multigraph", self.multigraph.then(|| "true".into()))]);
        for (name, value) in short.filter_map(|(name, value)| Some((name, value?))) {
            match Task::declared(algorithm, family).iter().any(|parameter| parameter.name == name) {
                true => typed.push((name.into(), value)),
                false if [Parameter::DIRECTED.name, "multigraph"].contains(&name) => {
                    return Err(usage(format!("{} does not take --{name}", algorithm.name)));
                }
                false => tell(format_args!("warning: --{name} has no effect on {}", algorithm.name)),
            }
        }
        Ok(typed.into_iter().chain(self.parameters.values.iter().cloned()).collect())
    }

    /// An option that names a file is refused where it cannot apply.
    fn check_files(&self, algorithm: &Algorithm) -> Result<()> {
        let given = [
            ("--vertex-weights", &self.vertex_weights, Feature::Separator),
            ("--draw", &self.draw, Feature::Draw),
            ("--save", &self.save, Feature::Save),
        ];
        if let Some((flag, ..)) =
            given.iter().find(|option| option.1.is_some() && !algorithm.features.contains(&option.2))
        {
            return Err(usage(format!("{} does not take {flag}", algorithm.name)));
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
            [&self.file, &self.vertex_weights, &self.device.as_ref().map(PathBuf::from)].into_iter().flatten(),
            [&self.out, &self.draw, &self.save, &self.trace].into_iter().flatten(),
        )
    }

    fn options(&self) -> Result<Options> {
        Ok(Options {
            seed: self.seed,
            embedded: self.embedded,
            vertex_weights: self.vertex_weights.clone(),
            verify: self.verify,
            draw: self.draw.is_some(),
            save: self.save.is_some(),
            read: self.reading.options(),
            graph: self.reading.graph,
            hosting: self.storage.hosting()?,
            device: self.device.as_ref().map(|name| find_device(name, Path::new(""))).transpose()?,
        })
    }

    fn open_input(&self, task: &Task) -> Result<Input> {
        let mut input = match (&self.file, task.family) {
            (Some(path), _) => Input::open(path, task.algorithm.input, &task.options.read)?,
            (None, family) => Input::Generated(family.ok_or_else(|| usage("give a file, or --gen and -n"))?),
        };
        match &mut input {
            Input::Graphs(file) => self.reading.skip_to_graph(file, &self.storage)?,
            _ if self.reading.graph.is_some() => return Err(usage("--graph is for a file of graphs")),
            _ => {}
        }
        Ok(input)
    }

    pub(super) fn execute(&self, registry: &Registry) -> Result<()> {
        let algorithm = registry.0.algorithm(&self.algorithm).map_err(usage)?;
        let family = self.family.as_ref().map(|name| registry.0.family(name)).transpose().map_err(usage)?;
        self.check_files(&algorithm)?;
        let task =
            Task::new(&registry.0, algorithm, family, &self.typed(&algorithm, family.as_ref())?, self.options()?)
                .map_err(usage)?;
        let mut claim = task.claim()?;
        self.bound.iter().try_for_each(|bound| claim.rebind(bound)).map_err(|cause| usage(cause.context("--bound")))?;
        if self.bound.is_some() && claim.bound.is_none() {
            tell(format_args!("warning: --bound has no effect on {}, which works in memory", algorithm.name));
        }
        task.params()?;
        let mut input = self.open_input(&task)?;
        let table_path = self.out.as_ref().filter(|_| !algorithm.columns.is_empty());
        let mut table = table_path.map(|path| Table::create(path, algorithm.columns)).transpose()?;
        let [draw, save, replay] =
            [&self.draw, &self.save, &self.trace].map(|path| path.as_deref().map(AtomicFile::create).transpose());
        let mut files = [draw?, save?, replay?];
        // The report does not share standard output with a file.
        let is_taken =
            [&self.out, &self.draw, &self.save, &self.trace].into_iter().flatten().any(|path| is_stdout(path));
        let mut out =
            BufWriter::new(if is_taken { Box::new(io::stderr()) as Box<dyn Write> } else { Box::new(io::stdout()) });

        let progress = Arc::new(Progress::default());
        let spinner = spinner(progress.clone())?;
        let (is_watched, mut printed) = (!spinner.is_hidden(), Ok(()));
        for index in self.reading.graph.unwrap_or(0).. {
            let machine = task.machine()?;
            machine.report_to(progress.clone());
            self.trace.iter().for_each(|_| machine.start_trace(trace::MOST_EVENTS));
            let Finished { report, mut notes, picture, saved } =
                task.run(&machine, &claim, (&mut input, index), table.as_mut())?;
            let picture = picture.map(pdmlab_figures::drawing).transpose()?;
            let (has_another, name) = (self.reading.graph.is_none() && input.has_another()?, input.describe(index));

            let (trace, ownership) = (machine.trace(), machine.ownership().unwrap_or_default());
            notes.extend(trace.iter().filter(|trace| trace.is_cut).map(|_| trace::CUT_NOTICE.into()));
            let replay = trace.map(|trace| trace::page(&trace, &ownership, &report, &name)).transpose()?;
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
                report.warnings.iter().for_each(|warning| tell(format_args!("warning: {}: {warning}", algorithm.name)));
                match self.json {
                    true => writeln!(out, "{}", report.json_line()?)?,
                    false if is_alone => summary::full(&mut out, &report, &name, input.reading().as_deref())?,
                    false => summary::line(&mut out, &report, input.reading().as_deref().filter(|_| index == 0))?,
                }
                if is_watched { out.flush() } else { Ok(()) }
            };
            printed = printed.and_then(|()| spinner.suspend(&mut print));
            // A reader of the reports who leaves early must not cost the table.
            if !has_another || printed.is_err() && table.is_none() {
                break;
            }
        }
        table.map(Table::commit).transpose()?;
        files.into_iter().flatten().try_for_each(AtomicFile::commit)?;
        Ok(printed.and_then(|()| out.flush())?)
    }
}
