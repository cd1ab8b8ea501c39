//! Sorts as many records as fit in the cache, by sorting one word for each.

use super::scratch::Scratch;
use super::words::{self, Span, WordSorter, bit_length};
use crate::sort::bytes::{ByteOrder, Word, with_constant_size};

const MOST_RECORDS: usize = 1 << 15;
const MOST_BYTES: usize = 1 << 19;

/// How many records of this size a leaf takes.
pub(super) fn most_records(size: usize) -> usize {
    (MOST_BYTES / size).clamp(2, MOST_RECORDS)
}

/// What one word left undecided: records whose words agree above their lowest `place_bits` are sorted from `word` on.
#[derive(Clone, Copy)]
pub(super) struct Ties {
    place_bits: u32,
    word: Word,
}

/// Sorts records whose ranks agree above `word`. `words` has room for one word of each.
pub(super) fn sort(records: &mut [u8], words: &mut [u64], order: &dyn ByteOrder, word: Word, scratch: &mut Scratch) {
    order.words(records, word, words);
    if let Some(ties) = sort_by_words(records, words, word, scratch) {
        break_ties(records, words, order, ties, scratch);
    }
}

/// Finishes what [`sort_by_words`] has left.
pub(super) fn break_ties(
    records: &mut [u8],
    words: &mut [u64],
    order: &dyn ByteOrder,
    ties: Ties,
    scratch: &mut Scratch,
) {
    let (size, Ties { place_bits, word }) = (order.shape().record_bytes, ties);
    let mut end = 0;
    while let Some(group) = words::next_group(words, end, place_bits, |one, next| (one ^ next) >> place_bits == 0) {
        end = group.end;
        sort(&mut records[group.start * size..end * size], &mut words[group], order, word, scratch);
    }
}

/// Sorts records by their `words`, which hold this `word` of each rank. It calls no key, so any thread can do it.
pub(super) fn sort_by_words(records: &mut [u8], words: &mut [u64], word: Word, scratch: &mut Scratch) -> Option<Ties> {
    let vectors = scratch.vectors;
    let span = vectors.run(
        #[inline(always)]
        || Span::EMPTY.add(words),
    );
    if span.is_ascending {
        return word.lower().map(|word| Ties { place_bits: 0, word });
    }
    let mut sorter =
        WordSorter { spare: scratch.spare.of(words.len()), counts: scratch.counts.of(words::COUNTS), vectors };
    if word.shift == 0 && bytemuck::cast_slice::<_, u8>(words) == records {
        // The records are their own keys, so no tie can show.
        sorter.sort(words, span.bits());
        records.copy_from_slice(bytemuck::cast_slice(words));
        return None;
    }
    // A key is often two vertices, whose highest bits are the same in all records. The gap between them is closed.
    let lower_bits = span.bits_of_lower_half();
    let key_bits = span.bits().saturating_sub(u32::BITS) + lower_bits;
    // The place goes below the key, which keeps ties in order. A long key loses its lowest bits to it, for now.
    let place_bits = bit_length(words.len() as u64 - 1);
    let lost_bits = (key_bits + place_bits).saturating_sub(u64::BITS);
    vectors.run(
        #[inline(always)]
        || {
            for (place, word) in words.iter_mut().enumerate() {
                let key = *word >> u32::BITS << lower_bits | *word & ((1 << lower_bits) - 1);
                *word = key >> lost_bits << place_bits | place as u64;
            }
        },
    );
    sorter.sort(words, key_bits - lost_bits + place_bits);
    arrange(records, words, place_bits, scratch.records.of(records.len()));
    let unsettled = if lost_bits > 0 { Some(word) } else { word.lower() };
    unsettled.map(|word| Ties { place_bits, word })
}

/// Puts the records in the order of their words.
fn arrange(records: &mut [u8], words: &[u64], place_bits: u32, copies: &mut [u8]) {
    copies.copy_from_slice(records);
    with_constant_size!(records.len() / words.len(), |size| {
        for (record, &word) in records.chunks_exact_mut(size).zip(words) {
            let start = (word & ((1 << place_bits) - 1)) as usize * size;
            record.copy_from_slice(&copies[start..start + size]);
        }
    });
}
