//! A tree of losers: the least of `k` keys in log k comparisons.

use std::hint::select_unpredictable;

/// The next key of a run, with the number of that run. Ties go to the earlier run, which makes a merge stable.
///
/// A key that is short enough makes one integer with its run, so that a match is one comparison.
pub(super) trait Entry: Copy + Ord {
    /// The longest key that it holds.
    const KEY_BITS: u32;
    /// The entry of a run that has ended. It loses to every other.
    const ENDED: Self;

    fn new(key: u128, run: usize) -> Self;

    fn run(self) -> u32;
}

macro_rules! packed_entries {
    ($($type:ty),*) => {$(
        impl Entry for $type {
            const KEY_BITS: u32 = Self::BITS - u32::BITS;
            const ENDED: Self = Self::MAX;

            #[inline(always)]
            fn new(key: u128, run: usize) -> Self {
                (key as Self) << u32::BITS | run as Self
            }

            #[inline(always)]
            fn run(self) -> u32 {
                self as u32
            }
        }
    )*};
}
packed_entries!(u64, u128);

pub(super) type LongEntry = (u128, u32);

impl Entry for LongEntry {
    const KEY_BITS: u32 = u128::BITS;
    const ENDED: Self = (u128::MAX, u32::MAX);

    #[inline(always)]
    fn new(key: u128, run: usize) -> Self {
        (key, run as u32)
    }

    #[inline(always)]
    fn run(self) -> u32 {
        self.1
    }
}

/// Node `i` holds the loser of the match between nodes `2i` and `2i + 1`. Run `r` of `k` enters at `k + r`.
pub(super) struct Tournament<E> {
    winner: E,
    /// Node 0 is [`Entry::ENDED`], so a short path can play as many matches as a long one, and no branch tells them
    /// apart.
    losers: Vec<E>,
    matches: u32,
}

impl<E: Entry> Tournament<E> {
    /// From the first entry of every run, in order.
    pub(super) fn new(entries: &[E]) -> Self {
        let matches = entries.len().next_power_of_two().ilog2();
        let mut tree = Self { winner: E::ENDED, losers: vec![E::ENDED; entries.len()], matches };
        tree.winner = tree.play(1, entries);
        tree
    }

    fn play(&mut self, node: usize, entries: &[E]) -> E {
        if let Some(run) = node.checked_sub(entries.len()) {
            return entries[run];
        }
        let (left, right) = (self.play(2 * node, entries), self.play(2 * node + 1, entries));
        self.losers[node] = left.max(right);
        left.min(right)
    }

    /// The run with the least key, unless all have ended.
    #[inline(always)]
    pub(super) fn winner(&self) -> Option<usize> {
        (self.winner.run() != E::ENDED.run()).then_some(self.winner.run() as usize)
    }

    /// Replaces the winner's entry by the next one of its run, and plays the matches on its path again.
    #[inline(always)]
    pub(super) fn replace_winner(&mut self, mut rising: E) {
        let mut node = self.losers.len() + self.winner.run() as usize;
        for _ in 0..self.matches {
            node /= 2;
            let held = self.losers[node];
            let held_wins = held < rising;
            self.losers[node] = select_unpredictable(held_wins, rising, held);
            rising = select_unpredictable(held_wins, held, rising);
        }
        self.winner = rising;
    }
}
