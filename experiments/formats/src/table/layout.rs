//! Works out a table's layout once, from the evidence of its first rows.

use super::count_line::CountLine;
use super::decimal::decimal_mark;
use super::evidence::{Body, Row, means_missing};
use super::header::{Head, MAX_TITLE_ROWS, comments_as_rows, is_units, names_columns};
use super::names::{Names, says_undirected};
use super::roles::{Columns, Roles};
use super::sample::Sample;
use super::split::{Dialect, Fields, Separator};
use super::{Doubt, Schema, shape};
use crate::text::quoted;
use crate::{DecimalMark, Format, ReadOptions};

pub(super) struct Layout {
    pub(super) dialect: Dialect,
    /// Titles, the header and a count line take up the lines before this one.
    pub(super) first_line: u64,
    /// The header, by column; empty if there is none.
    pub(super) titles: Vec<String>,
    pub(super) roles: Roles,
    /// The column that says of each edge whether it has a direction.
    pub(super) direction: Option<usize>,
    /// Whether the user, or the name of each, picked the columns, so that the others are known to be spare.
    pub(super) is_picked: bool,
    pub(super) insists: bool,
    /// The most fields in a sampled row or the header, and their usual number.
    pub(super) width: usize,
    pub(super) usual_width: usize,
    pub(super) label_mark: Option<char>,
    pub(super) cells: Cells,
    pub(super) count_line: Option<CountLine>,
    pub(super) is_undirected: bool,
    pub(super) notes: Vec<String>,
}

/// How the values are spelled.
pub(super) struct Cells {
    pub(super) decimal: Result<Option<DecimalMark>, Doubt>,
    /// For each end, whether it is an integer that was written as `7.0` or `7e+00`.
    pub(super) is_float: [bool; 2],
    /// Whether `NA` and its like stand for no label.
    pub(super) has_gaps: bool,
    /// Whether -1 stands for no successor.
    pub(super) ends_in_minus_one: bool,
    /// Whether the value is a dictionary of attributes.
    pub(super) has_attributes: bool,
    pub(super) value_is_text: bool,
    pub(super) value_is_clock: bool,
}

fn has_attributes(body: Body, column: usize) -> bool {
    body.most(column, |value| value.starts_with('{'))
}

impl Cells {
    fn of(body: Body, roles: &Roles, schema: Schema, separator: Separator, options: &ReadOptions) -> Self {
        let value = roles.value.unwrap_or(usize::MAX);
        let numeric = roles.labels.iter().copied().filter(|_| matches!(schema, Schema::Named(_))).chain([value]);
        let values = body.0.iter().flat_map(|row| numeric.clone().map(|column| (row.line, row.fields.get(column))));
        let is_plain = |column| body.all(column, |label| label.parse::<i64>().is_ok());
        let is_float = |column| body.is_whole(column) && body.all(column, |label| label.contains(['.', ',']));
        let has_exponents = |column| body.all(column, |label| label.contains("e+"));
        let (mut floats, mut has_gaps, mut ends_in_minus_one) = ([false; 2], false, false);
        if let [u, v] = roles.labels[..] {
            floats = [(u, v), (v, u)].map(|(own, other)| is_float(own) && (is_plain(other) || has_exponents(own)));
            let names_a_node = body.0.iter().any(|row| means_missing(row.fields.get(u)));
            has_gaps = [u, v].into_iter().all(|column| body.is_whole(column) || body.is_quoted(column))
                || schema == Schema::Links && !names_a_node;
            ends_in_minus_one = schema == Schema::Links && body.all(u, |node| node.parse::<u64>().is_ok());
        }
        Self {
            decimal: options.decimal.map_or_else(|| decimal_mark(values, separator), |mark| Ok(Some(mark))),
            is_float: floats,
            has_gaps,
            ends_in_minus_one,
            has_attributes: has_attributes(body, value),
            value_is_text: body.is_text(value),
            value_is_clock: body.len() > 1 && body.is_clock(value),
        }
    }
}

/// Where the columns of `--columns` are, under a header with these fields.
fn locate<'a>(chosen: &[String], titles: impl Iterator<Item = &'a str> + Clone) -> Option<Vec<usize>> {
    let by_name = |name: &str| titles.clone().position(|title| title.eq_ignore_ascii_case(name.trim()));
    // A number that is no column's place may be its name, as 0 and 2020 are.
    let find = |name: &String| match name.trim().parse::<usize>() {
        Ok(place @ 1..) if place <= titles.clone().count() => Some(place - 1),
        Ok(place) => by_name(name).or(place.checked_sub(1)),
        Err(_) => by_name(name),
    };
    chosen.iter().map(find).collect()
}

/// Whether a header that is one field short stands above row names, as R writes it. If not, it lacks the last name.
fn lacks_corner(header: &Row, body: Body, schema: Schema, insists: bool) -> Result<bool, Doubt> {
    let width = header.fields.len() + 1;
    let ends_in_empty_name = body.0.first().is_some_and(|row| row.fields.places() == header.fields.places());
    if ends_in_empty_name || body.width() != width || body.usual_width() != width || !body.is_distinct(0) {
        return Ok(false);
    }
    if header.fields.was_quoted(0) && body.is_quoted(0) || schema.labels() < 2 {
        return Ok(true);
    }
    let named = Names::new(header.fields.iter()).required(schema);
    let [u, v] = named.map_or([0, 1], |(columns, _)| [columns[0], columns[1]]);
    let (early, late, is_counter) = ([u, v], [u + 1, v + 1], body.is_counter(0));
    let ends_in_fractions = width == 4 && body.is_whole(2) && !body.is_whole(3) && !body.is_text(3) && is_counter;
    let is_late = !body.are_alike(early)
        || body.overlap(late) > body.overlap(early)
        || body.has_loop(early) && !body.has_loop(late)
        || ends_in_fractions;
    if is_counter && u.min(v) > 0 || is_late && (body.are_alike(late) || is_counter && !body.are_alike(early)) {
        return Ok(true);
    }
    if is_counter && body.are_alike(late) && !insists {
        let cause = "the rows have one field more than the header, either a row name first or a value last";
        return Err(Doubt::new(
            header.line,
            format!("{cause}; give --columns 2,3 or --columns 1,2, and then any weight's column"),
        ));
    }
    Ok(false)
}

impl Layout {
    pub(super) fn of(sample: &Sample, schema: Schema, options: &ReadOptions) -> Result<Self, Doubt> {
        let rows = &sample.rows[..];
        let top = rows.first().map_or(1, |row| row.line);
        let mut chosen = options.columns.as_deref().filter(|chosen| schema != Schema::Keys || chosen.len() == 1);
        if schema.labels() == 2 && chosen.is_some_and(|chosen| !(2..=3).contains(&chosen.len())) {
            return Err(Doubt::new(top, "--columns takes the two ends and, optionally, the weight"));
        }
        if let Schema::Named(names) = schema
            && chosen.is_some_and(|chosen| chosen.len() != names.len())
        {
            return Err(Doubt::new(top, format!("--columns takes the columns of {}", names.join(","))));
        }
        let insists = chosen.is_some() || options.format == Some(Format::Edges);
        // Beside networkx's dictionaries, --columns names an attribute, as it does in GraphML.
        if has_attributes(Body(rows), 2) && chosen.is_some_and(|chosen| locate(chosen, rows[0].fields.iter()).is_none())
        {
            chosen = None;
        }

        let by_name = chosen.filter(|chosen| locate(chosen, std::iter::empty()).is_none());
        let named_row = by_name.and_then(|chosen| {
            rows.iter().take(MAX_TITLE_ROWS).position(|row| locate(chosen, row.fields.iter()).is_some())
        });
        let (count_line, mut head) = match (named_row, CountLine::find(sample, schema, options)) {
            (Some(at), _) => (None, Head::through(at)),
            (None, Some((count_line, rows))) => (Some(count_line), Head { rows, ..Head::default() }),
            (None, None) => (None, Head::find(sample, schema, options.header)?),
        };
        let header = rows[..head.rows].last().filter(|_| head.has_header);
        let units = rows.get(head.rows).filter(|row| schema == Schema::Edges && header.is_some() && is_units(row));
        let (skipped, body) = rows.split_at(head.rows + usize::from(units.is_some()));
        let (last_skipped, body) = (skipped.last(), Body(body));
        let mut titles: Vec<String> = match header {
            Some(header) => header.fields.iter().map(Into::into).collect(),
            None if options.header == Some(false) => Vec::new(),
            None => {
                let has_chosen =
                    |fields: &_| by_name.is_some_and(|chosen| locate(chosen, Fields::iter(fields)).is_some());
                let comment = comments_as_rows(sample)
                    .find(has_chosen)
                    .or_else(|| comments_as_rows(sample).find(|fields| names_columns(fields, body, schema)));
                comment.map_or_else(Vec::new, |fields| fields.iter().map(Into::into).collect())
            }
        };
        if header.map_or(Ok(false), |header| lacks_corner(header, body, schema, insists))? {
            titles.insert(0, String::new());
        }

        let names = Names::new(titles.iter().map(|title| &**title));
        let is_picked = chosen.is_some() || names.required(schema).is_some();
        if schema == Schema::Edges && !insists {
            shape::check_is_edge_list(sample, body, &names, options)?;
        }
        let mut columns =
            Columns { body, titles: &titles, names, insists, notes: head.note.take().into_iter().collect() };
        let roles = match chosen {
            None => columns.roles(schema, header.is_some())?,
            Some(chosen) => {
                let missing = || Doubt::new(top, format!("no header has the columns {}", quoted(&chosen.join(","))));
                let mut labels = locate(chosen, titles.iter().map(|title| &**title)).ok_or_else(missing)?;
                let before_value = if let Schema::Named(names) = schema { names.len() - 1 } else { schema.labels() };
                let value = labels.split_off(before_value).pop().filter(|_| schema != Schema::Links);
                if let Some(beyond) =
                    value.filter(|&value| sample.is_complete && value >= body.width().max(titles.len()))
                {
                    return Err(Doubt::new(top, format!("--columns names column {}, which no row has", beyond + 1)));
                }
                Roles { labels, value, margin: usize::MAX }
            }
        };
        let mut notes = columns.notes;
        notes.extend(units.map(|row| format!("line {} is skipped as a row of units", row.line)));
        notes.extend(sample.label_mark.map(|mark| {
            format!("labels start with `{mark}`, so a line that looks like a row is one; a comment needs a space after `{mark}`")
        }));
        let says_direction = |&column: &usize| {
            let name = titles.get(column).map_or("", |title| title);
            // Anywhere but between the ends, `--` is more likely a missing value.
            let is_between = matches!(roles.labels[..], [u, v] if u + 1 == column && column + 1 == v);
            (is_between || !name.is_empty()) && body.most(column, |value| says_undirected(name, value).is_some())
        };
        let is_snap_undirected = sample.preamble.first().is_some_and(|line| line.starts_with(" Undirected graph"));
        Ok(Self {
            direction: (0..titles.len().max(3)).filter(|_| schema == Schema::Edges).find(says_direction),
            dialect: sample.dialect,
            first_line: last_skipped.map_or(sample.declaration, |row| row.line) + 1,
            cells: Cells::of(body, &roles, schema, sample.dialect.separator, options),
            roles,
            is_picked,
            insists,
            width: body.width().max(titles.len()),
            usual_width: body.usual_width(),
            titles,
            label_mark: sample.label_mark,
            count_line,
            is_undirected: is_snap_undirected || shape::konect_kind(sample) == Some("sym"),
            notes,
        })
    }
}
