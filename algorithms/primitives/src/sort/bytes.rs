//! Records as bytes. What sorts and merges sees them so, and is therefore compiled once for all types and keys.

/// The sizes of what is sorted.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) record_bytes: usize,
    pub(crate) key_bits: u32,
}

impl Shape {
    /// The words of 32 bits in a forecast.
    pub(super) fn key_words(self) -> usize {
        self.key_bits.div_ceil(u32::BITS).next_power_of_two() as usize
    }
}

/// The 64 bits of a rank from bit `shift` on. A rank has at most two such words, which may overlap.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub(super) shift: u32,
}

impl Word {
    pub(super) fn highest(shape: Shape) -> Self {
        Self { shift: shape.key_bits.saturating_sub(u64::BITS) }
    }

    /// The word that decides between ranks that agree in this one.
    pub(super) fn lower(self) -> Option<Self> {
        (self.shift > 0).then_some(Self { shift: 0 })
    }
}

/// An order of records that are given as bytes. This is all that is compiled for each key.
pub(crate) trait ByteOrder {
    fn shape(&self) -> Shape;

    /// The rank of one record.
    fn rank(&self, record: &[u8]) -> u128;

    /// Sorts in memory.
    fn sort(&self, records: &mut [u8]);

    /// Fills `words` with one word of the rank of each record.
    fn words(&self, records: &[u8], word: Word, words: &mut [u64]);
}

/// Compiles a loop once for each usual size of a record, so that it moves records without a call, and once for the rest.
macro_rules! with_constant_size {
    ($value:expr, |$size:ident| $body:block) => {
        with_constant_size!($value, $size, $body, 4 8 12 16 20 24)
    };
    ($value:expr, $size:ident, $body:block, $($usual:literal)*) => {
        match $value {
            $($usual => {
                let $size: usize = $usual;
                $body
            })*
            $size => $body,
        }
    };
}
pub(crate) use with_constant_size;
