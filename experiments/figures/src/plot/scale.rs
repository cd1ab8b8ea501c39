//! The coordinates of an axis: plotters' linear or logarithmic ones, with labels for their ticks.

use std::ops::Range;

use plotters::coord::combinators::{IntoLogRange, LogCoord};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

/// An axis shows no value that is larger than this, or smaller than its inverse, so its arithmetic cannot overflow.
const LARGEST: f64 = 1e100;
const MOST_TICKS: usize = 9;

/// Whether a value has a place on a logarithmic axis.
pub(super) fn suits_logarithmic(value: f64) -> bool {
    (LARGEST.recip()..=LARGEST).contains(&value)
}

/// Whether a value has a place on a linear axis.
pub(super) fn suits_linear(value: f64) -> bool {
    value.abs() <= LARGEST
}

/// One type for both kinds of axis, so that a chart is compiled once.
#[derive(Clone)]
pub(super) struct Scale {
    range: Range<f64>,
    /// The base of its ticks, if it is logarithmic.
    base: Option<f64>,
    ticks: Vec<f64>,
}

/// A number of few digits, without the error of its binary form.
fn decimal(value: f64) -> String {
    let digits = format!("{value:.6}");
    digits.trim_end_matches('0').trim_end_matches('.').into()
}

impl Scale {
    /// For the positive values from `low` to `high`, with a margin.
    pub(super) fn logarithmic(low: f64, high: f64, base: f64) -> Self {
        let margin = (high / low).powf(0.04).max(if high < 2.0 * low { 1.5 } else { 1.0 });
        let range = low / margin..high * margin;
        // plotters takes a tick below 10⁻¹⁶ for 0, so it is asked in multiples of a power just below the range.
        let unit = base.powi(range.start.log(base).floor() as i32);
        let powers = LogCoord::from((1.0..range.end / unit).log_scale().base(base)).key_points(MOST_TICKS);
        let multiples: &[f64] = match range.end / range.start {
            span if base == 10.0 && span < 5.0 => &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0],
            _ if base == 10.0 && high < 300.0 * low => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let ticks = powers.iter().flat_map(|power| multiples.iter().map(move |multiple| multiple * power * unit));
        Self { ticks: ticks.filter(|tick| range.contains(tick)).collect(), range, base: Some(base) }
    }

    /// For 0 and the values from `low` to `high`, with a margin.
    pub(super) fn linear(low: f64, high: f64) -> Self {
        let margin = 0.08 * (high.max(0.0) - low.min(0.0));
        let start = if low < 0.0 { low - margin } else { 0.0 };
        let end = if high > 0.0 { high + margin } else { 0.0 };
        let mut range = start..end;
        if range.end - range.start < LARGEST.recip() {
            range.end = 1.0;
        }
        // As above: plotters is asked for a range of two or three digits.
        let unit = 10f64.powi((range.end - range.start).log10().floor() as i32 - 2);
        let ticks = RangedCoordf64::from(range.start / unit..range.end / unit).key_points(MOST_TICKS);
        // Adding 0 turns −0 into 0.
        Self { ticks: ticks.iter().map(|tick| tick.round() * unit + 0.0).collect(), range, base: None }
    }

    pub(super) fn is_logarithmic(&self) -> bool {
        self.base.is_some()
    }

    /// The nearest value within its range.
    pub(super) fn clamp(&self, value: f64) -> f64 {
        value.clamp(self.range.start, self.range.end)
    }

    pub(super) fn ticks(&self) -> &[f64] {
        &self.ticks
    }

    pub(super) fn label(&self, tick: f64) -> String {
        let Range { start, end } = self.range;
        let label = match self.base {
            None if tick.abs() >= 1e5 || tick != 0.0 && end - start < 1e-4 => {
                format!("{:e}", pdmlab_sweep::rounded(tick))
            }
            None => decimal(tick),
            Some(base) if start > 1e-3 && end < if base == 2.0 { 8192.0 } else { 1e4 } => decimal(tick),
            Some(base) => {
                let exponent = (tick.log(base) + 1e-9).floor();
                match (tick / base.powf(exponent)).round() as u32 {
                    1 => format!("{base}^{{{}}}", exponent as i32),
                    multiple => format!("{multiple}·{base}^{{{}}}", exponent as i32),
                }
            }
        };
        label.replace('-', "−")
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, ends: (i32, i32)) -> i32 {
        match self.base {
            Some(_) => LogCoord::from(self.range().log_scale()).map(&self.clamp(*value), ends),
            None => RangedCoordf64::from(self.range()).map(&self.clamp(*value), ends),
        }
    }

    /// The grid gets every tick, and the labels as many as there is room for.
    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let room = if hint.weight().allow_light_points() { usize::MAX } else { hint.max_num_points().max(1) };
        self.ticks.iter().copied().step_by(self.ticks.len().div_ceil(room).max(1)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, tick: &f64) -> String {
        self.label(*tick)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale) -> String {
        Vec::from_iter(scale.ticks().iter().map(|&tick| scale.label(tick))).join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(Scale::linear(0.0, 3.3)), "0 0.5 1 1.5 2 2.5 3 3.5");
        assert_eq!(labels(Scale::linear(-30.0, 45.0)), "−30 −20 −10 0 10 20 30 40 50");
        assert_eq!(labels(Scale::linear(0.0, 0.0)), "0 0.2 0.4 0.6 0.8 1");
        assert_eq!(labels(Scale::logarithmic(32.0, 512.0, 2.0)), "32 64 128 256 512");
        assert_eq!(labels(Scale::logarithmic(4096.0, 16384.0, 2.0)), "2^{12} 2^{13} 2^{14}");
        assert_eq!(labels(Scale::logarithmic(33.0, 33.0, 10.0)), "30 40");
        assert_eq!(labels(Scale::logarithmic(15.0, 600.0, 10.0)), "20 50 100 200 500");
        assert_eq!(labels(Scale::logarithmic(1e-30, 1e-27, 10.0)), "10^{−30} 10^{−29} 10^{−28} 10^{−27}");
    }

    #[test]
    fn every_range_has_ticks_and_linear_ones_read_as_their_values() {
        for value in (-99..99).flat_map(|exponent| [1.0, 1.9, 3.3, 9.2].map(|digits| digits * 10f64.powi(exponent))) {
            for scale in [Scale::linear(0.0, value), Scale::linear(-value, 0.0), Scale::linear(-value, value)] {
                assert!((3..=MOST_TICKS + 1).contains(&scale.ticks().len()), "{:?} for {value}", scale.ticks());
                for &tick in scale.ticks() {
                    let label = scale.label(tick).replace('−', "-");
                    let read: f64 = label.parse().unwrap();
                    assert!((read - tick).abs() <= 1e-9 * tick.abs() && label.len() < 10, "{label} for {tick}");
                }
            }
            for (high, base) in [(value, 2.0), (value, 10.0), (LARGEST, 2.0), (LARGEST, 10.0)] {
                assert!(
                    (1..=12).contains(&Scale::logarithmic(value, high, base).ticks().len()),
                    "{value:e} to {high:e}"
                );
            }
        }
    }
}
