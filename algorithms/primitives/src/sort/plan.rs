//! How many runs a merge can take, and whether striping or forecasting is cheaper.
//!
//! The estimates here only choose between the two. What is reported is always counted by the machine.

use pdmlab_simulator::Params;

use super::runs::Runs;

/// What a merge keeps for each run beside its buffer and its first record.
const BOOKKEEPING_BYTES: usize = 160;
/// The bookkeeping of this many runs counts as state of constant size, so that a memory of four stripes can merge.
const RUNS_WITHOUT_LEASE: usize = 24;
/// The fewest prefetch buffers for each disk.
const LEAST_POOL_PER_DISK: usize = 2;
/// With that pool, reading takes about this many times the I/Os of a scan.
const PREFETCH_OVERHEAD: f64 = 1.15;
/// What is moved for each block to store its forecast, sort it, and write and read the schedule.
const FORECAST_TRAFFIC_BYTES: f64 = 120.0;

/// Whether forecasts could pay: with one disk there is nothing to gain, and in small blocks they are too bulky.
pub(super) fn can_forecast(params: Params, memory: usize, record_bytes: usize) -> bool {
    params.disks() > 1 && params.block_bytes() >= record_bytes.max(256) && memory >= 6 * params.stripe_bytes()
}

/// The memory of a merge.
#[derive(Clone, Copy)]
pub(super) struct MergeMemory {
    pub(super) params: Params,
    pub(super) record_bytes: usize,
    pub(super) bytes: usize,
}

impl MergeMemory {
    /// What `buffers` buffers of `size` bytes take, with their bookkeeping.
    pub(super) fn cost(self, buffers: usize, size: usize) -> usize {
        buffers * size + buffers.saturating_sub(RUNS_WITHOUT_LEASE) * (BOOKKEEPING_BYTES + self.record_bytes)
    }

    fn buffers(self, size: usize) -> usize {
        let bookkeeping = BOOKKEEPING_BYTES + self.record_bytes;
        (self.bytes / size).min((self.bytes + RUNS_WITHOUT_LEASE * bookkeeping) / (size + bookkeeping))
    }

    fn less_stripes(self, stripes: usize) -> Self {
        Self { bytes: self.bytes.saturating_sub(stripes * self.params.stripe_bytes()), ..self }
    }

    pub(super) fn striped_fan_in(self) -> u64 {
        self.buffers(self.params.stripe_bytes()) as u64
    }

    /// The blocks that fit beside the reader of the schedule. A buffer of the pool has less bookkeeping than one
    /// of a run, so this errs on the safe side.
    pub(super) fn blocks(self) -> usize {
        self.less_stripes(1).buffers(self.params.block_bytes())
    }

    fn forecast_fan_in(self) -> u64 {
        (self.blocks().saturating_sub(LEAST_POOL_PER_DISK * self.params.disks()) as u64).max(self.striped_fan_in())
    }
}

pub(super) struct Plan {
    /// Whether the merged runs get forecasts.
    pub(super) forecast: bool,
    pub(super) fan_in: u64,
    last_fan_in: u64,
}

impl Plan {
    /// The cheaper plan, where the last merge has `last_memory` bytes and the earlier ones all that is free.
    pub(super) fn choose(runs: &Runs, last_memory: usize) -> Self {
        let (params, record_bytes) = (runs.machine().params(), runs.record_bytes);
        let free = MergeMemory { params, record_bytes, bytes: runs.machine().available() };
        let last = MergeMemory { bytes: last_memory, ..free };
        let striped =
            Self { forecast: false, fan_in: free.less_stripes(1).striped_fan_in(), last_fan_in: last.striped_fan_in() };
        let forecast = Self {
            forecast: true,
            fan_in: free.less_stripes(2).forecast_fan_in(),
            last_fan_in: last.forecast_fan_in(),
        };
        let forecast_read = PREFETCH_OVERHEAD + FORECAST_TRAFFIC_BYTES / params.block_bytes() as f64;
        let pays = runs.have_forecasts() && forecast.scans(runs.len(), forecast_read) < striped.scans(runs.len(), 1.0);
        if pays { forecast } else { striped }
    }

    /// How many of `runs` runs the next pass merges: none if the last merge can take them all, and no more than it
    /// takes to get there.
    pub(super) fn runs_to_merge(&self, runs: u64) -> Option<u64> {
        let excess = runs.checked_sub(self.last_fan_in).filter(|&excess| excess > 0)?;
        Some(runs.min(excess + excess.div_ceil(self.fan_in - 1)))
    }

    fn scans(&self, mut runs: u64, read: f64) -> f64 {
        let mut scans = read;
        while let Some(merged) = self.runs_to_merge(runs) {
            scans += (read + 1.0) * merged as f64 / runs as f64;
            runs = runs - merged + merged.div_ceil(self.fan_in);
        }
        scans
    }
}
