//! More sorted runs than there are buffers for, so that a queue of three stripes keeps its bound.
//!
//! With `k` stripes of memory, runs of like size are merged `k` at a time, so there are O(k · L) of them, where L is
//! log_k(N/M). Pops come from a batch of the Θ(M) least entries, which is picked by reading the runs one after
//! another. In a random order of the runs, that takes O(k · (L + log k)) I/Os in expectation: a scan for each level.

use std::cmp::Reverse;

use pdmlab_simulator::{Machine, Result, Stream};
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::batch::Batch;
use super::open_runs::{ClosedRun, OpenRuns};
use super::reserve::Reserve;
use crate::sort::ByteOrder;

/// What is kept for each run that a merge takes, and for the runs that wait on its behalf in eight levels.
const BOOKKEEPING_BYTES: usize = 2048;
/// The bookkeeping of this fan-in counts as state of constant size.
const FAN_IN_WITHOUT_LEASE: usize = 12;

struct Run {
    /// What is still in the queue. Its first entries may have copies in the batch.
    entries: Stream<u8>,
    /// How many of `entries` were popped since it was last cut.
    popped: u64,
    /// The least rank that is not in the batch, if there is one. It says if the run is worth reading.
    next: Option<u128>,
    /// The serial number of its first entry in the batch. These ascend with the runs.
    first_serial: u32,
    level: u32,
}

pub(super) struct Shelf {
    machine: Machine,
    order: &'static dyn ByteOrder,
    runs: Vec<Run>,
    /// The least entries, in descending order. It is empty only if all runs are.
    batch: Batch,
    most_in_batch: usize,
    next_serial: u32,
    fan_in: usize,
    rng: ChaCha8Rng,
}

impl Shelf {
    /// Takes over runs. The queue keeps `newest` entries in its `memory`, except
    /// during [`Shelf::add`], which must follow.
    pub(super) fn new(
        machine: &Machine,
        order: &'static dyn ByteOrder,
        memory: usize,
        newest: usize,
        runs: Vec<ClosedRun>,
    ) -> Self {
        let (stripe, size) = (machine.params().stripe_bytes(), order.shape().record_bytes);
        let (for_merge, bookkeeping) = (memory - stripe, BOOKKEEPING_BYTES + 10 * size);
        let leased_fan_in = (for_merge / 4 / bookkeeping + FAN_IN_WITHOUT_LEASE)
            .min((for_merge + FAN_IN_WITHOUT_LEASE * bookkeeping) / (stripe + bookkeeping));
        let fan_in = (for_merge / stripe).min(leased_fan_in);
        let for_batch =
            (for_merge - newest * size).saturating_sub(fan_in.saturating_sub(FAN_IN_WITHOUT_LEASE) * bookkeeping);
        let run = |ClosedRun { entries, least }| {
            let level = (entries.len() / (newest * size) as u64).max(1).ilog(fan_in as u64);
            Run { entries, popped: 0, next: Some(least), first_serial: 0, level }
        };
        Self {
            machine: machine.clone(),
            order,
            runs: runs.into_iter().map(run).collect(),
            batch: Batch::with_room(order, 0),
            // The limit keeps serial numbers within 32 bits.
            most_in_batch: (for_batch / Batch::bytes_each(size)).clamp(1, u32::MAX as usize / (128 * fan_in)),
            next_serial: 0,
            fan_in,
            rng: machine.rng(),
        }
    }

    pub(super) fn peek(&self) -> Option<&[u8]> {
        self.batch.len().checked_sub(1).map(|last| self.batch.entry(last))
    }

    /// Removes the entry that [`Shelf::peek`] shows, which must exist.
    pub(super) fn pop(&mut self, reserve: &mut Reserve) -> Result<()> {
        let (_, serial) = self.batch.pop_last();
        self.run_of(serial).popped += 1;
        if self.batch.len() == 0 {
            let loan = reserve.lend()?;
            self.drop_batch();
            self.pick(self.most_in_batch)?;
            reserve.reclaim(loan)?;
        }
        Ok(())
    }

    /// Adds a run. It may use all of the queue's memory.
    pub(super) fn add(&mut self, ClosedRun { entries, least }: ClosedRun) -> Result<()> {
        self.runs.push(Run { entries, popped: 0, next: Some(least), first_serial: self.next_serial, level: 0 });
        if self.batch.len() > 0 && self.crowded_level().is_none() {
            return self.offer(self.runs.len() - 1, self.batch.len());
        }
        self.drop_batch();
        while let Some(level) = self.crowded_level() {
            let mut open = OpenRuns::new(self.order);
            for run in self.runs.extract_if(.., |run| run.level == level).take(self.fan_in) {
                open.add(run.entries, level)?;
            }
            let next = open.peek().map(|least| self.order.rank(least));
            let entries = open.merge(&self.machine)?;
            self.runs.push(Run { entries, popped: 0, next, first_serial: 0, level: level + 1 });
        }
        // One entry is enough to peek at. A whole batch would be wasted if only pushes follow.
        self.pick(1)
    }

    fn crowded_level(&self) -> Option<u32> {
        let mut counts = [0; u64::BITS as usize];
        self.runs.iter().for_each(|run| counts[run.level as usize] += 1);
        counts.iter().position(|&count| count >= self.fan_in).map(|level| level as u32)
    }

    fn run_of(&mut self, serial: u32) -> &mut Run {
        let index = self.runs.partition_point(|run| run.first_serial <= serial) - 1;
        &mut self.runs[index]
    }

    /// Forgets the batch, and cuts what was popped off the runs.
    fn drop_batch(&mut self) {
        let batch = std::mem::replace(&mut self.batch, Batch::with_room(self.order, 0));
        for (rank, serial) in (0..batch.len()).map(|index| batch.key(index)) {
            self.run_of(serial).next = Some(rank);
        }
        let size = self.order.shape().record_bytes as u64;
        self.runs.retain_mut(|run| {
            run.entries = run.entries.slice(std::mem::take(&mut run.popped) * size..u64::MAX);
            !run.entries.is_empty()
        });
    }

    /// Picks a new batch of up to `len` entries. The run with the least key goes first, since it may make all the
    /// others needless to read.
    fn pick(&mut self, len: usize) -> Result<()> {
        self.runs.shuffle(&mut self.rng);
        if let Some(best) = (0..self.runs.len()).max_by_key(|&run| self.runs[run].next.map(Reverse)) {
            self.runs.swap(0, best);
        }
        self.runs.iter_mut().for_each(|run| run.first_serial = u32::MAX);
        (self.batch, self.next_serial) = (Batch::with_room(self.order, len), 0);
        self.offer(0, len)
    }

    /// Keeps in the batch the `len` least among its entries and those of the runs from `first` on.
    fn offer(&mut self, first: usize, len: usize) -> Result<()> {
        let enters = |batch: &Batch, rank: u128| batch.len() < len || rank < batch.key(0).0;
        let mut entry = vec![0; self.order.shape().record_bytes];
        for index in first..self.runs.len() {
            let run = &mut self.runs[index];
            run.first_serial = self.next_serial;
            if !run.next.is_some_and(|next| enters(&self.batch, next)) {
                continue;
            }
            let mut entries = run.entries.scan()?;
            self.runs[index].next = loop {
                let next = entries.pull_bytes(&mut entry)?.then(|| self.order.rank(&entry));
                if !next.is_some_and(|rank| enters(&self.batch, rank)) {
                    break next;
                }
                if self.batch.len() == len {
                    let (rank, serial) = self.batch.pop_greatest();
                    self.run_of(serial).next = Some(rank);
                }
                self.batch.push(&entry, self.next_serial);
                self.next_serial += 1;
            };
        }
        self.batch.sort();
        Ok(())
    }
}
