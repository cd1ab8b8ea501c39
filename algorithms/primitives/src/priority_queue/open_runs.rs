//! Sorted runs that are read at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use pdmlab_simulator::{Error, Machine, Reader, Result, Stream, Writer};

use crate::sort::ByteOrder;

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
    slots: Vec<Option<Run>>,
    /// The rank of each head, with its slot. No two are equal, so the heap has no choice of its own to make.
    heads: BinaryHeap<(Reverse<u128>, usize)>,
}

impl OpenRuns {
    pub(super) fn new(order: &'static dyn ByteOrder) -> Self {
        Self { order, slots: Vec::new(), heads: BinaryHeap::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.heads.len()
    }

    pub(super) fn add(&mut self, entries: Stream<u8>, level: u32) -> Result<()> {
        let mut rest = entries.scan()?;
        let mut head: Box<[u8]> = vec![0; self.order.shape().record_bytes].into();
        if !rest.pull_bytes(&mut head)? {
            return Err(Error::misuse("a run of a queue is empty"));
        }
        let slot = self.slots.iter().position(Option::is_none).unwrap_or(self.slots.len());
        self.heads.push((Reverse(self.order.rank(&head)), slot));
        self.slots.resize_with(self.slots.len().max(slot + 1), || None);
        self.slots[slot] = Some(Run { entries, head, head_start: 0, rest, level });
        Ok(())
    }

    /// The least of the heads.
    #[inline]
    pub(super) fn peek(&self) -> Option<&[u8]> {
        let &(_, slot) = self.heads.peek()?;
        self.slots[slot].as_ref().map(|run| &*run.head)
    }

    /// Removes the least of the heads, and puts the next entry of its run in its place.
    #[inline]
    pub(super) fn pop(&mut self) -> Result<()> {
        let Some(mut least) = self.heads.peek_mut() else { return Ok(()) };
        let run = self.slots[least.1].as_mut().expect("a head has its run");
        if run.rest.pull_bytes(&mut run.head)? {
            run.head_start += run.head.len() as u64;
            least.0 = Reverse(self.order.rank(&run.head));
        } else {
            self.slots[PeekMut::pop(least).1] = None;
        }
        Ok(())
    }

    /// Merges the runs that have a head into one.
    pub(super) fn merge(&mut self, machine: &Machine) -> Result<Stream<u8>> {
        let mut merged = Writer::new(machine)?;
        while let Some(entry) = self.peek() {
            merged.push_bytes(entry)?;
            self.pop()?;
        }
        merged.finish()
    }

    /// The level up to which there are at least two runs.
    pub(super) fn youngest_level(&self) -> u32 {
        let levels = self.slots.iter().flatten().map(|run| run.level);
        let [_, second] =
            levels.fold([u32::MAX; 2], |[first, second], level| [first.min(level), second.min(first.max(level))]);
        second
    }

    pub(super) fn merge_up_to(&mut self, level: u32, machine: &Machine) -> Result<()> {
        let is_young = |&(_, slot): &(_, usize)| self.slots[slot].as_ref().is_some_and(|run| run.level <= level);
        let (young, old) = self.heads.drain().partition(is_young);
        self.heads = young;
        let merged = self.merge(machine)?;
        self.heads = old;
        self.add(merged, level + 1)
    }

    /// Closes the readers, and gives what is left of each run.
    pub(super) fn close(&mut self) -> Vec<ClosedRun> {
        let Self { order, slots, .. } = std::mem::replace(self, Self::new(self.order));
        let close =
            |run: Run| ClosedRun { entries: run.entries.slice(run.head_start..u64::MAX), least: order.rank(&run.head) };
        slots.into_iter().flatten().map(close).collect()
    }
}
