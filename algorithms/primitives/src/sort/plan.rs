//! How many runs a merge can take, and whether striping or forecasting is cheaper.
//!
//! The estimates here only choose between the two. What is reported is always counted by the machine.

use pdmlab_simulator::{Machine, Params, portable};

use super::bytes::Shape;
use super::runs::Runs;

/// What a merge keeps for each run beside its buffer and its first record.
const BOOKKEEPING_BYTES: usize = 160;
/// The bookkeeping of this many runs counts as state of constant size, so that a memory of four stripes can merge.
const RUNS_WITHOUT_LEASE: usize = 24;
/// The same for a prefetch buffer.
const POOL_BOOKKEEPING_BYTES: usize = 48;
/// The prefetch buffers for each disk that a merge keeps, if they leave half its memory to the runs.
const LEAST_POOL_PER_DISK: usize = 2;
/// A pass by forecast writes records and forecasts, and meanwhile sorts the forecasts that it reads.
const LEAST_STRIPES_FOR_PASS: usize = 6;
/// From this size of a block on, forecasts are written in any case, since they cost little if they go unused.
const ROOMY_BLOCK_BYTES: usize = 256;
/// The number of runs by which forecasts in smaller blocks are judged, where the true one is not known.
const MANY_RUNS: u64 = 1 << 12;

/// Whether a sorter of `memory` bytes should write forecasts, for this many records if that is known.
pub(super) fn should_forecast(machine: &Machine, memory: usize, shape: Shape, records: Option<u64>) -> bool {
    let (params, stripe) = (machine.params(), machine.params().stripe_bytes());
    if params.disks() == 1 || params.block_bytes() < shape.record_bytes || memory < 4 * stripe {
        return false;
    } else if records.is_none() && params.block_bytes() >= ROOMY_BLOCK_BYTES && memory >= 6 * stripe {
        return true;
    }
    let bytes = records.map_or(MANY_RUNS.saturating_mul(memory as u64), |count| count * shape.record_bytes as u64);
    let scans = |plan: Plan, memory: usize| {
        let run_bytes = (memory - memory % stripe) as u64;
        plan.scans(bytes.div_ceil(run_bytes), run_bytes)
    };
    let (last, free) = (MergeMemory { params, shape, bytes: memory }, machine.available().max(memory));
    let free = MergeMemory { bytes: free, ..last };
    // The writer of the forecasts shortens the runs.
    scans(Plan::by_forecast(free, last), memory - stripe) + last.forecast_write()
        < scans(Plan::striped(free, last), memory)
}

/// The memory of a merge.
#[derive(Clone, Copy)]
pub(super) struct MergeMemory {
    pub(super) params: Params,
    pub(super) shape: Shape,
    pub(super) bytes: usize,
}

impl MergeMemory {
    /// What `buffers` buffers of `size` bytes take, with their bookkeeping.
    pub(super) fn cost(self, buffers: usize, size: usize) -> usize {
        buffers * size + buffers.saturating_sub(RUNS_WITHOUT_LEASE) * (BOOKKEEPING_BYTES + self.shape.record_bytes)
    }

    fn buffers(self, size: usize) -> usize {
        let bookkeeping = BOOKKEEPING_BYTES + self.shape.record_bytes;
        (self.bytes / size).min((self.bytes + RUNS_WITHOUT_LEASE * bookkeeping) / (size + bookkeeping))
    }

    fn less_stripes(self, stripes: usize) -> Self {
        Self { bytes: self.bytes.saturating_sub(stripes * self.params.stripe_bytes()), ..self }
    }

    pub(super) fn striped_fan_in(self) -> u64 {
        self.buffers(self.params.stripe_bytes()) as u64
    }

    /// What this many prefetch buffers take.
    pub(super) fn pool_cost(self, pool: usize) -> usize {
        pool * (self.params.block_bytes() + POOL_BOOKKEEPING_BYTES)
    }

    /// The prefetch buffers that fit beside the reader of the schedule and a block of each run.
    pub(super) fn pool_beside(self, runs: usize) -> usize {
        self.less_stripes(1).bytes.saturating_sub(self.cost(runs, self.params.block_bytes())) / self.pool_cost(1)
    }

    fn least_pool(self) -> usize {
        (self.pool_beside(0) / 2).clamp(1, LEAST_POOL_PER_DISK * self.params.disks())
    }

    fn forecast_fan_in(self) -> u64 {
        let bytes = self.less_stripes(1).bytes.saturating_sub(self.pool_cost(self.least_pool()));
        (Self { bytes, ..self }.buffers(self.params.block_bytes()) as u64).max(self.striped_fan_in())
    }

    /// The scans that writing the forecasts adds.
    fn forecast_write(self) -> f64 {
        (4 * self.shape.key_words()) as f64 / self.params.block_bytes() as f64
    }

    /// The scans of reading this many runs, of `run_bytes` each.
    fn read(self, runs: u64, run_bytes: f64) -> f64 {
        if runs <= self.striped_fan_in() {
            return 1.0;
        }
        // Each forecast is read, and sorted with its block's number, which then passes through the schedule.
        let number = size_of::<u64>() as f64 / self.params.block_bytes() as f64;
        let to_sort = self.forecast_write() + number;
        let memories = to_sort * runs as f64 * run_bytes / self.bytes as f64;
        let passes = portable::log(memories, self.striped_fan_in().max(2) as f64);
        let planning = self.forecast_write() + 2.0 * to_sort * passes.ceil().max(0.0) + 2.0 * number;
        let disks_per_buffer = self.params.disks() as f64 / self.pool_beside(runs as usize).max(1) as f64;
        (1.0 + 0.4 * disks_per_buffer).max(1.2 * disks_per_buffer) + planning
    }
}

pub(super) struct Plan {
    /// Whether the merged runs get forecasts.
    pub(super) forecast: bool,
    pub(super) fan_in: u64,
    last_fan_in: u64,
    /// The memory of the earlier merges, and of the last.
    memories: [MergeMemory; 2],
}

impl Plan {
    /// The cheaper plan, where the last merge has `last_memory` bytes and the earlier ones all that is free.
    pub(super) fn choose(runs: &Runs, last_memory: usize) -> Self {
        let free =
            MergeMemory { params: runs.machine().params(), shape: runs.shape, bytes: runs.machine().available() };
        let last = MergeMemory { bytes: last_memory, ..free };
        let (striped, forecast) = (Self::striped(free, last), Self::by_forecast(free, last));
        let scans = |plan: &Self| plan.scans(runs.len(), runs.run_len() * runs.shape.record_bytes as u64);
        let pays = runs.have_forecasts() && scans(&forecast) < scans(&striped);
        if pays { forecast } else { striped }
    }

    fn striped(free: MergeMemory, last: MergeMemory) -> Self {
        let free = free.less_stripes(1);
        let (fan_in, last_fan_in) = (free.striped_fan_in(), last.striped_fan_in());
        Self { forecast: false, fan_in, last_fan_in, memories: [free, last] }
    }

    fn by_forecast(free: MergeMemory, last: MergeMemory) -> Self {
        let has_room = free.bytes >= LEAST_STRIPES_FOR_PASS * free.params.stripe_bytes();
        let free = free.less_stripes(2);
        let fan_in = if has_room { free.forecast_fan_in() } else { free.striped_fan_in() };
        Self { forecast: true, fan_in: fan_in.max(2), last_fan_in: last.forecast_fan_in(), memories: [free, last] }
    }

    /// How many of `runs` runs the next pass merges: none if the last merge can take them all, and no more than it
    /// takes to get there.
    pub(super) fn runs_to_merge(&self, runs: u64) -> Option<u64> {
        let excess = runs.checked_sub(self.last_fan_in).filter(|&excess| excess > 0)?;
        Some(runs.min(excess + excess.div_ceil(self.fan_in - 1)))
    }

    /// The scans of merging this many runs of `run_bytes` each.
    fn scans(&self, mut runs: u64, run_bytes: u64) -> f64 {
        let ([earlier, last], bytes, mut scans) = (self.memories, runs as f64 * run_bytes as f64, 0.0);
        let write = 1.0 + if self.forecast { earlier.forecast_write() } else { 0.0 };
        while let Some(merged) = self.runs_to_merge(runs) {
            let read = earlier.read(merged.min(self.fan_in), bytes / runs as f64);
            scans += (read + write) * merged as f64 / runs as f64;
            runs = runs - merged + merged.div_ceil(self.fan_in);
        }
        scans + last.read(runs, bytes / runs as f64)
    }
}
