//! Bit vectors, plain and with rank and select.

mod rank_select;

pub use rank_select::RankSelect;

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
}

/// A word whose lowest `width` bits are set, for `width` below 64.
#[inline]
pub(crate) fn low_mask(width: usize) -> u64 {
    (1 << width) - 1
}
