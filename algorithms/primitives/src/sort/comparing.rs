//! Mergesort by a comparison, for an order that no key of 128 bits gives. It stripes its disks.

use std::cmp::Ordering;

use pdmlab_simulator::{Machine, Record, Result, Sink, Source, Stream, Writer, outside_memory, require_memory};

use crate::Workspace;
use crate::merge::merge_by;

/// What a merge keeps for each run beside its buffer and its head.
const BOOKKEEPING_BYTES: usize = 152;
/// So much of that counts as state of constant size. It lets 320 runs of keys have every buffer, as in the textbooks.
const UNLEASED_BYTES: usize = 50 << 10;

/// Sorts by a comparison, stably, in one part of `work`, which must hold three stripes. The source is dropped before the
/// merging starts.
///
/// O(scan(N) · log<sub>M/DB</sub>(N/DB)) I/Os. Where a [`Key`](crate::Key) will do, [`Workspace::sort`] is faster and uses
/// the disks independently.
///
/// ```
/// use pdmlab_primitives::{Workspace, sort::sort_by};
/// use pdmlab_simulator::{Machine, Params, source};
///
/// let machine = Machine::new(Params::new(1, 8, 1024)?);
/// let fractions = source::iter((1..5000u64).map(|top| [top, top + 1]).rev());
/// let sorted = sort_by(&Workspace::new(&machine, 1), fractions, |[a, b], [c, d]| (a * d).cmp(&(c * b)))?;
/// assert_eq!(sorted.get(0)?, Some([1, 2]));
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
pub fn sort_by<T: Record>(
    work: &Workspace,
    mut records: impl Source<Item = T>,
    compare: impl Fn(&T, &T) -> Ordering,
) -> Result<Stream<T>> {
    let (machine, stripe) = (work.machine(), work.machine().params().stripe_bytes());
    require_memory("a sort by comparison", 3 * stripe.max(size_of::<T>()), work.part())?;
    let run_len = (work.part() - stripe) / size_of::<T>();
    let lease = machine.lease("sorter", run_len * size_of::<T>())?;
    let (mut runs, mut run) = (Writer::new(machine)?, Vec::with_capacity(run_len));
    loop {
        while run.len() < run_len
            && let Some(record) = records.pull()?
        {
            run.push(record);
        }
        if run.is_empty() {
            break;
        }
        outside_memory(|| run.sort_by(&compare));
        run.drain(..).try_for_each(|record| runs.push(record))?;
    }
    drop((records, run, lease));
    Ok(merge_runs(machine, runs.finish()?, run_len as u64, work.part(), compare)?.0)
}

/// Merges the sorted runs of `run_len` records that a stream consists of, in `memory` bytes: a stripe for each run, and one
/// for the output. Every pass copies all records. Returns the sorted stream, and the number of passes.
pub fn merge_runs<T: Record>(
    machine: &Machine,
    mut runs: Stream<T>,
    mut run_len: u64,
    memory: usize,
    compare: impl Fn(&T, &T) -> Ordering,
) -> Result<(Stream<T>, u32)> {
    let (stripe, bookkeeping) = (machine.params().stripe_bytes(), BOOKKEEPING_BYTES + size_of::<T>());
    require_memory("a merge", 3 * stripe, memory)?;
    let for_runs = memory - stripe;
    let fan_in = (for_runs / stripe).min((for_runs + UNLEASED_BYTES) / (stripe + bookkeeping)).max(2);
    let _lease = machine.lease("run buffers", (fan_in * bookkeeping).saturating_sub(UNLEASED_BYTES))?;
    let mut passes = 0;
    run_len = run_len.max(1);
    while run_len < runs.len() {
        let (mut longer, group_len) = (Writer::new(machine)?, run_len.saturating_mul(fan_in as u64));
        for group in
            (0..runs.len().div_ceil(group_len)).map(|group| runs.slice(group * group_len..u64::MAX).slice(0..group_len))
        {
            let count = group.len().div_ceil(run_len);
            let mut readers = Vec::with_capacity(count as usize);
            for run in 0..count {
                readers.push(group.slice(run * run_len..(run + 1) * run_len).scan()?);
            }
            merge_by(readers, &compare)?.feed(&mut longer)?;
        }
        (runs, run_len, passes) = (longer.finish()?, group_len, passes + 1);
    }
    Ok((runs, passes))
}
