//! Splits a row of a table into fields.
//!
//! The `csv` crate does not serve here: a separator may be any run of white space, and quotes may be padded.

use std::borrow::Cow;
use std::ops::Range;

use crate::number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    WhiteSpace,
    Char(char),
}

impl Separator {
    pub(super) fn matches(self, c: char) -> bool {
        match self {
            Self::WhiteSpace => c.is_whitespace(),
            Self::Char(separator) => c == separator,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    pub(crate) separator: Separator,
    /// How many fields a row has before a comment can end it.
    pub(crate) least_fields: usize,
}

impl Dialect {
    pub(crate) fn split(self, line: &str) -> Splitter<'_> {
        let has_hash = line.contains('#');
        Splitter { rest: Some(line), dialect: self, done: 0, has_hash, may_group: true, ends_in_quotes: false }
    }
}

/// Unquoted and trimmed.
pub(crate) struct Field<'a> {
    pub(crate) text: Cow<'a, str>,
    was_quoted: bool,
}

/// The fields of a line, one at a time. Python's tuples and dictionaries are one field each.
pub(crate) struct Splitter<'a> {
    rest: Option<&'a str>,
    dialect: Dialect,
    done: usize,
    has_hash: bool,
    /// After a bracket that never closes no other is tried, which keeps the work linear.
    may_group: bool,
    pub(crate) ends_in_quotes: bool,
}

/// The length of the bracketed group that starts `text`, if it closes. In a dictionary, strings hide brackets.
pub(super) fn group_length(text: &str) -> Option<usize> {
    let (mut depth, mut quote, mut escaped) = (0usize, None, false);
    let closer = text.bytes().position(|byte| {
        match (quote, byte) {
            _ if std::mem::take(&mut escaped) => {}
            (Some(_), b'\\') => escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'\'' | b'"') if text.starts_with('{') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    });
    closer.map(|at| at + 1)
}

impl<'a> Splitter<'a> {
    /// From after an opening quotation mark: the text, and what follows the closing one. A mark inside is doubled, or
    /// has a backslash before it as in R's `write.table`.
    fn unquote(&self, mut inside: &'a str) -> Option<(Cow<'a, str>, &'a str)> {
        let (mut text, mut has_escapes) = (Cow::Borrowed(""), false);
        loop {
            let (part, after) = inside.split_once('"')?;
            let goes_on =
                after.starts_with(|c: char| c != '"' && !c.is_whitespace() && !self.dialect.separator.matches(c));
            if let Some(part) = part.strip_suffix('\\').filter(|_| has_escapes || goes_on) {
                text.to_mut().extend([part, "\""]);
                (inside, has_escapes) = (after, true);
            } else if let Some(after) = after.strip_prefix('"') {
                text.to_mut().extend([part, "\""]);
                inside = after;
            } else {
                text += part;
                return Some((text, after));
            }
        }
    }

    /// What an unquoted field has before a comment, if one starts in it. `#rust` and `Flat # 3` are no comments.
    fn before_comment(&self, field: &'a str) -> Option<&'a str> {
        let (before, after) = field.split_once('#')?;
        let stands_free = after.is_empty() || after.starts_with(' ');
        let Dialect { separator, least_fields } = self.dialect;
        let is_comment = match separator {
            _ if !before.is_empty() => {
                self.done + 1 >= least_fields
                    && (stands_free || before.ends_with(' '))
                    && number::is_number(before.trim())
            }
            Separator::WhiteSpace => stands_free || self.done >= least_fields,
            Separator::Char(separator) => separator == '\t' && stands_free && self.done >= least_fields,
        };
        is_comment.then_some(before)
    }
}

impl<'a> Iterator for Splitter<'a> {
    type Item = Field<'a>;

    fn next(&mut self) -> Option<Field<'a>> {
        let separator = self.dialect.separator;
        let mut rest =
            self.rest.take()?.trim_start_matches(|c: char| c.is_whitespace() && Separator::Char(c) != separator);
        let (mut in_quotes, mut group) = (None, 0);
        match rest.as_bytes().first() {
            None if separator == Separator::WhiteSpace => return None,
            Some(b'"') => {
                let unquoted = self.unquote(&rest[1..]);
                self.ends_in_quotes = unquoted.is_none();
                (in_quotes, rest) = unquoted.map(|(text, after)| (Some(text), after))?;
            }
            Some(b'(' | b'[' | b'{') if self.may_group => {
                group = group_length(rest).unwrap_or(0);
                self.may_group = group > 0;
            }
            _ => {}
        }
        let mut plain = rest;
        if let Some((tail, after)) = rest[group..].split_once(|c| separator.matches(c)) {
            (plain, self.rest) = (&rest[..group + tail.len()], Some(after));
        }
        let was_quoted = in_quotes.is_some();
        let text = match in_quotes {
            Some(Cow::Borrowed(text)) if plain.trim().is_empty() => text.trim().into(),
            Some(text) => format!("{text}{plain}").trim().to_owned().into(),
            None => {
                if let Some(before) = self.has_hash.then(|| self.before_comment(plain)).flatten() {
                    (plain, self.rest) = (before, None);
                }
                plain.trim().into()
            }
        };
        self.done += 1;
        Some(Field { text, was_quoted })
    }
}

/// The first fields of one row.
#[derive(Default)]
pub(crate) struct Fields {
    text: String,
    /// Where each is, and whether it was quoted.
    kept: Vec<(Range<usize>, bool)>,
    len: usize,
}

impl Fields {
    /// The number of fields, kept or not, without the empty ones at the end.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// A field; empty if the row is shorter.
    pub(crate) fn get(&self, index: usize) -> &str {
        self.kept.get(index).map_or("", |(range, _)| &self.text[range.clone()])
    }

    pub(super) fn was_quoted(&self, index: usize) -> bool {
        self.kept.get(index).is_some_and(|&(_, was_quoted)| was_quoted)
    }

    /// The number of fields that are kept, empty or not.
    pub(super) fn places(&self) -> usize {
        self.kept.len()
    }

    pub(super) fn has_nul(&self) -> bool {
        self.text.contains('\0')
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len.min(self.kept.len())).map(|index| self.get(index))
    }

    /// Splits `line`, and keeps at most `most` fields. Returns `false` if it ends inside quotes.
    pub(super) fn split(&mut self, line: &str, dialect: Dialect, most: usize) -> bool {
        self.text.clear();
        self.kept.clear();
        self.len = 0;
        let mut fields = dialect.split(line);
        for (index, field) in fields.by_ref().enumerate() {
            if index < most {
                self.kept.push((self.text.len()..self.text.len() + field.text.len(), field.was_quoted));
                self.text.push_str(&field.text);
            }
            if !field.text.is_empty() {
                self.len = index + 1;
            }
        }
        !fields.ends_in_quotes
    }

    pub(super) fn of(line: &str, dialect: Dialect) -> Self {
        let mut fields = Self::default();
        fields.split(line, dialect, usize::MAX);
        fields
    }
}
