//! The stage `write`: it restores labels and formats the table.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use pdmlab_formats::{decode, number_text, spreadsheet_safe};
use pdmlab_graph::{NONE, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::lookup;
use pdmlab_primitives::strings::Strings;
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Source, Stream};

use super::Job;
use crate::output::AtomicFile;

/// A cell of a result table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// A vertex or list node, which appears under its label. [`NONE`] is an empty cell.
    Vertex(Vertex),
    /// A whole number.
    Integer(u64),
    /// Any number, or an empty cell.
    Number(Option<f64>),
}

/// A cell of a finished table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// No value.
    Empty,
    /// A vertex or list node, by its label in the input.
    Label(String),
    /// A whole number.
    Integer(u64),
    /// Any number.
    Number(f64),
    /// A string.
    Text(String),
}

/// Where the rows of a result go.
pub enum Table {
    /// To a file, which appears at [`Table::commit`].
    Csv(Box<csv::Writer<AtomicFile>>),
    /// Into memory, one row after another.
    Kept(Vec<Entry>),
}

impl Table {
    /// A CSV file with this header.
    pub fn create(path: &Path, columns: &[&str]) -> Result<Self> {
        let mut writer = csv::Writer::from_writer(AtomicFile::create(path)?);
        writer.write_record(columns)?;
        Ok(Self::Csv(Box::new(writer)))
    }

    /// Gives a file its name.
    pub fn commit(self) -> Result<()> {
        let Self::Csv(writer) = self else { return Ok(()) };
        writer.into_inner().map_err(|cause| cause.into_error())?.commit()
    }

    /// Adds a cell. If it is a vertex, `text` is its label.
    fn put(&mut self, cell: Cell, text: &mut String) -> Result<()> {
        match (self, cell) {
            (Self::Kept(entries), Cell::Vertex(NONE) | Cell::Number(None)) => entries.push(Entry::Empty),
            (Self::Kept(entries), Cell::Vertex(_)) => entries.push(Entry::Label(text.clone())),
            (Self::Kept(entries), Cell::Integer(number)) => entries.push(Entry::Integer(number)),
            (Self::Kept(entries), Cell::Number(Some(number))) => entries.push(Entry::Number(number)),
            (Self::Csv(writer), Cell::Vertex(_) | Cell::Number(None)) => {
                writer.write_field(&*spreadsheet_safe(text))?
            }
            (Self::Csv(writer), Cell::Integer(number)) => {
                write!(text, "{number}")?;
                writer.write_field(&text)?;
            }
            (Self::Csv(writer), Cell::Number(Some(number))) => {
                write!(text, "{}", number_text(number))?;
                writer.write_field(&text)?;
            }
        }
        text.clear();
        Ok(())
    }
}

impl Job<'_> {
    /// If a table is asked for, writes these rows to it in the stage `write`.
    ///
    /// `rows` is called twice: once for the vertices, whose labels may have to be sorted out, and once for the rest.
    pub fn write<const K: usize, S: Source<Item = [Cell; K]>>(
        &mut self,
        rows: impl Fn() -> pdmlab_simulator::Result<S>,
    ) -> Result<()> {
        self.write_boxed(&|| Ok(Box::new(rows()?)))
    }

    /// As [`Job::write`], for one column of strings. Bytes that are not UTF-8 are taken as Windows-1252.
    #[doc(hidden)]
    pub fn write_strings(&mut self, strings: &Strings) -> Result<()> {
        let (Some(table), machine) = (self.table.as_deref_mut(), &self.machine) else { return Ok(()) };
        machine.stage("write", || {
            // A string is held whole, and once more as text.
            let longest = strings.lengths().scan()?.fold(0, u32::max)? as usize;
            if matches!(table, Table::Kept(_)) || longest > machine.available() / 16 {
                machine.mark_in_memory();
            }
            let mut strings = strings.scan()?;
            while let Some(string) = strings.pull()? {
                match table {
                    Table::Kept(entries) => entries.push(Entry::Text(decode(&string).into())),
                    Table::Csv(writer) => writer.write_record([&*spreadsheet_safe(&decode(&string))])?,
                }
            }
            Ok(())
        })
    }

    /// Compiled once for each width of a row, and not for each source of rows.
    fn write_boxed<'s, const K: usize>(
        &mut self,
        rows: &dyn Fn() -> pdmlab_simulator::Result<Boxed<'s, [Cell; K]>>,
    ) -> Result<()> {
        self.write_cells(&|| Ok(Box::new(rows()?.flat_map(|row| row))), K)
    }

    /// As [`Job::write`], for rows that name vertices by their positions in `order`.
    pub fn write_in_order<const K: usize, S: Source<Item = [Cell; K]>>(
        &mut self,
        order: &Stream<Vertex>,
        rows: impl Fn() -> pdmlab_simulator::Result<S>,
    ) -> Result<()> {
        let outer = self.order.replace(order.clone());
        let written = self.write(rows);
        self.order = outer;
        written
    }

    fn write_cells<'s>(
        &mut self,
        cells: &dyn Fn() -> pdmlab_simulator::Result<Boxed<'s, Cell>>,
        width: usize,
    ) -> Result<()> {
        let columns = self.task.algorithm.columns;
        let numbered = columns.first() == Some(&"graph");
        ensure!(width + usize::from(numbered) == columns.len(), "the rows do not match the registered columns");
        let (Some(table), machine) = (self.table.as_deref_mut(), &self.machine) else { return Ok(()) };
        machine.stage("write", || {
            if matches!(table, Table::Kept(_)) {
                machine.mark_in_memory();
            }
            self.labels.mark_if_text(machine);
            let work = Workspace::new(machine, 3);
            let vertex = |cell| match cell {
                Cell::Vertex(vertex) if vertex != NONE => Some(vertex),
                _ => None,
            };
            let mut vertices: Boxed<Vertex> = Box::new(cells()?.filter_map(vertex));
            if let Some(order) = &self.order {
                vertices = lookup(&work, vertices, order)?;
            }
            let mut labels = self.labels.restore(&work, vertices)?;
            let (mut cells, mut text, mut column) = (cells()?, String::new(), 0);
            while let Some(cell) = cells.pull()? {
                if column == 0 && numbered {
                    table.put(Cell::Integer(self.index), &mut text)?;
                }
                if vertex(cell).is_some() {
                    write!(text, "{}", self.labels.show(labels.expect_next()?))?;
                }
                table.put(cell, &mut text)?;
                column = (column + 1) % width;
                if let (0, Table::Csv(writer)) = (column, &mut *table) {
                    writer.write_record(None::<&str>)?;
                }
            }
            Ok(())
        })
    }
}
