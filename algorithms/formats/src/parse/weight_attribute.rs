//! Which attribute of an edge is its weight, in the formats that name attributes.

use pdmlab_simulator::Result;

use crate::builder::Builder;
use crate::table::WEIGHT;
use crate::text::quoted;
use crate::{ReadOptions, Text};

pub(super) struct WeightAttribute {
    /// The names that mean it, best first: those of a table's column, or the one that the user chose.
    names: Vec<String>,
    is_chosen: bool,
    is_found: bool,
    /// An attribute that was passed over.
    other: Option<String>,
}

impl WeightAttribute {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let chosen = options.columns.as_ref().map(|columns| columns.iter().skip(2).cloned().collect());
        let names = chosen.unwrap_or_else(|| WEIGHT.iter().map(|&name| name.into()).collect());
        Self { names, is_chosen: options.columns.is_some(), is_found: false, other: None }
    }

    /// If the attribute may be the weight, its place among the names. The least wins.
    pub(super) fn rank(&mut self, attribute: &str) -> Option<usize> {
        let rank = self.names.iter().position(|name| name.trim().eq_ignore_ascii_case(attribute));
        self.is_found |= rank.is_some();
        if rank.is_none() {
            self.other.get_or_insert_with(|| attribute.into());
        }
        rank
    }

    /// Says so if weights are wanted, and the file may have them under another name.
    pub(super) fn report(&self, graph: &mut Builder, text: &Text) -> Result<()> {
        match (self.names.first(), &self.other) {
            _ if self.is_found || !graph.weighted => {}
            (Some(name), _) if self.is_chosen => {
                return Err(text.error(format!("the edges have no attribute {}", quoted(name))));
            }
            (Some(_), Some(other)) => graph.notes.push(format!(
                "no attribute has a name such as `weight`, so every edge has weight 1; \
                 --columns source,target,NAME picks one, such as {}",
                quoted(other)
            )),
            _ => {}
        }
        Ok(())
    }
}
