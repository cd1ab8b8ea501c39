//! The stage `write`: it restores labels and formats the table.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use pdmlab_formats::spreadsheet_safe;
use pdmlab_graph::{NONE, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::lookup;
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

pub(crate) struct TableWriter(csv::Writer<AtomicFile>);

impl TableWriter {
    pub(crate) fn create(path: &Path, columns: &[&str]) -> Result<Self> {
        let mut writer = csv::Writer::from_writer(AtomicFile::create(path)?);
        writer.write_record(columns)?;
        Ok(Self(writer))
    }

    pub(crate) fn commit(self) -> Result<()> {
        self.0.into_inner().map_err(|cause| cause.into_error())?.commit()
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
        let numbered = self.algorithm.columns.first() == Some(&"graph");
        ensure!(
            K + usize::from(numbered) == self.algorithm.columns.len(),
            "the rows do not match the registered columns"
        );
        let cells = || Ok(Box::new(rows()?.flat_map(|row| row)) as Boxed<Cell>);
        self.write_cells(&cells, K, numbered)
    }

    /// As [`Job::write`], for rows that name vertices by their positions in `order`.
    pub(crate) fn write_in_order<const K: usize, S: Source<Item = [Cell; K]>>(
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
        numbered: bool,
    ) -> Result<()> {
        let Some(TableWriter(table)) = self.table.as_deref_mut() else { return Ok(()) };
        let (machine, graph) = (&self.machine, self.index.to_string());
        machine.stage("write", || {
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
                    table.write_field(&graph)?;
                }
                text.clear();
                match cell {
                    Cell::Vertex(NONE) | Cell::Number(None) => {}
                    Cell::Vertex(_) => {
                        write!(text, "{}", self.labels.show(labels.expect_next()?))?;
                        if let std::borrow::Cow::Owned(safe) = spreadsheet_safe(&text) {
                            text = safe;
                        }
                    }
                    Cell::Integer(number) => write!(text, "{number}")?,
                    Cell::Number(Some(number)) => write!(text, "{number}")?,
                }
                table.write_field(&text)?;
                column = (column + 1) % width;
                if column == 0 {
                    table.write_record(None::<&str>)?;
                }
            }
            Ok(())
        })
    }
}
