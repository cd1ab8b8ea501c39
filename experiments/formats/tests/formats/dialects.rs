//! Random graphs, written in random dialects, read back the same or are refused.

use std::collections::BTreeSet;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

use crate::{Read, cases, notes, read};

struct Graph {
    labels: Vec<String>,
    edges: Vec<(usize, usize, f64)>,
    is_weighted: bool,
}

impl Graph {
    /// Connected, with its edges sorted or shuffled. Small ones have the most coincidences.
    fn random(random: &mut impl Rng) -> Self {
        let n = *[3, 4, 5, 6, 8, 12, 30].choose(random).unwrap();
        let towns = ["Aden", "New York", "Köln", "Cork", "St. Louis, MO", "O'Hare"];
        let style = random.random_range(0..6);
        let label = |v: usize| match style {
            0 | 1 => (v + style).to_string(),
            2 => (100 + 17 * v).to_string(),
            3 => format!("n{v}"),
            4 => format!("{}{}", ["TP", "MDM", "CDK"][v % 3], v + 7),
            _ => format!("{}{}", towns[v % 6], "s".repeat(v / 6)),
        };
        let mut pairs: BTreeSet<_> = (1..n).map(|v| (random.random_range(0..v), v)).collect();
        for _ in 0..random.random_range(0..2 * n) {
            let v = random.random_range(1..n);
            pairs.insert((random.random_range(0..v), v));
        }
        let (is_weighted, step) = (random.random_bool(0.7), *[1.0, 0.5].choose(random).unwrap());
        let mut weight = || if is_weighted { f64::from(random.random_range(1..10)) * step } else { 1.0 };
        let mut edges: Vec<_> = pairs.into_iter().map(|(u, v)| (u, v, weight())).collect();
        if random.random() {
            edges.shuffle(random);
            edges.iter_mut().filter(|_| random.random()).for_each(|(u, v, _)| std::mem::swap(u, v));
        }
        Self { labels: (0..n).map(label).collect(), edges, is_weighted }
    }

    fn expected(&self) -> Read {
        let show = |&(u, v, weight): &(usize, usize, f64)| {
            let (u, v) = (&self.labels[u], &self.labels[v]);
            format!("{} {} {weight}", u.min(v), u.max(v))
        };
        Read { vertices: self.labels.len() as u32, edges: self.edges.iter().map(show).collect() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Index {
    None,
    /// From 0, under an empty name.
    Pandas,
    /// From 1, and the header is a field short.
    R,
}

struct Dialect {
    separator: &'static str,
    quotes_text: bool,
    has_decimal_comma: bool,
    index: Index,
}

impl Dialect {
    fn random(random: &mut impl Rng) -> Self {
        let separator = *[" ", "\t", ",", ", ", ";", "|"].choose(random).unwrap();
        Self {
            separator,
            quotes_text: random.random_bool(0.3),
            has_decimal_comma: matches!(separator, ";" | "\t") && random.random(),
            index: *[Index::None, Index::None, Index::Pandas, Index::R].choose(random).unwrap(),
        }
    }

    fn text(&self, text: &str) -> String {
        let is_bare =
            text.parse::<u32>().is_ok() || !self.quotes_text && !text.contains(self.separator.chars().next().unwrap());
        if is_bare { text.into() } else { format!("\"{text}\"") }
    }

    fn number(&self, number: f64) -> String {
        number.to_string().replace('.', if self.has_decimal_comma { "," } else { "." })
    }

    /// A row, after its name if it has one.
    fn line(&self, name: Option<String>, fields: &[String]) -> String {
        let name =
            name.map(|name| if self.quotes_text && !name.starts_with('"') { format!("\"{name}\"") } else { name });
        name.iter().chain(fields).cloned().collect::<Vec<_>>().join(self.separator) + "\n"
    }

    fn header(&self, names: &[String]) -> String {
        self.line((self.index == Index::Pandas).then(String::new), names)
    }
}

/// The file, and whether it says enough that it must be read.
fn edge_list(graph: &Graph, dialect: &Dialect, random: &mut impl Rng) -> (String, bool) {
    let known = [["source", "target", "weight"], ["From", "To", "Length (km)"], ["u", "v", "w"]];
    let unknown = [["gene_a", "gene_b", "score"], ["city", "other", "km"], ["0", "1", "2"], ["V1", "V2", "V3"]];
    let kind = random.random_range(0..4);
    let names = [known.choose(random), known.choose(random), unknown.choose(random), None][kind];
    let mut columns: Vec<_> = (0..2 + usize::from(graph.is_weighted)).collect();
    // Without names, only what follows a weight can be known as spare.
    if (kind < 2 || kind == 3 && graph.is_weighted) && random.random_bool(0.3) {
        columns.push(3);
    }
    if kind == 0 {
        columns.shuffle(random);
    }
    let mut file = String::from(*["", "", "# by hand, in 2024\n", "\u{feff}"].choose(random).unwrap());
    if let Some(names) = names {
        file += if kind < 2 && random.random_bool(0.2) { "Links\n\n" } else { "" };
        file +=
            &dialect.header(&Vec::from_iter(columns.iter().map(|&at| dialect.text(names.get(at).unwrap_or(&"time")))));
    } else if dialect.index == Index::None && graph.labels[0].len() == 1 && random.random() {
        file += &dialect.line(None, &[graph.labels.len(), graph.edges.len()].map(|count| count.to_string()));
    }
    for (row, &(u, v, weight)) in graph.edges.iter().enumerate() {
        let [u, v] = [u, v].map(|end| dialect.text(&graph.labels[end]));
        let fields = [u, v, dialect.number(weight), (1_700_000_000 + 60 * row).to_string()];
        let name = (dialect.index != Index::None).then(|| (row + usize::from(dialect.index == Index::R)).to_string());
        file += &dialect.line(name, &Vec::from_iter(columns.iter().map(|&at| fields[at].clone())));
        file += if random.random_bool(0.02) { "\n% checked\n" } else { "" };
    }
    let marks_index = dialect.index == Index::None
        || dialect.quotes_text
        || dialect.index == Index::Pandas && dialect.separator != " ";
    (file, kind < 2 && marks_index)
}

fn matrix(graph: &Graph, dialect: &Dialect) -> (String, bool) {
    let names: Vec<_> = graph.labels.iter().map(|label| dialect.text(label)).collect();
    let has_names = dialect.index != Index::None || graph.labels[0] != "0";
    let mut file = if has_names { dialect.header(&names) } else { String::new() };
    for (row, name) in names.iter().enumerate() {
        let mut entries = vec![dialect.number(0.0); names.len()];
        for &(u, v, weight) in graph.edges.iter().filter(|(u, v, _)| [u, v].contains(&&row)) {
            entries[u + v - row] = dialect.number(weight);
        }
        file += &dialect.line((dialect.index != Index::None).then(|| name.clone()), &entries);
    }
    (file, true)
}

#[test]
fn a_random_table_reads_back_or_says_why_not() {
    let cases = cases(3000);
    let (mut refused, mut doubted, mut undecidable, mut wrong) = (0, 0, 0, Vec::new());
    for seed in 0..cases {
        let random = &mut pdmlab_testkit::rng(seed);
        let (graph, dialect) = (Graph::random(random), Dialect::random(random));
        let (file, is_clear) =
            if random.random_bool(0.2) { matrix(&graph, &dialect) } else { edge_list(&graph, &dialect, random) };
        // A bare first column that counts is also how a tree is written, and a first row 0,1 how most graphs start.
        let top = file.lines().find(|line| !line.starts_with('#')).unwrap().trim_start_matches('\u{feff}');
        let is_number = |label: &String| label.parse::<u32>().is_ok();
        let is_undecidable = is_number(&graph.labels[0])
            && !top.contains(char::is_alphabetic)
            && (dialect.index != Index::None && !dialect.quotes_text || top.trim_start().starts_with('0'));
        match read(&file) {
            Ok(found) if found == [graph.expected()] => {}
            Err(error) if !is_clear && error.to_string().contains(" --") => refused += 1,
            Ok(_) if !is_clear && notes(&file).iter().any(|note| note.contains(" --")) => doubted += 1,
            Ok(_) if !is_clear && is_undecidable => undecidable += 1,
            outcome => wrong.push((file, outcome.map(drop).map_err(|error| error.to_string()))),
        }
    }
    wrong.sort_by_key(|(file, _)| file.len());
    let shortest: String = wrong.iter().take(20).map(|case| format!("{case:?}\n")).collect();
    assert!(wrong.is_empty(), "{} are wrong, such as\n{shortest}", wrong.len());
    let tally = format!("of {cases}: {refused} refused, {doubted} read otherwise with a note, {undecidable} without");
    println!("{tally}");
    assert!(10 * (refused + doubted) < cases && 100 * undecidable < cases, "{tally}");
}
