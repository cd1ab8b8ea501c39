//! Sweeps: config → points → journal → tables → fits. The crate `pdmlab` re-exports what a user needs.

mod compare;
mod fits;
mod folder;
mod journal;
mod merge;
mod plan;
mod resume;
mod shard;
mod summary;
mod tables;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
pub use compare::{Change, Comparison};
use folder::Folder;
pub use folder::Manifest;
use journal::Journal;
pub use journal::check_is_no_sweep;
pub use pdmlab_config::{Config, Experiment, Lesson, Names, SHORT_FORMS, find_device};
use pdmlab_points::write_csv;
pub use pdmlab_points::{Fit, PhaseCost, Point, Row, Watch, remarks, rounded};
pub use plan::Plan;
pub use shard::Shard;
pub use tables::Tables;

/// A folder's tables with their fits. No other process writes the folder while this lasts.
pub struct Findings {
    /// Where it is.
    pub path: PathBuf,
    /// What the rows were measured with.
    pub manifest: Manifest,
    /// The config in the manifest.
    pub config: Config,
    /// The rows and phases.
    pub tables: Tables,
    /// What they say of the bounds.
    pub fits: Vec<Fit>,
    _lock: Journal,
}

impl Findings {
    /// Reads the tables of a folder, and writes `fits.csv` and `summary.csv` anew.
    pub fn open(path: &Path) -> Result<Self> {
        ensure!(path.is_dir(), "{} is not the folder of a sweep", path.display());
        Manifest::read(path)?;
        summary::check_replaceable(path)?;
        Self::read(path, Journal::lock(path)?)
    }

    fn read(path: &Path, lock: Journal) -> Result<Self> {
        let (manifest, (config, tables)) = (Manifest::read(path)?, read(path)?);
        let fits = tables.fits(&config);
        summary::write(path, &tables.rows)?;
        write_csv(&path.join("fits.csv"), Fit::HEADER, fits.iter().map(Fit::cells))?;
        Ok(Self { path: path.into(), manifest, config, tables, fits, _lock: lock })
    }

    fn of(folder: Folder) -> Result<Self> {
        tables::write(&folder.path, &Vec::from_iter(folder.records.values()))?;
        Self::read(&folder.path, folder.journal)
    }
}

/// The config and tables of a folder, which is not written.
pub fn read(path: &Path) -> Result<(Config, Tables)> {
    let manifest = Manifest::read(path)?;
    Ok((Config::parse(&manifest.config_name, &manifest.config)?, Tables::read(path)?))
}

/// Runs the points that the folder `path` does not hold yet, `jobs` at a time, and writes its tables.
pub fn run(plan: &Plan, path: &Path, jobs: usize, fresh: bool, watch: &dyn Watch) -> Result<Findings> {
    let mut folder = Folder::open(path, Manifest::of(plan)?, fresh)?;
    folder.journal.damaged_lines().iter().chain(&folder.note).for_each(|note| watch.note(note));
    resume::run_missing(plan, &mut folder, jobs, watch)?;
    Findings::of(folder)
}

/// Joins shards into what the whole sweep would have written.
pub fn merge(shards: &[PathBuf], path: &Path) -> Result<Findings> {
    let (manifest, records) = merge::read_all(shards)?;
    let mut folder = Folder::open(path, manifest, false)?;
    records.into_iter().try_for_each(|record| folder.save(record))?;
    Findings::of(folder)
}
