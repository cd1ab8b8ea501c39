//! Section 3: matching and enclosing parentheses in constant time.

use super::symbols::{BLOCK, BLOCK_WORDS, Mirrored, Symbols};

/// A short list for each block.
#[derive(Clone, Debug)]
pub(super) struct PerBlock<T> {
    starts: Box<[u32]>,
    entries: Box<[T]>,
}

impl<T> PerBlock<T> {
    /// From `(block, entry)` pairs in the order of their blocks.
    pub(super) fn new(blocks: usize, entries: Vec<(usize, T)>) -> Self {
        let mut starts = vec![0; blocks + 1].into_boxed_slice();
        entries.iter().for_each(|(block, _)| starts[block + 1] += 1);
        (0..blocks).for_each(|block| starts[block + 1] += starts[block]);
        Self { starts, entries: entries.into_iter().map(|(_, entry)| entry).collect() }
    }

    pub(super) fn of(&self, block: usize) -> &[T] {
        &self.entries[self.starts[block] as usize..self.starts[block + 1] as usize]
    }

    pub(super) fn bits(&self) -> usize {
        8 * (size_of_val(&*self.starts) + size_of_val(&*self.entries))
    }
}

/// The index of a balanced string. It does not hold the string, which each query is given.
#[derive(Clone, Debug)]
pub(super) struct Matching {
    forward: Exits,
    backward: Exits,
}

impl Matching {
    pub(super) fn new(string: impl Symbols) -> Self {
        let mut unmatched: Vec<_> = (0..string.blocks()).map(|block| Unmatched::new(string, block)).collect();
        let forward = Exits::new(&unmatched);
        unmatched.reverse();
        unmatched.iter_mut().for_each(|block| std::mem::swap(&mut block.opens, &mut block.closes));
        Self { forward, backward: Exits::new(&unmatched) }
    }

    /// The partner of the parenthesis that opens at `place`.
    pub(super) fn close(&self, string: impl Symbols, place: usize) -> usize {
        self.forward.after(string, place).expect("the string is balanced")
    }

    /// The partner of the parenthesis that closes at `place`.
    pub(super) fn open(&self, string: impl Symbols, place: usize) -> usize {
        self.enclosing(string, place).expect("the string is balanced")
    }

    /// The last parenthesis before `place` that is still open there.
    pub(super) fn enclosing(&self, string: impl Symbols, place: usize) -> Option<usize> {
        let mirror = |place| string.blocks() * BLOCK - 1 - place;
        self.backward.after(Mirrored(string), mirror(place)).map(mirror)
    }

    pub(super) fn bits(&self) -> usize {
        self.forward.0.bits() + self.backward.0.bits()
    }
}

/// What is left of a block once the pairs inside it are gone: some closes, then some opens.
struct Unmatched {
    closes: u16,
    opens: u16,
}

impl Unmatched {
    fn new(string: impl Symbols, block: usize) -> Self {
        let (mut depth, mut lowest) = (0, 0);
        for index in block * BLOCK_WORDS..(block + 1) * BLOCK_WORDS {
            lowest = lowest.min(string.word(index).lowest(&mut depth));
        }
        Self { closes: -lowest as u16, opens: (depth - lowest) as u16 }
    }
}

/// Of the pairs that are open at the end of a block, counted from the innermost, number `from` is closed by unmatched
/// close number `to` of `block`. The following pairs are closed by the following closes, up to the next run.
#[derive(Clone, Copy, Debug)]
struct Run {
    from: u16,
    block: u32,
    to: u16,
}

/// For each block, where its unmatched opens and the pair round them close.
///
/// Pairs do not cross, so the blocks that they join form an outerplanar graph: fewer than two runs a block in all,
/// and one more for the pair round it.
#[derive(Clone, Debug)]
struct Exits(PerBlock<Run>);

impl Exits {
    fn new(blocks: &[Unmatched]) -> Self {
        // The later blocks' closes that are still unmatched, the nearest on top.
        let mut waiting: Vec<(u32, std::ops::Range<u16>)> = Vec::new();
        let mut runs = Vec::new();
        for (source, &Unmatched { closes, opens }) in blocks.iter().enumerate().rev() {
            let (first_run, mut from) = (runs.len(), 1);
            while let Some((block, free)) = waiting.last_mut() {
                runs.push((source, Run { from, block: *block, to: free.start }));
                let matched = (opens + 1 - from).min(free.end - free.start);
                (from, free.start) = (from + matched, free.start + matched);
                if free.start < free.end {
                    break;
                }
                waiting.pop();
            }
            runs[first_run..].reverse();
            if closes > 0 {
                waiting.push((source as u32, 1..closes + 1));
            }
        }
        runs.reverse();
        Self(PerBlock::new(blocks.len(), runs))
    }

    /// The first parenthesis after `place` that closes one which opened at or before it.
    fn after(&self, string: impl Symbols, place: usize) -> Option<usize> {
        let mut depth = 1;
        scan(string, place / 64, u64::MAX << (place % 64) << 1, &mut depth).or_else(|| {
            let runs = self.0.of(place / BLOCK);
            let run = runs[..runs.partition_point(|run| i32::from(run.from) <= depth)].last()?;
            depth += i32::from(run.to) - i32::from(run.from);
            scan(string, run.block as usize * BLOCK_WORDS, u64::MAX, &mut depth)
        })
    }
}

/// Looks for depth zero from the places `mask` of word `first` to the end of its block.
fn scan(string: impl Symbols, first: usize, mut mask: u64, depth: &mut i32) -> Option<usize> {
    (first..(first + 1).next_multiple_of(BLOCK_WORDS)).find_map(|index| {
        let word = string.word(index).masked(std::mem::replace(&mut mask, u64::MAX));
        Some(64 * index + word.reach_zero(depth)?)
    })
}
