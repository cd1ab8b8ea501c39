//! Working space that makes the host faster.
//!
//! It lies outside M: a sort in memory needs none in principle, and it holds nothing from one sort to the next.

use std::cell::Cell;

use pdmlab_simulator::outside_memory;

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

#[derive(Default)]
pub(super) struct Scratch {
    pub(super) records: Space<u8>,
    pub(super) words: Space<u64>,
    pub(super) counts: Space<u32>,
}

impl Scratch {
    /// Lends this thread's scratch, which is kept so that a short sort allocates nothing.
    pub(super) fn lend(work: impl FnOnce(&mut Self)) {
        thread_local!(static KEPT: Cell<Scratch> = Cell::default());
        let mut scratch = KEPT.take();
        work(&mut scratch);
        KEPT.set(scratch);
    }
}
