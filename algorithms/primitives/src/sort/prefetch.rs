//! Reads the runs of a merge from independent disks, by an optimal prefetch schedule.
//!
//! Hutchinson, Sanders and Vitter, *Duality between prefetching and queued writing with parallel disks*. The
//! forecasts, once sorted, give the order in which the merge will need its blocks. Writing them greedily through a
//! pool of buffers in the opposite order, and running that backward, reads them in the fewest I/Os that the pool
//! allows. Forecasts and schedule are streams, so neither has to fit in memory.

use pdmlab_simulator::{Error, Pair, Reader, Result, Sink, Source, Stream, Writer};

use super::runs::{Run, Runs};
use super::{Disks, Order, Sorter};

/// A block of one of the run files. Ids ascend with the run, and within it with the block.
type BlockId = u64;

const FILE_SHIFT: u32 = 62;
/// Marks the last block of an I/O in the schedule.
const ENDS_STEP: u64 = 1 << 63;

fn id(file: usize, block: u64) -> BlockId {
    (file as u64) << FILE_SHIFT | block
}

fn locate(id: BlockId) -> (usize, u64) {
    ((id >> FILE_SHIFT) as usize, id & ((1 << FILE_SHIFT) - 1))
}

/// Latest needed first. Ids break ties as the tournament does; a merge of such runs keeps that, being stable.
struct LatestFirst;

impl Order<Pair<u128, BlockId>> for LatestFirst {
    fn rank(&self, forecast: &Pair<u128, BlockId>) -> u128 {
        !forecast.0
    }

    fn sort(&self, forecasts: &mut [Pair<u128, BlockId>]) {
        forecasts.sort_unstable_by(|a, b| b.cmp(a));
    }
}

/// The blocks of a merge, from the last that it needs to the first.
fn latest_first(runs: &Runs, group: &[Run]) -> Result<impl Source<Item = BlockId>> {
    let machine = runs.machine();
    let (block_bytes, stripe) = (machine.params().block_bytes() as u64, machine.params().stripe_bytes());
    let end = |run: &Run| run.first_block + run.bytes.div_ceil(block_bytes);
    let mut sorter = Sorter::new(machine, machine.available() - stripe, Disks::Striped, LatestFirst)?;
    for of_file in group.chunk_by(|a, b| a.file == b.file).rev() {
        let forecasts = runs.files[of_file[0].file].forecasts.as_ref().expect("the plan checked for forecasts");
        let mut keys = forecasts.slice(of_file[0].first_block..end(&of_file[of_file.len() - 1])).reversed().scan()?;
        for run in of_file.iter().rev() {
            for block in (run.first_block..end(run)).rev() {
                let key = keys.expect_next()?;
                if block > run.first_block {
                    sorter.push(Pair(key, id(run.file, block)))?;
                }
            }
        }
    }
    let mut later_blocks = sorter.finish()?;
    let mut first_blocks = group.iter().rev().map(|run| id(run.file, run.first_block));
    Ok(pdmlab_simulator::source::from_fn(move || {
        Ok(later_blocks.pull()?.map(|Pair(_, id)| id).or_else(|| first_blocks.next()))
    }))
}

/// Simulates queued writing: whenever the pool is full, the oldest block of every disk leaves it in one step.
fn schedule(runs: &Runs, group: &[Run], pool: usize) -> Result<Stream<u64>> {
    let machine = runs.machine();
    let (mut queued, mut busy) = (Vec::with_capacity(pool), vec![false; machine.params().disks()]);
    let mut blocks = latest_first(runs, group)?;
    let mut steps = Writer::new(machine)?;
    loop {
        while queued.len() < pool
            && let Some(id) = blocks.pull()?
        {
            let (file, block) = locate(id);
            queued.push((runs.files[file].blocks.disk_of(block)?, id));
        }
        if queued.is_empty() {
            return Ok(steps.finish()?.reversed());
        }
        busy.fill(false);
        let mut mark = ENDS_STEP;
        for (_, id) in queued.extract_if(.., |(disk, _)| !std::mem::replace(&mut busy[*disk], true)) {
            steps.push(id | std::mem::take(&mut mark))?;
        }
    }
}

pub(super) struct Prefetcher {
    schedule: Reader<u64>,
    arrived: Vec<(BlockId, Vec<u8>)>,
    pool: usize,
}

impl Prefetcher {
    /// Computes the schedule for merging `group` with `pool` buffers beside the one that each run has.
    pub(super) fn new(runs: &Runs, group: &[Run], pool: usize) -> Result<Self> {
        Ok(Self { schedule: schedule(runs, group, pool)?.scan()?, arrived: Vec::with_capacity(pool), pool })
    }

    /// Replaces `buffer` by the first block of `unread`, following the schedule until that has arrived.
    pub(super) fn exchange(&mut self, runs: &Runs, unread: &Run, buffer: &mut Vec<u8>) -> Result<()> {
        let wanted = id(unread.file, unread.first_block);
        loop {
            if let Some(index) = self.arrived.iter().position(|(id, _)| *id == wanted) {
                *buffer = self.arrived.swap_remove(index).1;
                return Ok(());
            }
            self.read_step(runs)?;
        }
    }

    fn read_step(&mut self, runs: &Runs) -> Result<()> {
        let (machine, first) = (runs.machine(), self.arrived.len());
        let mut entry = 0;
        while entry & ENDS_STEP == 0 {
            if self.arrived.len() == self.pool {
                return Err(Error::misuse("a merge left its forecast: the sort key of a record changed"));
            }
            entry = self.schedule.expect_next()?;
            self.arrived.push((entry & !ENDS_STEP, vec![0; machine.params().block_bytes()]));
        }
        machine.read_step(self.arrived[first..].iter_mut().map(|(id, buffer)| {
            let (file, block) = locate(*id);
            (&runs.files[file].blocks, block, &mut buffer[..])
        }))
    }
}
