//! The passes of a mergesort, on bytes: it takes sorted runs, and merges until one merge is left.

use pdmlab_simulator::{Lease, Machine, Result, require_memory};

use super::bytes::{ByteOrder, Shape};
use super::merge::Merger;
use super::plan::{self, Plan};
use super::prefetch::SortForecasts;
use super::runs::{RunWriter, Runs};

/// A merge gives about this much at a time. The batch counts as state of constant size.
const BATCH_BYTES: usize = 512;

/// How a sort uses the disks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disks {
    /// As one disk with blocks of `DB` items. A merge takes about M/DB runs.
    Striped,
    /// Independently where that is cheaper. A merge then takes about M/B runs, which meets sort(N).
    Independent,
}

/// How much of its memory a sort keeps while its records are pulled.
#[derive(Clone, Copy)]
pub(super) enum Keep {
    All,
    /// Half, or less if that costs no pass.
    Little,
}

/// The number of records in a batch.
pub(super) const fn batch_len(shape: Shape) -> usize {
    BATCH_BYTES.div_ceil(shape.record_bytes)
}

fn least_memory(machine: &Machine, shape: Shape) -> usize {
    (3 * machine.params().stripe_bytes()).max(shape.record_bytes)
}

/// A sort that is still taking runs.
pub(super) struct Passes {
    runs: RunWriter,
    shape: Shape,
    /// For the run that is being formed.
    lease: Lease,
    memory: usize,
}

/// What a sort holds while its records are pulled.
pub(super) enum Ending {
    /// The memory of its only run, which never left it.
    InMemory {
        _lease: Lease,
    },
    LastMerge(Merger),
}

impl Passes {
    /// The number of `records`, if it is known, tells whether forecasts will pay.
    pub(super) fn new(
        machine: &Machine,
        memory: usize,
        disks: Disks,
        shape: Shape,
        records: Option<u64>,
    ) -> Result<Box<Self>> {
        let stripe = machine.params().stripe_bytes();
        require_memory("a sorter", least_memory(machine, shape), memory)?;
        let forecast = disks == Disks::Independent && plan::should_forecast(machine, memory, shape, records);
        let lease = machine.lease("sorter", memory - if forecast { stripe } else { 0 })?;
        // A run of whole stripes wastes no I/O on its last one.
        let run_len = ((lease.bytes() - lease.bytes() % stripe) / shape.record_bytes).max(1);
        let runs = RunWriter::new(machine, shape, run_len as u64, forecast)?;
        Ok(Box::new(Self { runs, shape, lease, memory }))
    }

    /// The records in the runs that are written.
    pub(super) fn records(&self) -> u64 {
        self.runs.records()
    }

    /// The records in a full run.
    pub(super) fn run_len(&self) -> usize {
        self.runs.run_len() as usize
    }

    pub(super) fn write_run(&mut self, run: &[u8], order: &dyn ByteOrder) -> Result<()> {
        self.runs.write(run, order)
    }

    /// The memories that the last merge may have, the least first.
    fn last_memories(&self, keep: Keep) -> [usize; 3] {
        let least = least_memory(self.runs.machine(), self.shape);
        match keep {
            Keep::All => [self.memory; 3],
            Keep::Little => [4, 3, 2].map(|share| (self.memory / share).max(least)),
        }
    }

    /// Whether a last run of this many bytes is the only one, and may stay in memory.
    pub(super) fn may_keep(&self, bytes: usize, keep: Keep) -> bool {
        let [.., most] = self.last_memories(keep);
        self.runs.records() == 0 && bytes <= most
    }

    /// Ends a sort whose only run has this many bytes.
    #[expect(clippy::boxed_local, reason = "the callers are generic, and would each have to move it out")]
    pub(super) fn end_in_memory(mut self: Box<Self>, bytes: usize) -> Result<Box<Ending>> {
        self.lease.resize(bytes)?;
        Ok(Box::new(Ending::InMemory { _lease: self.lease }))
    }

    /// Merges the runs until one merge is left. That gets the least memory in which it can take them all, or else the
    /// most that may be kept.
    #[expect(clippy::boxed_local, reason = "the callers are generic, and would each have to move it out")]
    pub(super) fn merge(
        self: Box<Self>,
        keep: Keep,
        order: &dyn ByteOrder,
        sort_forecasts: SortForecasts,
    ) -> Result<Box<Ending>> {
        let choices @ [.., most] = self.last_memories(keep);
        let Self { runs, lease, .. } = *self;
        drop(lease);
        let mut runs = runs.finish()?;
        let is_enough = |&memory: &usize| Plan::choose(&runs, memory).runs_to_merge(runs.len()).is_none();
        let memory = choices.into_iter().find(is_enough).unwrap_or(most);
        let plan = Plan::choose(&runs, memory);
        while let Some(count) = plan.runs_to_merge(runs.len()) {
            runs = merge_pass(runs, count, &plan, order, sort_forecasts)?;
        }
        let all = runs.len();
        Ok(Box::new(Ending::LastMerge(Merger::new(runs, all, memory, order, sort_forecasts)?)))
    }
}

impl Ending {
    /// As [`Merger::next_batch`].
    pub(super) fn next_batch(&mut self, batch: &mut [u8], order: &dyn ByteOrder) -> Result<usize> {
        match self {
            Self::InMemory { .. } => Ok(0),
            Self::LastMerge(merger) => merger.next_batch(batch, order),
        }
    }
}

/// Merges the first `count` runs in groups, and puts the longer runs in their place.
fn merge_pass(
    mut runs: Runs,
    count: u64,
    plan: &Plan,
    order: &dyn ByteOrder,
    sort_forecasts: SortForecasts,
) -> Result<Runs> {
    let (machine, shape) = (runs.machine().clone(), runs.shape);
    let stripe = machine.params().stripe_bytes();
    let mut longer = RunWriter::new(&machine, shape, runs.run_len() * plan.fan_in, plan.forecast)?;
    let _lease = machine.lease("run writer", stripe)?;
    let mut buffer = Vec::with_capacity(stripe);
    let mut batch = vec![0; batch_len(shape) * shape.record_bytes];
    for first in (0..count).step_by(plan.fan_in as usize) {
        let group = plan.fan_in.min(count - first);
        let mut merger = Merger::new(runs, group, machine.available(), order, sort_forecasts)?;
        while let bytes @ 1.. = merger.next_batch(&mut batch, order)? {
            longer.extend(&mut buffer, &batch[..bytes], order)?;
        }
        longer.end_run(&buffer)?;
        buffer.clear();
        runs = merger.into_remaining_runs();
    }
    Ok(longer.finish()?.followed_by(runs))
}
