//! The counting allocator: the second, independent check of `M`.
//!
//! Counts are kept for each thread, so machines on different threads do not see each other.

#![allow(unsafe_code, reason = "a global allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

struct Meter {
    // Signed, because a thread may free what another allocated.
    live: Cell<isize>,
    peak: Cell<isize>,
    exempt: Cell<bool>,
}

thread_local! {
    // Constant initialiser and no destructor: using it never allocates.
    static METER: Meter = const { Meter { live: Cell::new(0), peak: Cell::new(0), exempt: Cell::new(false) } };
}

static RETURNS_FREED_MEMORY: AtomicBool = AtomicBool::new(false);

/// An allocator that counts what each thread holds, so that a stage fails if its heap outgrows `M`.
///
/// The default feature `counting-allocator` installs it around the system's. To use another allocator, turn that
/// feature off, and wrap yours in this to keep the check:
///
/// ```text
/// #[global_allocator]
/// static ALLOCATOR: CountingAllocator<MiMalloc> = CountingAllocator(MiMalloc);
/// ```
pub struct CountingAllocator<A>(pub A);

#[cfg(feature = "counting-allocator")]
#[global_allocator]
static ALLOCATOR: CountingAllocator<std::alloc::System> = CountingAllocator(std::alloc::System);

#[inline]
fn count(change: isize) {
    METER.with(|meter| {
        if !meter.exempt.get() {
            let live = meter.live.get().wrapping_add(change);
            meter.live.set(live);
            meter.peak.set(meter.peak.get().max(live));
        }
    });
}

#[inline]
fn counted(pointer: *mut u8, old_size: usize, size: usize) -> *mut u8 {
    if !pointer.is_null() {
        count(size as isize - old_size as isize);
        crate::threads::note_allocation(size.saturating_sub(old_size));
        make_way_for(size);
    } else {
        crate::exhaustion::note_failure();
    }
    pointer
}

// SAFETY: every call goes to the inner allocator with the caller's arguments, and its result is returned unchanged.
unsafe impl<A: GlobalAlloc> GlobalAlloc for CountingAllocator<A> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        counted(unsafe { self.0.alloc(layout) }, 0, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        counted(unsafe { self.0.alloc_zeroed(layout) }, 0, layout.size())
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        counted(unsafe { self.0.realloc(pointer, layout, size) }, layout.size(), size)
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { self.0.dealloc(pointer, layout) }
    }
}

/// Runs `work` uncounted. What it allocates must also be freed uncounted.
///
/// It is only for what stands for the hardware or the observer (disks, block tables, budget, ledger and trace), and for
/// scratch that only makes the host faster.
pub fn exempt<R>(work: impl FnOnce() -> R) -> R {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            METER.with(|meter| meter.exempt.set(self.0));
        }
    }
    let _restore = Restore(METER.with(|meter| meter.exempt.replace(true)));
    work()
}

/// A value that was made within [`exempt`], and is dropped so.
#[derive(Default)]
pub struct Exempt<T>(std::mem::ManuallyDrop<T>);

impl<T> Exempt<T> {
    /// `value` must hold only heap that was allocated uncounted.
    pub fn new(value: T) -> Self {
        Self(std::mem::ManuallyDrop::new(value))
    }
}

impl<T> std::ops::Deref for Exempt<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> std::ops::DerefMut for Exempt<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T> Drop for Exempt<T> {
    fn drop(&mut self) {
        // SAFETY: this is the only place that drops the value, and nothing can use it afterwards.
        exempt(|| unsafe { std::mem::ManuallyDrop::drop(&mut self.0) });
    }
}

/// Whether a [`CountingAllocator`] is the global one.
pub fn is_heap_counted() -> bool {
    let before = live();
    let _probe = std::hint::black_box(Box::new(0u8));
    live() != before
}

/// Raises the peak as if this thread had held `bytes` more for a moment.
pub(crate) fn touch(bytes: usize) {
    count(bytes as isize);
    count(-(bytes as isize));
}

/// The bytes that this thread holds.
pub(crate) fn live() -> isize {
    METER.with(|meter| meter.live.get())
}

/// The most that this thread held since the last call.
pub(crate) fn take_peak() -> isize {
    METER.with(|meter| meter.peak.replace(meter.live.get()))
}

/// Keeps resident memory near what is allocated, from now on and in all threads.
pub(crate) fn return_freed_memory() {
    if !RETURNS_FREED_MEMORY.swap(true, Relaxed) {
        glibc::unmap_large_blocks();
    }
}

/// A large block may not fit in the room of freed ones, such as a write pool's. That room is given up before it fills.
#[inline]
fn make_way_for(size: usize) {
    if size >= 4 << 20 && RETURNS_FREED_MEMORY.load(Relaxed) {
        glibc::release_free_pages();
    }
}

/// With another C library or another allocator, these do nothing.
mod glibc {
    /// glibc otherwise raises its threshold for that with every large block, and keeps up to twice `M`.
    pub(super) fn unmap_large_blocks() {
        #[cfg(all(feature = "counting-allocator", target_os = "linux", target_env = "gnu"))]
        // SAFETY: it changes only where later blocks come from.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10);
        }
    }

    #[cold]
    pub(super) fn release_free_pages() {
        #[cfg(all(feature = "counting-allocator", target_os = "linux", target_env = "gnu"))]
        // SAFETY: it touches only memory that is free, and does not allocate.
        unsafe {
            libc::malloc_trim(0);
        }
    }
}
