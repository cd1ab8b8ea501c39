//! Divides a sheet into bands, from the top down: the title, rows of panels, the legend, and what the bars are.

use anyhow::Result;
use plotters::element::PathElement;
use plotters::style::text_anchor::{HPos, VPos};

use super::chart::{CURVE_WIDTH, Frame, LEAST_LEFT, LINE, MARKER_SIZE, TEXT, TEXT_POINTS, font, marker, pen};
use super::looks::Look;
use super::{Figure, Panel, Style};
use crate::canvas::{Area, Easel, LINE_HEIGHT, Paper, steps, width_of, wrapped};

const SCREEN_PANEL: f64 = 540.0;
const NARROWEST_PANEL: f64 = 280.0;
const MARGIN: f64 = 5.0;
/// Below a row of panels.
const ROW_GAP: f64 = 13.0;
/// The length of a curve's sample in the legend, and the room that it takes before the label.
const SAMPLE: f64 = 34.0;
const SAMPLE_ROOM: f64 = SAMPLE + 6.0;

/// An entry of the legend, `left` units from the edge.
struct Entry {
    left: f64,
    look: Look,
    label: String,
}

enum Band<'a> {
    Gap(f64),
    /// Centred lines, and their size.
    Text(String, f64),
    Panels(&'a [Panel], Frame),
    Legend(Vec<Entry>),
}

fn line_count(text: &str) -> f64 {
    text.lines().count() as f64
}

impl Band<'_> {
    fn height(&self) -> f64 {
        match self {
            Self::Gap(height) => *height,
            Self::Text(text, size) => line_count(text) * LINE_HEIGHT * size,
            Self::Panels(_, frame) => frame.height(),
            Self::Legend(row) => row.iter().map(|entry| line_count(&entry.label)).fold(1.0, f64::max) * LINE + 2.0,
        }
    }

    fn draw(&self, easel: &Easel, area: &Area) -> Result<()> {
        match self {
            Self::Gap(_) => {}
            Self::Text(text, size) => {
                let centre = area.dim_in_pixel().0 as i32 / 2;
                area.draw_text(text, &font(*size, HPos::Center, VPos::Top), (centre, 0))?;
            }
            Self::Panels(panels, frame) => {
                let mut rest = area.clone();
                for panel in *panels {
                    let (own, others) = rest.split_horizontally(steps(frame.width));
                    panel.draw(easel, &own, *frame)?;
                    rest = others;
                }
            }
            Self::Legend(row) => {
                for Entry { left, look, label } in row {
                    let along = |offset: f64| (steps(left + offset), steps(LINE / 2.0));
                    let sample = PathElement::new([along(0.0), along(SAMPLE)], pen(look.colour(), CURVE_WIDTH));
                    easel.with_dashes(look.dashes(), || area.draw(&sample))?;
                    if let Some(marker) = marker(*look, along(SAMPLE / 2.0), MARKER_SIZE) {
                        area.draw(&marker)?;
                    }
                    let start = (steps(left + SAMPLE_ROOM), steps(1.0));
                    area.draw_text(label, &font(TEXT, HPos::Left, VPos::Top), start)?;
                }
            }
        }
        Ok(())
    }
}

/// A figure, laid out at its width.
pub(super) struct Sheet<'a> {
    pub(super) paper: Paper,
    bands: Vec<Band<'a>>,
}

impl Sheet<'_> {
    /// Returns the file.
    pub(super) fn draw(&self, easel: Easel) -> Result<Vec<u8>> {
        let mut top = 0.0;
        for band in &self.bands {
            let size = (steps(self.paper.size[0]), steps(band.height()));
            band.draw(&easel, &easel.whole_area().shrink((0, steps(top)), size))?;
            top += band.height();
        }
        easel.finish()
    }
}

impl Figure {
    /// How many panels stand side by side in a width of this many points.
    pub(super) fn columns(&self, points: Option<f64>) -> usize {
        let wanted = self.rows.iter().map(Vec::len).max().unwrap_or(2);
        points.map_or(wanted, |points| ((points * TEXT / TEXT_POINTS / NARROWEST_PANEL) as usize).clamp(1, wanted))
    }

    /// The panels that stand side by side, and how many would fill the width. A first panel that has a row to itself
    /// takes all of it.
    pub(super) fn printed_rows(&self, columns: usize) -> impl Iterator<Item = (&[Panel], usize)> {
        self.rows.iter().enumerate().flat_map(move |(index, row)| {
            let columns = if index == 0 && row.len() == 1 { 1 } else { columns };
            row.chunks(columns).map(move |panels| (panels, columns))
        })
    }

    fn panel_bands(&self, width: f64, columns: usize) -> Vec<Band<'_>> {
        let inner_height = (0.56 * width / columns as f64).clamp(170.0, 300.0);
        let left = self.panels().map(|panel| panel.left_margin(inner_height)).fold(LEAST_LEFT, f64::max);
        let mut bands = Vec::new();
        for (panels, columns) in self.printed_rows(columns) {
            let mut frame = Frame { width: width / columns as f64, left, top: 0.0, inner_height };
            frame.top = panels.iter().map(|panel| line_count(&panel.caption_lines(frame)) * LINE).fold(0.0, f64::max);
            bands.extend([Band::Panels(panels, frame), Band::Gap(ROW_GAP)]);
        }
        bands
    }

    /// In as many columns as fit.
    fn legend_bands(&self, width: f64) -> Vec<Band<'_>> {
        let indent = if width > SCREEN_PANEL { LEAST_LEFT } else { MARGIN };
        let widest = self.legend.iter().map(|(_, label)| width_of(label, TEXT)).fold(0.0, f64::max);
        let pitch = (SAMPLE + widest + 2.0 * TEXT).min(width - indent);
        let entry = |(column, (look, label)): (usize, &(Look, String))| Entry {
            left: indent + column as f64 * pitch,
            look: *look,
            label: wrapped(label, TEXT, pitch - SAMPLE_ROOM - 2.0, 4),
        };
        let rows = self.legend.chunks((((width - indent) / pitch) as usize).max(1));
        rows.map(|row| Band::Legend(row.iter().enumerate().map(entry).collect())).collect()
    }

    pub(super) fn sheet(&self, style: &Style) -> Sheet<'_> {
        let columns = self.columns(style.width);
        let width = style.width.map_or(columns as f64 * SCREEN_PANEL, |points| points * TEXT / TEXT_POINTS);
        let centred = |text: &str, size| Band::Text(wrapped(text, size, width - TEXT, 4), size);
        let mut bands = vec![Band::Gap(MARGIN)];
        if style.has_title {
            bands.extend([centred(&self.title, if style.width.is_some() { 13.5 } else { 15.5 }), Band::Gap(6.0)]);
        }
        bands.extend(self.panel_bands(width, columns));
        bands.extend(self.legend_bands(width));
        bands.extend(self.footnotes.iter().map(|footnote| centred(footnote, TEXT)));
        bands.push(Band::Gap(MARGIN));
        let size = [width, bands.iter().map(Band::height).sum()];
        Sheet { paper: Paper { size, points_in_a_unit: style.width.map(|_| TEXT_POINTS / TEXT) }, bands }
    }
}
