//! The vertices of formats that declare each by name: GraphML and GML.

use indexmap::IndexMap;
use pdmlab_simulator::Result;

use crate::builder::Builder;
use crate::text::quoted;
use crate::{Label, Text};

/// The deepest nesting of elements or lists.
pub(super) const MAX_DEPTH: usize = 256;

/// Checks that every end of an edge is declared once, before or after the edge. It is a table in memory.
pub(super) struct Nodes {
    /// For one that is not declared yet: where it was first used, and its name.
    undeclared: IndexMap<Label, Option<(u64, Box<str>)>>,
}

impl Nodes {
    pub(super) fn new(graph: &Builder) -> Self {
        graph.machine.mark_in_memory();
        Self { undeclared: IndexMap::new() }
    }

    pub(super) fn declare(&mut self, name: &str, graph: &mut Builder, text: &Text) -> Result<()> {
        let label = graph.label(name, text)?;
        if self.undeclared.insert(label, None) == Some(None) {
            return Err(text.error(format!("the node {} is declared twice", quoted(name))));
        }
        graph.vertex(label)
    }

    pub(super) fn end_of_edge(&mut self, name: &str, graph: &mut Builder, text: &Text) -> Result<Label> {
        let label = graph.label(name, text)?;
        self.undeclared.entry(label).or_insert_with(|| Some((text.line_number(), name.into())));
        Ok(label)
    }

    pub(super) fn finish(self, graph: &mut Builder, text: &Text) -> Result<()> {
        if self.undeclared.is_empty() {
            graph.declare(0, 0, text)?;
        }
        match self.undeclared.into_values().flatten().next() {
            Some((line, name)) => {
                Err(text.error_at(line, format!("an edge names {}, which is no node", quoted(&name))))
            }
            None => Ok(()),
        }
    }
}
