//! What a run will cost. It is reckoned from counts and never from a clock, so a claim always gets the same runs.
//!
//! The unit of work is an item that is handled once, which takes some ten nanoseconds.

use pdmlab_formula::Sizes;
use pdmlab_lab::Feature;
use pdmlab_points::Record;

use crate::bench::Bench;

/// Moving a block costs about as much as handling this many items more.
const WORK_OF_A_TRANSFER: f64 = 8.0;
/// Of a block that is fetched for one item, so many others are copied for a unit of work.
const ITEMS_COPIED: f64 = 24.0;
/// The hits on a pager are not counted. This many are reckoned for each item.
const HITS_OF_AN_ITEM: f64 = 50.0;
/// Even a run on nothing sets up a machine, a task and a record.
const WORK_OF_A_RUN: f64 = 2e4;

#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// N in the run that the rest is known from.
    size: f64,
    /// The items that went through streams in it.
    streamed: f64,
    /// The blocks that it fetched for a single item.
    fetched: f64,
    /// The work of making and checking each item of the input.
    of_an_item: f64,
    /// The power of N that the work grows with.
    exponent: f64,
}

fn blocks(record: &Record) -> f64 {
    record.transfers().max(1) as f64
}

/// The work of making and checking each item of a run's input.
fn work_of_an_item(record: &Record) -> f64 {
    if record.row.edges.is_some() { 40.0 } else { 10.0 }
}

/// Before anything is known of an algorithm, one on the pager is taken to fetch, and any other to stream.
impl Bench<'_> {
    fn is_paged(&self) -> bool {
        self.algorithm.features.contains(&Feature::Paging)
    }

    fn work_of_a_transfer(&self, block: u64) -> f64 {
        WORK_OF_A_TRANSFER + block as f64 / if self.is_paged() { ITEMS_COPIED } else { 1.0 }
    }

    /// The transfers that this much work pays for.
    pub(crate) fn transfers_for(&self, work: f64, block: u64) -> u64 {
        (work / self.work_of_a_transfer(block)) as u64
    }

    /// The work that a run took.
    pub(crate) fn work_of(&self, record: &Record) -> f64 {
        let size = record.row.size.unwrap_or(record.row.n) as f64;
        let of_an_item = work_of_an_item(record) + if self.is_paged() { HITS_OF_AN_ITEM } else { 0.0 };
        blocks(record) * self.work_of_a_transfer(record.row.block) + of_an_item * size + WORK_OF_A_RUN
    }
}

impl Pace {
    /// From the least and the greatest run on one machine, and perhaps the first again with smaller blocks.
    pub(crate) fn of(least: &Record, greatest: &Record, with_smaller_blocks: Option<&Record>) -> Self {
        let size = |record: &Record| record.row.size.unwrap_or(1) as f64;
        // Streams take more blocks when those are smaller, and single accesses do not.
        let streamed_share = with_smaller_blocks.map_or(1.0, |other| {
            let shrinking = least.row.block as f64 / other.row.block as f64;
            ((blocks(other) / blocks(least) - 1.0) / (shrinking - 1.0)).clamp(0.0, 1.0)
        });
        let exponent = (blocks(greatest) / blocks(least)).ln() / (size(greatest) / size(least)).ln();
        Self {
            size: size(greatest),
            streamed: streamed_share * blocks(greatest) * greatest.row.block as f64,
            fetched: (1.0 - streamed_share) * blocks(greatest),
            of_an_item: work_of_an_item(greatest),
            // Below this, the excess is a logarithm or a cache that is warming up.
            exponent: if exponent > 1.4 { exponent } else { 1.0 },
        }
    }

    /// The blocks that a run should move. A fetch may take a block from each disk, as that of a B-tree does.
    pub(crate) fn transfers(self, size: f64, Sizes { disks, block, .. }: Sizes) -> f64 {
        (self.streamed / block as f64 + self.fetched * disks as f64) * (size / self.size).powf(self.exponent)
    }

    pub(crate) fn work(self, size: f64, block: u64) -> f64 {
        let block = block as f64;
        let of_transfers = self.streamed * (1.0 + WORK_OF_A_TRANSFER / block)
            + self.fetched * (WORK_OF_A_TRANSFER + block / ITEMS_COPIED);
        of_transfers * (size / self.size).powf(self.exponent) + self.of_an_item * size
    }
}
