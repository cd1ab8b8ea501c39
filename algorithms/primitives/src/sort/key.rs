//! Sort keys.

use std::cmp::Reverse;

use pdmlab_simulator::Record;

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

    /// Sorts in memory, in place.
    fn sort(&self, records: &mut [T]) {
        super::radix::sort(records, self);
    }

    /// As [`Order::sort`]. Records can be copied, which may allow a faster method.
    #[doc(hidden)]
    fn sort_records(&self, records: &mut [T])
    where
        T: Record,
    {
        self.sort(records);
    }
}

impl<T, K: Key, F: Fn(&T) -> K> Order<T> for F {
    const BITS: u32 = K::BITS;

    #[inline(always)]
    fn rank(&self, record: &T) -> u128 {
        self(record).pack()
    }

    /// The order among equal keys steers later choices, such as an Euler tour, so another order would change counts.
    /// Records that are no longer than their keys seldom tie unless they are equal.
    fn sort_records(&self, records: &mut [T])
    where
        T: Record,
    {
        if const { K::BITS as usize >= 8 * size_of::<T>() } {
            super::counting::sort(records, self)
        } else {
            self.sort(records)
        }
    }
}
