//! The sort in memory: a stable radix sort that sees records as bytes and keys as words, so it is compiled only once.
//!
//! | step | takes | does |
//! | --- | --- | --- |
//! | [`split`] | any number of records | divides them, in place, by the highest bits in which their keys differ |
//! | [`leaf`] | as many as fit in the cache | packs each key with its place into a word, and moves the records once |
//! | [`words`] | those words | sorts them |
//!
//! The steps share nothing but their [`Scratch`], and the parts of a split are disjoint. A stable sort has only one
//! result, so how it is computed can change no count.

mod leaf;
mod scratch;
mod split;
mod words;

use scratch::Scratch;

use super::bytes::{ByteOrder, Word};

/// Sorts records by rank. Those of equal rank keep their order.
pub(crate) fn sort(records: &mut [u8], order: &dyn ByteOrder) {
    Scratch::lend(|scratch| sort_from(records, order, Word::highest(order.shape()), scratch));
}

/// Sorts records whose ranks agree above `word`. Each split settles some bits of the rank, which bounds the recursion.
fn sort_from(records: &mut [u8], order: &dyn ByteOrder, word: Word, scratch: &mut Scratch) {
    let size = order.shape().record_bytes;
    let most_in_leaf = leaf::most_records(size);
    if records.len() <= size {
        return;
    } else if records.len() <= most_in_leaf * size {
        return leaf::sort(records, order, word, scratch);
    }
    let span = split::span(records, order, word);
    if span.bits() == 0 {
        return word.lower().into_iter().for_each(|lower| sort_from(records, order, lower, scratch));
    } else if span.is_ascending && word.lower().is_none() {
        return;
    }
    let mut rest = records;
    for bytes in split::split(rest, order, word, span, most_in_leaf, scratch) {
        let part;
        (part, rest) = rest.split_at_mut(bytes);
        sort_from(part, order, word, scratch);
    }
}

#[cfg(test)]
mod tests {
    use pdmlab_simulator::{Pair, Record};
    use rand::RngExt;

    use crate::Key;
    use crate::sort::Order;

    /// Each record has its place in the input, so one that is lost, repeated or overtaken shows.
    fn agrees<K: Record + Key + Ord, const PADDING: usize>(keys: impl Iterator<Item = K>) {
        let records = keys.zip(0u32..).map(|(key, place)| Pair(key, Pair(place, [place as u8; PADDING])));
        let mut records: Vec<_> = records.collect();
        let mut expected = records.clone();
        expected.sort_by_key(|record| record.0);
        (|record: &Pair<K, _>| record.0).sort_records(&mut records);
        assert!(records == expected, "{} keys of {} bits", records.len(), K::BITS);
    }

    #[test]
    fn agrees_with_the_standard_stable_sort_on_any_spread_of_keys() {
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
            for len in (0..40).chain([255, 256, 257, 4096, 65_536, 65_537, 150_000]) {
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
