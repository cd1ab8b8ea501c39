//! Splits a row of a table into fields.
//!
//! The `csv` crate does not serve here: a separator may be any run of white space, and quotes may be padded.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    WhiteSpace,
    Char(char),
}

impl Separator {
    fn matches(self, c: char) -> bool {
        match self {
            Self::WhiteSpace => c.is_whitespace(),
            Self::Char(separator) => c == separator,
        }
    }
}

/// More columns than a spreadsheet has are not split.
const MAX_FIELDS: usize = 16_384;

/// The fields of one row, unquoted and trimmed, without the empty ones at its end.
#[derive(Default)]
pub(super) struct Fields {
    text: String,
    ranges: Vec<Range<usize>>,
}

impl Fields {
    pub(super) fn len(&self) -> usize {
        self.ranges.len()
    }

    /// A field; empty if the row is shorter.
    pub(super) fn get(&self, index: usize) -> &str {
        self.ranges.get(index).map_or("", |range| &self.text[range.clone()])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Splits the first `most` fields of `line`. Returns `false` if it ends inside quotes.
    pub(super) fn split(&mut self, line: &str, separator: Separator, most: usize) -> bool {
        self.text.clear();
        self.ranges.clear();
        let mut rest = Some(line);
        while let Some(field) = rest {
            let padding = |c: char| c.is_whitespace() && Separator::Char(c) != separator;
            let mut field = field.trim_start_matches(padding);
            let (start, keep) = (self.text.len(), self.ranges.len() < most.min(MAX_FIELDS));
            while let Some(inside) = field.strip_prefix('"') {
                let Some((part, after)) = inside.split_once('"') else { return false };
                if keep {
                    self.text.push_str(part);
                    self.text.push_str(if after.starts_with('"') { "\"" } else { "" });
                }
                field = after;
            }
            let split = field.split_once(|c| separator.matches(c));
            rest = split.map(|(_, rest)| rest);
            if keep {
                self.text.push_str(split.map_or(field, |(plain, _)| plain));
                let whole = &self.text[start..];
                let start = start + whole.len() - whole.trim_start().len();
                self.ranges.push(start..start + whole.trim().len());
            }
        }
        while self.ranges.pop_if(|range| range.start == range.end).is_some() {}
        true
    }
}
