//! The report of one run.

use pdmlab_simulator::Phase;
use serde::Serialize;
use serde_json::{Map, Value};

/// The top-level figures are those of the stage `solve`.
#[derive(Serialize)]
pub(crate) struct Report {
    pub(crate) algorithm: &'static str,
    pub(crate) graph: u64,
    pub(crate) vertices: Option<u64>,
    pub(crate) edges: Option<u64>,
    #[serde(rename = "N")]
    pub(crate) size: u64,
    #[serde(rename = "D")]
    pub(crate) disks: usize,
    #[serde(rename = "B")]
    pub(crate) block: usize,
    #[serde(rename = "M")]
    pub(crate) memory: usize,
    pub(crate) seed: u64,
    pub(crate) bound: Option<&'static str>,
    pub(crate) bound_ios: Option<f64>,
    pub(crate) ios: Option<u64>,
    pub(crate) ratio: Option<f64>,
    pub(crate) blocks_read: u64,
    pub(crate) blocks_written: u64,
    pub(crate) peak_heap_bytes: u64,
    pub(crate) peak_disk_blocks: u64,
    pub(crate) seconds: f64,
    pub(crate) stages: Vec<Phase>,
    pub(crate) verified: bool,
    pub(crate) answer: Map<String, Value>,
}

impl Report {
    /// Every stage and phase with the names that lead to it, each before those inside it.
    pub(crate) fn phases(&self) -> Vec<(Vec<&'static str>, &Phase)> {
        let mut found = Vec::new();
        let mut waiting: Vec<_> = self.stages.iter().rev().map(|stage| (vec![stage.name], stage)).collect();
        while let Some((path, phase)) = waiting.pop() {
            waiting.extend(phase.phases.iter().rev().map(|inner| ([&path[..], &[inner.name]].concat(), inner)));
            found.push((path, phase));
        }
        found
    }
}
