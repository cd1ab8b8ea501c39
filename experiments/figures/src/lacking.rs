//! Notes on characters that a file cannot show.

use std::collections::BTreeSet;

use crate::canvas::has_glyph;
use crate::latex::can_typeset;

const MOST_LISTED: usize = 5;

/// The first few characters of a text that cannot be shown, if there are any.
fn listed(text: &str, can_show: fn(char) -> bool) -> Option<String> {
    let distinct = BTreeSet::from_iter(text.chars().filter(|c| !c.is_whitespace() && !c.is_control()));
    let mut lacking = distinct.into_iter().filter(|&character| !can_show(character));
    let first = Vec::from_iter(lacking.by_ref().take(MOST_LISTED).map(|c| format!("{c} (U+{:04X})", u32::from(c))));
    let more = if lacking.next().is_some() { " and others" } else { "" };
    (!first.is_empty()).then(|| first.join(", ") + more)
}

pub(crate) fn in_fonts(text: &str, plot: &str) -> Option<String> {
    let characters = listed(text, has_glyph)?;
    Some(format!("no font on this computer has {characters}, so the plot `{plot}` shows boxes; install one that does"))
}

pub(crate) fn in_latex(text: &str, file: &str) -> Option<String> {
    let characters = listed(text, can_typeset)?;
    Some(format!("pdfTeX lacks {characters}, so {file} has `?` there"))
}
