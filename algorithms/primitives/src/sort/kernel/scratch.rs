//! Working space that makes the host faster.
//!
//! It lies outside M: a sort in memory needs none in principle, and it holds nothing from one sort to the next.

use std::cell::Cell;

use pdmlab_simulator::outside_memory;

use super::vector::Vectors;

/// An array that grows to the greatest length that is asked of it.
#[derive(Default)]
pub(super) struct Space<T>(Vec<T>);

impl<T: Copy + Default> Space<T> {
    /// `len` entries, with whatever they held last.
    #[inline]
    pub(super) fn of(&mut self, len: usize) -> &mut [T] {
        if self.0.len() < len {
            outside_memory(|| self.0.resize(len, T::default()));
        }
        &mut self.0[..len]
    }
}

impl<T> Drop for Space<T> {
    fn drop(&mut self) {
        outside_memory(|| self.0 = Vec::new());
    }
}

pub(super) struct Scratch {
    pub(super) records: Space<u8>,
    pub(super) spare: Space<u64>,
    pub(super) counts: Space<u32>,
    pub(super) vectors: Vectors,
}

impl Scratch {
    /// Lends this thread's scratch, and its room for the words of leaves. They are kept so that a short sort allocates nothing.
    pub(super) fn lend(vectors: Vectors, work: impl FnOnce(&mut Self, &mut Space<u64>)) {
        thread_local!(static KEPT: Cell<Option<(Scratch, Space<u64>)>> = const { Cell::new(None) });
        let (mut scratch, mut words) = KEPT.take().unwrap_or_else(|| {
            let (records, spare, counts, words) = Default::default();
            (Self { records, spare, counts, vectors }, words)
        });
        scratch.vectors = vectors;
        work(&mut scratch, &mut words);
        KEPT.set(Some((scratch, words)));
    }
}
