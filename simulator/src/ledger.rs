//! The ledger: what each stage and phase cost.

use std::time::Duration;

use serde::Serialize;

use crate::clock::{Clock, system_clock};
use crate::disks::Disks;
use crate::heap;

/// Transfers since the machine was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Parallel I/O steps.
    pub ios: u64,
    /// Blocks moved from a disk to memory.
    pub blocks_read: u64,
    /// Blocks moved from memory to a disk.
    pub blocks_written: u64,
}

/// Seeks since the machine was made.
#[derive(Clone, Copy, Default)]
pub(crate) struct Seeks {
    pub(crate) transfers: u64,
    /// The I/Os that have such a transfer.
    pub(crate) ios: u64,
}

/// The transfers of one disk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct DiskCounts {
    /// Blocks read from it.
    pub blocks_read: u64,
    /// Blocks written to it.
    pub blocks_written: u64,
}

/// What a stage or a phase cost, its inner phases included. A name that is entered again adds to the same entry.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Phase {
    /// The name it was given.
    pub name: &'static str,
    /// Parallel I/O steps.
    pub ios: u64,
    /// Blocks moved from a disk to memory.
    pub blocks_read: u64,
    /// Blocks moved from memory to a disk.
    pub blocks_written: u64,
    /// Transfers of a block that does not lie right after the one that its disk last moved.
    pub seeks: u64,
    /// The I/Os in which at least one disk seeks.
    pub seeking_ios: u64,
    /// What the I/Os take on a [`crate::Device`], if a report was asked for that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device_seconds: Option<f64>,
    /// Wall time.
    pub seconds: f64,
    /// The most heap held, above what was held when the stage began.
    pub peak_heap_bytes: u64,
    /// For a stage, the most that [`crate::Machine::heap_in_use`] was when it began.
    #[serde(skip)]
    pub heap_at_start: Option<isize>,
    /// The most blocks in use on all disks together, those of the input included.
    pub peak_disk_blocks: u64,
    /// Whether this stage was released from the limit `M`. See [`crate::Machine::mark_in_memory`].
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub in_memory: bool,
    /// The transfers of each disk. Kept for stages only.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub disks: Vec<DiskCounts>,
    /// The phases inside this one, in the order they were first entered.
    pub phases: Vec<Phase>,
}

/// A stage or phase that has not ended.
struct Open {
    index: usize,
    counts: Counts,
    seeks: Seeks,
    started: Duration,
}

pub(crate) struct Ledger {
    pub(crate) clock: Clock,
    stages: Vec<Phase>,
    open: Vec<Open>,
    heap_at_stage_start: isize,
    disks_at_stage_start: Vec<DiskCounts>,
}

impl Ledger {
    pub(crate) fn new() -> Self {
        Self {
            clock: system_clock,
            stages: Vec::new(),
            open: Vec::new(),
            heap_at_stage_start: 0,
            disks_at_stage_start: Vec::new(),
        }
    }

    pub(crate) fn stages(&self) -> &[Phase] {
        &self.stages
    }

    /// How many are open: the stage, and the phases within it.
    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn open_stage(&mut self) -> Option<&mut Phase> {
        self.open.first().map(|open| &mut self.stages[open.index])
    }

    /// The entries `depth` levels down the path of open phases.
    fn level(&mut self, depth: usize) -> &mut Vec<Phase> {
        self.open[..depth].iter().fold(&mut self.stages, |level, open| &mut level[open.index].phases)
    }

    /// Credits the peaks since the last call to every open phase.
    fn record_peaks(&mut self, disks: &mut Disks) {
        let heap = (heap::take_peak() - self.heap_at_stage_start).max(0) as u64;
        let blocks = disks.take_peak();
        let mut level = &mut self.stages;
        for open in &self.open {
            let phase = &mut level[open.index];
            phase.peak_heap_bytes = phase.peak_heap_bytes.max(heap);
            phase.peak_disk_blocks = phase.peak_disk_blocks.max(blocks);
            level = &mut phase.phases;
        }
    }

    pub(crate) fn enter(&mut self, name: &'static str, disks: &mut Disks) {
        self.record_peaks(disks);
        heap::exempt(|| {
            if self.open.is_empty() {
                self.heap_at_stage_start = heap::live();
                self.disks_at_stage_start = disks.counts_by_disk().collect();
            }
            let level = self.level(self.open.len());
            let index = level.iter().position(|phase| phase.name == name).unwrap_or_else(|| {
                level.push(Phase { name, ..Phase::default() });
                level.len() - 1
            });
            if self.open.is_empty() {
                self.stages[index].heap_at_start = self.stages[index].heap_at_start.max(Some(heap::live()));
            }
            self.open.push(Open { index, counts: disks.counts(), seeks: disks.seeks(), started: (self.clock)() });
        });
    }

    /// Ends the innermost open phase, and returns its peak heap.
    pub(crate) fn leave(&mut self, disks: &mut Disks) -> u64 {
        self.record_peaks(disks);
        let open = self.open.pop().expect("every `leave` follows an `enter`");
        if self.open.is_empty() {
            let totals = &mut self.stages[open.index].disks;
            heap::exempt(|| totals.resize(self.disks_at_stage_start.len(), DiskCounts::default()));
            for ((total, now), before) in totals.iter_mut().zip(disks.counts_by_disk()).zip(&self.disks_at_stage_start)
            {
                total.blocks_read += now.blocks_read - before.blocks_read;
                total.blocks_written += now.blocks_written - before.blocks_written;
            }
        }
        let elapsed = (self.clock)().saturating_sub(open.started);
        let (now, phase) = (disks.counts(), &mut self.level(self.open.len())[open.index]);
        phase.ios += now.ios - open.counts.ios;
        phase.blocks_read += now.blocks_read - open.counts.blocks_read;
        phase.blocks_written += now.blocks_written - open.counts.blocks_written;
        phase.seeks += disks.seeks().transfers - open.seeks.transfers;
        phase.seeking_ios += disks.seeks().ios - open.seeks.ios;
        phase.seconds += elapsed.as_secs_f64();
        phase.peak_heap_bytes
    }
}

impl Drop for Ledger {
    fn drop(&mut self) {
        heap::exempt(|| (self.stages, self.open, self.disks_at_stage_start) = Default::default());
    }
}
