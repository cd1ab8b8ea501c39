//! The Bᵋ-tree (Brodal and Fagerberg).

use std::marker::PhantomData;
use std::ops::Range;

use pdmlab_primitives::Key;
use pdmlab_primitives::pages::HEADER_BYTES;
use pdmlab_simulator::{Machine, Pair, Record, Result, Source, source};

use crate::Map;
use crate::cache::{Cache, PageId, list};
use crate::update::{Child, Update, child_of, entry_of, find, newest, rank, update, value_after};

const LEAST_FAN_OUT: usize = 4;
const LEAST_UPDATES: usize = 8;

/// A search tree whose nodes have few children, and fill the rest of their page with a buffer of updates.
///
/// An update goes into the root's buffer. A full buffer hands a batch to the child that has the most waiting, so one I/O
/// moves many updates a level down. A query looks into every buffer on its path. With f children and pages of P entries,
/// this is the Bᵋ-tree for f = Pᵋ.
pub struct BufferedMap<K, V> {
    cache: Cache,
    root: PageId,
    /// The levels above the leaves.
    height: u32,
    fan_out: usize,
    entry: PhantomData<(K, V)>,
}

impl<K: Record + Key, V: Record> BufferedMap<K, V> {
    /// An empty map that holds `memory` bytes, which must be about eight pages or more.
    ///
    /// A node has up to `fan_out` children. That is taken as at least 4, and at most what fills half a page.
    pub fn new(machine: &Machine, memory: usize, fan_out: usize) -> Result<Self> {
        let least = HEADER_BYTES + LEAST_FAN_OUT * size_of::<Child<K>>() + LEAST_UPDATES * size_of::<Update<K, V>>();
        let mut cache = Cache::new(machine, memory, least)?;
        let beside_updates = cache.page_bytes - HEADER_BYTES - LEAST_UPDATES * size_of::<Update<K, V>>();
        let fan_out =
            fan_out.min(list::capacity::<Child<K>>(beside_updates.min(cache.page_bytes / 2))).max(LEAST_FAN_OUT);
        Ok(Self { root: cache.add(|_| ())?, cache, height: 0, fan_out, entry: PhantomData })
    }

    /// Where the updates of a node start in its page, after its children. A leaf has only updates.
    fn buffer_start(&self, height: u32) -> usize {
        if height == 0 { 0 } else { HEADER_BYTES + self.fan_out * size_of::<Child<K>>() }
    }

    fn capacity(&self, height: u32) -> usize {
        list::capacity::<Update<K, V>>(self.cache.page_bytes - self.buffer_start(height))
    }

    fn updates(&mut self, page: PageId, height: u32) -> Result<&[Update<K, V>]> {
        let start = self.buffer_start(height);
        Ok(list::of(&self.cache.read(page)?[start..]))
    }

    fn buffer(&mut self, page: PageId, height: u32) -> Result<&mut [u8]> {
        let start = self.buffer_start(height);
        Ok(&mut self.cache.change(page)?[start..])
    }

    /// The child that has the most updates waiting, with its place, and the places of those updates.
    fn fullest_child(&mut self, page: PageId, height: u32) -> Result<(PageId, usize, Range<usize>)> {
        let (start, bytes) = (self.buffer_start(height), self.cache.read(page)?);
        let (children, updates) = (list::of::<Child<K>>(bytes), list::of::<Update<K, V>>(&bytes[start..]));
        let first_of = |place: usize| match children.get(place) {
            _ if place == 0 => 0,
            Some(child) => updates.partition_point(|update| rank(update) < rank(child)),
            None => updates.len(),
        };
        let all = (0..children.len()).map(|place| (children[place].1, place, first_of(place)..first_of(place + 1)));
        Ok(all.max_by_key(|(.., waiting)| waiting.len()).expect("a node above the leaves has children"))
    }

    /// Merges a batch into a node that has room for it, or into a leaf. Returns the new sibling of a leaf that has split.
    fn receive(&mut self, page: PageId, height: u32, batch: &[Update<K, V>]) -> Result<Option<Child<K>>> {
        let (capacity, older) = (self.capacity(height), self.updates(page, height)?);
        let mut merged = Vec::with_capacity(batch.len() + older.len());
        let [newer, older] = [batch, older].map(|updates| source::iter(updates.iter().copied()));
        let kept = newest(newer, older)?.filter(|&update| height > 0 || value_after(update).is_some());
        kept.fold((), |(), update| merged.push(update))?;
        let (lower, upper) = merged.split_at(if merged.len() > capacity { merged.len() / 2 } else { merged.len() });
        list::set(self.buffer(page, height)?, lower);
        upper.first().map(|least| Ok(Pair(least.0, self.cache.add(|bytes| list::set(bytes, upper))?))).transpose()
    }

    /// Adds a child after the one at `place`. Returns the new sibling of the node, if that has split.
    fn adopt(&mut self, page: PageId, height: u32, place: usize, child: Child<K>) -> Result<Option<Child<K>>> {
        let (start, bytes) = (self.buffer_start(height), self.cache.change(page)?);
        let old = list::of::<Child<K>>(bytes);
        let children = [&old[..=place], &[child], &old[place + 1..]].concat();
        let (lower, upper) =
            children.split_at(if children.len() > self.fan_out { children.len() / 2 } else { children.len() });
        list::set(bytes, lower);
        let Some(least) = upper.first() else { return Ok(None) };
        let updates = list::of::<Update<K, V>>(&bytes[start..]);
        let moving = find(updates, least.0).start..updates.len();
        let moved = updates[moving.clone()].to_vec();
        list::splice::<Update<K, V>>(&mut bytes[start..], moving, &[]);
        let sibling = self.cache.add(|bytes| {
            list::set(bytes, upper);
            list::set(&mut bytes[start..], &moved);
        })?;
        Ok(Some(Pair(least.0, sibling)))
    }

    /// Moves one batch a level down: from this node if its fullest child has room, and else from that child likewise.
    /// Returns the new sibling of the node, if it has split. Only page numbers are held on the way down.
    fn push_down(&mut self, page: PageId, height: u32) -> Result<Option<Child<K>>> {
        let (child, place, waiting) = self.fullest_child(page, height)?;
        let places = waiting.start..waiting.end.min(waiting.start + self.capacity(height) / 2);
        let sibling = if height > 1 && self.updates(child, height - 1)?.len() + places.len() > self.capacity(height - 1)
        {
            self.push_down(child, height - 1)?
        } else {
            let batch = self.updates(page, height)?[places.clone()].to_vec();
            list::splice::<Update<K, V>>(self.buffer(page, height)?, places, &[]);
            self.receive(child, height - 1, &batch)?
        };
        sibling.map_or(Ok(None), |sibling| self.adopt(page, height, place, sibling))
    }

    fn apply(&mut self, update: Update<K, V>) -> Result<()> {
        while self.updates(self.root, self.height)?.len() == self.capacity(self.height) {
            // A full leaf at the root gets a parent, which then takes the update.
            let sibling = if self.height == 0 { None } else { self.push_down(self.root, self.height)? };
            if self.height == 0 || sibling.is_some() {
                let children = Vec::from_iter([Pair(update.0, self.root)].into_iter().chain(sibling));
                (self.root, self.height) = (self.cache.add(|bytes| list::set(bytes, &children))?, self.height + 1);
            }
        }
        let buffer = self.buffer(self.root, self.height)?;
        list::splice(buffer, find(list::of::<Update<K, V>>(buffer), update.0), &[update]);
        Ok(())
    }
}

impl<K: Record + Key, V: Record> Map<K, V> for BufferedMap<K, V> {
    fn insert(&mut self, key: K, value: V) -> Result<()> {
        self.apply(update(key, Some(value)))
    }

    fn remove(&mut self, key: K) -> Result<()> {
        self.apply(update(key, None))
    }

    fn get(&mut self, key: K) -> Result<Option<V>> {
        let mut page = self.root;
        for height in (1..=self.height).rev() {
            if let Some(update) = entry_of(self.updates(page, height)?, key) {
                return Ok(value_after(update));
            }
            let children = list::of::<Child<K>>(self.cache.read(page)?);
            page = children[child_of(children, key)].1;
        }
        Ok(entry_of(self.updates(page, 0)?, key).and_then(value_after))
    }

    fn flush(&mut self) -> Result<()> {
        self.cache.flush()
    }
}
