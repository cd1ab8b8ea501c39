//! What the names in a header mean.

use super::Schema;

/// Names for the two ends that mean nothing else, best first.
const FIRM_PAIRS: &[[&str; 2]] = &[
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["u", "v"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["vertex1", "vertex2"],
    ["from", "to"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["tail", "head"],
    ["parent", "child"],
    ["node", "successor"],
    ["node", "next"],
];
/// These may as well be times or places.
const LOOSE_PAIRS: &[[&str; 2]] = &[
    ["v1", "v2"],
    ["id1", "id2"],
    ["start", "end"],
    ["first", "second"],
    ["id", "successor"],
    ["id", "next"],
    ["id", "parent"],
];
/// What tells twins such as `gene_a` and `gene_b` apart, beside the pairs above.
const TWIN_MARKS: &[[&str; 2]] = &[["1", "2"], ["0", "1"], ["a", "b"], ["i", "j"], ["row", "col"], ["row", "column"]];

pub(crate) const WEIGHT: &[&str] = &["weight", "weights", "w", "length", "distance", "dist", "cost", "value"];
const KEY: &[&str] = &["key", "keys"];
const LABEL: &[&str] = &["label", "vertex", "node", "id", "name"];
const TIME: &[&str] = &["time", "timestamp", "ts", "unixts", "date", "datetime", "year"];
const ROW_NUMBER: &[&str] = &["id", "index", "idx", "no", "nr", "row", "edge", "x", "1", "level0", "rownames"];

/// Lower-case letters and digits only, without a unit in brackets or a final "id": `Source ID` is `source`.
fn plain(field: &str) -> String {
    let name = field.split(['(', '[']).next().unwrap_or_default();
    let name: String = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    let stem = ["nodeid", "node", "vertex", "id"].iter().find_map(|end| name.strip_suffix(end));
    stem.filter(|stem| !stem.is_empty()).unwrap_or(&name).into()
}

/// Whether an edge has no direction, if this column or attribute says so or says the opposite. An arrow needs no name.
pub(crate) fn says_undirected(name: &str, value: &str) -> Option<bool> {
    let is = |text: &str, words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let answer = |yes: &[&str], no: &[&str]| (is(value, yes) || is(value, no)).then(|| is(value, yes));
    match name {
        "" => answer(&["--", "<->"], &["->", "-->", "→"]),
        _ if is(name, &["type", "edge type", "edge_type", "direction"]) => {
            answer(&["undirected", "mutual"], &["directed"])
        }
        _ if is(name, &["undirected"]) => answer(&["true", "1"], &["false", "0"]),
        _ if is(name, &["directed", "is_directed", "oneway"]) => answer(&["false", "0"], &["true", "1"]),
        _ => None,
    }
}

/// Among columns with these names: the two ends and the weight, as far as their names tell them.
pub fn columns_by_name(titles: &[String]) -> (Option<[usize; 2]>, Option<usize>) {
    let names = Names::new(titles.iter().map(String::as_str));
    (names.pairs().first().map(|pair| pair.columns), names.weight())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Firm,
    Loose,
    /// Unknown names that differ as two ends would.
    Twins,
}

#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub(super) columns: [usize; 2],
    pub(super) naming: Naming,
}

/// The names of the columns, as they are compared.
#[derive(Default)]
pub(super) struct Names(Vec<String>);

impl Names {
    pub(super) fn new<'a>(fields: impl Iterator<Item = &'a str>) -> Self {
        Self(fields.map(plain).collect())
    }

    pub(super) fn get(&self, column: usize) -> &str {
        self.0.get(column).map_or("", |name| name)
    }

    pub(super) fn find(&self, known: &[&str]) -> Option<usize> {
        known.iter().find_map(|known| self.0.iter().position(|name| name == known))
    }

    pub(super) fn weight(&self) -> Option<usize> {
        self.find(WEIGHT).or_else(|| self.find(&["edgeweight"]))
    }

    pub(super) fn is_time(&self, column: usize) -> bool {
        TIME.contains(&self.get(column))
    }

    /// No name, or what pandas makes of none.
    pub(super) fn is_blank(&self, column: usize) -> bool {
        column < self.0.len() && (self.get(column).is_empty() || self.get(column).starts_with("unnamed"))
    }

    pub(super) fn may_number_rows(&self, column: usize) -> bool {
        ROW_NUMBER.contains(&self.get(column)) && !self.has_twin(column)
    }

    /// Whether it belongs to one end, as `src_port` does beside `dst_port`.
    pub(super) fn has_twin(&self, column: usize) -> bool {
        let others = (0..self.0.len().min(32)).filter(|&other| other != column);
        others.flat_map(|other| [[column, other], [other, column]]).any(|pair| self.twin_stem(pair).is_some())
    }

    /// What two names share, if they differ as two ends would.
    pub(super) fn twin_stem(&self, [u, v]: [usize; 2]) -> Option<&str> {
        let (u, v) = (self.get(u), self.get(v));
        let words = || FIRM_PAIRS.iter().chain(LOOSE_PAIRS);
        let after = words().map(|[a, b]| (u.strip_prefix(a), v.strip_prefix(b)));
        let before = words().chain(TWIN_MARKS).map(|[a, b]| (u.strip_suffix(a), v.strip_suffix(b)));
        after.chain(before).find_map(|(one, other)| one.filter(|_| one == other))
    }

    /// Every pair of columns whose names may mean the two ends, best first.
    pub(super) fn pairs(&self) -> Vec<Pair> {
        let known = |pairs: &'static [[&str; 2]], naming| {
            pairs.iter().filter_map(move |&[u, v]| Some(Pair { columns: [self.find(&[u])?, self.find(&[v])?], naming }))
        };
        let mut pairs: Vec<_> = known(FIRM_PAIRS, Naming::Firm).chain(known(LOOSE_PAIRS, Naming::Loose)).collect();
        let side = |side: usize| {
            let names = FIRM_PAIRS.iter().chain(LOOSE_PAIRS).map(|pair| pair[side]);
            self.find(&names.filter(|&name| name != "id" && (side, name) != (1, "parent")).collect::<Vec<_>>())
        };
        if let (true, Some(u), Some(v)) = (pairs.is_empty(), side(0), side(1)) {
            pairs.push(Pair { columns: [u, v], naming: Naming::Loose });
        }
        let width = self.0.len().min(32);
        let twins = (0..width).flat_map(|u| (0..width).map(move |v| [u, v])).filter(|&[u, v]| u != v);
        let twins = twins.filter(|&columns| self.twin_stem(columns).is_some());
        pairs.extend(twins.map(|columns| Pair { columns, naming: Naming::Twins }));
        pairs
    }

    /// The columns that a reader cannot do without, if it knows all their names.
    pub(super) fn required(&self, schema: Schema) -> Option<(Vec<usize>, Naming)> {
        match schema {
            Schema::Keys => Some((vec![self.find(KEY)?], Naming::Firm)),
            Schema::VertexWeights => Some((vec![self.find(LABEL)?, self.weight()?], Naming::Firm)),
            Schema::Named(names) => {
                Some((names.iter().map(|name| self.find(&[name])).collect::<Option<_>>()?, Naming::Firm))
            }
            Schema::Edges | Schema::Links => {
                let pair = self.pairs().into_iter().find(|pair| pair.naming != Naming::Twins)?;
                Some((pair.columns.into(), pair.naming))
            }
        }
    }

    /// Whether they are one end and a weight, such as `source,weight`, which would pass for an edge.
    pub(super) fn lack_an_end(&self) -> bool {
        let is_end = |name: &String| name.len() > 1 && FIRM_PAIRS.iter().any(|pair| pair.contains(&&**name));
        self.0.len() == 2 && self.weight().is_some_and(|at| self.get(at).len() > 1) && self.0.iter().any(is_end)
    }
}

/// If the fields only number the columns, as `0,1,2` does in pandas and `V1,V2,V3` in R: the first number.
pub(super) fn placeholder_base<'a>(fields: impl Iterator<Item = &'a str> + Clone) -> Option<u32> {
    let styles = [("", 0), ("", 1), ("V", 1), ("X", 1), ("X", 0), ("Column", 1), ("column_", 1), ("_c", 0)];
    let fits = |&(prefix, base): &(&str, u32)| {
        let mut numbered = fields.clone().zip(base..);
        numbered.all(|(field, number)| field.strip_prefix(prefix).is_some_and(|rest| rest == number.to_string()))
    };
    styles.into_iter().find(fits).map(|(_, base)| base).filter(|_| fields.clone().next().is_some())
}
