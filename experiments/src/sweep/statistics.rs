//! Means and least squares, with 95% confidence intervals.

use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub(super) value: f64,
    /// Half the width of the interval; `None` if there are too few values to say.
    pub(super) margin: Option<f64>,
}

fn margin(variance: f64, freedom: usize) -> Option<f64> {
    Some(StudentsT::new(0.0, 1.0, freedom as f64).ok()?.inverse_cdf(0.975) * variance.max(0.0).sqrt())
}

fn average(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn centred(values: &[f64]) -> Vec<f64> {
    let mean = average(values);
    values.iter().map(|value| value - mean).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The sum of squared distances from the mean.
pub(super) fn scatter(values: &[f64]) -> f64 {
    dot(&centred(values), &centred(values))
}

/// The largest value less the least.
pub(super) fn span(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}

pub(super) fn mean(values: &[f64]) -> Estimate {
    let freedom = values.len().saturating_sub(1);
    Estimate { value: average(values), margin: margin(scatter(values) / (freedom * values.len()) as f64, freedom) }
}

/// The coefficient of `x` in a least-squares fit of `y` to it, the `controls` and a constant. `None` if `x` does not
/// vary apart from the controls.
///
/// By the Frisch–Waugh theorem, it is the slope between what the controls leave of each.
pub(super) fn slope(y: &[f64], x: &[f64], controls: &[&[f64]]) -> Option<Estimate> {
    const NEGLIGIBLE: f64 = 1e-9;
    let remainder = |values: &[f64], basis: &[Vec<f64>]| {
        basis.iter().fold(centred(values), |left, direction| {
            let share = dot(&left, direction) / dot(direction, direction);
            left.iter().zip(direction).map(|(value, part)| value - share * part).collect()
        })
    };
    let mut basis = Vec::new();
    for control in controls {
        basis.extend(Some(remainder(control, &basis)).filter(|left| dot(left, left) > NEGLIGIBLE));
    }
    let (x, y) = (remainder(x, &basis), remainder(y, &basis));
    let spread = Some(dot(&x, &x)).filter(|&spread| spread > NEGLIGIBLE)?;
    let (value, freedom) = (dot(&x, &y) / spread, y.len().saturating_sub(2 + basis.len()));
    Some(Estimate { value, margin: margin((dot(&y, &y) - value * value * spread) / freedom as f64 / spread, freedom) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_match_the_t_table() {
        let estimate = mean(&[1.0, 2.0, 3.0, 4.0, 5.0]);
        assert!(estimate.value == 3.0 && (estimate.margin.unwrap() - 2.776 * 0.5f64.sqrt()).abs() < 1e-3);
        assert!(mean(&[1.0]).margin.is_none());
        let line = slope(&[1.0, 3.0, 2.0, 4.0], &[0.0, 1.0, 2.0, 3.0], &[]).unwrap();
        assert!((line.value - 0.8).abs() < 1e-12 && (line.margin.unwrap() - 4.303 * 0.18f64.sqrt()).abs() < 1e-3);
    }

    #[test]
    fn controls_are_taken_out() {
        let (x, z) = ([0.0, 1.0, 2.0, 3.0, 5.0], [1.0, 1.0, 4.0, 2.0, 9.0]);
        let y: Vec<_> = x.iter().zip(z).map(|(x, z)| 7.0 + 2.0 * x - 3.0 * z).collect();
        assert!((slope(&y, &x, &[&z, &[1.0; 5]]).unwrap().value - 2.0).abs() < 1e-9);
        assert!(slope(&y, &x, &[&x]).is_none());
    }
}
