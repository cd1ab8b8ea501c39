//! SVG, whose text stays text.

use anyhow::Result;
use pdmlab_formats::xml_text;
use pdmlab_formula::scripts;
use plotters_backend::text_anchor::HPos;

use super::fonts::BUILT_IN;
use super::text::{Line, placed};
use super::{Colour, Paper, Point, Surface};

pub(super) struct Svg(String);

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn listed(points: &[Point]) -> String {
    Vec::from_iter(points.iter().map(|[x, y]| format!("{x:.1},{y:.1}"))).join(" ")
}

/// If a line was measured with fonts of the system, an attribute that names them.
fn other_fonts(line: &Line) -> String {
    let mut families = Vec::new();
    for glyph in line.glyphs().iter().filter(|glyph| !glyph.font.is(&BUILT_IN)) {
        let family = format!("'{}', ", xml_text(&glyph.font.family.replace(['\'', '\\'], "")));
        if !families.contains(&family) {
            families.push(family);
        }
    }
    match families.concat() {
        others if others.is_empty() => others,
        others => format!(r#" font-family="DejaVu Sans, Verdana, {others}sans-serif""#),
    }
}

impl Svg {
    pub(super) fn new(paper: Paper) -> Self {
        let [width, height] = paper.size.map(f64::ceil);
        let [outer_width, outer_height] = [width, height].map(|units| match paper.points_in_a_unit {
            Some(points) => format!("{:.2}pt", units * points),
            None => units.to_string(),
        });
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{outer_width}\" height=\"{outer_height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n"
        ))
    }
}

impl Surface for Svg {
    fn stroke(&mut self, points: &[Point], colour: Colour, width: f64, dashes: &[f64]) {
        let (points, colour) = (listed(points), hex(colour));
        self.0 += &format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}""#);
        if !dashes.is_empty() {
            self.0 +=
                &format!(r#" stroke-dasharray="{}""#, Vec::from_iter(dashes.iter().map(f64::to_string)).join(" "));
        }
        self.0 += "/>\n";
    }

    fn fill(&mut self, corners: &[Point], colour: Colour) {
        self.0 += &format!("<polygon points=\"{}\" fill=\"{}\"/>\n", listed(corners), hex(colour));
    }

    fn dot(&mut self, [x, y]: Point, radius: f64, colour: Colour) {
        self.0 += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{}\"/>\n", hex(colour));
    }

    fn text(&mut self, line: &Line) {
        let Line { text, size, at: [x, y], .. } = *line;
        let anchor = match line.anchor {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        self.0 += &format!(r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" text-anchor="{anchor}""#);
        if line.is_upward {
            self.0 += &format!(r#" transform="rotate(-90 {x:.1} {y:.1})""#);
        }
        self.0 += &(other_fonts(line) + ">");
        // A shift lasts beyond its `tspan`, so the next piece has to undo it.
        let mut level = 0.0;
        for (script, piece) in scripts(text) {
            let (size, down) = placed(script, size);
            self.0 += &match xml_text(piece) {
                piece if down == 0.0 && level == 0.0 => piece,
                piece => format!(r#"<tspan dy="{:.1}" font-size="{size:.1}">{piece}</tspan>"#, down - level),
            };
            level = down;
        }
        self.0 += "</text>\n";
    }

    fn finish(self: Box<Self>) -> Result<Vec<u8>> {
        Ok((self.0 + "</svg>\n").into_bytes())
    }
}
