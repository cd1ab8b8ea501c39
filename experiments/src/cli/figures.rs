//! `pdmlab plot` and `pdmlab compare`: the commands that only read what sweeps wrote.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use pdmlab_figures::{Medium, Style};
use pdmlab_formula::count::grouped;
use pdmlab_formula::suggest;
use pdmlab_lab::output::create_folder;
use pdmlab_lab::output::tell;
use pdmlab_sweep::{Change, Comparison, Findings, Row};
use serde_json::{Value, json};

use super::summary::{row, table};
use super::sweep::{presented, print_verdicts};

fn parse_medium(name: &str) -> Result<Medium> {
    suggest::find("format", &name.to_ascii_lowercase(), Medium::NAMES)
}

/// What `plot` can write of an experiment.
#[derive(Clone, Copy, PartialEq)]
enum Format {
    Plot(Medium),
    Table,
}

fn parse_format(name: &str) -> Result<Format> {
    let plots = Medium::NAMES.map(|(name, medium)| (name, Format::Plot(medium)));
    suggest::find("format", &name.to_ascii_lowercase(), plots.into_iter().chain([("table", Format::Table)]))
}

/// In points of 1/72 inch.
fn parse_width(text: &str) -> Result<f64, &'static str> {
    let units = [("cm", 72.0 / 2.54), ("mm", 72.0 / 25.4), ("in", 72.0), ("pt", 72.0 / 72.27), ("bp", 1.0)];
    let width = units
        .iter()
        .find_map(|(unit, points)| Some(text.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()? * points));
    width.filter(|points| (141.0..=2835.0).contains(points)).ok_or("write from 5cm to 100cm, in cm, mm, in, pt or bp")
}

#[derive(Args)]
#[command(next_help_heading = "Plots")]
struct Styling {
    /// The printed width, such as 8.5cm. Text then has at least 7 pt
    #[arg(long, value_parser = parse_width)]
    width: Option<f64>,
    /// Leave the title to a caption
    #[arg(long)]
    no_title: bool,
}

impl Styling {
    fn style(&self, media: Vec<Medium>) -> Style {
        Style { media, width: self.width, has_title: !self.no_title }
    }
}

/// Redraw the plots, fits and page of a sweep from its CSV files, or write its plots for print
#[derive(Args)]
#[command(
    after_help = "Example:\n  pdmlab plot sweeps/paper --format pdf --format tex --width 8.5cm --no-title --out figures"
)]
pub(super) struct Plot {
    /// The folder of the sweep
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write only the plots, and to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// svg, png, pdf, tex for pgfplots, or table for the constants in LaTeX; give it once for each [default: svg and png]
    #[arg(long = "format", value_name = "FORMAT", value_parser = parse_format, value_delimiter = ',')]
    #[arg(help_heading = "Plots")]
    formats: Vec<Format>,
    #[command(flatten)]
    styling: Styling,
}

impl Plot {
    pub(super) fn execute(&self) -> Result<()> {
        let Styling { width, no_title } = &self.styling;
        if self.out.is_none() && self.formats.is_empty() && width.is_none() && !no_title {
            return print_verdicts(&presented(Findings::open(&self.folder)?)?, &self.folder);
        }
        let (config, tables) = pdmlab_sweep::read(&self.folder)?;
        let out = self.out.as_ref().unwrap_or(&self.folder);
        create_folder(out)?;
        let medium = |format: &Format| if let Format::Plot(medium) = *format { Some(medium) } else { None };
        let media = match &self.formats[..] {
            [] => Style::default().media,
            formats => formats.iter().filter_map(medium).collect(),
        };
        let with_tables = self.formats.contains(&Format::Table);
        for note in pdmlab_figures::export(&config, &tables, out, &self.styling.style(media), with_tables)? {
            tell(format_args!("note: {note}"));
        }
        tell(format_args!("plots: {}", out.display()));
        Ok(())
    }
}

/// Say which points and phases of a sweep got better or worse
#[derive(Args)]
#[command(after_help = "Example:\n  pdmlab sweep pins && pdmlab compare results/pins sweeps/pins")]
pub(super) struct Compare {
    /// The folder of the earlier sweep, or its results.csv
    old: PathBuf,
    /// The folder of the later one
    new: PathBuf,
    /// The folder for the plot [default: sweeps/compare; with --json, no plot]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// svg, png, pdf, or tex for pgfplots; give it once for each [default: svg and png]
    #[arg(long = "format", value_name = "FORMAT", value_parser = parse_medium, value_delimiter = ',')]
    #[arg(help_heading = "Plots")]
    media: Vec<Medium>,
    #[command(flatten)]
    styling: Styling,
}

fn change_json(change: &Change) -> Value {
    let Row { experiment, algorithm, family, n, disks, block, memory, seed, params, .. } = &change.new;
    let phases = change.phases.iter().map(|(phase, [old, new])| json!({"phase": phase, "old": old, "new": new}));
    json!({
        "experiment": experiment, "algorithm": algorithm, "family": family, "n": n, "D": disks, "B": block, "M": memory, "seed": seed,
        "params": params, "old": change.costs[0], "new": change.costs[1], "phases": Vec::from_iter(phases),
    })
}

fn change_rows(change: &Change) -> Vec<Vec<String>> {
    let line = |name: &str, costs: [Option<u64>; 2]| {
        let [old, new] = costs.map(|cost| cost.map_or("–".into(), grouped));
        let both = costs[0].filter(|&old| old > 0).zip(costs[1]);
        row([
            name,
            &old,
            &new,
            &both.map_or(String::new(), |(old, new)| format!("{:+.1}%", 100.0 * (new as f64 / old as f64 - 1.0))),
        ])
    };
    let Row { experiment, family, n, disks, block, memory, seed, .. } = &change.new;
    let (mark, method) = (if change.is_better() { "better" } else { "WORSE " }, change.new.method(|_| true));
    let point = format!(
        "{mark} {experiment}: {method} on {family}, n = {n}, D = {disks}, B = {block}, M = {memory}, seed {seed}"
    );
    let phases = change
        .phases
        .iter()
        .map(|(phase, costs)| line(&format!("         {}", phase.trim_start_matches("solve/")), *costs));
    std::iter::once(line(&point, change.costs)).chain(phases).collect()
}

impl Compare {
    pub(super) fn execute(&self) -> Result<()> {
        let (comparison, out) = (Comparison::of(&self.old, &self.new)?, &mut io::stdout().lock());
        let is_wanted = !self.json && !comparison.changes.is_empty();
        if let Some(folder) = self.out.clone().or(is_wanted.then(|| "sweeps/compare".into())) {
            create_folder(&folder)?;
            let media = if self.media.is_empty() { Style::default().media } else { self.media.clone() };
            pdmlab_figures::write_changes(&comparison, &folder, &self.styling.style(media))?;
            tell(format_args!("plot: {}", folder.join("changes.*").display()));
        }
        if self.json {
            let (Comparison { same, only_old, only_new, changes }, [better, worse]) =
                (&comparison, comparison.better_and_worse());
            let changes = Vec::from_iter(changes.iter().map(change_json));
            let all = json!({"same": same, "better": better, "worse": worse, "only_old": only_old, "only_new": only_new, "changes": changes});
            return Ok(writeln!(out, "{all}")?);
        } else if !comparison.changes.is_empty() {
            let rows = comparison.changes.iter().flat_map(change_rows);
            table(out, &Vec::from_iter([row(["point and phase", "old", "new", "change"])].into_iter().chain(rows)), 1)?;
        }
        Ok(writeln!(out, "{}", comparison.summary())?)
    }
}
