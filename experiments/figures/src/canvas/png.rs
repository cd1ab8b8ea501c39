//! PNG, painted by tiny-skia.

use anyhow::{Context, Result};
use tiny_skia::{Color, FillRule, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::text::Line;
use super::{Colour, Paper, Point, Surface};

/// Pixels for each unit on a screen.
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

pub(super) struct Png {
    pixels: Pixmap,
    /// From units to pixels.
    zoom: Transform,
}

impl Png {
    pub(super) fn new(paper: Paper) -> Result<Self> {
        let zoom = paper.points_in_a_unit.map_or(SCREEN_ZOOM, |points| points * PRINT_ZOOM);
        let [width, height] = paper.size.map(|units| (units * zoom).ceil() as u32);
        let mut pixels = Pixmap::new(width, height).context("a plot is too large for a PNG")?;
        pixels.fill(Color::WHITE);
        Ok(Self { pixels, zoom: Transform::from_scale(zoom as f32, zoom as f32) })
    }

    /// tiny-skia makes no path of an empty shape, such as a space.
    fn fill_path(&mut self, path: Option<Path>, colour: Colour, transform: Transform) {
        if let Some(path) = path {
            self.pixels.fill_path(&path, &paint(colour), FillRule::Winding, transform, None);
        }
    }
}

impl Surface for Png {
    fn stroke(&mut self, points: &[Point], colour: Colour, width: f64, dashes: &[f64]) {
        let dash = StrokeDash::new(dashes.iter().map(|&length| length as f32).collect(), 0.0);
        let stroke = Stroke { width: width as f32, dash, ..Stroke::default() };
        if let Some(path) = through(points) {
            self.pixels.stroke_path(&path, &paint(colour), &stroke, self.zoom, None);
        }
    }

    fn fill(&mut self, corners: &[Point], colour: Colour) {
        self.fill_path(through(corners), colour, self.zoom);
    }

    fn dot(&mut self, [x, y]: Point, radius: f64, colour: Colour) {
        self.fill_path(PathBuilder::from_circle(x as f32, y as f32, radius as f32), colour, self.zoom);
    }

    fn text(&mut self, line: &Line) {
        for glyph in line.glyphs() {
            let mut outline = Outline(PathBuilder::new());
            glyph.font.face.outline_glyph(glyph.id, &mut outline);
            let [a, b, c, d, x, y] = glyph.matrix;
            let to_ems = glyph.font.ems(1) as f32;
            let placed = self.zoom.pre_concat(Transform::from_row(a, b, c, d, x, y)).pre_scale(to_ems, to_ems);
            self.fill_path(outline.0.finish(), [0; 3], placed);
        }
    }

    fn finish(self: Box<Self>) -> Result<Vec<u8>> {
        Ok(self.pixels.encode_png()?)
    }
}
