//! Random orders that need no table.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A seeded bijection of the 64-bit numbers that looks random. Sorting by it shuffles.
#[inline]
pub fn scramble(value: u64, seed: u64) -> u64 {
    // The output function of SplitMix64 (Steele, Lea and Flood).
    let mut bits = value.wrapping_add(seed.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}

/// A seeded pseudorandom permutation of `0..n` in constant space.
///
/// A Feistel network over the next power of four, applied again until the value falls below `n`.
#[derive(Clone, Copy, Debug)]
pub struct Shuffle {
    n: u32,
    half_bits: u32,
    round_keys: [u64; 4],
}

impl Shuffle {
    /// The permutation of `0..n` for this seed.
    pub fn new(n: u32, seed: u64) -> Self {
        let half_bits = u64::from(n).next_power_of_two().ilog2().div_ceil(2);
        Self { n, half_bits, round_keys: ChaCha8Rng::seed_from_u64(seed).random() }
    }

    /// Where `value` goes. A value from `n` on stays where it is.
    #[inline]
    pub fn apply(&self, value: u32) -> u32 {
        self.walk(value, self.round_keys)
    }

    /// The value that goes to `value`.
    #[inline]
    pub fn invert(&self, value: u32) -> u32 {
        let [a, b, c, d] = self.round_keys;
        self.walk(value, [d, c, b, a])
    }

    #[inline]
    fn walk(&self, mut value: u32, keys: [u64; 4]) -> u32 {
        let mask = (1 << self.half_bits) - 1;
        if value >= self.n {
            return value;
        }
        loop {
            let (mut high, mut low) = (value >> self.half_bits, value & mask);
            for key in keys {
                (high, low) = (low, high ^ (scramble(low.into(), key) as u32 & mask));
            }
            // The last swap is undone, so that the keys in reverse give the inverse.
            value = low << self.half_bits | high;
            if value < self.n {
                return value;
            }
        }
    }
}
