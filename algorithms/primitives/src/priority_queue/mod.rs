//! An external priority queue.

mod buckets;
mod front;
mod merging;
mod shelf;

use std::cmp::Ordering;

use buckets::{Distributing, Layout};
use bytemuck::{Pod, Zeroable};
use merging::Merging;
use pdmlab_simulator::{Lease, Machine, Pair, Record, Result, Sink, Source, require_memory};

use crate::Key;

/// Orders entries so that the least key is the greatest, as [`std::collections::BinaryHeap`] wants.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Entry<K, V>(K, V);

impl<K: Key + Copy, V: Copy> Entry<K, V> {
    #[inline(always)]
    fn rank(&self) -> u128 {
        { self.0 }.pack()
    }
}

impl<K: Key + Copy, V: Copy> Ord for Entry<K, V> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        other.rank().cmp(&self.rank())
    }
}

impl<K: Key + Copy, V: Copy> PartialOrd for Entry<K, V> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Key + Copy, V: Copy> PartialEq for Entry<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K: Key + Copy, V: Copy> Eq for Entry<K, V> {}

/// Holds all of a queue's memory that its readers, writers and buckets do not, so that nobody else takes it.
struct Reserve {
    machine: Machine,
    lease: Lease,
}

impl Reserve {
    /// Frees it, for containers that are about to open or close. Returns what is free besides.
    fn lend(&mut self) -> Result<usize> {
        let free_elsewhere = self.machine.available();
        self.lease.resize(0).map(|()| free_elsewhere)
    }

    /// Takes again all that the containers have left, given what [`Reserve::lend`] returned.
    fn reclaim(&mut self, free_elsewhere: usize) -> Result<()> {
        self.lease.resize((self.lease.bytes() + self.machine.available()).saturating_sub(free_elsewhere))
    }
}

enum Method<K, V> {
    Merging(Merging<K, V>),
    Distributing(Distributing<K, V>),
}

/// A queue of `Pair(key, value)` that gives back the least key first. Ties come in no particular order.
///
/// It works in one of two ways, chosen by the machine and its memory. Where striping would cost passes, it spreads the
/// keys over about M/B buckets on independent disks. Otherwise it merges striped runs. N operations take O(sort(N))
/// I/Os in expectation; `docs/toolbox.md` has the conditions.
pub struct PriorityQueue<K, V> {
    method: Method<K, V>,
    len: u64,
}

impl<K: Record + Key, V: Record> PriorityQueue<K, V> {
    /// An empty queue that holds `memory` bytes, at least three stripes.
    pub fn new(machine: &Machine, memory: usize) -> Result<Self> {
        let (params, size) = (machine.params(), size_of::<Entry<K, V>>());
        let least = 2 * params.stripe_bytes() + params.stripe_bytes().max(size);
        require_memory("a priority queue", least, memory)?;
        let reserve = Reserve { machine: machine.clone(), lease: machine.lease("priority queue", memory)? };
        let layout = Layout::new(params, memory, size);
        let method = match layout.pays_against(merging::most_runs(params, memory, size)) {
            true => Method::Distributing(Distributing::new(reserve, layout)?),
            false => Method::Merging(Merging::new(reserve)),
        };
        Ok(Self { method, len: 0 })
    }

    /// Says that the keys of the queue's whole life will spread about evenly up to `greatest`.
    ///
    /// That can save a pass where the first keys are unlike the later ones, as in a sweep. Any key stays allowed.
    #[must_use]
    pub fn expecting_keys_up_to(mut self, greatest: K) -> Self {
        if let Method::Distributing(queue) = &mut self.method {
            queue.expect_keys_up_to(greatest.pack());
        }
        self
    }

    /// The number of entries.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether it has no entries.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The entry with the least key, which stays in the queue.
    #[inline]
    pub fn peek(&self) -> Option<Pair<K, V>> {
        let least = match &self.method {
            Method::Merging(queue) => queue.peek(),
            Method::Distributing(queue) => queue.peek(),
        };
        least.map(|&Entry(key, value)| Pair(key, value))
    }

    /// Removes the entry with the least key, if that key passes `test`.
    #[inline]
    pub fn pop_if(&mut self, test: impl FnOnce(K) -> bool) -> Result<Option<Pair<K, V>>> {
        if self.peek().is_some_and(|Pair(key, _)| test(key)) { self.pull() } else { Ok(None) }
    }
}

impl<K: Record + Key, V: Record> Sink<Pair<K, V>> for PriorityQueue<K, V> {
    #[inline]
    fn push(&mut self, Pair(key, value): Pair<K, V>) -> Result<()> {
        match &mut self.method {
            Method::Merging(queue) => queue.push(Entry(key, value))?,
            Method::Distributing(queue) => queue.push(Entry(key, value))?,
        }
        self.len += 1;
        Ok(())
    }
}

/// Pulling removes the entry that [`PriorityQueue::peek`] shows.
impl<K: Record + Key, V: Record> Source for PriorityQueue<K, V> {
    type Item = Pair<K, V>;

    #[inline]
    fn pull(&mut self) -> Result<Option<Pair<K, V>>> {
        let least = match &mut self.method {
            Method::Merging(queue) => queue.pop()?,
            Method::Distributing(queue) => queue.pop()?,
        };
        self.len -= u64::from(least.is_some());
        Ok(least.map(|Entry(key, value)| Pair(key, value)))
    }
}
