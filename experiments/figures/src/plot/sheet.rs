//! Lays a figure out at its width: title, panels with their axes and curves, and below them the legend.

use super::looks::{GRID, Look, MARKERS};
use super::scale::Scale;
use super::{Figure, Panel, Style};
use crate::scene::{Point, Scene, Shape, Text, width_of};

/// The size of the smallest text that is not lowered or raised, in units.
const TEXT: f64 = 12.0;
/// In print that is this many points, so that what is lowered or raised still has 7.
pub(super) const TEXT_POINTS: f64 = 8.0;
const LINE: f64 = 1.35 * TEXT;
const SCREEN_PANEL: f64 = 540.0;
const NARROWEST_PANEL: f64 = 280.0;
/// What the axes take of a panel's left and bottom.
const AXES: [f64; 2] = [58.0, 50.0];
const SAMPLE: f64 = 34.0;

/// Breaks text at spaces into up to four lines of a width. A word that is too long for one is cut short.
fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text
        .split(|c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'))
        .filter(|word| !word.is_empty())
    {
        let mut word = String::from_iter(word.chars().take(200));
        while width_of(&word, size) > width && word.chars().count() > 2 {
            word = String::from_iter(word.chars().take(word.chars().count() - 2).chain(['…']));
        }
        match lines.last_mut().filter(|line| width_of(&format!("{line} {word}"), size) <= width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word),
        }
    }
    if lines.len() > 4 {
        lines.splice(3.., ["…".into()]);
    }
    lines
}

/// How many panels stand side by side in this many points.
pub(super) fn columns(figure: &Figure, points: Option<f64>) -> usize {
    let wanted = figure.rows.first().map_or(2, Vec::len);
    points.map_or(wanted, |points| ((points * TEXT / TEXT_POINTS / NARROWEST_PANEL) as usize).clamp(1, wanted))
}

struct Painter(Vec<Shape>);

impl Painter {
    fn text(&mut self, text: String, size: f64, at: Point, anchor: f64) {
        self.0.push(Shape::Text(Text { text, size, at, anchor, is_upward: false }));
    }

    /// Centres lines under a point, and returns their height.
    fn centred(&mut self, lines: Vec<String>, size: f64, [x, top]: Point) -> f64 {
        let (step, count) = (LINE * size / TEXT, lines.len() as f64);
        (0..).zip(lines).for_each(|(at, line)| self.text(line, size, [x, top + size + f64::from(at) * step], 0.5));
        count * step
    }

    fn stroke(&mut self, points: Vec<Point>, colour: [u8; 3], width: f64) {
        self.0.push(Shape::Line { points, colour, width, dashes: Vec::new() });
    }

    fn curve(&mut self, look: Look, points: Vec<Point>) {
        let line = (points.len() > 1).then(|| Shape::Line {
            points,
            colour: look.colour(),
            width: 1.3,
            dashes: look.dashes().into(),
        });
        self.0.extend(line);
    }

    fn marker(&mut self, look: Look, [x, y]: Point, size: f64) {
        let Some(marker) = look.marker().map(|marker| &MARKERS[marker]) else { return };
        let corner = |index: u32| {
            let angle = std::f64::consts::TAU * (marker.first_turn + f64::from(index) / f64::from(marker.corners));
            let radius = size * if marker.is_star { [1.3, 0.5][index as usize % 2] } else { 1.1 };
            [x + radius * angle.cos(), y + radius * angle.sin()]
        };
        self.0.push(match marker.corners {
            0 => Shape::Dot([x, y], 0.8 * size, look.colour()),
            corners => Shape::Polygon((0..corners).map(corner).collect(), look.colour()),
        });
    }

    fn axes(&mut self, [x, y]: &[Scale; 2], [left, top, right, bottom]: [f64; 4]) {
        let labels = x.ticks();
        let widest = labels.iter().map(|(_, label)| width_of(label, TEXT) + TEXT / 2.0).fold(0.0, f64::max);
        let stride = (widest * labels.len() as f64 / (right - left)).ceil().max(1.0) as usize;
        for (at, (value, label)) in labels.into_iter().enumerate() {
            let across = left + x.share(value) * (right - left);
            self.stroke(vec![[across, top], [across, bottom + 4.0]], GRID, 1.0);
            if at % stride == 0 {
                self.text(label, TEXT, [across, bottom + 5.0 + TEXT], 0.5);
            }
        }
        for (value, label) in y.ticks() {
            let down = bottom - y.share(value) * (bottom - top);
            self.stroke(vec![[left - 4.0, down], [right, down]], GRID, 1.0);
            self.text(label, TEXT, [left - 6.0, down + 0.35 * TEXT], 1.0);
        }
        self.stroke(vec![[left, top], [left, bottom], [right, bottom]], [0; 3], 1.0);
    }

    /// The curves of a panel in a box, with the axes around that.
    fn panel(&mut self, panel: &Panel, frame @ [left, top, right, bottom]: [f64; 4]) {
        let scales = panel.scales();
        self.axes(&scales, frame);
        let name = |label: &str, room: f64| {
            wrapped(label, TEXT, room).into_iter().reduce(|first, _| first.trim_end_matches('…').to_string() + "…")
        };
        self.centred(
            name(&panel.x_label, right - left).into_iter().collect(),
            TEXT,
            [left.midpoint(right), bottom + 22.0],
        );
        let (text, at) = (
            name(&panel.y_label, bottom - top + AXES[1]).unwrap_or_default(),
            [left - AXES[0] + TEXT, top.midpoint(bottom)],
        );
        self.0.push(Shape::Text(Text { text, size: TEXT, at, anchor: 0.5, is_upward: true }));
        let at = |x, y| [left + scales[0].share(x) * (right - left), bottom - scales[1].share(y) * (bottom - top)];
        for curve in &panel.curves {
            let marks: Vec<_> = curve.marks.iter().filter(|mark| scales[1].shows(mark.y)).collect();
            if !curve.is_cloud() {
                self.curve(curve.look, marks.iter().map(|mark| at(mark.x, mark.y)).collect());
            }
            for mark in marks {
                let ([x, low], [_, high]) = (at(mark.x, mark.low), at(mark.x, mark.high));
                if low - high >= 1.0 && curve.look.marker().is_some() {
                    let bar = [[-4.0, low], [4.0, low], [0.0, low], [0.0, high], [-4.0, high], [4.0, high]];
                    self.stroke(bar.map(|[offset, y]| [x + offset, y]).into(), curve.look.colour(), 1.0);
                }
                self.marker(curve.look, at(mark.x, mark.y), if curve.is_cloud() { 2.6 } else { 4.2 });
            }
        }
    }

    /// In as many columns as fit, from `top` down. Returns its height.
    fn legend(&mut self, entries: &[(Look, String)], width: f64, mut top: f64) -> f64 {
        let (start, margin) = (top, if width > SCREEN_PANEL { AXES[0] } else { 6.0 });
        let widest = entries.iter().map(|(_, label)| SAMPLE + width_of(label, TEXT) + 2.0 * TEXT).fold(1.0, f64::max);
        let pitch = widest.min(width - margin);
        for row in entries.chunks(((width - margin) / pitch) as usize) {
            let mut most_lines = 1;
            for (column, (look, label)) in (0..).zip(row) {
                let (x, y) = (margin + f64::from(column) * pitch, top + LINE / 2.0);
                self.curve(*look, vec![[x, y], [x + SAMPLE, y]]);
                self.marker(*look, [x + SAMPLE / 2.0, y], 4.2);
                for (at, line) in wrapped(label, TEXT, pitch - SAMPLE - 8.0).into_iter().enumerate() {
                    self.text(line, TEXT, [x + SAMPLE + 6.0, y + 0.35 * TEXT + at as f64 * LINE], 0.0);
                    most_lines = most_lines.max(at + 1);
                }
            }
            top += most_lines as f64 * LINE + 2.0;
        }
        top - start
    }
}

impl Figure {
    pub(super) fn scene(&self, style: &Style) -> Scene {
        let (columns, mut painter, mut top) = (columns(self, style.width), Painter(Vec::new()), 4.0);
        let width = style.width.map_or(columns as f64 * SCREEN_PANEL, |points| points * TEXT / TEXT_POINTS);
        let (panel_width, title_size) = (width / columns as f64, if style.width.is_some() { 13.5 } else { 15.5 });
        if style.has_title {
            top +=
                painter.centred(wrapped(&self.title, title_size, width - TEXT), title_size, [width / 2.0, top]) + 6.0;
        }
        if self.rows.is_empty() {
            top += painter.centred(vec!["No point was measured.".into()], TEXT, [width / 2.0, top]);
        }
        for panels in self.rows.iter().flat_map(|row| row.chunks(columns)) {
            let [left, right] = [AXES[0], panel_width - 14.0];
            let captions = (0..).zip(panels).map(|(column, panel)| {
                let centre = f64::from(column) * panel_width + left.midpoint(right);
                painter.centred(wrapped(&panel.caption, TEXT, right - left + 2.0 * TEXT), TEXT, [centre, top])
            });
            top += captions.fold(0.0, f64::max) + 6.0;
            let height = (0.56 * panel_width).clamp(170.0, 300.0);
            for (column, panel) in (0..).zip(panels) {
                let offset = f64::from(column) * panel_width;
                painter.panel(panel, [offset + left, top, offset + right, top + height]);
            }
            top += height + AXES[1];
        }
        top += painter.legend(&self.legend, width, top);
        Scene { size: [width, top + 4.0], points_in_a_unit: style.width.map(|_| TEXT_POINTS / TEXT), shapes: painter.0 }
    }
}
