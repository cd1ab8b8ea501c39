//! How an algorithm divides its memory.

use pdmlab_simulator::{Machine, Record, Result, Source};

use crate::priority_queue::PriorityQueue;
use crate::sort::{Disks, Key, Sorted, Sorter};

const STREAM_STRIPES: usize = 6;

/// The free memory, divided among the sorters and priority queues that are alive at once.
///
/// Six stripes are left for streams and stacks. At the least memory of 32 stripes, that allows up to six parts.
#[derive(Clone)]
pub struct Workspace {
    machine: Machine,
    part: usize,
}

impl Workspace {
    /// Divides what is free now into `parts` equal parts. Nothing is leased until a sorter is made.
    pub fn new(machine: &Machine, parts: usize) -> Self {
        Self::leaving(machine, STREAM_STRIPES, parts)
    }

    /// As [`Workspace::new`], for a caller that knows how many stripes it still needs for streams.
    pub(crate) fn leaving(machine: &Machine, stripes: usize, parts: usize) -> Self {
        let for_streams = stripes * machine.params().stripe_bytes();
        Self { machine: machine.clone(), part: machine.available().saturating_sub(for_streams) / parts.max(1) }
    }

    /// One part of what is free now, but at most half of `M`: for a sorter that is filled beside the caller's
    /// pipeline and emptied beside a later one.
    pub fn at_most_half(machine: &Machine) -> Self {
        let half = machine.params().memory_bytes().saturating_sub(STREAM_STRIPES * machine.params().stripe_bytes()) / 2;
        Self { machine: machine.clone(), part: Self::new(machine, 1).part.min(half) }
    }

    /// A priority queue that holds one part.
    pub fn priority_queue<K: Record + Key, V: Record>(&self) -> Result<PriorityQueue<K, V>> {
        PriorityQueue::new(&self.machine, self.part)
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The bytes of one part.
    pub fn part(&self) -> usize {
        self.part
    }

    /// A sorter that holds one part.
    pub fn sorter<T: Record, K: Key, F: Fn(&T) -> K>(&self, key: F) -> Result<Sorter<T, F>> {
        Sorter::new(&self.machine, self.part, Disks::Independent, key)
    }

    /// Sorts all records of a source in one part, stably. The source is dropped before the merging starts.
    #[inline(never)]
    pub fn sort<S: Source<Item: Record>, K: Key, F: Fn(&S::Item) -> K>(
        &self,
        records: S,
        key: F,
    ) -> Result<Sorted<S::Item, F>> {
        let mut sorter = self.sorter(key)?;
        records.feed(&mut sorter)?;
        sorter.finish()
    }
}
