//! Reads the runs of a merge from independent disks, by an optimal prefetch schedule.
//!
//! Hutchinson, Sanders and Vitter, *Duality between prefetching and queued writing with parallel disks*. The
//! forecasts, once sorted, give the order in which the merge will need its blocks. Writing them greedily through a
//! pool of buffers in the opposite order, and running that backward, reads them in the fewest I/Os that the pool
//! allows. Forecasts and schedule are streams, so neither has to fit in memory.

use pdmlab_simulator::portable::charge;
use pdmlab_simulator::source::{self, Boxed};
use pdmlab_simulator::{Error, Pair, Reader, Result, Sink, Source, Stream, Writer};

use super::runs::{Run, Runs};

/// A block of one of the run files. Ids ascend with the run, and within it with the block.
pub(super) type BlockId = u64;

const FILE_SHIFT: u32 = 62;
/// Marks the last block of an I/O in the schedule.
const ENDS_STEP: u64 = 1 << 63;
/// What is charged for a run's place, and for a block in the simulated pool, while the schedule is made.
const RUN_BYTES: usize = charge::<Run>(24);
const QUEUED_BYTES: usize = charge::<(usize, BlockId)>(16);

fn id(file: usize, block: u64) -> BlockId {
    (file as u64) << FILE_SHIFT | block
}

fn locate(id: BlockId) -> (usize, u64) {
    ((id >> FILE_SHIFT) as usize, id & ((1 << FILE_SHIFT) - 1))
}

/// A key of `WORDS` words, the highest first, and its block.
pub(super) type Forecast<const WORDS: usize> = Pair<[u32; WORDS], BlockId>;

/// Sorts the forecasts of some runs, and gives their blocks from the last that is needed to the first.
///
/// That takes a sorter, which is built on merges. So the sorter hands this down.
pub(super) type SortForecasts = fn(&Runs, &[Run]) -> Result<Boxed<'static, BlockId>>;

/// Pushes the forecast of every block but the first of its run, by descending id. A stable sort by descending key then
/// breaks ties as the merge does.
pub(super) fn push_forecasts<const WORDS: usize>(
    runs: &Runs,
    group: &[Run],
    sorter: &mut dyn Sink<Forecast<WORDS>>,
) -> Result<()> {
    let block_bytes = runs.machine().params().block_bytes() as u64;
    let end = |run: &Run| run.first_block + run.bytes.div_ceil(block_bytes);
    for of_file in group.chunk_by(|a, b| a.file == b.file).rev() {
        let forecasts = runs.files[of_file[0].file].forecasts.as_ref().expect("the plan checked for forecasts");
        let [first, last] =
            [of_file[0].first_block, end(&of_file[of_file.len() - 1])].map(|block| block * WORDS as u64);
        let mut words = forecasts.slice(first..last).reversed().scan()?;
        for run in of_file.iter().rev() {
            for block in (run.first_block..end(run)).rev() {
                let mut key = [0; WORDS];
                key.iter_mut().try_for_each(|word| words.expect_next().map(|next| *word = next))?;
                if block > run.first_block {
                    sorter.push(Pair(key, id(run.file, block)))?;
                }
            }
        }
    }
    Ok(())
}

/// Simulates queued writing: whenever the pool is full, the oldest block of every disk leaves it in one step.
fn schedule(runs: &Runs, group: &[Run], pool: usize, sort_forecasts: SortForecasts) -> Result<Stream<u64>> {
    let machine = runs.machine();
    // The sort of the forecasts takes all that is left, and needs four stripes.
    let (params, tables) = (machine.params(), group.len() * RUN_BYTES + pool * QUEUED_BYTES);
    let spare = machine.available().saturating_sub(4 * params.stripe_bytes());
    let _lease = machine.lease("sorter", spare.min(tables + params.disks()))?;
    // A merge starts with the first block of every run.
    let first_blocks = source::iter(group.iter().rev().map(|run| id(run.file, run.first_block)));
    let mut blocks = sort_forecasts(runs, group)?.chain(first_blocks);
    let (mut queued, mut busy) = (Vec::with_capacity(pool), vec![false; params.disks()]);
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
    pub(super) fn new(runs: &Runs, group: &[Run], pool: usize, sort_forecasts: SortForecasts) -> Result<Self> {
        let schedule = schedule(runs, group, pool, sort_forecasts)?.scan()?;
        Ok(Self { schedule, arrived: Vec::with_capacity(pool), pool })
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
        }))?;
        for (file, block) in self.arrived[first..].iter().map(|&(id, _)| locate(id)) {
            runs.files[file].blocks.announce([block + 1]);
        }
        Ok(())
    }
}
