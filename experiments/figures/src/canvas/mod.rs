//! The back end that plotters draws on, for SVG, PNG and PDF.
//!
//! plotters' own back ends round to whole pixels, know neither scripts nor dash patterns, and take their fonts from the
//! system. This one measures in *units*, which are pixels on a screen, and shows plotters a much finer grid.

mod fonts;
mod pdf;
mod png;
mod svg;
mod text;

use std::cell::RefCell;
use std::convert::Infallible;
use std::rc::Rc;

use anyhow::{Context, Result};
pub(crate) use fonts::has_glyph;
use plotters::coord::Shift;
use plotters::drawing::DrawingArea;
use plotters_backend::text_anchor::VPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontTransform,
};
use text::Line;
pub(crate) use text::{LINE_HEIGHT, width_of, wrapped};

const STEPS_IN_A_UNIT: f64 = 100.0;

/// In units, from the top left corner.
type Point = [f64; 2];
pub(crate) type Colour = [u8; 3];
/// A rectangle of a canvas.
pub(crate) type Area = DrawingArea<Canvas, Shift>;

/// A length in the whole steps that plotters counts in.
pub(crate) fn steps(units: f64) -> i32 {
    (units * STEPS_IN_A_UNIT).round() as i32
}

fn units(steps: impl Into<f64>) -> f64 {
    steps.into() / STEPS_IN_A_UNIT
}

fn point((x, y): BackendCoord) -> Point {
    [units(x), units(y)]
}

fn colour(of_plotters: BackendColor) -> Colour {
    of_plotters.rgb.into()
}

/// The size of a white sheet.
#[derive(Clone, Copy)]
pub(crate) struct Paper {
    /// Width and height, in units.
    pub(crate) size: [f64; 2],
    /// The printed size of one unit, in points, if that is fixed.
    pub(crate) points_in_a_unit: Option<f64>,
}

/// A file that is being drawn. One canvas serves all kinds, so that plotters' generic code is compiled once.
trait Surface {
    /// `dashes` has the lengths of ink and gap in turn.
    fn stroke(&mut self, points: &[Point], colour: Colour, width: f64, dashes: &[f64]);
    fn fill(&mut self, corners: &[Point], colour: Colour);
    fn dot(&mut self, centre: Point, radius: f64, colour: Colour);
    fn text(&mut self, line: &Line);
    fn finish(self: Box<Self>) -> Result<Vec<u8>>;
}

/// A plotters back end that makes the bytes of one file.
pub(crate) struct Canvas {
    paper: Paper,
    surface: Box<dyn Surface>,
    /// For the lines that are being drawn: plotters' styles have no place for a pattern.
    dashes: &'static [f64],
}

/// A canvas that plotters is drawing on.
pub(crate) struct Easel(Rc<RefCell<Canvas>>);

impl Easel {
    fn new(paper: Paper, surface: Box<dyn Surface>) -> Self {
        Self(Rc::new(RefCell::new(Canvas { paper, surface, dashes: &[] })))
    }

    pub(crate) fn svg(paper: Paper) -> Self {
        Self::new(paper, Box::new(svg::Svg::new(paper)))
    }

    pub(crate) fn png(paper: Paper) -> Result<Self> {
        Ok(Self::new(paper, Box::new(png::Png::new(paper)?)))
    }

    pub(crate) fn pdf(paper: Paper) -> Self {
        Self::new(paper, Box::new(pdf::Pdf::new(paper)))
    }

    pub(crate) fn whole_area(&self) -> Area {
        Area::from(&self.0)
    }

    /// Gives a dash pattern to the lines that `draw` makes.
    pub(crate) fn with_dashes<T>(&self, dashes: &'static [f64], draw: impl FnOnce() -> T) -> T {
        self.0.borrow_mut().dashes = dashes;
        let outcome = draw();
        self.0.borrow_mut().dashes = &[];
        outcome
    }

    /// The file. All areas must have been dropped.
    pub(crate) fn finish(self) -> Result<Vec<u8>> {
        Rc::into_inner(self.0).context("the plot is still being drawn")?.into_inner().surface.finish()
    }
}

/// Drawing goes to memory, and cannot fail.
type Drawn<T = ()> = Result<T, DrawingErrorKind<Infallible>>;

impl DrawingBackend for Canvas {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.paper.size.map(|length| steps(length) as u32).into()
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, at: BackendCoord, ink: BackendColor) -> Drawn {
        self.draw_circle(at, 1, &ink, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Drawn {
        let points = Vec::from_iter(path.into_iter().map(point));
        if points.len() > 1 && style.color().alpha > 0.0 {
            self.surface.stroke(&points, colour(style.color()), units(style.stroke_width()), self.dashes);
        }
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, corners: I, style: &S) -> Drawn {
        self.surface.fill(&Vec::from_iter(corners.into_iter().map(point)), colour(style.color()));
        Ok(())
    }

    /// Rings are left out. Only plotters' error bar asks for one, around the mean, where a curve has its own marker.
    fn draw_circle<S: BackendStyle>(&mut self, centre: BackendCoord, radius: u32, style: &S, is_filled: bool) -> Drawn {
        if is_filled {
            self.surface.dot(point(centre), units(radius), colour(style.color()));
        }
        Ok(())
    }

    /// The text is black, level or upward, and may have several lines.
    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        let (size, anchor) = (units(style.size()), style.anchor());
        let is_upward = matches!(style.transform(), FontTransform::Rotate270);
        let further_lines = text.matches('\n').count() as f64 * LINE_HEIGHT;
        // From the anchor down to the first baseline, in ems.
        let first_drop = match anchor.v_pos {
            VPos::Top => 0.93,
            VPos::Center => 0.35 - further_lines / 2.0,
            VPos::Bottom => -0.24 - further_lines,
        };
        let [x, y] = point(at);
        for (index, text) in text.lines().enumerate() {
            let drop = size * (first_drop + index as f64 * LINE_HEIGHT);
            let at = if is_upward { [x + drop, y] } else { [x, y + drop] };
            self.surface.text(&Line { text, size, at, anchor: anchor.h_pos, is_upward });
        }
        Ok(())
    }

    fn estimate_text_size<S: BackendTextStyle>(&self, text: &str, style: &S) -> Drawn<(u32, u32)> {
        let width = text.lines().map(|line| width_of(line, style.size())).fold(0.0, f64::max);
        let height = text.lines().count() as f64 * LINE_HEIGHT * style.size();
        Ok((width as u32, height as u32))
    }
}
