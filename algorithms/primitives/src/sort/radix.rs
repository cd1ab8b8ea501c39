//! Run formation: a radix sort that works in place, so that a run is as long as the memory.
//!
//! Long slices are split by swaps. Short ones are counted out through a buffer of constant size on the stack, which
//! saves time and no I/O.

use std::hint::select_unpredictable;

use pdmlab_simulator::Record;

use super::Order;

/// It and the counts stay in the first-level cache.
const SPARE_BYTES: usize = 24 << 10;
const MOST_COUNTED_BITS: u32 = 12;
const MOST_SWAPPED_BITS: u32 = 8;
/// This many records are sorted fastest by insertion.
const FEW: usize = 16;

pub(super) fn sort<T: Record, O: Order<T>>(records: &mut [T], order: &O) {
    if records.len() <= FEW {
        return insert_each(records, order);
    }
    let (mut spare, mut counts) = ([0u128; SPARE_BYTES / size_of::<u128>()], [0; 1 << MOST_COUNTED_BITS]);
    Radix { order, spare: bytemuck::pod_align_to_mut(&mut spare).1, counts: &mut counts }.sort(records);
}

/// The highest bits of a rank's distance from the least one.
#[derive(Clone, Copy)]
struct Digits {
    least: u128,
    shift: u32,
    count: usize,
}

impl Digits {
    /// At most `bits` bits, and two digits or more. `None` if the records are in order already.
    fn of<T, O: Order<T>>(records: &[T], order: &O, bits: u32) -> Option<Self> {
        let ranks = records.iter().map(|record| order.rank(record));
        if ranks.clone().is_sorted() {
            return None;
        }
        let (least, greatest) = if O::BITS <= u64::BITS {
            let (least, greatest) = extremes(ranks.map(|rank| rank as u64), u64::MAX, 0);
            (least.into(), greatest.into())
        } else {
            extremes(ranks, u128::MAX, 0)
        };
        let shift = ((greatest - least).ilog2() + 1).saturating_sub(bits);
        Some(Self { least, shift, count: ((greatest - least) >> shift) as usize + 1 })
    }

    #[inline(always)]
    fn digit<T, O: Order<T>>(self, record: &T, order: &O) -> usize {
        match O::BITS {
            ..=64 => ((order.rank(record) as u64 - self.least as u64) >> self.shift) as usize,
            _ => ((order.rank(record) - self.least) >> self.shift) as usize,
        }
    }
}

#[inline(always)]
fn extremes<R: Ord + Copy>(ranks: impl Iterator<Item = R>, top: R, bottom: R) -> (R, R) {
    ranks.fold((top, bottom), |(least, greatest), rank| (least.min(rank), greatest.max(rank)))
}

struct Radix<'a, T, O> {
    order: &'a O,
    spare: &'a mut [T],
    counts: &'a mut [u16; 1 << MOST_COUNTED_BITS],
}

impl<T: Record, O: Order<T>> Radix<'_, T, O> {
    /// Each level settles four bits or more, so it recurses at most 32 deep.
    fn sort(&mut self, records: &mut [T]) {
        if records.len() <= FEW {
            insert_each(records, self.order);
        } else if records.len() <= self.spare.len() {
            self.count_out(records);
        } else {
            self.split_by_swaps(records);
        }
    }

    fn split_by_swaps(&mut self, records: &mut [T]) {
        let parts = 2 * records.len() / self.spare.len().max(1);
        let Some(digits) = Digits::of(records, self.order, (parts.ilog2() + 1).clamp(4, MOST_SWAPPED_BITS)) else {
            return;
        };
        let digit = |record: &T| usize::from(digits.digit(record, self.order) as u8);

        let mut ends = [0; 1 << MOST_SWAPPED_BITS];
        records.iter().for_each(|record| ends[digit(record)] += 1);
        let mut next = ends;
        let mut total = 0;
        for (start, end) in next.iter_mut().zip(&mut ends) {
            (*start, total) = (total, total + *end);
            *end = total;
        }
        // Each swap puts one record in its bucket. What it displaces waits for the next round, so that no swap has to
        // wait for the one before.
        while next != ends {
            for (bucket, &end) in ends.iter().enumerate().take(digits.count) {
                for index in next[bucket]..end {
                    let place = &mut next[digit(&records[index])];
                    records.swap(index, *place);
                    *place += 1;
                }
            }
        }
        if digits.shift > 0 {
            let mut start = 0;
            for &end in &ends[..digits.count] {
                self.sort(&mut records[std::mem::replace(&mut start, end)..end]);
            }
        }
    }

    /// With more digits than records, few share one, and insertion has little left to do.
    fn count_out(&mut self, records: &mut [T]) {
        let order = self.order;
        let Some(digits) = Digits::of(records, order, (records.len().ilog2() + 1).min(MOST_COUNTED_BITS)) else {
            return;
        };
        let digit = |record: &T| digits.digit(record, order) % (1 << MOST_COUNTED_BITS);
        let (spare, next) = (&mut self.spare[..records.len()], &mut *self.counts);
        spare.copy_from_slice(records);

        next[..digits.count].fill(0);
        spare.iter().for_each(|record| next[digit(record)] += 1);
        let (mut total, mut most) = (0, 0);
        for count in &mut next[..digits.count] {
            most = most.max(*count);
            total += std::mem::replace(count, total);
        }
        for record in spare {
            let place = &mut next[digit(record)];
            records[usize::from(*place)] = *record;
            *place += 1;
        }
        if digits.shift == 0 {
            return;
        }
        if usize::from(most) > FEW {
            let crowded = records.chunk_by_mut(|a, b| digit(a) == digit(b)).filter(|bucket| bucket.len() > FEW);
            crowded.for_each(|bucket| self.count_out(bucket));
        }
        insert_each(records, order);
    }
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
            for len in (0..40).chain([255, 256, 1228, 1229, 2048, 2049, 3072, 3073, 40_000]) {
                let keys: Vec<u128> = (0..len).map(|_| shape(rng.random())).collect();
                agrees::<_, 0>(keys.iter().copied());
                agrees::<_, 0>(keys.iter().map(|&key| key as u64));
                agrees::<_, 0>(keys.iter().map(|&key| key as u8));
            }
            agrees::<_, { super::SPARE_BYTES }>((0..40).map(|_| shape(rng.random())));
        }
    }
}
