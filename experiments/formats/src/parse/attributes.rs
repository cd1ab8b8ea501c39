//! What the named attributes of an edge say: its weight and its direction. The others get a note.

use pdmlab_simulator::Result;

use crate::builder::Builder;
use crate::table::{WEIGHT, says_undirected};
use crate::text::quoted;
use crate::unused::Part;
use crate::{Label, ReadOptions, Text, number};

/// The best weight of one edge so far: its place among the names, and its value.
pub(super) type Candidate = Option<(usize, String)>;

/// What is known of the edge that is being read.
#[derive(Default)]
pub(super) struct Said {
    pub(super) weight: Candidate,
    pub(super) is_undirected: bool,
}

pub(super) struct Attributes {
    /// The names that mean the weight, best first: those of a table's column, or the one that the user chose.
    names: Vec<String>,
    is_chosen: bool,
    /// For each name, whether it gave an edge its weight.
    is_used: Vec<bool>,
    /// The first other attribute that holds a number.
    numeric: Option<String>,
}

impl Attributes {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let is_name = |name: &&String| name.parse::<usize>().is_err();
        // Beside a table's dictionaries, a number is the column that holds them.
        let chosen = options.columns.as_ref().filter(|columns| columns.get(2).is_none_or(|third| is_name(&third)));
        let names: Vec<_> = match chosen {
            Some(columns) => columns.iter().skip(2).map(|name| name.trim().into()).collect(),
            None => WEIGHT.iter().map(|&name| name.into()).collect(),
        };
        Self { is_used: vec![false; names.len()], names, is_chosen: chosen.is_some(), numeric: None }
    }

    /// If the attribute may be the weight, its place among the names. The least wins.
    pub(super) fn rank(&self, attribute: &str) -> Option<usize> {
        self.names.iter().position(|name| name.eq_ignore_ascii_case(attribute))
    }

    /// Takes an attribute of an edge that is not its weight.
    pub(super) fn offer_other(&mut self, said: &mut Said, [attribute, value]: [&str; 2], graph: &mut Builder) {
        if let Some(is_undirected) = says_undirected(attribute, value) {
            said.is_undirected = is_undirected;
            return;
        }
        graph.unused.add(Part::EdgeAttribute, attribute);
        if self.numeric.is_none() && !matches!(attribute, "id" | "key") && number::is_number(value) {
            self.numeric = Some(attribute.into());
        }
    }

    /// Takes an attribute of an edge.
    pub(super) fn offer(&mut self, said: &mut Said, [attribute, value]: [&str; 2], graph: &mut Builder) {
        let Some(rank) = self.rank(attribute) else { return self.offer_other(said, [attribute, value], graph) };
        match &said.weight {
            _ if value.is_empty() => {}
            Some((best, _)) if *best == rank => {}
            Some((best, _)) if *best < rank => graph.unused.add(Part::EdgeAttribute, attribute),
            beaten => {
                beaten.iter().for_each(|(rank, _)| graph.unused.add(Part::EdgeAttribute, &self.names[*rank]));
                said.weight = Some((rank, value.into()));
            }
        }
    }

    /// Adds an edge whose attributes are all read.
    pub(super) fn add_edge(&mut self, [u, v]: [Label; 2], said: Said, graph: &mut Builder, text: &Text) -> Result<()> {
        let weight = said.weight.map(|(rank, value)| {
            self.is_used[rank] = true;
            graph.parse_weight(&value, None, text)
        });
        let weight = graph.weight_or_one(weight.transpose()?, text.line_number());
        if said.is_undirected { graph.edge(u, v, weight, text) } else { graph.arc(u, v, weight, text) }
    }

    /// Says which attributes gave the weights, or that the file may have them under another name.
    pub(super) fn report(&mut self, graph: &mut Builder, text: &Text) -> Result<()> {
        let names = self.names.iter().zip(&mut self.is_used);
        let used = Vec::from_iter(names.filter_map(|(name, used)| std::mem::take(used).then(|| quoted(name))));
        match (&used[..], self.names.first(), self.numeric.take()) {
            _ if !graph.weighted => {}
            ([], Some(name), _) if self.is_chosen && !graph.edges.is_empty() => {
                return Err(text.error(format!("the edges have no attribute {}", quoted(name))));
            }
            ([], Some(_), Some(other)) => graph.notes.push(format!(
                "no attribute has a name such as `weight`, so every edge has weight 1; \
                 --columns source,target,NAME picks one, such as {}",
                quoted(&other)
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
