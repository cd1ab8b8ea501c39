//! Bit vectors, plain and with rank and select.

mod packed;
mod rank_select;
mod two_bits;

pub(crate) use packed::Packed;
pub use rank_select::RankSelect;
pub(crate) use two_bits::TwoBits;

/// A vector of bits. Bit `i` is bit `i % 64` of word `i / 64`, and the unused bits of the last word are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bits {
    words: Vec<u64>,
    len: usize,
}

impl Bits {
    /// An empty vector.
    pub fn new() -> Self {
        Self::default()
    }

    /// `len` zeros.
    pub fn zeros(len: usize) -> Self {
        Self { words: vec![0; len.div_ceil(64)], len }
    }

    /// The first `len` bits of `words`. Panics if there are fewer.
    pub fn from_words(mut words: Vec<u64>, len: usize) -> Self {
        assert!(len.div_ceil(64) <= words.len(), "{} words do not hold {len} bits", words.len());
        words.truncate(len.div_ceil(64));
        if !len.is_multiple_of(64) {
            words[len / 64] &= low_mask(len % 64);
        }
        Self { words, len }
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bits, 64 to a word.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Appends a bit.
    pub fn push(&mut self, bit: bool) {
        if self.len.is_multiple_of(64) {
            self.words.push(0);
        }
        self.len += 1;
        self.set(self.len - 1, bit);
    }

    /// Bit `i`. Panics if there is none.
    #[inline]
    pub fn get(&self, i: usize) -> bool {
        assert!(i < self.len, "no such bit");
        self.words[i / 64] >> (i % 64) & 1 == 1
    }

    /// Changes bit `i`. Panics if there is none.
    #[inline]
    pub fn set(&mut self, i: usize, bit: bool) {
        assert!(i < self.len, "no such bit");
        let word = &mut self.words[i / 64];
        *word = *word & !(1 << (i % 64)) | u64::from(bit) << (i % 64);
    }

    /// The number in the `width` bits from `start`, for `width` from 1 to 63.
    #[inline]
    pub(crate) fn field(&self, start: usize, width: usize) -> u64 {
        let (index, shift) = (start / 64, start % 64);
        let spill = if shift + width > 64 { self.words[index + 1] << (64 - shift) } else { 0 };
        (self.words[index] >> shift | spill) & low_mask(width)
    }

    /// Overwrites a [`field`](Self::field) with a value that fits in it.
    #[inline]
    pub(crate) fn set_field(&mut self, start: usize, width: usize, value: u64) {
        let (index, shift) = (start / 64, start % 64);
        self.words[index] = self.words[index] & !(low_mask(width) << shift) | value << shift;
        if shift + width > 64 {
            self.words[index + 1] = self.words[index + 1] & !low_mask(shift + width - 64) | value >> (64 - shift);
        }
    }
}

/// The bits that it takes to tell `values` values apart.
pub(crate) fn width_for(values: usize) -> usize {
    (usize::BITS - values.saturating_sub(1).leading_zeros()) as usize
}

/// A word whose lowest `width` bits are set, for `width` below 64.
#[inline]
pub(crate) fn low_mask(width: usize) -> u64 {
    (1 << width) - 1
}
