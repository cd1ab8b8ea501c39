//! `report.html` of a sweep.

use std::fmt::Write;

use anyhow::Result;
use pdmlab_formats::xml_text;
use pdmlab_formula::count::grouped;
use pdmlab_sweep::{Experiment, Findings, Fit, Row, remarks};
use pdmlab_verdict::group_by;

use crate::commands::{row_command, sweep_command};
use crate::{html, lesson, verdicts};

/// The phases of `solve` at the largest point of one algorithm and family.
fn phases(page: &mut String, findings: &Findings, experiment: &Experiment, row: &Row) -> Result<()> {
    let (algorithm, family) = (xml_text(&row.method(|_| true)), xml_text(&row.family));
    let cost = row.ios.map_or("in memory".into(), |ios| format!("{} I/Os", grouped(ios)));
    write!(page, "<details><summary>{algorithm} on {family}, n = {}: {cost}</summary>", grouped(row.n))?;
    write!(page, "<pre>{}</pre><table>", xml_text(&row_command(&findings.manifest, experiment, row)))?;
    let of_solve = findings.tables.phases(row).iter().filter(|phase| phase.phase.starts_with("solve"));
    for (phase, total) in of_solve.zip(row.ios.into_iter().cycle()) {
        let (indent, name) = (phase.phase.matches('/').count(), phase.phase.rsplit('/').next().unwrap_or_default());
        write!(page, "<tr><td>{}{}<td class=number>{}", "&emsp;".repeat(indent), xml_text(name), grouped(phase.ios))?;
        write!(page, "<td><progress max={} value={}></progress>", total.max(1), phase.ios)?;
    }
    Ok(writeln!(page, "</table></details>")?)
}

fn section(
    page: &mut String,
    findings: &Findings,
    experiment: &Experiment,
    rows: Vec<&Row>,
    fits: &[&Fit],
    figure: &str,
) -> Result<()> {
    writeln!(page, "<h2 id=\"{}\">{}</h2>\n{figure}", xml_text(&experiment.name), xml_text(&experiment.title))?;
    let (measured, failed): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.is_ok());
    for alike in group_by(failed, |row| &row.status).iter().take(20) {
        writeln!(page, "<p class=exceeds>{} points did not run: {}</p>", alike.len(), xml_text(&alike[0].status))?;
    }
    for remark in remarks(measured.iter().copied()) {
        writeln!(page, "<p class=remark>{}</p>", xml_text(&remark))?;
    }
    fits.iter().filter(|fit| !fit.bound.is_empty()).try_for_each(|fit| verdicts::reasons(page, fit))?;
    page.push_str(match findings.tables.has_phases {
        true => "<p>The cost of each phase, and the command that repeats the run, at the largest size:</p>",
        false => "<p>The command that repeats the run, at the largest size:</p>",
    });
    let series = group_by(measured, |row| (&row.algorithm, row.variant(), &row.family));
    let mut largest = series.into_iter().filter_map(|rows| rows.into_iter().max_by_key(|row| row.n));
    largest.try_for_each(|row| phases(page, findings, experiment, row))
}

pub(crate) fn render(findings: &Findings, figures: &[String]) -> Result<String> {
    let (Findings { manifest, config, tables, fits, .. }, mut page) = (findings, html::head(&findings.config.title));
    if let Some(lesson) = &config.lesson {
        lesson::render(&mut page, findings, lesson, figures)?;
        page.push_str("<details id=measurements><summary>The measurements: verdicts, phases and commands</summary>");
    }
    verdicts::overview(&mut page, fits)?;
    let measured = tables.by_experiment(config).into_iter().zip(crate::fits_by_experiment(config, fits));
    for ((experiment, figure), (rows, fits)) in config.experiments.iter().zip(figures).zip(measured) {
        section(&mut page, findings, experiment, rows, &fits, if config.lesson.is_some() { "" } else { figure })?;
    }
    page.extend(config.lesson.as_ref().map(|_| "</details>"));
    let (points, version) = (tables.rows.len(), xml_text(&manifest.program_version));
    writeln!(page, "<h2>To reproduce</h2><p>{points} points, measured with pdmlab {version}.</p>")?;
    writeln!(page, "<pre>{}</pre>", xml_text(&sweep_command(manifest)))?;
    writeln!(page, "<details><summary>The config</summary><pre>{}</pre></details>", xml_text(&manifest.config))?;
    Ok(page + "</html>\n")
}
