//! Writes inputs to files.

use std::io::Write;

use anyhow::Result;
use pdmlab_formats::{Labels, OutputFormat, write_graph};
use pdmlab_graph::EdgeList;
use pdmlab_lab::Request;
use pdmlab_lab::output::{AtomicFile, tell};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::distinct;
use pdmlab_simulator::{Machine, Source};

/// Writes a graph, and says if vertices or text labels are lost.
pub fn graph(
    machine: &Machine,
    graph: &EdgeList<f64>,
    labels: &Labels,
    format: OutputFormat,
    out: &mut AtomicFile,
) -> Result<()> {
    if !format.keeps_isolated_vertices() {
        let ends = Workspace::new(machine, 1).sort(graph.arcs()?.map(|arc| arc.u), |&end| end)?;
        let isolated = distinct(ends, |&end| end).fold(graph.vertices, |left, _| left - 1)?;
        if isolated > 0 {
            tell(format_args!("note: an edge list cannot hold the {isolated} isolated vertices; .graphml and .gr can"));
        }
    }
    if let Some(label) = labels.first_text().filter(|_| !format.keeps_labels()) {
        tell(format_args!("note: this format numbers its vertices, so labels such as {label:?} are lost"));
    }
    Ok(write_graph(machine, graph, labels, format, out)??)
}

/// Writes a member of a family of graphs.
pub fn generated_graph(request: &Request, format: OutputFormat, out: &mut AtomicFile) -> Result<()> {
    let list = request.shuffled()?;
    graph(request.machine, &list, &Labels::from_zero(list.vertices), format, out)
}

/// Writes a member of a family of keys, one key a line.
pub fn generated_keys(request: &Request, out: &mut AtomicFile) -> Result<()> {
    let mut keys = request.keys()?;
    while let Some(key) = keys.pull()? {
        writeln!(out, "{key}")?;
    }
    Ok(())
}

/// Writes a member of a family of lists, each node with its successor.
pub fn generated_list(request: &Request, out: &mut AtomicFile) -> Result<()> {
    if request.n == 1 {
        return Ok(writeln!(out, "0")?);
    }
    let mut links = request.links()?.scan()?;
    while let Some((node, successor)) = links.pull()?.map(|link| link.ends()) {
        writeln!(out, "{node} {successor}")?;
    }
    Ok(())
}
