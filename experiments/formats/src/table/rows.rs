//! A table whose columns have fixed names, such as `x,y`.

use std::fmt::Display;

use pdmlab_simulator::{Error, Machine, Result};

use super::numbers::LARGEST;
use super::{Schema, Table};
use crate::columns::key_of;
use crate::text::quoted;
use crate::{DecimalMark, ReadOptions, Text, number};

/// A file of rows. A header may have the columns in any order, and others beside them.
pub struct RowFile {
    text: Text,
    table: Table,
    names: &'static [&'static str],
    decimal: Option<DecimalMark>,
    shortened: Option<String>,
}

impl RowFile {
    /// Looks at the start of `text`. Its sample is too large for a stage, so call this before one.
    pub fn new(mut text: Text, names: &'static [&'static str], options: &ReadOptions) -> Result<Self> {
        let table = Table::new(&mut text, Schema::Named(names), options)?;
        text.set_reading("rows", Some(table.describe(true)));
        Ok(Self { decimal: table.decimal(&text)?, text, table, names, shortened: None })
    }

    /// The file.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// Has `read` go through it, in the stage `load`. Also returns notes for the user.
    pub fn load<R, E: From<Error>>(
        &mut self,
        machine: &Machine,
        read: impl FnOnce(&mut Self) -> Result<R, E>,
    ) -> Result<(R, Vec<String>), E> {
        let read = machine.stage("load", || {
            self.text.mark_if_packed(machine);
            read(self)
        })?;
        Ok((read, self.table.notes(false).into_iter().chain(self.shortened.take()).collect()))
    }

    /// Moves to the next row, unless the file has ended.
    pub fn advance(&mut self) -> Result<bool> {
        let has_row = self.table.next_row(&mut self.text)?;
        if has_row && self.table.has_unnamed_fields() {
            let names = self.names.join(",");
            return Err(self.error(format!("a row holds {names}, and this one has more; --columns picks them")));
        }
        Ok(has_row)
    }

    /// An error at the current row.
    pub fn error(&self, cause: impl Display) -> Error {
        self.text.error(cause)
    }

    fn refuse(&self, place: usize, cause: impl Display) -> Error {
        match (self.names[place], self.table.field(place)) {
            (name, "") => self.error(format!("{name} is missing; a row holds {}", self.names.join(","))),
            (name, field) => self.error(format!("{name} is {}, {cause}", quoted(field))),
        }
    }

    /// Which of `choices` a field is, in either case.
    pub fn choice(&self, place: usize, choices: &[&str]) -> Result<usize> {
        let found = choices.iter().position(|choice| choice.eq_ignore_ascii_case(self.table.field(place)));
        found.ok_or_else(|| self.refuse(place, format!("and must be {}", choices.join(" or "))))
    }

    /// A field as a key.
    pub fn key(&mut self, place: usize) -> Result<u64> {
        let key = key_of(self.table.field(place), &mut self.shortened);
        key.ok_or_else(|| self.refuse(place, "which is not an unsigned 64-bit integer"))
    }

    /// A field as a finite number.
    pub fn number(&self, place: usize) -> Result<f64> {
        let field = self.table.field(place);
        let value = number::parse(field, self.decimal).ok().filter(|value| value.abs() <= LARGEST);
        let value = value.ok_or_else(|| self.refuse(place, format!("which is no number within ±{LARGEST:e}")))?;
        if value.abs() >= number::EXACT_INTEGERS && number::is_rounded(field.trim_start_matches('-'), value.abs()) {
            return Err(self.refuse(place, "which a 64-bit float cannot hold exactly"));
        }
        Ok(value)
    }
}
