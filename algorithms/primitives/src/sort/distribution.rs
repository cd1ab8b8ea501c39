//! Distribution sort.

use pdmlab_simulator::{Machine, Params, Record, Result, Sink, Source, Stream, WritePool, Writer, portable};

use super::key::{Key, Order};

/// What is kept for a bucket that waits, and for one that is written beside its buffer.
const BOOKKEEPING_BYTES: usize = 256;
/// The bookkeeping of this many buckets counts as state of constant size.
const BUCKETS_WITHOUT_LEASE: usize = 128;
/// The most places that are sampled for each bucket. More even out the buckets, and each costs a block.
const OVERSAMPLING: u64 = 8;
/// A sample reads no more than this share of the blocks, unless that leaves a bucket without a place.
const SAMPLED_SHARE: u64 = 32;
/// A longer write queue for each disk than this gains next to nothing.
const MOST_QUEUED_PER_DISK: usize = 16;

/// Records, with bounds on their keys.
struct Bucket<T> {
    records: Stream<T>,
    least: u128,
    greatest: u128,
}

/// Sorts a stream by splitting it at sampled keys until each bucket fits in memory. It needs four free stripes.
///
/// Where striped buckets would be too few, about M/B of them share a [`WritePool`] (Vitter and Hutchinson). So it takes
/// O(sort(N)) I/Os in expectation.
pub fn distribution_sort<T: Record, K: Key>(
    machine: &Machine,
    records: &Stream<T>,
    key: impl Fn(&T) -> K,
) -> Result<Stream<T>> {
    let params = machine.params();
    let mut sorted = Writer::new(machine)?;
    let mut waiting = vec![Bucket { records: records.clone(), least: 0, greatest: u128::MAX }];
    while let Some(bucket) = waiting.pop() {
        if waiting.capacity() > waiting.len() + BUCKETS_WITHOUT_LEASE {
            waiting.shrink_to_fit();
        }
        let for_waiting = waiting.len().saturating_sub(BUCKETS_WITHOUT_LEASE) * BOOKKEEPING_BYTES;
        let memory = machine.available().saturating_sub(params.stripe_bytes() + for_waiting);
        let bytes = bucket.records.bytes();
        if bucket.least == bucket.greatest {
            machine.phase("copy equal keys", || bucket.records.scan()?.feed(&mut sorted))?;
        } else if bytes <= memory as u64 {
            machine.phase("sort buckets", || {
                let _lease = machine.lease("bucket", bytes as usize)?;
                let mut records = bucket.records.to_vec()?;
                key.sort_records(&mut records);
                records.into_iter().try_for_each(|record| sorted.push(record))
            })?;
        } else {
            let split = Split::choose(params, memory, bytes, BUCKETS_WITHOUT_LEASE.saturating_sub(waiting.len()));
            let splitters = machine.phase("sample", || splitters(machine, &bucket, split.fan_out, memory, &key))?;
            let parts =
                machine.phase("distribute", || distribute(machine, &bucket.records, &splitters, split, &key))?;
            waiting.reserve_exact(parts.len());
            waiting.extend(parts.into_iter().rev().filter(|part| !part.records.is_empty()));
        }
    }
    sorted.finish()
}

/// How one bucket is split.
#[derive(Clone, Copy)]
struct Split {
    fan_out: usize,
    /// The length of the write pool's queue, or none for striped writers.
    queued: Option<usize>,
}

impl Split {
    /// The cheaper way by an estimate, where `unleased` more buckets may wait without a lease.
    fn choose(params: Params, memory: usize, bytes: u64, unleased: usize) -> Self {
        let (stripe, wanted) = (params.stripe_bytes(), (2 * bytes).div_ceil(memory.max(1) as u64));
        // Most of the room for bookkeeping is left to the levels below.
        let most = wanted.min((memory / 4 / BOOKKEEPING_BYTES + unleased / 4) as u64) as usize;
        let fitting = (memory / stripe).min((memory + unleased / 4 * BOOKKEEPING_BYTES) / (stripe + BOOKKEEPING_BYTES));
        let striped = Self { fan_out: fitting.min(most).max(2), queued: None };

        let pool = |queued, buckets| WritePool::<u8>::memory(params, queued, buckets);
        // A bucket also has a splitter, and its least and greatest key.
        let (per_block, per_bucket) = (pool(1, 0) - pool(0, 0), pool(0, 1) - pool(0, 0) + 3 * size_of::<u128>());
        let for_queue = (memory / 3).max(memory.saturating_sub(pool(0, 0) + most * per_bucket));
        let queued = (for_queue / per_block).clamp(1, MOST_QUEUED_PER_DISK * params.disks());
        let fan_out = (memory.saturating_sub(pool(queued, 0)) / per_bucket).min(most);

        let passes = |fan_out: usize| portable::log(wanted as f64, fan_out as f64).max(1.0);
        let pool_pass = 2.0 + 0.6 * params.disks() as f64 / queued as f64;
        let pays = fan_out > striped.fan_out && pool_pass * passes(fan_out) < 2.0 * passes(striped.fan_out);
        if pays { Self { fan_out, queued: Some(queued) } } else { striped }
    }
}

/// From how many places to sample `len` records of `size` bytes for `parts` parts, and how many records that gives,
/// where there is `room` for so many.
pub(crate) fn sample_size(params: Params, size: usize, len: u64, parts: usize, room: usize) -> (usize, usize) {
    let (in_block, parts) = ((params.block_bytes() / size).max(1) as u64, parts as u64);
    let places = (len / in_block / SAMPLED_SHARE).clamp(parts, OVERSAMPLING * parts);
    // Fewer places than disks take an I/O all the same.
    let places = places.max(params.disks() as u64 / 2);
    (places as usize, (places * in_block).min(len).min(room.max(1) as u64) as usize)
}

/// The greatest key of each bucket but the last. They stay below the greatest of all, so that equal keys get split off.
fn splitters<T: Record>(
    machine: &Machine,
    bucket: &Bucket<T>,
    fan_out: usize,
    memory: usize,
    order: &impl Order<T>,
) -> Result<Vec<u128>> {
    let room = (memory - (fan_out * size_of::<u128>()).min(memory / 4)) / size_of::<T>();
    let (places, len) = sample_size(machine.params(), size_of::<T>(), bucket.records.len(), fan_out, room);
    let _lease = machine.lease("sample", memory.min(len * size_of::<T>()))?;
    let mut sample = vec![T::zeroed(); len];
    bucket.records.sample(places, &mut sample)?;
    order.sort_records(&mut sample);
    let splitter = |part: usize| order.rank(&sample[(part * len - 1) / fan_out]).min(bucket.greatest - 1);
    let mut splitters: Vec<_> = (1..fan_out).map(splitter).collect();
    splitters.dedup();
    Ok(splitters)
}

fn distribute<T: Record>(
    machine: &Machine,
    records: &Stream<T>,
    splitters: &[u128],
    split: Split,
    order: &impl Order<T>,
) -> Result<Vec<Bucket<T>>> {
    let mut bounds = vec![(u128::MAX, 0); splitters.len() + 1];
    let mut part_of = |record: &T| {
        let key = order.rank(record);
        let part = splitters.partition_point(|&splitter| splitter < key);
        bounds[part] = (key.min(bounds[part].0), key.max(bounds[part].1));
        part
    };
    let parts = if let Some(queued) = split.queued {
        let mut pool = WritePool::new(machine, queued)?;
        (0..=splitters.len()).try_for_each(|_| pool.open().map(drop))?;
        records.scan()?.for_each(|record| pool.push(part_of(&record), record))?;
        pool.finish()?
    } else {
        let mut writers = Vec::with_capacity(splitters.len() + 1);
        (0..=splitters.len()).try_for_each(|_| Writer::new(machine).map(|writer| writers.push(writer)))?;
        records.scan()?.for_each(|record| writers[part_of(&record)].push(record))?;
        writers.into_iter().map(Writer::finish).collect::<Result<_>>()?
    };
    Ok(parts.into_iter().zip(bounds).map(|(records, (least, greatest))| Bucket { records, least, greatest }).collect())
}
