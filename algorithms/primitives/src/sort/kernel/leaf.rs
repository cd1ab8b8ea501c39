//! Sorts as many records as fit in the cache, by sorting one word for each.

use super::scratch::Scratch;
use super::words::{self, Span, bit_length};
use crate::sort::bytes::{ByteOrder, Word, with_constant_size};

const MOST_RECORDS: usize = 1 << 16;
const MOST_BYTES: usize = 1 << 19;

/// How many records of this size a leaf takes.
pub(super) fn most_records(size: usize) -> usize {
    (MOST_BYTES / size).clamp(2, MOST_RECORDS)
}

/// Sorts records whose ranks agree above `word`.
pub(super) fn sort(records: &mut [u8], order: &dyn ByteOrder, word: Word, scratch: &mut Scratch) {
    let size = order.shape().record_bytes;
    let len = records.len() / size;
    let (words, spare) = scratch.words.of(2 * len).split_at_mut(len);
    let (copies, counts) = (scratch.records.of(records.len()), scratch.counts.of(words::COUNTS));
    Leaf { order, size, copies, spare, counts }.sort(records, words, word);
}

struct Leaf<'a> {
    order: &'a dyn ByteOrder,
    size: usize,
    copies: &'a mut [u8],
    spare: &'a mut [u64],
    counts: &'a mut [u32],
}

impl Leaf<'_> {
    /// `words` has room for one word of each record.
    fn sort(&mut self, records: &mut [u8], words: &mut [u64], word: Word) {
        self.order.words(records, word, words);
        let span = Span::EMPTY.add(words);
        if span.is_ascending {
            return word.lower().into_iter().for_each(|lower| self.sort_ties(records, words, 0, lower));
        }
        if word.shift == 0 && bytemuck::cast_slice::<_, u8>(words) == records {
            // The records are their own keys, so no tie can show.
            words::sort(words, span.bits(), self.spare, self.counts);
            return records.copy_from_slice(bytemuck::cast_slice(words));
        }
        // A key is often two vertices, whose highest bits are the same in all records. The gap between them is closed.
        let lower_bits = span.bits_of_lower_half();
        let key_bits = span.bits().saturating_sub(u32::BITS) + lower_bits;
        // The place goes below the key, which keeps ties in order. A long key loses its lowest bits to it, for now.
        let place_bits = bit_length(words.len() as u64 - 1);
        let lost_bits = (key_bits + place_bits).saturating_sub(u64::BITS);
        for (place, word) in (0..).zip(words.iter_mut()) {
            let key = *word >> u32::BITS << lower_bits | *word & ((1 << lower_bits) - 1);
            *word = key >> lost_bits << place_bits | place;
        }
        words::sort(words, key_bits - lost_bits + place_bits, self.spare, self.counts);
        self.arrange(records, words, place_bits);
        if let Some(unsettled) = if lost_bits > 0 { Some(word) } else { word.lower() } {
            self.sort_ties(records, words, place_bits, unsettled);
        }
    }

    /// Puts the records in the order of their words.
    fn arrange(&mut self, records: &mut [u8], words: &[u64], place_bits: u32) {
        let copies = &mut self.copies[..records.len()];
        copies.copy_from_slice(records);
        with_constant_size!(self.size, |size| {
            for (record, &word) in records.chunks_exact_mut(size).zip(words) {
                let start = (word & ((1 << place_bits) - 1)) as usize * size;
                record.copy_from_slice(&copies[start..start + size]);
            }
        });
    }

    /// Sorts, from `word` on, each group of records whose words agree above their places.
    fn sort_ties(&mut self, records: &mut [u8], words: &mut [u64], place_bits: u32, word: Word) {
        let mut end = 0;
        while let Some(group) = words::next_group(words, end, place_bits, |one, next| (one ^ next) >> place_bits == 0) {
            end = group.end;
            self.sort(&mut records[group.start * self.size..end * self.size], &mut words[group], word);
        }
    }
}
