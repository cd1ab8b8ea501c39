//! Which attribute of an edge is its weight, in the formats that name attributes.

use pdmlab_simulator::Result;

use crate::builder::Builder;
use crate::table::WEIGHT;
use crate::text::quoted;
use crate::{ReadOptions, Text};

/// The best attribute of one edge so far: its place among the names, and its value.
pub(super) type Candidate = Option<(usize, String)>;

pub(super) struct WeightAttribute {
    /// The names that mean it, best first: those of a table's column, or the one that the user chose.
    names: Vec<String>,
    is_chosen: bool,
    /// For each name, whether it gave an edge its weight.
    is_used: Vec<bool>,
    /// An attribute that was passed over.
    other: Option<String>,
}

impl WeightAttribute {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let is_name = |name: &&String| name.parse::<usize>().is_err();
        // Beside a table's dictionaries, a number is the column that holds them.
        let chosen = options.columns.as_ref().filter(|columns| columns.get(2).is_none_or(|third| is_name(&third)));
        let names: Vec<_> = match chosen {
            Some(columns) => columns.iter().skip(2).map(|name| name.trim().into()).collect(),
            None => WEIGHT.iter().map(|&name| name.into()).collect(),
        };
        Self { is_used: vec![false; names.len()], names, is_chosen: chosen.is_some(), other: None }
    }

    /// If the attribute may be the weight, its place among the names. The least wins.
    pub(super) fn rank(&self, attribute: &str) -> Option<usize> {
        self.names.iter().position(|name| name.eq_ignore_ascii_case(attribute))
    }

    /// Notes that an edge has an attribute that is not its weight.
    pub(super) fn pass_over(&mut self, attribute: &str) {
        if self.other.is_none() && !matches!(attribute, "id" | "key" | "label" | "name") {
            self.other = Some(attribute.into());
        }
    }

    /// Keeps the attribute as the edge's weight, if it is the best so far.
    pub(super) fn offer(&mut self, best: &mut Candidate, attribute: &str, value: &str) {
        match self.rank(attribute) {
            Some(rank) if !value.is_empty() && best.as_ref().is_none_or(|best| rank < best.0) => {
                *best = Some((rank, value.into()));
            }
            Some(_) => {}
            None => self.pass_over(attribute),
        }
    }

    /// The weight of an edge whose attributes are all read.
    pub(super) fn settle(&mut self, best: Candidate, graph: &mut Builder, text: &Text) -> Result<f64> {
        let weight = best.map(|(rank, value)| {
            self.is_used[rank] = true;
            graph.parse_weight(&value, None, text)
        });
        Ok(graph.weight_or_one(weight.transpose()?, text.line_number()))
    }

    /// Says which attributes gave the weights, or that the file may have them under another name.
    pub(super) fn report(&mut self, graph: &mut Builder, text: &Text) -> Result<()> {
        let used = self
            .names
            .iter()
            .zip(&mut self.is_used)
            .filter_map(|(name, used)| std::mem::take(used).then(|| quoted(name)));
        let used: Vec<_> = used.collect();
        match (&used[..], self.names.first(), &self.other) {
            _ if !graph.weighted => {}
            ([], Some(name), _) if self.is_chosen && !graph.edges.is_empty() => {
                return Err(text.error(format!("the edges have no attribute {}", quoted(name))));
            }
            ([], Some(_), Some(other)) => graph.notes.push(format!(
                "no attribute has a name such as `weight`, so every edge has weight 1; \
                 --columns source,target,NAME picks one, such as {}",
                quoted(other)
            )),
            ([], ..) => {}
            ([_, others @ ..], ..) => {
                let used = used.join(" or ");
                if !others.is_empty() {
                    graph.notes.push(format!(
                        "an edge's weight is its {used}; --columns source,target,NAME picks one for all"
                    ));
                }
                graph.describe(format!("weights from attribute {used}"));
            }
        }
        Ok(())
    }
}
