//! The CSV files of a sweep.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};
use pdmlab_formats::Text;
use pdmlab_points::{PhaseCost, Record, Row, as_text, write_csv};
use pdmlab_verdict::group_by;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Config, Fit, fits};

/// The columns that tell one point from another. So does `params`, which comes last.
const KEY_HEADER: &str = "experiment,algorithm,family,n,D,B,M,seed,replacement";

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Key {
    experiment: String,
    #[serde(with = "as_text")]
    algorithm: String,
    #[serde(with = "as_text")]
    family: String,
    n: u64,
    #[serde(rename = "D")]
    disks: u64,
    #[serde(rename = "B")]
    block: u64,
    #[serde(rename = "M")]
    memory: u64,
    seed: u64,
    replacement: String,
    #[serde(default, skip_serializing)]
    params: String,
}

impl Key {
    pub(crate) fn of(row: &Row) -> Self {
        let Row { experiment, algorithm, family, n, disks, block, memory, seed, replacement, params, .. } = row.clone();
        Self { experiment, algorithm, family, n, disks, block, memory, seed, replacement, params }
    }
}

pub(crate) fn write(folder: &Path, records: &[&Record]) -> Result<()> {
    let timings =
        records.iter().filter_map(|Record { row, seconds, .. }| Some((Key::of(row), (*seconds)?, &row.params)));
    write_csv(&folder.join("timings.csv"), &format!("{KEY_HEADER},seconds,total_seconds,params"), timings)?;
    let phases = records
        .iter()
        .flat_map(|Record { row, phases, .. }| phases.iter().map(|phase| (Key::of(row), phase, &row.params)));
    write_csv(
        &folder.join("phases.csv"),
        &format!("{KEY_HEADER},phase,ios,blocks_read,blocks_written,params"),
        phases,
    )?;
    // Last, because its presence says that a shard is finished.
    write_csv(&folder.join("results.csv"), Row::HEADER, records.iter().map(|record| &record.row))
}

/// The columns of whole numbers. pandas saves them as `7.0` once one is missing.
const COUNTS: &str =
    "n N D B M seed ios blocks_read blocks_written peak_heap_bytes peak_disk_blocks vertices edges seeks seeking_ios";

/// A cell as a sweep wrote it, before pandas, R or a spreadsheet saved it again.
fn as_written<'a>((column, cell): (&str, &'a str)) -> &'a str {
    match cell {
        "True" | "TRUE" if column == "verified" => "true",
        "False" | "FALSE" if column == "verified" => "false",
        "NA" if !["experiment", "algorithm", "family"].contains(&column) => "",
        _ if COUNTS.split(' ').any(|name| name == column) => cell.strip_suffix(".0").unwrap_or(cell),
        _ => cell,
    }
}

/// Each row of a table, read as both an `A` and a `B`.
fn read_csv<A: DeserializeOwned, B: DeserializeOwned>(path: &Path) -> Result<Vec<(A, B)>> {
    let mut reader = csv::Reader::from_reader(Text::open(path)?.into_reader());
    let mut read = || {
        let header = reader.headers()?.clone();
        let both = |saved: csv::StringRecord| {
            let mut cells = csv::StringRecord::from_iter(header.iter().zip(&saved).map(as_written));
            cells.set_position(saved.position().cloned());
            Ok((cells.deserialize(Some(&header))?, cells.deserialize(Some(&header))?))
        };
        reader.records().map(|cells| cells.and_then(both)).collect::<csv::Result<_>>()
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// `None` if the folder lacks the table, as one does that was trimmed for publication.
fn read_csv_if_kept<B: DeserializeOwned>(path: &Path) -> Result<Option<Vec<(Key, B)>>> {
    path.exists().then(|| read_csv(path)).transpose()
}

#[derive(Deserialize)]
struct Timing {
    seconds: f64,
}

/// The tables of a folder, read back.
pub struct Tables {
    /// In the order of the config. They have no `seconds` if the folder lacks `timings.csv`.
    pub rows: Vec<Row>,
    /// Whether the folder has `phases.csv`. Without it, no row has phases.
    pub has_phases: bool,
    phases: HashMap<Key, Vec<PhaseCost>>,
}

impl Tables {
    /// Reads them; or if `folder` is a file, only that, as `results.csv`.
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let rows: Vec<(Key, Row)> =
            read_csv(&if folder.is_file() { folder.into() } else { folder.join("results.csv") })?;
        let timings = read_csv_if_kept(&folder.join("timings.csv"))?;
        let phase_rows = read_csv_if_kept(&folder.join("phases.csv"))?;
        let has_phases = phase_rows.is_some();
        let timings: HashMap<Key, Timing> = timings.into_iter().flatten().collect();
        let timed = |(key, mut row): (Key, Row)| {
            row.seconds = timings.get(&key).map(|timing| timing.seconds);
            row
        };
        let mut phases = HashMap::<Key, Vec<_>>::new();
        for (key, phase) in phase_rows.into_iter().flatten() {
            phases.entry(key).or_default().push(phase);
        }
        Ok(Self { rows: rows.into_iter().map(timed).collect(), has_phases, phases })
    }

    /// The rows of each experiment of a config, in its order.
    pub fn by_experiment(&self, config: &Config) -> Vec<Vec<&Row>> {
        let groups = group_by(&self.rows, |row| &row.experiment);
        let mut named: HashMap<_, _> = groups.into_iter().map(|rows| (&rows[0].experiment, rows)).collect();
        config.experiments.iter().map(|experiment| named.remove(&experiment.name).unwrap_or_default()).collect()
    }

    /// The rows of `fits.csv`.
    pub fn fits(&self, config: &Config) -> Vec<Fit> {
        let experiments = config.experiments.iter().zip(self.by_experiment(config));
        experiments.flat_map(|(experiment, rows)| fits::of_experiment(experiment, rows)).collect()
    }

    /// The stages and phases of a row, each before those inside it.
    pub fn phases(&self, row: &Row) -> &[PhaseCost] {
        self.phases.get(&Key::of(row)).map_or(&[], Vec::as_slice)
    }
}
