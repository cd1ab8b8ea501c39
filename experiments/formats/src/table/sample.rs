//! The first rows of a table, with its separator, and with comments told from rows.

use super::Schema;
use super::evidence::{Body, Row};
use super::names::Names;
use super::split::{Dialect, Fields, Separator, group_length};
use crate::number;

const SAMPLE_ROWS: usize = 500;
pub(super) const COMMENT_MARKS: [char; 2] = ['#', '%'];

pub(crate) struct Sample<'a> {
    pub(super) dialect: Dialect,
    pub(super) rows: Vec<Row>,
    /// Whether these are all the rows.
    pub(super) is_complete: bool,
    /// The comments above the first row, without their marks.
    pub(super) preamble: Vec<&'a str>,
    /// A comment mark that also starts labels here.
    pub(super) label_mark: Option<char>,
    /// The line that declares the separator, or 0.
    pub(super) declaration: u64,
}

/// Nothing but separators, or the rule under a Markdown header, or a code fence.
pub(crate) fn is_blank(line: &str) -> bool {
    let only = |marks: &str| line.chars().all(|c| c.is_whitespace() || marks.contains(c));
    // A quotation mark without its partner opens or closes a field with a line break in it.
    only(",;|\"\x1a") && line.matches('"').count().is_multiple_of(2)
        || only("|:+-") && line.contains("---")
        || line.starts_with("```")
}

pub(crate) fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(COMMENT_MARKS)
}

/// Whether a line that starts with a comment mark could be a row of `width` fields, whose first is like `#rust`.
pub(super) fn is_marked_row(line: &str, dialect: Dialect, width: usize) -> bool {
    let line = line.trim_start();
    let fields = || dialect.split(line).filter(|field| !field.text.is_empty());
    line.chars().nth(1).is_some_and(char::is_alphanumeric) && fields().count() == width
}

/// The line without what hides separators: one letter stands for what is in quotes or brackets, and a comment is cut.
fn masked(line: &str) -> String {
    let (mut masked, mut rest) = (String::new(), line);
    while let Some(at) = rest.find(['"', '(', '[', '{']) {
        let (before, opened) = rest.split_at(at);
        let is_quote = opened.starts_with('"');
        let length = if is_quote { opened[1..].find('"').map(|end| end + 2) } else { group_length(opened) };
        let Some(length) = length else { break };
        masked.extend([before, if opened.starts_with('{') { "{}" } else { "q" }]);
        rest = &opened[length..];
    }
    masked += rest;
    let words_before =
        |at: &usize| masked[..*at].split_whitespace().count() >= 2 && !masked[..*at].contains([',', ';']);
    masked.truncate(masked.find(" #").filter(words_before).unwrap_or(masked.len()));
    masked
}

/// Joins the lines that a quoted field spans. A quotation mark that no later line closes joins nothing.
fn whole_rows(lines: Vec<&str>) -> Vec<String> {
    let is_odd = |line: &&str| line.matches('"').count() % 2 == 1;
    let (mut rows, mut rest) = (Vec::new(), &lines[..]);
    while let [first, later @ ..] = rest {
        let last = is_odd(first).then(|| later.iter().take(super::MAX_LINES_IN_ROW).position(is_odd)).flatten();
        let (row, after) = rest.split_at(last.map_or(1, |last| last + 2));
        rows.push(row.join(" "));
        rest = after;
    }
    rows
}

fn choose_separator<'a>(lines: impl Iterator<Item = &'a str>, schema: Schema) -> Separator {
    let lines: Vec<_> = whole_rows(lines.collect()).iter().map(|row| masked(row)).collect();
    let share = |separator, test: &dyn Fn(&Fields) -> bool| {
        let dialect = Dialect { separator, least_fields: schema.required() };
        lines.iter().filter(|line| test(&Fields::of(line, dialect))).count() as f64 / lines.len().max(1) as f64
    };
    // `1 2 3,5` has a decimal comma, and is not split at it.
    let labels = schema.labels();
    let ends_in_value = |fields: &Fields| {
        let is_plain = |field: &str| !field.contains([',', ';', '|']);
        let is_value = |field: &str| number::is_number(field) || field.starts_with('{');
        fields.iter().take(labels).all(is_plain)
            && fields.iter().all(|field| is_plain(field) || is_value(field))
            && fields.iter().skip(labels).last().is_some_and(is_value)
    };
    let all_numbers = |fields: &Fields| fields.len() >= 2 && fields.iter().all(number::is_number);
    let has =
        |separator| lines.iter().filter(|line| line.contains(separator)).count() as f64 / lines.len().max(1) as f64;
    let tabs_hide_columns = |fields: &Fields| fields.iter().any(|field| field.contains(' '));
    let tab = Separator::Char('\t');
    let spaced = match share(tab, &|fields| fields.len() >= 2) > 0.5 {
        true => share(Separator::WhiteSpace, &all_numbers) == 1.0 && share(tab, &tabs_hide_columns) > 0.0,
        false => labels > 0 && share(Separator::WhiteSpace, &ends_in_value) > 0.5,
    };
    let mut best = (0.49, Separator::WhiteSpace);
    for separator in ['\t', ';', ',', '|'].into_iter().filter(|_| !spaced) {
        // A key, or a list's tail, may have a separator and nothing after it.
        let score = match schema {
            Schema::Links | Schema::Keys if separator != '\t' => has(separator),
            _ => share(Separator::Char(separator), &|fields| fields.len() >= 2),
        };
        if score > best.0 {
            best = (score, Separator::Char(separator));
        }
    }
    best.1
}

/// The dialect of rows of labels, of any length.
pub(crate) fn dialect_of<'a>(rows: impl Iterator<Item = &'a str> + Clone) -> Dialect {
    let separator =
        ['\t', ';', ',', '|'].into_iter().find(|&separator| rows.clone().any(|line| masked(line).contains(separator)));
    Dialect { separator: separator.map_or(Separator::WhiteSpace, Separator::Char), least_fields: 1 }
}

/// The vertex and the rest of a line such as `a: b c` or `a -> b, c`. A colon inside a label has no space after it.
pub(crate) fn split_head(line: &str) -> Option<(&str, &str)> {
    let ends_head = |&(at, _): &(usize, &str)| line[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let colon = line.match_indices(':').find(ends_head).map(|(at, _)| (&line[..at], &line[at + 1..]));
    let arrow = || line.split_once(" ->").or_else(|| line.split_once(" →"));
    colon.filter(|(head, _)| !head.contains('{')).or_else(arrow).map(|(head, rest)| (head.trim(), rest))
}

impl<'a> Sample<'a> {
    /// `is_complete` says that `text` is the whole file.
    pub(crate) fn new(text: &'a str, is_complete: bool, schema: Schema) -> Self {
        let mut lines: Vec<_> = (1..).zip(text.lines()).collect();
        let is_plain = |line: &str| !is_comment(line) && !is_blank(line);
        // Excel's way to declare the separator.
        let declared = lines.iter().position(|(_, line)| is_plain(line)).and_then(|at| {
            let separator = lines[at].1.trim_matches('"').strip_prefix("sep=")?.chars().next()?;
            Some((lines.remove(at).0, Separator::Char(separator)))
        });
        let (declaration, separator) = declared.unwrap_or_else(|| {
            let has_plain = lines.iter().any(|(_, line)| is_plain(line));
            let lines = lines.iter().map(|&(_, line)| line).filter(|line| is_plain(line) || !has_plain);
            (0, choose_separator(lines.take(SAMPLE_ROWS), schema))
        });
        let dialect = Dialect { separator, least_fields: schema.required() };
        let mut sample =
            Self { dialect, rows: Vec::new(), is_complete, preamble: Vec::new(), label_mark: None, declaration };
        sample.take_rows(&lines, is_plain);
        if schema.labels() > 0
            && let Some((mark, width)) =
                COMMENT_MARKS.into_iter().find_map(|mark| sample.starts_labels(mark, &lines, schema))
        {
            let is_marked = |line: &str| line.trim_start().starts_with(mark) && is_marked_row(line, dialect, width);
            sample.take_rows(&lines, |line| is_plain(line) || is_marked(line));
            sample.label_mark = Some(mark);
        }
        sample
    }

    fn take_rows(&mut self, lines: &[(u64, &'a str)], is_row: impl Fn(&str) -> bool) {
        (self.rows, self.preamble) = Default::default();
        let (mut lines, mut follows_gap) = (lines.iter(), false);
        while let Some(&(line, text)) = lines.next() {
            if !is_row(text) {
                follows_gap |= is_blank(text);
                if self.rows.is_empty() && is_comment(text) {
                    self.preamble.push(text.trim_start().trim_start_matches(COMMENT_MARKS));
                }
            } else if self.rows.len() == SAMPLE_ROWS {
                self.is_complete = false;
                break;
            } else {
                let (mut fields, mut whole) = (Fields::default(), text.to_owned());
                // A quoted field may hold line breaks.
                let mut further = lines.by_ref().take(super::MAX_LINES_IN_ROW);
                while !fields.split(&whole, self.dialect, usize::MAX)
                    && let Some((_, more)) = further.next()
                {
                    whole.extend([" ", more]);
                }
                self.rows.push(Row { line, fields, follows_gap: std::mem::take(&mut follows_gap) });
            }
        }
    }

    /// If lines that start with `mark` are rows, such as `#rust,#graphs`: the mark, and the width of a row.
    fn starts_labels(&self, mark: char, lines: &[(u64, &str)], schema: Schema) -> Option<(char, usize)> {
        let body = Body(&self.rows);
        let marked = lines.iter().filter(|(_, line)| line.trim_start().starts_with(mark)).take(SAMPLE_ROWS);
        let width = match marked.clone().last() {
            Some((_, line)) if self.rows.is_empty() => Fields::of(line, self.dialect).len().max(schema.required()),
            _ => body.usual_width(),
        };
        let marked = marked.filter(|(_, line)| is_marked_row(line, self.dialect, width));
        let marked: Vec<_> = marked.map(|&(line, text)| (line, Fields::of(text, self.dialect))).collect();

        let is_label =
            |field: &str| field.strip_prefix(mark).is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        let has_marked_end =
            |fields: &Fields| is_label(fields.get(1)) && !fields.was_quoted(1) && fields.get(1) != "#N/A";
        let at_other_end =
            self.rows.iter().map(|row| &row.fields).chain(marked.iter().map(|(_, fields)| fields)).any(has_marked_end);
        // A spreadsheet has no comments, so under its header only a row that was struck out is one.
        let header = self.rows.first().filter(|row| Names::new(row.fields.iter()).required(schema).is_some());
        let is_new_label =
            |name: &str| !number::is_number(name) && !name.contains(' ') && !body.has_label(&[0, 1], name);
        let under_header = header.filter(|_| self.dialect.separator != Separator::WhiteSpace).is_some_and(|header| {
            let new = marked.iter().filter(|(line, fields)| *line > header.line && is_new_label(&fields.get(0)[1..]));
            2 * new.count() > marked.len()
        });
        (schema.labels() == 2 && at_other_end || under_header).then_some((mark, width))
    }
}
