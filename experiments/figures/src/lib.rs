//! Plots, pages, drawings and the replay. They are made from tables and reports, and run nothing.

mod canvas;
mod commands;
mod drawing;
mod html;
mod judgement;
mod lacking;
mod latex;
mod lesson;
mod page;
mod plot;
mod table;
pub mod trace;
mod verdicts;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Result, ensure};
pub use drawing::drawing;
pub use judgement::present_judgements;
use pdmlab_lab::output::write_file;
use pdmlab_sweep::{Comparison, Config, Experiment, Findings, Fit, Tables};
use plot::Figure;
pub use plot::{Medium, Style, check};

/// A method, such as `paged-bfs (fifo)`, with its algorithm as the experiment's figures call it.
fn shown_method(experiment: &Experiment, algorithm: &str, method: &str) -> String {
    method.replacen(algorithm, experiment.shown_name(algorithm), 1)
}

/// The fits of each experiment of a config, in its order.
fn fits_by_experiment<'a>(config: &Config, fits: &'a [Fit]) -> Vec<Vec<&'a Fit>> {
    let groups = pdmlab_verdict::group_by(fits, |fit| &fit.experiment);
    let mut named: HashMap<_, _> = groups.into_iter().map(|fits| (&fits[0].experiment, fits)).collect();
    config.experiments.iter().map(|experiment| named.remove(&experiment.name).unwrap_or_default()).collect()
}

/// The plot of each experiment, and notes on what the files cannot show.
fn write_figures(config: &Config, tables: &Tables, folder: &Path, style: &Style) -> Result<(Vec<Figure>, Vec<String>)> {
    let (mut figures, mut notes) = (Vec::new(), Vec::new());
    for (experiment, rows) in config.experiments.iter().zip(tables.by_experiment(config)) {
        let figure = Figure::new(experiment, &rows)?;
        notes.extend(figure.write(folder, &experiment.name, style)?);
        figures.push(figure);
    }
    Ok((figures, notes))
}

/// Writes the plot of each experiment, and returns them as SVG for a page.
pub fn write_plots(config: &Config, tables: &Tables, folder: &Path, style: &Style) -> Result<Vec<String>> {
    let (figures, _notes) = write_figures(config, tables, folder, style)?;
    figures.iter().map(Figure::svg).collect()
}

/// Writes the plot of each experiment in the style's media, if it has any, and `with_tables` its constants as
/// `NAME-table.tex`. Returns notes on what they cannot show.
pub fn export(
    config: &Config,
    tables: &Tables,
    folder: &Path,
    style: &Style,
    with_tables: bool,
) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    if with_tables {
        let plot_files = HashSet::<_>::from_iter(config.experiments.iter().map(|one| one.name.to_lowercase() + ".tex"));
        let fits = tables.fits(config);
        for (experiment, fits) in config.experiments.iter().zip(fits_by_experiment(config, &fits)) {
            let file = format!("{}-table.tex", experiment.name);
            let is_taken = style.media.contains(&Medium::Tex) && plot_files.contains(&file.to_lowercase());
            ensure!(!is_taken, "{file} would be both a table and a plot; write them to different folders");
            write_file(&folder.join(&file), table::tabular(experiment, &fits))?;
            notes.extend(lacking::in_latex(&table::text(experiment, &fits), &file));
        }
    }
    if !style.media.is_empty() {
        notes.extend(write_figures(config, tables, folder, style)?.1);
    }
    Ok(notes)
}

/// Writes the plot `changes`.
pub fn write_changes(comparison: &Comparison, folder: &Path, style: &Style) -> Result<()> {
    Figure::of_changes(comparison).write(folder, "changes", style).map(drop)
}

/// Writes the plots and the page of a sweep into its folder. Returns notes on what they cannot show.
pub fn present(findings: &Findings) -> Result<Vec<String>> {
    let Findings { config, tables, path, .. } = findings;
    let (figures, mut notes) = write_figures(config, tables, path, &Style::default())?;
    let figures = figures.iter().map(Figure::svg).collect::<Result<Vec<_>>>()?;
    write_file(&path.join("report.html"), page::render(findings, &figures)?)?;
    if !tables.has_phases && tables.rows.iter().any(|row| row.ios.is_some()) {
        notes.push("the folder has no phases.csv, so its page lacks the cost of each phase".into());
    }
    Ok(notes)
}
