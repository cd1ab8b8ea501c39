//! The entries that a shelf has picked from its runs.

use crate::sort::ByteOrder;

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
        let serial = &self.slots[index * self.slot_bytes..][..SERIAL_BYTES];
        (self.order.rank(self.entry(index)), bytemuck::pod_read_unaligned(serial))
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
        self.move_greatest_to(self.len() - 1);
        self.pop_last()
    }

    /// Removes the last entry, and returns its key.
    pub(super) fn pop_last(&mut self) -> (u128, u32) {
        let key = self.key(self.len() - 1);
        self.slots.truncate(self.slots.len() - self.slot_bytes);
        key
    }

    /// Heapsort, and then a reversal.
    pub(super) fn sort(&mut self) {
        let len = self.len();
        (1..len).rev().for_each(|last| self.move_greatest_to(last));
        (0..len / 2).for_each(|index| self.swap(index, len - 1 - index));
    }

    /// Shortens the heap that ends at `last` by one, and leaves its greatest entry there.
    fn move_greatest_to(&mut self, last: usize) {
        if last == 0 {
            return;
        }
        self.swap(0, last);
        let (mut index, key) = (0, self.key(0));
        while let Some((greater, child)) = (2 * index + 1..last).take(2).map(|child| (self.key(child), child)).max()
            && greater > key
        {
            self.swap(index, child);
            index = child;
        }
    }

    fn swap(&mut self, earlier: usize, later: usize) {
        let (before, after) = self.slots.split_at_mut(later * self.slot_bytes);
        before[earlier * self.slot_bytes..][..self.slot_bytes].swap_with_slice(&mut after[..self.slot_bytes]);
    }
}
