//! What can be stored on a disk.

use bytemuck::{Pod, Zeroable};

/// A plain value of fixed size. It costs its true size on disk and may straddle blocks.
///
/// Derive [`bytemuck::Pod`] to get it; `#[repr(C, packed)]` removes padding.
pub trait Record: Pod {}

impl<T: Pod> Record for T {}

/// Two records as one, without padding. (Rust's tuples are not plain values.)
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Pair<A, B>(pub A, pub B);

/// The record that starts at byte `at` of a buffer.
#[inline(always)]
pub(crate) fn read_at<T: Record>(buffer: &[u8], at: usize) -> T {
    bytemuck::pod_read_unaligned(&buffer[at..at + size_of::<T>()])
}

/// Lends the bytes of a copy, for a rare path. If it took the record's own address, the common path would have to
/// assemble the record in memory too.
#[inline(always)]
pub fn with_bytes<T: Record, R>(record: T, work: impl FnOnce(&[u8]) -> R) -> R {
    let copy: T = bytemuck::pod_read_unaligned(bytemuck::bytes_of(&record));
    work(bytemuck::bytes_of(&copy))
}

/// The size of a record; a container of empty records does not compile.
pub(crate) const fn nonzero_size<T>() -> usize {
    const { assert!(size_of::<T>() > 0, "a record takes at least one byte") };
    size_of::<T>()
}
