//! GML (Himsolt, *GML: A portable Graph File Format*): nested lists of keys and values.

use pdmlab_simulator::Result;

use super::Parser;
use super::nodes::{MAX_DEPTH, Nodes};
use super::weight_attribute::WeightAttribute;
use crate::builder::Builder;
use crate::text::quoted;
use crate::{ReadOptions, Text};

enum Value {
    List,
    Plain(String),
}

/// The next key and value of the current list, unless that ends. `nested` says that a `]` must end it.
fn next_pair(text: &mut Text, nested: bool) -> Result<Option<(String, Value)>> {
    let ends_word = |byte: u8| byte.is_ascii_whitespace() || b"[]\"".contains(&byte);
    let truncated = |text: &Text| text.error("the file ends inside a list or string; is it truncated?");
    if !text.skip_to_content(b"#")? {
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

/// Reads the rest of a list, and returns the first plain value of each wanted key. `other` gets the other keys.
fn attributes<const N: usize>(
    text: &mut Text,
    wanted: [&str; N],
    mut other: impl FnMut(&str, String),
) -> Result<[Option<String>; N]> {
    let mut values = [const { None }; N];
    while let Some((key, value)) = next_pair(text, true)? {
        match (value, wanted.iter().position(|&name| name == key)) {
            (Value::List, _) => skip_list(text)?,
            (Value::Plain(value), Some(index)) => drop(values[index].get_or_insert(value)),
            (Value::Plain(value), None) => other(&key, value),
        }
    }
    Ok(values)
}

pub(super) struct Gml {
    weight: WeightAttribute,
    at_graph: bool,
}

impl Gml {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self { weight: WeightAttribute::new(options), at_graph: false }
    }
}

impl Parser for Gml {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let mut nodes = Nodes::new(graph);
        if !self.has_another(text)? {
            return Err(text.error("there is no `graph [`"));
        }
        self.at_graph = false;
        while let Some((key, value)) = next_pair(text, true)? {
            match (&*key, value) {
                (_, Value::Plain(_)) => {}
                ("node", _) => match attributes(text, ["id"], |_, _| {})? {
                    [Some(id)] => nodes.declare(&id, graph, text)?,
                    _ => return Err(text.error("a node has no `id`")),
                },
                ("edge", _) => {
                    let mut weight: Option<(usize, String)> = None;
                    let keep_best = |key: &str, value| {
                        if let Some(rank) = self.weight.rank(key)
                            && weight.as_ref().is_none_or(|best| rank < best.0)
                        {
                            weight = Some((rank, value));
                        }
                    };
                    let [Some(u), Some(v)] = attributes(text, ["source", "target"], keep_best)? else {
                        return Err(text.error("an edge has no `source` or no `target`"));
                    };
                    let (u, v) = (nodes.end_of_edge(&u, graph, text)?, nodes.end_of_edge(&v, graph, text)?);
                    let weight = weight.map(|(_, weight)| graph.parse_weight(&weight, text)).transpose()?;
                    let weight = graph.weight_or_one(weight, text);
                    graph.arc(u, v, weight, text)?;
                }
                _ => skip_list(text)?,
            }
        }
        self.weight.report(graph, text)?;
        nodes.finish(graph, text)
    }

    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        while !self.at_graph
            && let Some((key, value)) = next_pair(text, false)?
        {
            match value {
                Value::List if key == "graph" => self.at_graph = true,
                Value::List => skip_list(text)?,
                Value::Plain(_) => {}
            }
        }
        Ok(self.at_graph)
    }
}
