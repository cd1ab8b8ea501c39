//! What is known of one point: a row of `results.csv`, and a line of the journal.

use anyhow::Result;
use pdmlab_formula::{ANSWER, Condition, Formula, Scope, Sizes};
use pdmlab_lab::{Arguments, Failure, Parameter, Report, Stopped, Values};
use pdmlab_simulator::{ErrorKind, ITEM_BYTES};
use pdmlab_verdict::{Measurement, group_by};
use serde::{Deserialize, Serialize};

use crate::Point;

/// Between the sentences of one cell.
const SEPARATOR: &str = " | ";

/// Text that a spreadsheet would run as a formula is stored after an apostrophe.
pub mod as_text {
    use pdmlab_formats::spreadsheet_safe;
    use serde::{Deserialize, Deserializer, Serializer};

    /// Adds the apostrophe.
    pub fn serialize<S: Serializer>(text: &str, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(&spreadsheet_safe(text))
    }

    /// Takes it off again.
    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
        let stored = String::deserialize(from)?;
        Ok(stored.strip_prefix('\'').filter(|text| spreadsheet_safe(text) == stored).unwrap_or(&stored).into())
    }
}

/// A row of `results.csv`. The figures are those of a [`Report`], and absent unless it ran or was
/// [stopped](Failure::Stopped).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The name of its experiment.
    pub experiment: String,
    /// What ran.
    #[serde(with = "as_text")]
    pub algorithm: String,
    /// The family or file that it ran on.
    #[serde(with = "as_text")]
    pub family: String,
    /// The size that was generated; for a file, its vertices, keys or nodes.
    pub n: u64,
    /// N.
    #[serde(rename = "N")]
    pub size: Option<u64>,
    /// D.
    #[serde(rename = "D")]
    pub disks: u64,
    /// B.
    #[serde(rename = "B")]
    pub block: u64,
    /// M.
    #[serde(rename = "M")]
    pub memory: u64,
    /// What decided the random choices.
    pub seed: u64,
    /// `ok`, or why not.
    #[serde(with = "as_text")]
    pub status: String,
    /// Whether a checker accepted the answer.
    pub verified: bool,
    /// Parallel I/O steps.
    pub ios: Option<u64>,
    /// Blocks moved from a disk to memory.
    pub blocks_read: Option<u64>,
    /// Blocks moved from memory to a disk.
    pub blocks_written: Option<u64>,
    /// The bound, as it was given.
    #[serde(with = "as_text")]
    pub bound: String,
    /// Its value.
    pub bound_ios: Option<f64>,
    /// `ios` ÷ `bound_ios`.
    pub ratio: Option<f64>,
    /// The most heap that was held.
    pub peak_heap_bytes: Option<u64>,
    /// The most blocks that were in use.
    pub peak_disk_blocks: Option<u64>,
    /// Of a graph.
    pub vertices: Option<u64>,
    /// Of a graph.
    pub edges: Option<u64>,
    /// The pager's policy, if the config names any.
    pub replacement: String,
    /// `field=value` pairs, with spaces between.
    #[serde(with = "as_text")]
    pub answer: String,
    /// `name=value` pairs, with spaces between.
    #[serde(default)]
    pub params: String,
    /// Why the counts cannot be trusted, if they cannot.
    #[serde(default, with = "as_text")]
    pub warnings: String,
    /// On how the input was read.
    #[serde(default, with = "as_text")]
    pub notes: String,
    /// An assumption of the bound that this point does not meet.
    #[serde(default, with = "as_text")]
    pub broken_assumption: String,
    /// The bound on `peak_disk_blocks`.
    #[serde(default, with = "as_text")]
    pub space_bound: String,
    /// Where the algorithm is published.
    #[serde(default, with = "as_text")]
    pub theorem: String,
    /// The kind of error that `status` describes.
    #[serde(default)]
    pub failure: Option<Failure>,
    /// All that is assumed of the bound, with ` | ` between.
    #[serde(default, with = "as_text")]
    pub assumptions: String,
    /// Transfers of a block that does not lie right after the one that its disk last moved.
    #[serde(default)]
    pub seeks: Option<u64>,
    /// The I/Os in which at least one disk seeks.
    #[serde(default)]
    pub seeking_ios: Option<u64>,
    /// The name or file of its experiment's device.
    #[serde(default, with = "as_text")]
    pub device: String,
    /// What its I/Os take on that.
    #[serde(default)]
    pub device_seconds: Option<f64>,
    /// The wall time of `solve`, from `timings.csv`.
    #[serde(skip)]
    pub seconds: Option<f64>,
}

impl Row {
    #[doc(hidden)]
    pub const HEADER: &str = "experiment,algorithm,family,n,N,D,B,M,seed,status,verified,ios,blocks_read,\
        blocks_written,bound,bound_ios,ratio,peak_heap_bytes,peak_disk_blocks,vertices,edges,replacement,answer,params,\
        warnings,notes,broken_assumption,space_bound,theorem,failure,assumptions,seeks,seeking_ios,device,device_seconds";

    /// Whether it ran.
    pub fn is_ok(&self) -> bool {
        self.status == "ok"
    }

    /// Whether it did not run because the algorithm needs more memory.
    pub fn is_too_small(&self) -> bool {
        // A row that was stored before there was a column `failure` says so only in words.
        self.failure.map_or_else(|| self.status.starts_with("memory too small"), |kind| kind == Failure::TooSmall)
    }

    /// Whether it was stopped at a budget of I/Os, so that its counts are lower bounds.
    pub fn is_stopped(&self) -> bool {
        self.failure == Some(Failure::Stopped)
    }

    /// Its parameters.
    pub fn arguments(&self) -> Arguments {
        match self.params.is_empty() && !self.replacement.is_empty() {
            true => Arguments::from_iter([(Parameter::REPLACEMENT.name, &*self.replacement)]),
            false => Arguments::parse(&self.params),
        }
    }

    /// A field of its answer.
    pub fn answer(&self, field: &str) -> Option<&str> {
        self.answer.split(' ').find_map(|pair| pair.strip_prefix(field)?.strip_prefix('='))
    }

    /// Its `n`, D, B and M.
    #[doc(hidden)]
    pub fn sizes(&self) -> Sizes {
        Sizes { n: self.n, disks: self.disks, block: self.block, memory: self.memory }
    }

    fn values(&self) -> Values {
        let Self { size, vertices, edges, .. } = *self;
        let answer = Arguments::parse(&self.answer);
        Values { sizes: self.sizes(), size, vertices, edges, arguments: self.arguments(), answer }
    }

    /// The value of a formula here.
    pub fn value_of(&self, formula: &Formula) -> Option<f64> {
        formula.value(&self.values()).ok()
    }

    /// Its setting, with this cost.
    #[doc(hidden)]
    pub fn measurement(&self, cost: u64) -> Measurement {
        measurement(&self.values(), cost)
    }

    /// Whether its counts can be trusted, and are of a run within the assumptions.
    #[doc(hidden)]
    pub fn shows_the_order(&self) -> bool {
        self.is_ok() && self.ios.is_some() && self.warnings.is_empty() && self.broken_assumption.is_empty()
    }

    /// Whether it also has a ratio to the bound.
    #[doc(hidden)]
    pub fn bears_on_verdict(&self) -> bool {
        self.bound_ios.is_some() && self.shows_the_order()
    }

    /// What is assumed. A row from before there was a column for that names only what it breaks.
    #[doc(hidden)]
    pub fn conditions(&self) -> impl Iterator<Item = Condition> {
        let text = if self.assumptions.is_empty() { &self.broken_assumption } else { &self.assumptions };
        sentences(text).filter_map(|text| Condition::parse(text).ok())
    }

    /// Its peak heap ÷ M.
    pub fn heap_share(&self) -> Option<f64> {
        Some(self.peak_heap_bytes? as f64 / ITEM_BYTES as f64 / self.memory as f64)
    }

    /// The arguments, from `run` on, that repeat it with the same bound. Its input must be a generated one.
    pub fn command(&self) -> Vec<String> {
        self.command_on(vec!["--gen".into(), self.family.clone(), "-n".into(), self.n.to_string()])
    }

    /// As [`Row::command`], with these words for its input.
    #[doc(hidden)]
    pub fn command_on(&self, input: Vec<String>) -> Vec<String> {
        let counts = [("-D", self.disks), ("-B", self.block), ("-M", self.memory), ("--seed", self.seed)];
        let mut flags = Vec::from(counts.map(|(flag, count)| (flag, count.to_string())));
        flags.extend(self.arguments().iter().map(|(name, value)| ("--param", format!("{name}={value}"))));
        flags.extend((!self.bound.is_empty()).then(|| ("--bound", self.bound.clone())));
        let flags = flags.into_iter().flat_map(|(flag, value)| [flag.into(), value]);
        ["run".into(), self.algorithm.clone()]
            .into_iter()
            .chain(input)
            .chain(flags)
            .chain(["--verify".into()])
            .collect()
    }
}

/// A cost at these values.
pub fn measurement(Values { sizes, size, vertices, edges, arguments, answer }: &Values, cost: u64) -> Measurement {
    let numeric = arguments.iter().filter_map(|(name, _)| Some((name.into(), arguments.get(name)?)));
    let fields = answer.iter().filter_map(|(name, _)| Some((format!("{ANSWER}{name}"), answer.get(name)?)));
    Measurement {
        sizes: (*sizes).into(),
        size: size.unwrap_or(0) as f64,
        graph: vertices.zip(*edges).map(|(vertices, edges)| [vertices as f64, edges as f64]),
        parameters: numeric.chain(fields).collect(),
        cost: cost as f64,
    }
}

/// What a user should know of these rows: each note of a reader, and for each algorithm the warnings of one run and
/// whether its answers went unchecked.
pub fn remarks<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<String> {
    let mut all = Vec::new();
    for rows in group_by(rows.into_iter().filter(|row| row.is_ok()), |row| &row.algorithm) {
        let (algorithm, warned) =
            (&rows[0].algorithm, Vec::from_iter(rows.iter().filter(|row| !row.warnings.is_empty())));
        let notes =
            rows.iter().flat_map(|row| sentences(&row.notes).map(|note| format!("note: {}: {note}", row.family)));
        all.extend(notes);
        let ending = format!("no verdict rests on the {} points with a warning", warned.len());
        all.extend(
            warned
                .last()
                .map(|row| format!("warning: {algorithm}: {}; {ending}", row.warnings.replace(SEPARATOR, "; "))),
        );
        let is_unchecked = rows.iter().any(|row| !row.verified);
        all.extend(
            is_unchecked.then(|| format!("note: {algorithm}: its answers are unchecked, since no checker saw them")),
        );
    }
    group_by(all, String::clone).into_iter().flat_map(|mut alike| alike.pop()).collect()
}

fn sentences(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(SEPARATOR).filter(|sentence| !sentence.is_empty())
}

/// The cost of a stage or phase.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PhaseCost {
    /// A path such as `solve/triangulate`.
    #[serde(with = "as_text")]
    pub phase: String,
    /// Parallel I/O steps.
    pub ios: u64,
    /// Blocks moved from a disk to memory.
    pub blocks_read: u64,
    /// Blocks moved from memory to a disk.
    pub blocks_written: u64,
}

/// What was measured at a point. It is a line of a sweep's journal.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Record {
    /// See [`Point::index`].
    pub index: usize,
    /// Its figures.
    pub row: Row,
    /// Its stages and phases.
    pub phases: Vec<PhaseCost>,
    /// Of `solve`, and of all stages.
    pub seconds: Option<(f64, f64)>,
    /// See [`Point::key`].
    #[serde(default)]
    pub key: String,
    /// Tells the config and files that it was measured under from earlier ones.
    #[serde(default)]
    pub plan: Option<u32>,
    /// The checksum of the program that measured it. With this, a journal outlives its folder's manifest.
    #[serde(default)]
    pub build: Option<u32>,
    /// Whether it failed in a way that is no refusal of the input: a wrong answer, a panic, or more memory than M.
    #[serde(skip)]
    pub is_fault: bool,
}

/// A figure in six digits.
pub fn rounded(figure: f64) -> f64 {
    format!("{figure:.5e}").parse().unwrap_or(figure)
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

impl Record {
    pub(crate) fn new(point: &Point, outcome: Result<(Report, Vec<String>)>) -> Self {
        let (task, Sizes { n, disks, block, memory }) = (&point.task, point.task.sizes);
        let row = Row {
            algorithm: task.algorithm.name.into(),
            family: point.subject().into(),
            replacement: task.arguments.text(Parameter::REPLACEMENT.name).unwrap_or_default().into(),
            params: task.arguments.to_string(),
            theorem: task.algorithm.theorem.into(),
            ..Row { n, disks, block, memory, seed: task.options.seed, ..Row::default() }
        };
        let mut record = Self { row, key: point.key(), ..Self::default() };
        match outcome {
            Ok((report, notes)) => record.fill(&report, &notes),
            Err(cause) => {
                cause
                    .downcast_ref()
                    .iter()
                    .flat_map(|Stopped(report)| report)
                    .for_each(|report| record.fill(report, &[]));
                let kind = cause.downcast_ref().map(pdmlab_simulator::Error::kind);
                record.is_fault = Failure::of(&cause) == Failure::WrongAnswer
                    || matches!(kind, Some(ErrorKind::Heap | ErrorKind::Budget));
                record.row.status = one_line(&format!("{cause:#}"));
                record.row.failure = Some(Failure::of(&cause));
            }
        }
        record.for_point(point)
    }

    fn fill(&mut self, report: &Report, notes: &[String]) {
        let answers = report.answer.iter().filter(|(_, value)| !value.is_null());
        let answers: Vec<_> = answers.map(|(field, value)| format!("{field}={value}").replace('"', "")).collect();
        self.row = Row {
            n: if self.row.n == 0 { report.vertices.unwrap_or(report.size) } else { self.row.n },
            size: Some(report.size),
            status: "ok".into(),
            verified: report.verified,
            ios: report.ios,
            blocks_read: Some(report.blocks_read),
            blocks_written: Some(report.blocks_written),
            peak_heap_bytes: Some(report.peak_heap_bytes),
            peak_disk_blocks: Some(report.peak_disk_blocks),
            seeks: Some(report.seeks),
            seeking_ios: Some(report.seeking_ios),
            vertices: report.vertices,
            edges: report.edges,
            answer: answers.join(" "),
            warnings: one_line(&report.warnings.join(SEPARATOR)),
            notes: one_line(&notes.join(SEPARATOR)),
            ..self.row.clone()
        };
        let phases = report.phases().into_iter().map(|(path, phase)| PhaseCost {
            phase: path.join("/"),
            ios: phase.ios,
            blocks_read: phase.blocks_read,
            blocks_written: phase.blocks_written,
        });
        let total = report.stages.iter().map(|stage| stage.seconds).sum();
        (self.phases, self.seconds) = (phases.collect(), Some((rounded(report.seconds), rounded(total))));
    }

    /// The same counts, as those of a point with the same key: in its experiment, against its claim, and on its device.
    pub fn for_point(mut self, point: &Point) -> Self {
        let (row, claim) = (&mut self.row, &point.claim);
        let values = row.values();
        row.experiment.clone_from(&point.experiment);
        row.bound = claim.bound.as_ref().map_or("", Formula::text).into();
        row.space_bound = claim.bound.as_ref().map_or("", |_| claim.space.text()).into();
        row.bound_ios = row.ios.and_then(|_| claim.bound_ios(&values).ok()?);
        row.ratio = row.ios.zip(row.bound_ios.filter(|&bound| bound > 0.0)).map(|(ios, bound)| ios as f64 / bound);
        row.assumptions =
            one_line(&Vec::from_iter(claim.assumptions.iter().map(|(one, _)| one.text())).join(SEPARATOR));
        row.broken_assumption =
            claim.broken_assumption(&values).ok().flatten().map_or("", |broken| broken.text()).into();
        let device = point.task.options.device.as_ref();
        row.device = device.map(|named| one_line(&named.name)).unwrap_or_default();
        row.device_seconds = device.and_then(|named| {
            Some(rounded(named.device.seconds(row.ios?, row.seeking_ios?, row.block as usize * ITEM_BYTES)))
        });
        Self { index: point.index, ..self }
    }

    /// The blocks that it moved, in all stages.
    pub fn transfers(&self) -> u64 {
        let stages = self.phases.iter().filter(|phase| !phase.phase.contains('/'));
        stages.map(|stage| stage.blocks_read + stage.blocks_written).sum()
    }

    /// A point that failed is tried again: the disk may have been full.
    pub fn is_final(&self) -> bool {
        self.row.is_ok() || self.row.is_too_small()
    }
}
