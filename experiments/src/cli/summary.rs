//! The readable form of a report, and aligned tables.

use std::io::{self, Write};

use pdmlab_formula::Formula;
use pdmlab_formula::count::{brief, counted, grouped, vertices_and_edges};
use pdmlab_lab::host::bytes_text;

use crate::Report;

/// Prints rows in columns. Those from `first_numeric` on are aligned to the right.
pub(super) fn table(out: &mut dyn Write, rows: &[Vec<String>], first_numeric: usize) -> io::Result<()> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    rows.iter().try_for_each(|row| {
        let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
            if column < first_numeric { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        };
        writeln!(out, "{}", row.iter().zip(&widths).enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end())
    })
}

pub(super) fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).into()
}

fn size(report: &Report) -> String {
    match report.vertices.zip(report.edges) {
        Some((vertices, edges)) => vertices_and_edges(vertices, edges),
        None => format!("N = {}", grouped(report.size)),
    }
}

fn cost(report: &Report) -> String {
    let Some(ios) = report.ios else { return "in memory".into() };
    let formula = report.bound.as_ref().and_then(|text| Formula::bound(text).ok()).map(|bound| bound.math_as_factor());
    let ratio = report.ratio.zip(formula).map(|(ratio, formula)| format!(" = {} × {formula}", brief(ratio)));
    counted(ios, ["I/O", "I/Os"]) + &ratio.unwrap_or_default()
}

fn on_device(report: &Report) -> Option<String> {
    let (device, seconds) = (report.device.as_ref()?, brief(report.device_seconds?));
    Some(format!("on {device}: {seconds} s for the I/Os, of which {} seek", grouped(report.seeking_ios)))
}

fn findings(report: &Report) -> Vec<String> {
    let fields = report.answer.iter().filter(|(_, value)| !value.is_null());
    let fields =
        fields.map(|(field, value)| format!("{field}: {}", value.as_str().map_or(value.to_string(), Into::into)));
    let outside = report
        .broken_assumption
        .iter()
        .map(|condition| format!("the bound is not claimed here: it assumes {condition}"));
    fields.chain([if report.verified { "verified" } else { "unchecked" }.into()]).chain(outside).collect()
}

fn read_as(out: &mut dyn Write, reading: Option<&str>) -> io::Result<()> {
    reading.map_or(Ok(()), |reading| writeln!(out, "read as {reading}"))
}

/// One line, for a graph among many, under any words on how their file was read.
pub(super) fn line(out: &mut dyn Write, report: &Report, reading: Option<&str>) -> io::Result<()> {
    read_as(out, reading)?;
    writeln!(
        out,
        "graph {}: {}",
        report.graph,
        [vec![size(report), cost(report)], Vec::from_iter(on_device(report)), findings(report)].concat().join("; ")
    )
}

pub(super) fn full(out: &mut dyn Write, report: &Report, input: &str, reading: Option<&str>) -> io::Result<()> {
    let Report { algorithm, disks, block, memory, .. } = report;
    writeln!(out, "{algorithm} on {input}: {}", size(report))?;
    read_as(out, reading)?;
    writeln!(out, "machine: D = {disks}, B = {block}, M = {}", grouped(*memory as u64))?;
    if report.params.iter().next().is_some() {
        writeln!(
            out,
            "parameters: {}",
            Vec::from_iter(report.params.iter().map(|(name, value)| format!("{name} = {value}"))).join(", ")
        )?;
    }
    let (heap, blocks) = (bytes_text(report.peak_heap_bytes), counted(report.peak_disk_blocks, ["block", "blocks"]));
    writeln!(out, "solve: {}; peak heap {heap}; peak disk {blocks}", cost(report))?;
    if let Some(on_device) = on_device(report) {
        writeln!(out, "{on_device}")?;
    }
    findings(report).iter().try_for_each(|finding| writeln!(out, "{finding}"))?;
    writeln!(out)?;

    let mut rows = vec![row(["stage and phase", "I/Os", "blocks read", "blocks written", "seeks", "seconds"])];
    rows[0].extend(report.device.as_ref().map(|_| "on the device".into()));
    for (path, phase) in report.phases() {
        let mark = if phase.in_memory { " (in memory)" } else { "" };
        let name = format!("{}{}{mark}", "  ".repeat(path.len() - 1), phase.name);
        let counts = [phase.ios, phase.blocks_read, phase.blocks_written, phase.seeks].map(grouped);
        let times = [Some(phase.seconds), phase.device_seconds].into_iter().flatten();
        rows.push([name].into_iter().chain(counts).chain(times.map(|seconds| format!("{seconds:.3}"))).collect());
    }
    table(out, &rows, 1)
}
