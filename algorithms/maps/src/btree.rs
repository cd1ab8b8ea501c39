//! The B+-tree (Bayer and McCreight).

use std::marker::PhantomData;
use std::ops::Range;

use pdmlab_primitives::Key;
use pdmlab_simulator::{Machine, Pair, Record, Result};

use crate::Map;
use crate::cache::{Cache, PageId, list};
use crate::update::{Child, child_of, entry_of, find};

const LEAST_ENTRIES: usize = 4;

/// A B+-tree: entries lie in leaves, in order, and a full node splits in half. Its top stays in the cache.
pub struct BTreeMap<K, V> {
    cache: Cache,
    root: PageId,
    /// The levels above the leaves.
    height: u32,
    entry: PhantomData<(K, V)>,
}

impl<K: Record + Key, V: Record> BTreeMap<K, V> {
    /// An empty map that holds `memory` bytes, which must be about eight pages or more.
    pub fn new(machine: &Machine, memory: usize) -> Result<Self> {
        let entry_bytes = size_of::<Pair<K, V>>().max(size_of::<Child<K>>());
        let mut cache = Cache::new(machine, memory, LEAST_ENTRIES * entry_bytes)?;
        Ok(Self { root: cache.add(|_| ())?, cache, height: 0, entry: PhantomData })
    }

    fn leaf_of(&mut self, key: K) -> Result<PageId> {
        (0..self.height).try_fold(self.root, |page, _| {
            let children = list::of::<Child<K>>(self.cache.read(page)?);
            Ok(children[child_of(children, key)].1)
        })
    }

    /// Puts an entry in place of those at `places`. If the page overflows, it returns a new one with the upper half.
    fn put<T: Record>(&mut self, page: PageId, places: Range<usize>, entry: Pair<K, T>) -> Result<Option<Child<K>>> {
        let bytes = self.cache.change(page)?;
        let old = list::of::<Pair<K, T>>(bytes);
        if old.len() - places.len() < list::capacity::<Pair<K, T>>(bytes.len()) {
            list::splice(bytes, places, &[entry]);
            return Ok(None);
        }
        let all = [&old[..places.start], &[entry], &old[places.end..]].concat();
        let (lower, upper) = all.split_at(all.len() / 2);
        list::set(bytes, lower);
        Ok(Some(Pair(upper[0].0, self.cache.add(|bytes| list::set(bytes, upper))?)))
    }

    /// Returns the new sibling of the page, if it has split.
    fn insert_below(&mut self, page: PageId, height: u32, key: K, value: V) -> Result<Option<Child<K>>> {
        let bytes = self.cache.read(page)?;
        if height == 0 {
            let places = find(list::of::<Pair<K, V>>(bytes), key);
            return self.put(page, places, Pair(key, value));
        }
        let children = list::of::<Child<K>>(bytes);
        let place = child_of(children, key);
        let child = children[place].1;
        let sibling = self.insert_below(child, height - 1, key, value)?;
        sibling.map_or(Ok(None), |sibling| self.put(page, place + 1..place + 1, sibling))
    }
}

impl<K: Record + Key, V: Record> Map<K, V> for BTreeMap<K, V> {
    fn insert(&mut self, key: K, value: V) -> Result<()> {
        if let Some(sibling) = self.insert_below(self.root, self.height, key, value)? {
            let children = [Pair(key, self.root), sibling];
            (self.root, self.height) = (self.cache.add(|bytes| list::set(bytes, &children))?, self.height + 1);
        }
        Ok(())
    }

    fn remove(&mut self, key: K) -> Result<()> {
        let leaf = self.leaf_of(key)?;
        let places = find(list::of::<Pair<K, V>>(self.cache.read(leaf)?), key);
        if !places.is_empty() {
            list::splice::<Pair<K, V>>(self.cache.change(leaf)?, places, &[]);
        }
        Ok(())
    }

    fn get(&mut self, key: K) -> Result<Option<V>> {
        let leaf = self.leaf_of(key)?;
        Ok(entry_of::<K, V>(list::of(self.cache.read(leaf)?), key).map(|Pair(_, value)| value))
    }

    fn flush(&mut self) -> Result<()> {
        self.cache.flush()
    }
}
