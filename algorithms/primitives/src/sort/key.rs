//! Sort keys.

use std::cmp::Reverse;
use std::marker::PhantomData;

use pdmlab_simulator::{Record, outside_memory};

use super::bytes::{ByteOrder, Shape, Word};
use super::kernel;

/// A sort key: a value whose order is that of an integer of at most 128 bits.
///
/// Integers, `f64`, `bool`, [`Reverse`] and tuples of them are keys. A tuple of over 128 bits does not compile.
pub trait Key {
    /// How many bits [`Key::pack`] uses.
    const BITS: u32;

    /// The integer that has the key's order.
    fn pack(self) -> u128;
}

macro_rules! unsigned_keys {
    ($($type:ty: $bits:expr),*) => {$(
        impl Key for $type {
            const BITS: u32 = $bits;

            #[inline(always)]
            fn pack(self) -> u128 {
                self.into()
            }
        }
    )*};
}
unsigned_keys!(bool: 1, u8: 8, u16: 16, u32: 32, u64: 64, u128: 128);

/// In the order of [`f64::total_cmp`].
impl Key for f64 {
    const BITS: u32 = 64;

    #[inline(always)]
    fn pack(self) -> u128 {
        (if self.is_sign_negative() { !self.to_bits() } else { self.to_bits() | 1 << 63 }).into()
    }
}

impl<K: Key> Key for Reverse<K> {
    const BITS: u32 = K::BITS;

    #[inline(always)]
    fn pack(self) -> u128 {
        self.0.pack() ^ u128::MAX >> (128 - K::BITS)
    }
}

macro_rules! tuple_keys {
    ($(($($part:ident $index:tt),+))*) => {$(
        impl<$($part: Key),+> Key for ($($part,)+) {
            const BITS: u32 = 0 $(+ $part::BITS)+;

            #[inline(always)]
            fn pack(self) -> u128 {
                const { assert!(Self::BITS <= 128, "a sort key has at most 128 bits") };
                let mut packed = 0;
                $(packed = packed << $part::BITS | self.$index.pack();)+
                packed
            }
        }
    )*};
}
tuple_keys!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3));

/// An order of records. Every function from a record to a [`Key`] is one.
pub trait Order<T> {
    /// A rank has at most this many bits.
    const BITS: u32 = 128;

    /// The packed key of a record.
    fn rank(&self, record: &T) -> u128;

    /// Sorts in memory. Records of equal rank keep their order.
    ///
    /// Its working space only saves time, and is not counted against M.
    fn sort(&self, records: &mut [T]) {
        outside_memory(|| records.sort_by_key(|record| self.rank(record)));
    }

    /// As [`Order::sort`], for records that are given as bytes.
    #[doc(hidden)]
    fn sort_bytes(&self, bytes: &mut [u8])
    where
        T: Record,
    {
        if let Ok(records) = bytemuck::try_cast_slice_mut(bytes) {
            return self.sort(records);
        }
        outside_memory(|| {
            let mut aligned: Vec<T> = bytemuck::pod_collect_to_vec(bytes);
            self.sort(&mut aligned);
            bytes.copy_from_slice(bytemuck::cast_slice(&aligned));
        });
    }

    /// As [`Order::sort`]. Records can be copied, which may allow a faster method.
    #[doc(hidden)]
    fn sort_records(&self, records: &mut [T])
    where
        T: Record,
    {
        self.sort_bytes(bytemuck::cast_slice_mut(records));
    }
}

impl<T, K: Key, F: Fn(&T) -> K> Order<T> for F {
    const BITS: u32 = K::BITS;

    #[inline(always)]
    fn rank(&self, record: &T) -> u128 {
        self(record).pack()
    }

    #[inline(always)]
    fn sort_bytes(&self, bytes: &mut [u8])
    where
        T: Record,
    {
        kernel::sort(bytes, &OnBytes::new(self));
    }
}

/// An order, applied to the bytes of its records.
pub(crate) struct OnBytes<'a, T, O>(&'a O, PhantomData<T>);

impl<'a, T: Record, O: Order<T>> OnBytes<'a, T, O> {
    pub(crate) const SHAPE: Shape = Shape { record_bytes: size_of::<T>(), key_bits: O::BITS };

    #[inline(always)]
    pub(crate) const fn new(order: &'a O) -> Self {
        Self(order, PhantomData)
    }
}

impl<T: Record, O: Order<T>> ByteOrder for OnBytes<'_, T, O> {
    fn shape(&self) -> Shape {
        Self::SHAPE
    }

    #[inline]
    fn rank(&self, record: &[u8]) -> u128 {
        self.0.rank(&bytemuck::pod_read_unaligned(record))
    }

    fn sort(&self, records: &mut [u8]) {
        self.0.sort_bytes(records);
    }

    fn words(&self, records: &[u8], word: Word, words: &mut [u64]) {
        let shift = if O::BITS > u64::BITS { word.shift } else { 0 };
        for (record, word) in records.chunks_exact(size_of::<T>()).zip(words) {
            *word = (self.rank(record) >> shift) as u64;
        }
    }
}
