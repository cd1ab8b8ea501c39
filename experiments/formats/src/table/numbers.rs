//! A table of nothing but numbers, such as a dense matrix. Its rows may be of any length.

use std::cell::Cell;

use pdmlab_simulator::{Machine, Result, Sink, Stream, Writer};

use super::Schema;
use super::decimal::decimal_mark;
use super::evidence::Body;
use super::names::placeholder_base;
use super::sample::{Sample, is_blank, is_comment};
use super::split::{Dialect, Separator};
use crate::text::quoted;
use crate::{DecimalMark, ReadOptions, Text, number};

/// Beyond this, a product of two could overflow.
pub(super) const LARGEST: f64 = 1e150;
/// A long row is split in pieces of about this many bytes.
const PIECE_BYTES: usize = 1 << 16;

/// A file of rows of numbers.
pub struct NumberFile {
    text: Text,
    dialect: Dialect,
    first_line: u64,
    has_row_names: bool,
    decimal: Option<DecimalMark>,
    notes: Vec<String>,
}

/// What a [`NumberFile`] holds.
#[non_exhaustive]
pub struct Numbers {
    /// The numbers in a row.
    pub columns: u64,
    /// Row by row.
    pub values: Stream<f64>,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
}

/// A spreadsheet's `#DIV/0!` or `#N/A` starts like a comment.
fn is_error_cell(line: &str) -> bool {
    let name = line.trim_start().trim_start_matches('#').split([',', ';', '\t', ' ', '|']).next().unwrap_or_default();
    name == "N/A" || name.ends_with(['!', '?']) && !name.contains(char::is_lowercase)
}

impl NumberFile {
    /// Looks at the start of `text`. Its sample is too large for a stage, so call this before one.
    pub fn new(mut text: Text, options: &ReadOptions) -> Result<Self> {
        let (start, is_complete) = text.sample()?;
        let sample = Sample::new(&start, is_complete, Schema::Edges);
        let has_number =
            |field: &str| field.split([' ', ',', ';', '\t']).all(|word| word.is_empty() || number::is_number(word));
        let is_title = |row: &&super::Row| !row.fields.iter().any(|field| !field.is_empty() && has_number(field));
        let titles = sample.rows.iter().take_while(is_title).count();
        let top = sample.rows.get(titles).map(|row| Vec::from_iter(row.fields.iter())).unwrap_or_default();
        // pandas numbers its columns, beside an empty corner.
        let has_corner = top.len() > 1 && top[0].is_empty();
        let skipped = match options.header {
            Some(false) => 0,
            Some(true) => titles.max(1),
            None if titles < sample.rows.len() => titles + usize::from(has_corner),
            None => 0,
        };
        let (head, body) = sample.rows.split_at(skipped.min(sample.rows.len()));
        let has_row_names = head.last().is_some_and(|header| {
            header.fields.get(0).is_empty() || Body(body).is_quoted(0) && header.fields.len() + 1 == Body(body).width()
        }) || Body(body).width() > 1
            && Body(body).all(0, |field| !field.contains(char::is_numeric) && field.parse::<f64>().is_err());

        let mut notes =
            Vec::from_iter(head.last().map(|row| format!("everything up to line {} is taken as a header", row.line)));
        notes.extend(has_row_names.then(|| "the first column is taken as the names of the rows".into()));
        if head.is_empty()
            && options.header.is_none()
            && top.len() > 2
            && placeholder_base(top.iter().copied()) == Some(0)
        {
            notes.push("the first row counts from 0, as pandas' header does; if it is one, say --header yes".into());
        }
        if !has_row_names && body.len() > 2 && top.len() > 1 && top[0] == "0" && Body(body).is_counter(0) {
            notes.push(
                "the first column counts from 0, as pandas' index does; if it is one, save with index=False".into(),
            );
        }
        let values = body.iter().flat_map(|row| row.fields.iter().map(|value| (row.line, value)));
        let decimal =
            options.decimal.map_or_else(|| decimal_mark(values, sample.dialect.separator), |mark| Ok(Some(mark)));
        let decimal = decimal.map_err(|doubt| doubt.in_file(&text))?;
        let (dialect, first_line) =
            (Dialect { least_fields: 1, ..sample.dialect }, head.last().map_or(sample.declaration, |row| row.line) + 1);
        text.set_reading("rows of numbers", None);
        Ok(Self { text, dialect, first_line, has_row_names, decimal, notes })
    }

    /// The file.
    pub fn text(&self) -> &Text {
        &self.text
    }

    fn value(&self, field: &str) -> Result<f64> {
        let value = number::parse(field, self.decimal).ok().filter(|value| value.is_finite());
        let value = value.ok_or_else(|| self.text.error(format!("{} is not a finite number", quoted(field))))?;
        if value.abs() > LARGEST {
            return Err(self
                .text
                .error(format!("{} is beyond ±{LARGEST:e}, so a product could overflow", quoted(field))));
        }
        Ok(value)
    }

    /// Rows that were typed may have commas on one line and spaces on the next.
    fn dialect_of(&self, row: &str) -> Dialect {
        let row = row.split(" #").next().unwrap_or_default();
        let has_commas = row.contains(',') && row.split(',').all(|field| !field.trim().contains(char::is_whitespace));
        let separator = match self.dialect.separator {
            Separator::Char(',' | '\t') if !row.contains(',') && !self.has_row_names => Separator::WhiteSpace,
            Separator::WhiteSpace | Separator::Char('\t') if has_commas && self.decimal != Some(DecimalMark::Comma) => {
                Separator::Char(',')
            }
            usual => usual,
        };
        Dialect { separator, ..self.dialect }
    }

    /// Reads a line, and writes its numbers.
    fn read_row(&mut self, values: &mut Writer<f64>) -> Result<()> {
        let (mut is_first_piece, mut gaps, separator) = (true, 0, self.dialect.separator);
        loop {
            let seen = Cell::new(0);
            self.text.read_until(false, |byte| {
                seen.replace(seen.get() + 1) > PIECE_BYTES && separator.matches(byte.into())
            })?;
            let piece = self.text.piece();
            let is_skipped = || is_blank(&piece) || is_comment(&piece) && !is_error_cell(&piece);
            if self.text.line_number() < self.first_line || is_first_piece && is_skipped() {
                return self.text.skip_line();
            }
            for field in self.dialect_of(&piece).split(&piece).skip(usize::from(is_first_piece && self.has_row_names)) {
                match &*field.text {
                    "" => gaps += 1,
                    _ if gaps > 0 => return Err(self.text.error("`` is not a finite number: a field is empty")),
                    field => values.push(self.value(field)?)?,
                }
            }
            is_first_piece = false;
            if self.text.byte_if(|_| true)?.is_none_or(|byte| byte == b'\n') {
                return Ok(());
            }
        }
    }

    /// Reads all of it. Call this in a stage.
    pub fn load(&mut self, machine: &Machine) -> Result<Numbers> {
        self.text.mark_if_packed(machine);
        let (mut values, mut columns) = (Writer::new(machine)?, None);
        while self.text.peek()?.is_some() {
            let before = values.len();
            self.read_row(&mut values)?;
            let length = values.len() - before;
            if length > 0 && length != *columns.get_or_insert(length) {
                let first = columns.unwrap_or_default();
                return Err(self.text.error(format!("this row has {length} numbers, and the first has {first}")));
            }
        }
        let columns = columns.ok_or_else(|| self.text.error("the matrix has no rows"))?;
        Ok(Numbers { columns, values: values.finish()?, notes: std::mem::take(&mut self.notes) })
    }
}
