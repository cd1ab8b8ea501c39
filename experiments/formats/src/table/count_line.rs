//! A first line that may count the vertices and edges. Only the end of the file shows whether it does.

use super::evidence::Body;
use super::sample::Sample;
use super::{Doubt, Schema};
use crate::{Format, Label, ReadOptions};

/// `n m`, or `n n m` as in a sparse matrix, or `n m` and a source, or `n` and `m` on a line each, or just one of them.
pub(crate) struct CountLine {
    pub(crate) line: u64,
    numbers: Vec<u64>,
    /// Whether it is too short for an edge.
    is_short: bool,
    /// Whether it has another number of fields than the rows below.
    stands_out: bool,
    /// Whether the user says that it is no edge, or that the file is nothing but edges.
    is_header: bool,
    insists: bool,
    rows: u64,
    /// The least and the greatest label below it, as long as all are natural numbers.
    range: Option<(u64, u64)>,
}

pub(crate) enum Verdict {
    /// It counts. With a number of vertices: the first label, and that number.
    Counts(Option<(u32, u64)>),
    /// It is an edge, with these ends and this weight.
    Edge([u64; 2], Option<u64>),
    Nothing,
}

impl CountLine {
    /// The line, and how many rows it takes.
    pub(super) fn find(sample: &Sample, schema: Schema, options: &ReadOptions) -> Option<(Self, usize)> {
        if schema != Schema::Edges || options.header == Some(false) || options.columns.is_some() {
            return None;
        }
        let natural = |field: &str| Label::integer(field)?.natural();
        let numbers_of = |at: usize| sample.rows.get(at)?.fields.iter().map(natural).collect::<Option<Vec<_>>>();
        let mut numbers = numbers_of(0)?;
        let is_short = numbers.len() == 1;
        let second = numbers_of(1).filter(|second| is_short && second.len() == 1);
        let taken = 1 + usize::from(second.is_some());
        numbers.extend(second.into_iter().flatten());

        let (body, width) = (Body(&sample.rows[taken..]), sample.rows[0].fields.len());
        let (vertices, edges) = match numbers[..] {
            _ if is_short && body.usual_width() >= 2 => (u64::MAX, u64::MAX),
            [vertices, edges] => (vertices, edges),
            [rows, columns, edges] if rows == columns => (rows, edges),
            [vertices, edges, source] if source <= vertices => (vertices, edges),
            _ => return None,
        };
        let fits = |column| body.all(column, |label| natural(label).is_some_and(|label| label <= vertices));
        let stands_out = body.usual_width() != width;
        let has_text_labels = numbers.len() == 2 && body.is_text(0) && body.is_text(1);
        let is_possible = (fits(0) && fits(1) || has_text_labels)
            && body.len() as u64 / 2 <= edges
            && (edges >= 2 || stands_out)
            && (!sample.is_complete || [edges, edges.saturating_mul(2)].contains(&(body.len() as u64)));
        let line = Self {
            line: sample.rows[0].line,
            numbers,
            is_short,
            stands_out,
            is_header: options.header == Some(true),
            insists: options.format == Some(Format::Edges),
            rows: 0,
            range: Some((u64::MAX, 0)),
        };
        (is_possible || is_short && body.usual_width() >= 2).then_some((line, taken))
    }

    /// Takes note of an edge below the line.
    pub(crate) fn see(&mut self, ends: [Label; 2]) {
        self.rows += 1;
        for end in ends {
            self.range = self.range.zip(end.natural()).map(|((least, most), end)| (least.min(end), most.max(end)));
        }
    }

    /// What the line is, now that all rows are seen, and what the user should know of that.
    pub(crate) fn verdict(&self) -> Result<(Verdict, Option<String>), Doubt> {
        let has_source = matches!(self.numbers[..], [rows, columns, _] if rows != columns);
        let (line, vertices) = (self.line, self.numbers[0]);
        let edges = self.numbers[self.numbers.len() - 1 - usize::from(has_source)];
        let range = self.range.filter(|&(least, most)| most < vertices || most == vertices && least > 0);
        let declared = range.map(|(least, _)| (u32::from(least > 0), vertices));
        let is_tight = range.is_some_and(|(_, most)| most + 1 >= vertices);
        let counts = match self.numbers.len() {
            1 if is_tight || edges != self.rows => declared.map(Some),
            1 => Some(None),
            _ if self.range.is_none() => (edges == self.rows).then_some(None),
            _ if has_source || edges != self.rows => declared
                .filter(|_| {
                    is_tight && edges >= 4 && [1, 2].map(|ends| edges.saturating_mul(ends)).contains(&self.rows)
                })
                .map(Some),
            _ => declared.map(Some),
        };
        let as_edge = || Verdict::Edge([vertices, self.numbers[1]], self.numbers.get(2).copied());
        let Some(declared) = counts else {
            return match self.is_short {
                _ if self.is_header => Ok((Verdict::Nothing, None)),
                true => Err(Doubt::new(
                    line,
                    "this is no edge, nor does it count the vertices or edges below; --header yes skips it",
                )),
                false if self.stands_out && range.is_some() => {
                    let rows = self.rows;
                    let note = format!(
                        "line {line} is read as an edge; as a count it would promise {edges} edges, not {rows}"
                    );
                    Ok((as_edge(), Some(note)))
                }
                false => Ok((as_edge(), None)),
            };
        };
        // As an edge, it would be a loop, or end at a vertex beyond all others.
        let is_loop = self.numbers.len() == 3 && !has_source;
        let is_plain_count = !has_source && edges == self.rows;
        let is_no_edge = self.stands_out
            || is_plain_count && (is_loop || self.range.is_none() || range.is_some_and(|(_, most)| edges > most));
        if self.is_header {
            Ok((Verdict::Counts(declared), None))
        } else if self.is_short || is_no_edge && !self.insists {
            let advice = if self.is_short { "" } else { "; --header no reads it as an edge" };
            Ok((
                Verdict::Counts(declared),
                Some(format!("line {line} is taken to count the vertices or edges{advice}")),
            ))
        } else if self.insists {
            let note = format!("line {line} is read as an edge; if it counts the vertices and edges, say --header yes");
            Ok((as_edge(), Some(note)))
        } else {
            let cause = "this is either an edge or the numbers of vertices and edges";
            Err(Doubt::new(line, format!("{cause}; --header no reads it as an edge, and --header yes as the numbers")))
        }
    }
}
