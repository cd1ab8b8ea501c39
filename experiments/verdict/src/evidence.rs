//! The lines among some measurements, and how far a formula misses the drift of the cost along them.
//!
//! Only drifts are compared, and never levels, so no constant is fitted and each line may be in a regime of its own.

use std::cmp::Reverse;
use std::ops::Range;

use pdmlab_formula::order::{BLOCK, DISKS, MEMORY, SIZE, Vector};

use crate::Measurement;
use crate::frame::Frame;
use crate::lines::{Place, along, ways};
use crate::statistics::{Scatter, roughness};
use crate::stretch::{Forecast, Point, Stretch};
use crate::thresholds::{CHEAP_REGIME, LEAST_SPAN, RESOLUTION, SETTLING};

/// Of a large grid, so many lines and points tell as much as all. These bound the time of a fit.
const MOST_LINES_OF_A_WAY: usize = 32;
const MOST_POINTS_OF_A_LINE: usize = 32;
/// With fewer points, a tooth cannot be told from a bend.
const FEWEST_FOR_ROUGHNESS: usize = 5;

/// Settings that differ only by steps in one way.
pub(crate) struct Line {
    /// The coordinate that leads.
    pub(crate) coordinate: usize,
    /// Its settings, in order.
    pub(crate) points: Vec<usize>,
    /// Whether it could go on for ever. Along others, such as one in D with M held, either end may be the cheap one.
    pub(crate) is_unbounded: bool,
    /// How far its cost lies off its course, if it has the points to tell.
    teeth: Option<f64>,
    /// Its places among the [`Evidence::stretches`], the shortest last.
    stretches: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Evidence {
    /// For each way, the places of the lines that run side by side in it.
    ways: Vec<Range<usize>>,
    pub(crate) lines: Vec<Line>,
    pub(crate) stretches: Vec<Stretch>,
}

/// The ways to look for lines in, each with its leader.
fn all_ways(places: &[Place], frame: &Frame, edges: &[(usize, Vector)]) -> Vec<(usize, Place)> {
    let count = frame.axes().len();
    let plainest = |leader| ways(leader, count).into_iter().find(|way| !along(way, leader, places).is_empty());
    let mut all = Vec::from_iter((0..count).filter_map(|leader| Some((leader, plainest(leader)?))));
    for (leader, pace) in edges {
        let way = frame.way(pace);
        let edge = (*leader, Vec::from_iter(way.iter().map(|pace| pace / way[*leader])));
        all.extend((!all.contains(&edge)).then_some(edge));
    }
    // More disks with smaller blocks: it is all the same to an algorithm that stripes them, and to no other.
    all.push((DISKS, (0..count).map(|at| f64::from(at == DISKS) - f64::from(at == BLOCK)).collect()));
    all
}

/// The lines in one way that are long enough to count, the longest first.
fn telling_lines(way: &Place, coordinate: usize, places: &[Place]) -> Vec<Vec<Point>> {
    let points = |line: Vec<usize>| {
        let thinned = line.iter().rev().step_by(line.len().div_ceil(MOST_POINTS_OF_A_LINE)).rev();
        let mut points =
            Vec::from_iter(thinned.map(|&setting| Point { setting, position: places[setting][coordinate] }));
        points.dedup_by_key(|point| point.position);
        points
    };
    let mut lines = Vec::from_iter(along(way, coordinate, places).into_iter().map(points));
    lines.retain(|line| line[line.len() - 1].position - line[0].position > LEAST_SPAN.ln() - 1e-9);
    lines.sort_by_key(|line| Reverse(line.len()));
    // In a parameter only the end of a line tells, and a line with gaps has no short end.
    let longest = lines.first().map_or(0, Vec::len);
    lines.retain(|line| coordinate <= MEMORY || line.len() == longest);
    lines.truncate(MOST_LINES_OF_A_WAY);
    lines
}

impl Evidence {
    pub(crate) fn of(settings: &[Measurement], scatter: &Scatter, frame: &Frame, edges: &[(usize, Vector)]) -> Self {
        let (mut evidence, places) = (Self::default(), Vec::from_iter(settings.iter().map(|one| frame.place(one))));
        for (coordinate, way) in all_ways(&places, frame, edges) {
            let is_unbounded = way[SIZE] >= way[MEMORY] && way[MEMORY] >= way[DISKS] + way[BLOCK] && way[BLOCK] >= 0.0;
            let first_line = evidence.lines.len();
            for points in telling_lines(&way, coordinate, &places) {
                let (first_stretch, last_start) = (evidence.stretches.len(), points.len().saturating_sub(3));
                // Where a parameter starts is an accident of its default.
                for start in if coordinate > MEMORY { last_start } else { 0 }..=last_start {
                    let mut stretch = Stretch::new(&points[start..], coordinate, settings, scatter, frame.is_dense());
                    stretch.shows_a_trend = is_unbounded && points.len() > 2;
                    evidence.stretches.push(stretch);
                }
                let curve =
                    Vec::from_iter(points.iter().map(|point| (point.position, settings[point.setting].cost.ln())));
                evidence.lines.push(Line {
                    coordinate,
                    points: points.iter().map(|point| point.setting).collect(),
                    is_unbounded,
                    teeth: (points.len() >= FEWEST_FOR_ROUGHNESS).then(|| roughness(&curve)),
                    stretches: first_stretch..evidence.stretches.len(),
                });
            }
            evidence.ways.push(first_line..evidence.lines.len());
        }
        evidence.allow_for_teeth();
        evidence.allow_for_disks();
        evidence
    }

    /// A line with too few points to show its teeth gets those of the roughest staircase.
    fn allow_for_teeth(&mut self) {
        let staircases = self.lines.iter().filter(|line| line.coordinate == SIZE);
        let roughest = staircases.filter_map(|line| line.teeth).fold(0.0, f64::max);
        for line in &self.lines {
            for stretch in &mut self.stretches[line.stretches.clone()] {
                let (teeth, [of_a_fall, of_a_rise]) = (line.teeth.unwrap_or(roughest), stretch.noise);
                // A fall for the same stripe is no tooth of a cost that depends on the stripe alone.
                stretch.noise =
                    [if stretch.keeps_stripe { of_a_fall } else { of_a_fall.max(teeth) }, of_a_rise.max(teeth)];
            }
        }
    }

    /// An algorithm that does more with its disks than stripe them pays for it, which may hide what it gains. It shows
    /// that it is one if its cost ever changes while the stripe does not.
    fn allow_for_disks(&mut self) {
        let changes = self.stretches.iter().filter(|one| one.keeps_stripe).map(|one| one.observed.abs());
        let price = changes.fold(0.0, f64::max).min(SETTLING);
        self.stretches.iter_mut().filter(|one| one.keeps_stripe).for_each(|one| one.noise[1] = one.noise[1].max(price));
    }

    /// The points that a formula gets on a line, from its forecast for each stretch.
    pub(crate) fn points_on(&self, line: &Line, forecast: &dyn Fn(usize) -> Forecast) -> f64 {
        let (mut over, mut under) = (0f64, 0f64);
        for at in line.stretches.clone() {
            let ([least, greatest], Stretch { observed, noise, .. }) = (forecast(at), &self.stretches[at]);
            over = over.max((observed - noise[1] - greatest) / RESOLUTION);
            // As a machine grows, terms of lower order fade. Only a fall that lasts to the end tells.
            if line.coordinate == SIZE || at + 1 == line.stretches.end {
                under = under.max((least - noise[0] - observed) / RESOLUTION);
            }
        }
        let discounted = |points: f64| CHEAP_REGIME * (points / CHEAP_REGIME).ln_1p();
        if line.is_unbounded { over.max(discounted(under)) } else { discounted(over.max(under)) }
    }

    /// The points on the worst line of each way, together. `None` if they pass `limit`.
    pub(crate) fn misfit(&self, forecast: &dyn Fn(usize) -> Forecast, limit: f64) -> Option<f64> {
        self.ways.iter().try_fold(0.0, |before: f64, way| {
            self.lines[way.clone()].iter().try_fold(before, |total, line| {
                Some(total.max(before + self.points_on(line, forecast))).filter(|&total| total <= limit)
            })
        })
    }
}
