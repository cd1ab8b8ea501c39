//! The passes of a mergesort, on bytes: it forms runs, and merges until one merge is left.

use pdmlab_simulator::{Lease, Machine, Result, require_memory};

use super::bytes::{ByteOrder, Shape};
use super::merge::{Batch, Merger};
use super::plan::{self, Plan};
use super::prefetch::SortForecasts;
use super::runs::{RunWriter, Runs};

/// A run starts with room for this many records.
const FIRST_ROOM: usize = 64;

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

fn least_memory(machine: &Machine, shape: Shape) -> usize {
    (3 * machine.params().stripe_bytes()).max(shape.record_bytes)
}

/// A sort that is still taking records.
pub(super) struct Forming {
    /// The run that is being formed. It has room for whole records.
    pub(super) run: Vec<u8>,
    runs: RunWriter,
    shape: Shape,
    lease: Lease,
    memory: usize,
}

/// A sort that gives its records.
pub(super) struct Giving {
    /// All records if they fit in memory, and else the [`Batch`] of the last merge, which lies outside M.
    pub(super) batch: Vec<u8>,
    /// The bytes of the batch that were given.
    pub(super) taken: usize,
    rest: Rest,
}

#[expect(clippy::large_enum_variant, reason = "there is one for each sort")]
enum Rest {
    Nothing { _lease: Lease },
    LastMerge(Merger),
}

impl Forming {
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
        Ok(Box::new(Self { run: Vec::new(), runs, shape, lease, memory }))
    }

    /// The number of records so far.
    pub(super) fn len(&self) -> u64 {
        self.runs.records() + (self.run.len() / self.shape.record_bytes) as u64
    }

    /// Adds a record for which `run` has no room: it doubles that, or else writes it.
    #[cold]
    pub(super) fn push_beyond_room(&mut self, record: &[u8], order: &dyn ByteOrder) -> Result<()> {
        let missing = self.runs.run_len() as usize * record.len() - self.run.len();
        if missing > 0 {
            self.run.reserve_exact(self.run.len().max(FIRST_ROOM * record.len()).min(missing));
        } else {
            order.sort(&mut self.run);
            self.runs.write(&self.run, order)?;
            self.run.clear();
        }
        self.run.extend_from_slice(record);
        Ok(())
    }

    /// Adds whole records.
    pub(super) fn push_all(&mut self, mut records: &[u8], order: &dyn ByteOrder) -> Result<()> {
        loop {
            let (fitting, rest) = records.split_at(records.len().min(self.run.capacity() - self.run.len()));
            self.run.extend_from_slice(fitting);
            let Some((record, later)) = rest.split_at_checked(self.shape.record_bytes) else { return Ok(()) };
            self.push_beyond_room(record, order)?;
            records = later;
        }
    }

    /// Merges the runs until one merge is left. That gets the least memory in which it can take them all, or else the
    /// most that may be kept.
    pub(super) fn finish(
        self: Box<Self>,
        keep: Keep,
        order: &dyn ByteOrder,
        sort_forecasts: SortForecasts,
    ) -> Result<Box<Giving>> {
        let Self { mut run, mut runs, shape, mut lease, memory } = *self;
        let choices @ [.., most] = match keep {
            Keep::All => [memory; 3],
            Keep::Little => [4, 3, 2].map(|share| (memory / share).max(least_memory(runs.machine(), shape))),
        };
        order.sort(&mut run);
        if runs.records() == 0 && run.len() <= most {
            run.shrink_to_fit();
            lease.resize(run.len())?;
            return Ok(Box::new(Giving { batch: run, taken: 0, rest: Rest::Nothing { _lease: lease } }));
        }
        runs.write(&run, order)?;
        drop((run, lease));

        let mut runs = runs.finish()?;
        let is_enough = |&memory: &usize| Plan::choose(&runs, memory).runs_to_merge(runs.len()).is_none();
        let memory = choices.into_iter().find(is_enough).unwrap_or(most);
        let plan = Plan::choose(&runs, memory);
        while let Some(count) = plan.runs_to_merge(runs.len()) {
            runs = merge_pass(runs, count, &plan, order, sort_forecasts)?;
        }
        let all = runs.len();
        let merger = Merger::new(runs, all, memory, order, sort_forecasts)?;
        Ok(Box::new(Giving { batch: Vec::new(), taken: 0, rest: Rest::LastMerge(merger) }))
    }
}

impl Giving {
    /// Replaces a batch that was given by the next, if there is one.
    pub(super) fn refill(&mut self, order: &dyn ByteOrder) -> Result<()> {
        if let Rest::LastMerge(merger) = &mut self.rest {
            let mut batch = Batch::new(std::mem::take(&mut self.batch));
            self.taken = 0;
            merger.next_batch(&mut batch, order)?;
            self.batch = std::mem::take(&mut batch);
        }
        Ok(())
    }

    /// All records that are still to be given of this batch, or else of the next: none only at the end.
    pub(super) fn take_batch(&mut self, order: &dyn ByteOrder) -> Result<&[u8]> {
        if self.taken == self.batch.len() {
            self.refill(order)?;
        }
        Ok(&self.batch[std::mem::replace(&mut self.taken, self.batch.len())..])
    }
}

impl Drop for Giving {
    fn drop(&mut self) {
        if matches!(self.rest, Rest::LastMerge(_)) {
            drop(Batch::new(std::mem::take(&mut self.batch)));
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
    let mut batch = Batch::default();
    for first in (0..count).step_by(plan.fan_in as usize) {
        let group = plan.fan_in.min(count - first);
        let mut merger = Merger::new(runs, group, machine.available(), order, sort_forecasts)?;
        while merger.next_batch(&mut batch, order).map(|()| !batch.is_empty())? {
            longer.extend(&mut buffer, &batch, order)?;
        }
        longer.end_run(&buffer)?;
        buffer.clear();
        runs = merger.into_remaining_runs();
    }
    Ok(longer.finish()?.followed_by(runs))
}
