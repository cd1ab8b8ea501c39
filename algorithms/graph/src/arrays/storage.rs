//! Arrays in RAM or on the pager, behind one trait.

use pdmlab_simulator::{Machine, PagedArray, Pager, Record, Replacement, Result, Stream};

/// An array with random access.
pub trait Array<T> {
    /// The number of records.
    fn count(&self) -> u64;

    /// Reads a record.
    fn at(&self, index: impl Into<u64>) -> Result<T>;

    /// Changes a record.
    fn set(&mut self, index: impl Into<u64>, record: T) -> Result<()>;

    /// The records if they are in RAM, and else none. It serves hints to the processor's cache.
    fn in_ram(&self) -> &[T] {
        &[]
    }

    /// Changes a record in place, and returns what `change` does.
    #[inline(always)]
    fn update<R>(&mut self, index: impl Into<u64> + Copy, change: impl FnOnce(&mut T) -> R) -> Result<R> {
        let mut record = self.at(index)?;
        let result = change(&mut record);
        self.set(index, record)?;
        Ok(result)
    }
}

/// Where an algorithm keeps its arrays.
pub trait Storage {
    /// Its arrays.
    type Array<T: Record>: Array<T>;

    /// A new array of `len` copies of `value`.
    fn filled<T: Record>(&self, len: impl Into<u64>, value: T) -> Result<Self::Array<T>>;

    /// The records of a stream, as an array that is only read.
    fn open<T: Record>(&self, stream: &Stream<T>) -> Result<Self::Array<T>>;
}

/// Plain vectors.
#[derive(Clone, Copy, Debug)]
pub struct Native;

impl<T: Copy> Array<T> for Vec<T> {
    #[inline(always)]
    fn count(&self) -> u64 {
        self.len() as u64
    }

    #[inline(always)]
    fn in_ram(&self) -> &[T] {
        self
    }

    #[inline(always)]
    fn at(&self, index: impl Into<u64>) -> Result<T> {
        Ok(self[index.into() as usize])
    }

    #[inline(always)]
    fn set(&mut self, index: impl Into<u64>, record: T) -> Result<()> {
        self[index.into() as usize] = record;
        Ok(())
    }
}

impl Storage for Native {
    type Array<T: Record> = Vec<T>;

    fn filled<T: Record>(&self, len: impl Into<u64>, value: T) -> Result<Vec<T>> {
        // Zeroed memory costs nothing until it is touched, and a stack may stay short.
        let is_zero = bytemuck::bytes_of(&value).iter().all(|&byte| byte == 0);
        Ok(if is_zero { bytemuck::zeroed_vec(len.into() as usize) } else { vec![value; len.into() as usize] })
    }

    fn open<T: Record>(&self, stream: &Stream<T>) -> Result<Vec<T>> {
        stream.to_vec()
    }
}

impl<T: Record> Array<T> for PagedArray<T> {
    fn count(&self) -> u64 {
        self.len()
    }

    fn at(&self, index: impl Into<u64>) -> Result<T> {
        self.get(index.into())
    }

    fn set(&mut self, index: impl Into<u64>, record: T) -> Result<()> {
        PagedArray::set(self, index.into(), record)
    }
}

impl Storage for Pager {
    type Array<T: Record> = PagedArray<T>;

    fn filled<T: Record>(&self, len: impl Into<u64>, value: T) -> Result<PagedArray<T>> {
        Pager::filled(self, len.into(), value)
    }

    fn open<T: Record>(&self, stream: &Stream<T>) -> Result<PagedArray<T>> {
        Ok(Pager::open(self, stream.clone()))
    }
}

/// A pager with all free memory but the stripe that filling a new array needs.
pub fn pager(machine: &Machine, replacement: Replacement) -> Result<Pager> {
    Pager::new(machine, machine.available().saturating_sub(machine.params().stripe_bytes()), replacement)
}
