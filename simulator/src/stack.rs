//! An external stack.

use std::marker::PhantomData;

use crate::record::{nonzero_size, read_at, with_bytes};
use crate::{BlockFile, Error, Lease, Machine, Record, Result, Sink};

/// A stack on which `k` operations cost O(scan(k)) I/Os.
///
/// It buffers two stripes and moves one at a time, so after an I/O the buffer is half full and about a stripe of
/// operations passes before the next. Pushes and pops that alternate at a boundary therefore cannot thrash.
pub struct Stack<T> {
    bytes: ByteStack,
    record: PhantomData<T>,
}

impl<T: Record> Stack<T> {
    /// An empty stack.
    pub fn new(machine: &Machine) -> Result<Self> {
        Ok(Self { bytes: ByteStack::new(machine, nonzero_size::<T>(), 0)?, record: PhantomData })
    }

    /// An empty stack that may buffer up to a quarter of the free memory, and no more than 16 KiB.
    ///
    /// Under a height that wanders, I/Os fall in proportion to the buffer. Without this, small stripes would raise
    /// the constant of a scan-bound algorithm.
    pub fn roomy(machine: &Machine) -> Result<Self> {
        let wanted = (machine.available() / 8).min(8 << 10);
        Ok(Self { bytes: ByteStack::new(machine, nonzero_size::<T>(), wanted)?, record: PhantomData })
    }

    /// The number of records.
    pub fn len(&self) -> u64 {
        let on_disk = self.bytes.file.blocks() * self.bytes.file.machine().params().block_bytes() as u64;
        (on_disk + self.bytes.top.len() as u64) / size_of::<T>() as u64
    }

    /// Whether it has no records.
    pub fn is_empty(&self) -> bool {
        self.bytes.top.is_empty() && self.bytes.file.blocks() == 0
    }

    /// The top record, which stays on the stack.
    #[inline]
    pub fn top(&mut self) -> Result<Option<T>> {
        if self.bytes.top.len() < size_of::<T>() && !self.bytes.load()? {
            return Ok(None);
        }
        Ok(Some(read_at(&self.bytes.top, self.bytes.top.len() - size_of::<T>())))
    }

    /// Removes the top record if it passes `test`.
    #[inline]
    pub fn pop_if(&mut self, test: impl FnOnce(&T) -> bool) -> Result<Option<T>> {
        let top = self.top()?.filter(test);
        if top.is_some() {
            self.bytes.top.truncate(self.bytes.top.len() - size_of::<T>());
        }
        Ok(top)
    }

    /// Removes the top record.
    #[inline]
    pub fn pop(&mut self) -> Result<Option<T>> {
        self.pop_if(|_| true)
    }

    /// Removes the top record, where the caller knows that there is one.
    #[inline]
    pub fn expect_pop(&mut self) -> Result<T> {
        self.pop()?.ok_or_else(|| Error::input("a stack is popped more often than it was pushed"))
    }
}

impl<T: Record> Sink<T> for Stack<T> {
    #[inline]
    fn push(&mut self, record: T) -> Result<()> {
        if self.bytes.top.capacity() - self.bytes.top.len() < size_of::<T>() {
            return with_bytes(record, |bytes| self.bytes.spill_and_push(bytes));
        }
        self.bytes.top.extend_from_slice(bytemuck::bytes_of(&record));
        Ok(())
    }
}

struct ByteStack {
    file: BlockFile,
    /// Its capacity is two halves.
    top: Vec<u8>,
    /// What moves at once: whole stripes that hold at least one record.
    half: usize,
    _lease: Lease,
}

impl ByteStack {
    /// Its halves are the whole stripes within `wanted` bytes, or else those that a record needs.
    fn new(machine: &Machine, record_bytes: usize, wanted: usize) -> Result<Self> {
        let stripe = machine.params().stripe_bytes();
        let half = record_bytes.next_multiple_of(stripe).max(wanted / stripe * stripe);
        let lease = machine.lease("stack", 2 * half)?;
        Ok(Self { file: BlockFile::new(machine), top: Vec::with_capacity(2 * half), half, _lease: lease })
    }

    #[inline(never)]
    fn spill_and_push(&mut self, record: &[u8]) -> Result<()> {
        self.file.append(&self.top[..self.half])?;
        self.top.drain(..self.half);
        self.top.extend_from_slice(record);
        Ok(())
    }

    #[inline(never)]
    fn load(&mut self) -> Result<bool> {
        let blocks = (self.half / self.file.machine().params().block_bytes()) as u64;
        let Some(first) = self.file.blocks().checked_sub(blocks) else { return Ok(false) };
        let partial_record = self.top.len();
        self.top.resize(self.half + partial_record, 0);
        self.top.copy_within(..partial_record, self.half);
        self.file.read(first, &mut self.top[..self.half])?;
        self.file.truncate(first);
        Ok(true)
    }
}
