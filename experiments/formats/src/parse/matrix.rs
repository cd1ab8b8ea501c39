//! An adjacency matrix as a table. Each entry that is not zero is an arc from its row to its column.

use foldhash::HashMap;
use pdmlab_simulator::Result;

use super::Parser;
use crate::builder::{Builder, Listing};
use crate::table::matrix::{MatrixLayout, entry, loose_name};
use crate::table::{is_blank, is_comment};
use crate::text::quoted;
use crate::{Label, ReadOptions, Text, number};

pub(super) struct Matrix(MatrixLayout);

/// The vertices that a header or the rows name.
#[derive(Default)]
struct Named {
    labels: Vec<Label>,
    /// The place of each name, as it is written and as it is compared loosely.
    places: [HashMap<String, u32>; 2],
    has_row: Vec<bool>,
}

impl Named {
    fn add(&mut self, name: &str, graph: &mut Builder, text: &Text) -> Result<()> {
        graph.machine.mark_in_memory();
        let place = self.labels.len() as u32;
        if name.is_empty() || self.places[0].insert(name.into(), place).is_some() {
            return Err(text.error(format!("the name {} of a vertex is empty or comes twice", quoted(name))));
        }
        self.places[1].entry(loose_name(name)).or_insert(place);
        self.labels.push(graph.label(name, text)?);
        self.has_row.push(false);
        Ok(())
    }

    /// The column with the name of a row. Rows may come in another order than the columns.
    fn place_of_row(&mut self, name: &str, text: &Text) -> Result<u32> {
        let place = self.places[0].get(name).or_else(|| self.places[1].get(&loose_name(name)));
        let place = place.filter(|&&place| !std::mem::replace(&mut self.has_row[place as usize], true));
        place.copied().ok_or_else(|| {
            text.error(format!("the row {} has no column of its own, so this is no adjacency matrix", quoted(name)))
        })
    }
}

impl Matrix {
    pub(super) fn new(text: &mut Text, options: &ReadOptions) -> Result<Self> {
        let (sample, is_complete) = text.sample()?;
        Ok(Self(MatrixLayout::of(&sample, is_complete, options)))
    }

    fn next_row(&self, text: &mut Text, rows_to_come: bool) -> Result<bool> {
        while text.next_line()? {
            let line = text.piece();
            // Under a header, a row of nothing but separators is a vertex without edges.
            let is_empty_row = rows_to_come
                && !self.0.has_row_names
                && self.0.dialect.split(&line).nth(1).is_some()
                && !line.contains('-');
            if text.line_number() >= self.0.first_line && !is_comment(&line) && (!is_blank(&line) || is_empty_row) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The number of fields in the current line, without the empty ones at its end.
    fn width(&self, text: &Text) -> u64 {
        let line = text.piece();
        (1..)
            .zip(self.0.dialect.split(&line))
            .filter(|(_, field)| !field.text.is_empty())
            .last()
            .map_or(0, |(width, _)| width)
    }
}

impl Parser for Matrix {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let layout = &self.0;
        let decimal = if graph.weighted { layout.decimal.clone().map_err(|doubt| doubt.in_file(text))? } else { None };
        let (mut named, mut side) = (Named::default(), None);
        if let Some(corner) = layout.header
            && self.next_row(text, false)?
        {
            let names = self.width(text).saturating_sub(corner as u64);
            side = Some(names);
            for name in
                layout.dialect.split(&text.piece()).skip(corner).take(names as usize).filter(|_| layout.base.is_none())
            {
                named.add(&name.text, graph, text)?;
            }
        }
        let is_named_by_columns = !named.labels.is_empty();
        let is_named = is_named_by_columns || layout.has_row_names;
        let first = if is_named { 0 } else { layout.base.unwrap_or(0) };

        let mut rows = 0;
        while self.next_row(text, layout.header.is_some() && Some(rows) < side)? {
            let width = self.width(text).saturating_sub(layout.has_row_names.into());
            let side = *side.get_or_insert(width);
            if width > side || width < side && !layout.allows_short_rows() || rows == side {
                let found = if rows == side { "more rows".into() } else { format!("a row of {width}") };
                return Err(
                    text.error(format!("the matrix has {side} columns and {found}; a graph needs a square one"))
                );
            }
            let line = text.piece();
            let (mut fields, mut u) = (layout.dialect.split(&line), rows as u32);
            match layout.has_row_names.then(|| fields.next()).flatten() {
                Some(name) if is_named_by_columns => u = named.place_of_row(&name.text, text)?,
                Some(name) => named.add(&name.text, graph, text)?,
                None => {}
            }
            for (v, field) in (0..).zip(fields) {
                let value = entry(&field.text, decimal.or(Some(crate::DecimalMark::Point)));
                if value
                    .or_else(|cause| if u == v { Ok(0.0) } else { Err(text.error(format!("the entry {cause}"))) })?
                    != 0.0
                {
                    let is_number = graph.weighted && number::is_number(&field.text);
                    let weight = if is_number { graph.parse_weight(&field.text, decimal, text)? } else { 1.0 };
                    graph.arc(Label::number(first + u), Label::number(first + v), weight, text)?;
                }
            }
            rows += 1;
        }
        if side != Some(rows) {
            let side = side.unwrap_or(0);
            return Err(text.error(format!("the matrix has {side} columns and {rows} rows; is it truncated?")));
        }
        graph.listing = Listing::AtBothEnds;
        if !is_named {
            graph.describe(format!("vertices numbered from {first}"));
            return graph.declare(first, rows, text);
        }
        graph.describe(format!("labels from the first {}", if is_named_by_columns { "row" } else { "column" }));
        graph.first_edge = graph.edges.len();
        (0..rows as u32).try_for_each(|vertex| graph.vertex(Label::number(vertex)))?;
        graph.late_labels = Some(named.labels);
        Ok(())
    }
}
