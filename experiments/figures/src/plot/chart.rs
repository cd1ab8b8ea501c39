//! One panel, as a chart of plotters.

use anyhow::Result;
use plotters::coord::cartesian::Cartesian2d;
use plotters::prelude::{
    BLACK, ChartBuilder, ChartContext, Circle, Color, DynElement, EmptyElement, ErrorBar, IntoDynElement, LineSeries,
    Polygon, RGBColor, ShapeStyle, TRANSPARENT, TextStyle,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::looks::{GRID, Look, MARKERS};
use super::scale::Scale;
use super::{Curve, Mark, Panel};
use crate::canvas::{Area, Canvas, Colour, Easel, LINE_HEIGHT, steps, width_of, wrapped};

/// The size of the smallest text that is not lowered or raised, in units.
pub(super) const TEXT: f64 = 12.0;
/// In print that is this many points, so that what is lowered or raised still has 7.
pub(super) const TEXT_POINTS: f64 = 8.0;
pub(super) const LINE: f64 = LINE_HEIGHT * TEXT;
pub(super) const CURVE_WIDTH: f64 = 1.3;
pub(super) const MARKER_SIZE: f64 = 4.2;
const CLOUD_MARKER_SIZE: f64 = 2.6;
const BAR_CAP: f64 = 8.0;
/// plotters leaves as much again between a tick and its label.
const TICK: f64 = 3.5;
/// What the vertical axis takes at least, with its ticks and name.
pub(super) const LEAST_LEFT: f64 = 58.0;
const RIGHT: f64 = 14.0;
/// What the horizontal axis takes.
const BOTTOM: f64 = 37.0;
/// Between a caption and its chart.
const GAP: f64 = 6.0;

type Chart<'a> = ChartContext<'a, Canvas, Cartesian2d<Scale, Scale>>;

pub(super) fn font(size: f64, across: HPos, down: VPos) -> TextStyle<'static> {
    TextStyle::from(("sans-serif", steps(size))).pos(Pos::new(across, down))
}

pub(super) fn pen([red, green, blue]: Colour, width: f64) -> ShapeStyle {
    RGBColor(red, green, blue).stroke_width(steps(width) as u32)
}

/// The marker of a look, if it has one, at a place in any coordinates.
pub(super) fn marker<Place: Clone + 'static>(
    look: Look,
    at: Place,
    size: f64,
) -> Option<DynElement<'static, Canvas, Place>> {
    let (shape, ink) = (&MARKERS[look.marker()?], pen(look.colour(), 0.0).filled());
    let corner = |index: u32| {
        let angle = std::f64::consts::TAU * (shape.first_turn + f64::from(index) / f64::from(shape.corners));
        let radius = size * if shape.is_star { [1.3, 0.5][index as usize % 2] } else { 1.1 };
        (steps(radius * angle.cos()), steps(radius * angle.sin()))
    };
    Some(match shape.corners {
        0 => Circle::new(at, steps(0.8 * size), ink).into_dyn(),
        corners => (EmptyElement::at(at) + Polygon::new(Vec::from_iter((0..corners).map(corner)), ink)).into_dyn(),
    })
}

fn widest_label(scale: &Scale) -> f64 {
    scale.ticks().iter().map(|&tick| width_of(&scale.label(tick), TEXT)).fold(0.0, f64::max)
}

fn draw_curve(easel: &Easel, chart: &mut Chart, curve: &Curve) -> Result<()> {
    let Curve { look, marks, .. } = curve;
    if !curve.is_cloud() {
        let line = LineSeries::new(marks.iter().map(|mark| (mark.x, mark.y)), pen(look.colour(), CURVE_WIDTH));
        easel.with_dashes(look.dashes(), || chart.draw_series(line).map(drop))?;
    }
    // A bar of less than a unit would only blur its marker.
    let is_visible = |mark: &&Mark| {
        let [bottom, top] = [mark.low, mark.high].map(|y| chart.backend_coord(&(mark.x, y)).1);
        bottom - top >= steps(1.0)
    };
    let bar = |mark: &Mark| {
        ErrorBar::new_vertical(mark.x, mark.low, mark.y, mark.high, pen(look.colour(), 1.0), steps(BAR_CAP) as u32)
    };
    let bars = Vec::from_iter(marks.iter().filter(is_visible).map(bar));
    chart.draw_series(bars)?;
    let size = if curve.is_cloud() { CLOUD_MARKER_SIZE } else { MARKER_SIZE };
    chart.draw_series(marks.iter().filter_map(|mark| marker(*look, (mark.x, mark.y), size)))?;
    Ok(())
}

/// The measures of a panel, in units. Those side by side share them, so that their axes are in line.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// Of all of it.
    pub(super) width: f64,
    /// What the vertical axis takes of that.
    pub(super) left: f64,
    /// The height of the caption.
    pub(super) top: f64,
    /// Of the curves' box.
    pub(super) inner_height: f64,
}

impl Frame {
    pub(super) fn height(self) -> f64 {
        self.top + GAP + self.inner_height + BOTTOM
    }

    fn inner_width(self) -> f64 {
        self.width - self.left - RIGHT
    }
}

impl Panel {
    /// The name of the vertical axis, in lines that fit beside a box of this height.
    pub(super) fn y_label_lines(&self, inner_height: f64) -> String {
        wrapped(&self.y_label, TEXT, inner_height + 2.0 * GAP, 3)
    }

    /// What its vertical axis needs.
    pub(super) fn left_margin(&self, inner_height: f64) -> f64 {
        let [_, y] = self.scales();
        self.y_label_lines(inner_height).lines().count() as f64 * LINE + widest_label(&y) + 2.0 * TICK
    }

    pub(super) fn caption_lines(&self, frame: Frame) -> String {
        wrapped(&self.caption, TEXT, frame.inner_width() + 2.0 * TEXT, 4)
    }

    pub(super) fn draw(&self, easel: &Easel, area: &Area, frame: Frame) -> Result<()> {
        let centre = steps(frame.left + frame.inner_width() / 2.0);
        area.draw_text(&self.caption_lines(frame), &font(TEXT, HPos::Center, VPos::Top), (centre, 0))?;

        let [x, y] = self.scales();
        let room_for_labels = frame.inner_width() / (widest_label(&x) + TEXT / 2.0);
        let y_labels = y.ticks().len();
        let mut chart = ChartBuilder::on(area)
            .margin_top(steps(frame.top + GAP))
            .margin_right(steps(RIGHT))
            .y_label_area_size(steps(frame.left))
            .x_label_area_size(steps(BOTTOM))
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            // plotters draws a light line at every tick, and then a bold one at each that has a label.
            .light_line_style(pen(GRID, 1.0))
            .bold_line_style(TRANSPARENT)
            .axis_style(BLACK.stroke_width(steps(1.0) as u32))
            .set_all_tick_mark_size(steps(TICK))
            .label_style(font(TEXT, HPos::Center, VPos::Top))
            .x_labels(room_for_labels as usize)
            .y_labels(y_labels)
            .x_desc(wrapped(&self.x_label, TEXT, frame.inner_width() + 2.0 * TEXT, 1))
            .y_desc(self.y_label_lines(frame.inner_height))
            .draw()?;
        self.curves.iter().try_for_each(|curve| draw_curve(easel, &mut chart, curve))
    }
}
