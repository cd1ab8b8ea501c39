//! The typed ends of a mergesort. They are compiled for every key, so they only collect and hand out records.

use std::marker::PhantomData;

use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Machine, Pair, Record, Result, Sink, Source, Stream, with_bytes};

use super::key::{Key, OnBytes, Order};
use super::passes::{Disks, Forming, Giving, Keep};
use super::prefetch::{BlockId, Forecast, push_forecasts};
use super::runs::{Run, Runs};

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
    forming: Box<Forming>,
    record: PhantomData<T>,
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
        let forming = Forming::new(machine, memory, disks, OnBytes::<T, O>::SHAPE, records)?;
        Ok(Self { order, forming, record: PhantomData })
    }

    /// The number of records pushed.
    pub fn len(&self) -> u64 {
        self.forming.len()
    }

    /// Whether nothing was pushed.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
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

    #[inline]
    fn finish_keeping(self, keep: Keep) -> Result<Sorted<T, O>> {
        let giving = self.forming.finish(keep, &OnBytes::new(&self.order), sort_forecasts)?;
        Ok(Sorted { order: self.order, giving, record: PhantomData })
    }
}

impl<T: Record, O: Order<T>> Sink<T> for Sorter<T, O> {
    #[inline]
    fn push(&mut self, record: T) -> Result<()> {
        let run = &mut self.forming.run;
        if run.capacity() - run.len() < size_of::<T>() {
            return with_bytes(record, |bytes| self.forming.push_beyond_room(bytes, &OnBytes::new(&self.order)));
        }
        run.extend_from_slice(bytemuck::bytes_of(&record));
        Ok(())
    }

    fn push_packed(&mut self, records: &[u8]) -> Result<()> {
        self.forming.push_all(records, &OnBytes::new(&self.order))
    }
}

/// The records of a [`Sorter`], in order.
pub struct Sorted<T, O> {
    order: O,
    giving: Box<Giving>,
    record: PhantomData<T>,
}

impl<T: Record, O: Order<T>> Source for Sorted<T, O> {
    type Item = T;

    #[inline]
    fn pull(&mut self) -> Result<Option<T>> {
        let giving = &mut *self.giving;
        if giving.taken == giving.batch.len() {
            giving.refill(&OnBytes::new(&self.order))?;
        }
        let Some(bytes) = giving.batch.get(giving.taken..giving.taken + size_of::<T>()) else { return Ok(None) };
        giving.taken += size_of::<T>();
        Ok(Some(bytemuck::pod_read_unaligned(bytes)))
    }

    fn feed(mut self, sink: &mut impl Sink<T>) -> Result<()> {
        while let records @ [_, ..] = self.giving.take_batch(&OnBytes::new(&self.order))? {
            sink.push_packed(records)?;
        }
        Ok(())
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
