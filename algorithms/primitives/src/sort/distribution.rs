//! Distribution sort.

use pdmlab_simulator::{Machine, Record, Result, Sink, Source, Stream, Writer};
use rand::RngExt;

use super::{Key, Order};

/// What is kept for each bucket beside its buffer, and the same for a bucket that waits.
const BOOKKEEPING_BYTES: usize = 512;
/// The bookkeeping of this many buckets counts as state of constant size.
const BUCKETS_WITHOUT_LEASE: usize = 64;
/// Samples for each bucket. More even out the buckets, and each costs an I/O.
const OVERSAMPLING: u64 = 8;

/// Records, with bounds on their keys.
struct Bucket<T> {
    records: Stream<T>,
    least: u128,
    greatest: u128,
}

/// Sorts a stream by splitting it at sampled keys until each bucket fits in memory. It needs four free stripes.
///
/// The buckets are striped, so it takes O(scan(N) · log_{M/DB}(N/M)) I/Os in expectation.
pub fn distribution_sort<T: Record, K: Key>(
    machine: &Machine,
    records: &Stream<T>,
    key: impl Fn(&T) -> K,
) -> Result<Stream<T>> {
    let stripe = machine.params().stripe_bytes();
    let (mut sorted, mut rng) = (Writer::new(machine)?, machine.rng());
    let mut waiting = vec![Bucket { records: records.clone(), least: 0, greatest: u128::MAX }];
    while let Some(bucket) = waiting.pop() {
        let unleased = BUCKETS_WITHOUT_LEASE.saturating_sub(waiting.len());
        let for_waiting = waiting.len().saturating_sub(BUCKETS_WITHOUT_LEASE) * BOOKKEEPING_BYTES;
        let memory = machine.available().saturating_sub(stripe + for_waiting);
        let bytes = bucket.records.len() as usize * size_of::<T>();
        if bucket.least == bucket.greatest {
            machine.phase("copy equal keys", || bucket.records.scan()?.feed(&mut sorted))?;
        } else if bytes <= memory {
            machine.phase("sort buckets", || {
                let _lease = machine.lease("bucket", bytes)?;
                let mut records = bucket.records.to_vec()?;
                key.sort(&mut records);
                records.into_iter().try_for_each(|record| sorted.push(record))
            })?;
        } else {
            // Half of the room for bookkeeping is left to the levels below.
            let fitting =
                (memory / stripe).min((memory + unleased / 2 * BOOKKEEPING_BYTES) / (stripe + 2 * BOOKKEEPING_BYTES));
            let fan_out = fitting.min((3 * bytes).div_ceil(memory.max(1))).max(2);
            let splitters = machine.phase("sample", || {
                let stripes = (bytes / stripe) as u64;
                let count = fan_out as u64 * (stripes / fan_out as u64).clamp(1, OVERSAMPLING);
                let places = (0..count).map(|_| rng.random_range(0..bucket.records.len()));
                let sample = places.map(|place| Ok(bucket.records.get(place)?.map_or(0, |record| key.rank(&record))));
                Ok::<_, pdmlab_simulator::Error>(splitters(sample.collect::<Result<_>>()?, fan_out, bucket.greatest))
            })?;
            let parts = machine.phase("distribute", || distribute(machine, &bucket.records, &splitters, &key))?;
            waiting.extend(parts.into_iter().rev().filter(|part| !part.records.is_empty()));
        }
    }
    sorted.finish()
}

/// The greatest key of each bucket but the last. They stay below `greatest`, so that equal keys get split off.
fn splitters(mut sample: Vec<u128>, fan_out: usize, greatest: u128) -> Vec<u128> {
    sample.sort_unstable();
    let mut splitters: Vec<_> = (1..fan_out).map(|i| sample[i * sample.len() / fan_out].min(greatest - 1)).collect();
    splitters.dedup();
    splitters
}

fn distribute<T: Record>(
    machine: &Machine,
    records: &Stream<T>,
    splitters: &[u128],
    order: &impl Order<T>,
) -> Result<Vec<Bucket<T>>> {
    let mut parts = Vec::with_capacity(splitters.len() + 1);
    for _ in 0..=splitters.len() {
        parts.push((Writer::new(machine)?, u128::MAX, 0));
    }
    records.scan()?.for_each(|record| {
        let key = order.rank(&record);
        let (writer, least, greatest) = &mut parts[splitters.partition_point(|&splitter| splitter < key)];
        (*least, *greatest) = (key.min(*least), key.max(*greatest));
        writer.push(record)
    })?;
    parts
        .into_iter()
        .map(|(writer, least, greatest)| Ok(Bucket { records: writer.finish()?, least, greatest }))
        .collect()
}
