//! The entries that a shelf has picked from its runs.

use crate::sort::{ByteOrder, Shape, sort_by_rank, with_constant_size};

const SERIAL_BYTES: usize = size_of::<u32>();

/// Entries, each with the serial number of its arrival. They are ordered by rank and then by that number, so a run loses
/// its later entries first.
///
/// While entries are picked it is a binary heap with the greatest on top. [`Batch::sort`] puts them in descending order,
/// which is such a heap too.
pub(super) struct Batch {
    order: &'static dyn ByteOrder,
    /// A slot has a serial number and then its entry.
    slots: Vec<u8>,
    slot_bytes: usize,
}

impl Batch {
    /// The memory that one entry of this size takes.
    pub(super) fn bytes_each(entry_bytes: usize) -> usize {
        SERIAL_BYTES + entry_bytes
    }

    pub(super) fn with_room(order: &'static dyn ByteOrder, len: usize) -> Self {
        let slot_bytes = Self::bytes_each(order.shape().record_bytes);
        Self { order, slots: Vec::with_capacity(len * slot_bytes), slot_bytes }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len() / self.slot_bytes
    }

    pub(super) fn entry(&self, index: usize) -> &[u8] {
        &self.slots[index * self.slot_bytes..][SERIAL_BYTES..self.slot_bytes]
    }

    /// The rank and the serial number of an entry.
    pub(super) fn key(&self, index: usize) -> (u128, u32) {
        (self.order.rank(self.entry(index)), serial(&self.slots[index * self.slot_bytes..]))
    }

    pub(super) fn push(&mut self, entry: &[u8], serial: u32) {
        self.slots.extend_from_slice(bytemuck::bytes_of(&serial));
        self.slots.extend_from_slice(entry);
        let mut index = self.len() - 1;
        let key = self.key(index);
        while index > 0 && self.key((index - 1) / 2) < key {
            self.swap((index - 1) / 2, index);
            index = (index - 1) / 2;
        }
    }

    /// Removes the greatest entry, and returns its key.
    pub(super) fn pop_greatest(&mut self) -> (u128, u32) {
        let last = self.len() - 1;
        if last > 0 {
            self.swap(0, last);
        }
        let (mut index, key) = (0, self.key(0));
        while let Some((greater, child)) = (2 * index + 1..last).take(2).map(|child| (self.key(child), child)).max()
            && greater > key
        {
            self.swap(index, child);
            index = child;
        }
        self.pop_last()
    }

    /// Removes the last entry, and returns its key.
    pub(super) fn pop_last(&mut self) -> (u128, u32) {
        let key = self.key(self.len() - 1);
        self.slots.truncate(self.slots.len() - self.slot_bytes);
        key
    }

    /// Sorts by descending serial number, and then stably by descending rank.
    pub(super) fn sort(&mut self) {
        let (order, record_bytes) = (self.order, self.slot_bytes);
        let by_serial = |slot: &[u8]| u128::from(!serial(slot));
        sort_by_rank(&mut self.slots, Shape { record_bytes, key_bits: u32::BITS }, &by_serial);
        let by_rank = |slot: &[u8]| !order.rank(&slot[SERIAL_BYTES..]);
        sort_by_rank(&mut self.slots, Shape { record_bytes, ..order.shape() }, &by_rank);
    }

    fn swap(&mut self, earlier: usize, later: usize) {
        with_constant_size!(self.slot_bytes, |size| {
            let (before, after) = self.slots.split_at_mut(later * size);
            before[earlier * size..][..size].swap_with_slice(&mut after[..size]);
        })
    }
}

fn serial(slot: &[u8]) -> u32 {
    bytemuck::pod_read_unaligned(&slot[..SERIAL_BYTES])
}
