//! Means, intervals and least squares. They describe measurements, and decide no verdict.

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

/// The mean of a sample, such as the I/Os of one setting under several seeds, and how sure that is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The sample's mean.
    pub mean: f64,
    /// The ends of Student's 95% confidence interval for the true mean. A single value gives none.
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    /// `None` for an empty sample.
    ///
    /// ```
    /// let estimate = pdmlab_verdict::Estimate::of(&[9.0, 10.0, 11.0]).unwrap();
    /// assert_eq!((estimate.mean, estimate.interval.unwrap().map(f64::round)), (10.0, [8.0, 12.0]));
    /// ```
    pub fn of(sample: &[f64]) -> Option<Self> {
        if sample.is_empty() {
            return None;
        }
        let count = sample.len() as f64;
        let mean = average(sample);
        // The distribution needs a degree of freedom, and so a second value.
        let interval = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|student| {
            // 2.5% lies beyond each end.
            let reach = student.inverse_cdf(0.975) * sample.std_dev() / count.sqrt();
            [mean - reach, mean + reach]
        });
        Some(Self { mean, interval })
    }
}

pub(crate) fn average(values: &[f64]) -> f64 {
    values.mean()
}

fn centred(values: &[f64]) -> Vec<f64> {
    let mean = average(values);
    values.iter().map(|value| value - mean).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The root of the mean squared distance from the mean.
pub(crate) fn deviation(values: &[f64]) -> f64 {
    values.population_std_dev()
}

/// The largest value less the least.
pub(crate) fn span(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}

/// The coefficient of `x` in a least-squares fit of `y` to it, the `controls` and a constant. `None` if `x` does not
/// vary apart from the controls.
///
/// By the Frisch–Waugh theorem, it is the slope between what the controls leave of each.
pub(crate) fn slope(y: &[f64], x: &[f64], controls: &[&[f64]]) -> Option<f64> {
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
    Some(dot(&x, &y) / spread)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_follow_the_table_of_students_t() {
        for (count, t) in [(2, 12.706205), (5, 2.776445), (31, 2.042272), (1001, 1.962339), (100_000, 1.959988)] {
            // The variance of 0, 1, …, k − 1 is k(k + 1)/12.
            let Estimate { mean, interval } = Estimate::of(&Vec::from_iter((0..count).map(f64::from))).unwrap();
            let standard_error = (f64::from(count + 1) / 12.0).sqrt();
            let [low, high] = interval.unwrap();
            assert!((mean - f64::from(count - 1) / 2.0).abs() < 1e-6);
            assert!(((high - low) / 2.0 / standard_error - t).abs() < 1e-5, "{low} to {high} for {count} values");
        }
        assert_eq!(Estimate::of(&[7.0; 3]), Some(Estimate { mean: 7.0, interval: Some([7.0; 2]) }));
        assert_eq!(Estimate::of(&[7.0]), Some(Estimate { mean: 7.0, interval: None }));
        assert_eq!(Estimate::of(&[]), None);
    }

    #[test]
    fn controls_are_taken_out() {
        let (x, z) = ([0.0, 1.0, 2.0, 3.0, 5.0], [1.0, 1.0, 4.0, 2.0, 9.0]);
        let y: Vec<_> = x.iter().zip(z).map(|(x, z)| 7.0 + 2.0 * x - 3.0 * z).collect();
        assert!((slope(&y, &x, &[&z, &[1.0; 5]]).unwrap() - 2.0).abs() < 1e-9);
        assert!(slope(&y, &x, &[&x]).is_none());
    }
}
