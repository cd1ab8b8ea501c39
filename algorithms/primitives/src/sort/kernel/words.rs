//! Sorts words of 64 bits. Every sort in memory ends here, whatever its records and keys.

use std::ops::Range;

/// This many words are sorted fastest by insertion.
const FEW: usize = 16;
/// The counts of a digit of this width stay in the first-level cache.
const MOST_DIGIT_BITS: u32 = 11;
/// The two digits together have this many bits more than it takes to number the words, so few words share both.
const EXTRA_BITS: u32 = 6;
/// The length of the `counts` that [`sort`] needs.
pub(super) const COUNTS: usize = 2 << MOST_DIGIT_BITS;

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
    pub(super) fn add(self, words: &[u64]) -> Self {
        Self {
            in_any: words.iter().fold(self.in_any, |bits, word| bits | word),
            in_all: words.iter().fold(self.in_all, |bits, word| bits & word),
            last: words[words.len() - 1],
            is_ascending: self.is_ascending && self.last <= words[0] && words.is_sorted(),
        }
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

/// Sorts by the two highest digits in which the words differ, and then mends the few groups that share both.
///
/// They differ only in their lowest `bits`, and `spare` is at least as long. A level settles ten bits or more, so it recurses
/// at most seven deep.
pub(super) fn sort(words: &mut [u64], bits: u32, spare: &mut [u64], counts: &mut [u32]) {
    if words.len() <= FEW {
        return insertion_sort(words);
    }
    let digit_bits = ((words.len().ilog2() + EXTRA_BITS) / 2).min(MOST_DIGIT_BITS);
    let shift = bits.saturating_sub(2 * digit_bits);
    sort_by_two_digits(words, &mut spare[..words.len()], counts, shift, digit_bits);

    let mut end = 0;
    while let Some(group) = next_group(words, end, shift, |one, next| one > next) {
        end = group.end;
        let group = &mut words[group];
        let bits = if group.len() > FEW { Span::EMPTY.add(group).bits() } else { shift };
        sort(group, bits, spare, counts);
    }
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
    let found = start + words[start..].windows(2).position(|pair| test(pair[0], pair[1]))?;
    let agrees = |word: &&u64| (**word ^ words[found]) >> shift == 0;
    let before = words[start..found].iter().rev().take_while(agrees).count();
    Some(found - before..found + words[found..].iter().take_while(agrees).count())
}

/// Two passes of counting sort, the lower digit first. That digit starts at bit `shift`.
fn sort_by_two_digits(words: &mut [u64], spare: &mut [u64], counts: &mut [u32], shift: u32, digit_bits: u32) {
    let mask = (1 << digit_bits) - 1;
    let counts = &mut counts[..2 * (mask + 1)];
    counts.fill(0);
    let (low_counts, high_counts) = counts.split_at_mut(mask + 1);
    for &word in &*words {
        low_counts[(word >> shift) as usize & mask] += 1;
        high_counts[(word >> (shift + digit_bits)) as usize & mask] += 1;
    }
    distribute(words, spare, low_counts, shift);
    distribute(spare, words, high_counts, shift + digit_bits);
}

/// One pass of counting sort, given how many words have each value of the digit at bit `shift`.
#[inline]
fn distribute(from: &[u64], to: &mut [u64], counts: &mut [u32], shift: u32) {
    let mut before = 0;
    for count in counts.iter_mut() {
        before += std::mem::replace(count, before);
    }
    let mask = counts.len() - 1;
    for &word in from {
        let place = &mut counts[(word >> shift) as usize & mask];
        to[*place as usize] = word;
        *place += 1;
    }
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
