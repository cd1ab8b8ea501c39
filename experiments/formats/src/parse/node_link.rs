//! Node-link JSON, as networkx, D3, Cytoscape.js, graphology and vis.js write it: a list of nodes and one of edges.

use foldhash::HashMap;
use pdmlab_graph::generate::scramble;
use pdmlab_simulator::Result;

use super::Parser;
use super::attributes::{Attributes, Said};
use super::json::{self, Value};
use super::nodes::Nodes;
use crate::builder::Builder;
use crate::unused::Part;
use crate::{ReadOptions, Text};

/// The most attributes of one node or edge that are looked at.
const MAX_ATTRIBUTES: usize = 4096;

/// The usual names of an edge's ends.
const ENDS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["u", "v"]];

struct Member {
    name: String,
    value: String,
    is_string: bool,
}

/// The attributes of a node or an edge. One in an object inside has a name such as `style.width`.
#[derive(Default)]
struct Record(Vec<Member>);

/// A value as a label. An array is a tuple of networkx, and an object is the node itself, as D3 leaves it in an edge.
fn label(text: &mut Text, value: Value, depth: usize) -> Result<Option<String>> {
    json::check_depth(text, depth)?;
    Ok(match value {
        Value::Null => None,
        Value::Text(label) | Value::Plain(label) => Some(label),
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
    /// An object; or an edge as `[source, target]`, with a weight, attributes, or a key and attributes; or a node as its id.
    fn read(text: &mut Text, value: Value, depth: usize) -> Result<Self> {
        let mut record = Self::default();
        match value {
            Value::Object => record.add_members(text, depth)?,
            Value::Array => {
                let mut names = ["source", "target", "weight", "attributes"].into_iter();
                json::elements(text, |text, value| {
                    match (names.next(), value) {
                    (Some("weight"), Value::Object) => record.add_members(text, depth + 1),
                    (Some("attributes"), Value::Object) => {
                        record.0.get_mut(2).into_iter().for_each(|third| third.name = "key".into());
                        record.add_members(text, depth + 1)
                    }
                    (Some("attributes") | None, _) => Err(text.error(
                        "this row is too long for an edge. If the rows are a matrix, lists of neighbours, or all sources and \
                         all targets, write an edge in each row instead, as [source, target] or [source, target, weight]",
                    )),
                    (Some(name), value) => record.add(text, name.into(), value, depth + 1),
                }
                })?;
            }
            value => record.add(text, "id".into(), value, depth)?,
        }
        Ok(record)
    }

    fn add(&mut self, text: &mut Text, name: String, value: Value, depth: usize) -> Result<()> {
        let is_string = matches!(value, Value::Text(_));
        if matches!(value, Value::Object) {
            json::check_depth(text, depth)?;
            let inner = Self::read(text, value, depth + 1)?;
            match inner.get(&["id", "index"]) {
                Some(id) => self.0.push(Member { name, value: id.into(), is_string }),
                None => self
                    .0
                    .extend(inner.0.into_iter().map(|one| Member { name: format!("{name:.100}.{}", one.name), ..one })),
            }
        } else {
            self.0.extend(label(text, value, depth)?.map(|value| Member { name, value, is_string }));
        }
        self.0.truncate(MAX_ATTRIBUTES);
        Ok(())
    }

    fn add_members(&mut self, text: &mut Text, depth: usize) -> Result<()> {
        json::check_depth(text, depth)?;
        json::members(text, |text, name, value| match (&*name, value) {
            ("data" | "attributes" | "attr" | "metadata" | "properties", Value::Object) => {
                self.add_members(text, depth + 1)
            }
            (_, value) => self.add(text, name, value, depth + 1),
        })
    }

    /// The member with the first of `names` that it has.
    fn find(&self, names: &[&str]) -> Option<&Member> {
        names.iter().find_map(|wanted| self.0.iter().find(|one| one.name.eq_ignore_ascii_case(wanted)))
    }

    fn get(&self, names: &[&str]) -> Option<&str> {
        self.find(names).map(|member| &*member.value)
    }

    /// The names and values of all members but these.
    fn beside<'a>(&'a self, used: &[Option<&Member>]) -> impl Iterator<Item = [&'a str; 2]> {
        let is_used = |one: &Member| used.iter().flatten().any(|used| std::ptr::eq(one, *used));
        self.0.iter().filter(move |one| !is_used(one)).map(|one| [&*one.name, &*one.value])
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
            weight: Attributes::new(&self.options),
            ends: ends.into_iter().chain(ENDS).collect(),
            places: HashMap::default(),
            has_edges: false,
            direction_rank: usize::MAX,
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
        reader.nodes.accept_places(reader.graph);
        reader.nodes.finish(reader.graph, text)?;
        reader.weight.report(reader.graph, text)
    }
}

struct Reader<'a> {
    graph: &'a mut Builder,
    nodes: Nodes,
    weight: Attributes,
    /// The pairs of names that the ends may have.
    ends: Vec<[&'a str; 2]>,
    /// A node without an id is known by its place in the list. Edges may still use its name.
    places: HashMap<String, String>,
    has_edges: bool,
    /// Of what has said whether the graph is directed. The least counts.
    direction_rank: usize,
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
                record.0.insert(0, Member { name: "id".into(), value: id, is_string: true });
                self.add_node(&record, text)
            }),
            ("elements" | "graph" | "options", Value::Object) => self.read_graph(text, depth + 1),
            // Further inside, these may be attributes that a user gave the graph.
            ("directed" | "type", Value::Text(word) | Value::Plain(word)) => {
                let rank = 2 * depth + usize::from(name == "type");
                if rank < self.direction_rank {
                    (self.direction_rank, self.graph.is_undirected) = (rank, matches!(&*word, "false" | "undirected"));
                }
                Ok(())
            }
            ("multigraph" | "graph", value) => json::skip(text, value, depth),
            (_, value) => json::skip(text, value, depth).map(|()| self.graph.unused.add(Part::Key, &name)),
        })
    }

    fn read_list(&mut self, text: &mut Text, of_edges: bool) -> Result<()> {
        self.has_edges |= of_edges;
        // If each row lists the neighbours of its place, every pair adds its hash at one end and takes it away at the other.
        let (mut rows, mut imbalance) = (0, Some(0u64));
        json::elements(text, |text, value| match value {
            Value::Array if !of_edges => {
                let id = label(text, value, 0)?.unwrap_or_default();
                self.nodes.declare(&id, self.graph, text)
            }
            value => {
                let is_row = matches!(value, Value::Array);
                let record = Record::read(text, value, 0)?;
                let add = |sum: u64, one: &Member| {
                    let other = one.value.parse().ok().filter(|&other| is_row && other != rows)?;
                    Some(
                        sum.wrapping_add(scramble(scramble(rows, 0), other))
                            .wrapping_sub(scramble(scramble(other, 0), rows)),
                    )
                };
                (imbalance, rows) = (imbalance.and_then(|sum| record.0.iter().try_fold(sum, add)), rows + 1);
                if of_edges { self.add_edge(&record, text) } else { self.add_node(&record, text) }
            }
        })?;
        // The lists of a triangle are its edges too.
        if rows > 3 && imbalance == Some(0) {
            let cause = "the rows may be edges, or each the neighbours of a vertex";
            return Err(text.error(format!("{cause}; write each edge as {{\"source\": u, \"target\": v}}")));
        }
        Ok(())
    }

    fn add_node(&mut self, node: &Record, text: &Text) -> Result<()> {
        let (place, own_id) = (self.nodes.count().to_string(), node.find(&["id", "key"]));
        let id = own_id.map_or(&place, |id| &id.value);
        self.places.extend(node.get(&["name"]).filter(|_| own_id.is_none()).map(|name| (name.into(), place.clone())));
        self.nodes.declare(id, self.graph, text)?;
        let used = [own_id.filter(|id| !self.nodes.wants(&id.name))];
        node.beside(&used).try_for_each(|attribute| self.nodes.describe(id, attribute, self.graph, text))
    }

    fn ends_of<'r>(&self, edge: &'r Record) -> Option<[&'r Member; 2]> {
        self.ends.iter().find_map(|[u, v]| Some([edge.find(&[u])?, edge.find(&[v])?]))
    }

    fn add_edge(&mut self, edge: &Record, text: &Text) -> Result<()> {
        let ends = self.ends_of(edge).ok_or_else(|| text.error("an edge has no `source` or no `target`"))?;
        // A number is a place, whatever the names are.
        let [u, v] = ends.map(|end| {
            self.places
                .get(&end.value)
                .filter(|_| end.is_string || end.value.parse::<u64>().is_err())
                .unwrap_or(&end.value)
        });
        let (u, v) = (self.nodes.end_of_edge(u, self.graph, text)?, self.nodes.end_of_edge(v, self.graph, text)?);
        let mut said = Said::default();
        edge.beside(&ends.map(Some)).for_each(|attribute| self.weight.offer(&mut said, attribute, self.graph));
        self.weight.add_edge([u, v], said, self.graph, text)
    }
}
