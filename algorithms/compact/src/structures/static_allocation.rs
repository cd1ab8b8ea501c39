//! Static space allocation.

use std::ops::Range;

use crate::bits::{Bits, RankSelect};

/// Numbers of different widths, stored end to end and each found in constant time.
///
/// Section 2. For n numbers of N bits in all it takes N bits, and n + N more with a select index to find them.
///
/// ```
/// let mut numbers = pdmlab_compact::StaticAllocation::new(3, |k| [2, 0, 40][k]);
/// numbers.set(2, 1 << 39);
/// assert_eq!((numbers.get(0), numbers.get(2)), (0, 1 << 39));
/// ```
#[derive(Clone, Debug)]
pub struct StaticAllocation {
    /// For each number a one, then a zero for each of its bits; and a last one.
    layout: RankSelect,
    data: Bits,
}

impl StaticAllocation {
    /// `count` zeros, of which the `k`th has `width(k)` bits. Panics if a width exceeds 63.
    pub fn new(count: usize, width: impl Fn(usize) -> usize) -> Self {
        let total: usize = (0..count).map(&width).sum();
        let mut layout = Bits::zeros(count + total + 1);
        let mut position = 0;
        for width in (0..count).map(width) {
            assert!(width < 64, "a number has at most 63 bits, not {width}");
            layout.set(position, true);
            position += 1 + width;
        }
        layout.set(position, true);
        Self { layout: RankSelect::new(layout), data: Bits::zeros(total) }
    }

    /// The `k`th number. Panics if there is none.
    pub fn get(&self, k: usize) -> u64 {
        let place = self.locate(k);
        if place.is_empty() { 0 } else { self.data.field(place.start, place.len()) }
    }

    /// Changes the `k`th number. Panics if there is none, or if `value` is too wide for it.
    pub fn set(&mut self, k: usize, value: u64) {
        let place = self.locate(k);
        assert!(value >> place.len() == 0, "{value} does not fit in {} bits", place.len());
        if !place.is_empty() {
            self.data.set_field(place.start, place.len(), value);
        }
    }

    fn locate(&self, k: usize) -> Range<usize> {
        let start = self.layout.select1(k);
        let next = self.layout.next_one(start + 1).expect("no such number");
        start - k..next - k - 1
    }
}
