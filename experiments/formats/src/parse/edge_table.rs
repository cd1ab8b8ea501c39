//! Tables with a pair of labels in each row: edge lists, and the links of lists.

use pdmlab_simulator::Result;

use super::Parser;
use super::attributes::{Attributes, Said};
use crate::builder::Builder;
use crate::table::{CountLine, Schema, Table, Verdict, for_each_attribute};
use crate::text::quoted;
use crate::{ReadOptions, Text};

pub(super) struct EdgeTable {
    table: Table,
    attributes: Attributes,
}

impl EdgeTable {
    pub(super) fn new(text: &mut Text, options: &ReadOptions) -> Result<Self> {
        Ok(Self { table: Table::new(text, Schema::Edges, options)?, attributes: Attributes::new(options) })
    }
}

/// Acts on what a first line of numbers turned out to be.
fn settle_count_line(count_line: &CountLine, text: &Text, graph: &mut Builder) -> Result<()> {
    let (verdict, note) = count_line.verdict().map_err(|doubt| doubt.in_file(text))?;
    graph.notes.extend(note);
    match verdict {
        Verdict::Counts(Some((first, vertices))) => graph.declare(first, vertices, text),
        Verdict::Counts(None) | Verdict::Nothing => Ok(()),
        Verdict::Edge(ends, weight) => {
            let (u, v) = (graph.label(&ends[0].to_string(), text)?, graph.label(&ends[1].to_string(), text)?);
            let weight =
                graph.weight_or_one(weight.filter(|_| graph.weighted).map(|weight| weight as f64), count_line.line);
            graph.first_edge = graph.edges.len();
            graph.arc(u, v, weight, text)
        }
    }
}

impl Parser for EdgeTable {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let Self { table, attributes } = self;
        let decimal = if graph.weighted { table.decimal(text)? } else { None };
        let (mut count_line, mut has_attributes) = (table.take_count_line(), table.has_attributes());
        while table.next_row(text)? {
            let (u, v) = (table.end(0), table.end(1));
            if u.is_empty() || v.is_empty() {
                return Err(table.lacks_an_end(text));
            }
            let (u, v) = (graph.label(&u, text)?, graph.label(&v, text)?);
            count_line.iter_mut().for_each(|count_line| count_line.see([u, v]));
            let (value, mut said) = (table.field(2), Said { is_undirected: table.row_is_undirected(), weight: None });
            if value.starts_with('{') && (graph.weighted || has_attributes) {
                let is_read =
                    for_each_attribute(value, |name, value| attributes.offer(&mut said, [name, value], graph));
                if is_read.is_none() && graph.weighted {
                    return Err(text.error(format!("{} is not a dictionary of attributes", quoted(value))));
                }
                has_attributes = true;
                attributes.add_edge([u, v], said, graph, text)?;
                continue;
            }
            let weight = (graph.weighted && !value.is_empty()).then(|| graph.parse_weight(value, decimal, text));
            let weight = graph.weight_or_one(weight.transpose()?, text.line_number());
            if said.is_undirected { graph.edge(u, v, weight, text)? } else { graph.arc(u, v, weight, text)? }
        }
        graph.is_undirected = table.is_undirected();
        graph.describe(table.describe(graph.weighted && !has_attributes));
        graph.notes.extend(table.notes(graph.weighted));
        if has_attributes {
            attributes.report(graph, text)?;
        }
        count_line.map_or(Ok(()), |count_line| settle_count_line(&count_line, text, graph))
    }
}

/// `node successor` rows.
pub(crate) struct Links(pub(crate) Table);

impl Parser for Links {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let Self(table) = self;
        while table.next_row(text)? {
            if table.end(0).is_empty() {
                return Err(text.error(format!("a link needs a node, and this is {}", quoted(text.piece().trim()))));
            }
            let node = graph.label(&table.end(0), text)?;
            if table.is_tail() {
                graph.vertex(node)?;
            } else {
                let successor = graph.label(&table.end(1), text)?;
                graph.arc(node, successor, 1.0, text)?;
            }
        }
        graph.describe(table.describe(false));
        graph.notes.extend(table.notes(false));
        Ok(())
    }
}
