//! The second search: puts each edge left or right of the tree, so that no two cross.

use super::orient::{Oriented, Palm, Step};
use crate::NONE;

/// Back edges that must lie on one side, linked by `reference` from the highest return point to the lowest.
#[derive(Clone, Copy)]
struct Interval {
    low: u32,
    high: u32,
}

const EMPTY: Interval = Interval { low: NONE, high: NONE };

impl Interval {
    fn is_empty(self) -> bool {
        self.high == NONE
    }
}

/// Two intervals that must lie on opposite sides.
#[derive(Clone, Copy)]
struct Conflict {
    left: Interval,
    right: Interval,
}

impl Conflict {
    fn swapped(self) -> Self {
        Self { left: self.right, right: self.left }
    }
}

/// A tree edge that the search has not yet returned over.
struct Open {
    /// How many conflicts there were before it.
    bottom: usize,
    /// A back edge that returns lowest from above it.
    lowest: u32,
}

struct Constraints<'a> {
    edges: &'a [Oriented],
    conflicts: Vec<Conflict>,
    /// The edge relative to which an edge's side is given.
    reference: Vec<u32>,
    /// Whether an edge lies opposite its reference; without one, whether it lies on the left.
    is_opposite: Vec<bool>,
}

/// Whether each edge lies on the left, or `None` if the graph is not planar.
pub(super) fn choose(palm: &Palm) -> Option<Vec<bool>> {
    let edges = &palm.leaving.items[..];
    let (reference, is_opposite) = (vec![NONE; edges.len()], vec![false; edges.len()]);
    let mut constraints = Constraints { edges, conflicts: Vec::new(), reference, is_opposite };
    let mut path: Vec<Open> = Vec::new();
    for step in palm.search() {
        let bottom = constraints.conflicts.len();
        let (tail, edge, done) = match step {
            Step::Down { .. } => {
                path.push(Open { bottom, lowest: NONE });
                continue;
            }
            Step::Back { tail, edge } => {
                constraints.conflicts.push(Conflict { left: EMPTY, right: Interval { low: edge, high: edge } });
                (tail, edge, Open { bottom, lowest: edge })
            }
            Step::Up { tail, edge } => {
                constraints.retreat(tail, edge);
                (tail, edge, path.pop().expect("the search went down this edge"))
            }
        };
        if constraints.low(edge) < tail {
            let entering = path.last_mut().expect("nothing returns below a root");
            match entering.lowest {
                NONE => entering.lowest = done.lowest,
                lowest => constraints.add_branch(edge, done.bottom, lowest)?,
            }
        }
    }
    Some(constraints.resolve())
}

impl Constraints<'_> {
    fn low(&self, edge: u32) -> u32 {
        self.edges[edge as usize].low
    }

    fn returns_above(&self, interval: Interval, vertex: u32) -> bool {
        !interval.is_empty() && self.low(interval.high) > vertex
    }

    fn append(&mut self, upper: &mut Interval, lower: Interval) {
        if upper.is_empty() {
            *upper = lower;
        } else if !lower.is_empty() {
            self.reference[upper.low as usize] = lower.high;
            upper.low = lower.low;
        }
    }

    /// Sets the back edges of `edge`, which are the conflicts above `bottom`, against those of its earlier siblings.
    fn add_branch(&mut self, edge: u32, bottom: usize, lowest: u32) -> Option<()> {
        let (mut left, mut right) = (EMPTY, EMPTY);
        while self.conflicts.len() > bottom {
            let own = match self.conflicts.pop()? {
                Conflict { left, right } if left.is_empty() => right,
                Conflict { left, right } if right.is_empty() => left,
                _ => return None,
            };
            if self.low(own.low) > self.low(lowest) {
                self.append(&mut right, own);
            } else {
                self.reference[own.low as usize] = lowest;
            }
        }
        let low = self.low(edge);
        while let Some(&top) = self.conflicts.last() {
            let earlier = match (self.returns_above(top.left, low), self.returns_above(top.right, low)) {
                (false, false) => break,
                (true, false) => top,
                (false, true) => top.swapped(),
                (true, true) => return None,
            };
            self.conflicts.pop();
            self.append(&mut right, earlier.right);
            self.append(&mut left, earlier.left);
        }
        if !(left.is_empty() && right.is_empty()) {
            self.conflicts.push(Conflict { left, right });
        }
        Some(())
    }

    /// Drops the back edges that end at `tail`, and gives the tree edge the side of its highest remaining one.
    fn retreat(&mut self, tail: u32, edge: u32) {
        while let Some(Conflict { left, right }) = self.conflicts.pop() {
            let returns_lower = |interval: Interval| !interval.is_empty() && self.low(interval.low) < tail;
            if returns_lower(left) || returns_lower(right) {
                let left = self.trim(left, right, tail);
                let right = self.trim(right, left, tail);
                self.conflicts.push(Conflict { left, right });
                if self.low(edge) < tail {
                    let is_left_higher = right.is_empty() || self.returns_above(left, self.low(right.high));
                    self.reference[edge as usize] = if is_left_higher { left.high } else { right.high };
                }
                return;
            }
            if !left.is_empty() {
                self.is_opposite[left.low as usize] = true;
            }
        }
    }

    fn trim(&mut self, mut interval: Interval, other: Interval, tail: u32) -> Interval {
        while !interval.is_empty() && self.low(interval.high) == tail {
            interval.high = self.reference[interval.high as usize];
        }
        if interval.is_empty() && interval.low != NONE {
            self.reference[interval.low as usize] = other.low;
            self.is_opposite[interval.low as usize] = true;
            return EMPTY;
        }
        interval
    }

    /// Turns relative sides into absolute ones, following each chain of references once.
    fn resolve(mut self) -> Vec<bool> {
        let mut chain = Vec::new();
        for mut edge in 0..self.edges.len() {
            while self.reference[edge] != NONE {
                chain.push(edge);
                edge = std::mem::replace(&mut self.reference[edge], NONE) as usize;
            }
            while let Some(dependent) = chain.pop() {
                self.is_opposite[dependent] ^= self.is_opposite[edge];
                edge = dependent;
            }
        }
        self.is_opposite
    }
}
