//! The log-structured merge tree (O'Neil, Cheng, Gawlick and O'Neil), with one sorted run on each level.

use pdmlab_primitives::Key;
use pdmlab_primitives::pages::PageFile;
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Lease, Machine, Record, Result, Sink, Source, Writer, require_memory, source};
use rand::RngExt;

use crate::bloom::Filter;
use crate::update::{Update, entry_of, newest, update, value_after};
use crate::{Map, hash_of};

const LEAST_ENTRIES: usize = 4;
/// A merge reads two runs and writes one.
const WORKING_PAGES: usize = 6;
/// Fences are read and written as streams, which lease their own stripes.
const STREAMS: usize = 2;
/// What a key takes in the table of new updates, beside twice its update, since that is a B-tree with half-full nodes.
const TABLE_BYTES: usize = 40;

/// Sorted updates, with what finds a key among them.
struct Run<K, V> {
    updates: PageFile<Update<K, V>>,
    len: u64,
    /// The *fences*: the first key of each page, then the first of each page of those, and so on, until they fit in memory.
    fences: Vec<PageFile<K>>,
    top_fences: Vec<K>,
    filter: Filter,
}

impl<K: Record + Key, V: Record> Run<K, V> {
    fn get(&self, key: K) -> Result<Option<Update<K, V>>> {
        let place = |fences: &[K]| fences.partition_point(|fence| fence.pack() <= key.pack()).saturating_sub(1) as u64;
        let mut page = place(&self.top_fences);
        for fences in self.fences.iter().rev() {
            page = page * fences.capacity() as u64 + place(&fences.read(page)?);
        }
        Ok(entry_of(&self.updates.read(page)?, key))
    }
}

/// What the Bloom filters of an [`LsmMap`] have let through.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FilterCounts {
    /// The queries for keys that no level had.
    pub absent_queries: u64,
    /// The runs that those searched all the same.
    pub wasted_searches: u64,
    /// The sum of the filters' false-positive rates, from the bits that are set in them now.
    pub sum_of_rates: f64,
}

/// Updates collect in memory, and then move down a series of sorted runs, each `growth` times as long as the last.
///
/// Only merges write, so insertions are cheap. A query searches every run whose Bloom filter may have its key. Filters and
/// fences must fit in memory too, so the smaller levels get theirs first, and the largest may have no filter.
pub struct LsmMap<K, V> {
    machine: Machine,
    table: std::collections::BTreeMap<u128, Update<K, V>>,
    table_capacity: u64,
    levels: Vec<Option<Run<K, V>>>,
    growth: u64,
    bits_for_a_key: u64,
    /// Of the filters, and of the fences in memory.
    budgets: [usize; 2],
    seed: u64,
    counts: FilterCounts,
    _lease: Lease,
}

impl<K: Record + Key, V: Record> LsmMap<K, V> {
    /// An empty map that holds `memory` bytes, which must be about 16 pages or more. `growth` is taken as at least 2.
    pub fn new(machine: &Machine, memory: usize, growth: u64, bits_for_a_key: u64) -> Result<Self> {
        let (page, for_streams) = (Self::new_file(machine).page_bytes(), STREAMS * machine.params().stripe_bytes());
        require_memory("an LSM tree", 2 * WORKING_PAGES * page, memory)?;
        let eighth = (memory - for_streams - WORKING_PAGES * page) / 8;
        Ok(Self {
            machine: machine.clone(),
            table: std::collections::BTreeMap::new(),
            table_capacity: (3 * eighth / (TABLE_BYTES + 2 * size_of::<Update<K, V>>())).max(1) as u64,
            levels: Vec::new(),
            growth: growth.max(2),
            bits_for_a_key,
            budgets: [4 * eighth, eighth],
            seed: machine.rng().random(),
            counts: FilterCounts::default(),
            _lease: machine.lease("map", memory - for_streams)?,
        })
    }

    /// How well the filters have done so far.
    pub fn filter_counts(&self) -> FilterCounts {
        let rates = self.levels.iter().flatten().map(|run| run.filter.false_positive_rate());
        FilterCounts { sum_of_rates: rates.sum(), ..self.counts }
    }

    fn new_file(machine: &Machine) -> PageFile<Update<K, V>> {
        PageFile::new(machine, LEAST_ENTRIES)
    }

    /// A level that reaches this many updates is merged into the next.
    fn capacity(&self, level: usize) -> u64 {
        self.table_capacity.saturating_mul(self.growth.saturating_pow(level as u32 + 1))
    }

    /// The bytes of a budget that a level may use: what it needs when it is full, or half of what smaller ones leave.
    fn allowance(&self, level: usize, budget: usize, needed: impl Fn(u64) -> u64) -> usize {
        let share = |level, left: usize| needed(self.capacity(level)).min(left as u64 / 2) as usize;
        share(level, (0..level).fold(budget, |left, smaller| left - share(smaller, left)))
    }

    /// Makes a level's run of what it had and of at most `count` newer updates.
    fn merge_into(&mut self, level: usize, newer: Boxed<Update<K, V>>, count: u64) -> Result<()> {
        self.levels.resize_with(self.levels.len().max(level + 1), || None);
        let older = self.levels[level].take().map(|run| (run.updates, run.len));
        let (machine, most) = (&self.machine, count + older.as_ref().map_or(0, |(_, len)| *len));
        let (mut updates, mut fences, mut len) = (Self::new_file(machine), Writer::new(machine)?, 0);
        let (each, filter_bytes) =
            (updates.capacity(), |keys: u64| keys.saturating_mul(self.bits_for_a_key).div_ceil(8));
        let for_filter =
            self.allowance(level, self.budgets[0], filter_bytes).min(filter_bytes(most).min(u32::MAX.into()) as usize);
        let for_fences =
            self.allowance(level, self.budgets[1], |keys| keys.div_ceil(each as u64) * size_of::<K>() as u64);

        let mut filter = Filter::new(for_filter, most);
        let older: Boxed<_> =
            older.as_ref().map_or(Box::new(source::iter(None)), |(updates, _)| Box::new(updates.scan()));
        // Below the last level there is nothing left for a removal to hide.
        let is_needed = |&update: &Update<K, V>| level + 1 < self.levels.len() || value_after(update).is_some();
        updates.append_all(newest(newer, older)?.filter(is_needed), each, |page| {
            page.iter().for_each(|update| filter.add(hash_of(update.0, self.seed)));
            len += page.len() as u64;
            fences.push(page[0].0)
        })?;

        let (mut top, mut fences) = (fences.finish()?, Vec::new());
        while top.len() > 1 && top.bytes() > for_fences as u64 {
            let (mut file, mut above) = (PageFile::new(machine, LEAST_ENTRIES), Writer::new(machine)?);
            file.append_all(top.scan()?, file.capacity(), |page| above.push(page[0]))?;
            fences.push(file);
            top = above.finish()?;
        }
        let top_fences = top.to_vec()?;
        self.levels[level] = (len > 0).then_some(Run { updates, len, fences, top_fences, filter });
        Ok(())
    }

    fn apply(&mut self, update: Update<K, V>) -> Result<()> {
        self.table.insert({ update.0 }.pack(), update);
        if self.table.len() as u64 == self.table_capacity { self.flush() } else { Ok(()) }
    }
}

impl<K: Record + Key, V: Record> Map<K, V> for LsmMap<K, V> {
    fn insert(&mut self, key: K, value: V) -> Result<()> {
        self.apply(update(key, Some(value)))
    }

    fn remove(&mut self, key: K) -> Result<()> {
        self.apply(update(key, None))
    }

    fn get(&mut self, key: K) -> Result<Option<V>> {
        if let Some(&update) = self.table.get(&key.pack()) {
            return Ok(value_after(update));
        }
        let (hash, mut searches) = (hash_of(key, self.seed), 0);
        for run in self.levels.iter().flatten().filter(|run| run.filter.may_have(hash)) {
            if let Some(update) = run.get(key)? {
                return Ok(value_after(update));
            }
            searches += 1;
        }
        self.counts.absent_queries += 1;
        self.counts.wasted_searches += searches;
        Ok(None)
    }

    fn flush(&mut self) -> Result<()> {
        if self.table.is_empty() {
            return Ok(());
        }
        let (count, table) = (self.table.len() as u64, std::mem::take(&mut self.table));
        self.merge_into(0, Box::new(source::iter(table.into_values())), count)?;
        for level in 0.. {
            let capacity = self.capacity(level);
            let Some(Run { updates, len, .. }) = self.levels[level].take_if(|run| run.len >= capacity) else { break };
            self.merge_into(level + 1, Box::new(updates.scan()), len)?;
        }
        Ok(())
    }
}
