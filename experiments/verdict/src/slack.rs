//! No parameter of the machine can grow for ever on its own, since DB ≤ M ≤ N. A ratio that rises with M but falls as
//! fast with N, such as M/N, is bounded. So a line in D, B or M is relieved of the fall that growing further would bring.

use pdmlab_formula::Formula;

use crate::{Axis, Measurement};

/// A fall with a smaller exponent may be that of a logarithm, or part of a staircase.
const LEAST_POWER: f64 = 0.2;

/// The exponent with which a ratio falls when what must follow a parameter does.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slack {
    /// At most. Growth beyond it counts against a bound.
    pub(crate) possible: f64,
    /// At least. Growth within it does not.
    pub(crate) certain: f64,
}

/// The exponent with which the ratio falls from the first of these points to the last.
fn fall(points: &[&Measurement], axis: &Axis, bound: &Formula) -> Option<f64> {
    let ([first, .., last], reading) = (points, bound.reading()) else { return None };
    let ratio = |point: &Measurement| Some(point.cost / reading.value(point)?);
    Some((ratio(first)? / ratio(last)?).ln() / (last.position(axis) - first.position(axis)))
}

/// The least fall at the end of any line along `axis`, and the greatest at the start or over the whole of one.
fn falls(lines: &[(&Axis, Vec<&Measurement>)], axis: &Axis, bound: &Formula) -> Option<(f64, f64)> {
    let of_line = |points: &[&Measurement]| {
        let start = points.partition_point(|point| point.position(axis) <= points[0].position(axis) + 17f64.ln());
        let (whole, end) = (fall(points, axis, bound)?, fall(&points[(points.len() - 1) / 2..], axis, bound)?);
        Some((end, fall(&points[..start], axis, bound).map_or(whole, |start| start.max(whole))))
    };
    let held = lines.iter().filter(|(along, points)| *along == axis && (*axis == Axis::Size || holds_size(points)));
    held.filter_map(|(_, points)| of_line(points)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn holds_size(points: &[&Measurement]) -> bool {
    points.iter().all(|point| point.setting().n == points[0].setting().n)
}

/// The fall in N if the cost is linear, for want of a line that shows it.
fn fall_if_linear(point: &Measurement, bound: &Formula) -> Option<f64> {
    let (sizes, graph) = (point.sizes, point.graph.map(|counts| counts.map(|count| 16.0 * count)));
    let larger = Measurement { size: 16.0 * point.size, graph, cost: 16.0 * point.cost, sizes, ..point.clone() };
    fall(&[point, &larger], &Axis::Size, bound).filter(|&fall| fall >= LEAST_POWER)
}

impl Slack {
    /// For each of these lines, from all of them.
    pub(crate) fn of_each(lines: &[(&Axis, Vec<&Measurement>)], bound: &Formula) -> Vec<Self> {
        let (in_size, in_memory) = (falls(lines, &Axis::Size, bound), falls(lines, &Axis::Memory, bound));
        let of_line = |(axis, points): &(&Axis, Vec<&Measurement>)| {
            let unmeasured = || (0.0, points.last().and_then(|point| fall_if_linear(point, bound)).unwrap_or(0.0));
            let (mut least, mut most) = in_size.unwrap_or_else(unmeasured);
            match axis {
                Axis::Memory if holds_size(points) => {}
                Axis::Disks | Axis::Block if holds_size(points) => {
                    let (least_more, most_more) = in_memory.unwrap_or_default();
                    (least, most) = (least + least_more, most + most_more.max(0.0));
                }
                _ => return Self::default(),
            }
            Self { possible: most.max(least).max(0.0), certain: if least >= LEAST_POWER { least } else { 0.0 } }
        };
        lines.iter().map(of_line).collect()
    }
}
