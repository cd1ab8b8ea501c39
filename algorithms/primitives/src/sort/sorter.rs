//! The typed ends of a mergesort. They are compiled for every key, so they only collect and hand out records.

use std::ops::Range;

use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Machine, Pair, Record, Result, Sink, Source, Stream};

use super::key::{Key, OnBytes, Order};
use super::passes::{Disks, Ending, Keep, Passes, batch_len};
use super::prefetch::{BlockId, Forecast, push_forecasts};
use super::runs::{Run, Runs};

/// The buffer of a sorter starts with room for this many records, and doubles.
const FIRST_CAPACITY: usize = 64;

/// Sorts a stream with all free memory, which must be at least four stripes. Records with equal keys keep their order.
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

/// A sort that is still taking records. It is stable, and makes no I/O while the records fit in its memory.
pub struct Sorter<T, O> {
    order: O,
    /// The run that is being formed.
    buffer: Vec<T>,
    passes: Box<Passes>,
}

impl<T: Record, O: Order<T>> Sorter<T, O> {
    /// A sorter that holds `memory` bytes, at least three stripes, until its last record is pulled.
    #[inline]
    pub fn new(machine: &Machine, memory: usize, disks: Disks, order: O) -> Result<Self> {
        Self::expecting(machine, memory, disks, order, None)
    }

    /// As [`Sorter::new`], with the number of records if that is known.
    #[inline]
    fn expecting(machine: &Machine, memory: usize, disks: Disks, order: O, records: Option<u64>) -> Result<Self> {
        let passes = Passes::new(machine, memory, disks, OnBytes::<T, O>::SHAPE, records)?;
        Ok(Self { order, buffer: Vec::new(), passes })
    }

    /// The number of records pushed.
    pub fn len(&self) -> u64 {
        self.passes.records() + self.buffer.len() as u64
    }

    /// Whether nothing was pushed.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[cold]
    #[inline(never)]
    fn make_room(&mut self) -> Result<()> {
        let room_in_run = self.passes.run_len() - self.buffer.len();
        if room_in_run > 0 {
            self.buffer.reserve_exact(self.buffer.len().max(FIRST_CAPACITY).min(room_in_run));
            return Ok(());
        }
        self.order.sort_records(&mut self.buffer);
        self.passes.write_run(bytemuck::cast_slice(&self.buffer), &OnBytes::new(&self.order))?;
        self.buffer.clear();
        Ok(())
    }

    /// Merges until one merge is left, which runs as the records are pulled.
    ///
    /// The earlier merges borrow all memory that is free, so drop what is no longer needed first.
    #[inline]
    pub fn finish(self) -> Result<Sorted<T, O>> {
        self.finish_keeping(Keep::All)
    }

    /// As [`Sorter::finish`], but it leaves room for what its records are pulled into: it keeps half of its memory, or
    /// less if that costs no pass.
    #[inline]
    pub(crate) fn finish_sparingly(self) -> Result<Sorted<T, O>> {
        self.finish_keeping(Keep::Little)
    }

    #[inline(never)]
    fn finish_keeping(self, keep: Keep) -> Result<Sorted<T, O>> {
        let Self { order, mut buffer, mut passes } = self;
        order.sort_records(&mut buffer);
        let bytes = buffer.len() * size_of::<T>();
        if passes.may_keep(bytes, keep) {
            buffer.shrink_to_fit();
            return Ok(Sorted { order, unread: 0..buffer.len(), batch: buffer, ending: passes.end_in_memory(bytes)? });
        }
        passes.write_run(bytemuck::cast_slice(&buffer), &OnBytes::new(&order))?;
        drop(buffer);
        let ending = passes.merge(keep, &OnBytes::new(&order), sort_forecasts)?;
        Ok(Sorted { order, batch: bytemuck::zeroed_vec(batch_len(OnBytes::<T, O>::SHAPE)), unread: 0..0, ending })
    }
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
pub struct Sorted<T, O> {
    order: O,
    /// All records if they fit in memory, and else the latest of the merge.
    batch: Vec<T>,
    unread: Range<usize>,
    ending: Box<Ending>,
}

impl<T: Record, O: Order<T>> Sorted<T, O> {
    #[inline(never)]
    fn refill(&mut self) -> Result<()> {
        let bytes = self.ending.next_batch(bytemuck::cast_slice_mut(&mut self.batch), &OnBytes::new(&self.order))?;
        self.unread = 0..bytes / size_of::<T>();
        Ok(())
    }
}

impl<T: Record, O: Order<T>> Source for Sorted<T, O> {
    type Item = T;

    #[inline]
    fn pull(&mut self) -> Result<Option<T>> {
        if self.unread.is_empty() {
            self.refill()?;
        }
        Ok(self.unread.next().map(|index| self.batch[index]))
    }
}

/// See [`super::prefetch::SortForecasts`].
fn sort_forecasts(runs: &Runs, group: &[Run]) -> Result<Boxed<'static, BlockId>> {
    let rank = |words: &[u32]| words.iter().fold(0, |rank, &word| rank << u32::BITS | u128::from(!word));
    match runs.shape.key_words() {
        1 => latest_first::<1, _>(runs, group, move |&Pair(key, _)| rank(&key) as u32),
        2 => latest_first::<2, _>(runs, group, move |&Pair(key, _)| rank(&key) as u64),
        _ => latest_first::<4, _>(runs, group, move |&Pair(key, _)| rank(&key)),
    }
}

fn latest_first<const WORDS: usize, K: Key>(
    runs: &Runs,
    group: &[Run],
    key: impl Fn(&Forecast<WORDS>) -> K + 'static,
) -> Result<Boxed<'static, BlockId>> {
    let machine = runs.machine();
    let memory = machine.available() - machine.params().stripe_bytes();
    let mut sorter = Sorter::new(machine, memory, Disks::Independent, key)?;
    push_forecasts(runs, group, &mut sorter)?;
    Ok(Box::new(sorter.finish()?.map(|Pair(_, id)| id)))
}
