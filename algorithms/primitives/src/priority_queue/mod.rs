//! An external priority queue.
//!
//! Only its front, which is in memory, knows the type of the entries. All that moves them to disk and back sees bytes, and
//! is compiled once.

mod batch;
mod buckets;
mod front;
mod merging;
mod open_runs;
mod reserve;
mod shelf;

use buckets::{Distributing, Layout};
use front::{AnyFront, Front, rank};
use merging::Merging;
use pdmlab_simulator::{Machine, Pair, Record, Result, Sink, Source, require_memory};
use reserve::Reserve;

use crate::sort::{ByteOrder, Key};

/// The entries that are not in the front.
enum OnDisk {
    Merging(Merging),
    Distributing(Distributing),
}

impl OnDisk {
    fn new(machine: &Machine, memory: usize, order: &'static dyn ByteOrder) -> Result<Box<Self>> {
        let (params, size) = (machine.params(), order.shape().record_bytes);
        let least = 2 * params.stripe_bytes() + params.stripe_bytes().max(size);
        require_memory("a priority queue", least, memory)?;
        let reserve = Reserve { machine: machine.clone(), lease: machine.lease("priority queue", memory)? };
        let layout = Layout::new(params, memory, size);
        Ok(Box::new(match layout.pays_against(merging::most_runs(params, memory, size)) {
            true => Self::Distributing(Distributing::new(reserve, layout, order)?),
            false => Self::Merging(Merging::new(reserve, order)),
        }))
    }

    /// Enlarges a full front, or moves entries out of it.
    fn make_room(&mut self, front: &mut dyn AnyFront) -> Result<()> {
        match self {
            Self::Merging(runs) => runs.make_room(front),
            Self::Distributing(buckets) => buckets.make_room(front),
        }
    }

    /// The least entry of the sorted runs. Buckets have none that could come before those of the front.
    fn least_in_runs(&self) -> Option<&[u8]> {
        if let Self::Merging(runs) = self { runs.peek() } else { None }
    }
}

/// A queue of `Pair(key, value)` that gives back the least key first. Ties come in no particular order, but in
/// the same one on every host.
///
/// It works in one of two ways, chosen by the machine and its memory. Where striping would cost passes, it spreads the
/// keys over about M/B buckets on independent disks. Otherwise it merges striped runs. N operations take O(sort(N))
/// I/Os in expectation; `docs/toolbox.md` has the conditions.
pub struct PriorityQueue<K, V> {
    front: Front<K, V>,
    on_disk: Box<OnDisk>,
    /// A copy of [`OnDisk::least_in_runs`].
    least_in_runs: Option<Pair<K, V>>,
    len: u64,
}

impl<K: Record + Key, V: Record> PriorityQueue<K, V> {
    /// An empty queue that holds `memory` bytes, at least three stripes.
    pub fn new(machine: &Machine, memory: usize) -> Result<Self> {
        let on_disk = OnDisk::new(machine, memory, Front::<K, V>::ORDER)?;
        Ok(Self { front: Front::new(), on_disk, least_in_runs: None, len: 0 })
    }

    /// Says that the keys of the queue's whole life will spread about evenly up to `greatest`.
    ///
    /// That can save a pass where the first keys are unlike the later ones, as in a sweep. Any key stays allowed.
    #[must_use]
    pub fn expecting_keys_up_to(mut self, greatest: K) -> Self {
        if let OnDisk::Distributing(buckets) = &mut *self.on_disk {
            buckets.expect_keys_up_to(greatest.pack());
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
        if self.runs_lead() { self.least_in_runs } else { self.front.peek().copied() }
    }

    #[inline]
    fn runs_lead(&self) -> bool {
        self.least_in_runs.is_some_and(|least| self.front.peek().is_none_or(|newest| rank(&least) < rank(newest)))
    }

    fn look_at_runs(&mut self) {
        self.least_in_runs = self.on_disk.least_in_runs().map(bytemuck::pod_read_unaligned);
    }

    /// Removes the entry with the least key, if that key passes `test`.
    #[inline]
    pub fn pop_if(&mut self, test: impl FnOnce(K) -> bool) -> Result<Option<Pair<K, V>>> {
        if self.peek().is_some_and(|Pair(key, _)| test(key)) { self.pull() } else { Ok(None) }
    }
}

impl<K: Record + Key, V: Record> Sink<Pair<K, V>> for PriorityQueue<K, V> {
    fn push(&mut self, entry: Pair<K, V>) -> Result<()> {
        loop {
            if let OnDisk::Distributing(buckets) = &mut *self.on_disk
                && buckets.takes(rank(&entry))
            {
                buckets.push(bytemuck::bytes_of(&entry), rank(&entry), K::BITS)?;
                break;
            } else if !self.front.is_full() {
                self.front.push(entry);
                break;
            }
            self.on_disk.make_room(&mut self.front)?;
            self.look_at_runs();
        }
        self.len += 1;
        Ok(())
    }
}

/// Pulling removes the entry that [`PriorityQueue::peek`] shows.
impl<K: Record + Key, V: Record> Source for PriorityQueue<K, V> {
    type Item = Pair<K, V>;

    fn pull(&mut self) -> Result<Option<Pair<K, V>>> {
        let runs_lead = self.runs_lead();
        let least = if runs_lead { self.least_in_runs } else { self.front.pop() };
        match &mut *self.on_disk {
            OnDisk::Merging(runs) if runs_lead => {
                runs.pop()?;
                self.look_at_runs();
            }
            OnDisk::Distributing(buckets) if self.front.len() == 0 => buckets.refill(&mut self.front)?,
            _ => {}
        }
        self.len -= u64::from(least.is_some());
        Ok(least)
    }
}
