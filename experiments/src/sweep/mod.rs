//! Sweeps: config → points → journal → tables → fits, plots and a page.

pub(crate) mod config;
mod fit;
mod folder;
mod page;
mod plan;
mod plot;
mod runner;
mod statistics;
mod tables;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use config::Config;
use fit::Fit;
use folder::{Folder, Manifest};
pub(crate) use plan::{Plan, Shard};
use tables::{Row, Tables};

use crate::output::write_file;

/// What a sweep found.
pub(crate) struct Outcome {
    pub(crate) fits: Vec<Fit>,
    /// The rows whose status is not `ok`.
    pub(crate) problems: Vec<Row>,
}

/// Runs the points that `path` does not hold yet, and writes everything.
pub(crate) fn run(plan: &Plan, path: &Path, jobs: usize, fresh: bool) -> Result<Outcome> {
    let mut folder = Folder::open(path, Manifest::of(plan)?, fresh)?;
    runner::run_missing(plan, &mut folder, jobs)?;
    finish(&folder)
}

/// Joins shards into what the whole sweep would have written.
pub(crate) fn merge(shards: &[PathBuf], path: &Path) -> Result<Outcome> {
    let (manifest, records) = folder::read_shards(shards)?;
    let mut folder = Folder::open(path, manifest, false)?;
    records.into_iter().try_for_each(|record| folder.save(record))?;
    finish(&folder)
}

fn finish(folder: &Folder) -> Result<Outcome> {
    tables::write(folder.path(), folder.records())?;
    present(folder.path())
}

/// Writes the fits, plots and page again from the tables.
pub(crate) fn redraw(path: &Path) -> Result<Outcome> {
    ensure!(path.is_dir(), "{} is not the folder of a sweep", path.display());
    Manifest::read(path)?;
    let _lock = folder::lock(path)?;
    present(path)
}

fn present(path: &Path) -> Result<Outcome> {
    let manifest = Manifest::read(path)?;
    let (config, tables) = (Config::parse(&manifest.config_name, &manifest.config)?, Tables::read(path)?);
    let fits = fit::all(&tables.rows);
    tables::write_csv(&path.join("fits.csv"), Fit::HEADER, &fits)?;
    let mut figures = Vec::new();
    for experiment in &config.experiments {
        let rows: Vec<_> = tables.rows.iter().filter(|row| row.experiment == experiment.name).collect();
        let figure = plot::Figure::new(experiment, &rows);
        let svg = figure.svg()?;
        write_file(&path.join(format!("{}.svg", experiment.name)), &svg)?;
        write_file(&path.join(format!("{}.png", experiment.name)), figure.png()?)?;
        figures.push(svg);
    }
    write_file(&path.join("report.html"), page::render(&manifest, &config, &tables, &fits, &figures)?)?;
    Ok(Outcome { fits, problems: tables.rows.into_iter().filter(|row| row.status != "ok").collect() })
}
