//! The end of a line, and how far a cost may drift along it with no change of its order.

use pdmlab_formula::order::{BLOCK, DISKS, MEMORY, SIZE};

use crate::Measurement;
use crate::statistics::{Scatter, drift_weights};
use crate::thresholds::{FREE_MEMORIES, FULL_BLOCK, RESOLUTION, SETTLING};

/// The factor in D, B or M over which a constant may drift by all of [`SETTLING`].
const SETTLING_SPAN: f64 = 32.0;

/// The least and the greatest drift that a formula explains.
pub(crate) type Forecast = [f64; 2];

/// A setting on a line.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    /// Its place among the settings.
    pub(crate) setting: usize,
    /// The logarithm of what leads the line.
    pub(crate) position: f64,
}

/// The part of a line from some point to its end.
pub(crate) struct Stretch {
    /// Its settings, each with its weight in a least-squares drift.
    weights: Vec<(usize, f64)>,
    /// The drift of the cost.
    pub(crate) observed: f64,
    /// How much of a fall, and of a rise, may be luck or the teeth of a staircase.
    pub(crate) noise: [f64; 2],
    /// The drift that a cost may have because less of its input comes free, or more.
    warming: f64,
    /// The drift that it may have because tiny blocks are wasteful.
    packing: f64,
    /// How far its constant may drift on the way to a limit.
    settling: f64,
    pub(crate) is_in_size: bool,
    /// Whether it trades B for D.
    pub(crate) keeps_stripe: bool,
    /// Whether a rise along it may be one that lasts: its line has a course, and could go on for ever.
    pub(crate) shows_a_trend: bool,
}

impl Stretch {
    /// `coordinate` is the one that leads.
    pub(crate) fn new(
        points: &[Point],
        coordinate: usize,
        settings: &[Measurement],
        scatter: &Scatter,
        is_dense: bool,
    ) -> Self {
        // A mean of few seeds weighs less.
        let uncertain = |point: &Point| (point.position, scatter.variance(point.setting) + RESOLUTION.powi(2));
        let weights = drift_weights(&Vec::from_iter(points.iter().map(uncertain)));
        let weights = Vec::from_iter(points.iter().map(|point| point.setting).zip(weights));

        let (start, end) = (points[0], points[points.len() - 1]);
        let (first, last) = (&settings[start.setting], &settings[end.setting]);
        let paid = |setting: &Measurement| (-FREE_MEMORIES / setting.memories(is_dense)).ln_1p();
        let waste = |setting: &Measurement| (FULL_BLOCK / setting.setting().block as f64).ln().max(0.0);
        let settling = match coordinate {
            SIZE => 0.0,
            // A second disk may bring in another method altogether.
            DISKS if first.setting().disks == 1 => SETTLING,
            DISKS | BLOCK | MEMORY => SETTLING * ((end.position - start.position) / SETTLING_SPAN.ln()).min(1.0),
            _ => SETTLING,
        };
        Self {
            observed: weights.iter().map(|&(at, weight)| weight * settings[at].cost.ln()).sum(),
            noise: [scatter.reach(&weights); 2],
            weights,
            warming: paid(last) - paid(first),
            packing: waste(last) - waste(first),
            settling,
            is_in_size: coordinate == SIZE,
            keeps_stripe: last.setting().block < first.setting().block,
            shows_a_trend: false,
        }
    }

    /// The drift of a logarithm that each setting has.
    pub(crate) fn drift(&self, logarithm: impl Fn(usize) -> f64) -> f64 {
        let drift: f64 = self.weights.iter().map(|&(at, weight)| weight * logarithm(at)).sum();
        // Rounding must not give a sign to what stands still.
        if drift.abs() < 1e-9 { 0.0 } else { drift }
    }

    /// Its first setting and its last.
    pub(crate) fn ends(&self) -> [usize; 2] {
        [self.weights[0].0, self.weights[self.weights.len() - 1].0]
    }

    /// The drifts that a formula explains beside those of its powers, if its slow factor has these.
    pub(crate) fn widened(&self, [least, greatest]: Forecast) -> Forecast {
        // A drift that a logarithm foresees must be seen, since that is how its base shows.
        let least = if least > 0.0 { least } else { least.min(-self.settling) };
        let greatest = if greatest < 0.0 { greatest } else { greatest.max(self.settling) };
        [least + self.warming.min(0.0), greatest + self.warming.max(0.0)]
    }

    /// A forecast for a cost whose passes depend on the stripe alone. More disks for the same stripe gain it nothing.
    pub(crate) fn if_striped(&self, [least, greatest]: Forecast) -> Forecast {
        [if self.keeps_stripe { (least + self.settling).min(0.0) } else { least }, greatest]
    }

    /// A forecast, with what tiny blocks may add.
    pub(crate) fn with_tiny_blocks(&self, [least, greatest]: Forecast) -> Forecast {
        [least + self.packing.min(0.0), greatest + self.packing.max(0.0)]
    }
}
