//! The shape of a ratio along a line: whether it keeps rising, or has levelled off. Many a ratio does neither.
//!
//! Positions are logarithms, so a missing logarithmic factor is a straight rise, and a missing power a steepening one.
//! What flattens out is a constant that is being approached.

use std::rc::Rc;

use crate::peaks::Peaks;

/// Rounding may cost a line this much of a length that it is meant to have.
const SLACK: f64 = 0.03;
/// A rise that is still going on gains, in its second half, at least this share of what it gained in its first.
const SUSTAINED: f64 = 0.6;
/// A rise that gains less than this share there is slowing down. A missing logarithm gains as much in both halves.
const SLOWING: f64 = 0.75;
/// The most that one step of a staircase of passes lifts a ratio: from two passes to three.
const TOOTH: f64 = 1.5;

/// A ratio at ascending positions.
pub(crate) struct Curve<'a> {
    positions: &'a [f64],
    ratios: &'a [f64],
    /// Of the whole line, of which this curve lacks the first `skipped` points.
    peaks: Rc<Peaks>,
    skipped: usize,
}

/// What it takes to decide along one kind of line.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    /// A shorter line cannot show that a ratio is level.
    pub(crate) least_length: f64,
    /// For a line in N, log_{M/B}(N/B) at `least_length` before its end, and at its end.
    pub(crate) passes: Option<(f64, f64)>,
}

impl Rule {
    /// For D, B, M and other parameters.
    pub(crate) fn of_machine() -> Self {
        Self { least_length: 4f64.ln(), passes: None }
    }

    /// For N, where a cost may climb in steps that are a factor of M/B apart.
    pub(crate) fn of_size(blocks_in_memory: f64, blocks_of_input: f64) -> Self {
        let (step, least_length) = (blocks_in_memory.max(2.0).ln(), blocks_in_memory.max(16.0).ln());
        let last = (blocks_of_input.ln() / step).max(1.0);
        Self { least_length, passes: Some(((last - least_length / step).max(1.0), last)) }
    }

    pub(crate) fn is_met_by(self, length: f64) -> bool {
        length + SLACK >= self.least_length
    }
}

impl<'a> Curve<'a> {
    pub(crate) fn new(positions: &'a [f64], ratios: &'a [f64]) -> Self {
        Self { positions, ratios, peaks: Rc::new(Peaks::new(ratios)), skipped: 0 }
    }

    fn without_first(&self, count: usize) -> Self {
        let (positions, ratios) = (&self.positions[count..], &self.ratios[count..]);
        Self { positions, ratios, peaks: self.peaks.clone(), skipped: self.skipped + count }
    }

    fn end(&self) -> f64 {
        self.positions[self.positions.len() - 1]
    }

    fn length(&self) -> f64 {
        self.end() - self.positions[0]
    }

    /// The last point at or before a position, or else the first.
    fn point_at(&self, position: f64) -> usize {
        self.positions.partition_point(|&other| other <= position + SLACK).saturating_sub(1)
    }

    fn peak(&self, points: std::ops::RangeInclusive<usize>) -> f64 {
        self.peaks.within(self.skipped + points.start()..self.skipped + points.end() + 1)
    }

    /// The upper envelope's gain from one point to a later one, for each unit of length.
    fn pace(&self, from: usize, to: usize) -> f64 {
        (self.peak(0..=to) - self.peak(0..=from)) / (self.positions[to] - self.positions[from])
    }

    /// If there is a point between the ends: the envelope's growth in each half, and its pace in the second half as a
    /// multiple of that in the first.
    fn halves(&self) -> Option<([f64; 2], f64)> {
        let (last, centre) = (self.ratios.len() - 1, self.end() - self.length() / 2.0);
        let off_centre = |&at: &usize| (self.positions[at] - centre).abs();
        let next = self.positions.partition_point(|&position| position < centre);
        let neighbours = next.saturating_sub(1).max(1)..(next + 1).min(last);
        let middle = neighbours.min_by(|a, b| off_centre(a).total_cmp(&off_centre(b)))?;
        let growths = [self.peak(0..=middle) / self.ratios[0], self.peak(0..=last) / self.peak(0..=middle)];
        Some((growths, self.pace(middle, last) / self.pace(0, middle)))
    }

    /// Whether its second half gains clearly less than its first.
    pub(crate) fn slows(&self) -> bool {
        self.halves().is_some_and(|(_, quickening)| quickening < SLOWING)
    }

    /// Whether each third of it gains clearly less than the one before, as on the way to a limit.
    fn bends(&self) -> bool {
        let last = self.ratios.len() - 1;
        let cuts = [0, last.div_ceil(3), last - last / 3, last];
        let paces = || [0, 1, 2].map(|third| self.pace(cuts[third], cuts[third + 1]));
        last >= 3 && paces().windows(2).all(|pair| pair[1] < 0.9 * pair[0])
    }

    /// Whether it grows by `least` over all its length, in more than one jump, and to its very end.
    fn rises_throughout(&self, rule: Rule, least: f64) -> bool {
        let last = self.ratios.len() - 1;
        let Some((growths, quickening)) = self.halves() else { return false };
        // In N, a staircase may be level for nearly a whole step.
        let tail = rule.passes.map_or(0.0, |_| rule.least_length.min(self.length() / 2.0));
        let tail = self.point_at(self.end() - tail).min(last - 1);
        growths[0] * growths[1] >= least
            && growths.iter().all(|&growth| growth >= 1.12)
            && quickening >= SUSTAINED
            && !self.bends()
            && self.pace(tail, last) >= 0.4 * self.pace(0, last)
    }

    /// Whether it is still growing at its end, by more than a constant plausibly drifts.
    pub(crate) fn keeps_rising(&self, rule: Rule) -> bool {
        let count = self.ratios.len();
        if let ([first, last], None) = (self.ratios, rule.passes) {
            return last / first >= self.length().exp().powf(0.75).max(3.0);
        }
        let fewest_points = if rule.passes.is_some() { 4 } else { 3 };
        (0..(count + 1).saturating_sub(fewest_points)).any(|start| {
            let rest = self.without_first(start);
            let least = match rule.passes {
                Some(_) if start == 0 && rule.is_met_by(rest.length()) => TOOTH,
                Some(_) if rule.is_met_by(rest.length()) => 2.0,
                None if start == 0 => 2.0,
                _ => 3.0,
            };
            rest.rises_throughout(rule, least)
        })
    }

    /// Whether its upper envelope has stopped growing. The line must be long enough for the rule.
    pub(crate) fn is_level(&self, rule: Rule) -> bool {
        let (window, tolerance) = match rule.passes {
            // About a third of what a missing factor of passes would add.
            Some((before, last)) => (rule.least_length, (last / before).powf(0.35).max(1.02)),
            None => (
                rule.least_length.max(self.length() / 2.0),
                rule.least_length.max(self.length() / 2.0).exp().powf(0.17),
            ),
        };
        let last = self.ratios.len() - 1;
        let (edge, earlier) =
            (self.point_at(self.end() - window).min(last - 1), self.point_at(self.end() - 2.0 * window));
        let growth = self.peak(edge + 1..=last) / self.peak(earlier.min(edge)..=edge);
        // A term of lower order that fades can keep the envelope high while the ratio has turned upward.
        let trough = self.ratios[edge..].iter().copied().fold(f64::INFINITY, f64::min);
        let is_steady = |(growths, quickening): ([f64; 2], f64)| {
            growths.iter().all(|&growth| growth >= 1.08) && (SUSTAINED..=2.0).contains(&quickening)
        };
        growth <= tolerance
            && self.ratios[last] <= TOOTH * trough
            && (rule.passes.is_some() || !self.halves().is_some_and(is_steady))
    }
}
