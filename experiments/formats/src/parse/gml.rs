//! GML (Himsolt, *GML: A portable Graph File Format*): nested lists of keys and values.

use pdmlab_simulator::Result;

use super::Parser;
use super::nodes::{MAX_DEPTH, Nodes};
use super::weight_attribute::WeightAttribute;
use crate::builder::Builder;
use crate::text::quoted;
use crate::{ReadOptions, Text, number};

enum Value {
    List,
    Plain(String),
}

/// The next key and value of the current list, unless that ends. `nested` says that a `]` must end it.
fn next_pair(text: &mut Text, nested: bool) -> Result<Option<(String, Value)>> {
    let ends_word = |byte: u8| byte.is_ascii_whitespace() || b"[]\"".contains(&byte);
    let truncated = |text: &Text| text.error("the file ends inside a list or string; is it truncated?");
    if !text.skip_to_content(b"#`")? {
        return if nested { Err(truncated(text)) } else { Ok(None) };
    }
    if text.byte_if(|byte| byte == b']')?.is_some() {
        return if nested { Ok(None) } else { Err(text.error("unbalanced brackets: `]` closes nothing")) };
    }
    text.read_until(false, ends_word)?;
    let key = text.piece().into_owned();
    if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return Err(text.error(format!("expected a key, found {}", quoted(&key))));
    }
    if !text.skip_to_content(b"#")? {
        return Err(truncated(text));
    }
    match text.byte_if(|byte| b"[]\"".contains(&byte))? {
        Some(b'[') => return Ok(Some((key, Value::List))),
        Some(b']') => return Err(text.error(format!("the key {} has no value", quoted(&key)))),
        Some(_) => {
            text.read_until(false, |byte| byte == b'"')?;
            while text.byte_if(|_| true)?.ok_or_else(|| truncated(text))? != b'"' {
                text.read_until(true, |byte| byte == b'"')?;
            }
        }
        None => text.read_until(false, ends_word)?,
    }
    Ok(Some((key, Value::Plain(text.piece().into_owned()))))
}

fn skip_list(text: &mut Text) -> Result<()> {
    let mut depth = 1;
    while depth > 0 {
        match next_pair(text, true)? {
            Some((_, Value::List)) if depth == MAX_DEPTH => {
                return Err(text.error(format!("lists are nested deeper than the limit of {MAX_DEPTH}")));
            }
            Some((_, Value::List)) => depth += 1,
            Some(_) => {}
            None => depth -= 1,
        }
    }
    Ok(())
}

/// Reads the rest of a list, and calls `each` with the keys that have plain values.
fn read_attributes(text: &mut Text, mut each: impl FnMut(String, String)) -> Result<()> {
    while let Some((key, value)) = next_pair(text, true)? {
        match value {
            Value::List => skip_list(text)?,
            Value::Plain(value) => each(key, value),
        }
    }
    Ok(())
}

/// An id is a number, so `+7`, `007` and `7` are one node. Some writers use strings.
fn as_id(value: String) -> String {
    value.parse().ok().or_else(|| number::whole(&value)).map_or(value, |number: i64| number.to_string())
}

pub(super) struct Gml {
    labels: Option<String>,
    weight: WeightAttribute,
    at_graph: bool,
    /// Some files say this above the graph.
    is_directed: bool,
}

impl Gml {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self {
            labels: options.labels.clone(),
            weight: WeightAttribute::new(options),
            at_graph: false,
            is_directed: false,
        }
    }

    fn read_node(nodes: &mut Nodes, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let (mut id, mut names) = (None, Vec::new());
        read_attributes(text, |key, value| match &*key {
            "id" => drop(id.get_or_insert(value)),
            _ if nodes.wants(&key) && names.iter().all(|(known, _)| *known != key) => names.push((key, value)),
            _ => {}
        })?;
        // A node that no edge names needs no id.
        let id = id.map_or_else(|| format!("(node {})", nodes.count() + 1), as_id);
        nodes.declare(&id, graph, text)?;
        names.iter().try_for_each(|(key, name)| {
            let name = quick_xml::escape::unescape(name).unwrap_or(name.into());
            nodes.describe(&id, [key, &name], graph, text)
        })
    }

    fn read_edge(&mut self, nodes: &mut Nodes, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let (mut source, mut target, mut weight) = (None, None, None);
        read_attributes(text, |key, value| match &*key {
            "source" => drop(source.get_or_insert(value)),
            "target" => drop(target.get_or_insert(value)),
            _ => self.weight.offer(&mut weight, &key, value.trim()),
        })?;
        let (u, v) = source.zip(target).ok_or_else(|| text.error("an edge has no `source` or no `target`"))?;
        let (u, v) = (nodes.end_of_edge(&as_id(u), graph, text)?, nodes.end_of_edge(&as_id(v), graph, text)?);
        let weight = self.weight.settle(weight, graph, text)?;
        graph.arc(u, v, weight, text)
    }
}

impl Parser for Gml {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let mut nodes = Nodes::new(graph, self.labels.as_deref());
        if !self.has_another(text)? {
            return Err(text.error("there is no `graph [`"));
        }
        self.at_graph = false;
        graph.is_undirected = !std::mem::take(&mut self.is_directed);
        while let Some((key, value)) = next_pair(text, true)? {
            match (&*key, value) {
                ("directed", Value::Plain(value)) => graph.is_undirected = value == "0",
                (_, Value::Plain(_)) => {}
                ("node", _) => Self::read_node(&mut nodes, text, graph)?,
                ("edge", _) => self.read_edge(&mut nodes, text, graph)?,
                _ => skip_list(text)?,
            }
        }
        nodes.finish(graph, text)?;
        self.weight.report(graph, text)
    }

    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        while !self.at_graph
            && let Some((key, value)) = next_pair(text, false)?
        {
            match value {
                Value::List if key == "graph" => self.at_graph = true,
                Value::List => skip_list(text)?,
                Value::Plain(value) => self.is_directed |= key == "directed" && value != "0",
            }
        }
        Ok(self.at_graph)
    }
}
