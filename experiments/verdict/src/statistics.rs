//! Means, intervals and least squares.

use foldhash::HashMap;
use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

use crate::thresholds::{CONFIDENCE, RESOLUTION};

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

/// How far the luck of the seeds may have moved each setting's mean.
pub(crate) struct Scatter {
    /// For each setting: how many runs it has, and how far one of them may lie from the true mean, as a share of that.
    settings: Vec<(usize, f64)>,
}

impl Scatter {
    /// A setting has few seeds, so its deviation is pooled with that of the next in size, to so many degrees of freedom.
    const POOL: usize = 6;

    /// From the size of each setting, and the costs of its runs.
    pub(crate) fn of(samples: &[(f64, Vec<f64>)]) -> Self {
        let squares = |(size, costs): &(f64, Vec<f64>)| {
            let mean = average(costs);
            (*size, costs.iter().map(|cost| (cost / mean - 1.0).powi(2)).sum::<f64>(), costs.len() - 1)
        };
        let mut repeated = Vec::from_iter(samples.iter().map(squares).filter(|&(.., freedom)| freedom > 0));
        repeated.sort_by(|a, b| a.0.total_cmp(&b.0));
        let fewest = repeated.iter().map(|&(.., freedom)| freedom).min().unwrap_or(1);
        let (width, mut quantiles) = (Self::POOL.div_ceil(fewest).min(repeated.len()), HashMap::default());
        let reach = |(size, costs): &(f64, Vec<f64>)| {
            let start = repeated.partition_point(|other| other.0 < *size).min(repeated.len() - width);
            let pool = &repeated[start..start + width];
            let (squares, freedom) = pool.iter().fold((0.0, 0), |sums, one| (sums.0 + one.1, sums.1 + one.2));
            let student =
                || StudentsT::new(0.0, 1.0, freedom as f64).map(|all| all.inverse_cdf(0.5 + CONFIDENCE / 2.0));
            let quantile = *quantiles.entry(freedom).or_insert_with(|| student().unwrap_or(0.0));
            (costs.len(), quantile * (squares / freedom.max(1) as f64).sqrt())
        };
        Self { settings: samples.iter().map(reach).collect() }
    }

    /// The square of how far luck may have moved the mean of a setting.
    pub(crate) fn variance(&self, at: usize) -> f64 {
        let (seeds, reach) = self.settings[at];
        reach * reach / seeds as f64
    }

    /// How far luck may move a weighted sum of the logarithms of some settings' means.
    pub(crate) fn reach(&self, weighted: &[(usize, f64)]) -> f64 {
        weighted.iter().map(|&(at, weight)| weight * weight * self.variance(at)).sum::<f64>().sqrt()
    }

    /// With so many seeds, luck moves the mean of a setting by no more than a point of misfit.
    pub(crate) fn seeds_needed(&self, at: usize) -> usize {
        (self.settings[at].1 / RESOLUTION).powi(2).round().max(1.0) as usize
    }
}

/// A weight for each point, such that the weighted sum of some values is how far their line of least squares rises from
/// the first point to the last. A point is a position, and the variance of its value.
pub(crate) fn drift_weights(points: &[(f64, f64)]) -> Vec<f64> {
    let sum = |of: &dyn Fn(f64) -> f64| points.iter().map(|&(position, variance)| of(position) / variance).sum::<f64>();
    let centre = sum(&|position| position) / sum(&|_| 1.0);
    let scale = (points[points.len() - 1].0 - points[0].0) / sum(&|position| (position - centre).powi(2));
    points.iter().map(|(position, variance)| (position - centre) / variance * scale).collect()
}

/// How far the difference of two points of a curve typically lies off its course, judging by each point's neighbours.
pub(crate) fn roughness(curve: &[(f64, f64)]) -> f64 {
    let off_course = |three: &[(f64, f64)]| {
        let [(left, before), (middle, value), (right, after)] = [three[0], three[1], three[2]];
        (value - before - (after - before) * (middle - left) / (right - left)).abs()
    };
    let mut offsets = Vec::from_iter(curve.windows(3).map(off_course));
    offsets.sort_by(f64::total_cmp);
    offsets.get(offsets.len().saturating_sub(1) / 2).map_or(0.0, |median| std::f64::consts::SQRT_2 * median)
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
