//! The CSV files of a sweep.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};
use pdmlab_formats::{Text, spreadsheet_safe};
use pdmlab_simulator::Params;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::plan::{Point, Subject};
use crate::Bound;
use crate::job::Policy;
use crate::output::AtomicFile;
use crate::report::Report;

const RESULTS_HEADER: &str = "experiment,algorithm,family,n,N,D,B,M,seed,status,verified,ios,blocks_read,blocks_written,\
    bound,bound_ios,ratio,peak_heap_bytes,peak_disk_blocks,vertices,edges,replacement,answer";
/// The columns that tell one point from another.
const KEY_HEADER: &str = "experiment,algorithm,family,n,D,B,M,seed,replacement";

/// A row of `results.csv`.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Row {
    pub(crate) experiment: String,
    pub(crate) algorithm: String,
    pub(crate) family: String,
    pub(crate) n: u64,
    #[serde(rename = "N")]
    pub(super) size: Option<u64>,
    #[serde(rename = "D")]
    pub(super) disks: u64,
    #[serde(rename = "B")]
    pub(super) block: u64,
    #[serde(rename = "M")]
    pub(super) memory: u64,
    pub(super) seed: u64,
    pub(crate) status: String,
    verified: bool,
    pub(super) ios: Option<u64>,
    blocks_read: Option<u64>,
    blocks_written: Option<u64>,
    pub(super) bound: String,
    bound_ios: Option<f64>,
    pub(super) ratio: Option<f64>,
    pub(super) peak_heap_bytes: Option<u64>,
    peak_disk_blocks: Option<u64>,
    pub(super) vertices: Option<u64>,
    pub(super) edges: Option<u64>,
    pub(super) replacement: String,
    /// `field=value` pairs, separated by spaces.
    answer: String,
    /// From `timings.csv`.
    #[serde(skip)]
    pub(super) seconds: Option<f64>,
}

pub(super) fn method(algorithm: &str, replacement: &str) -> String {
    if replacement.is_empty() { algorithm.into() } else { format!("{algorithm} ({replacement})") }
}

type Key = (String, String, String, u64, u64, u64, u64, u64, String);

impl Row {
    pub(super) fn key(&self) -> Key {
        let Self { experiment, algorithm, family, n, disks, block, memory, seed, replacement, .. } = self.clone();
        (experiment, algorithm, family, n, disks, block, memory, seed, replacement)
    }

    /// The algorithm, with its replacement policy if the config names one.
    pub(super) fn method(&self) -> String {
        method(&self.algorithm, &self.replacement)
    }

    pub(crate) fn is_too_small(&self) -> bool {
        self.status.starts_with("memory too small")
    }

    pub(super) fn params(&self) -> Option<Params> {
        Params::new(self.disks, self.block, self.memory).ok()
    }

    /// The value of a bound at this point.
    pub(super) fn bound_at(&self, bound: Bound) -> Option<f64> {
        Some(bound.ios(self.params()?, self.size?))
    }

    pub(super) fn answer(&self, field: &str) -> Option<&str> {
        self.answer.split(' ').find_map(|pair| pair.strip_prefix(field)?.strip_prefix('='))
    }
}

/// The cost of a stage or phase. Its name is a path such as `solve/triangulate`.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct PhaseCost {
    pub(super) phase: String,
    pub(super) ios: u64,
    blocks_read: u64,
    blocks_written: u64,
}

/// A line of the journal: all that is known of one point.
#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) index: usize,
    pub(super) row: Row,
    phases: Vec<PhaseCost>,
    /// Of `solve`, and of all stages.
    seconds: Option<(f64, f64)>,
}

pub(super) fn rounded(figure: f64) -> f64 {
    format!("{figure:.5e}").parse().unwrap_or(figure)
}

impl Record {
    pub(super) fn new(point: &Point, outcome: Result<Report>) -> Self {
        let Point { index, n, disks, block, memory, seed, .. } = *point;
        let bound = point.algorithm.bound.map(|own| point.experiment.options.bound.unwrap_or(own).name());
        let row = Row {
            experiment: point.experiment.name.clone(),
            algorithm: spreadsheet_safe(point.algorithm.name).into(),
            family: spreadsheet_safe(point.subject.name()).into(),
            bound: bound.unwrap_or_default().into(),
            replacement: point.policy.map_or("", Policy::name).into(),
            ..Row { n, disks, block, memory, seed, ..Row::default() }
        };
        let report = match outcome {
            Ok(report) => report,
            Err(cause) => {
                let status = spreadsheet_safe(&format!("{cause:#}").replace(char::is_control, " ")).into();
                return Self { index, row: Row { status, ..row }, phases: Vec::new(), seconds: None };
            }
        };
        let answers = report.answer.iter().filter(|(_, value)| !value.is_null());
        let answers: Vec<_> = answers.map(|(field, value)| format!("{field}={value}").replace('"', "")).collect();
        let row = Row {
            n: if matches!(point.subject, Subject::File { .. }) { report.vertices.unwrap_or(report.size) } else { n },
            size: Some(report.size),
            status: "ok".into(),
            verified: report.verified,
            ios: report.ios,
            blocks_read: Some(report.blocks_read),
            blocks_written: Some(report.blocks_written),
            bound_ios: report.bound_ios,
            ratio: report.ratio,
            peak_heap_bytes: Some(report.peak_heap_bytes),
            peak_disk_blocks: Some(report.peak_disk_blocks),
            vertices: report.vertices,
            edges: report.edges,
            answer: spreadsheet_safe(&answers.join(" ")).into(),
            ..row
        };
        let phases = report.phases().into_iter().map(|(path, phase)| PhaseCost {
            phase: spreadsheet_safe(&path.join("/")).into(),
            ios: phase.ios,
            blocks_read: phase.blocks_read,
            blocks_written: phase.blocks_written,
        });
        let total = report.stages.iter().map(|stage| stage.seconds).sum();
        Self { index, row, phases: phases.collect(), seconds: Some((rounded(report.seconds), rounded(total))) }
    }
}

/// The header is given apart, so that a table without rows has one too.
pub(super) fn write_csv(path: &Path, header: &str, rows: impl IntoIterator<Item: Serialize>) -> Result<()> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(AtomicFile::create(path)?);
    writer.write_record(header.split(','))?;
    rows.into_iter().try_for_each(|row| writer.serialize(row))?;
    writer.into_inner().map_err(|cause| cause.into_error())?.commit()
}

pub(super) fn write(folder: &Path, records: Vec<&Record>) -> Result<()> {
    let timings = records.iter().filter_map(|record| Some((record.row.key(), record.seconds?)));
    write_csv(&folder.join("timings.csv"), &format!("{KEY_HEADER},seconds,total_seconds"), timings)?;
    let phases = records.iter().flat_map(|record| record.phases.iter().map(|phase| (record.row.key(), phase)));
    write_csv(&folder.join("phases.csv"), &format!("{KEY_HEADER},phase,ios,blocks_read,blocks_written"), phases)?;
    // Last, because its presence says that a shard is finished.
    write_csv(&folder.join("results.csv"), RESULTS_HEADER, records.iter().map(|record| &record.row))
}

fn read_csv<T: DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    let mut reader = csv::Reader::from_reader(Text::open(path)?.into_reader());
    reader.deserialize().collect::<Result<_, _>>().with_context(|| format!("cannot read {}", path.display()))
}

/// The tables of a folder, read back.
pub(super) struct Tables {
    pub(super) rows: Vec<Row>,
    pub(super) phases: HashMap<Key, Vec<PhaseCost>>,
}

impl Tables {
    pub(super) fn read(folder: &Path) -> Result<Self> {
        let mut rows: Vec<Row> = read_csv(&folder.join("results.csv"))?;
        let timings: HashMap<Key, (f64, f64)> = read_csv(&folder.join("timings.csv"))?.into_iter().collect();
        rows.iter_mut().for_each(|row| row.seconds = timings.get(&row.key()).map(|&(solve, _)| solve));
        let mut phases = HashMap::<Key, Vec<_>>::new();
        for (key, (phase, ios, blocks_read, blocks_written)) in read_csv(&folder.join("phases.csv"))? {
            phases.entry(key).or_default().push(PhaseCost { phase, ios, blocks_read, blocks_written });
        }
        Ok(Self { rows, phases })
    }
}

/// Groups items by a key, in the order in which the keys first appear.
pub(super) fn group_by<T, K: Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), HashMap::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(item);
    }
    groups
}
