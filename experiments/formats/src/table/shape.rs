//! Tables that are not edge lists, though their rows would pass for edges.

use std::collections::HashSet;

use super::evidence::{Body, Row};
use super::matrix::MatrixLayout;
use super::names::{Names, placeholder_base};
use super::sample::{Sample, is_blank, is_comment, split_head};
use super::split::Separator;
use super::{Doubt, Schema};
use crate::{Format, ReadOptions, number};

/// `sym`, `asym` or `bip`, from the first comment of a file of the KONECT collection.
pub(super) fn konect_kind<'a>(sample: &Sample<'a>) -> Option<&'a str> {
    let words: Vec<_> = sample.preamble.first()?.split_whitespace().collect();
    matches!(words[..], ["sym" | "asym" | "bip"] | ["sym" | "asym" | "bip", _]).then(|| words[0])
}

/// Whether each row is a vertex with its neighbours, and every edge among them is listed at both ends.
pub(crate) fn lists_both_ends(rows: &[Vec<&str>], is_complete: bool) -> bool {
    let heads: HashSet<_> = rows.iter().filter_map(|row| row.first()).collect();
    let arcs = rows.iter().flat_map(|row| row.iter().skip(1).map(|v| (&row[0], v)));
    let all: HashSet<_> = arcs.clone().collect();
    let inner: Vec<_> = arcs.clone().filter(|(_, v)| heads.contains(v)).collect();
    heads.len() == rows.len()
        && all.len() == arcs.count()
        && inner.len() >= if is_complete { all.len() } else { rows.len().max(16) / 2 }
        && inner.iter().all(|&(u, v)| u != v && all.contains(&(v, u)))
}

/// The words of a line, whatever separators, arrows, brackets and quotes stand between them.
pub(crate) fn bare_words(line: &str) -> impl Iterator<Item = &str> + Clone {
    let is_mark = |c: char| c.is_whitespace() || ",;|:=>→[](){}'\"".contains(c);
    let words = line.trim_end().trim_end_matches('.').split(is_mark);
    words.map(|word| word.trim_end_matches('-')).filter(|word| !word.is_empty())
}

/// Adjacency lists in any notation. They are known by their [`bare_words`], which list each edge at both ends.
pub(crate) struct BareLists {
    /// A word that ends every list and starts none, such as 0 or `NULL`.
    pub(crate) end_mark: Option<String>,
    longest: usize,
}

impl BareLists {
    pub(crate) fn of(text: &str, is_complete: bool) -> Option<Self> {
        let lines = text.lines().filter(|line| !is_comment(line) && !is_blank(line));
        let mut rows: Vec<Vec<_>> = lines.clone().map(|line| bare_words(line).collect()).collect();
        // A vertex without neighbours has a mark after it. Without one, the word is more likely a header or a command.
        if lines.zip(&rows).any(|(line, row)| matches!(row[..], [word] if line.trim_end().ends_with(word))) {
            return None;
        }
        let last = *rows.first()?.last()?;
        let has_end_mark = rows.iter().all(|row| row.last() == Some(&last) && row[0] != last);
        rows.iter_mut().for_each(|row| row.truncate(row.len() - usize::from(has_end_mark)));
        let longest = rows.iter().map(Vec::len).max()?;
        (longest > 1 && lists_both_ends(&rows, is_complete))
            .then(|| Self { end_mark: has_end_mark.then(|| last.into()), longest })
    }
}

/// The format of a table: an edge list, unless its rows show another.
pub(crate) fn format_of(text: &str, is_complete: bool, options: &ReadOptions) -> Result<Format, Doubt> {
    let sample = Sample::new(text, is_complete, Schema::Edges);
    if MatrixLayout::recognise(&sample, options)? {
        return Ok(Format::Matrix);
    }
    let body = Body(&sample.rows);
    let lines = text.lines().filter(|line| !is_comment(line) && !is_blank(line));
    let is_one_label =
        |head: &str| !head.is_empty() && (head.starts_with(['(', '"']) || !head.contains([' ', '\t', ',', ';']));
    let has_heads =
        body.len() > 1 && lines.clone().all(|line| split_head(line).is_some_and(|(head, _)| is_one_label(head)));
    // With arrows, `a -> b 3` is an edge, and so is `a -> b 3,5`.
    let lists = || lines.clone().filter_map(split_head).map(|(_, rest)| rest.split(',').map(str::trim));
    let have_commas = lists().flatten().all(|label| !label.contains(' ')) && lists().any(|list| list.count() > 1);
    let has_colons = has_heads && (have_commas || lines.clone().any(|line| !line.contains(['>', '→'])));
    let is_networkx = sample.preamble.get(1).is_some_and(|line| line.starts_with(" GMT "));
    let are_lists = has_colons
        || is_networkx && body.is_distinct(0)
        || body.values(1).next().is_some_and(number::is_number)
            && body.values(1).any(|value| value == "{}" || value.starts_with("{'"))
        || body.width() > 3 && lists_both_ends(&body.cells(), sample.is_complete)
        || BareLists::of(text, is_complete).is_some_and(|lists| lists.longest > 3);
    Ok(if are_lists { Format::AdjacencyLists } else { Format::Edges })
}

/// Whether the rows may be a vertex and its neighbours: they are, or their surplus fields are labels.
fn may_be_adjacency_lists(body: Body, is_complete: bool) -> bool {
    let ends: HashSet<_> = body.values(0).chain(body.values(1)).collect();
    let surplus = body.0.iter().flat_map(|row| row.fields.iter().skip(2));
    let are_labels = 2 * surplus.clone().filter(|field| ends.contains(field)).count() > surplus.clone().count();
    let widths: HashSet<_> = body.widths().collect();
    // A weighted triangle such as `1 2 3`, `2 3 1`, `3 1 2` lists both ends by chance.
    let is_triangle = body.len() == 3 && !body.is_ragged();
    match body.width() {
        0..=2 => false,
        3 if body.is_text(2) => are_labels && body.is_distinct(0) && body.is_ragged(),
        3 => {
            !is_triangle && lists_both_ends(&body.cells(), is_complete)
                || widths.contains(&1) && body.is_distinct(0) && are_labels
        }
        _ if widths.len() == 1 => {
            are_labels && body.is_distinct(0) && body.is_text(2) && body.is_text(3) && body.overlap([0, 1]) > 0.0
        }
        _ => {
            are_labels && body.is_distinct(0)
                || widths.len() > 3 && surplus.clone().all(|field| field.parse::<u64>().is_ok())
        }
    }
}

/// Whether each row has a vertex, and then in one field its neighbours.
fn has_lists_in_fields(body: Body) -> bool {
    let (heads, are_whole) = (HashSet::<_>::from_iter(body.values(0)), body.is_whole(0));
    let is_vertex = |word: &str| heads.contains(word) || are_whole && word.parse::<u64>().is_ok();
    let is_list = |field: &&str| {
        let words = bare_words(field);
        words.clone().count() > 1 && 2 * words.clone().filter(|word| is_vertex(word)).count() > words.count()
    };
    let lists = body.values(1).filter(|field| !heads.contains(field)).filter(is_list).count();
    body.width() == 2 && heads.len() == body.len() && lists > 1 && 3 * lists > body.len()
}

/// Whether a wide table has the names of its first row down a column, or zeros where the ends would be.
fn may_be_matrix(body: Body, first: &Row) -> bool {
    let names: Vec<_> = first.fields.iter().filter(|name| !name.is_empty() && !number::is_number(name)).collect();
    let has_names =
        |column: usize| 2 * names.iter().filter(|name| body.has_label(&[column], name)).count() > names.len().max(4);
    let has_zeros =
        |column: usize| 3 * body.values(column).filter(|value| number::whole(value) == Some(0)).count() > body.len();
    let (width, start) = (body.width(), usize::from(body.values(0).next().is_none()));
    width >= 5
        && body.len() >= 3
        && !body.is_text(2)
        && (has_names(0) || has_names(width - 1) || (start..start + 4).all(has_zeros))
}

/// Whether a few long rows may be all sources and all targets, or many edges to a line.
fn may_be_transposed(body: Body) -> bool {
    let cells: usize = body.widths().sum();
    let is_small = |field: &str| number::whole(field).is_some_and(|label| (0..=cells as i64).contains(&label));
    let has_labels = |rows: &[Row]| rows.iter().all(|row| row.fields.iter().all(is_small));
    let is_array = body.len() <= 3 && body.width() >= body.len().max(2) + 2 && has_labels(&body.0[..body.len().min(2)]);
    let are_pairs =
        body.width() >= 6 && body.is_ragged() && body.widths().all(|width| width % 2 == 0) && has_labels(body.0);
    // A row of ends has labels of one kind, perhaps after its name. An edge with many fields seldom has.
    let is_of_one_kind = |row: &Row| {
        let fields = || row.fields.iter().skip(1);
        fields().all(|field| number::whole(field).is_some()) || !fields().any(number::is_number)
    };
    let is_wide = body.width() >= 100 || body.width() >= 8 && body.0.iter().take(2).all(is_of_one_kind);
    is_array && (body.len() > 1 || body.width() >= 6) || are_pairs || body.len() <= 3 && is_wide
}

/// Whether the first row and the first column name two sets of things, and the numbers between them join those.
fn may_be_cross_table(body: Body, first: &Row, has_header: bool) -> bool {
    let rows = if has_header { body } else { Body(&body.0[1.min(body.len())..]) };
    let (corner, width) = (first.fields.get(0), first.fields.len());
    let counts = |column: usize| rows.all(column, number::is_number);
    let has_zero = |column: &usize| rows.values(*column).any(|value| number::whole(value) == Some(0));
    // The last column may be a total.
    let is_framed = match first.fields.iter().take(width.saturating_sub(1)).skip(1).all(number::is_number) {
        true => {
            width > 3
                && corner.starts_with(char::is_alphabetic)
                && !rows.is_text(0)
                && !Names::new(first.fields.iter()).may_number_rows(0)
        }
        false => has_header && rows.is_text(0) && (corner.is_empty() || (1..width).filter(has_zero).count() >= 2),
    };
    is_framed && width > 2 && rows.len() > 1 && rows.is_distinct(0) && (1..width).all(counts)
}

/// Refuses a table with evidence against its being an edge list.
pub(super) fn check_is_edge_list(
    sample: &Sample,
    body: Body,
    names: &Names,
    options: &ReadOptions,
) -> Result<(), Doubt> {
    let Some(first) = sample.rows.first() else { return Ok(()) };
    let refuse = |cause: &str| Err(Doubt::new(first.line, cause));
    if konect_kind(sample) == Some("bip") {
        return refuse(
            "KONECT's `% bip` numbers the two sides of a bipartite graph apart, so one number is two vertices; rename one \
             side with awk '!/^%/ { $2 = \"r\" $2; print }', or insist with --format edges",
        );
    }
    let top = Names::new(first.fields.iter());
    if options.header != Some(false) && top.lack_an_end() {
        return refuse("the header names only one end of an edge; --header no reads it as data");
    }
    if names.required(Schema::Edges).is_none() && may_be_matrix(body, first) {
        return refuse(
            "this looks like an adjacency matrix with stray rows or columns; if its rows are edges, give --format edges",
        );
    }
    let has_header = !names.get(1).is_empty();
    let has_named_ends = names.pairs().iter().any(|pair| !names.get(pair.columns[0]).chars().all(char::is_numeric));
    if !has_named_ends && names.weight().is_none() && may_be_cross_table(body, first, has_header) {
        return refuse(
            "the rows and columns seem to name two sets of vertices; write an edge in each row, as pandas' `stack` does, \
             or if the rows are edges, name their ends with --columns",
        );
    }
    if has_lists_in_fields(body) {
        return refuse(
            "the second column seems to hold lists of neighbours; write an edge in each row, as pandas' `explode` does, \
             or if they are labels, give --format edges",
        );
    }
    let is_numbered = placeholder_base(first.fields.iter().skip_while(|name| name.is_empty())).is_some();
    if (!has_header || is_numbered && body.width() >= 8) && may_be_transposed(body) {
        return refuse(
            "these long rows may be all sources and all targets, or many edges to a line; write an edge in each row, or \
             if the rows are edges, give --columns 1,2",
        );
    }
    if !names.pairs().is_empty() {
        return Ok(());
    }
    if top.find(&["smiles", "canonicalsmiles"]).is_some() {
        return refuse(
            "this is a table of molecules as SMILES, which is not read; write their bonds as edges with RDKit",
        );
    }
    if top.find(&["sharedname"]).is_some() {
        return refuse("Cytoscape's tables have no columns for the ends; export the network as GraphML");
    }
    if options.header != Some(false) && top.get(0) == "id" && matches!(top.get(1), "label" | "name") {
        return refuse("this seems to be a table of vertices, not of edges; --columns names the ends if it has them");
    }
    if !has_header && may_be_adjacency_lists(body, sample.is_complete) {
        return refuse(
            "the rows may be edges, or each a vertex with its neighbours; give --format edges or --format adjlist",
        );
    }
    if sample.dialect.separator == Separator::WhiteSpace && !has_header {
        let is_word = |field: &str| !field.is_empty() && !number::is_number(field) && !field.starts_with('{');
        let has_split_label = |Row { fields, .. }: &&Row| {
            let is_ragged_text = body.is_ragged() && fields.iter().take(2).any(is_word);
            is_word(fields.get(2)) && (is_ragged_text || fields.iter().any(|field| field.starts_with('{')))
        };
        if let Some(row) = body.0.iter().find(has_split_label) {
            let cause = "this has more words than an edge has ends; put labels with spaces in quotes, or insist with --format edges";
            return Err(Doubt::new(row.line, cause));
        }
    }
    Ok(())
}
