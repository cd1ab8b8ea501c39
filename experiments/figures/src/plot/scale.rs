//! Axes with ticks at round numbers: powers of 2 or 10 on a logarithmic one.

use std::ops::Range;

pub(super) struct Scale {
    pub(super) range: Range<f64>,
    /// The base of its ticks, if it is logarithmic.
    base: Option<f64>,
    ticks: Vec<f64>,
}

impl Scale {
    /// For the positive values from `low` to `high`, with a margin.
    pub(super) fn logarithmic(low: f64, high: f64, base: f64) -> Self {
        let margin = (high / low).powf(0.04).max(if high < 2.0 * low { 1.5 } else { 1.0 });
        let range = low / margin..high * margin;
        let exponents = range.start.log(base).floor() as i32..=range.end.log(base).ceil() as i32;
        let stride = exponents.clone().count().div_ceil(11);
        let multiples: &[f64] = if base == 10.0 && high < 300.0 * low { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let ticks =
            exponents.step_by(stride).flat_map(|exponent| multiples.iter().map(move |m| m * base.powi(exponent)));
        Self { ticks: ticks.filter(|tick| range.contains(tick)).collect(), range, base: Some(base) }
    }

    /// From 0 to a little above `high`.
    pub(super) fn linear(high: f64) -> Self {
        let end = if high > 0.0 { 1.08 * high } else { 1.0 };
        let unit = 10f64.powf((end / 8.0).log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().map(|multiple| multiple * unit).find(|step| end / step <= 8.0);
        let ticks = (0..).map(|index| f64::from(index) * step.unwrap_or(10.0 * unit));
        Self { range: 0.0..end, base: None, ticks: ticks.take_while(|&tick| tick <= end).collect() }
    }

    /// Whether a value has a place on it.
    pub(super) fn shows(&self, value: f64) -> bool {
        self.base.is_none() || value > 0.0
    }

    pub(super) fn is_logarithmic(&self) -> bool {
        self.base.is_some()
    }

    /// How far along it a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        let place = |value: f64| if self.is_logarithmic() { value.ln() } else { value };
        (place(value.max(self.range.start)) - place(self.range.start))
            / (place(self.range.end) - place(self.range.start))
    }

    /// Each with its label.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        self.ticks.iter().map(|&tick| (tick, self.label(tick))).collect()
    }

    fn label(&self, value: f64) -> String {
        if !self.is_logarithmic() && (value >= 1e5 || value > 0.0 && self.range.end < 1e-4) {
            return format!("{:e}", pdmlab_sweep::rounded(value));
        }
        let is_short = self.range.end < if self.base == Some(2.0) { 8192.0 } else { 1e4 } && self.range.start > 1e-3;
        let Some(base) = self.base.filter(|_| !is_short) else {
            return format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').into();
        };
        let exponent = (value.log(base) + 1e-9).floor();
        let power = format!("{base}^{{{}}}", (exponent as i32).to_string().replace('-', "−"));
        match (value / base.powf(exponent)).round() as u32 {
            1 => power,
            multiple => format!("{multiple}·{power}"),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_ticks_of_a_linear_axis_read_as_their_values_at_any_size() {
        for exponent in -30..30 {
            for (value, label) in super::Scale::linear(3.3 * 10f64.powi(exponent)).ticks() {
                let read: f64 = label.parse().unwrap();
                assert!((read - value).abs() <= 1e-9 * value && label.len() < 9, "{label} for {value}");
            }
        }
    }
}
