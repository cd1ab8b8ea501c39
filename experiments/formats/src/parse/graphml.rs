//! GraphML (Brandes, Eiglsperger and Lerner, *GraphML Primer*). Nested graphs are flattened.

use foldhash::HashMap;
use pdmlab_simulator::Result;

use super::Parser;
use super::attributes::{Attributes, Candidate, Said};
use super::nodes::Nodes;
use super::xml::{Item, Xml};
use crate::builder::Builder;
use crate::unused::Part;
use crate::{Label, ReadOptions, Text};

/// An open element, with what its children need.
enum Element {
    Graph { is_undirected: bool },
    Node { id: String },
    Edge { ends: [Label; 2], said: Said },
    Other,
}

pub(super) struct GraphMl {
    xml: Xml,
    labels: Option<String>,
    /// The attribute that each key stands for. networkx gives one attribute a key for each type of its values.
    attributes: HashMap<String, String>,
    weight: Attributes,
    /// The best rank among the keys for edges, and the default of such a key.
    weight_rank: Option<usize>,
    default_weight: Candidate,
    /// The names and defaults of the other keys for edges.
    other_defaults: Vec<[String; 2]>,
    at_graph: bool,
}

impl GraphMl {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self {
            xml: Xml::default(),
            labels: options.labels.clone(),
            attributes: HashMap::default(),
            weight: Attributes::new(options),
            weight_rank: None,
            default_weight: None,
            other_defaults: Vec::new(),
            at_graph: false,
        }
    }

    /// Reads a `key` element.
    fn read_key(&mut self, text: &mut Text) -> Result<()> {
        let xml = &mut self.xml;
        let id = xml.attribute("id").unwrap_or_default();
        // yEd keeps a node's label among its graphics.
        let is_drawing = xml.attribute("yfiles.type") == Some("nodegraphics");
        let attribute = xml.attribute("attr.name").unwrap_or(if is_drawing { "label" } else { id });
        let is_for_edges = matches!(xml.attribute("for"), None | Some("edge" | "all"));
        let rank = self
            .weight
            .rank(attribute)
            .filter(|&rank| is_for_edges && self.weight_rank.is_none_or(|best| rank <= best));
        let attribute = attribute.to_owned();
        self.attributes.insert(id.into(), attribute.clone());
        if rank.is_some() && std::mem::replace(&mut self.weight_rank, rank) != rank {
            self.default_weight = None;
        }
        while xml.next(text)? == Item::Open {
            let mut default = (is_for_edges && xml.name() == "default").then(String::new);
            xml.finish_element(text, default.as_mut())?;
            match (default.as_deref().map(str::trim), rank) {
                (None | Some(""), _) => {}
                (Some(value), Some(rank)) => self.default_weight = Some((rank, value.into())),
                (Some(value), None) => self.other_defaults.push([attribute.clone(), value.into()]),
            }
        }
        Ok(())
    }

    /// Reads a `data` element.
    fn read_data(
        &mut self,
        owner: Option<&mut Element>,
        nodes: &mut Nodes,
        graph: &mut Builder,
        text: &mut Text,
    ) -> Result<()> {
        let (key, undeclared) = (self.xml.attribute("key").unwrap_or_default(), String::new());
        let mut attribute = std::borrow::Cow::Borrowed(self.attributes.get(key).unwrap_or(&undeclared));
        if attribute.is_empty() {
            attribute.to_mut().push_str(key);
        }
        let mut value = String::new();
        match owner {
            Some(Element::Node { id }) if nodes.wants(&attribute) => {
                self.xml.finish_element(text, Some(&mut value))?;
                return nodes.describe(id, [&attribute, &value], graph, text);
            }
            Some(Element::Node { .. }) => graph.unused.add(Part::VertexAttribute, &attribute),
            Some(Element::Edge { said, .. }) => {
                // Cytoscape declares for nodes a key that its edges use, so any key will do that no edge's key beats.
                let rank =
                    self.weight.rank(&attribute).filter(|&rank| self.weight_rank.is_none_or(|best| rank <= best));
                self.xml.finish_element(text, Some(&mut value))?;
                let offer = if rank.is_some() { Attributes::offer } else { Attributes::offer_other };
                offer(&mut self.weight, said, [&attribute, value.trim()], graph);
                return Ok(());
            }
            _ => graph.unused.add(Part::Key, &attribute),
        }
        self.xml.finish_element(text, None)
    }

    /// The element that was just opened, inside `open`.
    fn element(&mut self, open: &[Element], nodes: &mut Nodes, graph: &mut Builder, text: &Text) -> Result<Element> {
        let xml = &self.xml;
        Ok(match xml.name() {
            "graph" => Element::Graph { is_undirected: xml.attribute("edgedefault") == Some("undirected") },
            "node" => {
                let id = xml.attribute("id").ok_or_else(|| text.error("a node has no `id`"))?;
                nodes.declare(id, graph, text)?;
                xml.attributes()
                    .filter(|[name, _]| *name != "id")
                    .try_for_each(|one| nodes.describe(id, one, graph, text))?;
                Element::Node { id: id.into() }
            }
            "edge" => {
                let ends = xml.attribute("source").zip(xml.attribute("target"));
                let (u, v) = ends.ok_or_else(|| text.error("an edge has no `source` or no `target`"))?;
                let is_undirected = matches!(open.last(), Some(Element::Graph { is_undirected: true }));
                let ends = [nodes.end_of_edge(u, graph, text)?, nodes.end_of_edge(v, graph, text)?];
                let mut said = Said { is_undirected, weight: None };
                let others = xml.attributes().filter(|[name, _]| !matches!(*name, "id" | "source" | "target"));
                others.for_each(|attribute| self.weight.offer(&mut said, attribute, graph));
                Element::Edge { ends, said }
            }
            "hyperedge" => return Err(text.error("hyperedges are not supported")),
            _ => Element::Other,
        })
    }
}

impl Parser for GraphMl {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let mut nodes = Nodes::new(graph, self.labels.as_deref());
        if !self.has_another(text)? {
            return Err(text.error("there is no `graph` element inside `graphml`"));
        }
        self.at_graph = false;
        let mut open = vec![self.element(&[], &mut nodes, graph, text)?];
        while !open.is_empty() {
            match self.xml.next(text)? {
                Item::Open if self.xml.name() == "data" => self.read_data(open.last_mut(), &mut nodes, graph, text)?,
                Item::Open if self.xml.name() == "key" => self.read_key(text)?,
                Item::Open => open.push(self.element(&open, &mut nodes, graph, text)?),
                Item::Close | Item::End => {
                    if let Some(Element::Edge { ends, mut said }) = open.pop() {
                        said.weight = said.weight.or_else(|| self.default_weight.clone());
                        self.weight.add_edge(ends, said, graph, text)?;
                    }
                }
            }
        }
        nodes.finish(graph, text)?;
        for [attribute, value] in &self.other_defaults {
            self.weight.offer_other(&mut Said::default(), [attribute, value], graph);
        }
        self.weight.report(graph, text)?;
        // A file that is cut off after its last graph is refused before that graph is answered.
        self.has_another(text).map(drop)
    }

    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        while !self.at_graph {
            match (self.xml.next(text)?, self.xml.depth(), self.xml.name()) {
                (Item::End, ..) => break,
                (Item::Close, ..) | (_, 1, "graphml") => {}
                (_, 2, "graph") => self.at_graph = true,
                (_, 2, "key") => self.read_key(text)?,
                _ => self.xml.finish_element(text, None)?,
            }
        }
        Ok(self.at_graph)
    }
}
