//! Node-link JSON, as networkx, D3, Cytoscape.js, graphology and vis.js write it: a list of nodes and one of edges.

use foldhash::HashMap;
use pdmlab_simulator::Result;

use super::Parser;
use super::json::{self, Value};
use super::nodes::Nodes;
use super::weight_attribute::WeightAttribute;
use crate::builder::Builder;
use crate::{ReadOptions, Text};

/// The most attributes of one node or edge that are looked at.
const MAX_ATTRIBUTES: usize = 4096;

/// The attributes of a node or an edge.
#[derive(Default)]
struct Record(Vec<(String, String)>);

/// A value as a label. An array is a tuple of networkx, and an object is the node itself, as D3 leaves it in an edge.
fn label(text: &mut Text, value: Value, depth: usize) -> Result<Option<String>> {
    json::check_depth(text, depth)?;
    Ok(match value {
        Value::Null => None,
        Value::Plain(label) => Some(label),
        Value::Object => Record::read(text, Value::Object, depth + 1)?.get(&["id", "index"]).map(Into::into),
        Value::Array => {
            let mut parts = Vec::new();
            json::elements(text, |text, part| {
                parts.extend(label(text, part, depth + 1)?);
                parts.truncate(MAX_ATTRIBUTES);
                Ok(())
            })?;
            Some(format!("({})", parts.join(", ")))
        }
    })
}

impl Record {
    /// An object; or an edge as `[source, target, weight]`; or a node as its id.
    fn read(text: &mut Text, value: Value, depth: usize) -> Result<Self> {
        let mut record = Self::default();
        match value {
            Value::Object => record.add_members(text, depth)?,
            Value::Array => {
                let mut names = ["source", "target", "weight"].into_iter();
                json::elements(text, |text, value| match (names.next(), value) {
                    (Some("weight"), Value::Object) => record.add_members(text, depth + 1),
                    (Some(name), value) => record.add(text, name.into(), value, depth + 1),
                    (None, value) => json::skip(text, value, depth + 1),
                })?;
            }
            value => record.add(text, "id".into(), value, depth)?,
        }
        Ok(record)
    }

    fn add(&mut self, text: &mut Text, name: String, value: Value, depth: usize) -> Result<()> {
        let value = label(text, value, depth)?.filter(|_| self.0.len() < MAX_ATTRIBUTES);
        self.0.extend(value.map(|value| (name, value)));
        Ok(())
    }

    fn add_members(&mut self, text: &mut Text, depth: usize) -> Result<()> {
        json::check_depth(text, depth)?;
        json::members(text, |text, name, value| match (&*name, value) {
            ("data" | "attributes" | "metadata", Value::Object) => self.add_members(text, depth + 1),
            (_, value) => self.add(text, name, value, depth + 1),
        })
    }

    /// The value under the first of `names` that it has.
    fn get(&self, names: &[&str]) -> Option<&str> {
        let find = |wanted: &&str| self.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
        names.iter().find_map(find).map(|(_, value)| &**value)
    }

    fn attributes(&self) -> impl Iterator<Item = [&str; 2]> {
        self.0.iter().map(|(name, value)| [&**name, value])
    }
}

pub(super) struct NodeLink {
    options: ReadOptions,
}

impl NodeLink {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self { options: options.clone() }
    }
}

impl Parser for NodeLink {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let ends = match self.options.columns.as_deref() {
            Some([u, v, ..]) => vec![[&**u, &**v]],
            _ => Vec::new(),
        };
        let mut reader = Reader {
            nodes: Nodes::new(graph, self.options.labels.as_deref()),
            weight: WeightAttribute::new(&self.options),
            ends: ends.into_iter().chain([["source", "target"], ["from", "to"], ["u", "v"]]).collect(),
            places: HashMap::default(),
            has_edges: false,
            graph,
        };
        text.skip_to_content(b"/`")?;
        match json::value(text)? {
            Value::Object => reader.read_graph(text, 0)?,
            Value::Array => reader.read_list(text, true)?,
            _ => {}
        }
        if !reader.has_edges {
            return Err(
                text.error("this JSON has no list `edges` or `links`; networkx writes one with `node_link_data`")
            );
        }
        if text.skip_to_content(b"/`")? {
            return Err(text.error("more follows the end of the JSON value"));
        }
        if reader.nodes.count() == 0 {
            reader.nodes.accept_all();
        }
        reader.nodes.finish(reader.graph, text)?;
        reader.weight.report(reader.graph, text)
    }
}

struct Reader<'a> {
    graph: &'a mut Builder,
    nodes: Nodes,
    weight: WeightAttribute,
    /// The pairs of names that the ends may have.
    ends: Vec<[&'a str; 2]>,
    /// A node without an id is known by its place in the list. Edges may still use its name.
    places: HashMap<String, String>,
    has_edges: bool,
}

impl Reader<'_> {
    fn read_graph(&mut self, text: &mut Text, depth: usize) -> Result<()> {
        json::check_depth(text, depth)?;
        json::members(text, |text, name, value| match (&*name, value) {
            ("nodes" | "vertices", Value::Array) => self.read_list(text, false),
            ("edges" | "links", Value::Array) => self.read_list(text, true),
            // Cytoscape.js may have both kinds in one list.
            ("elements", Value::Array) => json::elements(text, |text, value| {
                let record = Record::read(text, value, 0)?;
                self.has_edges = true;
                if self.ends_of(&record).is_some() {
                    self.add_edge(&record, text)
                } else {
                    self.add_node(&record, text)
                }
            }),
            ("nodes", Value::Object) => json::members(text, |text, id, value| {
                let mut record = Record::read(text, value, 0)?;
                record.0.insert(0, ("id".into(), id));
                self.add_node(&record, text)
            }),
            ("elements" | "graph" | "options", Value::Object) => self.read_graph(text, depth + 1),
            ("directed" | "type", Value::Plain(word)) => {
                self.graph.is_undirected |= matches!(&*word, "false" | "undirected");
                Ok(())
            }
            (_, value) => json::skip(text, value, depth),
        })
    }

    fn read_list(&mut self, text: &mut Text, of_edges: bool) -> Result<()> {
        self.has_edges |= of_edges;
        json::elements(text, |text, value| match value {
            Value::Array if !of_edges => {
                let id = label(text, value, 0)?.unwrap_or_default();
                self.nodes.declare(&id, self.graph, text)
            }
            value => {
                let record = Record::read(text, value, 0)?;
                if of_edges { self.add_edge(&record, text) } else { self.add_node(&record, text) }
            }
        })
    }

    fn add_node(&mut self, node: &Record, text: &Text) -> Result<()> {
        let place = self.nodes.count().to_string();
        let id = node.get(&["id", "key"]).unwrap_or_else(|| {
            // A number in an edge is a place, whatever the names are.
            let name = node.get(&["name"]).filter(|name| name.parse::<u64>().is_err());
            self.places.extend(name.map(|name| (name.into(), place.clone())));
            &place
        });
        self.nodes.declare(id, self.graph, text)?;
        node.attributes().try_for_each(|attribute| self.nodes.describe(id, attribute, self.graph, text))
    }

    /// The names of the ends, and their ids.
    fn ends_of<'r>(&self, edge: &'r Record) -> Option<(usize, [&'r str; 2])> {
        self.ends.iter().enumerate().find_map(|(at, [u, v])| Some((at, [edge.get(&[u])?, edge.get(&[v])?])))
    }

    fn add_edge(&mut self, edge: &Record, text: &Text) -> Result<()> {
        let (names, ends) = self.ends_of(edge).ok_or_else(|| text.error("an edge has no `source` or no `target`"))?;
        let [u, v] = ends.map(|id| self.places.get(id).map_or(id, |place| place));
        let (u, v) = (self.nodes.end_of_edge(u, self.graph, text)?, self.nodes.end_of_edge(v, self.graph, text)?);
        let mut best = None;
        for [name, value] in
            edge.attributes().filter(|[name, _]| !self.ends[names].iter().any(|end| end.eq_ignore_ascii_case(name)))
        {
            self.weight.offer(&mut best, name, value);
        }
        let weight = self.weight.settle(best, self.graph, text)?;
        self.graph.arc(u, v, weight, text)
    }
}
