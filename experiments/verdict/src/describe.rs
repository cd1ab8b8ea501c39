//! Constants, exponents and formulas that describe measurements. No verdict rests on them.

use pdmlab_formula::Formula;

use crate::frame::logarithms;
use crate::statistics::{average, slope, span};
use crate::{Measurement, Orders, Terms};

/// Figures on the ratio of cost to bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// How many settings they come from.
    pub settings: usize,
    /// The geometric mean.
    pub constant: f64,
    /// The least.
    pub least: f64,
    /// The greatest.
    pub greatest: f64,
    /// The slope of log cost against the log of each of N, D, B and M that varied on its own.
    pub exponents: [Option<f64>; 4],
    /// The named bound that is of the order of the cost, if the measurements tell it from all others.
    pub best_bound: Option<&'static str>,
}

impl Description {
    /// `None` if nothing had a cost.
    pub fn of(measurements: &[Measurement], bound: &Formula) -> Option<Self> {
        Orders::of(measurements, &Terms::default()).ok()?.describe(bound)
    }
}

impl Orders {
    /// Of the settings that are well beyond memory; if there is none, of the others. `None` if nothing had a cost.
    pub fn describe(&self, bound: &Formula) -> Option<Description> {
        let ratio = |setting: &Measurement| Some((setting.cost / bound.positive_value(setting).ok()?).ln());
        let all = if self.settings.is_empty() { &self.all_settings } else { &self.settings };
        let settings = Vec::from_iter(all.iter().filter(|setting| ratio(setting).is_some_and(f64::is_finite)).cloned());
        let ratios = Some(Vec::from_iter(settings.iter().filter_map(ratio))).filter(|ratios| !ratios.is_empty())?;
        let costs = Vec::from_iter(settings.iter().map(|setting| setting.cost.ln()));
        let logs = ["N", "D", "B", "M"].map(|name| logarithms(&settings, name));
        let exponent = |at: usize| {
            let controls = Vec::from_iter((0..4).filter(|&other| other != at).map(|other| &logs[other][..]));
            slope(&costs, &logs[at], &controls).filter(|_| span(&logs[at]) > 0.1)
        };
        Some(Description {
            settings: settings.len(),
            constant: average(&ratios).exp(),
            least: ratios.iter().copied().fold(f64::MAX, f64::min).exp(),
            greatest: ratios.iter().copied().fold(f64::MIN, f64::max).exp(),
            exponents: [0, 1, 2, 3].map(exponent),
            best_bound: self.named_bound(),
        })
    }
}

/// The formula that the costs follow best.
pub fn simplest_formula(measurements: &[Measurement]) -> Option<Formula> {
    Orders::of(measurements, &Terms::default()).ok()?.best().cloned()
}
