//! Sorts words of 64 bits. Every sort in memory ends here, whatever its records and keys.
//!
//! One pass of counting sort, with about as many buckets as words, leaves each word within a few places of its own. A few
//! rounds of odd-even transposition, on whole vectors, then finish nearly all buckets, and the rest are sorted likewise.

use std::ops::Range;

use super::vector::Vectors;

/// This many words are sorted fastest by insertion.
const FEW: usize = 16;
/// The counts of a digit of this width stay in the second-level cache.
const MOST_DIGIT_BITS: u32 = 15;
/// The length of the `counts` that [`WordSorter`] needs.
pub(super) const COUNTS: usize = 1 << MOST_DIGIT_BITS;
/// A round compares each word with both its neighbours, and r rounds sort any bucket of 2r words.
const MOST_ROUNDS: usize = 4;
/// Sorting a bucket by itself costs about as much as a round on this many words.
const WORDS_FOR_A_BUCKET: usize = 48;
/// A search tests this many neighbours at a time, without a branch.
const STRIDE: usize = 16;

/// The bits in which some words differ, and whether they came in order.
#[derive(Clone, Copy)]
pub(super) struct Span {
    in_any: u64,
    in_all: u64,
    last: u64,
    pub(super) is_ascending: bool,
}

impl Span {
    pub(super) const EMPTY: Self = Self { in_any: 0, in_all: u64::MAX, last: 0, is_ascending: true };

    /// Takes in the words that come next, of which there is at least one.
    #[inline(always)]
    pub(super) fn add(self, words: &[u64]) -> Self {
        let (in_any, in_all) =
            words.iter().fold((self.in_any, self.in_all), |(any, all), word| (any | word, all & word));
        let is_ascending = self.is_ascending && self.last <= words[0] && words.is_sorted();
        Self { in_any, in_all, last: words[words.len() - 1], is_ascending }
    }

    /// How many bits are left of a word without the highest ones that all words share.
    pub(super) fn bits(self) -> u32 {
        bit_length(self.in_any ^ self.in_all)
    }

    /// The same for the lower half of a word alone.
    pub(super) fn bits_of_lower_half(self) -> u32 {
        bit_length((self.in_any ^ self.in_all) & u64::from(u32::MAX))
    }
}

/// The number of binary digits of `value`.
pub(super) fn bit_length(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// The room for sorting up to `spare.len()` words.
pub(super) struct WordSorter<'a> {
    pub(super) spare: &'a mut [u64],
    pub(super) counts: &'a mut [u32],
    pub(super) vectors: Vectors,
}

impl WordSorter<'_> {
    /// The words differ only in their lowest `bits`. A level settles five bits or more, which bounds the recursion.
    pub(super) fn sort(&mut self, words: &mut [u64], bits: u32) {
        if words.len() <= FEW {
            return insertion_sort(words);
        }
        self.vectors.run(
            #[inline(always)]
            || {
                let digit_bits = bit_length(words.len() as u64).min(MOST_DIGIT_BITS).min(bits);
                let shift = bits - digit_bits;
                // Words at even places and at odd ones lie apart, so that neighbours meet in the same lane of two vectors.
                let spare = &mut self.spare[..words.len()];
                distribute(words, spare, &mut self.counts[..1 << digit_bits], shift);
                let (even, odd) = spare.split_at_mut(words.len().div_ceil(2));
                transpose(even, odd);
                interleave(even, odd, words);

                let mut end = 0;
                while let Some(bucket) = next_group(words, end, shift, |one, next| one > next) {
                    end = bucket.end;
                    let bucket = &mut words[bucket];
                    let bits = if bucket.len() > FEW { Span::EMPTY.add(bucket).bits() } else { shift };
                    self.sort(bucket, bits);
                }
            },
        );
    }
}

/// One pass of counting sort by the digit at bit `shift`. The even places of the result fill the first half of `to`.
#[inline(always)]
fn distribute(from: &[u64], to: &mut [u64], counts: &mut [u32], shift: u32) {
    let (mask, half) = (counts.len() - 1, from.len().div_ceil(2));
    counts.fill(0);
    for &word in from {
        counts[(word >> shift) as usize & mask] += 1;
    }
    let mut before = 0;
    for count in counts.iter_mut() {
        before += std::mem::replace(count, before);
    }
    for &word in from {
        let next = &mut counts[(word >> shift) as usize & mask];
        let place = *next as usize;
        *next += 1;
        to[place / 2 + place % 2 * half] = word;
    }
}

/// Rounds of odd-even transposition sort, for as long as they pay.
#[inline(always)]
fn transpose(even: &mut [u64], odd: &mut [u64]) {
    let worth_a_round = (even.len() + odd.len()) / WORDS_FOR_A_BUCKET;
    for _ in 0..MOST_ROUNDS {
        order_pairs(even, odd);
        if order_pairs(odd, &mut even[1..]) <= worth_a_round {
            return;
        }
    }
}

/// Puts the lesser of each pair into `lower`, and returns how many pairs were out of order.
#[inline(always)]
fn order_pairs(lower: &mut [u64], upper: &mut [u64]) -> usize {
    let mut swaps = 0;
    for (low, high) in lower.iter_mut().zip(upper) {
        let is_swapped = *low > *high;
        let difference = (*low ^ *high) & u64::from(is_swapped).wrapping_neg();
        (*low, *high) = (*low ^ difference, *high ^ difference);
        swaps += usize::from(is_swapped);
    }
    swaps
}

#[inline(always)]
fn interleave(even: &[u64], odd: &[u64], words: &mut [u64]) {
    let (pairs, last) = words.as_chunks_mut();
    for ((pair, &even), &odd) in pairs.iter_mut().zip(even).zip(odd) {
        *pair = [even, odd];
    }
    last.copy_from_slice(&even[odd.len()..]);
}

/// The first stretch of words from `start` on that agree from bit `shift` up, and in which two neighbours pass `test`.
///
/// Only words that agree so may pass it.
#[inline(always)]
pub(super) fn next_group(
    words: &[u64],
    start: usize,
    shift: u32,
    test: impl Fn(u64, u64) -> bool,
) -> Option<Range<usize>> {
    let mut from = start;
    while let Some(stretch) = words[from..].first_chunk::<{ STRIDE + 1 }>()
        && !(0..STRIDE).fold(false, |any, at| any | test(stretch[at], stretch[at + 1]))
    {
        from += STRIDE;
    }
    let found = from + words[from..].windows(2).position(|pair| test(pair[0], pair[1]))?;
    let agrees = |word: &&u64| (**word ^ words[found]) >> shift == 0;
    let before = words[start..found].iter().rev().take_while(agrees).count();
    Some(found - before..found + words[found..].iter().take_while(agrees).count())
}

/// Each word is compared with all before it. That is more work than stopping early, but no branch can be mispredicted.
fn insertion_sort(words: &mut [u64]) {
    for end in 1..words.len() {
        let mut rising = words[end];
        for word in &mut words[..end] {
            (*word, rising) = (rising.min(*word), rising.max(*word));
        }
        words[end] = rising;
    }
}
