//! A tree of losers: the least of `k` keys in log k comparisons.

use std::hint::select_unpredictable;

/// The next key of each of some runs. Of equal keys, that of the earlier run wins, which makes a merge stable.
pub(crate) struct Tournament(ByKeyWidth);

enum ByKeyWidth {
    Short(Tree<Short>),
    Medium(Tree<Medium>),
    Long(Tree<Long>),
}

impl Tournament {
    /// From the first key of every run, in order. A run that has ended has none.
    pub(crate) fn new(key_bits: u32, keys: &mut dyn ExactSizeIterator<Item = Option<u128>>) -> Self {
        Self(if key_bits <= Short::KEY_BITS {
            ByKeyWidth::Short(Tree::new(keys))
        } else if key_bits <= Medium::KEY_BITS {
            ByKeyWidth::Medium(Tree::new(keys))
        } else {
            ByKeyWidth::Long(Tree::new(keys))
        })
    }

    /// The run with the least key, unless all have ended.
    #[inline(always)]
    pub(crate) fn winner(&self) -> Option<usize> {
        match &self.0 {
            ByKeyWidth::Short(tree) => tree.winner(),
            ByKeyWidth::Medium(tree) => tree.winner(),
            ByKeyWidth::Long(tree) => tree.winner(),
        }
    }

    /// Replaces the winner's key by the next one of its run.
    #[inline(always)]
    pub(crate) fn replace_winner(&mut self, key: Option<u128>) {
        match &mut self.0 {
            ByKeyWidth::Short(tree) => tree.replace_winner(key),
            ByKeyWidth::Medium(tree) => tree.replace_winner(key),
            ByKeyWidth::Long(tree) => tree.replace_winner(key),
        }
    }
}

/// The next key of a run, with the number of that run.
trait Entry: Copy {
    /// The longest key that it holds.
    const KEY_BITS: u32;
    /// The entry of a run that has ended. It loses to every other.
    const ENDED: Self;

    fn new(key: u128, run: usize) -> Self;

    fn run(self) -> u32;

    fn beats(self, other: Self) -> bool;
}

/// The key and the run in one word.
type Short = u64;
/// The same in two words. A `u128` would do, but a choice between two of those is compiled to a branch.
type Medium = (u64, u64);
type Long = (u128, u32);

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
struct Tree<E> {
    winner: E,
    /// Node 0 is [`Entry::ENDED`], so a short path can play as many matches as a long one, and no branch tells them
    /// apart.
    losers: Vec<E>,
    matches: u32,
}

impl<E: Entry> Tree<E> {
    fn new(keys: &mut dyn ExactSizeIterator<Item = Option<u128>>) -> Self {
        let entries = Vec::from_iter(keys.enumerate().map(|(run, key)| key.map_or(E::ENDED, |key| E::new(key, run))));
        let matches = entries.len().next_power_of_two().ilog2();
        let mut tree = Self { winner: E::ENDED, losers: vec![E::ENDED; entries.len()], matches };
        if !entries.is_empty() {
            tree.winner = tree.play(1, &entries);
        }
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

    #[inline(always)]
    fn winner(&self) -> Option<usize> {
        (self.winner.run() != E::ENDED.run()).then_some(self.winner.run() as usize)
    }

    /// Plays the matches on the winner's path again.
    #[inline(always)]
    fn replace_winner(&mut self, key: Option<u128>) {
        let run = self.winner.run() as usize;
        let (mut node, mut rising) = (self.losers.len() + run, key.map_or(E::ENDED, |key| E::new(key, run)));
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
