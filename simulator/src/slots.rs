//! Which places of one disk are free.
//!
//! A *slot* holds a block. A *group* of order k is 2^k slots that start at a multiple of 2^k, as in a buddy allocator.

/// A word of the bitmap is a group of this order.
const WORD_ORDER: u32 = 6;

/// For each order, the bits of a word at which a group starts.
const GROUP_STARTS: [u64; 7] = [
    u64::MAX,
    0x5555_5555_5555_5555,
    0x1111_1111_1111_1111,
    0x0101_0101_0101_0101,
    0x0001_0001_0001_0001,
    1 << 32 | 1,
    1,
];

/// For each order from 0 on, the starts of the groups in a word that are wholly free.
fn free_groups(free: u64) -> impl Iterator<Item = u64> {
    (0..=WORD_ORDER).scan(free, |starts, order| {
        *starts &= *starts >> (1 << order >> 1) & GROUP_STARTS[order as usize];
        Some(*starts)
    })
}

/// The number of orders in which a word has a free group.
fn free_orders(free: u64) -> u8 {
    free_groups(free).map(|starts| u8::from(starts != 0)).sum()
}

#[derive(Default)]
pub(crate) struct Slots {
    /// A bit for each slot, which is set if it is free. The length is 0 or a power of two, and later slots are free.
    free: Vec<u64>,
    /// A binary tree over those words, with its root at 1: the number of orders in which a node has a free group.
    orders: Vec<u8>,
}

impl Slots {
    pub(crate) fn is_free(&self, slot: u64) -> bool {
        self.free.get((slot / 64) as usize).is_none_or(|word| word >> (slot % 64) & 1 == 1)
    }

    /// The first slot of the lowest group of this order that is wholly free.
    pub(crate) fn lowest_free_group(&mut self, order: u32) -> u64 {
        let has_group = |orders: &[u8], node: usize| orders.get(node).is_some_and(|&count| u32::from(count) > order);
        while !has_group(&self.orders, 1) {
            self.double();
        }
        // The leftmost child that has such a group. A node that is one has only free slots, so the walk ends at its first.
        let mut node = 1;
        while node < self.free.len() {
            node = 2 * node + usize::from(!has_group(&self.orders, 2 * node) && has_group(&self.orders, 2 * node + 1));
        }
        let word = node - self.free.len();
        let starts = free_groups(self.free[word]).nth(order as usize).unwrap_or(1);
        word as u64 * 64 + u64::from(starts.trailing_zeros())
    }

    /// Takes a free slot, or frees one that is taken.
    pub(crate) fn toggle(&mut self, slot: u64) {
        let word = (slot / 64) as usize;
        while word >= self.free.len() {
            self.double();
        }
        self.free[word] ^= 1 << (slot % 64);
        let (mut node, mut orders) = (self.free.len() + word, free_orders(self.free[word]));
        while std::mem::replace(&mut self.orders[node], orders) != orders && node > 1 {
            node /= 2;
            orders = self.orders_from_children(node);
        }
    }

    fn orders_from_children(&self, node: usize) -> u8 {
        let (left, right) = (self.orders[2 * node], self.orders[2 * node + 1]);
        let of_a_free_child = (WORD_ORDER + self.free.len().ilog2() - node.ilog2()) as u8;
        left.max(right) + u8::from(left == of_a_free_child && right == of_a_free_child)
    }

    #[cold]
    fn double(&mut self) {
        let words = (2 * self.free.len()).max(1);
        crate::heap::exempt(|| {
            self.free.resize(words, u64::MAX);
            self.orders =
                std::iter::repeat_n(0, words).chain(self.free.iter().map(|&word| free_orders(word))).collect();
        });
        for node in (1..words).rev() {
            self.orders[node] = self.orders_from_children(node);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::Slots;

    #[test]
    fn finds_the_group_that_a_plain_search_finds() {
        let (mut slots, mut taken, mut rng) = (Slots::default(), vec![false; 1 << 19], ChaCha8Rng::seed_from_u64(1));
        for _ in 0..1500 {
            let order = rng.random_range(0..10);
            let lowest = taken.chunks(1 << order).position(|group| !group.contains(&true)).unwrap() << order;
            assert_eq!(slots.lowest_free_group(order), lowest as u64);
            let (start, takes) = if rng.random() { (lowest, true) } else { (rng.random_range(0..=lowest), false) };
            for (slot, is_taken) in (0..).zip(&mut taken).skip(start).take(rng.random_range(1..200)) {
                assert_eq!(slots.is_free(slot), !*is_taken);
                if std::mem::replace(is_taken, takes) != takes {
                    slots.toggle(slot);
                }
            }
        }
    }
}
