//! What may stand beside a product of powers: a constant, or something that grows too slowly for a power.

use super::powers::Powers;
use super::{MERGE_PASSES, STRIPED_PASSES, Search};
use crate::stretch::{Forecast, Stretch};
use crate::thresholds::{CACHED_MEMORIES, FAN_IN_SLACK, MOST_OF_A_PASS, MOST_SCANS_FOR_A_PASS, SLOWEST_WARMING};

/// The constants that may be added to a logarithm: the scans that an algorithm makes for each of its passes.
const SCANS: [f64; 6] = [0.0, 0.5, 1.0, 2.0, 4.0, MOST_SCANS_FOR_A_PASS];
const FEW_SCANS: [f64; 4] = [0.0, 0.5, 1.0, 2.0];

pub(super) struct Factor {
    pub(super) text: String,
    /// Whether it is tried beside these powers.
    pub(super) suits: fn(&Powers) -> bool,
    /// For each constant that may be added to it, its drift along each stretch.
    pub(super) forecasts: Vec<Vec<Forecast>>,
    /// Whether it grows with B itself, so that the waste of tiny blocks would only serve to hide it.
    pub(super) is_in_block: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Growth {
    Smooth,
    /// It counts passes or levels, which come whole.
    InSteps,
}

/// The drift that a factor with these values may have.
fn forecast(stretch: &Stretch, value: impl Fn(usize) -> f64, growth: Growth) -> Forecast {
    let (drift, [first, last]) = (stretch.drift(|at| value(at).ln()), stretch.ends().map(&value));
    let (mut inner, mut outer) = (drift / FAN_IN_SLACK, drift * FAN_IN_SLACK);
    if growth == Growth::InSteps && drift != 0.0 {
        // A short stretch may see no step, and any stretch one more.
        let surely_steps = (last - first).abs() + 1e-2 >= if stretch.is_in_size { 1.0 } else { MOST_OF_A_PASS };
        inner = if surely_steps { inner } else { 0.0 };
        outer = outer.abs().max(drift.abs() + first.max(last).recip().ln_1p()).copysign(drift);
    }
    let widened = stretch.widened([inner.min(outer), inner.max(outer)]);
    if growth == Growth::InSteps && drift == 0.0 { stretch.if_striped(widened) } else { widened }
}

impl Search<'_> {
    /// The drift of a constant along each stretch. A cost that gains nothing from B is that of a cache, which warms slowly.
    pub(super) fn of_a_constant(&self, streams: bool) -> Vec<Forecast> {
        let hits: [fn(f64) -> f64; 2] =
            [|memories| CACHED_MEMORIES / memories, |memories| memories.powf(-SLOWEST_WARMING)];
        let forecast = |stretch: &Stretch| {
            let warming =
                hits.map(|hits| stretch.drift(|at| (-hits(self.settings[at].memories(self.frame.is_dense()))).ln_1p()));
            let warming = warming.into_iter().filter(|_| !streams);
            warming.fold(stretch.widened([0.0; 2]), |[least, greatest], drift| [least.min(drift), greatest.max(drift)])
        };
        self.evidence.stretches.iter().map(forecast).collect()
    }

    fn factor(&self, text: &str, constants: &[f64], growth: Growth, suits: fn(&Powers) -> bool) -> Factor {
        let (values, stretches) = (self.values(text), &self.evidence.stretches);
        let beside = |constant| stretches.iter().map(|one| forecast(one, |at| constant + values[at], growth)).collect();
        Factor {
            text: text.into(),
            suits,
            forecasts: constants.iter().map(beside).collect(),
            is_in_block: text == "log(B)",
        }
    }

    /// A sort for each time that the input can be halved before it fits in memory, or in a quarter of it.
    fn repeated_sorts(&self) -> Factor {
        let passes = self.factor(MERGE_PASSES, &FEW_SCANS, Growth::InSteps, Powers::takes_passes);
        let down_to = |share: f64| {
            let times = |(stretch, forecast): (&Stretch, &Forecast)| {
                forecast.map(|drift| {
                    drift + stretch.drift(|at| (self.settings[at].memories(self.frame.is_dense()) / share).log2().ln())
                })
            };
            Vec::from_iter(
                passes.forecasts.iter().map(|all| self.evidence.stretches.iter().zip(all).map(times).collect()),
            )
        };
        Factor { text: format!("{MERGE_PASSES}*log(N/M)"), forecasts: [1.0, 0.25].map(down_to).concat(), ..passes }
    }

    /// The likeliest first.
    pub(super) fn factors(&self) -> Vec<Factor> {
        let mut all = vec![
            self.factor(MERGE_PASSES, &SCANS, Growth::InSteps, Powers::takes_passes),
            self.factor(STRIPED_PASSES, &SCANS, Growth::InSteps, Powers::takes_passes),
            // A pass of a merge with a fan-in of 16 is four binary ones.
            self.factor("log(N/M)", &SCANS.map(|scans| 4.0 * scans), Growth::Smooth, Powers::takes_a_factor),
            self.factor("log(N)", &[0.0], Growth::Smooth, Powers::takes_a_factor),
        ];
        for (node, leaves) in [("B", "N/M"), ("D*B", "N/M"), ("B", "N"), ("D*B", "N")] {
            // A node also holds pointers, and need not be full.
            let levels = format!("log({leaves})/log(max(4, {node}/4))");
            let height = self.factor(&levels, &FEW_SCANS, Growth::InSteps, Powers::takes_a_height);
            all.push(Factor { text: format!("log({node}, {leaves})"), ..height });
        }
        all.push(self.repeated_sorts());
        all.push(self.factor("(N/M)^(1/3)", &[0.0], Growth::Smooth, Powers::has_no_roots));
        all.extend(
            ["log(D)", "log(B)"].map(|text| self.factor(text, &FEW_SCANS, Growth::Smooth, Powers::has_no_roots)),
        );
        for dial in self.frame.dials.iter().filter(|dial| !dial.is_density) {
            let text = format!("log({}{})", if dial.shrinks { "1/" } else { "" }, dial.name());
            all.push(self.factor(&text, &[0.0], Growth::Smooth, Powers::has_no_roots));
        }
        all
    }
}
