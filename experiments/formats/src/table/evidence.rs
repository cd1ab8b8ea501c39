//! What many rows show about a column, or about two.

use std::borrow::Cow;
use std::collections::HashSet;

use super::split::Fields;
use crate::number;

/// What R, Python, SQL and spreadsheets write for no value.
pub(super) fn means_missing(field: &str) -> bool {
    matches!(field, "NA" | "<NA>" | "N/A" | "n/a" | "#N/A" | "NaN" | "nan" | "NULL" | "null" | "None" | "nil" | "\\N")
}

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) fields: Fields,
    /// Whether an empty row is above it.
    pub(super) follows_gap: bool,
}

/// See [`Body::values`]. Dozens of tests go through it, each once for a file, so its step is compiled only once.
#[derive(Clone)]
struct Values<'a> {
    rows: std::slice::Iter<'a, Row>,
    column: usize,
}

impl<'a> Iterator for Values<'a> {
    type Item = &'a str;

    #[inline(never)]
    fn next(&mut self) -> Option<&'a str> {
        let mut fields = self.rows.by_ref().map(|row| row.fields.get(self.column));
        fields.find(|field| !field.is_empty() && !means_missing(field))
    }
}

/// Rows of data.
#[derive(Clone, Copy)]
pub(super) struct Body<'a>(pub(super) &'a [Row]);

impl<'a> Body<'a> {
    pub(super) fn len(self) -> usize {
        self.0.len()
    }

    pub(super) fn widths(self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|row| row.fields.len())
    }

    pub(super) fn width(self) -> usize {
        self.widths().max().unwrap_or(0)
    }

    /// The width of the middle row, by width.
    pub(super) fn usual_width(self) -> usize {
        let mut widths: Vec<_> = self.widths().collect();
        widths.sort_unstable();
        widths.get(widths.len() / 2).copied().unwrap_or(0)
    }

    pub(super) fn is_ragged(self) -> bool {
        self.widths().min() != self.widths().max()
    }

    pub(super) fn cells(self) -> Vec<Vec<&'a str>> {
        self.0.iter().map(|row| row.fields.iter().collect()).collect()
    }

    /// The values that a column has.
    pub(super) fn values(self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        Values { rows: self.0.iter(), column }
    }

    /// Whether it has values, and all pass the test.
    pub(super) fn all(self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.values(column).next().is_some() && self.values(column).all(test)
    }

    /// Whether more than half of its values pass the test.
    pub(super) fn most(self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.values(column).filter(|value| test(value)).count() > self.values(column).count()
    }

    pub(super) fn is_whole(self, column: usize) -> bool {
        self.all(column, |value| number::whole(value).is_some() || value.parse::<u64>().is_ok())
    }

    pub(super) fn is_text(self, column: usize) -> bool {
        self.most(column, |value| !number::is_number(value))
    }

    /// Whether two columns could hold the same sort of label.
    pub(super) fn are_alike(self, [u, v]: [usize; 2]) -> bool {
        self.is_text(u) && self.is_text(v) || self.is_whole(u) && self.is_whole(v)
    }

    /// Whether it has seconds since 1970, from 2001 on, or a finer unit.
    pub(super) fn is_clock(self, column: usize) -> bool {
        let is_time = |value: &str| matches!(value.len(), 10 | 13) && value.starts_with('1');
        self.is_whole(column) && self.all(column, is_time)
    }

    /// Whether it counts the rows, from 0 or 1.
    pub(super) fn is_counter(self, column: usize) -> bool {
        let counts_from =
            |first: usize| self.0.iter().zip(first..).all(|(row, at)| row.fields.get(column).parse() == Ok(at));
        !self.0.is_empty() && (counts_from(0) || counts_from(1))
    }

    pub(super) fn is_quoted(self, column: usize) -> bool {
        self.0.iter().all(|row| row.fields.was_quoted(column) || means_missing(row.fields.get(column)))
    }

    pub(super) fn labels(self, column: usize) -> HashSet<Cow<'a, str>> {
        self.values(column).map(|value| number::whole(value).map_or(value.into(), |n| n.to_string().into())).collect()
    }

    pub(super) fn is_distinct(self, column: usize) -> bool {
        self.labels(column).len() == self.len()
    }

    /// The share of their labels that two columns have in common. The two ends of most graphs have many.
    pub(super) fn overlap(self, [u, v]: [usize; 2]) -> f64 {
        let (u, v) = (self.labels(u), self.labels(v));
        u.intersection(&v).count() as f64 / u.union(&v).count().max(1) as f64
    }

    pub(super) fn has_loop(self, [u, v]: [usize; 2]) -> bool {
        self.0.iter().any(|row| row.fields.get(u) == row.fields.get(v))
    }

    pub(super) fn has_label(self, columns: &[usize], label: &str) -> bool {
        self.0.iter().any(|row| columns.iter().any(|&column| row.fields.get(column) == label))
    }
}
