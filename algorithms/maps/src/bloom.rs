//! Bloom filters.

/// More hash functions than this gain next to nothing.
const MOST_PROBES: u64 = 16;

/// A set of hashes that may wrongly say yes, and never wrongly says no.
pub(crate) struct Filter {
    words: Vec<u64>,
    probes: u64,
}

impl Filter {
    /// In at most so many bytes, for about so many keys. With less than half a bit for each, it always says yes.
    pub(crate) fn new(bytes: usize, keys: u64) -> Self {
        let words = bytes / size_of::<u64>();
        let probes = ((words * 64) as f64 / keys.max(1) as f64 * std::f64::consts::LN_2 + 0.65) as u64;
        Self { words: vec![0; if probes == 0 { 0 } else { words }], probes: probes.min(MOST_PROBES) }
    }

    /// The word and the bit of each probe, by double hashing.
    fn places(&self, hash: u64) -> impl Iterator<Item = (usize, u64)> + use<> {
        let (bits, step) = (self.words.len() as u128 * 64, hash.rotate_left(32) | 1);
        (0..self.probes).map(move |probe| {
            let bit = (u128::from(hash.wrapping_add(probe.wrapping_mul(step))) * bits) >> u64::BITS;
            ((bit / 64) as usize, 1 << (bit % 64))
        })
    }

    pub(crate) fn add(&mut self, hash: u64) {
        self.places(hash).for_each(|(word, bit)| self.words[word] |= bit);
    }

    pub(crate) fn may_have(&self, hash: u64) -> bool {
        self.places(hash).all(|(word, bit)| self.words[word] & bit != 0)
    }

    /// The chance that it says yes to a new hash.
    pub(crate) fn false_positive_rate(&self) -> f64 {
        let set: u64 = self.words.iter().map(|word| u64::from(word.count_ones())).sum();
        (0..self.probes).map(|_| set as f64 / (self.words.len() * 64) as f64).product()
    }
}
