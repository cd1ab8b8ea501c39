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

/// Node 0 holds the winner, and node `i` the loser of the match between nodes `2i` and `2i + 1`. Run `r` of `k`
/// enters at `k + r`.
pub(super) struct Tournament(Vec<Entry>);

impl Tournament {
    /// From the first entry of every run, in order.
    pub(super) fn new(entries: &[Entry]) -> Self {
        let mut tree = Self(vec![Entry::ENDED; entries.len()]);
        tree.0[0] = tree.play(1, entries);
        tree
    }

    fn play(&mut self, node: usize, entries: &[Entry]) -> Entry {
        if let Some(run) = node.checked_sub(entries.len()) {
            return entries[run];
        }
        let (left, right) = (self.play(2 * node, entries), self.play(2 * node + 1, entries));
        let (winner, loser) = if left.beats(right) { (left, right) } else { (right, left) };
        self.0[node] = loser;
        winner
    }

    /// The run with the least key, unless all have ended.
    #[inline]
    pub(super) fn winner(&self) -> Option<usize> {
        (self.0[0].run != Entry::ENDED.run).then_some(self.0[0].run as usize)
    }

    /// Replaces the winner's entry by the next one of its run.
    #[inline(always)]
    pub(super) fn replace_winner(&mut self, entry: Entry, key_bits: u32) {
        if key_bits > u64::BITS {
            return self.replay(entry, |entry| entry, |entry| entry, Entry::beats);
        }
        // A short key and its run make one number, so a match is one comparison.
        let short = |entry: Entry| (entry.key as u64, entry.run);
        let number = |(key, run): (u64, u32)| u128::from(key) << 64 | u128::from(run);
        self.replay(entry, short, |(key, run)| Entry { key: key.into(), run }, |a, b| number(a) < number(b));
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
        let (mut node, mut rising) = ((self.0.len() + self.0[0].run as usize) / 2, load(entry));
        while node > 0 {
            let held = load(self.0[node]);
            let held_wins = beats(held, rising);
            self.0[node] = store(select_unpredictable(held_wins, rising, held));
            rising = select_unpredictable(held_wins, held, rising);
            node /= 2;
        }
        self.0[0] = store(rising);
    }
}
