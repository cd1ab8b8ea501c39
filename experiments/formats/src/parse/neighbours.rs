//! Plain adjacency lists: on each line a vertex, perhaps a colon or an arrow, and its neighbours.

use std::borrow::Cow;
use std::collections::HashSet;

use pdmlab_graph::generate::scramble;
use pdmlab_simulator::Result;

use super::Parser;
use crate::Text;
use crate::builder::{Builder, Listing};
use crate::table::{BareLists, Dialect, bare_words, dialect_of, is_blank, is_comment, lists_both_ends, split_head};
use crate::text::quoted;

pub(super) struct AdjacencyLists {
    /// None if the labels are the bare words of a line.
    dialect: Option<Dialect>,
    /// What ends each list, and is no vertex.
    end_mark: Option<String>,
}

/// A line's head, which may be empty, and the rest without the brackets or the semicolon around a list.
fn parts(line: &str) -> (&str, &str) {
    let Some((head, rest)) = split_head(line) else { return ("", line) };
    let rest = rest.trim().trim_end_matches([';', ',']);
    let inside = |[open, close]: [char; 2]| rest.strip_prefix(open)?.strip_suffix(close);
    (head, inside(['[', ']']).or_else(|| inside(['{', '}'])).unwrap_or(rest))
}

/// The vertex of a line and its neighbours, without the quotes that Python prints.
fn labels(line: &str, dialect: Dialect) -> impl Iterator<Item = Cow<'_, str>> {
    let (head, rest) = parts(line);
    dialect.split(head).chain(dialect.split(rest)).filter(|field| !field.text.is_empty()).map(|field| {
        let inside =
            field.text.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')).filter(|text| !text.is_empty());
        inside.map(String::from).map_or(field.text, Cow::from)
    })
}

impl AdjacencyLists {
    /// Refuses lists whose neighbours come with more than their labels.
    pub(super) fn new(text: &mut Text) -> Result<Self> {
        let (sample, is_complete) = text.sample()?;
        let lines = (1..).zip(sample.lines()).filter(|(_, line)| !is_comment(line) && !is_blank(line));
        let dialect = dialect_of(lines.clone().map(|(_, line)| parts(line).1));
        let rows = Vec::from_iter(lines.map(|(number, line)| (number, Vec::from_iter(labels(line, dialect)))));
        let cells = Vec::from_iter(rows.iter().map(|(_, row)| Vec::from_iter(row.iter().map(|label| &**label))));
        let is_explained = cells.iter().any(|row| row.len() > 1) && lists_both_ends(&cells, is_complete);
        let bare = BareLists::of(&sample, is_complete).filter(|lists| !is_explained || lists.end_mark.is_some());
        if let Some(BareLists { end_mark, .. }) = bare {
            return Ok(Self { dialect: is_explained.then_some(dialect), end_mark });
        }
        let heads = HashSet::<&str>::from_iter(rows.iter().filter_map(|(_, row)| Some(&**row.first()?)));
        let neighbours = rows.iter().flat_map(|(number, row)| row.iter().skip(1).map(move |label| (*number, &**label)));

        if let Some((line, _)) = neighbours.clone().find(|(_, label)| label.starts_with('{') && label.ends_with('}')) {
            let cause = "this is networkx's multiline adjacency list, which is not read; save it with `write_graphml`";
            return Err(text.error_at(line, cause));
        }
        let wraps_a_vertex = |&(_, label): &(u64, &str)| {
            let first = label.split(|c| "()[]:=,;/'".contains(c)).map(str::trim).find(|word| !word.is_empty());
            !heads.contains(label) && first.is_some_and(|word| heads.contains(word))
        };
        let mut wrapped = neighbours.clone().filter(wraps_a_vertex);
        if let Some((line, label)) = wrapped.next().filter(|_| 2 * (wrapped.count() + 1) > neighbours.clone().count()) {
            let cause = "seems to be a neighbour with its weight, which adjacency lists cannot have";
            return Err(text.error_at(line, format!("{} {cause}; write `u v weight` on each line", quoted(label))));
        }
        let ends_in_mark = |(_, row): &(u64, Vec<Cow<str>>)| row.len() > 1 && row[row.len() - 1] == "-1";
        let has_end_mark = !heads.contains("-1") && !rows.is_empty() && rows.iter().all(ends_in_mark);
        Ok(Self { dialect: Some(dialect), end_mark: has_end_mark.then(|| "-1".into()) })
    }
}

impl Parser for AdjacencyLists {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        graph.listing = Listing::AtBothEnds;
        graph.notes.extend(self.end_mark.iter().map(|mark| format!("{} is taken to end each list", quoted(mark))));
        let (mut first, mut last, mut follows_gap) = (None, None, false);
        // Each edge adds its hash at one end and takes it away at the other.
        let mut imbalance = 0u64;
        while text.next_line()? {
            let line = text.piece();
            follows_gap |= is_blank(&line);
            let mut labels: Box<dyn Iterator<Item = Cow<str>>> = match self.dialect {
                Some(dialect) => Box::new(labels(&line, dialect)),
                None => Box::new(bare_words(&line).map(Cow::from)),
            };
            let Some(head) = labels.next().filter(|_| !is_comment(&line) && !is_blank(&line)) else { continue };
            let u = graph.label(&head, text)?;
            if std::mem::take(&mut follows_gap) && first == Some(u) && last != first {
                return Err(
                    text.error(format!("{} starts again, as if a second graph did; split the file", quoted(&head)))
                );
            }
            (first, last) = (first.or(Some(u)), Some(u));
            graph.vertex(u)?;
            for v in labels.filter(|label| self.end_mark.as_deref() != Some(label)) {
                let v = graph.label(&v, text)?;
                graph.arc(u, v, 1.0, text)?;
                imbalance = imbalance.wrapping_add(scramble(u.0, v.0)).wrapping_sub(scramble(v.0, u.0));
            }
        }
        if self.dialect.is_none() && imbalance != 0 {
            return Err(text.error(
                "the first lists have each edge at both ends, but not all do; if they hold weights, write `u v weight` on \
                 each line, and else `vertex: neighbour, neighbour`",
            ));
        }
        Ok(())
    }
}
