//! A stack on any storage.

use pdmlab_simulator::{Record, Result};

use crate::{Array, Storage};

/// A stack of bounded height in an array.
pub(crate) struct List<S: Storage, T: Record> {
    records: S::Array<T>,
    len: u64,
}

impl<S: Storage, T: Record> List<S, T> {
    pub(crate) fn new(storage: &S, capacity: impl Into<u64>) -> Result<Self> {
        Ok(Self { records: storage.filled(capacity, T::zeroed())?, len: 0 })
    }

    pub(crate) fn len(&self) -> u32 {
        self.len as u32
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, record: T) -> Result<()> {
        self.len += 1;
        self.records.set(self.len - 1, record)
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Result<Option<T>> {
        let Some(len) = self.len.checked_sub(1) else { return Ok(None) };
        self.len = len;
        self.records.at(len).map(Some)
    }

    pub(crate) fn truncate(&mut self, len: u32) {
        self.len = self.len.min(len.into());
    }
}

impl<S: Storage, T: Record> Array<T> for List<S, T> {
    fn count(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    fn at(&self, index: impl Into<u64>) -> Result<T> {
        self.records.at(index)
    }

    #[inline(always)]
    fn set(&mut self, index: impl Into<u64>, record: T) -> Result<()> {
        self.records.set(index, record)
    }
}
