//! One multiway merge.

use pdmlab_simulator::{Lease, Result};

use super::bytes::{ByteOrder, with_constant_size};
use super::plan::MergeMemory;
use super::prefetch::{Prefetcher, SortForecasts};
use super::runs::{Run, Runs};
use super::tournament::{Entry, Long, Medium, Short, Tournament};

/// More prefetch buffers for each disk than this gain next to nothing.
const MOST_POOL_PER_DISK: usize = 8;

/// A merge that gives its records in batches. Of equal keys, that of the earlier run comes first.
pub(super) struct Merger {
    input: Input,
    tournament: ByKeyWidth,
}

enum ByKeyWidth {
    Short(Tournament<Short>),
    Medium(Tournament<Medium>),
    Long(Tournament<Long>),
}

impl Merger {
    /// Starts to merge the first `count` runs in `memory` bytes: striped if a stripe of each fits, else by forecast.
    pub(super) fn new(
        runs: Runs,
        count: u64,
        memory: usize,
        order: &dyn ByteOrder,
        sort_forecasts: SortForecasts,
    ) -> Result<Self> {
        let mut input = Input::new(runs, count, memory, sort_forecasts)?;
        let tournament = match order.shape().key_bits {
            ..=Short::KEY_BITS => ByKeyWidth::Short(input.first_round(order)?),
            ..=Medium::KEY_BITS => ByKeyWidth::Medium(input.first_round(order)?),
            _ => ByKeyWidth::Long(input.first_round(order)?),
        };
        Ok(Self { input, tournament })
    }

    /// Moves the next records to the start of `batch`, and returns their bytes: none only at the end.
    ///
    /// A batch ends where a run needs its next block. So each read happens when the record behind it is asked for, and
    /// the length of a batch changes no count.
    pub(super) fn next_batch(&mut self, batch: &mut [u8], order: &dyn ByteOrder) -> Result<usize> {
        match &mut self.tournament {
            ByKeyWidth::Short(tournament) => self.input.next_batch(tournament, batch, order),
            ByKeyWidth::Medium(tournament) => self.input.next_batch(tournament, batch, order),
            ByKeyWidth::Long(tournament) => self.input.next_batch(tournament, batch, order),
        }
    }

    pub(super) fn into_remaining_runs(self) -> Runs {
        self.input.runs
    }
}

struct Cursor {
    /// What is still on disk.
    unread: Run,
    buffer: Vec<u8>,
    taken: usize,
    /// The rank of the record after the head, if that is in the buffer. With it, no match waits for a key.
    next_rank: u128,
}

impl Cursor {
    #[inline(always)]
    fn look_ahead(&mut self, size: usize, order: &dyn ByteOrder) {
        if let Some(next) = self.buffer.get(self.taken..self.taken + size) {
            self.next_rank = order.rank(next);
        }
    }
}

/// The runs of a merge, as bytes.
struct Input {
    runs: Runs,
    cursors: Vec<Cursor>,
    /// The first record of each run that is still to be given.
    heads: Vec<u8>,
    /// The run whose head was given last, if its next record was not in its buffer.
    stalled: Option<usize>,
    prefetcher: Option<Prefetcher>,
    _leases: [Lease; 2],
}

impl Input {
    fn new(mut runs: Runs, count: u64, memory: usize, sort_forecasts: SortForecasts) -> Result<Self> {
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
        cursors.extend(group.into_iter().map(|unread| Cursor { unread, buffer: Vec::new(), taken: 0, next_rank: 0 }));
        let heads = vec![0; cursors.len() * runs.shape.record_bytes];
        Ok(Self { runs, cursors, heads, stalled: None, prefetcher, _leases: leases })
    }

    fn first_round<E: Entry>(&mut self, order: &dyn ByteOrder) -> Result<Tournament<E>> {
        let mut entries = Vec::with_capacity(self.cursors.len());
        for run in 0..self.cursors.len() {
            entries.push(self.advance(run, order)?);
        }
        Ok(Tournament::new(&entries))
    }

    fn next_batch<E: Entry>(
        &mut self,
        tournament: &mut Tournament<E>,
        batch: &mut [u8],
        order: &dyn ByteOrder,
    ) -> Result<usize> {
        if let Some(run) = self.stalled.take() {
            tournament.replace_winner(self.advance(run, order)?);
        }
        let mut filled = 0;
        with_constant_size!(self.runs.shape.record_bytes, |size| {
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
                tournament.replace_winner(E::new(cursor.next_rank, run));
                cursor.look_ahead(size, order);
            }
        });
        Ok(filled)
    }

    /// Makes the next record of a run its head, reading if need be. Returns the run's new entry in the tournament.
    fn advance<E: Entry>(&mut self, run: usize, order: &dyn ByteOrder) -> Result<E> {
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
                return Ok(E::new(order.rank(&self.heads[head..][..size]), run));
            } else if cursor.unread.bytes == 0 {
                return Ok(E::ENDED);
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
            self.runs.files[unread.file].blocks.read(unread.first_block, buffer)?;
        }
        let end = unread.first_block + buffer.len().div_ceil(params.block_bytes()) as u64;
        self.runs.files[unread.file].blocks.discard(unread.first_block..end);
        (unread.first_block, unread.bytes, *taken) = (end, unread.bytes - buffer.len() as u64, 0);
        Ok(())
    }
}
