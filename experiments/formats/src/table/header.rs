//! Finds where a table's data starts: below titles, and below a header.

use std::collections::HashMap;

use super::evidence::{Body, Row, means_missing};
use super::names::{Names, Naming, placeholder_base};
use super::sample::Sample;
use super::split::{Dialect, Fields, Separator};
use super::{Doubt, Schema};
use crate::number::is_number;

/// A header is looked for in this many rows.
pub(super) const MAX_TITLE_ROWS: usize = 20;

#[derive(Default)]
pub(super) struct Head {
    /// How many rows are titles or the header.
    pub(super) rows: usize,
    /// Whether the last of them names the columns.
    pub(super) has_header: bool,
    pub(super) note: Option<String>,
}

fn has_numbers(row: &Row) -> bool {
    row.fields.iter().any(is_number)
}

/// Whether a field of `row` in one of the columns is a label in them further down. Joined files repeat their header.
fn recurs(row: &Row, below: &[Row], columns: &[usize]) -> bool {
    let is_name = |field: &str| !field.is_empty() && columns.iter().any(|&column| row.fields.get(column) == field);
    let mut others = below.iter().filter(|other| !other.fields.iter().eq(row.fields.iter()));
    others.any(|other| columns.iter().any(|&column| is_name(other.fields.get(column))))
}

/// Whether `row` has a word above a column of numbers.
fn is_word_above_numbers(row: &Row, below: &[Row], column: usize) -> bool {
    let word = row.fields.get(column);
    let is_word = !word.is_empty() && !is_number(word) && !means_missing(word) && word.parse::<f64>().is_err();
    is_word && Body(below).most(column, is_number)
}

/// If row `at` is a header by its names: whether that is beyond doubt.
fn is_named_header(rows: &[Row], at: usize, schema: Schema) -> Option<bool> {
    let (above, row, below) = (&rows[..at], &rows[at], &rows[at + 1..]);
    let (columns, naming) = Names::new(row.fields.iter()).required(schema)?;
    if has_numbers(row) {
        // A column may be named by a year, or by pandas' 0. But `u v 3` is an edge.
        let are_words = columns
            .iter()
            .map(|&column| row.fields.get(column))
            .all(|name| name.len() > 1 && !name.contains(char::is_numeric));
        return (at == 0 && naming == Naming::Firm && are_words && !recurs(row, below, &columns)).then_some(false);
    }
    let is_typed = (0..row.fields.len()).any(|column| {
        is_word_above_numbers(row, below, column) && (!columns.contains(&column) || !recurs(row, below, &columns))
    });
    // `u` and `node1` are likely labels; `source` and `target` together are not.
    let is_wordy = naming == Naming::Firm
        && columns.iter().map(|&column| row.fields.get(column)).any(|name| name.len() > 3 && !name.starts_with("node"))
        && !row.fields.iter().any(|name| name.ends_with(['1', '2']));
    let is_label = recurs(row, below, &columns) || recurs(row, above, &columns);
    let has_rows_above = above.iter().any(|other| other.fields.len() == row.fields.len());
    match has_rows_above {
        _ if is_label && !is_typed => (is_wordy && !has_rows_above).then_some(false),
        true if above.iter().any(|other| recurs(other, below, &columns)) && !row.follows_gap => None,
        true => (is_typed || is_wordy || row.follows_gap).then_some(false),
        false => Some(above.iter().all(|title| title.fields.len() < 2)),
    }
}

/// How many rows at the top are no part of the table, by being too short or standing apart.
fn count_titles(rows: &[Row], schema: Schema) -> usize {
    let width = Body(rows).usual_width();
    let is_short = |row: &Row| row.fields.len() < schema.required() && !has_numbers(row);
    let short = rows.iter().take(MAX_TITLE_ROWS).take_while(|row| is_short(row)).count();
    let short = if short < rows.len() && schema != Schema::Links { short } else { 0 };
    let gap = (1..rows.len().min(MAX_TITLE_ROWS)).find(|&at| rows[at].follows_gap).filter(|&at| {
        let is_title = |row: &Row| {
            let first = row.fields.get(0);
            !is_number(first)
                && (row.fields.len() != width || first.ends_with(':'))
                && !recurs(row, &rows[at..], &[0, 1])
        };
        rows[..at].iter().all(is_title) && !Body(&rows[at..]).is_ragged()
    });
    short.max(gap.unwrap_or(0))
}

/// How many rows at the top are words where all later rows have numbers.
fn count_wordy_rows(rows: &[Row], schema: Schema) -> usize {
    let is_data = |row: &Row| row.fields.iter().take(schema.required()).any(is_number);
    let first = rows.iter().take(MAX_TITLE_ROWS).position(is_data).unwrap_or(0);
    let body = Body(&rows[first..]);
    if (0..schema.required()).all(|column| body.values(column).all(is_number)) { first } else { 0 }
}

/// Which of capitals, small letters and digits a label has.
fn style(label: &str) -> [bool; 3] {
    [char::is_uppercase, char::is_lowercase, char::is_numeric].map(|class| label.contains(class))
}

/// Whether a row has two words, and then no numbers but those that name columns: pandas' 0, and years.
fn names_values_by_numbers(row: &Row) -> bool {
    let is_name = |field: &str| !is_number(field) || matches!(field.parse(), Ok(0 | 1900..=2100));
    !row.fields.iter().take(2).any(is_number) && row.fields.iter().all(is_name)
}

/// Whether a first row with unknown names is a header.
fn is_unnamed_header(row: &Row, below: &[Row], schema: Schema) -> bool {
    let (body, ends) = (Body(below), [0, 1]);
    let is_new = !recurs(row, below, &ends);
    if has_numbers(row) {
        // pandas writes 0,1,2 above labels of text, or above a column of 2.0 and 2.5.
        let is_float = |column| {
            body.len() > 1
                && body.all(column, |value| value.contains('.'))
                && body.values(column).any(|value| value.ends_with(".0"))
        };
        // Above a series with two levels, it writes their names or none, and then 0.
        let levels = Vec::from_iter(row.fields.iter());
        let is_numbered = matches!(
            levels[..],
            ["", "", "0"] | ["level_0", "level_1", ..] | [_, "level_1", "0"] | ["level_0", _, "0"]
        ) || placeholder_base(row.fields.iter()) == Some(0)
            && (schema.labels() > 0 && (0..schema.labels()).all(|column| body.is_text(column)) && is_new
                || (2..row.fields.len()).any(is_float));
        let is_weight = |column: usize| levels[column].len() > 1 && is_word_above_numbers(row, below, column);
        let names_weight = Names::new(row.fields.iter()).weight().is_some_and(is_weight);
        if is_numbered || names_weight || !names_values_by_numbers(row) {
            return is_numbered || names_weight;
        }
    }
    // Among labels that come again, `about 5` and `#DIV/0!` are damaged weights.
    let is_clean = |word: &str| word.starts_with(char::is_alphabetic) && !word.contains(char::is_numeric);
    let is_typed = |column| {
        is_word_above_numbers(row, below, column)
            && (is_new || column >= schema.labels() && is_clean(row.fields.get(column)))
    };
    let stem = Names::new(row.fields.iter()).twin_stem(ends).map(str::to_owned).filter(|stem| !stem.is_empty());
    // `BRCA1 BRCA2` is an edge, and so is `town1 town2` above `town3`.
    let are_twins = stem.is_some_and(|stem| {
        let shares_stem = |column| body.values(column).any(|label| label.to_lowercase().contains(&stem));
        row.fields.get(0).contains(char::is_lowercase) && !ends.into_iter().any(shares_stem)
    });
    let stands_out = |column: usize| {
        let name = row.fields.get(column);
        let first = body.values(column).next().map(style);
        name.len() > 2
            && style(name) == [false, true, false]
            && body.all(column, |label| Some(style(label)) == first && style(label) != style(name))
    };
    (0..row.fields.len()).any(is_typed)
        || schema.labels() == 2
            && is_new
            && !below.is_empty()
            && (are_twins || body.len() > 1 && ends.into_iter().all(stands_out))
}

/// Whether the first row is the header of a table with row names: pandas leaves its corner empty, and R leaves it out.
fn heads_row_names(row: &Row, below: &[Row]) -> bool {
    let body = Body(below);
    let has_corner = row.fields.get(0).is_empty() && !row.fields.get(1).is_empty();
    let is_numbered = placeholder_base(row.fields.iter()) == Some(0) && (row.fields.len() > 2 || body.is_text(1));
    let lacks_corner = (is_numbered || !has_numbers(row))
        && body.width() == row.fields.len() + 1
        && (body.is_counter(0) && body.len() > usize::from(is_numbered) || body.is_quoted(0) && body.is_whole(0));
    has_corner && body.values(0).next().is_some() || lacks_corner
}

/// Whether the first edge touches no other, while most do. Nothing else tells a header of unknown names from the
/// text labels below it.
fn first_stands_alone(rows: &[Row]) -> bool {
    let mut uses = HashMap::<&str, usize>::new();
    rows.iter().flat_map(|row| row.fields.iter().take(2)).for_each(|label| *uses.entry(label).or_default() += 1);
    let is_alone = |row: &&Row| row.fields.iter().take(2).all(|label| uses[label] == 1);
    matches!(rows, [first, rest @ ..] if is_alone(&first) && 2 * rest.iter().filter(is_alone).count() < rest.len())
}

impl Head {
    pub(super) fn through(header: usize) -> Self {
        Self { rows: header + 1, has_header: true, note: None }
    }

    fn guessed(mut self, rows: &[Row]) -> Self {
        self.note = self.rows.checked_sub(1).map(|last| match (last, self.has_header, rows[last].line) {
            (0, true, line) => format!("line {line} is taken as a header; --header no reads it as data"),
            (_, _, line) => {
                format!("everything up to line {line} is taken as titles and a header; --header no reads it as data")
            }
        });
        self
    }

    /// `said` is whether the user says that there is a header.
    pub(super) fn find(sample: &Sample, schema: Schema, said: Option<bool>) -> Result<Self, Doubt> {
        let rows = &sample.rows[..];
        if said == Some(false) || rows.is_empty() {
            return Ok(Self::default());
        }
        let mut candidates = 0..rows.len().min(MAX_TITLE_ROWS);
        if let Some((at, is_certain)) = candidates.find_map(|at| Some((at, is_named_header(rows, at, schema)?))) {
            let head = Self::through(at);
            return Ok(if is_certain || said.is_some() { head } else { head.guessed(rows) });
        }
        let titles = if heads_row_names(&rows[0], &rows[1..]) { 0 } else { count_titles(rows, schema) };
        let (first, below) = (&rows[titles], &rows[titles + 1..]);
        if said.is_some() || titles == 0 && heads_row_names(first, below) {
            return Ok(Self::through(titles));
        }
        let wordy = count_wordy_rows(&rows[titles..], schema);
        if wordy > 0 {
            let (last, width) = (titles + wordy - 1, Body(&rows[titles + wordy..]).width());
            let has_header = (0..=1).contains(&width.wrapping_sub(rows[last].fields.len()));
            return Ok(Self { rows: last + 1, has_header, note: None }.guessed(rows));
        }
        if heads_row_names(first, below) || is_unnamed_header(first, below, schema) {
            return Ok(Self::through(titles).guessed(rows));
        }
        let mut head = Self { rows: titles, ..Self::default() }.guessed(rows);
        if schema.labels() == 2 {
            head.note = Self::doubt_first_edge(sample, &rows[titles..])?.or(head.note);
        }
        Ok(head)
    }

    /// A note, if the first row is read as an edge and could be a header.
    fn doubt_first_edge(sample: &Sample, rows: &[Row]) -> Result<Option<String>, Doubt> {
        let (first, below) = (&rows[0], &rows[1..]);
        let is_doubtful = if has_numbers(first) {
            let is_numbered = placeholder_base(first.fields.iter()) == Some(0);
            if is_numbered
                && first.fields.len() > 2
                && first_stands_alone(rows)
                && sample.dialect.separator != Separator::WhiteSpace
            {
                let cause = "this is either an edge or the header that pandas gives columns without names";
                return Err(Doubt::new(first.line, format!("{cause}; give --header yes or --header no")));
            }
            let body = Body(below);
            let comes_again = below.iter().any(|row| row.fields.iter().take(2).eq(["0", "1"]));
            let vertices = body.labels(0).union(&body.labels(1)).count();
            let are_counts = first.fields.iter().eq([body.len(), vertices].map(|count| count.to_string()));
            // A graph with many cycles seldom has its vertex 0 as a leaf.
            first_stands_alone(rows)
                || are_counts && body.len() >= vertices && !body.has_label(&[0, 1], first.fields.get(0))
                || is_numbered && (comes_again || body.len() > vertices && !body.has_label(&[0, 1], "0"))
        } else {
            let names = Names::new(first.fields.iter());
            let are_twins = names.twin_stem([0, 1]).is_some_and(|stem| !stem.is_empty());
            first_stands_alone(rows)
                || are_twins && !below.is_empty() && !recurs(first, below, &[0, 1]) && {
                    let styles = |row: &Row| [0, 1].map(|column| style(row.fields.get(column)));
                    below.iter().any(|row| styles(row) != styles(first))
                }
        };
        Ok(is_doubtful.then(|| format!("line {} is read as an edge; if it is a header, say --header yes", first.line)))
    }
}

/// Whether a row under the header only gives units, such as `-,-,km` or `,,(km)`.
pub(super) fn is_units(row: &Row) -> bool {
    let voids = (0..row.fields.places()).filter(|&column| matches!(row.fields.get(column), "" | "-")).count();
    voids >= 2 && row.fields.places() - voids < 2 && !has_numbers(row)
}

/// The comments above the data that have a word for each column, last first. SNAP and NumPy put the header there,
/// and NumPy leaves its separator to the user.
pub(super) fn comments_as_rows<'a>(sample: &'a Sample) -> impl Iterator<Item = Fields> + 'a {
    let width = Body(&sample.rows).width();
    let separators = [sample.dialect.separator, Separator::Char(','), Separator::WhiteSpace];
    sample.preamble.iter().rev().take(MAX_TITLE_ROWS).filter_map(move |comment| {
        let split = |separator| Fields::of(comment.trim_start_matches(' '), Dialect { separator, ..sample.dialect });
        separators.into_iter().map(split).find(|fields| fields.len() == width)
    })
}

/// Whether the words of such a comment are names of columns.
pub(super) fn names_columns(fields: &Fields, body: Body, schema: Schema) -> bool {
    let names = Names::new(fields.iter());
    if schema == Schema::Edges && names.weight().is_some() && !names.pairs().is_empty() {
        return true;
    }
    let Some((columns, naming)) = names.required(schema) else { return false };
    let are_adjacent = columns.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1);
    // `# edges from to` is prose, unless the first column is what it says, or the rows bear it out.
    let starts_well = columns.contains(&0)
        || names.weight() == Some(0)
        || body.is_counter(0) && fields.get(0).len() < 3
        || names.is_time(0)
        || matches!(columns[..], [u, v] if !fields.get(0).ends_with(':') && body.overlap([u, v]) > body.overlap([0, 1]));
    naming == Naming::Firm && are_adjacent && starts_well
}
