//! An external queue.

use std::marker::PhantomData;

use crate::record::{nonzero_size, read_at};
use crate::stream::ByteWriter;
use crate::{Lease, Machine, Record, Result, Sink};

/// A first-in, first-out queue on which `k` operations cost O(scan(k)) I/Os.
///
/// It buffers a stripe at each end. While it is shorter than a stripe it makes no I/O.
pub struct Queue<T> {
    tail: ByteWriter,
    head: Vec<u8>,
    taken_from_head: usize,
    next_block: u64,
    len: u64,
    _lease: Lease,
    record: PhantomData<T>,
}

impl<T: Record> Queue<T> {
    /// An empty queue.
    pub fn new(machine: &Machine) -> Result<Self> {
        nonzero_size::<T>();
        let lease = machine.lease("queue", machine.params().stripe_bytes())?;
        Ok(Self {
            tail: ByteWriter::new(machine, "queue")?,
            head: Vec::with_capacity(lease.bytes()),
            taken_from_head: 0,
            next_block: 0,
            len: 0,
            _lease: lease,
            record: PhantomData,
        })
    }

    /// The number of records.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether it has no records.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Removes the oldest record.
    #[inline]
    pub fn pop(&mut self) -> Result<Option<T>> {
        let Some(len) = self.len.checked_sub(1) else { return Ok(None) };
        self.len = len;
        if self.head.len() - self.taken_from_head >= size_of::<T>() {
            self.taken_from_head += size_of::<T>();
            return Ok(Some(read_at(&self.head, self.taken_from_head - size_of::<T>())));
        }
        let mut record = T::zeroed();
        for byte in bytemuck::bytes_of_mut(&mut record) {
            if self.taken_from_head == self.head.len() {
                self.refill()?;
            }
            *byte = self.head[self.taken_from_head];
            self.taken_from_head += 1;
        }
        Ok(Some(record))
    }

    fn refill(&mut self) -> Result<()> {
        self.taken_from_head = 0;
        let file = &mut self.tail.file;
        if self.next_block == file.blocks() {
            self.head.clear();
            std::mem::swap(&mut self.head, &mut self.tail.buffer);
            return Ok(());
        }
        let params = file.machine().params();
        self.head.resize(params.stripe_bytes(), 0);
        file.read(self.next_block, &mut self.head)?;
        self.next_block += params.disks() as u64;
        file.discard(0..self.next_block);
        file.announce((self.next_block..).take(params.disks()));
        Ok(())
    }
}

impl<T: Record> Sink<T> for Queue<T> {
    #[inline]
    fn push(&mut self, record: T) -> Result<()> {
        self.len += 1;
        self.tail.put(record)
    }
}
