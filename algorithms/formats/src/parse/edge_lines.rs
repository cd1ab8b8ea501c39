//! Formats with an edge on each line: edge lists, DIMACS and Matrix Market.

use pdmlab_simulator::Result;

use super::{Parser, check_count};
use crate::builder::Builder;
use crate::table::Table;
use crate::text::quoted;
use crate::{Label, Text};

pub(crate) struct EdgeTable {
    table: Table,
    allows_tails: bool,
}

impl EdgeTable {
    pub(crate) fn of_edges(table: Table) -> Self {
        Self { table, allows_tails: false }
    }

    pub(crate) fn of_links(table: Table) -> Self {
        Self { table, allows_tails: true }
    }
}

impl Parser for EdgeTable {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        graph.notes.extend(self.table.notes(graph.weighted));
        while self.table.next_row(text)? {
            let (u, v) = (self.table.field(0), self.table.field(1));
            if u.is_empty() || v.is_empty() && !self.allows_tails {
                return Err(text.error(format!("an edge needs two ends, and this is {}", quoted(text.piece().trim()))));
            }
            let u = graph.label(u, text)?;
            if v.is_empty() {
                graph.vertex(u)?;
                continue;
            }
            let v = graph.label(v, text)?;
            let weight = if graph.weighted { self.table.weight(2, text)? } else { None };
            let weight = graph.weight_or_one(weight, text);
            graph.arc(u, v, weight, text)?;
        }
        Ok(())
    }
}

/// The formats of the DIMACS challenges on shortest paths (`p sp`, `a u v w`) and colouring (`p edge`, `e u v`).
pub(super) fn dimacs(text: &mut Text, graph: &mut Builder) -> Result<()> {
    let (mut declared, mut found) = (None, 0);
    while text.skip_to_content(b"c")? {
        let kind = text.word("the kind of line")?;
        match (&*kind, declared) {
            ("p", None) => {
                text.word("the kind of problem")?;
                let vertices = text.integer("the number of vertices")?;
                graph.declare(1, vertices, text)?;
                declared = Some(text.integer::<u64>("the number of edges")?);
            }
            ("p", Some(_)) => return Err(text.error("there is a second `p` line")),
            (_, None) => return Err(text.error("the `p` line must come first")),
            ("a", _) => {
                let (u, v, weight) = (graph.read_vertex(text)?, graph.read_vertex(text)?, graph.read_weight(text)?);
                graph.arc(u, v, weight, text)?;
                found += 1;
            }
            ("e", _) => {
                let (u, v) = (graph.read_vertex(text)?, graph.read_vertex(text)?);
                let weight = text.line_has_more()?.then(|| graph.read_weight(text)).transpose()?;
                let weight = graph.weight_or_one(weight, text);
                graph.edge(u, v, weight, text)?;
                found += 1;
            }
            // Vertex values, coordinates and parameters.
            ("n" | "v" | "d" | "x", _) => {}
            _ => return Err(text.error(format!("{} starts no DIMACS line", quoted(&text.piece())))),
        }
        text.skip_line()?;
    }
    check_count(text, "edges", declared.ok_or_else(|| text.error("there is no `p` line"))?, found)
}

/// Boisvert, Pozo and Remington, *The Matrix Market Exchange Formats*. Each entry of a square matrix is an edge; in
/// the dense format, each that is not zero.
pub(super) fn matrix_market(text: &mut Text, graph: &mut Builder) -> Result<()> {
    text.skip_to_content(b"")?;
    text.next_line()?;
    let banner = text.piece().to_ascii_lowercase();
    let ["%%matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
        banner.split_whitespace().take(6).collect::<Vec<_>>()[..]
    else {
        return Err(text.error("the banner is not `%%MatrixMarket matrix coordinate|array FIELD SYMMETRY`"));
    };
    if !matches!(field, "pattern" | "real" | "double" | "integer" | "complex")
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
    while text.skip_to_content(b"%")? {
        found += 1;
        let [u, v] = match layout {
            "coordinate" => [graph.read_vertex(text)?, graph.read_vertex(text)?],
            _ => cells.next().unwrap_or_default().map(|index| Label::number(index as u32)),
        };
        if found > declared {
            break;
        }
        let weight = if field == "pattern" { 1.0 } else { graph.read_weight(text)? };
        let is_zero = |text: &Text| text.piece().parse() == Ok(0.0);
        let absent = layout == "array" && is_zero(text) && (field != "complex" || text.next_word()? && is_zero(text));
        match symmetry {
            _ if absent => {}
            "general" => graph.arc(u, v, weight, text)?,
            _ => graph.edge(u, v, weight, text)?,
        }
        text.skip_line()?;
    }
    check_count(text, "entries", declared, found)
}
