//! Arrays of numbers below 4.

use std::ops::Range;

const PER_WORD: u32 = 32;
const LOW_BITS: u64 = 0x5555_5555_5555_5555;

/// Numbers of two bits each, all zero at first. None straddles two words, so a word's worth is searched at once.
#[derive(Debug)]
pub(crate) struct TwoBits(Vec<u64>);

impl TwoBits {
    pub(crate) fn new(len: usize) -> Self {
        Self(vec![0; len.div_ceil(PER_WORD as usize)])
    }

    #[inline]
    pub(crate) fn get(&self, i: u32) -> usize {
        (self.0[(i / PER_WORD) as usize] >> (i % PER_WORD * 2) & 3) as usize
    }

    #[inline]
    pub(crate) fn set(&mut self, i: u32, value: usize) {
        let (word, shift) = (&mut self.0[(i / PER_WORD) as usize], i % PER_WORD * 2);
        *word = *word & !(3 << shift) | (value as u64) << shift;
    }

    /// The places in a range that hold `value`, ascending.
    #[inline]
    pub(crate) fn places(&self, Range { start, end }: Range<u32>, value: usize) -> impl Iterator<Item = u32> {
        let matches = move |index: u32| {
            let differences = self.0.get(index as usize).map_or(0, |word| word ^ (LOW_BITS * value as u64));
            !(differences | differences >> 1) & LOW_BITS
        };
        let mut index = start / PER_WORD;
        let mut pending = matches(index) & u64::MAX << (start % PER_WORD * 2);
        std::iter::from_fn(move || {
            while pending == 0 {
                index += 1;
                if index >= end.div_ceil(PER_WORD) {
                    return None;
                }
                pending = matches(index);
            }
            let place = index * PER_WORD + pending.trailing_zeros() / 2;
            pending &= pending - 1;
            (place < end).then_some(place)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_agree_with_a_plain_array_on_every_range() {
        let plain = Vec::from_iter((0..96).map(|i| if (30..70).contains(&i) { 0 } else { i * i / 7 % 4 }));
        let mut packed = TwoBits::new(plain.len());
        (0..).zip(&plain).for_each(|(i, &value)| [3, value].into_iter().for_each(|value| packed.set(i, value)));
        assert_eq!(Vec::from_iter((0..96).map(|i| packed.get(i))), plain);
        for range in (0..=96).flat_map(|end| (0..=end).map(move |start| start..end)) {
            for value in 0..4 {
                let expected = range.clone().filter(|&i| plain[i as usize] == value);
                assert!(packed.places(range.clone(), value).eq(expected), "{value} in {range:?}");
            }
        }
    }
}
