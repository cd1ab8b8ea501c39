//! A panel: one measure against one axis, with a curve for each algorithm and family.

use pdmlab_sweep::Row;
use pdmlab_verdict::{Estimate, group_by};

use super::looks::{Look, Looks};
use super::measures::{Axis, Measure, Quantity};
use super::scale::{Scale, suits_linear, suits_logarithmic};

/// Values that are further apart than this factor get a logarithmic axis.
const WIDEST_LINEAR: f64 = 25.0;
/// More marks than this are a cloud, which a line would only blur.
const MOST_JOINED: usize = 40;

/// The mean over the seeds of one setting, and its 95% confidence interval. With one seed, both ends are the mean.
pub(super) struct Mark {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) seeds: usize,
}

pub(super) struct Curve {
    pub(super) look: Look,
    pub(super) label: String,
    /// From left to right. All have a place on the panel's scales, though their bars may run off them.
    pub(super) marks: Vec<Mark>,
}

pub(super) struct Panel {
    pub(super) caption: String,
    pub(super) x_label: String,
    pub(super) y_label: String,
    /// Otherwise it is linear, unless its values are positive and too far apart for that.
    logarithmic: bool,
    pub(super) curves: Vec<Curve>,
    /// How many measured settings have no place on its scales.
    pub(super) left_out: usize,
}

impl Mark {
    pub(super) fn at(x: f64, y: f64) -> Self {
        Self { x, y, low: y, high: y, seeds: 1 }
    }
}

impl Curve {
    pub(super) fn is_cloud(&self) -> bool {
        self.marks.len() > MOST_JOINED && !self.look.is_reference()
    }
}

/// A mark for each setting among the rows, from left to right.
fn marks(rows: &[&Row], axis: &Axis, quantity: &Quantity) -> Vec<Mark> {
    let mark = |seeds: Vec<&&Row>| {
        let (xs, ys): (Vec<_>, Vec<_>) = seeds.iter().filter_map(|row| axis.of(row).zip(quantity(row))).unzip();
        let Estimate { mean, interval, .. } = Estimate::of(&ys)?;
        let [low, high] = interval.unwrap_or([mean; 2]);
        Some(Mark { x: xs.iter().sum::<f64>() / xs.len() as f64, y: mean, low, high, seeds: ys.len() })
    };
    let settings = group_by(rows, |row| (&row.family, row.sizes(), &row.params));
    let mut marks = Vec::from_iter(settings.into_iter().filter_map(mark));
    marks.sort_by(|a, b| a.x.total_cmp(&b.x));
    marks
}

/// The least and the greatest.
fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Panel {
    /// Leaves out the marks that its scales cannot show. `labels` names the horizontal and the vertical axis.
    pub(super) fn new(caption: &str, labels: [String; 2], logarithmic: bool, mut curves: Vec<Curve>) -> Self {
        let suits_y = if logarithmic { suits_logarithmic } else { suits_linear };
        let mut left_out = 0;
        for curve in &mut curves {
            let all = curve.marks.len();
            curve.marks.retain(|mark| suits_logarithmic(mark.x) && suits_y(mark.y));
            if !curve.look.is_reference() {
                left_out += all - curve.marks.len();
            }
        }
        let [x_label, y_label] = labels;
        Self { caption: caption.into(), x_label, y_label, logarithmic, curves, left_out }
    }

    pub(super) fn of_rows(caption: &str, rows: &[&Row], axis: &Axis, measure: &Measure, looks: &Looks) -> Self {
        let series = group_by(rows.iter().copied(), |row| looks.series_of(row));
        let mut curves = Vec::new();
        for (label, quantity) in &measure.references {
            // Against N, a bound is one curve for all families.
            let of_each = series.iter().map(|rows| marks(rows, axis, quantity));
            let widest = of_each.max_by_key(|marks| marks.last().map(|last| last.x as u64)).unwrap_or_default();
            let without_bars = widest.iter().map(|mark| Mark::at(mark.x, mark.y)).collect();
            curves.push(Curve { look: Look::Reference(0), label: label.clone(), marks: without_bars });
        }
        for rows in &series {
            let (look, label) = looks.of(rows[0]);
            curves.push(Curve { look, label, marks: marks(rows, axis, &measure.of) });
        }
        let y_label = match (&measure.given_label, &looks.bounds[..]) {
            (Some(given), _) => given.clone(),
            (None, [only]) if measure.name == "ratio" => format!("I/Os ÷ {}", only.math_as_factor()),
            (None, _) => measure.label.clone(),
        };
        Self::new(caption, [axis.label(), y_label], measure.logarithmic, curves)
    }

    /// The horizontal one and the vertical one.
    pub(super) fn scales(&self) -> [Scale; 2] {
        let marks = || self.curves.iter().flat_map(|curve| &curve.marks);
        let (first, last) = extent(marks().map(|mark| mark.x)).unwrap_or((1.0, 1.0));
        let x = Scale::logarithmic(first, last, if first < 1.0 { 10.0 } else { 2.0 });

        let ends = || marks().flat_map(|mark| [mark.low, mark.y, mark.high]);
        let (least, most) = extent(marks().map(|mark| mark.y)).unwrap_or((1.0, 1.0));
        // Where all means are positive, a bar that reaches below 0 is cut off at the axis.
        let y = if self.logarithmic || suits_logarithmic(least) && most > WIDEST_LINEAR * least {
            let (low, high) = extent(ends().filter(|&end| suits_logarithmic(end))).unwrap_or((least, most));
            Scale::logarithmic(low, high, 10.0)
        } else {
            let (low, high) = extent(ends().filter(|&end| suits_linear(end))).unwrap_or((least, most));
            Scale::linear(if least < 0.0 { low } else { 0.0 }, high)
        };
        [x, y]
    }
}
