//! What a file holds beside what is read from it. Nothing is dropped without a word.

use crate::text::quoted;

/// Of each kind, so many are named.
const MOST_NAMED: usize = 6;

#[derive(Clone, Copy)]
pub(crate) enum Part {
    EdgeAttribute,
    VertexAttribute,
    /// Of the file or the graph.
    Key,
    /// A kind of line, by its first word.
    Line,
}

const TITLES: [&str; 4] = ["edge attributes", "vertex attributes", "keys", "lines"];

#[derive(Default)]
pub(crate) struct Unused {
    /// For each part. One more is kept than is named, to know whether there are more.
    names: [Vec<String>; TITLES.len()],
    /// The first line with more fields than its format has, and the first of those.
    pub(crate) surplus: Option<(u64, String)>,
}

impl Unused {
    /// Whether [`Unused::add`] would take note of it.
    pub(crate) fn is_news(&self, part: Part, name: &str) -> bool {
        let names = &self.names[part as usize];
        names.len() <= MOST_NAMED && names.iter().all(|known| known != name)
    }

    pub(crate) fn add(&mut self, part: Part, name: &str) {
        if self.is_news(part, name) {
            self.names[part as usize].push(name.chars().take(100).collect());
        }
    }

    pub(crate) fn note(&self) -> Option<String> {
        let of_part = |(title, names): (&str, &Vec<String>)| {
            let shown = Vec::from_iter(names.iter().take(MOST_NAMED).map(|name| quoted(name))).join(", ");
            format!("{title} {shown}{}", if names.len() > MOST_NAMED { " and more" } else { "" })
        };
        let named = TITLES.into_iter().zip(&self.names).filter(|(_, names)| !names.is_empty()).map(of_part);
        let surplus = self
            .surplus
            .iter()
            .map(|(line, field)| format!("further fields, such as {} on line {line}", quoted(field)));
        let all = Vec::from_iter(named.chain(surplus));
        (!all.is_empty()).then(|| format!("not used: {}", all.join("; ")))
    }
}
