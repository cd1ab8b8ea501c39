//! The report of one run.

use pdmlab_simulator::Phase;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::Arguments;

/// What a run measured. The top-level figures are those of the stage `solve`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// What ran.
    pub algorithm: &'static str,
    /// Which graph of a file it ran on, counted from 0.
    pub graph: u64,
    /// Of a graph.
    pub vertices: Option<u64>,
    /// Of a graph.
    pub edges: Option<u64>,
    /// N.
    #[serde(rename = "N")]
    pub size: u64,
    /// D.
    #[serde(rename = "D")]
    pub disks: usize,
    /// B.
    #[serde(rename = "B")]
    pub block: usize,
    /// M.
    #[serde(rename = "M")]
    pub memory: usize,
    /// What decided the random choices.
    pub seed: u64,
    /// The bound, as it was given. An in-memory algorithm has none, and no I/Os.
    pub bound: Option<String>,
    /// The value of the bound.
    pub bound_ios: Option<f64>,
    /// Parallel I/O steps.
    pub ios: Option<u64>,
    /// `ios` ÷ `bound_ios`.
    pub ratio: Option<f64>,
    /// Blocks moved from a disk to memory.
    pub blocks_read: u64,
    /// Blocks moved from memory to a disk.
    pub blocks_written: u64,
    /// The most heap that was held.
    pub peak_heap_bytes: u64,
    /// The most blocks that were in use, those of the input included.
    pub peak_disk_blocks: u64,
    /// Wall time.
    pub seconds: f64,
    /// Every stage with its phases. They account for every block that moved.
    pub stages: Vec<Phase>,
    /// Whether a checker accepted the result.
    pub verified: bool,
    /// What the algorithm says of its result.
    pub answer: Map<String, Value>,
    /// Why the counts cannot be trusted, if they cannot.
    pub warnings: Vec<String>,
    /// The heap that the algorithm held when `solve` began.
    pub carried_heap_bytes: u64,
    /// The numeric parameters, and the others that were given.
    pub params: Arguments,
    /// An assumption of the bound that this run does not meet.
    pub broken_assumption: Option<String>,
    /// Transfers of a block that does not lie right after the one that its disk last moved.
    pub seeks: u64,
    /// The I/Os in which at least one disk seeks.
    pub seeking_ios: u64,
    /// The name or file of the device that was asked for.
    pub device: Option<String>,
    /// What the I/Os take on that.
    pub device_seconds: Option<f64>,
}

impl Report {
    /// What `pdmlab run --json` prints.
    #[doc(hidden)]
    pub fn json_line(&self) -> serde_json::Result<String> {
        serde_json::to_string(self)
    }

    /// Every stage and phase with the names that lead to it, each before those inside it.
    pub fn phases(&self) -> Vec<(Vec<&'static str>, &Phase)> {
        let mut found = Vec::new();
        let mut waiting: Vec<_> = self.stages.iter().rev().map(|stage| (vec![stage.name], stage)).collect();
        while let Some((path, phase)) = waiting.pop() {
            waiting.extend(phase.phases.iter().rev().map(|inner| ([&path[..], &[inner.name]].concat(), inner)));
            found.push((path, phase));
        }
        found
    }
}
