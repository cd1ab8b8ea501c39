//! Delimited text as people and spreadsheets save it. Edge lists, matrices, lists, keys and vertex weights all come
//! this way.
//!
//! A [`sample::Sample`] of the first rows decides the [`Layout`] once; a [`Table`] then streams the rows.

mod attributes;
mod count_line;
mod decimal;
mod evidence;
mod header;
mod layout;
pub(crate) mod matrix;
mod names;
mod numbers;
mod roles;
mod rows;
mod sample;
mod shape;
mod split;

use std::borrow::Cow;

pub(crate) use attributes::for_each_attribute;
pub(crate) use count_line::{CountLine, Verdict};
use evidence::Row;
use layout::Layout;
pub use names::columns_by_name;
pub(crate) use names::{WEIGHT, says_undirected};
pub use numbers::{NumberFile, Numbers};
use pdmlab_simulator::{Error, Result};
use roles::column_title;
pub use rows::RowFile;
use sample::{Sample, is_marked_row};
pub(crate) use sample::{dialect_of, is_blank, is_comment, split_head};
pub(crate) use shape::{BareLists, bare_words, format_of, lists_both_ends};
pub(crate) use split::Dialect;
use split::Fields;

use crate::text::{counted, quoted};
use crate::{DecimalMark, ReadOptions, Text, number};

/// A quoted field may hold this many line breaks.
const MAX_LINES_IN_ROW: usize = 100;

/// The columns that a reader wants: first the labels, then a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Schema {
    Edges,
    Links,
    Keys,
    VertexWeights,
    /// Any columns, by their names.
    Named(&'static [&'static str]),
}

impl Schema {
    fn labels(self) -> usize {
        match self {
            Self::Keys => 0,
            Self::VertexWeights | Self::Named(_) => 1,
            Self::Edges | Self::Links => 2,
        }
    }

    /// How many columns a table must have.
    fn required(self) -> usize {
        match self {
            Self::Keys => 1,
            Self::Named(names) => names.len(),
            _ => 2,
        }
    }
}

/// Why a table is refused, and the line that shows it.
#[derive(Clone)]
pub(crate) struct Doubt {
    line: u64,
    cause: String,
}

impl Doubt {
    fn new(line: u64, cause: impl Into<String>) -> Self {
        Self { line, cause: cause.into() }
    }

    pub(crate) fn in_file(&self, text: &Text) -> Error {
        text.error_at(self.line, &self.cause)
    }
}

fn starts_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Text for a CSV cell. What a spreadsheet would run as a formula gets an apostrophe first, which reading removes.
pub fn spreadsheet_safe(text: &str) -> Cow<'_, str> {
    if starts_formula(text) && text.parse::<i64>().is_err() { format!("'{text}").into() } else { text.into() }
}

pub(crate) struct Table {
    schema: Schema,
    layout: Layout,
    /// How many fields of a row are kept.
    wanted: usize,
    fields: Fields,
    /// The most fields in a row so far.
    width: usize,
    /// The first comment below a row that looks like one, and how many there are.
    marked_rows: Option<(u64, u64)>,
    has_minus_one: bool,
}

impl Table {
    /// Looks at the start of `text`. Its sample is too large for a stage, so call this before one.
    pub(crate) fn new(text: &mut Text, schema: Schema, options: &ReadOptions) -> Result<Self> {
        let (sample, is_complete) = text.sample()?;
        let layout = Layout::of(&Sample::new(&sample, is_complete, schema), schema, options);
        let layout = layout.map_err(|doubt| doubt.in_file(text))?;
        // One more than is used, to see what a row has too many of.
        let used = layout.roles.labels.iter().chain(&layout.roles.value).chain(&layout.direction);
        let wanted = used.max().map_or(0, |last| last.saturating_add(2));
        Ok(Self {
            schema,
            layout,
            wanted,
            fields: Fields::default(),
            width: 0,
            marked_rows: None,
            has_minus_one: false,
        })
    }

    pub(crate) fn take_count_line(&mut self) -> Option<CountLine> {
        self.layout.count_line.take()
    }

    /// Whether the file says that its edges have no direction.
    pub(crate) fn is_undirected(&self) -> bool {
        self.layout.is_undirected
    }

    /// Whether the current row says that it has none.
    pub(crate) fn row_is_undirected(&self) -> bool {
        let name = |column: usize| self.layout.titles.get(column).map_or("", |title| title);
        let says = |column: usize| says_undirected(name(column), self.fields.get(column));
        self.layout.direction.and_then(says) == Some(true)
    }

    /// Whether the value is a dictionary of attributes.
    pub(crate) fn has_attributes(&self) -> bool {
        self.layout.cells.has_attributes
    }

    /// The decimal mark of the values, for a reader that uses them.
    pub(crate) fn decimal(&self, text: &Text) -> Result<Option<DecimalMark>> {
        self.layout.cells.decimal.clone().map_err(|doubt| doubt.in_file(text))
    }

    /// The column of the value, if some row has it.
    fn value_column(&self) -> Option<usize> {
        self.layout.roles.value.filter(|&column| column < self.width.max(self.layout.width))
    }

    /// The columns that are used, in words.
    pub(crate) fn describe(&self, uses_value: bool) -> String {
        let title = |column| column_title(&self.layout.titles, column);
        if let Schema::Named(names) = self.schema {
            let columns = self.layout.roles.labels.iter().chain(&self.layout.roles.value);
            let described =
                names.iter().zip(columns).map(|(name, &column)| format!("{name} from column {}", title(column)));
            return Vec::from_iter(described).join(", ");
        }
        let labels = match (self.schema, &self.layout.roles.labels[..]) {
            (Schema::Links, &[u, v]) => Some(format!("nodes from column {}, successors from {}", title(u), title(v))),
            (_, &[u, v]) => Some(format!("ends from columns {} and {}", title(u), title(v))),
            (_, labels) => labels.first().map(|&label| format!("labels from column {}", title(label))),
        };
        let noun = if self.schema == Schema::Keys { "column" } else { "weights from column" };
        let value = self.value_column().filter(|_| uses_value).map(|column| format!("{noun} {}", title(column)));
        labels.into_iter().chain(value).collect::<Vec<_>>().join(", ")
    }

    /// What the user should know about how the table was read, once it is.
    pub(crate) fn notes(&self, weighted: bool) -> Vec<String> {
        let Layout { roles, cells, titles, .. } = &self.layout;
        let mut notes = self.layout.notes.clone();
        let is_used = |column: usize| {
            roles.labels.contains(&column)
                || self.layout.direction == Some(column)
                || roles.value == Some(column) && (weighted || !cells.value_is_text || cells.has_attributes)
        };
        let mut unused = (roles.margin..self.width).filter(|&column| !is_used(column));
        let shown: Vec<_> = unused.by_ref().take(4).map(|column| column_title(titles, column)).collect();
        if !shown.is_empty() {
            let (shown, more) = (shown.join(", "), unused.next().map_or("", |_| " and more"));
            let columns =
                if shown.contains(", ") { format!("columns {shown}{more} are") } else { format!("column {shown} is") };
            notes.push(match roles.value {
                None if weighted => format!(
                    "{columns} not used: no column has a name such as `weight`, so every edge has weight 1; --columns picks one"
                ),
                _ => format!("{columns} not used"),
            });
        }
        if weighted && cells.value_is_clock && !self.layout.is_picked {
            notes.push("the weights look like timestamps; --columns with only the two ends leaves them out".into());
        }
        if cells.is_float.contains(&true) {
            notes.push("a column of labels such as `7.0` is read as integers".into());
        }
        if self.has_minus_one {
            notes.push("a successor of -1 is taken as none".into());
        }
        notes.extend(self.marked_rows.map(|(line, count)| {
            format!(
                "skipped {} with the form of a row, from line {line} on; a label such as `#a` needs quotes",
                counted(count, "comment")
            )
        }));
        notes
    }

    /// Whether a line is a comment. One that looks like a row may be a row, or else is counted.
    fn skips_comment(&mut self, line: &str, number: u64) -> bool {
        let Layout { dialect, usual_width, label_mark, .. } = self.layout;
        if !is_comment(line) {
            return false;
        }
        if self.schema != Schema::Keys && is_marked_row(line, dialect, usual_width) {
            let line = line.trim_start();
            if label_mark.is_some_and(|mark| line.starts_with(mark)) {
                return false;
            }
            if self.width > 0 && !line[1..].starts_with(|c: char| c.is_ascii_digit()) {
                self.marked_rows.get_or_insert((number, 0)).1 += 1;
            }
        }
        true
    }

    /// Refuses a row that is wider than the header where a separator may have split a label or a number.
    fn check_width(&self, text: &Text) -> Result<()> {
        let Layout { titles, roles, usual_width, insists, .. } = &self.layout;
        let expected = if titles.is_empty() { self.layout.width } else { titles.len().max(*usual_width) };
        if self.fields.len() <= expected || *insists || self.schema.labels() < 2 {
            return Ok(());
        }
        let has_number = |column| number::is_number(self.fields.get(column));
        let is_intact = match roles.value {
            Some(value) if titles.is_empty() => has_number(value),
            Some(value) => has_number(value) && (value + 1 < expected || !has_number(value + 1)),
            None => roles.labels.iter().all(|&column| column + 1 < expected),
        };
        if is_intact {
            return Ok(());
        }
        let (found, advice) =
            (self.fields.len(), "put a field that holds a separator in quotes, or insist with --format edges");
        Err(text.error(format!("this row has {found} fields, and the table has {expected}; {advice}")))
    }

    /// Moves to the next row of data, unless the file has ended.
    pub(crate) fn next_row(&mut self, text: &mut Text) -> Result<bool> {
        while text.next_line()? {
            let (first_line, line) = (text.line_number(), text.piece());
            if first_line < self.layout.first_line || is_blank(&line) || self.skips_comment(&line, first_line) {
                continue;
            }
            let mut is_whole = self.fields.split(&line, self.layout.dialect, self.wanted);
            for lines in 1.. {
                if is_whole {
                    break;
                } else if lines == MAX_LINES_IN_ROW || !text.extend_line()? {
                    return Err(text.error_at(first_line, "a quotation mark is never closed"));
                }
                is_whole = self.fields.split(&text.piece(), self.layout.dialect, self.wanted);
            }
            if self.fields.has_nul() {
                return Err(text.error("there is a NUL byte: this is no text file, or it is damaged"));
            }
            if !self.repeats_header() {
                self.check_width(text)?;
                self.width = self.width.max(self.fields.len());
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the row is the header again, as in files that were joined. R's has no corner.
    fn repeats_header(&self) -> bool {
        let titles = &self.layout.titles[..];
        let is = |titles: &[String]| {
            titles.len() == self.fields.len() && self.fields.iter().zip(titles).all(|(field, title)| field == title)
        };
        // The numbers that pandas uses for names may well be a row too.
        let has_words = || titles.iter().any(|title| title.parse::<u64>().is_err());
        (is(titles)
            || titles.first().is_some_and(String::is_empty) && is(&titles[1..]) && titles[1].parse::<u64>().is_err())
            && has_words()
    }

    /// A field of the current row, by its place in the schema; empty if there is none.
    pub(crate) fn field(&self, place: usize) -> &str {
        let roles = &self.layout.roles;
        let field = roles.labels.get(place).or(roles.value.as_ref()).map_or("", |&column| self.fields.get(column));
        field.strip_prefix('\'').filter(|rest| starts_formula(rest)).unwrap_or(field)
    }

    /// The label at one of the two ends; empty if there is none.
    pub(crate) fn end(&self, place: usize) -> Cow<'_, str> {
        let (field, cells) = (self.field(place), &self.layout.cells);
        // R writes the label 100000 as 1e+05.
        let is_float =
            cells.is_float[place] || cells.has_gaps && field.len() >= 5 && field.as_bytes()[field.len() - 3] == b'+';
        match is_float.then(|| number::whole(field)).flatten() {
            Some(integer) => integer.to_string().into(),
            None if cells.has_gaps
                && evidence::means_missing(field)
                && !self.fields.was_quoted(self.layout.roles.labels[place]) =>
            {
                "".into()
            }
            None => field.into(),
        }
    }

    /// Whether the current row of a list names no successor.
    pub(crate) fn is_tail(&mut self) -> bool {
        let is_minus_one = self.layout.cells.ends_in_minus_one && self.end(1) == "-1";
        self.has_minus_one |= is_minus_one;
        is_minus_one || self.end(1).is_empty()
    }

    /// Whether the row has fields that neither the schema nor a header accounts for.
    pub(crate) fn has_unnamed_fields(&self) -> bool {
        let Layout { is_picked, titles, insists, .. } = &self.layout;
        !insists && self.fields.len() > if *is_picked { titles.len() } else { self.wanted - 1 }
    }

    /// The error for a row without two ends.
    pub(crate) fn lacks_an_end(&self, text: &Text) -> Error {
        text.error(format!("an edge needs two ends, and this is {}", quoted(text.piece().trim())))
    }
}
