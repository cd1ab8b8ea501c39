//! Plots, pages, drawings and the replay. They are made from tables and reports, and run nothing.

mod commands;
mod drawing;
mod html;
mod judgement;
mod lesson;
mod page;
mod plot;
mod scene;
pub mod trace;
mod verdicts;

use std::path::Path;

use anyhow::Result;
pub use commands::run_command;
pub use drawing::drawing;
pub use judgement::present_judgement;
use pdmlab_lab::output::write_file;
use pdmlab_sweep::{Comparison, Config, Experiment, Findings, Row, Tables};
use plot::Figure;
pub use plot::{Medium, Style, check};

fn rows_of<'a>(experiment: &Experiment, tables: &'a Tables) -> Vec<&'a Row> {
    tables.rows.iter().filter(|row| row.experiment == experiment.name).collect()
}

/// Writes the plot of each experiment, and returns them as SVG for a page.
pub fn write_plots(config: &Config, tables: &Tables, folder: &Path, style: &Style) -> Result<Vec<String>> {
    let write = |experiment: &Experiment| {
        let figure = Figure::new(experiment, &rows_of(experiment, tables))?;
        figure.write(folder, &experiment.name, style).and(figure.svg())
    };
    config.experiments.iter().map(write).collect()
}

/// Writes the plot `changes`.
pub fn write_changes(comparison: &Comparison, folder: &Path, style: &Style) -> Result<()> {
    Figure::of_changes(comparison).write(folder, "changes", style)
}

/// Writes the plots and the page of a sweep into its folder. Returns notes on what could not be plotted.
pub fn present(findings: &Findings) -> Result<Vec<String>> {
    let Findings { config, tables, path, .. } = findings;
    let figures = write_plots(config, tables, path, &Style::default())?;
    write_file(&path.join("report.html"), page::render(findings, &figures)?)?;
    Ok(config.experiments.iter().flat_map(|one| plot::absent_fields(one, &rows_of(one, tables))).collect())
}
