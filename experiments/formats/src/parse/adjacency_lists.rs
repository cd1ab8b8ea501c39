//! Formats with the neighbours of a vertex on each line: METIS and Boyer's.

use pdmlab_graph::generate::scramble;
use pdmlab_simulator::Result;

use super::{Parser, check_count};
use crate::builder::{Builder, Listing};
use crate::text::quoted;
use crate::{Label, Text};

/// From the `fmt` and `ncon` of a METIS header: how many numbers precede a vertex's neighbours, and whether each
/// neighbour has a weight.
pub(crate) fn metis_layout(format: Option<u64>, constraints: Option<u64>) -> Option<(u64, bool)> {
    let format = format.unwrap_or(0);
    let [sizes, vertex_weights, edge_weights] = [format / 100, format / 10 % 10, format % 10];
    let is_valid = sizes <= 1 && vertex_weights <= 1 && edge_weights <= 1;
    is_valid.then(|| (sizes.saturating_add(vertex_weights * constraints.unwrap_or(1).max(1)), edge_weights == 1))
}

/// Karypis, *METIS manual*, section 4.1.1. An empty line is a vertex.
pub(super) fn metis(text: &mut Text, graph: &mut Builder) -> Result<()> {
    text.skip_to_content(b"%#")?;
    let (vertices, edges): (u64, u64) = (text.integer("the number of vertices")?, text.integer("the number of edges")?);
    graph.declare(1, vertices, text)?;
    graph.listing = Listing::AtBothEnds;
    let mut optional = |what| if text.line_has_more()? { text.integer(what).map(Some) } else { Ok(None) };
    let layout = metis_layout(optional("the format")?, optional("the number of vertex weights")?);
    let (skipped, weighted) = layout.ok_or_else(|| text.error("the format is not up to three digits, each 0 or 1"))?;
    text.skip_line()?;

    // Each edge adds its hash at one end and takes it away at the other.
    let (mut lines, mut arcs, mut imbalance) = (0, 0, 0u64);
    while lines < vertices && (text.line_has_more()? || text.peek()?.is_some()) {
        if !matches!(text.peek()?, Some(b'%' | b'#')) {
            lines += 1;
            let u = Label::number(lines as u32);
            (0..skipped).try_for_each(|_| text.word("a vertex weight").map(drop))?;
            while text.line_has_more()? {
                let v = graph.read_vertex(text)?;
                let weight = if weighted { graph.read_weight(text)? } else { 1.0 };
                graph.edge(u, v, weight, text)?;
                arcs += 1;
                imbalance = imbalance.wrapping_add(scramble(u.0, v.0)).wrapping_sub(scramble(v.0, u.0));
            }
        }
        text.skip_line()?;
    }
    // A last vertex without neighbours leaves no trace if the file does not end in a line break.
    lines += u64::from(text.skip_to_content(b"%#")? || lines + 1 == vertices && skipped == 0);
    check_count(text, "vertices", vertices, lines)?;
    check_count(text, "ends of edges", edges.saturating_mul(2), arcs)?;
    if imbalance == 0 { Ok(()) } else { Err(text.error("an edge is listed at only one of its ends")) }
}

/// The adjacency lists of the Edge Addition Planarity Suite: `N=count`, then `v: neighbours` and a terminator, which
/// is 0 if vertices count from 1 and -1 if they count from 0.
pub(super) struct Boyer;

impl Parser for Boyer {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        text.skip_to_content(b"#")?;
        if !text.skip_prefix("N=")? {
            return Err(text.error("the first line is not `N=count`"));
        }
        let vertices = text.integer("the number of vertices")?;
        text.skip_to_content(b"")?;
        let first = u32::from(text.peek()? != Some(b'0'));
        graph.declare(first, vertices, text)?;
        graph.listing = Listing::AtBothEnds;
        for u in first..first + vertices as u32 {
            if !text.skip_to_content(b"")? {
                return check_count(text, "vertices", vertices, (u - first).into());
            }
            text.read_until(false, |byte| byte == b':')?;
            if text.piece().trim().parse() != Ok(u) || !text.skip_prefix(":")? {
                return Err(text.error(format!("expected `{u}:`, found {}", quoted(&text.piece()))));
            }
            while let v = text.integer::<i64>("the next neighbour or the end of the list")?
                && v != i64::from(first) - 1
            {
                graph.edge(Label::number(u), graph.index(v, text)?, 1.0, text)?;
            }
        }
        Ok(())
    }

    /// The suite may add data of its own, such as a drawing, in a section that starts with `<`.
    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        Ok(text.skip_to_content(b"#")? && text.peek()? != Some(b'<'))
    }
}
