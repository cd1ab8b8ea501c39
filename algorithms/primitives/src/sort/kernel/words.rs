//! Sorts words of 64 bits. Every sort in memory ends here, whatever its records and keys.

/// This many words are sorted fastest by insertion.
const FEW: usize = 16;
/// The counts of a digit of this width stay in the first-level cache.
const MOST_DIGIT_BITS: u32 = 11;
/// The two digits together have this many bits more than it takes to number the words, so few words share both.
const EXTRA_BITS: u32 = 6;
/// The length of the `counts` that [`sort`] needs.
pub(super) const COUNTS: usize = 2 << MOST_DIGIT_BITS;

/// The least and greatest of some words, and whether they came in order.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) least: u64,
    pub(super) greatest: u64,
    pub(super) is_ascending: bool,
}

impl Span {
    pub(super) const EMPTY: Self = Self { least: u64::MAX, greatest: 0, is_ascending: true };

    /// Takes in the words that come next.
    pub(super) fn add(mut self, words: &[u64]) -> Self {
        self.is_ascending = self.is_ascending && words.first().is_none_or(|&first| self.greatest <= first);
        self.is_ascending = self.is_ascending && words.is_sorted();
        for &word in words {
            self.least = self.least.min(word);
            self.greatest = self.greatest.max(word);
        }
        self
    }

    /// The bits that a word takes once the least is subtracted.
    pub(super) fn bits(self) -> u32 {
        bit_length(self.greatest - self.least)
    }
}

/// The number of binary digits of `value`.
pub(super) fn bit_length(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// Sorts by the two highest digits in which the words differ, and then mends the few groups that share both.
///
/// `spare` is at least as long as `words`. A level settles ten bits or more, so it recurses at most seven deep.
pub(super) fn sort(words: &mut [u64], spare: &mut [u64], counts: &mut [u32]) {
    if words.len() <= FEW {
        return insertion_sort(words);
    }
    let differing = words.iter().fold(0, |bits, word| bits | (word ^ words[0]));
    let digit_bits = ((words.len().ilog2() + EXTRA_BITS) / 2).min(MOST_DIGIT_BITS);
    let shift = bit_length(differing).saturating_sub(2 * digit_bits);
    sort_by_two_digits(words, &mut spare[..words.len()], counts, shift, digit_bits);

    let mut next = 0;
    while let Some(offset) = words[next..].windows(2).position(|pair| pair[0] > pair[1]) {
        let misplaced = next + offset;
        let digits = words[misplaced] >> shift;
        let in_group = |word: &&u64| **word >> shift == digits;
        let start = misplaced - words[..misplaced].iter().rev().take_while(in_group).count();
        next = misplaced + words[misplaced..].iter().take_while(in_group).count();
        sort(&mut words[start..next], spare, counts);
    }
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
