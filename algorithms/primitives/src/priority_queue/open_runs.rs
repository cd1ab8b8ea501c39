//! Sorted runs that are read at once.

use pdmlab_simulator::{Error, Machine, Reader, Result, Stream, Writer};

use crate::sort::{ByteOrder, Tournament, with_constant_size};

/// A sorted run without a reader.
pub(super) struct ClosedRun {
    pub(super) entries: Stream<u8>,
    /// The rank of its first entry.
    pub(super) least: u128,
}

/// A sorted run that is being read.
struct Run {
    entries: Stream<u8>,
    /// Its first entry that is still in the queue, and where that starts.
    head: Box<[u8]>,
    head_start: u64,
    rest: Reader<u8>,
    /// How often its entries were merged.
    level: u32,
}

pub(super) struct OpenRuns {
    order: &'static dyn ByteOrder,
    /// A run that ends gives back its reader at once, and its place when the tournament is next set up.
    runs: Vec<Option<Run>>,
    len: usize,
    tournament: Tournament,
}

impl OpenRuns {
    pub(super) fn new(order: &'static dyn ByteOrder) -> Self {
        Self::of(order, Vec::new())
    }

    fn of(order: &'static dyn ByteOrder, mut runs: Vec<Option<Run>>) -> Self {
        runs.retain(Option::is_some);
        let mut heads = runs.iter().map(|run| run.as_ref().map(|run| order.rank(&run.head)));
        let tournament = Tournament::new(order.shape().key_bits, &mut heads);
        Self { order, len: runs.len(), runs, tournament }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn add(&mut self, entries: Stream<u8>, level: u32) -> Result<()> {
        let mut rest = entries.scan()?;
        let mut head: Box<[u8]> = vec![0; self.order.shape().record_bytes].into();
        if !rest.pull_bytes(&mut head)? {
            return Err(Error::misuse("a run of a queue is empty"));
        }
        let mut runs = std::mem::replace(self, Self::new(self.order)).runs;
        runs.reserve_exact(1);
        runs.push(Some(Run { entries, head, head_start: 0, rest, level }));
        *self = Self::of(self.order, runs);
        Ok(())
    }

    /// The least of the heads.
    #[inline]
    pub(super) fn peek(&self) -> Option<&[u8]> {
        self.runs[self.tournament.winner()?].as_ref().map(|run| &*run.head)
    }

    /// Removes the least of the heads, and puts the next entry of its run in its place.
    pub(super) fn pop(&mut self) -> Result<()> {
        let Some(winner) = self.tournament.winner() else { return Ok(()) };
        let run = self.runs[winner].as_mut().expect("a run that has ended does not win");
        run.head_start += run.head.len() as u64;
        let goes_on = with_constant_size!(run.head.len(), |size| { run.rest.pull_bytes(&mut run.head[..size])? });
        self.tournament.replace_winner(goes_on.then(|| self.order.rank(&run.head)));
        if !goes_on {
            self.runs[winner] = None;
            self.len -= 1;
        }
        Ok(())
    }

    /// Merges all runs into one.
    pub(super) fn merge(mut self, machine: &Machine) -> Result<Stream<u8>> {
        let mut merged = Writer::new(machine)?;
        while let Some(entry) = self.peek() {
            with_constant_size!(entry.len(), |size| { merged.push_bytes(&entry[..size])? });
            self.pop()?;
        }
        merged.finish()
    }

    /// The level up to which there are at least two runs.
    pub(super) fn youngest_level(&self) -> u32 {
        let levels = self.runs.iter().flatten().map(|run| run.level);
        let [_, second] =
            levels.fold([u32::MAX; 2], |[first, second], level| [first.min(level), second.min(first.max(level))]);
        second
    }

    pub(super) fn merge_up_to(&mut self, level: u32, machine: &Machine) -> Result<()> {
        let young = self.runs.iter_mut().map(|run| run.take_if(|run| run.level <= level)).collect();
        let merged = Self::of(self.order, young).merge(machine)?;
        self.add(merged, level + 1)
    }

    /// Closes the readers, and gives what is left of each run.
    pub(super) fn close(&mut self) -> Vec<ClosedRun> {
        let Self { order, runs, .. } = std::mem::replace(self, Self::new(self.order));
        let close =
            |run: Run| ClosedRun { entries: run.entries.slice(run.head_start..u64::MAX), least: order.rank(&run.head) };
        runs.into_iter().flatten().map(close).collect()
    }
}
