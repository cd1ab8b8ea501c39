//! One pass of a radix sort that is stable and yet in place, so that a run can be as long as the memory.
//!
//! The records are dealt into a small buffer for each part. A full buffer goes back as a *page*, over records that were
//! dealt already. Then the pages are put in order, and each part's last buffer is fitted in behind its pages.

use super::scratch::Scratch;
use super::vector::Vectors;
use super::words::{Span, bit_length};
use crate::sort::bytes::{ByteOrder, Word, with_constant_size};

/// The buffers of all parts stay in the second-level cache.
const MOST_DIGIT_BITS: u32 = 8;
const PAGE_BYTES: usize = 1 << 10;
/// The parts aim to be this many times smaller than a leaf, so that uneven ones need no second split.
const LEAF_SHARE: usize = 4;
/// How many ranks are fetched at a time.
const BATCH: usize = 256;

/// The span of one word of the records' ranks.
pub(super) fn span(records: &[u8], order: &dyn ByteOrder, word: Word, vectors: Vectors) -> Span {
    let (size, mut words) = (order.shape().record_bytes, [0; BATCH]);
    records.chunks(BATCH * size).fold(Span::EMPTY, |span, batch| {
        let words = &mut words[..batch.len() / size];
        order.words(batch, word, words);
        vectors.run(
            #[inline(always)]
            || span.add(words),
        )
    })
}

/// Divides records by the highest bits of `word` in which they differ, and returns the bytes of each part.
pub(super) fn split(
    records: &mut [u8],
    order: &dyn ByteOrder,
    word: Word,
    span: Span,
    most_in_leaf: usize,
    scratch: &mut Scratch,
) -> [usize; PARTS] {
    let size = order.shape().record_bytes;
    let page = (PAGE_BYTES / size).max(1) * size;
    let wanted_parts = records.len() / size / most_in_leaf * LEAF_SHARE;
    let digit_bits = bit_length(wanted_parts as u64).min(MOST_DIGIT_BITS);
    let mut deal = Deal {
        size,
        page,
        buffers: scratch.records.of(page << digit_bits),
        buffered: [0; PARTS],
        pages: [0; PARTS],
        owners: scratch.counts.of(records.len() / page),
        written: 0,
    };
    let (shift, mut words) = (span.bits().saturating_sub(digit_bits), [0; BATCH]);
    for start in (0..records.len()).step_by(BATCH * size) {
        let end = records.len().min(start + BATCH * size);
        let parts = &mut words[..(end - start) / size];
        order.words(&records[start..end], word, parts);
        parts.iter_mut().for_each(|word| *word = (*word >> shift) & ((1 << digit_bits) - 1));
        deal.deal(records, start, parts);
    }
    deal.order_pages(records);
    deal.close_gaps(records);
    let Deal { pages, buffered, .. } = deal;
    std::array::from_fn(|part| pages[part] * page + buffered[part])
}

const PARTS: usize = 1 << MOST_DIGIT_BITS;

struct Deal<'a> {
    /// The bytes of a record, and of a page.
    size: usize,
    page: usize,
    /// A page for each part.
    buffers: &'a mut [u8],
    /// For each part, the bytes in its buffer, and its full pages.
    buffered: [usize; PARTS],
    pages: [usize; PARTS],
    /// The part of each of the `written` pages.
    owners: &'a mut [u32],
    written: usize,
}

impl Deal<'_> {
    /// Deals the records from byte `start` on into these parts.
    fn deal(&mut self, records: &mut [u8], start: usize, parts: &[u64]) {
        let (page, buffers) = (self.page, &mut *self.buffers);
        with_constant_size!(self.size, |size| {
            for (index, &part) in parts.iter().enumerate() {
                let (part, from) = (part as usize % PARTS, start + index * size);
                let to = part * page + self.buffered[part];
                buffers[to..to + size].copy_from_slice(&records[from..from + size]);
                self.buffered[part] += size;
                if self.buffered[part] == page {
                    records[self.written * page..][..page].copy_from_slice(&buffers[part * page..][..page]);
                    self.owners[self.written] = part as u32;
                    self.written += 1;
                    self.pages[part] += 1;
                    self.buffered[part] = 0;
                }
            }
        });
    }

    /// Brings the pages of each part together, in the order of their writing.
    fn order_pages(&mut self, records: &mut [u8]) {
        let (mut next, mut before) = (self.pages, 0);
        for pages in &mut next {
            before += std::mem::replace(pages, before);
        }
        let targets = &mut self.owners[..self.written];
        for owner in targets.iter_mut() {
            let place = &mut next[*owner as usize];
            *owner = *place as u32;
            *place += 1;
        }
        for here in 0..targets.len() {
            while targets[here] as usize != here {
                let target = targets[here] as usize;
                let (earlier, later) = records.split_at_mut(target * self.page);
                earlier[here * self.page..][..self.page].swap_with_slice(&mut later[..self.page]);
                targets.swap(here, target);
            }
        }
    }

    /// Moves each part up to its final place, the last first, and adds what is still in its buffer.
    fn close_gaps(&mut self, records: &mut [u8]) {
        let (mut pages_end, mut end) = (self.written * self.page, records.len());
        for part in (0..self.buffers.len() / self.page).rev() {
            let (in_pages, buffered) = (self.pages[part] * self.page, self.buffered[part]);
            records.copy_within(pages_end - in_pages..pages_end, end - buffered - in_pages);
            records[end - buffered..end].copy_from_slice(&self.buffers[part * self.page..][..buffered]);
            pages_end -= in_pages;
            end -= in_pages + buffered;
        }
    }
}
