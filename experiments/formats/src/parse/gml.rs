//! GML (Himsolt, *GML: A portable Graph File Format*): nested lists of keys and values.

use pdmlab_simulator::Result;

use super::Parser;
use super::attributes::{Attributes, Said};
use super::nodes::{MAX_DEPTH, Nodes};
use crate::builder::Builder;
use crate::text::quoted;
use crate::unused::Part;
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

/// Reads the rest of a list, and calls `each` with every key and value. A key of a list inside is such as `graphics.width`.
fn read_attributes(text: &mut Text, mut each: impl FnMut(String, String)) -> Result<()> {
    while let Some((key, value)) = next_pair(text, true)? {
        if let Value::Plain(value) = value {
            each(key, value);
            continue;
        }
        while let Some((inner, value)) = next_pair(text, true)? {
            let value =
                if let Value::Plain(value) = value { value } else { skip_list(text).map(|()| String::new())? };
            each(format!("{key}.{inner}"), value);
        }
    }
    Ok(())
}

/// GML writes the characters of ISO 8859-1, from 160 on, by their names in HTML.
const ENTITIES: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 \
    sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring \
    AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash \
    Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml \
    igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

/// An `&` that starts no known entity stands for itself.
fn unescaped(text: &str) -> String {
    let mut parts = text.split('&');
    let resolved = |part: &str| {
        let (name, rest) = part.split_once(';')?;
        let latin =
            ENTITIES.split(' ').zip(160..=u8::MAX).find(|(known, _)| *known == name).map(|(_, code)| char::from(code));
        Some(
            latin.map(String::from).or_else(|| Some(quick_xml::escape::unescape(&format!("&{name};")).ok()?.into()))?
                + rest,
        )
    };
    let first = parts.next().unwrap_or_default().to_string();
    parts.fold(first, |all, part| all + &resolved(part).unwrap_or_else(|| format!("&{part}")))
}

/// An id is a number, so `+7`, `007` and `7` are one node. Some writers use strings.
fn as_id(value: String) -> String {
    value.parse().ok().or_else(|| number::whole(&value)).map_or(value, |number: i64| number.to_string())
}

pub(super) struct Gml {
    labels: Option<String>,
    weight: Attributes,
    at_graph: bool,
    /// Some files say this above the graph.
    is_directed: bool,
}

impl Gml {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self { labels: options.labels.clone(), weight: Attributes::new(options), at_graph: false, is_directed: false }
    }

    fn read_node(nodes: &mut Nodes, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let (mut id, mut names) = (None, Vec::new());
        read_attributes(text, |key, value| match &*key {
            "id" => drop(id.get_or_insert(value)),
            _ if nodes.wants(&key) && names.iter().all(|(known, _)| *known != key) => names.push((key, value)),
            _ => graph.unused.add(Part::VertexAttribute, &key),
        })?;
        // A node that no edge names needs no id.
        let id = id.map_or_else(|| format!("(node {})", nodes.count() + 1), as_id);
        nodes.declare(&id, graph, text)?;
        names.iter().try_for_each(|(key, name)| nodes.describe(&id, [key, &unescaped(name)], graph, text))
    }

    fn read_edge(&mut self, nodes: &mut Nodes, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let (mut source, mut target, mut said) = (None, None, Said::default());
        read_attributes(text, |key, value| match &*key {
            "source" => drop(source.get_or_insert(value)),
            "target" => drop(target.get_or_insert(value)),
            _ => self.weight.offer(&mut said, [&key, value.trim()], graph),
        })?;
        let (u, v) = source.zip(target).ok_or_else(|| text.error("an edge has no `source` or no `target`"))?;
        let (u, v) = (nodes.end_of_edge(&as_id(u), graph, text)?, nodes.end_of_edge(&as_id(v), graph, text)?);
        self.weight.add_edge([u, v], said, graph, text)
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
                ("multigraph", Value::Plain(_)) => {}
                (_, Value::Plain(_)) => graph.unused.add(Part::Key, &key),
                ("node", _) => Self::read_node(&mut nodes, text, graph)?,
                ("edge", _) => self.read_edge(&mut nodes, text, graph)?,
                _ => skip_list(text).map(|()| graph.unused.add(Part::Key, &key))?,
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
