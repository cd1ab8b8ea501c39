//! Entries and updates, in lists that are sorted by key.

use std::ops::Range;

use pdmlab_primitives::Key;
use pdmlab_primitives::join::distinct;
use pdmlab_primitives::merge::merge_by;
use pdmlab_simulator::{Pair, Record, Result, Source};

use crate::cache::PageId;

/// A key with its new value, and then 1. After a removal, that is 0.
pub(crate) type Update<K, V> = Pair<K, Pair<V, u8>>;
/// The least key of a child, and its page. The first child of a node also takes all smaller keys.
pub(crate) type Child<K> = Pair<K, PageId>;

pub(crate) fn update<K, V: Record>(key: K, value: Option<V>) -> Update<K, V> {
    Pair(key, Pair(value.unwrap_or(V::zeroed()), value.is_some().into()))
}

pub(crate) fn value_after<K, V>(Pair(_, Pair(value, is_present)): Update<K, V>) -> Option<V> {
    (is_present == 1).then_some(value)
}

pub(crate) fn rank<K: Key + Copy, T>(entry: &Pair<K, T>) -> u128 {
    { entry.0 }.pack()
}

/// The place of a key's entry; empty, and where it belongs, if there is none.
pub(crate) fn find<K: Key + Copy, T>(entries: &[Pair<K, T>], key: K) -> Range<usize> {
    let first = entries.partition_point(|entry| rank(entry) < key.pack());
    first..first + usize::from(entries.get(first).is_some_and(|entry| rank(entry) == key.pack()))
}

pub(crate) fn entry_of<K: Key + Copy, T: Copy>(entries: &[Pair<K, T>], key: K) -> Option<Pair<K, T>> {
    entries[find(entries, key)].first().copied()
}

/// The place of the child that a key belongs to.
pub(crate) fn child_of<K: Key + Copy>(children: &[Child<K>], key: K) -> usize {
    children[1..].partition_point(|child| rank(child) <= key.pack())
}

/// Merges two sorted sources. Of two updates of one key, the newer stays.
pub(crate) fn newest<K: Record + Key, V: Record, S: Source<Item = Update<K, V>>>(
    newer: S,
    older: S,
) -> Result<impl Source<Item = Update<K, V>>> {
    Ok(distinct(merge_by(vec![newer, older], |one, other| rank(one).cmp(&rank(other)))?, rank))
}
