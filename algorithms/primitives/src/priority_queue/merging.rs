//! The queue on striped disks, after the array heap (Brodal and Katajainen).
//!
//! Half the memory holds new entries, which are written as a sorted run when it is full. The other half reads up to
//! `r` runs, a stripe of each; when there are more, the youngest are merged. That takes O(log_r(N/M)) passes while the
//! passes are few beside `r`. After that the runs go to a [`Shelf`], where they need no buffers.

use pdmlab_simulator::{Params, Result, Stream};

use super::front::{AnyFront, grow};
use super::open_runs::{ClosedRun, OpenRuns};
use super::reserve::Reserve;
use super::shelf::Shelf;
use crate::sort::ByteOrder;

/// What is kept for each run beside its buffer and its first record.
const BOOKKEEPING_BYTES: usize = 288;
/// The bookkeeping of this many runs counts as state of constant size.
const RUNS_WITHOUT_LEASE: usize = 16;

/// How many runs a queue reads at once.
pub(super) fn most_runs(params: Params, memory: usize, entry_bytes: usize) -> usize {
    let (stripe, bookkeeping) = (params.stripe_bytes(), BOOKKEEPING_BYTES + 2 * entry_bytes);
    (memory / 2 / stripe).min((memory / 2 + RUNS_WITHOUT_LEASE * bookkeeping) / (stripe + bookkeeping)).max(2)
}

pub(super) struct Merging {
    order: &'static dyn ByteOrder,
    /// The most entries in the front, which has the newest.
    most_newest: usize,
    runs: OpenRuns,
    most_runs: usize,
    /// While there is one, it has all the runs.
    shelf: Option<Box<Shelf>>,
    memory: usize,
    reserve: Reserve,
}

impl Merging {
    pub(super) fn new(reserve: Reserve, order: &'static dyn ByteOrder) -> Self {
        let (params, memory, size) = (reserve.machine.params(), reserve.lease.bytes(), order.shape().record_bytes);
        let (most_runs, stripe) = (most_runs(params, memory, size), params.stripe_bytes());
        let bookkeeping = most_runs.saturating_sub(RUNS_WITHOUT_LEASE) * (BOOKKEEPING_BYTES + 2 * size);
        let for_newest = memory - most_runs * stripe - bookkeeping;
        let most_newest = ((for_newest - for_newest % stripe) / size).max(1);
        Self { order, most_newest, runs: OpenRuns::new(order), most_runs, shelf: None, memory, reserve }
    }

    /// The least entry on disk.
    pub(super) fn peek(&self) -> Option<&[u8]> {
        self.runs.peek().or_else(|| self.shelf.as_ref()?.peek())
    }

    /// Removes that entry.
    pub(super) fn pop(&mut self) -> Result<()> {
        if let Some(shelf) = &mut self.shelf {
            shelf.pop(&mut self.reserve)?;
            self.shelf.take_if(|shelf| shelf.peek().is_none());
            return Ok(());
        }
        let (runs, free) = (self.runs.len(), self.reserve.machine.available());
        self.runs.pop()?;
        if self.runs.len() < runs {
            self.reserve.reclaim(free)?;
        }
        Ok(())
    }

    /// Enlarges a full front, or writes it as a run.
    pub(super) fn make_room(&mut self, front: &mut dyn AnyFront) -> Result<()> {
        if front.len() < self.most_newest {
            grow(front, self.most_newest);
            return Ok(());
        }
        let entries = front.sort();
        let least = self.order.rank(&entries[..self.order.shape().record_bytes]);
        let run = ClosedRun { entries: Stream::from_slice(&self.reserve.machine, entries)?, least };
        // A merge may need the memory of the front.
        front.refill(0);
        front.resize(0);
        let loan = self.reserve.lend()?;
        self.add(run)?;
        front.resize(self.most_newest);
        self.reserve.reclaim(loan)
    }

    fn add(&mut self, run: ClosedRun) -> Result<()> {
        let machine = &self.reserve.machine;
        if self.runs.len() == self.most_runs {
            let level = self.runs.youngest_level();
            if level < 2 + self.most_runs.ilog2() {
                self.runs.merge_up_to(level, machine)?;
            } else {
                let shelf = Shelf::new(machine, self.order, self.memory, self.most_newest, self.runs.close());
                self.shelf = Some(Box::new(shelf));
            }
        }
        match &mut self.shelf {
            Some(shelf) => shelf.add(run),
            None => self.runs.add(run.entries, 0),
        }
    }
}
