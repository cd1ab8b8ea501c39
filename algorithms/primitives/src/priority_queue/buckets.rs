//! The queue on independent disks: a distribution sort that is done only as far as the pops need it.
//!
//! The least keys are in memory, in the *front*. Each other key is in the bucket of its range, in a write pool. An
//! empty front loads the nearest buckets, and splits one that is too large at sampled keys. A full front makes a bucket
//! of its greater half. When the buckets run out, two that are far from their turn are joined.

use pdmlab_graph::generate::scramble;
use pdmlab_simulator::{Params, Result, WritePool, portable};

use super::front::{AnyFront, grow};
use super::reserve::Reserve;
use crate::sort::{ByteOrder, sample_size};

/// With fewer buckets than this, the levels of splitting would crowd each other out.
const LEAST_BUCKETS: usize = 48;
/// A longer write queue for each disk than this gains next to nothing.
const MOST_QUEUED_PER_DISK: usize = 8;
/// A split aims to fill this share of the front with each part, which allows for the error of the sample.
const FILL: f64 = 0.8;

/// How the memory is divided. The front has all that the buckets of the moment leave.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    params: Params,
    entry_bytes: usize,
    queued: usize,
    bucket_bytes: usize,
    /// For front and buckets together.
    shared: usize,
    most_buckets: usize,
}

impl Layout {
    pub(super) fn new(params: Params, memory: usize, entry_bytes: usize) -> Self {
        let pool = |queued, buckets| WritePool::<u8>::memory(params, queued, buckets);
        let queued = (memory / 6 / (pool(1, 0) - pool(0, 0))).clamp(1, MOST_QUEUED_PER_DISK * params.disks());
        let bucket_bytes = pool(0, 1) - pool(0, 0) + size_of::<u128>();
        // One bucket is spare: a full front needs it before it can shrink.
        let shared = memory.saturating_sub(pool(queued, 0) + bucket_bytes);
        let least_front = (shared / 4).max(params.stripe_bytes() * 3 / 2 + 16 * entry_bytes);
        let most_buckets = shared.saturating_sub(least_front) / bucket_bytes;
        Self { params, entry_bytes, queued, bucket_bytes, shared, most_buckets }
    }

    /// Whether buckets should beat a merge of this many striped runs. With far more runs than disks, striping loses
    /// less than a factor of two, and only on inputs that take several passes.
    pub(super) fn pays_against(self, runs: usize) -> bool {
        self.params.disks() > 1 && self.most_buckets >= LEAST_BUCKETS.max(3 * runs) && runs < 64 * self.params.disks()
    }

    fn first_buckets(self) -> usize {
        self.most_buckets * 7 / 8
    }

    /// The entries that the front holds beside this many buckets.
    fn front(self, buckets: usize) -> usize {
        (self.shared - buckets.min(self.most_buckets) * self.bucket_bytes) / self.entry_bytes
    }

    /// The entries that a split reads at a time.
    fn chunk(self) -> usize {
        (self.params.stripe_bytes() / self.entry_bytes).max(1)
    }

    /// Into how many new buckets one of `len` entries is split, when there are `buckets` with it.
    fn fan_out(self, len: u64, buckets: usize) -> usize {
        let most = self.most_buckets / 2;
        let part = |parts: usize| FILL * self.front(buckets + parts) as f64;
        let suffice = |&parts: &usize| (parts + 1) as f64 * part(parts) - FILL * self.chunk() as f64 >= len as f64;
        (1..=most).find(suffice).unwrap_or_else(|| {
            // It takes several levels, which share the buckets evenly.
            let leaves = len as f64 / part(most);
            let levels = portable::log(leaves, most as f64 / 1.5).ceil().max(2.0);
            ((1.5 * portable::pow(leaves, levels.recip())) as usize).clamp(2, most)
        })
    }
}

/// The buckets. While there are any, the front is not empty.
pub(super) struct Distributing {
    order: &'static dyn ByteOrder,
    pool: WritePool<u8>,
    /// For each bucket, a key that none of its own is below, and none of a later bucket or the front is above.
    floors: Vec<u128>,
    greatest_expected: Option<u128>,
    /// How many keys have met a floor.
    ties: u64,
    layout: Layout,
    reserve: Reserve,
}

impl Distributing {
    pub(super) fn new(mut reserve: Reserve, layout: Layout, order: &'static dyn ByteOrder) -> Result<Self> {
        let loan = reserve.lend()?;
        let pool = WritePool::of_bytes(&reserve.machine, layout.queued, layout.entry_bytes)?;
        reserve.reclaim(loan)?;
        Ok(Self { order, pool, floors: Vec::new(), greatest_expected: None, ties: 0, layout, reserve })
    }

    pub(super) fn expect_keys_up_to(&mut self, greatest: u128) {
        self.greatest_expected = Some(greatest);
    }

    /// Whether an entry of this rank belongs in a bucket, and not in the front.
    #[inline]
    pub(super) fn takes(&self, rank: u128) -> bool {
        self.floors.last().is_some_and(|&floor| floor <= rank)
    }

    /// Adds an entry to its bucket.
    #[inline(always)]
    pub(super) fn push(&mut self, entry: &[u8], rank: u128, key_bits: u32) -> Result<()> {
        let bucket = place(&self.floors, rank, key_bits, &mut self.ties);
        self.pool.push_bytes(bucket.min(self.floors.len() - 1), entry)
    }

    /// Enlarges a full front, or moves entries from it to buckets.
    pub(super) fn make_room(&mut self, front: &mut dyn AnyFront) -> Result<()> {
        self.lending_memory(front, Self::relieve)
    }

    /// Fills an empty front, unless there are no buckets.
    pub(super) fn refill(&mut self, front: &mut dyn AnyFront) -> Result<()> {
        while front.len() == 0 && !self.floors.is_empty() {
            self.lending_memory(front, Self::load)?;
        }
        Ok(())
    }

    fn lending_memory(
        &mut self,
        front: &mut dyn AnyFront,
        work: fn(&mut Self, &mut dyn AnyFront) -> Result<()>,
    ) -> Result<()> {
        let loan = self.reserve.lend()?;
        work(self, front)?;
        self.floors.shrink_to_fit();
        self.reserve.reclaim(loan)
    }

    /// The rank of the entry at `index` among `entries`.
    fn rank_at(&self, entries: &[u8], index: usize) -> u128 {
        self.order.rank(&entries[index * self.layout.entry_bytes..][..self.layout.entry_bytes])
    }

    /// Adds buckets before the others, with these floors in descending order.
    fn open(&mut self, floors: impl ExactSizeIterator<Item = u128>) -> Result<()> {
        self.floors.reserve_exact(floors.len());
        self.floors.extend(floors);
        (self.pool.buckets()..self.floors.len()).try_for_each(|_| self.pool.open().map(drop))
    }

    fn relieve(&mut self, front: &mut dyn AnyFront) -> Result<()> {
        if self.floors.is_empty() {
            let (len, most) = (front.len(), self.layout.front(self.layout.first_buckets()));
            if len < most {
                grow(front, most);
                return Ok(());
            } else if len == most {
                return self.open_first_buckets(front);
            }
        }
        self.join_down_to(self.layout.most_buckets - 1)?;
        self.open([0].into_iter())?;
        self.halve_front(front)?;
        front.resize(self.layout.front(self.floors.len()));
        Ok(())
    }

    /// Divides the expected keys evenly, or else those of the front, which keeps only its own share.
    fn open_first_buckets(&mut self, front: &mut dyn AnyFront) -> Result<()> {
        let (count, len, size) = (self.layout.first_buckets(), front.len(), self.layout.entry_bytes);
        let entries = front.sort();
        let least = self.rank_at(entries, 0);
        let width = self.greatest_expected.map_or(0, |greatest| greatest.saturating_sub(least) / (count as u128 + 1));
        let floor = |part: usize| match width {
            0 => self.rank_at(entries, (part as u64 * len as u64 / (count as u64 + 1)) as usize),
            _ => least + part as u128 * width,
        };
        self.floors = (1..=count).rev().map(floor).collect();
        let kept = 1 + (1..len).take_while(|&index| !self.takes(self.rank_at(entries, index))).count();
        self.open([].into_iter())?;
        let key_bits = self.order.shape().key_bits;
        for entry in entries[kept * size..].chunks_exact(size) {
            self.push(entry, self.order.rank(entry), key_bits)?;
        }
        front.truncate(kept);
        Ok(())
    }

    /// Moves the greater half of the front to the nearest bucket.
    fn halve_front(&mut self, front: &mut dyn AnyFront) -> Result<()> {
        let (kept, nearest) = (front.len() / 2, self.floors.len() - 1);
        let greater_half = &front.sort()[kept * self.layout.entry_bytes..];
        self.floors[nearest] = self.rank_at(greater_half, 0);
        self.pool.push_bytes(nearest, greater_half)?;
        front.truncate(kept);
        Ok(())
    }

    /// Joins the neighbours that are smallest beside all that comes before them. Splitting them again is then paid
    /// for by the pops that must come first. The nearest bucket is left alone.
    fn join_down_to(&mut self, buckets: usize) -> Result<()> {
        while self.floors.len() > buckets {
            let (mut before, mut best) = (self.layout.front(self.floors.len()) as f64, (f64::INFINITY, 0));
            for far in (0..self.floors.len() - 2).rev() {
                before += self.pool.records(far + 2)? as f64;
                let share = (self.pool.records(far)? + self.pool.records(far + 1)?) as f64 / before;
                best = if share <= best.0 { (share, far) } else { best };
            }
            self.pool.join(best.1)?;
            self.floors.remove(best.1);
        }
        Ok(())
    }

    /// Fills the empty front with as many of the nearest buckets as fit.
    fn load(&mut self, front: &mut dyn AnyFront) -> Result<()> {
        let (capacity, mut first, mut len) = (self.layout.front(self.floors.len()), self.floors.len(), 0);
        while first > 0 && len + self.pool.records(first - 1)? <= capacity as u64 {
            first -= 1;
            len += self.pool.records(first)?;
        }
        if first == self.floors.len() {
            return self.split(front);
        }
        front.resize(capacity);
        self.pool.close_from(first, front.refill(len as usize))?;
        self.floors.truncate(first);
        front.sort();
        front.resize(self.layout.front(first));
        Ok(())
    }

    /// Splits the nearest bucket into smaller ones, and the front.
    fn split(&mut self, front: &mut dyn AnyFront) -> Result<()> {
        let len = self.pool.records(self.floors.len() - 1)?;
        let parts = self.layout.fan_out(len, self.floors.len());
        self.join_down_to(self.layout.most_buckets - parts)?;
        let source = self.floors.len() - 1;
        let capacity = self.layout.front(source + 1 + parts) - self.layout.chunk();

        front.resize(capacity + self.layout.chunk());
        let room = front.capacity();
        let (places, sampled) = sample_size(self.layout.params, self.layout.entry_bytes, len, parts + 1, room);
        self.pool.sample(source, places, front.refill(sampled))?;
        let sample = front.sort();
        let in_front = FILL * capacity as f64 / len as f64;
        let share = |part: usize| in_front + (1.0 - in_front) * part as f64 / parts as f64;
        self.floors.reserve_exact(parts);
        for part in (0..parts).rev() {
            self.floors.push(self.rank_at(sample, (share(part) * sampled as f64) as usize));
        }
        front.refill(0);
        front.resize(capacity);
        self.open([].into_iter())?;

        self.distribute(front, source)?;
        self.pool.join(source)?;
        self.floors.remove(source);
        front.sort();
        front.resize(self.layout.front(self.floors.len()));
        Ok(())
    }

    /// Empties a bucket into those after it, and the front.
    fn distribute(&mut self, front: &mut dyn AnyFront, source: usize) -> Result<()> {
        let (size, key_bits) = (self.layout.entry_bytes, self.order.shape().key_bits);
        let mut buffer = vec![0; self.layout.chunk() * size];
        while let left @ 1.. = self.pool.records(source)? {
            let chunk = &mut buffer[..left.min(self.layout.chunk() as u64) as usize * size];
            self.pool.take(source, chunk)?;
            for entry in chunk.chunks_exact(size) {
                if front.is_full() {
                    self.halve_front(front)?;
                }
                let rank = self.order.rank(entry);
                match source + 1 + place(&self.floors[source + 1..], rank, key_bits, &mut self.ties) {
                    beyond if beyond == self.floors.len() => front.push_bytes(entry),
                    bucket => self.pool.push_bytes(bucket, entry)?,
                }
            }
        }
        Ok(())
    }
}

/// The first of some descending floors that is not above `key`, or their number.
///
/// A key that equals some floors fits on either side of each, and goes to any of those places. So equal keys are split
/// like others.
fn place(floors: &[u128], key: u128, key_bits: u32, ties: &mut u64) -> usize {
    let first = match key_bits {
        ..=64 => floors.partition_point(|&floor| floor as u64 > key as u64),
        _ => floors.partition_point(|&floor| floor > key),
    };
    if floors.get(first) != Some(&key) {
        return first;
    }
    *ties += 1;
    let equal = floors[first..].partition_point(|&floor| floor == key);
    first + (scramble(*ties, 0) % (equal as u64 + 1)) as usize
}
