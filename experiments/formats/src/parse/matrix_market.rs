//! Boisvert, Pozo and Remington, *The Matrix Market Exchange Formats*.

use pdmlab_simulator::Result;

use super::check_count;
use crate::builder::Builder;
use crate::text::quoted;
use crate::{DecimalMark, Label, Text, number};

/// Whether the last word is zero. What is no number is neither zero nor anything else.
fn is_zero(text: &Text) -> Result<bool> {
    match number::parse(&text.piece(), Some(DecimalMark::Point)) {
        Ok(entry) if !entry.is_nan() => Ok(entry == 0.0),
        _ => Err(text.error(format!("the entry {} is not a number", quoted(&text.piece())))),
    }
}

/// Each entry of a square matrix is an edge; in the dense format, each that is not zero.
pub(super) fn matrix_market(text: &mut Text, graph: &mut Builder) -> Result<()> {
    text.skip_to_content(b"`")?;
    text.next_line()?;
    let banner = text.piece().to_ascii_lowercase();
    let ["matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
        banner.trim_start_matches('%').split_whitespace().take(6).collect::<Vec<_>>()[..]
    else {
        return Err(text.error("the banner is not `%%MatrixMarket matrix coordinate|array FIELD SYMMETRY`"));
    };
    if !matches!(field, "pattern" | "real" | "double" | "integer" | "unsigned-integer" | "complex")
        || (layout, field) == ("array", "pattern")
    {
        return Err(text.error(format!("{} is not a field of this Matrix Market format", quoted(field))));
    }
    if !matches!(symmetry, "general" | "symmetric" | "skew-symmetric" | "hermitian") {
        return Err(text.error(format!("{} is not a Matrix Market symmetry", quoted(symmetry))));
    }
    if graph.weighted && (field == "complex" || symmetry == "skew-symmetric") {
        return Err(text.error("a complex or skew-symmetric matrix has entries that cannot be weights"));
    }

    text.skip_to_content(b"%")?;
    let (n, columns): (u64, u64) = (text.integer("the number of rows")?, text.integer("the number of columns")?);
    graph.declare(1, n, text)?;
    if n != columns {
        return Err(text.error(format!("the matrix is {n} × {columns}; a graph needs a square one")));
    }
    let first_row = |column: u64| match symmetry {
        "general" => 1,
        "skew-symmetric" => column + 1,
        _ => column,
    };
    let mut cells = (1..=n).flat_map(|column| (first_row(column)..=n).map(move |row| [row, column]));
    let declared = match (layout, symmetry) {
        ("coordinate", _) => text.integer("the number of entries")?,
        (_, "general") => n * n,
        (_, "skew-symmetric") => n * n.saturating_sub(1) / 2,
        _ => n * (n + 1) / 2,
    };

    let mut found = 0;
    while text.skip_to_content(b"%`")? {
        found += 1;
        let [u, v] = match layout {
            "coordinate" => [graph.read_vertex(text)?, graph.read_vertex(text)?],
            _ => cells.next().unwrap_or_default().map(|index| Label::number(index as u32)),
        };
        if found > declared {
            break;
        }
        let weight = if field == "pattern" { 1.0 } else { graph.read_weight(text)? };
        let mut absent = layout == "array" && is_zero(text)?;
        if layout == "array" && field == "complex" {
            text.word("the imaginary part")?;
            absent &= is_zero(text)?;
        }
        match symmetry {
            _ if absent => {}
            "general" => graph.arc(u, v, weight, text)?,
            _ => graph.edge(u, v, weight, text)?,
        }
        if field == "complex" { text.skip_line()? } else { graph.end_line(text)? }
    }
    if field == "pattern" && graph.weighted && graph.unused.surplus.is_some() {
        graph.notes.push(
            "the banner says `pattern`, so every edge has weight 1; write `real` there to read the values".into(),
        );
    }
    check_count(text, "entries", declared, found)
}
