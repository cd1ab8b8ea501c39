//! Recognises an adjacency matrix among tables, and the names around it.

use std::collections::HashSet;

use super::decimal::decimal_mark;
use super::evidence::{Body, Row, means_missing};
use super::header::MAX_TITLE_ROWS;
use super::names::{Names, placeholder_base};
use super::sample::Sample;
use super::split::{Dialect, Separator};
use super::{Doubt, Schema};
use crate::{DecimalMark, ReadOptions, number};

pub(crate) struct MatrixLayout {
    pub(crate) dialect: Dialect,
    /// Titles and a line with the size take up the lines before this one.
    pub(crate) first_line: u64,
    /// If there is a header: how many of its fields come before the names.
    pub(crate) header: Option<usize>,
    /// If the header only numbers the columns: from where.
    pub(crate) base: Option<u32>,
    pub(crate) has_row_names: bool,
    pub(crate) decimal: Result<Option<DecimalMark>, Doubt>,
}

/// The value of an entry. No edge is 0, also where it is written as nothing, a dash or an infinite distance.
pub(crate) fn entry(field: &str, mark: Option<DecimalMark>) -> Result<f64, String> {
    match field {
        "0" | "" | "-" | "FALSE" | "False" | "false" | "∞" => Ok(0.0),
        "1" | "TRUE" | "True" | "true" => Ok(1.0),
        _ => number::parse(field, mark).and_then(|value| match value {
            f64::INFINITY if !number::is_number(field) => Ok(0.0),
            _ if value.is_nan() => Err(format!("`{field}` is not a number")),
            _ => Ok(value),
        }),
    }
}

/// A name as it is compared between a row and its column, where R turns `New York` into `New.York` and `7` into `X7`.
pub(crate) fn loose_name(name: &str) -> String {
    let name = name.strip_prefix('X').filter(|rest| !rest.starts_with(char::is_alphabetic)).unwrap_or(name);
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// One way to see the rows as a matrix.
#[derive(Clone, Copy)]
struct Frame<'a> {
    header: Option<&'a Row>,
    body: Body<'a>,
    /// 1 if there are row names.
    margin: usize,
    side: usize,
}

impl<'a> Frame<'a> {
    /// The frames whose names are plausible, the likeliest first.
    fn all(sample: &'a Sample, options: &ReadOptions) -> Vec<Self> {
        let width = Body(&sample.rows).width();
        let is_title =
            |row: &&Row| row.fields.len() < width.saturating_sub(1).min(3) || row.fields.len() < width.min(2);
        let rows = &sample.rows[sample.rows.iter().take(MAX_TITLE_ROWS).take_while(is_title).count()..];
        let frame = |(has_header, margin): (bool, usize)| {
            let (first, below) = rows.split_first().filter(|_| options.header.is_none_or(|said| said == has_header))?;
            let (header, body) = if has_header { (Some(first), Body(below)) } else { (None, Body(rows)) };
            let frame = Self { header, body, margin, side: width.checked_sub(margin).filter(|&side| side > 0)? };
            let rows_fit =
                margin == 0 || body.is_distinct(0) && (body.is_text(0) || body.is_whole(0) || body.len() == 0);
            (rows_fit && frame.header_fits()).then_some(frame)
        };
        [(true, 1), (false, 0), (true, 0), (false, 1)].into_iter().filter_map(frame).collect()
    }

    /// Whether the header, if any, has a name for each column.
    fn header_fits(self) -> bool {
        let Some(header) = self.header else { return true };
        let names = self.column_names();
        let is_name = |name: &&str| entry(name, Some(DecimalMark::Point)).is_err() || name.parse::<u64>().is_ok();
        let has_number_in_corner = self.corner() == Some(1) && number::is_number(header.fields.get(0));
        HashSet::<&&str>::from_iter(&names).len() == self.side && names.iter().all(is_name) && !has_number_in_corner
    }

    /// Whether the names could be entries or labels just as well.
    fn has_weak_names(self) -> bool {
        let names = self.column_names();
        let has_corner = self.corner() == Some(1) || self.header.is_some_and(|header| header.fields.was_quoted(0));
        match self.header {
            Some(_) if placeholder_base(names.iter().copied()).is_some() => true,
            Some(_) => !has_corner && names.iter().all(|name| number::is_number(name)),
            None => self.margin == 1 && !self.body.is_text(0),
        }
    }

    fn corner(self) -> Option<usize> {
        self.header.map(|header| header.fields.len().saturating_sub(self.side))
    }

    fn column_names(self) -> Vec<&'a str> {
        self.header.map_or_else(Vec::new, |header| header.fields.iter().skip(self.corner().unwrap_or(0)).collect())
    }

    fn is_square(self, is_complete: bool) -> bool {
        self.body.len() == self.side || !is_complete && self.body.len() < self.side
    }

    /// Whether every row is named like a column.
    fn names_agree(self) -> bool {
        let columns: HashSet<_> = self.column_names().into_iter().map(loose_name).collect();
        self.margin == 1 && self.body.len() > 0 && self.body.values(0).all(|name| columns.contains(&loose_name(name)))
    }

    /// The entries, if nearly all are numbers: a damaged matrix is to get a matrix's error. The diagonal may have
    /// anything, such as a dash.
    fn entries(self, separator: Separator) -> Option<Vec<Vec<f64>>> {
        let may_be_short = self.header.is_some() && separator != Separator::WhiteSpace;
        let mut flaws = 0;
        let of_row = |(at, row): (usize, &Row)| {
            flaws += usize::from(!may_be_short && row.fields.len() < self.margin + self.side);
            let value = |column| {
                let field = row.fields.get(self.margin + column);
                entry(field, Some(DecimalMark::Point)).unwrap_or_else(|_| {
                    flaws += usize::from(column != at && !means_missing(field));
                    0.0
                })
            };
            (0..self.side).map(value).collect()
        };
        let entries: Vec<_> = self.body.0.iter().enumerate().map(of_row).collect();
        (flaws <= entries.len() / 4).then_some(entries)
    }

    fn layout(self, sample: &Sample, options: &ReadOptions) -> MatrixLayout {
        let values =
            self.body.0.iter().flat_map(|row| row.fields.iter().skip(self.margin).map(|value| (row.line, value)));
        MatrixLayout {
            dialect: sample.dialect,
            first_line: self.header.or(self.body.0.first()).map_or(0, |row| row.line),
            header: self.corner(),
            base: placeholder_base(self.column_names().into_iter()).filter(|_| !self.names_agree()),
            has_row_names: self.margin == 1,
            decimal: options
                .decimal
                .map_or_else(|| decimal_mark(values, sample.dialect.separator), |mark| Ok(Some(mark))),
        }
    }

    /// Whether it is an adjacency matrix beyond doubt. An error if it is as likely one as an edge list.
    fn is_matrix(self, sample: &Sample) -> Result<bool, Doubt> {
        let is_square = self.is_square(sample.is_complete);
        let is_named = is_square && self.side >= 2 && self.names_agree() && !self.has_weak_names();
        // Short rows under a long header would be spelled out to far more than the sample's size.
        if self.body.len().saturating_mul(self.side) > 1 << 20 {
            return Ok(is_named);
        }
        let Some(entries) = self.entries(sample.dialect.separator) else { return Ok(is_named && self.side > 3) };
        let names_ends = Names::new(self.column_names().into_iter()).required(Schema::Edges).is_some();
        if is_named || self.side < 3 || names_ends && !self.has_weak_names() {
            return Ok(is_named);
        }
        let line = self.body.0.first().map_or(1, |row| row.line);
        let is_binary = entries.iter().flatten().all(|&value| value == 0.0 || value == 1.0);
        let mostly_zero = |column: usize| 2 * entries.iter().filter(|row| row[column] == 0.0).count() > entries.len();
        let is_sparse = is_binary || mostly_zero(0) && mostly_zero(1);
        let is_hollow = entries.iter().enumerate().all(|(at, row)| row.get(at).is_none_or(|&entry| entry == 0.0));
        if !is_square {
            let has_names =
                self.margin == 0 || self.body.is_text(0) || self.header.is_some_and(|row| row.fields.get(0).is_empty());
            if (is_sparse || is_hollow && self.side > 3 && entries.len() > 3)
                && has_names
                && entries.len() >= 3 - usize::from(self.side > 3)
            {
                let cause = format!("this looks like a matrix of {} columns, but it is not square", self.side);
                return Err(Doubt::new(line, format!("{cause}; if its rows are edges, give --format edges")));
            }
            return Ok(false);
        }
        let is_symmetric = (0..entries.len()).all(|u| (0..u).all(|v| entries[u][v] == entries[v][u]));
        let signs = [is_hollow, is_symmetric, is_binary].into_iter().filter(|&sign| sign).count();
        if entries.is_empty() {
            // The sample is all header.
            return Ok(self.side > 1000
                && (self.corner() == Some(1)) == self.header.is_some_and(|row| row.fields.get(0).is_empty()));
        } else if signs >= if self.side == 3 { 2 } else { 1 } {
            let is_numbered = self.header.is_some() && self.column_names().into_iter().all(number::is_number);
            if is_numbered && self.margin == 1 && self.body.is_whole(0) && !self.names_agree() {
                let cause = "the rows have other numbers than the columns, so this is no adjacency matrix";
                return Err(Doubt::new(line, format!("{cause}; give --format matrix if the columns follow the rows")));
            }
            return Ok(true);
        }
        if is_hollow || is_sparse || self.side >= 6 && !self.has_weak_names() {
            let cause = "this square of numbers may be an adjacency matrix or an edge list";
            return Err(Doubt::new(line, format!("{cause}; give --format matrix or --format edges")));
        }
        Ok(false)
    }
}

impl MatrixLayout {
    /// The frame that is a matrix by its own evidence.
    fn evident<'a>(sample: &'a Sample, options: &ReadOptions) -> Result<Option<Frame<'a>>, Doubt> {
        let mut doubt = None;
        for frame in Frame::all(sample, options) {
            match frame.is_matrix(sample) {
                Ok(true) => return Ok(Some(frame)),
                Ok(false) => {}
                Err(cause) => drop(doubt.get_or_insert(cause)),
            }
        }
        doubt.map_or(Ok(None), Err)
    }

    pub(super) fn recognise(sample: &Sample, options: &ReadOptions) -> Result<bool, Doubt> {
        Ok(Self::evident(sample, options)?.is_some())
    }

    /// Whether empty fields at the end of a row can be entries.
    pub(crate) fn allows_short_rows(&self) -> bool {
        self.header.is_some() && self.dialect.separator != Separator::WhiteSpace
    }

    /// The layout of a table that is known to be a matrix.
    pub(crate) fn of(text: &str, is_complete: bool, options: &ReadOptions) -> Self {
        let sample = Sample::new(text, is_complete, Schema::Edges);
        let frames = Frame::all(&sample, options);
        let square = || frames.iter().filter(|frame| frame.is_square(sample.is_complete)).copied();
        let body = Body(&sample.rows);
        let frame = Self::evident(&sample, options).ok().flatten();
        let frame = frame
            .or_else(|| square().find(|frame| frame.entries(sample.dialect.separator).is_some()))
            .or_else(|| square().next());
        frame.unwrap_or(Frame { header: None, body, margin: 0, side: body.width() }).layout(&sample, options)
    }
}
