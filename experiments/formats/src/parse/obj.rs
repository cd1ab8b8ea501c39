//! Wavefront OBJ. Its `v`, `f` and `l` statements are the graph; the others say nothing about it.

use pdmlab_graph::Vertex;
use pdmlab_simulator::Result;

use super::polygon::{Polygon, check_coordinate};
use crate::Text;
use crate::builder::{Builder, Listing};
use crate::text::quoted;

/// Reads the next word of a statement, unless that has ended. A backslash at the end of a line continues it.
fn next_word(text: &mut Text) -> Result<bool> {
    while text.line_has_more()? && text.peek()? != Some(b'#') {
        if !text.skip_prefix("\\")? {
            text.read_until(false, |byte| matches!(byte, b' ' | b'\t' | b'#' | b'\\'))?;
            return Ok(true);
        }
        if !text.line_has_more()? {
            text.skip_line()?;
        }
    }
    Ok(false)
}

pub(super) fn obj(text: &mut Text, graph: &mut Builder) -> Result<()> {
    graph.listing = Listing::InEachFace;
    let (mut vertices, mut first_curve) = (0, None);
    graph.declare(1, vertices, text)?;
    while text.skip_to_content(b"#")? {
        match &*if next_word(text)? { text.piece() } else { "".into() } {
            "v" => {
                for _ in 0..3 {
                    if !next_word(text)? {
                        return Err(text.error("a coordinate is missing"));
                    }
                    check_coordinate(text)?;
                }
                vertices += 1;
                graph.declare(1, vertices, text)?;
            }
            // `fo` is the older name of `f`.
            "f" | "fo" => read_element(text, graph, vertices as i64, true)?,
            "l" => read_element(text, graph, vertices as i64, false)?,
            "curv" | "surf" => drop(first_curve.get_or_insert(text.line_number())),
            _ => {}
        }
        while next_word(text)? {}
        text.skip_line()?;
    }
    graph.notes.extend(first_curve.map(|line| format!("curves and surfaces, the first on line {line}, give no edges")));
    if vertices == 0 { Err(text.error("there is no `v` line")) } else { Ok(()) }
}

fn read_element(text: &mut Text, graph: &mut Builder, vertices: i64, is_face: bool) -> Result<()> {
    let mut polygon = Polygon::new(1);
    while next_word(text)? {
        let index = text.piece().split('/').next().and_then(|index| index.parse::<i64>().ok());
        let index = index.ok_or_else(|| text.error(format!("{} is not a vertex", quoted(&text.piece()))))?;
        // Negative indices count back from the latest vertex.
        let index = if (-vertices..0).contains(&index) { vertices + 1 + index } else { index };
        graph.index(index, text)?;
        polygon.add(index as Vertex - 1, is_face, graph)?;
    }
    match is_face {
        true if polygon.len < 3 => Err(text.error("a face needs three vertices")),
        true => polygon.close(graph),
        false => Ok(()),
    }
}
