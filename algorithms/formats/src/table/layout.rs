//! Works out a table's separator, header and columns from its first rows.

use std::collections::HashMap;

use super::split::{Fields, Separator};
use super::{Schema, is_comment};
use crate::text::quoted;
use crate::{DecimalMark, ReadOptions, number};

/// A header is looked for in this many rows.
const MAX_PREAMBLE_ROWS: usize = 20;
const SAMPLE_ROWS: usize = 500;

pub(super) struct Layout {
    pub(super) separator: Separator,
    /// Titles and the header take up the lines before this one.
    pub(super) first_line: u64,
    /// Where each column of the schema is.
    pub(super) columns: Vec<Option<usize>>,
    /// A header row, which is skipped if it comes again, as in files that were joined.
    pub(super) header: Option<Vec<String>>,
    pub(super) decimal: Option<DecimalMark>,
    pub(super) note: Option<String>,
    /// Said only if weights are used.
    pub(super) weight_note: Option<String>,
}

struct Row {
    line: u64,
    fields: Fields,
}

fn split_rows(lines: &[(u64, &str)], separator: Separator) -> Vec<Row> {
    let row = |&(line, text): &(u64, &str)| {
        let mut fields = Fields::default();
        fields.split(text, separator, usize::MAX);
        (fields.len() > 0).then_some(Row { line, fields })
    };
    lines.iter().filter_map(row).collect()
}

/// The line with one letter for whatever stands in quotes, where separators do not count.
fn without_quotes(line: &str) -> String {
    let closed = line.matches('"').count() / 2 * 2;
    line.split('"').enumerate().map(|(index, part)| if index % 2 == 1 && index < closed { "q" } else { part }).collect()
}

fn choose_separator(lines: &[(u64, &str)], schema: &Schema) -> Separator {
    let masked: Vec<_> = lines.iter().map(|&(number, line)| (number, without_quotes(line))).collect();
    let lines = &Vec::from_iter(masked.iter().map(|(number, line)| (*number, line.as_str())));
    let share = |separator, test: &dyn Fn(&Fields) -> bool| {
        let rows = split_rows(lines, separator);
        rows.iter().filter(|row| test(&row.fields)).count() as f64 / rows.len().max(1) as f64
    };
    let is_wide = |fields: &Fields| fields.len() >= 2;
    // `1 2 3,5` has a decimal comma, and `1 2 {'a': 1, 'b': 2}` is networkx's: neither is split at its commas.
    let value = schema.labels;
    let ends_in_value = |fields: &Fields| {
        let labels_are_plain = fields.iter().take(value).all(|field| !field.contains([',', ';', '|']));
        labels_are_plain
            && (number::is_number(fields.get(value)) && fields.len() == value + 1 || fields.get(value).starts_with('{'))
    };
    let all_numbers = |fields: &Fields| is_wide(fields) && fields.iter().all(number::is_number);
    let has_tabs = share(Separator::Char('\t'), &is_wide) > 0.5;
    let tabs_hide_columns = |fields: &Fields| fields.iter().any(|field| field.contains(' '));
    let spaced = match has_tabs {
        true => {
            share(Separator::WhiteSpace, &all_numbers) == 1.0 && share(Separator::Char('\t'), &tabs_hide_columns) > 0.0
        }
        false => value > 0 && share(Separator::WhiteSpace, &ends_in_value) > 0.5,
    };
    let mut best = (0.49, Separator::WhiteSpace);
    for separator in ['\t', ';', ',', '|'].map(Separator::Char).into_iter().filter(|_| !spaced) {
        if let score = share(separator, &is_wide)
            && score > best.0
        {
            best = (score, separator);
        }
    }
    best.1
}

/// Lower-case letters and digits only, without a unit in brackets or a final "id": `Source ID` is `source`.
fn plain_name(field: &str) -> String {
    let name = field.split(['(', '[']).next().unwrap_or_default();
    let name: String = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    let stem = ["nodeid", "node", "vertex", "id"].iter().find_map(|end| name.strip_suffix(end));
    stem.filter(|stem| !stem.is_empty()).unwrap_or(&name).into()
}

/// The columns, if `row` names all the required ones and is not data.
fn named_columns(row: &Row, later: &[Row], schema: &Schema) -> Option<Vec<Option<usize>>> {
    let names: Vec<_> = row.fields.iter().map(plain_name).collect();
    let find = |known: &&[&str]| known.iter().find_map(|known| names.iter().position(|name| name == known));
    let columns: Vec<_> = schema.names.iter().map(find).collect();
    let required: Vec<_> = columns[..schema.required].iter().copied().collect::<Option<_>>()?;
    // `u v` is an edge if u or v comes up again.
    let is_name = |field: &str| required.iter().any(|&column| row.fields.get(column) == field);
    let is_other = |other: &&Row| !other.fields.iter().eq(row.fields.iter());
    let recurs = later.iter().filter(is_other).any(|other| required.iter().any(|&at| is_name(other.fields.get(at))));
    (!recurs && !row.fields.iter().any(number::is_number)).then_some(columns)
}

/// Whether `row` is a header of one end and a weight, such as `source,weight`, which would pass for an edge.
fn lacks_an_end(row: &Row, schema: &Schema) -> bool {
    let names: Vec<_> = row.fields.iter().map(plain_name).collect();
    let has = |column: usize| names.iter().any(|name| name.len() > 1 && schema.names[column].contains(&&**name));
    schema.names.len() == 3 && names.len() == 2 && has(2) && (has(0) || has(1))
}

/// How many rows at the top are words where all later rows have numbers: titles, or a header of unknown names.
fn wordy_rows(rows: &[Row], schema: &Schema) -> usize {
    let is_data = |row: &Row| row.fields.iter().take(schema.required).any(number::is_number);
    let first = rows.iter().take(MAX_PREAMBLE_ROWS).position(is_data).unwrap_or(0);
    let numeric = |row: &Row| row.fields.iter().take(schema.required).all(number::is_number);
    if first > 0 && rows[first..].iter().all(numeric) {
        return first;
    }
    let titles = rows.iter().take_while(|row| row.fields.len() < schema.required && !is_data(row)).count();
    let titles = if titles < rows.len() && !schema.short_rows { titles } else { 0 };
    let has_value = |row: &Row| number::is_number(row.fields.get(schema.labels));
    let is_header = match &rows[titles..] {
        [first, rest @ ..] if !rest.is_empty() && !first.fields.iter().any(number::is_number) => {
            let value = first.fields.get(schema.labels);
            !value.is_empty() && value.parse::<f64>().is_err() && rest.iter().all(has_value)
        }
        _ => false,
    };
    titles + usize::from(is_header)
}

/// Whether the first row is words, and the only edge that touches no other. Nothing else tells a header of unknown
/// names from the text labels below it.
fn first_stands_alone(rows: &[Row]) -> bool {
    let mut uses = HashMap::<&str, usize>::new();
    rows.iter().flat_map(|row| row.fields.iter().take(2)).for_each(|label| *uses.entry(label).or_default() += 1);
    let is_alone = |row: &Row| row.fields.iter().take(2).all(|label| uses[label] == 1);
    matches!(rows, [first, rest @ ..] if !rest.is_empty()
        && !first.fields.iter().any(number::is_number)
        && is_alone(first)
        && !rest.iter().any(is_alone))
}

fn chosen_columns(
    chosen: &[String],
    rows: &[Row],
    schema: &Schema,
) -> Result<(Option<usize>, Vec<Option<usize>>), String> {
    if !(schema.required..=schema.names.len()).contains(&chosen.len()) {
        return Err("--columns takes the two ends and, optionally, the weight".into());
    }
    let in_row = |row: Option<&Row>| -> Option<Vec<_>> {
        let by_name = |name: &str| row?.fields.iter().position(|field| field.eq_ignore_ascii_case(name.trim()));
        let find = |name: &String| name.parse::<usize>().map_or_else(|_| by_name(name), |number| number.checked_sub(1));
        let columns = chosen.iter().map(|name| find(name).map(Some)).collect::<Option<Vec<_>>>()?;
        Some(columns.into_iter().chain([None]).take(schema.names.len()).collect())
    };
    let by_header = || (0..rows.len().min(MAX_PREAMBLE_ROWS)).find_map(|at| Some((Some(at), in_row(Some(&rows[at]))?)));
    let found = in_row(None).map(|columns| (None, columns)).or_else(by_header);
    found.ok_or_else(|| format!("no header has the columns {}", quoted(&chosen.join(","))))
}

impl Layout {
    pub(super) fn of(sample: &str, schema: &Schema, options: &ReadOptions) -> Result<Self, String> {
        let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
        let lines = (1..).zip(sample.lines()).filter(|(_, line)| !is_comment(line) && !is_blank(line));
        let mut lines: Vec<_> = lines.take(SAMPLE_ROWS).collect();
        // Excel's way to declare the separator.
        let declared = lines.first().and_then(|(_, line)| line.trim_matches('"').strip_prefix("sep=")?.chars().next());
        let after_declaration = declared.map_or(0, |_| lines.remove(0).0);
        let separator = declared.map_or_else(|| choose_separator(&lines, schema), Separator::Char);
        let rows = split_rows(&lines, separator);

        let candidates = if options.header == Some(false) { 0 } else { rows.len().min(MAX_PREAMBLE_ROWS) };
        let named = (0..candidates).find_map(|at| Some((at, named_columns(&rows[at], &rows[at + 1..], schema)?)));
        let chosen = options.columns.as_ref().filter(|_| schema.labels == 2);
        let chosen = chosen.map(|chosen| chosen_columns(chosen, &rows, schema)).transpose()?;
        if chosen.is_none() && rows[..candidates].first().is_some_and(|row| lacks_an_end(row, schema)) {
            return Err("the header names only one end of an edge; --header no reads it as data".into());
        }
        let header = chosen.as_ref().and_then(|(at, _)| *at).or(named.as_ref().map(|(at, _)| *at));
        let skipped = match (header, options.header) {
            (Some(at), _) => at + 1,
            (None, Some(header)) => usize::from(header).min(rows.len()),
            (None, None) => wordy_rows(&rows, schema),
        };
        let last_skipped = skipped.checked_sub(1).map(|at| &rows[at]);
        let is_guess = header.map_or(skipped > 0, |at| rows[..at].iter().any(|row| row.fields.len() >= 2));
        let note = last_skipped.filter(|_| is_guess && options.header.is_none()).map(|row| {
            format!("everything up to line {} is taken as titles and a header; --header no reads it as data", row.line)
        });

        let may_be_header = skipped == 0 && options.header.is_none() && schema.labels == 2 && first_stands_alone(&rows);
        let note = note.or_else(|| {
            may_be_header
                .then(|| format!("line {} is read as an edge; if it is a header, say --header yes", rows[0].line))
        });

        let is_chosen = chosen.is_some();
        let in_order = || (0..schema.names.len()).map(Some).collect();
        let columns: Vec<_> = chosen.map(|(_, columns)| columns).or(named.map(|(_, at)| at)).unwrap_or_else(in_order);
        let value_column = columns.get(schema.labels).copied().flatten();
        let has_spare_columns = last_skipped.is_some_and(|row| row.fields.len() > schema.required);
        let weight_note = (value_column.is_none() && has_spare_columns && !is_chosen)
            .then(|| "no column has a name such as `weight`, so every edge has weight 1; --columns picks one".into());

        let values = rows[skipped..].iter().filter_map(|row| Some(row.fields.get(value_column?)));
        let evident = values.filter(|value| number::is_number(value)).find_map(number::evident_mark);
        let has_commas =
            rows[skipped..].iter().any(|row| value_column.is_some_and(|at| row.fields.get(at).contains(',')));
        let usual = (separator == Separator::Char(';') && has_commas).then_some(DecimalMark::Comma);
        Ok(Self {
            separator,
            first_line: last_skipped.map_or(after_declaration, |row| row.line) + 1,
            columns,
            header: header.map(|at| rows[at].fields.iter().map(Into::into).collect()),
            decimal: options.decimal.or(evident).or(usual),
            note,
            weight_note,
        })
    }
}
