//! A faster sort in memory, for records that are all key.
//!
//! Short slices are counted out through a buffer of constant size on the stack, which saves time and no I/O.

use std::hint::select_unpredictable;

use pdmlab_simulator::Record;

use super::{Order, radix};

/// It and the counts stay in the first-level cache.
const SPARE_BYTES: usize = 24 << 10;
const MOST_DIGITS: usize = 1 << 12;
/// This many records are sorted fastest by insertion.
const FEW: usize = 16;

pub(super) fn sort<T: Record, O: Order<T>>(records: &mut [T], order: &O) {
    if records.len() <= FEW {
        return insert_each(records, order);
    }
    let (mut spare, mut counts) = ([0u128; SPARE_BYTES / size_of::<u128>()], [0; MOST_DIGITS]);
    let spare: &mut [T] = bytemuck::pod_align_to_mut(&mut spare).1;
    radix::split(records, order, spare.len().max(FEW) + 1, &mut |part| match part.len() {
        ..=FEW => insert_each(part, order),
        _ => count_out(part, order, spare, &mut counts),
    });
}

/// With more digits than records, few share one, and insertion has little left to do.
///
/// Each level settles five bits or more, so it recurses at most 26 deep.
fn count_out<T: Record, O: Order<T>>(records: &mut [T], order: &O, spare: &mut [T], next: &mut [u16; MOST_DIGITS]) {
    let ranks = records.iter().map(|record| order.rank(record));
    if ranks.clone().is_sorted() {
        return;
    }
    let (least, greatest) = if O::BITS <= u64::BITS {
        let (least, greatest) = extremes(ranks.map(|rank| rank as u64), u64::MAX, 0);
        (least.into(), greatest.into())
    } else {
        extremes(ranks, u128::MAX, 0)
    };
    let shift = (greatest - least).ilog2().saturating_sub(records.len().min(MOST_DIGITS / 2).ilog2());
    let digits = ((greatest - least) >> shift) as usize + 1;
    let digit = |record: &T| match O::BITS {
        ..=64 => ((order.rank(record) as u64 - least as u64) >> shift) as usize % MOST_DIGITS,
        _ => ((order.rank(record) - least) >> shift) as usize % MOST_DIGITS,
    };

    let copies = &mut spare[..records.len()];
    copies.copy_from_slice(records);
    next[..digits].fill(0);
    copies.iter().for_each(|record| next[digit(record)] += 1);
    let (mut total, mut most) = (0, 0);
    for count in &mut next[..digits] {
        most = most.max(*count);
        total += std::mem::replace(count, total);
    }
    for record in copies {
        let place = &mut next[digit(record)];
        records[usize::from(*place)] = *record;
        *place += 1;
    }
    if shift == 0 {
        return;
    }
    if usize::from(most) > FEW {
        let crowded = records.chunk_by_mut(|a, b| digit(a) == digit(b)).filter(|bucket| bucket.len() > FEW);
        crowded.for_each(|bucket| count_out(bucket, order, spare, next));
    }
    insert_each(records, order);
}

#[inline(always)]
fn extremes<R: Ord + Copy>(ranks: impl Iterator<Item = R>, top: R, bottom: R) -> (R, R) {
    ranks.fold((top, bottom), |(least, greatest), rank| (least.min(rank), greatest.max(rank)))
}

/// Insertion sort. A record moves its first place without a branch, since most need no second.
fn insert_each<T: Record, O: Order<T>>(records: &mut [T], order: &O) {
    let Some(mut greatest) = records.first().copied() else { return };
    for index in 1..records.len() {
        let (record, mut hole) = (records[index], index - 1);
        let is_less = order.rank(&record) < order.rank(&greatest);
        let lesser = select_unpredictable(is_less, record, greatest);
        greatest = select_unpredictable(is_less, greatest, record);
        while hole > 0 && order.rank(&lesser) < order.rank(&records[hole - 1]) {
            records[hole] = records[hole - 1];
            hole -= 1;
        }
        records[hole] = lesser;
    }
    records[records.len() - 1] = greatest;
}

#[cfg(test)]
mod tests {
    use pdmlab_simulator::{Pair, Record};
    use rand::RngExt;

    use crate::Key;

    /// Each record has its place in the input, so one that is lost or repeated shows.
    fn agrees<K: Record + Key + Ord, const PADDING: usize>(keys: impl Iterator<Item = K>) {
        let records = keys.zip(0u32..).map(|(key, place)| Pair(key, Pair(place, [0u8; PADDING])));
        let mut records: Vec<_> = records.collect();
        let mut expected = records.clone();
        super::sort(&mut records, &|record: &Pair<K, _>| record.0);
        assert!(records.is_sorted_by_key(|record| record.0));
        records.sort();
        expected.sort();
        assert!(records == expected);
    }

    #[test]
    fn agrees_with_the_standard_sort_on_any_spread_of_keys() {
        let mut rng = pdmlab_testkit::tiny().rng();
        let shapes: [fn(u128) -> u128; 7] = [
            |key| key,
            |key| key % 3,
            |key| key >> (key % 128),
            |key| 1 << (key % 128),
            |key| key << 120 | key >> 125,
            |key| !(key % 5000),
            |_| 7,
        ];
        for shape in shapes {
            for len in (0..40).chain([255, 256, 1228, 1229, 2048, 2049, 4915, 4916, 40_000]) {
                let keys: Vec<u128> = (0..len).map(|_| shape(rng.random())).collect();
                agrees::<_, 0>(keys.iter().copied());
                agrees::<_, 0>(keys.iter().map(|&key| key as u64));
                agrees::<_, 0>(keys.iter().map(|&key| key as u8));
            }
            agrees::<_, { super::SPARE_BYTES }>((0..40).map(|_| shape(rng.random())));
        }
    }
}
