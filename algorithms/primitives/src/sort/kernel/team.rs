//! Sorts several leaves at once.
//!
//! A key is a closure that need not be safe to share, so only the machine's thread calls it. It hands each leaf with its
//! words to a helper, and afterwards breaks what ties are left.

use std::cell::Cell;

use pdmlab_simulator::{OutsideMemory, outside_memory, threads};
use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::leaf;
use super::scratch::Scratch;
use crate::sort::bytes::{ByteOrder, Word};

/// Fewer records than this are sorted in less time than it takes to wake a helper.
pub(super) const LEAST_RECORDS: usize = 1 << 13;
/// How many records each helper is given between two meetings. It bounds the words that are held.
pub(super) const RECORDS_EACH: usize = 1 << 17;

/// Lends `work` the helpers of this thread, or none if the host cannot start them.
fn with_helpers<R>(work: impl FnOnce(&ThreadPool) -> R) -> Option<R> {
    thread_local!(static KEPT: Cell<OutsideMemory<Option<ThreadPool>>> = Cell::default());
    let (mut kept, count) = (KEPT.take(), threads::for_sorting());
    if kept.as_ref().is_none_or(|pool| pool.current_num_threads() != count) {
        let start = |helper: rayon_core::ThreadBuilder| {
            let run = || {
                threads::claim();
                helper.run();
            };
            std::thread::Builder::new().spawn(run).map(drop)
        };
        outside_memory(|| *kept = ThreadPoolBuilder::new().num_threads(count).spawn_handler(start).build().ok());
    }
    let outcome = kept.as_ref().map(work);
    KEPT.set(kept);
    outcome
}

/// Each part, given by its bytes, with its share of `words`.
fn with_words<'a>(
    (mut records, mut words): (&'a mut [u8], &'a mut [u64]),
    parts: &'a [usize],
    size: usize,
) -> impl Iterator<Item = (&'a mut [u8], &'a mut [u64])> {
    let parts = parts.iter().filter(|&&bytes| bytes > 0);
    parts.map_while(move |&bytes| records.split_off_mut(..bytes).zip(words.split_off_mut(..bytes / size)))
}

/// Sorts each of the parts that `records` consists of, which all fit in a leaf. Returns whether there were helpers for it.
pub(super) fn sort(
    (records, words): (&mut [u8], &mut [u64]),
    parts: &[usize],
    order: &dyn ByteOrder,
    word: Word,
    scratch: &mut Scratch,
) -> bool {
    let (size, vectors) = (order.shape().record_bytes, scratch.vectors);
    let mut ties = OutsideMemory::new(outside_memory(|| vec![None; parts.len()]));
    let has_helpers = with_helpers(|pool| {
        outside_memory(|| {
            pool.in_place_scope(|scope| {
                for ((records, words), ties) in with_words((records, words), parts, size).zip(ties.iter_mut()) {
                    order.words(records, word, words);
                    scope.spawn(move |_| {
                        Scratch::lend(vectors, |scratch, _| *ties = leaf::sort_by_words(records, words, word, scratch));
                    });
                }
            });
        });
    });
    for ((records, words), ties) in with_words((records, words), parts, size).zip(ties.iter()) {
        ties.iter().for_each(|&ties| leaf::break_ties(records, words, order, ties, scratch));
    }
    has_helpers.is_some()
}
