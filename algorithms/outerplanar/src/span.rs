//! The length of a way between two vertices. In an undirected graph one number serves both directions.

use pdmlab_graph::{Length, TwoWay, Weight};
use pdmlab_simulator::Record;

/// A [`TwoWay`] as it is stored: itself, or one [`Length`].
pub(crate) trait Span<L: Length>: Record {
    /// How many lengths it keeps.
    const DIRECTIONS: usize = size_of::<Self>() / size_of::<L>();

    fn of(lengths: TwoWay<L>) -> Self;
    fn both_ways(self) -> TwoWay<L>;

    /// The way along a side of a triangle, which has no edge if the triangulation added it.
    #[inline]
    fn of_side<W: Weight<Length = L>>(edge: Option<W>) -> Self {
        Self::of(edge.map_or(TwoWay::ABSENT, W::lengths))
    }

    /// The same way, seen from its other end.
    #[inline]
    fn back(self) -> Self {
        let TwoWay { along, against } = self.both_ways();
        Self::of(TwoWay { along: against, against: along })
    }

    /// This way, and then one that starts where it ends.
    #[inline]
    fn then(self, onward: Self) -> Self {
        let (one, other) = (self.both_ways(), onward.both_ways());
        Self::of(TwoWay { along: one.along.plus(other.along), against: other.against.plus(one.against) })
    }

    /// The shorter of two ways with the same ends, in each direction.
    #[inline]
    fn or(self, other: Self) -> Self {
        Self::of(Weight::parallel(self.both_ways(), other.both_ways()))
    }
}

impl<L: Length> Span<L> for L {
    fn of(lengths: TwoWay<L>) -> Self {
        lengths.along
    }

    fn both_ways(self) -> TwoWay<L> {
        TwoWay { along: self, against: self }
    }
}

impl<L: Length> Span<L> for TwoWay<L> {
    fn of(lengths: Self) -> Self {
        lengths
    }

    fn both_ways(self) -> Self {
        self
    }
}
