//! GraphML (Brandes, Eiglsperger and Lerner, *GraphML Primer*). Nested graphs are flattened.
//!
//! The XML parser skips a DOCTYPE and knows only the five predefined entities, so nothing is ever fetched or expanded.

use pdmlab_simulator::Result;
use quick_xml::events::{BytesStart, Event};

use super::Parser;
use super::nodes::{MAX_DEPTH, Nodes};
use super::weight_attribute::WeightAttribute;
use crate::builder::Builder;
use crate::text::{Buffered, MAX_LINE_BYTES, quoted};
use crate::{ReadOptions, Text, decode};

/// The attributes that matter, in the order of [`Tag::attributes`].
const ATTRIBUTES: [&[u8]; 6] = [b"id", b"source", b"target", b"key", b"for", b"attr.name"];

struct Tag {
    name: String,
    attributes: [Option<String>; ATTRIBUTES.len()],
}

enum Item {
    Open(Tag),
    Close(String),
    Text(String),
    End,
}

pub(super) struct GraphMl {
    /// The names of the open elements.
    open: Vec<String>,
    /// Whether the last tag was an empty element, whose end is still to be reported.
    closes_itself: bool,
    weight: WeightAttribute,
    /// The rank and id of the best key for the weight.
    weight_key: Option<(usize, String)>,
    default_weight: Option<String>,
    at_graph: bool,
}

fn tag(start: &BytesStart) -> Result<Tag, String> {
    let mut tag = Tag { name: decode(start.local_name().as_ref()).into(), attributes: Default::default() };
    for attribute in start.attributes().with_checks(false) {
        let attribute = attribute.map_err(|cause| cause.to_string())?;
        if let Some(index) = ATTRIBUTES.iter().position(|&name| name == attribute.key.as_ref()) {
            let value = decode(&attribute.value);
            tag.attributes[index] =
                Some(quick_xml::escape::unescape(&value).map_err(|cause| cause.to_string())?.into());
        }
    }
    Ok(tag)
}

impl GraphMl {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let weight = WeightAttribute::new(options);
        Self { open: Vec::new(), closes_itself: false, weight, weight_key: None, default_weight: None, at_graph: false }
    }

    fn next(&mut self, text: &mut Text) -> Result<Item> {
        if std::mem::take(&mut self.closes_itself) {
            return Ok(Item::Close(self.open.pop().unwrap_or_default()));
        }
        let mut buffer = Vec::new();
        loop {
            // A reader for each item, since the text is borrowed only for one graph at a time.
            let starts_markup = text.peek()? == Some(b'<');
            if !starts_markup && text.peek()?.is_some() {
                text.read_until(false, |byte| byte == b'<')?;
                text.byte_if(|byte| byte == b'\n')?;
                return Ok(Item::Text(text.piece().into()));
            }
            let mut reader = quick_xml::Reader::from_reader(Buffered { text, allowance: 16 * MAX_LINE_BYTES });
            reader.config_mut().allow_unmatched_ends = true;
            let event = reader.read_event_into(&mut buffer);
            let malformed = |cause: String| text.error(format!("malformed XML: {cause}"));
            return match event.map_err(|cause| malformed(cause.to_string()))? {
                _ if self.open.len() > MAX_DEPTH => {
                    Err(malformed(format!("it is nested deeper than the limit of {MAX_DEPTH}")))
                }
                ref event @ (Event::Start(ref start) | Event::Empty(ref start)) => {
                    let tag = tag(start).map_err(malformed)?;
                    self.open.push(tag.name.clone());
                    self.closes_itself = matches!(event, Event::Empty(_));
                    Ok(Item::Open(tag))
                }
                Event::End(end) => match (self.open.pop(), decode(end.local_name().as_ref())) {
                    (Some(open), name) if open == name => Ok(Item::Close(open)),
                    (_, name) => Err(malformed(format!("the end tag {} has no start", quoted(&name)))),
                },
                Event::CData(data) => Ok(Item::Text(decode(&data).into())),
                Event::Eof => match self.open.last() {
                    Some(open) => Err(text.error(format!("the file ends inside {}; is it truncated?", quoted(open)))),
                    None => Ok(Item::End),
                },
                _ => {
                    buffer.clear();
                    continue;
                }
            };
        }
    }

    /// Reads to the end of the element that was just opened. Returns its start, trimmed, as far as a number needs.
    fn content(&mut self, text: &mut Text) -> Result<String> {
        let (depth, mut content) = (self.open.len(), String::new());
        while self.open.len() >= depth {
            if let Item::Text(part) = self.next(text)?
                && content.len() < 1024
            {
                content += part.trim();
            }
        }
        Ok(content)
    }
}

impl Parser for GraphMl {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let mut nodes = Nodes::new(graph);
        if !self.has_another(text)? {
            return Err(text.error("there is no `graph` element inside `graphml`"));
        }
        self.at_graph = false;
        let (depth, mut edge) = (self.open.len(), None);
        while self.open.len() >= depth {
            match self.next(text)? {
                Item::Open(Tag { name, attributes: [id, source, target, key, ..] }) => match &*name {
                    "node" => nodes.declare(&id.ok_or_else(|| text.error("a node has no `id`"))?, graph, text)?,
                    "edge" => {
                        let (u, v) =
                            source.zip(target).ok_or_else(|| text.error("an edge has no `source` or no `target`"))?;
                        let (u, v) = (nodes.end_of_edge(&u, graph, text)?, nodes.end_of_edge(&v, graph, text)?);
                        let weight =
                            self.default_weight.as_ref().map(|weight| graph.parse_weight(weight, text)).transpose()?;
                        if edge.replace((u, v, weight)).is_some() {
                            return Err(text.error("an edge inside an edge is not supported"));
                        }
                    }
                    "hyperedge" => return Err(text.error("hyperedges are not supported")),
                    "data" => {
                        let content = self.content(text)?;
                        let is_weight = self.weight_key.as_ref().is_some_and(|(_, id)| key.as_ref() == Some(id));
                        if let Some((_, _, weight)) = edge.as_mut().filter(|_| is_weight) {
                            *weight = Some(graph.parse_weight(&content, text)?);
                        }
                    }
                    _ => {}
                },
                Item::Close(name) if name == "edge" => {
                    if let Some((u, v, weight)) = edge.take() {
                        let weight = graph.weight_or_one(weight, text);
                        graph.arc(u, v, weight, text)?;
                    }
                }
                _ => {}
            }
        }
        self.weight.report(graph, text)?;
        nodes.finish(graph, text)?;
        // A file that is cut off after its last graph is refused before that graph is answered.
        self.has_another(text).map(drop)
    }

    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        let mut in_weight_key = false;
        while !self.at_graph {
            match self.next(text)? {
                Item::Open(Tag { name, attributes: [id, _, _, _, domain, title] }) => match &*name {
                    "graph" => self.at_graph = self.open.len() == 2 && self.open[0] == "graphml",
                    "key" => {
                        let id = id.filter(|_| matches!(domain.as_deref(), None | Some("edge" | "all")));
                        let key = id.and_then(|id| Some((self.weight.rank(title.as_ref().unwrap_or(&id))?, id)));
                        let better = key.filter(|key| self.weight_key.as_ref().is_none_or(|best| key.0 <= best.0));
                        in_weight_key = better.is_some();
                        if in_weight_key {
                            (self.weight_key, self.default_weight) = (better, None);
                        }
                    }
                    "default" if in_weight_key => self.default_weight = Some(self.content(text)?),
                    _ => {}
                },
                Item::End => break,
                _ => {}
            }
        }
        Ok(self.at_graph)
    }
}
