//! A scene as PNG.

use anyhow::{Context, Result};
use tiny_skia::{Color, FillRule, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::{Colour, FONT, Point, Scene, Shape};

/// Pixels for each unit of a scene on a screen.
const SCREEN_ZOOM: f64 = 1.5;
/// Pixels for each point in print: 300 to the inch.
const PRINT_ZOOM: f64 = 300.0 / 72.0;

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

fn through(points: &[Point]) -> Option<Path> {
    let (mut path, [x, y]) = (PathBuilder::new(), *points.first()?);
    path.move_to(x as f32, y as f32);
    points[1..].iter().for_each(|&[x, y]| path.line_to(x as f32, y as f32));
    path.finish()
}

fn paint([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn fill(pixels: &mut Pixmap, path: Option<Path>, colour: Colour, transform: Transform) {
    path.iter().for_each(|path| pixels.fill_path(path, &paint(colour), FillRule::Winding, transform, None));
}

impl Scene {
    pub(crate) fn png(&self) -> Result<Vec<u8>> {
        let zoom = self.points_in_a_unit.map_or(SCREEN_ZOOM, |points| points * PRINT_ZOOM);
        let [width, height] = self.size.map(|units| (units * zoom).ceil() as u32);
        let mut pixels = Pixmap::new(width, height).context("a plot is too large for a PNG")?;
        let zoomed = Transform::from_scale(zoom as f32, zoom as f32);
        pixels.fill(Color::WHITE);
        for shape in &self.shapes {
            match shape {
                Shape::Line { points, colour, width, dashes } => {
                    let dash = StrokeDash::new(dashes.iter().map(|&length| length as f32).collect(), 0.0);
                    let stroke = Stroke { width: *width as f32, dash, ..Stroke::default() };
                    through(points)
                        .iter()
                        .for_each(|path| pixels.stroke_path(path, &paint(*colour), &stroke, zoomed, None));
                }
                Shape::Polygon(points, colour) => fill(&mut pixels, through(points), *colour, zoomed),
                Shape::Dot([x, y], radius, colour) => {
                    fill(&mut pixels, PathBuilder::from_circle(*x as f32, *y as f32, *radius as f32), *colour, zoomed);
                }
                Shape::Text(text) => {
                    for glyph in text.glyphs() {
                        let (mut outline, [a, b, c, d, x, y]) = (Outline(PathBuilder::new()), text.matrix(&glyph));
                        FONT.outline_glyph(glyph.id, &mut outline);
                        let em = f32::from(FONT.units_per_em()).recip();
                        let placed = zoomed.pre_concat(Transform::from_row(a, b, c, d, x, y)).pre_scale(em, em);
                        fill(&mut pixels, outline.0.finish(), [0; 3], placed);
                    }
                }
            }
        }
        Ok(pixels.encode_png()?)
    }
}
