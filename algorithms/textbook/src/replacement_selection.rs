//! Mergesort with runs from replacement selection (Knuth, *The art of computer programming*, section 5.4.1).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use pdmlab_simulator::{ITEM_BYTES, Machine, Result, Sink, Source, Stream, Writer};

/// The keys that are read, and the keys and lengths of the runs that are written.
const STREAM_STRIPES: usize = 3;
/// What a merge keeps for each run beside its buffer: the state of a reader, a pointer to that, and a [`Front`].
const RUN_BYTES: usize = 120;

/// The least key of a run that is not yet merged, and the run's number.
type Front = Reverse<(u64, usize)>;

/// Sorted runs of any lengths, one after another.
///
/// ```
/// use pdmlab_simulator::{Machine, Params, Source, source};
/// use pdmlab_textbook::Runs;
///
/// let machine = Machine::new(Params::new(1, 16, 1024)?);
/// let nearly_sorted = source::iter((0..10_000).map(|key| key ^ 0xff)).store(&machine)?;
/// let runs = Runs::by_replacement_selection(&machine, &nearly_sorted, Runs::largest_heap(&machine))?;
/// assert_eq!(runs.lengths().to_vec()?, [10_000]);
/// assert!(runs.merge(&machine)?.to_vec()?.is_sorted());
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
pub struct Runs {
    keys: Stream<u64>,
    lengths: Stream<u64>,
}

impl Runs {
    /// The most keys that the heap can have in the memory that is free.
    pub fn largest_heap(machine: &Machine) -> usize {
        machine.available().saturating_sub(STREAM_STRIPES * machine.params().stripe_bytes()) / ITEM_BYTES
    }

    /// Forms runs in one pass, through a heap of `heap_items` keys.
    ///
    /// The least key goes out and the next one of the input comes in. That joins the current run unless it is too
    /// small, and then waits for the next. Random keys give runs of twice the heap, descending keys of once the heap,
    /// and ascending keys one run.
    pub fn by_replacement_selection(machine: &Machine, keys: &Stream<u64>, heap_items: usize) -> Result<Self> {
        pdmlab_simulator::require_memory("replacement selection", ITEM_BYTES, heap_items.saturating_mul(ITEM_BYTES))?;
        let heap_items = keys.len().min(heap_items as u64) as usize;
        let _lease = machine.lease("heap", heap_items * ITEM_BYTES)?;
        let (mut input, mut output, mut lengths) = (keys.scan()?, Writer::new(machine)?, Writer::new(machine)?);
        let mut held = Vec::with_capacity(heap_items);
        for _ in 0..heap_items {
            held.push(input.expect_next()?);
        }
        while !held.is_empty() {
            // The first `current` keys are the heap of this run, and the others wait for the next.
            let (mut current, start) = (held.len(), output.len());
            output.start_run();
            (0..current / 2).rev().for_each(|index| sift_down(&mut held, index));
            while current > 0 {
                let least = held[0];
                output.push(least)?;
                match input.pull()? {
                    Some(key) if key >= least => held[0] = key,
                    Some(key) => {
                        current -= 1;
                        held[0] = held[current];
                        held[current] = key;
                    }
                    None => {
                        current -= 1;
                        held[0] = held[current];
                        held.swap_remove(current);
                    }
                }
                sift_down(&mut held[..current], 0);
            }
            lengths.push(output.len() - start)?;
        }
        Ok(Self { keys: output.finish()?, lengths: lengths.finish()? })
    }

    /// The number of keys in each run.
    pub fn lengths(&self) -> &Stream<u64> {
        &self.lengths
    }

    /// Merges about M/DB runs at a time, with all free memory, until one is left.
    pub fn merge(mut self, machine: &Machine) -> Result<Stream<u64>> {
        let stripe = machine.params().stripe_bytes();
        let (fixed, bookkeeping) = (STREAM_STRIPES * stripe, RUN_BYTES);
        pdmlab_simulator::require_memory("a merge", fixed + 2 * (stripe + bookkeeping), machine.available())?;
        let fan_in = (machine.available() - fixed) / (stripe + bookkeeping);
        let _lease = machine.lease("heap", fan_in * bookkeeping)?;
        while self.lengths.len() > 1 {
            self = self.merge_pass(machine, fan_in)?;
        }
        Ok(self.keys)
    }

    fn merge_pass(&self, machine: &Machine, fan_in: usize) -> Result<Self> {
        let (mut lengths, mut merged, mut merged_lengths) =
            (self.lengths.scan()?, Writer::new(machine)?, Writer::new(machine)?);
        for first in (0..self.lengths.len()).step_by(fan_in) {
            let (count, start) = ((self.lengths.len() - first).min(fan_in as u64) as usize, merged.len());
            let (mut runs, mut fronts) = (Vec::with_capacity(count), BinaryHeap::<Front>::with_capacity(count));
            let mut end = start;
            merged.start_run();
            for run in 0..count {
                let length = lengths.expect_next()?;
                runs.push(self.keys.slice(end..end + length).scan()?);
                fronts.push(Reverse((runs[run].expect_next()?, run)));
                end += length;
            }
            while let Some(mut front) = fronts.peek_mut() {
                let Reverse((key, run)) = *front;
                merged.push(key)?;
                match runs[run].pull()? {
                    Some(next) => *front = Reverse((next, run)),
                    None => drop(PeekMut::pop(front)),
                }
            }
            merged_lengths.push(end - start)?;
        }
        Ok(Self { keys: merged.finish()?, lengths: merged_lengths.finish()? })
    }
}

/// The library's heap cannot share its array with the keys that wait.
fn sift_down(heap: &mut [u64], mut index: usize) {
    while let left = 2 * index + 1
        && left < heap.len()
    {
        let child = left + usize::from(heap.get(left + 1).is_some_and(|&right| right < heap[left]));
        if heap[index] <= heap[child] {
            return;
        }
        heap.swap(index, child);
        index = child;
    }
}
