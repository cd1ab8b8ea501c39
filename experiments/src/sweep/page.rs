//! `report.html`: one page that needs no network.

use std::fmt::Write;

use anyhow::Result;
use pdmlab_formats::xml_text;

use super::config::{Config, Experiment};
use super::fit::Fit;
use super::folder::Manifest;
use super::plan::Shard;
use super::tables::{Row, Tables, group_by};
use crate::count::grouped;

const STYLE: &str = include_str!("page.css");

/// A word for a POSIX shell.
fn shell_word(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// The command that repeats one row.
fn run_command(experiment: &Experiment, row: &Row) -> String {
    let Row { n, disks, block, memory, seed, .. } = row;
    let (options, family) = (&experiment.options, shell_word(&row.family));
    let input = if experiment.files.names.is_empty() { format!("--gen {family} -n {n}") } else { family };
    let flags = [
        options.source.as_ref().map(|label| format!(" --source {}", shell_word(label))),
        (options.epsilon != crate::job::Options::default().epsilon).then(|| format!(" --epsilon {}", options.epsilon)),
        (!row.replacement.is_empty()).then(|| format!(" --replacement {}", shell_word(&row.replacement))),
        options.embedded.then(|| " --embedded".into()),
        options.directed.then(|| " --directed".into()),
    ];
    let (algorithm, flags) = (shell_word(&row.algorithm), String::from_iter(flags.into_iter().flatten()));
    format!("pdmlab run {algorithm} {input} -D {disks} -B {block} -M {memory} --seed {seed}{flags} --verify")
}

fn verdicts(page: &mut String, fits: &[Fit]) -> Result<()> {
    if fits.iter().all(|fit| fit.bound.is_empty()) {
        return Ok(());
    }
    page.push_str(
        "<h2>Verdicts</h2><p>The constant is the geometric mean of I/Os ÷ bound, with its 95% interval. \
         <em>Consistent</em> means that this ratio does not grow over the range measured; it proves no bound.</p>\
         <div class=wide><table><tr><th>experiment<th>algorithm<th>family<th>bound<th>verdict<th>constant\
         <th>exponents of N, B, D<th>best fit<th>why",
    );
    let figure = |figure: Option<f64>| figure.map_or("–".into(), |figure| format!("{figure:.2}"));
    for fit in fits.iter().filter(|fit| !fit.bound.is_empty()) {
        let [experiment, algorithm, family, bound, reason] =
            [&fit.experiment, &fit.method(), &fit.family, &fit.bound, &fit.reason].map(|text| xml_text(text));
        let [constant, low, high, n, b, d] =
            [fit.constant, fit.constant_low, fit.constant_high, fit.exponent_n, fit.exponent_b, fit.exponent_d]
                .map(figure);
        let (verdict, best) = (fit.verdict.name(), fit.best_bound);
        write!(page, "\n<tr><td><a href=\"#{experiment}\">{experiment}</a><td>{algorithm}<td>{family}<td>{bound}")?;
        write!(page, "<td class={verdict}>{verdict}<td>{constant} ({low} to {high})<td>{n}, {b}, {d}<td>{best}")?;
        write!(page, "<td class=prose>{reason}")?;
    }
    Ok(writeln!(page, "</table></div>")?)
}

/// The phases of `solve` at the largest point of one algorithm and family.
fn phases(page: &mut String, experiment: &Experiment, row: &Row, tables: &Tables) -> Result<()> {
    let (algorithm, family) = (xml_text(&row.method()), xml_text(&row.family));
    let cost = row.ios.map_or("in memory".into(), |ios| format!("{} I/Os", grouped(ios)));
    write!(page, "<details><summary>{algorithm} on {family}, n = {}: {cost}</summary>", grouped(row.n))?;
    write!(page, "<pre>{}</pre><table>", xml_text(&run_command(experiment, row)))?;
    let of_solve = tables.phases.get(&row.key()).into_iter().flatten().filter(|phase| phase.phase.starts_with("solve"));
    for (phase, total) in of_solve.zip(row.ios.into_iter().cycle()) {
        let (indent, name) = (phase.phase.matches('/').count(), phase.phase.rsplit('/').next().unwrap_or_default());
        write!(page, "<tr><td>{}{}<td class=number>{}", "&emsp;".repeat(indent), xml_text(name), grouped(phase.ios))?;
        write!(page, "<td><progress max={} value={}></progress>", total.max(1), phase.ios)?;
    }
    Ok(writeln!(page, "</table></details>")?)
}

pub(super) fn render(
    manifest: &Manifest,
    config: &Config,
    tables: &Tables,
    fits: &[Fit],
    figures: &[String],
) -> Result<String> {
    let title = xml_text(&config.title);
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\
         <title>{title}</title><style>{STYLE}</style>\n<h1>{title}</h1>"
    );
    let Shard { number, of } = manifest.shard;
    let shard = if of > 1 { format!(" --shard {number}/{of}") } else { String::new() };
    let command = xml_text(&format!("pdmlab sweep {}{shard}", shell_word(&manifest.config_name)));
    let (points, version) = (tables.rows.len(), xml_text(&manifest.program_version));
    writeln!(page, "<p>{points} points, measured by pdmlab {version}. To reproduce them:</p><pre>{command}</pre>")?;
    writeln!(page, "<details><summary>The config</summary><pre>{}</pre></details>", xml_text(&manifest.config))?;
    verdicts(&mut page, fits)?;

    for (experiment, figure) in config.experiments.iter().zip(figures) {
        writeln!(page, "<h2 id=\"{}\">{}</h2>\n{figure}", xml_text(&experiment.name), xml_text(&experiment.title))?;
        let rows = tables.rows.iter().filter(|row| row.experiment == experiment.name);
        let (measured, failed): (Vec<_>, Vec<_>) = rows.partition(|row| row.status == "ok");
        for alike in group_by(failed, |row| &row.status).iter().take(20) {
            writeln!(page, "<p class=exceeds>{} points did not run: {}</p>", alike.len(), xml_text(&alike[0].status))?;
        }
        page.push_str("<p>The cost of each phase, and the command that repeats the run, at the largest size:</p>");
        for series in group_by(measured, |row| (row.method(), &row.family)) {
            series
                .into_iter()
                .max_by_key(|row| row.n)
                .map(|row| phases(&mut page, experiment, row, tables))
                .transpose()?;
        }
    }
    Ok(page + "</html>\n")
}
