//! A scene as SVG, whose text stays text.

use std::fmt::{self, Write};

use pdmlab_formats::xml_text;
use pdmlab_formula::scripts;

use super::{Colour, Point, Scene, Shape, Text, placed};

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn listed(points: &[Point]) -> String {
    Vec::from_iter(points.iter().map(|[x, y]| format!("{x:.1},{y:.1}"))).join(" ")
}

fn write_text(svg: &mut String, Text { text, size, at: [x, y], anchor, is_upward }: &Text) -> fmt::Result {
    write!(
        svg,
        r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" text-anchor="{}""#,
        ["start", "middle", "end"][(2.0 * anchor) as usize]
    )?;
    svg.push_str(&if *is_upward { format!(r#" transform="rotate(-90 {x:.1} {y:.1})">"#) } else { ">".into() });
    let mut level = 0.0;
    for (script, piece) in scripts(text) {
        match placed(script, *size) {
            (_, down) if down == level && down == 0.0 => svg.push_str(&xml_text(piece)),
            (size, down) => {
                write!(svg, r#"<tspan dy="{:.1}" font-size="{size:.1}">{}</tspan>"#, down - level, xml_text(piece))?;
                level = down;
            }
        }
    }
    writeln!(svg, "</text>")
}

impl Scene {
    pub(crate) fn svg(&self) -> Result<String, fmt::Error> {
        let [width, height] = self.size.map(f64::ceil);
        let [outer_width, outer_height] = [width, height]
            .map(|units| self.points_in_a_unit.map_or(units.to_string(), |points| format!("{:.2}pt", units * points)));
        let mut svg =
            format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{outer_width}" height="{outer_height}""#);
        writeln!(svg, r#" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif">"#)?;
        writeln!(svg, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        for shape in &self.shapes {
            match shape {
                Shape::Line { points, colour, width, dashes } => {
                    write!(
                        svg,
                        r#"<polyline points="{}" fill="none" stroke="{}" stroke-width="{width}""#,
                        listed(points),
                        hex(*colour)
                    )?;
                    let dashes = Vec::from_iter(dashes.iter().map(f64::to_string)).join(" ");
                    svg.push_str(&if dashes.is_empty() {
                        "/>\n".into()
                    } else {
                        format!(" stroke-dasharray=\"{dashes}\"/>\n")
                    });
                }
                Shape::Polygon(points, colour) => {
                    writeln!(svg, r#"<polygon points="{}" fill="{}"/>"#, listed(points), hex(*colour))?
                }
                Shape::Dot([x, y], radius, colour) => {
                    writeln!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{}"/>"#, hex(*colour))?;
                }
                Shape::Text(text) => write_text(&mut svg, text)?,
            }
        }
        Ok(svg + "</svg>\n")
    }
}
