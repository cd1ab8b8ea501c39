//! Geometry in the plane: all crossings of segments at once, and range queries one at a time.
//!
//! Coordinates are finite, and ranges include their ends. Everything is built with all free memory, about 26 stripes or more.

mod boxes;
mod crossings;
mod priority;

pub use boxes::BoxTree;
use bytemuck::{Pod, Zeroable};
pub use crossings::{Crossing, crossings};
use pdmlab_simulator::Result;
pub use priority::PrioritySearchTree;

/// A point.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Upward.
    pub y: f64,
}

/// A rectangle whose sides are parallel to the axes. A segment is one without width or without height.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Rectangle {
    /// The least and the greatest x.
    pub x: [f64; 2],
    /// The least and the greatest y.
    pub y: [f64; 2],
}

impl From<Point> for Rectangle {
    fn from(Point { x, y }: Point) -> Self {
        Self { x: [x; 2], y: [y; 2] }
    }
}

impl Rectangle {
    /// It holds nothing, and changes no union.
    const EMPTY: Self = Self { x: [f64::INFINITY, f64::NEG_INFINITY], y: [f64::INFINITY, f64::NEG_INFINITY] };

    /// Whether the two have a point in common.
    pub fn meets(self, other: impl Into<Self>) -> bool {
        let (other, overlap) = (other.into(), |a: [f64; 2], b: [f64; 2]| a[0] <= b[1] && b[0] <= a[1]);
        overlap(self.x, other.x) && overlap(self.y, other.y)
    }

    /// The least rectangle that holds both.
    fn union(self, other: impl Into<Self>) -> Self {
        let (other, both) = (other.into(), |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])]);
        Self { x: both(self.x, other.x), y: both(self.y, other.y) }
    }
}

/// Takes each point that a query finds.
pub type Report<'a> = &'a mut dyn FnMut(Point) -> Result<()>;

/// A coordinate as a sort key, which would put −0 before 0.
fn key(coordinate: f64) -> f64 {
    coordinate + 0.0
}

/// The order by x, with y to break ties.
fn by_x(point: &Point) -> (f64, f64) {
    (key(point.x), key(point.y))
}
