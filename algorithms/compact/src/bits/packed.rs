//! Arrays of numbers narrower than a byte.

use super::{Bits, width_for};

/// Small numbers of one width, all zero at first.
#[derive(Debug)]
pub(crate) struct Packed {
    bits: Bits,
    width: usize,
}

impl Packed {
    /// `len` numbers, each below `values`.
    pub(crate) fn new(len: usize, values: usize) -> Self {
        let width = width_for(values).max(1);
        Self { bits: Bits::zeros(len * width), width }
    }

    #[inline]
    pub(crate) fn get(&self, i: u32) -> usize {
        self.bits.field(i as usize * self.width, self.width) as usize
    }

    #[inline]
    pub(crate) fn set(&mut self, i: u32, value: usize) {
        self.bits.set_field(i as usize * self.width, self.width, value as u64);
    }
}
