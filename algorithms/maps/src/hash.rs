//! Extendible hashing (Fagin, Nievergelt, Pippenger and Strong).

use std::marker::PhantomData;
use std::ops::Range;

use pdmlab_primitives::Key;
use pdmlab_simulator::{Error, Machine, Pair, Record, Result};
use rand::RngExt;

use crate::cache::{Cache, PageId, list};
use crate::update::{entry_of, find};
use crate::{Map, hash_of};

/// With smaller buckets, the directory would grow much faster than they do.
const LEAST_ENTRIES: usize = 14;
const MOST_DEPTH: u8 = 40;

/// An entry of the directory: a bucket, and how many of the highest bits all hashes in it share.
type Pointer = Pair<PageId, u8>;

/// A hash table whose *directory* gives the bucket for the highest bits of a hash. A full bucket splits by one more bit.
///
/// The directory lies on disk too, so a query reads one page of it and one bucket, or less if they are cached.
pub struct HashMap<K, V> {
    cache: Cache,
    /// The directory has 2^this pointers, in consecutive pages from `directory` on.
    depth: u8,
    directory: PageId,
    seed: u64,
    entries: u64,
    buckets: u64,
    entry: PhantomData<(K, V)>,
}

impl<K: Record + Key, V: Record> HashMap<K, V> {
    /// An empty map that holds `memory` bytes, which must be about eight pages or more.
    pub fn new(machine: &Machine, memory: usize) -> Result<Self> {
        let mut cache = Cache::new(machine, memory, LEAST_ENTRIES * size_of::<Pair<K, V>>().max(size_of::<Pointer>()))?;
        let bucket = cache.add(|_| ())?;
        let directory = cache.add(|bytes| list::set::<Pointer>(bytes, &[Pair(bucket, 0)]))?;
        Ok(Self {
            cache,
            depth: 0,
            directory,
            seed: machine.rng().random(),
            entries: 0,
            buckets: 1,
            entry: PhantomData,
        })
    }

    /// The share of the buckets' room that entries take. Over many sizes its mean is about ln 2.
    pub fn fill(&self) -> f64 {
        self.entries as f64 / (self.buckets as f64 * list::capacity::<Pair<K, V>>(self.cache.page_bytes) as f64)
    }

    fn highest_bits(&self, key: K, count: u8) -> u64 {
        hash_of(key, self.seed).unbounded_shr(u64::BITS - u32::from(count))
    }

    fn pointers_in_a_page(&self) -> u64 {
        list::capacity::<Pointer>(self.cache.page_bytes) as u64
    }

    /// The page of the directory that has a pointer, and its place there.
    fn locate(&self, index: u64) -> (PageId, usize) {
        (self.directory + (index / self.pointers_in_a_page()) as PageId, (index % self.pointers_in_a_page()) as usize)
    }

    fn pointer(&mut self, index: u64) -> Result<Pointer> {
        let (page, place) = self.locate(index);
        Ok(list::of(self.cache.read(page)?)[place])
    }

    fn point(&mut self, indices: Range<u64>, pointer: Pointer) -> Result<()> {
        for index in indices {
            let (page, place) = self.locate(index);
            list::splice(self.cache.change(page)?, place..place + 1, &[pointer]);
        }
        Ok(())
    }

    /// Writes a directory with every pointer twice. The old ones take less room together than it does.
    fn double_directory(&mut self) -> Result<()> {
        if self.depth == MOST_DEPTH {
            return Err(Error::input("more keys share one hash than a bucket holds"));
        }
        let (first, count, each) = (self.cache.pages() as PageId, 2 << self.depth, self.pointers_in_a_page());
        for start in (0..count).step_by(each as usize) {
            let pointers =
                (start..count.min(start + each)).map(|index| self.pointer(index / 2)).collect::<Result<Vec<_>>>()?;
            self.cache.add(|bytes| list::set(bytes, &pointers))?;
        }
        (self.directory, self.depth) = (first, self.depth + 1);
        Ok(())
    }

    /// Splits the bucket of a key by the next bit.
    fn split(&mut self, key: K, Pair(bucket, shared): Pointer) -> Result<()> {
        if shared == self.depth {
            self.double_directory()?;
        }
        let mut lower = list::of::<Pair<K, V>>(self.cache.read(bucket)?).to_vec();
        let upper =
            Vec::from_iter(lower.extract_if(.., |&mut Pair(key, _)| self.highest_bits(key, shared + 1) % 2 == 1));
        list::set(self.cache.change(bucket)?, &lower);
        let sibling = self.cache.add(|bytes| list::set(bytes, &upper))?;
        self.buckets += 1;
        let half = 1 << (self.depth - shared - 1);
        let first = self.highest_bits(key, shared) * 2 * half;
        self.point(first..first + half, Pair(bucket, shared + 1))?;
        self.point(first + half..first + 2 * half, Pair(sibling, shared + 1))
    }

    fn pointer_of(&mut self, key: K) -> Result<Pointer> {
        self.pointer(self.highest_bits(key, self.depth))
    }
}

impl<K: Record + Key, V: Record> Map<K, V> for HashMap<K, V> {
    fn insert(&mut self, key: K, value: V) -> Result<()> {
        loop {
            let pointer = self.pointer_of(key)?;
            let bytes = self.cache.change(pointer.0)?;
            let entries = list::of::<Pair<K, V>>(bytes);
            let places = find(entries, key);
            if entries.len() - places.len() < list::capacity::<Pair<K, V>>(bytes.len()) {
                self.entries += u64::from(places.is_empty());
                list::splice(bytes, places, &[Pair(key, value)]);
                return Ok(());
            }
            self.split(key, pointer)?;
        }
    }

    fn remove(&mut self, key: K) -> Result<()> {
        let Pair(bucket, _) = self.pointer_of(key)?;
        let places = find(list::of::<Pair<K, V>>(self.cache.read(bucket)?), key);
        if !places.is_empty() {
            self.entries -= 1;
            list::splice::<Pair<K, V>>(self.cache.change(bucket)?, places, &[]);
        }
        Ok(())
    }

    fn get(&mut self, key: K) -> Result<Option<V>> {
        let Pair(bucket, _) = self.pointer_of(key)?;
        Ok(entry_of::<K, V>(list::of(self.cache.read(bucket)?), key).map(|Pair(_, value)| value))
    }

    fn flush(&mut self) -> Result<()> {
        self.cache.flush()
    }
}
