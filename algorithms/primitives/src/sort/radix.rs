//! Run formation: a radix sort that works in place, so that a run is as long as the memory.

use super::Order;

/// On fewer records than this, comparisons are as fast.
const LEAST_RECORDS: usize = 1 << 17;
const LEAST_BUCKET: usize = 2048;

pub(super) fn sort<T, O: Order<T> + ?Sized>(records: &mut [T], order: &O) {
    let mut compare = |part: &mut [T]| part.sort_unstable_by_key(|record| order.rank(record));
    if records.len() < LEAST_RECORDS { compare(records) } else { split(records, order, LEAST_BUCKET, &mut compare) }
}

/// Sorts by splitting into parts of fewer than `least` records, which `finish` sorts.
///
/// It splits by the eight highest bits in which the keys differ, so it recurses at most 16 deep.
pub(super) fn split<T, O: Order<T> + ?Sized>(
    records: &mut [T],
    order: &O,
    least: usize,
    finish: &mut impl FnMut(&mut [T]),
) {
    if records.len() < least {
        return finish(records);
    }
    if records.is_sorted_by_key(|record| order.rank(record)) {
        return;
    }
    let first = order.rank(&records[0]);
    let differing = records.iter().fold(0, |bits, record| bits | (order.rank(record) ^ first));
    let shift = differing.ilog2().saturating_sub(7);
    let digit = |record: &T| match O::BITS {
        ..=64 => usize::from((order.rank(record) as u64 >> shift) as u8),
        _ => usize::from((order.rank(record) >> shift) as u8),
    };

    let mut bounds = [0; 257];
    records.iter().for_each(|record| bounds[digit(record) + 1] += 1);
    (1..bounds.len()).for_each(|bucket| bounds[bucket] += bounds[bucket - 1]);
    // Each swap puts one record in its bucket. What it displaces waits for the next round, so that no swap has to
    // wait for the one before.
    let mut next = bounds;
    while next[..256] != bounds[1..] {
        for bucket in 0..256 {
            for index in next[bucket]..bounds[bucket + 1] {
                let place = &mut next[digit(&records[index])];
                records.swap(index, *place);
                *place += 1;
            }
        }
    }
    bounds.windows(2).for_each(|ends| split(&mut records[ends[0]..ends[1]], order, least, finish));
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    #[test]
    fn agrees_with_the_standard_sort_on_any_spread_of_keys() {
        let mut rng = pdmlab_testkit::tiny().rng();
        let shapes: [fn(u128) -> u128; 5] =
            [|key| key, |key| key % 3, |key| key >> (key % 128), |key| key << 120 | key >> 125, |_| 7];
        for shape in shapes {
            let mut keys: Vec<u128> = (0..2 * super::LEAST_RECORDS).map(|_| shape(rng.random())).collect();
            let mut expected = keys.clone();
            expected.sort();
            super::sort(&mut keys, &|&key: &u128| key);
            assert!(keys == expected);
        }
    }
}
