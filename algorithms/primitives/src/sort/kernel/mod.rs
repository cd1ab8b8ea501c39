//! The sort in memory: a stable radix sort that sees records as bytes and keys as words, so it is compiled only once.
//!
//! | step | takes | does |
//! | --- | --- | --- |
//! | [`split`] | any number of records | divides them, in place, by the highest bits in which their keys differ |
//! | [`leaf`] | as many as fit in the cache | packs each key with its place into a word, and moves the records once |
//! | [`words`] | those words | sorts them, with [`vector`] instructions |
//!
//! The parts of a split are disjoint, so a [`team`] of threads can sort them. A stable sort has only one result, so how it
//! is computed can change no count.

mod leaf;
mod scratch;
mod split;
mod team;
mod vector;
mod words;

use pdmlab_simulator::threads;
use scratch::{Scratch, Space};
use vector::Vectors;

use super::bytes::{ByteOrder, Word};

/// Sorts records by rank. Those of equal rank keep their order.
pub(crate) fn sort(records: &mut [u8], order: &dyn ByteOrder) {
    sort_each(records, &[records.len()], order);
}

/// Sorts each of the parts that `records` consists of. They are given by their bytes.
pub(crate) fn sort_each(records: &mut [u8], parts: &[usize], order: &dyn ByteOrder) {
    sort_with(Vectors::chosen(), records, parts, order);
}

fn sort_with(vectors: Vectors, records: &mut [u8], parts: &[usize], order: &dyn ByteOrder) {
    Scratch::lend(vectors, |scratch, words| {
        Sort { order, scratch, words }.sort_parts(records, parts, Word::highest(order.shape()));
    });
}

struct Sort<'a> {
    order: &'a dyn ByteOrder,
    scratch: &'a mut Scratch,
    words: &'a mut Space<u64>,
}

impl Sort<'_> {
    /// Sorts each part. The ranks in one agree above `word`.
    fn sort_parts(&mut self, mut records: &mut [u8], mut parts: &[usize], word: Word) {
        let size = self.order.shape().record_bytes;
        while !parts.is_empty() {
            let (for_team, bytes) = leaves_for_team(parts, size);
            let is_worth_it = for_team > 1 && bytes >= team::LEAST_RECORDS * size;
            let is_done = is_worth_it && {
                let room = (&mut records[..bytes], self.words.of(bytes / size));
                team::sort(room, &parts[..for_team], self.order, word, self.scratch)
            };
            for &bytes in parts.split_off(..for_team.max(1)).unwrap_or_default() {
                let part = records.split_off_mut(..bytes).expect("the parts make up the records");
                if !is_done {
                    self.sort_from(part, word);
                }
            }
        }
    }

    /// Sorts records whose ranks agree above `word`. Each split settles some bits of the rank, which bounds the recursion.
    fn sort_from(&mut self, records: &mut [u8], word: Word) {
        let size = self.order.shape().record_bytes;
        let most_in_leaf = leaf::most_records(size);
        if records.len() <= size {
            return;
        } else if records.len() <= most_in_leaf * size {
            return leaf::sort(records, self.words.of(records.len() / size), self.order, word, self.scratch);
        }
        let span = split::span(records, self.order, word, self.scratch.vectors);
        if span.bits() == 0 {
            return word.lower().into_iter().for_each(|lower| self.sort_from(records, lower));
        } else if span.is_ascending && word.lower().is_none() {
            return;
        }
        let parts = split::split(records, self.order, word, span, most_in_leaf, self.scratch);
        self.sort_parts(records, &parts, word);
    }
}

/// How many of the first parts the threads take together, and their bytes.
fn leaves_for_team(parts: &[usize], size: usize) -> (usize, usize) {
    let threads = threads::for_sorting();
    let (mut count, mut total) = (0, 0);
    for &bytes in parts.iter().take_while(|&&bytes| threads > 1 && bytes <= leaf::most_records(size) * size) {
        if (total + bytes) / size > threads * team::RECORDS_EACH {
            break;
        }
        (count, total) = (count + 1, total + bytes);
    }
    (count, total)
}

#[cfg(test)]
mod tests {
    use pdmlab_simulator::{Error, Hosting, Machine, Pair, Params, Record};
    use rand::RngExt;

    use super::{Vectors, sort_with};
    use crate::Key;
    use crate::sort::OnBytes;

    /// Each record has its place in the input, so one that is lost, repeated or overtaken shows.
    fn agrees<K: Record + Key + Ord, const PADDING: usize>(keys: impl Iterator<Item = K>) {
        let records = keys.zip(0u32..).map(|(key, place)| Pair(key, Pair(place, [place as u8; PADDING])));
        let records: Vec<_> = records.collect();
        let mut expected = records.clone();
        expected.sort_by_key(|record| record.0);
        for (vectors, threads) in Vectors::available().map(|vectors| (vectors, 1)).chain([(Vectors::chosen(), 3)]) {
            let (mut sorted, key) = (records.clone(), |record: &Pair<K, Pair<u32, [u8; PADDING]>>| record.0);
            let (bytes, hosting) = (bytemuck::cast_slice_mut(&mut sorted), Hosting::default().threads(threads));
            let machine = Machine::with_hosting(Params::new(1, 1, 1).unwrap(), &hosting, 0).unwrap();
            let sort = || {
                sort_with(vectors, bytes, &[bytes.len()], &OnBytes::new(&key));
                Ok::<_, Error>(())
            };
            machine.stage("sort", sort).unwrap();
            assert!(sorted == expected, "{} keys of {} bits, {vectors:?}, {threads} threads", sorted.len(), K::BITS);
        }
    }

    #[test]
    fn agrees_with_the_standard_stable_sort_on_any_spread_of_keys_and_with_any_instructions() {
        let mut rng = pdmlab_testkit::tiny().rng();
        let spreads: [fn(u128, u128) -> u128; 11] = [
            |random, _| random,
            |random, _| random % 3,
            |random, _| random >> (random % 128),
            |random, _| 1 << (random % 128),
            |random, _| random << 120 | random >> 125,
            |random, _| (random % 2) << 63 | random >> 125,
            |random, _| !(random % 5000),
            |random, place| (place / 3) << 64 | random >> 100,
            |_, place| place,
            |_, place| !(place / 2),
            |_, _| 7,
        ];
        for spread in spreads {
            for len in (0..40).chain([255, 256, 257, 4096, 32_768, 32_769, 100_000]) {
                let keys: Vec<u128> = (0..len).map(|place| spread(rng.random(), place)).collect();
                agrees::<_, 0>(keys.iter().copied());
                agrees::<_, 0>(keys.iter().map(|&key| key as u64));
                agrees::<_, 0>(keys.iter().map(|&key| key as u8));
            }
            agrees::<_, 1500>((0..3000).map(|place| spread(rng.random(), place)));
            agrees::<_, 70_000>((0..60).map(|place| spread(rng.random(), place)));
        }
    }
}
