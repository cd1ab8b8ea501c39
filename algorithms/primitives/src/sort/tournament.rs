//! A tree of losers: the least of `k` keys in log k comparisons.

use std::hint::select_unpredictable;

/// The next key of a run. Ties go to the earlier run, which the prefetch schedule relies on.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) key: u128,
    pub(super) run: u32,
}

impl Entry {
    /// The entry of a run that has ended. It loses to every other.
    pub(super) const ENDED: Self = Self { key: u128::MAX, run: u32::MAX };

    #[inline(always)]
    fn beats(self, other: Self) -> bool {
        (self.key < other.key) | (self.key == other.key) & (self.run < other.run)
    }
}

/// Node `i` holds the loser of the match between nodes `2i` and `2i + 1`. Run `r` of `k` enters at `k + r`.
pub(super) struct Tournament {
    winner: Entry,
    /// Node 0 is [`Entry::ENDED`], so a short path can play as many matches as a long one, and no branch tells them
    /// apart.
    losers: Vec<Entry>,
    matches: u32,
}

impl Tournament {
    /// From the first entry of every run, in order.
    pub(super) fn new(entries: &[Entry]) -> Self {
        let matches = entries.len().next_power_of_two().ilog2();
        let mut tree = Self { winner: Entry::ENDED, losers: vec![Entry::ENDED; entries.len()], matches };
        tree.winner = tree.play(1, entries);
        tree
    }

    fn play(&mut self, node: usize, entries: &[Entry]) -> Entry {
        if let Some(run) = node.checked_sub(entries.len()) {
            return entries[run];
        }
        let (left, right) = (self.play(2 * node, entries), self.play(2 * node + 1, entries));
        let (winner, loser) = if left.beats(right) { (left, right) } else { (right, left) };
        self.losers[node] = loser;
        winner
    }

    /// The run with the least key, unless all have ended.
    #[inline]
    pub(super) fn winner(&self) -> Option<usize> {
        (self.winner.run != Entry::ENDED.run).then_some(self.winner.run as usize)
    }

    /// Replaces the winner's entry by the next one of its run.
    #[inline(always)]
    pub(super) fn replace_winner(&mut self, entry: Entry, key_bits: u32) {
        // A short key and its run make one number, so a match is one comparison.
        match key_bits {
            ..=32 => {
                let number = |entry: Entry| (entry.key as u64) << 32 | u64::from(entry.run);
                self.replay(entry, number, |both| Entry { key: (both >> 32).into(), run: both as u32 }, |a, b| a < b);
            }
            33..=64 => {
                let short = |entry: Entry| (entry.key as u64, entry.run);
                let number = |(key, run): (u64, u32)| u128::from(key) << 64 | u128::from(run);
                self.replay(entry, short, |(key, run)| Entry { key: key.into(), run }, |a, b| number(a) < number(b));
            }
            _ => self.replay(entry, |entry| entry, |entry| entry, Entry::beats),
        }
    }

    /// Plays the matches on the winner's path again, between entries in the form `P`.
    #[inline(always)]
    fn replay<P: Copy>(
        &mut self,
        entry: Entry,
        load: impl Fn(Entry) -> P,
        store: impl Fn(P) -> Entry,
        beats: impl Fn(P, P) -> bool,
    ) {
        let (mut node, mut rising) = (self.losers.len() + self.winner.run as usize, load(entry));
        for _ in 0..self.matches {
            node /= 2;
            let held = load(self.losers[node]);
            let held_wins = beats(held, rising);
            self.losers[node] = store(select_unpredictable(held_wins, rising, held));
            rising = select_unpredictable(held_wins, held, rising);
        }
        self.winner = store(rising);
    }
}
