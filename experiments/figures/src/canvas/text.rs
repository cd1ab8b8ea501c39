//! Measures, wraps and sets text, in which `_{…}` and `^{…}` are lowered and raised.

use pdmlab_formula::{Script, scripts};
use plotters_backend::text_anchor::HPos;
use ttf_parser::GlyphId;

use super::Point;
use super::fonts::{Font, glyph_of};

/// The size of lowered and raised text, as a share of that around it.
const SCRIPT_SIZE: f64 = 0.88;
/// From one baseline to the next, in ems.
pub(crate) const LINE_HEIGHT: f64 = 1.35;

/// A line of black text.
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    pub(super) size: f64,
    /// A point on its baseline.
    pub(super) at: Point,
    /// Which part of it lies at that point.
    pub(super) anchor: HPos,
    pub(super) is_upward: bool,
}

/// A character in its place.
pub(super) struct Glyph {
    pub(super) font: &'static Font,
    pub(super) id: GlyphId,
    pub(super) character: char,
    pub(super) script: Script,
    /// Takes a glyph of one em, with y upward, to its place on the sheet.
    pub(super) matrix: [f32; 6],
}

/// The size of a script, and how far below the baseline it stands.
pub(super) fn placed(script: Script, size: f64) -> (f64, f64) {
    match script {
        Script::Plain => (size, 0.0),
        Script::Lowered => (SCRIPT_SIZE * size, 0.3 * size),
        Script::Raised => (SCRIPT_SIZE * size, -0.4 * size),
    }
}

fn advance(script: Script, character: char, size: f64) -> f64 {
    let (font, glyph) = glyph_of(character);
    placed(script, size).0 * font.advance(glyph)
}

fn characters(text: &str) -> impl Iterator<Item = (Script, char)> {
    scripts(text).into_iter().flat_map(|(script, piece)| piece.chars().map(move |character| (script, character)))
}

/// The inverse of [`characters`].
fn marked_up(characters: &[(Script, char)]) -> String {
    let piece = |run: &[(Script, char)]| {
        let text = String::from_iter(run.iter().map(|&(_, character)| character));
        match run[0].0 {
            Script::Plain => text,
            Script::Lowered => format!("_{{{text}}}"),
            Script::Raised => format!("^{{{text}}}"),
        }
    };
    characters.chunk_by(|a, b| a.0 == b.0).map(piece).collect()
}

pub(crate) fn width_of(line: &str, size: f64) -> f64 {
    characters(line).map(|(script, character)| advance(script, character, size)).sum()
}

/// How many of the characters fit in a width; at least one.
fn fitting(characters: &[(Script, char)], size: f64, width: f64) -> usize {
    let mut used = 0.0;
    let fits = |&&(script, character): &&(Script, char)| {
        used += advance(script, character, size);
        used <= width
    };
    characters.iter().take_while(fits).count().max(1)
}

/// Where to end a line that has room for only `count` of these characters: at a space, or else after a sign, as in a
/// formula or a path, or else anywhere, as in Chinese.
fn line_end(characters: &[(Script, char)], count: usize) -> usize {
    let last_space = characters[..=count].iter().rposition(|&(_, character)| character == ' ');
    let is_sign = |&(script, character): &(Script, char)| script == Script::Plain && "·/-".contains(character);
    last_space.or(characters[..count].iter().rposition(is_sign).map(|sign| sign + 1)).unwrap_or(count)
}

/// Breaks text into lines of a width. What `most_lines` cannot hold becomes an ellipsis.
pub(crate) fn wrapped(text: &str, size: f64, width: f64, most_lines: usize) -> String {
    let is_gap = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let words = Vec::from_iter(text.split(is_gap).filter(|word| !word.is_empty()));
    let all = Vec::from_iter(characters(&words.join(" ")));
    let (mut rest, mut lines) = (&all[..], Vec::new());
    while !rest.is_empty() {
        let count = fitting(rest, size, width);
        if count == rest.len() {
            lines.push(marked_up(rest));
            break;
        } else if lines.len() + 1 == most_lines {
            lines.push(marked_up(&rest[..fitting(rest, size, width - width_of("…", size))]) + "…");
            break;
        }
        let (line, after) = rest.split_at(line_end(rest, count));
        lines.push(marked_up(line));
        rest = if after[0].1 == ' ' { &after[1..] } else { after };
    }
    lines.join("\n")
}

impl Line<'_> {
    pub(super) fn glyphs(&self) -> Vec<Glyph> {
        let [x, y] = self.at;
        let mut along = match self.anchor {
            HPos::Left => 0.0,
            HPos::Center => -width_of(self.text, self.size) / 2.0,
            HPos::Right => -width_of(self.text, self.size),
        };
        let mut glyphs = Vec::new();
        for (script, character) in characters(self.text) {
            let (font, id) = glyph_of(character);
            let (size, down) = placed(script, self.size);
            let matrix = match self.is_upward {
                true => [0.0, -size, -size, 0.0, x + down, y - along],
                false => [size, 0.0, 0.0, -size, x + along, y + down],
            };
            glyphs.push(Glyph { font, id, character, script, matrix: matrix.map(|entry| entry as f32) });
            along += size * font.advance(id);
        }
        glyphs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_breaks_at_spaces_then_within_words_and_scripts_stay_scripts() {
        // All digits are equally wide.
        let wrap = |text, most_lines| wrapped(text, 10.0, width_of("00000", 10.0) + 0.1, most_lines);
        assert_eq!(wrap(" 12 34\t\n567 ", 4), "12 34\n567");
        assert_eq!(wrap("123456789012", 4), "12345\n67890\n12");
        assert_eq!(wrap("123456789012", 2), "12345\n678…");
        assert_eq!(wrap("12_{34 567}8", 4), "12_{34}\n_{567}8");
        assert_eq!(wrap("12/34567", 4), "12/\n34567");
        assert_eq!(wrap("", 4), "");
        assert_eq!(wrapped("123", 10.0, 0.0, 4), "1\n2\n3");
    }
}
