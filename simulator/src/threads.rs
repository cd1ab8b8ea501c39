//! Notices the heap of threads that an algorithm starts. A machine counts only that of its own.
//!
//! An allocator cannot tell who started a thread. So the runner's threads say that they are its own, and all others share
//! one counter. It counts only within [`watch`], since a program that uses the library may have threads for other things.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

static IS_WATCHING: AtomicBool = AtomicBool::new(false);
static ALLOCATED_BY_OTHERS: AtomicU64 = AtomicU64::new(0);

thread_local! {
    // Constant initialiser and no destructor: using it never allocates.
    static IS_OURS: Cell<bool> = const { Cell::new(false) };
    static FOR_SORTING: Cell<usize> = const { Cell::new(1) };
}

/// How many threads may sort in memory, during the stage that this thread is in.
pub fn for_sorting() -> usize {
    FOR_SORTING.get()
}

pub(crate) fn set_for_sorting(threads: usize) {
    FOR_SORTING.set(threads);
}

/// While `work` runs, counts what is allocated by any thread but this one and those that call [`claim`].
pub fn watch<R>(work: impl FnOnce() -> R) -> R {
    claim();
    IS_WATCHING.store(true, Relaxed);
    let outcome = work();
    IS_WATCHING.store(false, Relaxed);
    outcome
}

/// Says that this thread is the runner's.
pub fn claim() {
    IS_OURS.set(true);
}

/// The bytes that other threads have allocated so far, freed or not.
pub fn allocated_by_others() -> u64 {
    ALLOCATED_BY_OTHERS.load(Relaxed)
}

#[inline]
pub(crate) fn note_allocation(bytes: usize) {
    if !IS_OURS.get() && IS_WATCHING.load(Relaxed) {
        ALLOCATED_BY_OTHERS.fetch_add(bytes as u64, Relaxed);
    }
}
