//! A tree of losers: the least of `k` keys in log k comparisons.

use std::hint::select_unpredictable;

/// The next key of a run, with the number of that run. Ties go to the earlier run, which makes a merge stable.
pub(super) trait Entry: Copy {
    /// The longest key that it holds.
    const KEY_BITS: u32;
    /// The entry of a run that has ended. It loses to every other.
    const ENDED: Self;

    fn new(key: u128, run: usize) -> Self;

    fn run(self) -> u32;

    fn beats(self, other: Self) -> bool;
}

/// The key and the run in one word.
pub(super) type Short = u64;
/// The same in two words. A `u128` would do, but a choice between two of those is compiled to a branch.
pub(super) type Medium = (u64, u64);
pub(super) type Long = (u128, u32);

impl Entry for Short {
    const KEY_BITS: u32 = 32;
    const ENDED: Self = u64::MAX;

    fn new(key: u128, run: usize) -> Self {
        (key as u64) << u32::BITS | run as u64
    }

    fn run(self) -> u32 {
        self as u32
    }

    fn beats(self, other: Self) -> bool {
        self < other
    }
}

impl Entry for Medium {
    const KEY_BITS: u32 = 96;
    const ENDED: Self = (u64::MAX, u64::MAX);

    fn new(key: u128, run: usize) -> Self {
        ((key >> u32::BITS) as u64, Short::new(key, run))
    }

    fn run(self) -> u32 {
        self.1.run()
    }

    fn beats(self, other: Self) -> bool {
        let joined = |(high, low): Self| u128::from(high) << u64::BITS | u128::from(low);
        joined(self) < joined(other)
    }
}

impl Entry for Long {
    const KEY_BITS: u32 = 128;
    const ENDED: Self = (u128::MAX, u32::MAX);

    fn new(key: u128, run: usize) -> Self {
        (key, run as u32)
    }

    fn run(self) -> u32 {
        self.1
    }

    fn beats(self, other: Self) -> bool {
        self < other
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
        let (winner, loser) = if left.beats(right) { (left, right) } else { (right, left) };
        self.losers[node] = loser;
        winner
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
            let held_wins = held.beats(rising);
            self.losers[node] = select_unpredictable(held_wins, rising, held);
            rising = select_unpredictable(held_wins, held, rising);
        }
        self.winner = rising;
    }
}
