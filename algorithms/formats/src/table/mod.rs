//! Delimited text as people and spreadsheets save it. Edge lists, lists, keys and vertex weights all come this way.

mod layout;
mod split;

use std::borrow::Cow;

use layout::Layout;
use pdmlab_simulator::Result;
use split::Fields;

use crate::{ReadOptions, Text, number};

/// The columns that a reader wants: first the labels, then a value.
pub(crate) struct Schema {
    /// For each column, the header names that mean it, best first.
    names: &'static [&'static [&'static str]],
    labels: usize,
    /// How many columns a header must name.
    required: usize,
    /// Whether a row may end after its first field.
    short_rows: bool,
}

const TAIL: &[&str] = &[
    "source", "src", "from", "origin", "start", "tail", "u", "node1", "nodea", "vertex1", "v1", "id1", "first",
    "parent", "node",
];
const HEAD: &[&str] = &[
    "target",
    "dst",
    "dest",
    "to",
    "destination",
    "end",
    "head",
    "v",
    "node2",
    "nodeb",
    "vertex2",
    "v2",
    "id2",
    "second",
    "child",
    "successor",
    "next",
];
pub(crate) const WEIGHT: &[&str] = &["weight", "weights", "w", "length", "distance", "dist", "cost", "value"];

impl Schema {
    pub(crate) const EDGES: Self = Self { names: &[TAIL, HEAD, WEIGHT], labels: 2, required: 2, short_rows: false };
    pub(crate) const LINKS: Self = Self { names: &[TAIL, HEAD], labels: 2, required: 2, short_rows: true };
    pub(crate) const KEYS: Self = Self { names: &[&["key", "keys"]], labels: 0, required: 1, short_rows: false };
    pub(crate) const VERTEX_WEIGHTS: Self = Self {
        names: &[&["label", "vertex", "node", "id", "name"], WEIGHT],
        labels: 1,
        required: 2,
        short_rows: false,
    };
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '%'])
}

fn starts_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Text for a CSV cell. What a spreadsheet would run as a formula gets an apostrophe first, which reading removes.
pub fn spreadsheet_safe(text: &str) -> Cow<'_, str> {
    if starts_formula(text) && text.parse::<i64>().is_err() { format!("'{text}").into() } else { text.into() }
}

pub(crate) struct Table {
    layout: Layout,
    fields: Fields,
}

impl Table {
    /// Looks at the start of `text`. Its sample is too large for a stage, so call this before one.
    pub(crate) fn new(text: &mut Text, schema: &Schema, options: &ReadOptions) -> Result<Self> {
        let layout = Layout::of(&text.sample()?.0, schema, options).map_err(|cause| text.error(cause))?;
        Ok(Self { layout, fields: Fields::default() })
    }

    /// What the user should know about how the table is read.
    pub(crate) fn notes(&self, weighted: bool) -> impl Iterator<Item = String> {
        self.layout.note.iter().chain(self.layout.weight_note.iter().filter(move |_| weighted)).cloned()
    }

    /// Moves to the next row of data, unless the file has ended.
    pub(crate) fn next_row(&mut self, text: &mut Text) -> Result<bool> {
        // One more than is used, for networkx's attributes and to tell that a row has too many.
        let wanted = self.layout.columns.iter().flatten().max().map_or(0, |last| last.saturating_add(2));
        while text.next_line()? {
            let first_line = text.line_number();
            if first_line < self.layout.first_line || is_comment(&text.piece()) {
                continue;
            }
            for lines in 1.. {
                if self.fields.split(&text.piece(), self.layout.separator, wanted) {
                    break;
                } else if lines == 100 || !text.extend_line()? {
                    return Err(text.error_at(first_line, "a quotation mark is never closed"));
                }
            }
            if self.fields.iter().any(|field| field.contains('\0')) {
                return Err(text.error("there is a NUL byte: this is no text file, or it is damaged"));
            }
            let is_header = |header: &Vec<String>| self.fields.iter().eq(header.iter().take(wanted));
            let is_blank = self.fields.iter().all(|field| field.chars().all(|c| ",;\x1a".contains(c)));
            if !is_blank && !self.layout.header.as_ref().is_some_and(is_header) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A field of the current row, by its place in the schema; empty if there is none.
    pub(crate) fn field(&self, column: usize) -> &str {
        let field = self.layout.columns.get(column).copied().flatten().map_or("", |at| self.fields.get(at));
        field.strip_prefix('\'').filter(|rest| starts_formula(rest)).unwrap_or(field)
    }

    /// Whether the row has fields that neither the schema nor a header accounts for.
    pub(crate) fn has_unnamed_fields(&self) -> bool {
        self.layout.header.is_none() && self.fields.len() > self.layout.columns.len()
    }

    /// The weight in a column of the current row, unless that is empty.
    pub(crate) fn weight(&self, column: usize, text: &Text) -> Result<Option<f64>> {
        let line;
        let mut field = self.field(column);
        if field.starts_with('{') {
            // networkx writes `u v {'weight': 3}`.
            line = text.piece();
            let value = line.split_once("'weight':").map_or("", |(_, rest)| rest);
            field = value.split([',', '}']).next().unwrap_or_default().trim();
        }
        let weight = (!field.is_empty()).then(|| number::weight(field, self.layout.decimal));
        weight.transpose().map_err(|cause| text.error(cause))
    }
}
