//! External mergesort that takes a push and gives a pull, so that scan → sort → scan writes nothing in between.
//!
//! ```
//! use pdmlab_primitives::Workspace;
//! use pdmlab_simulator::{Machine, Params, Source, source};
//!
//! let machine = Machine::new(Params::new(2, 8, 1024)?);
//! let work = Workspace::new(&machine, 1);
//! let sorted = work.sort(source::iter((0..10_000u32).rev()), |&key| key)?;
//! assert!(sorted.into_vec()?.is_sorted());
//! # Ok::<(), pdmlab_simulator::Error>(())
//! ```

mod counting;
mod distribution;
mod key;
mod merge;
mod plan;
mod prefetch;
mod radix;
mod runs;
mod tournament;

pub use distribution::distribution_sort;
pub(crate) use distribution::sample_size;
pub use key::{Key, Order};
use merge::Merger;
use pdmlab_simulator::{Lease, Machine, Record, Result, Sink, Source, Stream, require_memory};
use plan::{Plan, Shape};
use runs::{RunWriter, Runs};

use crate::PriorityQueue;

const STREAM_STRIPES: usize = 6;

/// How a sort uses the disks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disks {
    /// As one disk with blocks of `DB` items. A merge takes about M/DB runs.
    Striped,
    /// Independently where that is cheaper. A merge then takes about M/B runs, which meets sort(N).
    Independent,
}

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

    /// Sorts all records of a source in one part. The source is dropped before the merging starts.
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

/// Sorts a stream with all free memory, which must be at least four stripes.
///
/// O(sort(N)) I/Os in expectation with [`Disks::Independent`]; with [`Disks::Striped`] the base of the logarithm
/// is M/DB.
pub fn sort_stream<T: Record, K: Key>(
    machine: &Machine,
    records: &Stream<T>,
    disks: Disks,
    key: impl Fn(&T) -> K,
) -> Result<Stream<T>> {
    let memory = machine.available().saturating_sub(machine.params().stripe_bytes());
    let mut sorter = Sorter::expecting(machine, memory, disks, key, Some(records.len()))?;
    machine.phase("form runs", || records.scan()?.feed(&mut sorter))?;
    machine.phase("merge", || sorter.finish()?.store(machine))
}

/// A sort that is still taking records. It is not stable, and makes no I/O while the records fit in its memory.
pub struct Sorter<T, O> {
    order: O,
    buffer: Vec<T>,
    runs: RunWriter,
    lease: Lease,
    memory: usize,
}

impl<T: Record, O: Order<T>> Sorter<T, O> {
    /// A sorter that holds `memory` bytes, at least three stripes, until its last record is pulled.
    pub fn new(machine: &Machine, memory: usize, disks: Disks, order: O) -> Result<Self> {
        Self::expecting(machine, memory, disks, order, None)
    }

    /// As [`Sorter::new`]. The number of records, if it is known, tells whether forecasts will pay.
    fn expecting(machine: &Machine, memory: usize, disks: Disks, order: O, records: Option<u64>) -> Result<Self> {
        let stripe = machine.params().stripe_bytes();
        require_memory("a sorter", least_memory::<T>(machine), memory)?;
        let shape = Shape::of::<T, O>();
        let forecast = disks == Disks::Independent && plan::should_forecast(machine, memory, shape, records);
        let lease = machine.lease("sorter", memory - if forecast { stripe } else { 0 })?;
        // A run of whole stripes wastes no I/O on its last one.
        let run_len = ((lease.bytes() - lease.bytes() % stripe) / size_of::<T>()).max(1);
        let runs = RunWriter::new(machine, shape, run_len as u64, forecast)?;
        Ok(Self { order, buffer: Vec::new(), runs, lease, memory })
    }

    /// The number of records pushed.
    pub fn len(&self) -> u64 {
        self.runs.records() + self.buffer.len() as u64
    }

    /// Whether nothing was pushed.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(never)]
    fn make_room(&mut self) -> Result<()> {
        let run_len = self.runs.run_len() as usize;
        if self.buffer.len() == run_len {
            return self.write_run();
        }
        self.buffer.reserve_exact(self.buffer.len().max(64).min(run_len - self.buffer.len()));
        Ok(())
    }

    fn write_run(&mut self) -> Result<()> {
        self.order.sort_records(&mut self.buffer);
        self.runs.write(bytemuck::cast_slice(&self.buffer), &|index| self.order.rank(&self.buffer[index]))?;
        self.buffer.clear();
        Ok(())
    }

    /// Merges until one merge is left, which runs as the records are pulled.
    ///
    /// The earlier merges borrow all memory that is free, so drop what is no longer needed first.
    pub fn finish(self) -> Result<Sorted<T, O>> {
        let memory = self.memory;
        self.finish_within(&[memory])
    }

    /// As [`Sorter::finish`], but it leaves room for what its records are pulled into: it keeps half of its memory, or
    /// less if that costs no pass.
    pub(crate) fn finish_sparingly(self) -> Result<Sorted<T, O>> {
        let least = least_memory::<T>(self.runs.machine());
        let choices = [4, 3, 2].map(|share| (self.memory / share).max(least));
        self.finish_within(&choices)
    }

    /// Keeps the first of `choices` bytes in which one merge can take all runs, or else the last.
    fn finish_within(mut self, choices: &[usize]) -> Result<Sorted<T, O>> {
        let most = choices[choices.len() - 1];
        if self.runs.records() == 0 && size_of_val(&self.buffer[..]) <= most {
            self.order.sort_records(&mut self.buffer);
            self.buffer.shrink_to_fit();
            self.lease.resize(size_of_val(&self.buffer[..]))?;
            return Ok(Sorted(Output::Memory { records: self.buffer.into_iter(), _lease: self.lease }));
        }
        self.write_run()?;
        let Self { order, buffer, runs, lease, .. } = self;
        drop((buffer, lease));
        let mut runs = runs.finish()?;
        let is_enough = |&memory: &usize| Plan::choose(&runs, memory).runs_to_merge(runs.len()).is_none();
        let memory = choices.iter().copied().find(is_enough).unwrap_or(most);
        let plan = Plan::choose(&runs, memory);
        while let Some(count) = plan.runs_to_merge(runs.len()) {
            runs = merge_pass::<T>(runs, count, &plan, &order)?;
        }
        let all = runs.len();
        Ok(Sorted(Output::Merge(Box::new(Merger::new(runs, all, memory, &order)?), order)))
    }
}

fn least_memory<T>(machine: &Machine) -> usize {
    (3 * machine.params().stripe_bytes()).max(size_of::<T>())
}

/// Merges the first `count` runs in groups, and puts the longer runs in their place.
fn merge_pass<T: Record>(mut runs: Runs, count: u64, plan: &Plan, order: &impl Order<T>) -> Result<Runs> {
    let machine = runs.machine().clone();
    let stripe = machine.params().stripe_bytes();
    let mut longer = RunWriter::new(&machine, runs.shape, runs.run_len() * plan.fan_in, plan.forecast)?;
    let _lease = machine.lease("run writer", stripe)?;
    let mut buffer = Vec::with_capacity(stripe);
    for first in (0..count).step_by(plan.fan_in as usize) {
        let mut merger = Merger::<T>::new(runs, plan.fan_in.min(count - first), machine.available(), order)?;
        while let Some(record) = merger.pull(order)? {
            longer.push(&mut buffer, bytemuck::bytes_of(&record), order.rank(&record))?;
        }
        longer.end_run(&mut buffer)?;
        runs = merger.into_remaining_runs();
    }
    Ok(longer.finish()?.followed_by(runs))
}

impl<T: Record, O: Order<T>> Sink<T> for Sorter<T, O> {
    #[inline]
    fn push(&mut self, record: T) -> Result<()> {
        if self.buffer.len() == self.buffer.capacity() {
            self.make_room()?;
        }
        self.buffer.push(record);
        Ok(())
    }
}

/// The records of a [`Sorter`], in order.
pub struct Sorted<T, O>(Output<T, O>);

enum Output<T, O> {
    Memory { records: std::vec::IntoIter<T>, _lease: Lease },
    Merge(Box<Merger<T>>, O),
}

impl<T: Record, O: Order<T>> Source for Sorted<T, O> {
    type Item = T;

    #[inline]
    fn pull(&mut self) -> Result<Option<T>> {
        match &mut self.0 {
            Output::Memory { records, .. } => Ok(records.next()),
            Output::Merge(merger, order) => merger.pull(order),
        }
    }
}
