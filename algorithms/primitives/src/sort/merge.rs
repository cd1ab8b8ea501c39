//! One multiway merge.
//!
//! It has two ways to find the next records in the buffers of the runs, which give the same records and make the same
//! reads. A tournament finds them one by one. Where the buffers are long, it is faster to take from each run all that comes
//! before some bound, and to sort that.

use pdmlab_simulator::{Lease, OutsideMemory, Result, outside_memory, threads};

use super::bytes::{ByteOrder, Shape, with_constant_size};
use super::kernel;
use super::plan::MergeMemory;
use super::prefetch::{Prefetcher, SortForecasts};
use super::runs::{Run, Runs};
use super::tournament::Tournament;

/// More prefetch buffers for each disk than this gain next to nothing.
const MOST_POOL_PER_DISK: usize = 8;
/// A tournament gives about this much at a time. The batch counts as state of constant size.
const BATCH_BYTES: usize = 512;
/// One bound takes in at most about this much, which the cache holds.
const STRETCH_BYTES: usize = 96 << 10;
/// Sorting pays if a buffer, and a stretch, have this many records for each run.
const LEAST_RECORDS_FOR_A_RUN: usize = 6;
/// With fewer runs than this, a tournament is faster in any case.
const LEAST_RUNS_TO_SORT: usize = 3;
/// How many stretches each of several threads is given at a time.
const STRETCHES_EACH: usize = 4;

/// Copies of the records that a merge gives next. Like a sort's scratch, it only saves time and lies outside M: the
/// records keep their room in the buffers of their runs until the batch is used up.
pub(super) type Batch = OutsideMemory<Vec<u8>>;

struct Cursor {
    /// What is still on disk.
    unread: Run,
    buffer: Vec<u8>,
    taken: usize,
    /// The rank of the record after the head, if that is in the buffer. With it, no match waits for a key.
    next_rank: u128,
    has_ended: bool,
}

impl Cursor {
    /// Up to `most` whole records that follow the head in the buffer.
    fn buffered(&self, size: usize, most: usize) -> &[u8] {
        let rest = &self.buffer[self.taken..];
        &rest[..(rest.len() / size).min(most) * size]
    }

    #[inline(always)]
    fn look_ahead(&mut self, size: usize, order: &dyn ByteOrder) {
        if let Some(next) = self.buffer.get(self.taken..self.taken + size) {
            self.next_rank = order.rank(next);
        }
    }
}

/// How many of the first numbers below `count` pass a test, which none passes after one has failed.
fn leading(count: usize, passes: impl Fn(usize) -> bool) -> usize {
    let (mut passed, mut open) = (0, count);
    while open > 0 {
        let half = open / 2;
        passed += if passes(passed + half) { open - half } else { 0 };
        open = half;
    }
    passed
}

/// A merge that gives its records in batches. Of equal keys, that of the earlier run comes first.
pub(super) struct Merger {
    /// `None` if it sorts instead.
    tournament: Option<Tournament>,
    runs: Runs,
    cursors: Vec<Cursor>,
    /// The first record of each run that is still to be given.
    heads: Vec<u8>,
    /// The run whose head was given last, if its next record was not in its buffer.
    stalled: Option<usize>,
    prefetcher: Option<Prefetcher>,
    _leases: [Lease; 2],
}

impl Merger {
    /// Starts to merge the first `count` runs in `memory` bytes: striped if a stripe of each fits, else by forecast.
    pub(super) fn new(
        mut runs: Runs,
        count: u64,
        memory: usize,
        order: &dyn ByteOrder,
        sort_forecasts: SortForecasts,
    ) -> Result<Self> {
        let machine = runs.machine().clone();
        let params = machine.params();
        let memory = MergeMemory { params, shape: runs.shape, bytes: memory };
        let mut cursors = Vec::new();
        let mut group = Vec::with_capacity(count as usize);
        group.extend(std::iter::from_fn(|| runs.take_first()).take(count as usize));
        let (prefetcher, for_runs, for_pool) = if count <= memory.striped_fan_in() {
            (None, memory.cost(group.len(), params.stripe_bytes()), 0)
        } else {
            let pool = memory.pool_beside(group.len()).min(MOST_POOL_PER_DISK * params.disks());
            let prefetcher = Prefetcher::new(&runs, &group, pool, sort_forecasts)?;
            (Some(prefetcher), memory.cost(group.len(), params.block_bytes()), memory.pool_cost(pool))
        };
        let leases = [machine.lease("run buffers", for_runs)?, machine.lease("prefetch pool", for_pool)?];
        cursors.reserve_exact(group.len());
        cursors.extend(group.into_iter().map(|unread| Cursor {
            unread,
            buffer: Vec::new(),
            taken: 0,
            next_rank: 0,
            has_ended: false,
        }));
        let heads = vec![0; cursors.len() * runs.shape.record_bytes];
        let Shape { record_bytes, key_bits } = runs.shape;
        let buffer_bytes = if prefetcher.is_some() { params.block_bytes() } else { params.stripe_bytes() };
        let sorts = cursors.len() >= LEAST_RUNS_TO_SORT
            && buffer_bytes.min(STRETCH_BYTES) / record_bytes >= LEAST_RECORDS_FOR_A_RUN * cursors.len();
        let mut merger = Self { tournament: None, runs, cursors, heads, stalled: None, prefetcher, _leases: leases };
        for run in 0..merger.cursors.len() {
            merger.advance(run, order)?;
        }
        let mut ranks = merger.heads.chunks_exact(record_bytes).map(|head| Some(order.rank(head)));
        merger.tournament = (!sorts).then(|| Tournament::new(key_bits, &mut ranks));
        Ok(merger)
    }

    pub(super) fn into_remaining_runs(self) -> Runs {
        self.runs
    }

    /// Replaces the batch by the next records: none only at the end.
    ///
    /// A batch ends where a run needs its next block. So each read happens when the record behind it is asked for, and
    /// the length of a batch changes no count.
    pub(super) fn next_batch(&mut self, batch: &mut Batch, order: &dyn ByteOrder) -> Result<()> {
        if let Some(run) = self.stalled.take() {
            let rank = self.advance(run, order)?;
            self.tournament.iter_mut().for_each(|tournament| tournament.replace_winner(rank));
        }
        if self.tournament.is_some() {
            self.play(batch, order)
        } else {
            self.sort_stretches(batch, order)
        }
        Ok(())
    }

    fn play(&mut self, batch: &mut Batch, order: &dyn ByteOrder) {
        let (Some(tournament), record_bytes) = (&mut self.tournament, self.runs.shape.record_bytes) else { return };
        outside_memory(|| batch.resize(BATCH_BYTES.next_multiple_of(record_bytes), 0));
        let mut filled = 0;
        with_constant_size!(record_bytes, |size| {
            for slot in batch.chunks_exact_mut(size) {
                let Some(run) = tournament.winner() else { break };
                let (head, cursor) = (&mut self.heads[run * size..][..size], &mut self.cursors[run]);
                slot.copy_from_slice(head);
                filled += size;
                let Some(next) = cursor.buffer.get(cursor.taken..cursor.taken + size) else {
                    self.stalled = Some(run);
                    break;
                };
                head.copy_from_slice(next);
                cursor.taken += size;
                tournament.replace_winner(Some(cursor.next_rank));
                cursor.look_ahead(size, order);
            }
        });
        batch.truncate(filled);
    }

    fn sort_stretches(&mut self, batch: &mut Batch, order: &dyn ByteOrder) {
        let most = if threads::for_sorting() > 1 { STRETCHES_EACH * threads::for_sorting() } else { 1 };
        let mut stretches = OutsideMemory::<Vec<usize>>::default();
        batch.clear();
        while stretches.len() < most && self.stalled.is_none() {
            let bytes = self.take_stretch(batch, order);
            outside_memory(|| stretches.push(bytes));
        }
        kernel::sort_each(batch, &stretches, order);
    }

    /// Appends the records up to some bound to the batch, run by run, and returns their bytes.
    ///
    /// Each run offers an equal share of a stretch, or what it has in memory. The bound is the first of their last offers.
    fn take_stretch(&mut self, batch: &mut Batch, order: &dyn ByteOrder) -> usize {
        let (size, start) = (self.runs.shape.record_bytes, batch.len());
        let share = STRETCH_BYTES / size / self.cursors.len();
        let runs = self.cursors.iter().zip(self.heads.chunks_exact(size)).enumerate();
        let last_offers = runs.filter(|(_, (cursor, _))| !cursor.has_ended).map(|(run, (cursor, head))| {
            let offered = cursor.buffered(size, share);
            (order.rank(offered.rchunks_exact(size).next().unwrap_or(head)), run)
        });
        let Some(bound) = last_offers.min() else { return 0 };
        for (run, (cursor, head)) in self.cursors.iter_mut().zip(self.heads.chunks_exact_mut(size)).enumerate() {
            let is_due = |record: &[u8]| (order.rank(record), run) <= bound;
            if cursor.has_ended || !is_due(head) {
                continue;
            }
            let offered = cursor.buffered(size, share);
            let due = size * leading(offered.len() / size, |at| is_due(&offered[at * size..][..size]));
            outside_memory(|| [head, &offered[..due]].iter().for_each(|records| batch.extend_from_slice(records)));
            cursor.taken += due;
            match cursor.buffer.get(cursor.taken..cursor.taken + size) {
                Some(next) => {
                    head.copy_from_slice(next);
                    cursor.taken += size;
                }
                None => self.stalled = Some(run),
            }
        }
        batch.len() - start
    }

    /// Makes the next record of a run its head, reading if need be. Returns its rank, unless the run has ended.
    fn advance(&mut self, run: usize, order: &dyn ByteOrder) -> Result<Option<u128>> {
        let size = self.runs.shape.record_bytes;
        let (head, mut copied) = (run * size, 0);
        loop {
            let cursor = &mut self.cursors[run];
            let part = (size - copied).min(cursor.buffer.len() - cursor.taken);
            self.heads[head + copied..][..part].copy_from_slice(&cursor.buffer[cursor.taken..][..part]);
            cursor.taken += part;
            copied += part;
            if copied == size {
                cursor.look_ahead(size, order);
                return Ok(Some(order.rank(&self.heads[head..][..size])));
            } else if cursor.unread.bytes == 0 {
                cursor.has_ended = true;
                return Ok(None);
            }
            self.refill(run)?;
        }
    }

    fn refill(&mut self, run: usize) -> Result<()> {
        let params = self.runs.machine().params();
        let Cursor { unread, buffer, taken, .. } = &mut self.cursors[run];
        if let Some(prefetcher) = &mut self.prefetcher {
            prefetcher.exchange(&self.runs, unread, buffer)?;
            buffer.truncate(unread.bytes.min(params.block_bytes() as u64) as usize);
        } else {
            let size = unread.bytes.min(params.stripe_bytes() as u64) as usize;
            buffer.reserve_exact(size.saturating_sub(buffer.len()));
            buffer.resize(size, 0);
            let blocks = &self.runs.files[unread.file].blocks;
            blocks.read(unread.first_block, buffer)?;
            let of_run = unread.first_block..unread.first_block + unread.bytes.div_ceil(params.block_bytes() as u64);
            blocks.announce(of_run.skip(params.disks()).take(params.disks()));
        }
        let end = unread.first_block + buffer.len().div_ceil(params.block_bytes()) as u64;
        self.runs.files[unread.file].blocks.discard(unread.first_block..end);
        (unread.first_block, unread.bytes, *taken) = (end, unread.bytes - buffer.len() as u64, 0);
        Ok(())
    }
}
