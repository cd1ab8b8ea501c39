//! The checker of straight-line drawings: Shamos and Hoey's sweep, in exact arithmetic.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::{Graph, Verdict, require};

type Point = [u32; 2];

/// A segment from its lexicographically lesser end, which in effect tilts the sweep line off the vertical.
#[derive(Clone, Copy)]
struct Segment {
    from: Point,
    to: Point,
}

impl Segment {
    /// `Greater` if `point` lies above the segment's line.
    fn side_of(self, point: Point) -> Ordering {
        let offset = |to: Point| [0, 1].map(|axis| i128::from(to[axis]) - i128::from(self.from[axis]));
        let ([dx, dy], [px, py]) = (offset(self.to), offset(point));
        (dx * py).cmp(&(dy * px))
    }

    fn separates(self, other: Self) -> bool {
        self.side_of(other.from) as i8 * (self.side_of(other.to) as i8) < 0
    }
}

/// From below to above. This is an order on segments that the sweep line meets, as long as none have crossed.
impl Ord for Segment {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.from.cmp(&other.from) {
            Ordering::Greater => other.side_of(self.from),
            Ordering::Equal => other.side_of(self.to),
            Ordering::Less => self.side_of(other.from).reverse(),
        }
    }
}

impl PartialOrd for Segment {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Segment {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Segment {}

/// Checks that the vertices are at distinct `points` with coordinates in `0..n`, and that no straight edge meets
/// another edge or a vertex except at its ends. O(m log m) time.
pub fn straight_line_drawing(graph: &Graph, points: &[[u32; 2]]) -> Verdict {
    require!(points.len() == graph.len(), "{} points for {} vertices", points.len(), graph.len());
    require!(points.as_flattened().iter().all(|&c| (c as usize) < graph.len()), "a point is off the n × n grid");
    let mut stops: Vec<_> = points.iter().copied().zip(0u32..).collect();
    stops.sort_unstable();
    for pair in stops.windows(2) {
        require!(pair[0].0 != pair[1].0, "{} and {} are at the same point", pair[0].1, pair[1].1);
    }

    let mut met: BTreeMap<Segment, (u32, u32)> = BTreeMap::new();
    let mut fan = Vec::new();
    for (here, u) in stops {
        fan.clear();
        for v in graph.neighbours(u) {
            let there = points[v as usize];
            if there < here {
                met.remove(&Segment { from: there, to: here });
            } else {
                fan.push((Segment { from: here, to: there }, (u, v)));
            }
        }
        let probe = Segment { from: here, to: here };
        let [below, above] = [met.range(..probe).next_back(), met.range(probe..).next()]
            .map(|entry| entry.map(|(&segment, &edge)| (segment, edge)));
        if let Some((segment, (a, b))) = above {
            require!(segment != probe, "{a}-{b} runs through {u}");
        }
        fan.sort_unstable_by_key(|&(segment, _)| segment);
        let upward = below.iter().chain(&fan).chain(&above);
        for (&(lower, (a, b)), &(upper, (c, d))) in upward.clone().zip(upward.skip(1)) {
            require!(lower != upper, "{a}-{b} runs along {c}-{d}");
            require!(!(lower.separates(upper) && upper.separates(lower)), "{a}-{b} crosses {c}-{d}");
        }
        met.extend(fan.iter().copied());
    }
    Ok(())
}
