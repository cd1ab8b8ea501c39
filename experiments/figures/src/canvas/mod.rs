//! Lines, dots and text on a white sheet, for three media. The font is built in, so they look alike on every computer.

mod pdf;
mod png;
mod svg;

use std::sync::LazyLock;

use pdmlab_formula::{Script, scripts};
use ttf_parser::{Face, GlyphId};

/// The size of lowered and raised text, as a share of that around it.
pub(crate) const SCRIPT_SIZE: f64 = 0.88;

static FONT: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font parses"));

/// From the top left corner.
pub(crate) type Point = [f64; 2];
pub(crate) type Colour = [u8; 3];

pub(crate) enum Shape {
    /// `dashes` has the lengths of ink and gap in turn.
    Line {
        points: Vec<Point>,
        colour: Colour,
        width: f64,
        dashes: Vec<f64>,
    },
    Polygon(Vec<Point>, Colour),
    Dot(Point, f64, Colour),
    Text(Text),
}

/// Black text, in which `_{…}` and `^{…}` are lowered and raised.
pub(crate) struct Text {
    pub(crate) text: String,
    pub(crate) size: f64,
    /// A point on its baseline.
    pub(crate) at: Point,
    /// The share of it that lies before that point: 0, ½ or 1.
    pub(crate) anchor: f64,
    pub(crate) is_upward: bool,
}

/// A character, with the start of its baseline.
struct Glyph {
    id: GlyphId,
    character: char,
    at: Point,
    size: f64,
}

fn glyph_of(character: char) -> GlyphId {
    FONT.glyph_index(character).unwrap_or_default()
}

/// In ems.
fn advance(glyph: GlyphId) -> f64 {
    f64::from(FONT.glyph_hor_advance(glyph).unwrap_or(0)) / f64::from(FONT.units_per_em())
}

/// The size of a script, and how far below the baseline it stands.
fn placed(script: Script, size: f64) -> (f64, f64) {
    match script {
        Script::Plain => (size, 0.0),
        Script::Lowered => (SCRIPT_SIZE * size, 0.3 * size),
        Script::Raised => (SCRIPT_SIZE * size, -0.4 * size),
    }
}

pub(crate) fn width_of(text: &str, size: f64) -> f64 {
    let width = |(script, piece): (Script, &str)| {
        placed(script, size).0 * piece.chars().map(glyph_of).map(advance).sum::<f64>()
    };
    scripts(text).into_iter().map(width).sum()
}

impl Text {
    fn glyphs(&self) -> Vec<Glyph> {
        let ([x, y], mut glyphs) = (self.at, Vec::new());
        let mut along = -self.anchor * width_of(&self.text, self.size);
        for (script, piece) in scripts(&self.text) {
            let (size, down) = placed(script, self.size);
            for (character, id) in piece.chars().map(|character| (character, glyph_of(character))) {
                let at = if self.is_upward { [x + down, y - along] } else { [x + along, y + down] };
                glyphs.push(Glyph { id, character, at, size });
                along += size * advance(id);
            }
        }
        glyphs
    }

    /// The matrix that takes a glyph of one em, with y upward, to its place on the sheet.
    fn matrix(&self, glyph: &Glyph) -> [f32; 6] {
        let (size, [x, y]) = (glyph.size, glyph.at);
        if self.is_upward { [0.0, -size, -size, 0.0, x, y] } else { [size, 0.0, 0.0, -size, x, y] }
            .map(|entry| entry as f32)
    }
}

pub(crate) struct Scene {
    /// Width and height.
    pub(crate) size: [f64; 2],
    /// The printed size of one unit, in points, if that is fixed.
    pub(crate) points_in_a_unit: Option<f64>,
    /// From back to front.
    pub(crate) shapes: Vec<Shape>,
}
