//! The division of a sweep among several hosts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::str::FromStr;

use pdmlab_lab::link::MOST_POINTS;
use pdmlab_points::Point;
use serde::{Deserialize, Serialize};

/// One share of a sweep, which is written `I/K`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// Which, counted from 1.
    pub number: usize,
    /// Of how many.
    pub of: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(number, of)| number.parse().ok().zip(of.parse().ok()));
        let valid = parts.filter(|&(number, of)| (1..=of).contains(&number) && of <= MOST_POINTS);
        valid.map(|(number, of)| Self { number, of }).ok_or(format!("a shard is I/K, with 1 ≤ I ≤ K ≤ {MOST_POINTS}"))
    }
}

/// Running time, in arbitrary units. Whole numbers, so that every host divides the points alike.
fn estimated_cost(point: &Point) -> u128 {
    let size = u128::from(point.estimated_size().max(2));
    let for_each = match point.task.algorithm.bound {
        None | Some("scan") => 8,
        Some("sort-log") => size.ilog2().pow(2),
        Some(_) => 2 * size.ilog2(),
    };
    size * u128::from(for_each)
}

impl Shard {
    /// All of it.
    pub const WHOLE: Self = Self { number: 1, of: 1 };

    /// The costliest point goes to the shard with the least work, and so on.
    pub(crate) fn share_of(self, mut points: Vec<Point>) -> Vec<Point> {
        let mut loads: BinaryHeap<_> = (1..=self.of).map(|number| Reverse((0, number))).collect();
        points.sort_by_cached_key(|point| Reverse(estimated_cost(point)));
        points.retain(|point| {
            loads.peek_mut().is_some_and(|mut least| {
                least.0.0 += estimated_cost(point);
                least.0.1 == self.number
            })
        });
        points.sort_by_key(|point| point.index);
        points
    }
}
