//! The entries of a queue that are in memory.

use bytemuck::Zeroable;
use pdmlab_simulator::{Pair, Record};

use crate::sort::{ByteOrder, Key, OnBytes};

/// A heap of this many entries is fast in any case.
const SMALL_HEAP: usize = 512;
/// A sorted run is popped in this many stages.
const STAGES: usize = 16;

#[inline(always)]
pub(super) fn rank<K: Key + Copy, V>(entry: &Pair<K, V>) -> u128 {
    { entry.0 }.pack()
}

/// A [`Front`] with entries of any type, which it takes and gives as bytes.
pub(super) trait AnyFront {
    fn len(&self) -> usize;

    fn capacity(&self) -> usize;

    fn is_full(&self) -> bool;

    /// `capacity` must hold all its entries.
    fn resize(&mut self, capacity: usize);

    /// Drops all entries, and gives `len` slots. If they are filled, [`AnyFront::sort`] must follow.
    fn refill(&mut self, len: usize) -> &mut [u8];

    /// All entries, by ascending key.
    fn sort(&mut self) -> &[u8];

    /// Keeps the first `len` of the entries that [`AnyFront::sort`] gave.
    fn truncate(&mut self, len: usize);

    /// It must not be full.
    fn push_bytes(&mut self, entry: &[u8]);
}

/// Doubles the capacity of a front, up to `most`.
pub(super) fn grow(front: &mut dyn AnyFront, most: usize) {
    front.resize((2 * front.capacity()).max(64).min(most));
}

/// A priority queue in one array: a binary heap, then unsorted entries, then free slots, then a sorted run.
///
/// Sorting is much faster than a heap that outgrows the cache. So a new entry goes to the heap only if it is due in the
/// current stage of the run, and the others wait for a later stage or the next sort.
pub(super) struct Front<K, V> {
    slots: Vec<Pair<K, V>>,
    heap_end: usize,
    unsorted_end: usize,
    run_start: usize,
    /// The last key of the stage. The unsorted keys are greater.
    due: u128,
    /// The entries of the run in a stage, and those left in the current one.
    stage_len: usize,
    left_in_stage: usize,
}

impl<K: Record + Key, V: Record> Front<K, V> {
    pub(super) const ORDER: &'static dyn ByteOrder = &OnBytes::new(&|entry: &Pair<K, V>| entry.0);

    pub(super) fn new() -> Self {
        Self {
            slots: Vec::new(),
            heap_end: 0,
            unsorted_end: 0,
            run_start: 0,
            due: u128::MAX,
            stage_len: 0,
            left_in_stage: 0,
        }
    }

    #[inline]
    fn run_len(&self) -> usize {
        self.slots.len() - self.run_start
    }

    /// Takes the next stage of the run, and moves the entries that are due in it to the heap.
    #[inline(never)]
    fn start_stage(&mut self) {
        self.left_in_stage = self.stage_len.min(self.run_len());
        self.due = self.slots[self.run_start..][..self.left_in_stage].last().map_or(u128::MAX, rank);
        for index in self.heap_end..self.unsorted_end {
            if rank(&self.slots[index]) <= self.due {
                self.move_to_heap(index, self.slots[index]);
            }
        }
    }

    /// Adds `entry` to the heap. The unsorted entry that is in its way goes to `vacant`.
    #[inline]
    fn move_to_heap(&mut self, vacant: usize, entry: Pair<K, V>) {
        self.slots[vacant] = self.slots[self.heap_end];
        self.heap_end += 1;
        self.sift_up(self.heap_end - 1, entry);
    }

    #[inline]
    fn heap_leads(&self) -> bool {
        self.heap_end > 0 && self.slots.get(self.run_start).is_none_or(|next| rank(&self.slots[0]) < rank(next))
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<&Pair<K, V>> {
        self.slots.get(if self.heap_leads() { 0 } else { self.run_start })
    }

    /// It must not be full.
    #[inline]
    pub(super) fn push(&mut self, entry: Pair<K, V>) {
        self.unsorted_end += 1;
        if rank(&entry) > self.due {
            self.slots[self.unsorted_end - 1] = entry;
            return;
        }
        self.move_to_heap(self.unsorted_end - 1, entry);
        if self.heap_end > SMALL_HEAP.max(self.run_len()) && 2 * self.heap_end > self.unsorted_end {
            self.sort();
        }
    }

    #[inline]
    fn sift_up(&mut self, mut hole: usize, entry: Pair<K, V>) {
        while hole > 0 && rank(&entry) < rank(&self.slots[(hole - 1) / 2]) {
            self.slots[hole] = self.slots[(hole - 1) / 2];
            hole = (hole - 1) / 2;
        }
        self.slots[hole] = entry;
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Pair<K, V>> {
        if self.heap_leads() {
            return Some(self.pop_heap());
        }
        let least = *self.slots.get(self.run_start)?;
        self.run_start += 1;
        self.left_in_stage -= 1;
        if self.left_in_stage == 0 && self.unsorted_end > self.run_len() {
            self.sort();
        } else if self.left_in_stage == 0 {
            self.start_stage();
        }
        Some(least)
    }

    fn pop_heap(&mut self) -> Pair<K, V> {
        (self.heap_end, self.unsorted_end) = (self.heap_end - 1, self.unsorted_end - 1);
        let (least, last, mut hole) = (self.slots[0], self.slots[self.heap_end], 0);
        // The last entry belongs near the bottom, so the hole goes all the way down first.
        while 2 * hole + 2 < self.heap_end {
            let child = 2 * hole + 1 + usize::from(rank(&self.slots[2 * hole + 2]) < rank(&self.slots[2 * hole + 1]));
            self.slots[hole] = self.slots[child];
            hole = child;
        }
        if 2 * hole + 2 == self.heap_end {
            self.slots[hole] = self.slots[2 * hole + 1];
            hole = 2 * hole + 1;
        }
        self.sift_up(hole, last);
        self.slots[self.heap_end] = self.slots[self.unsorted_end];
        least
    }
}

impl<K: Record + Key, V: Record> AnyFront for Front<K, V> {
    #[inline]
    fn len(&self) -> usize {
        self.unsorted_end + self.run_len()
    }

    fn capacity(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.unsorted_end == self.run_start
    }

    fn resize(&mut self, capacity: usize) {
        let run = self.run_start..self.slots.len();
        self.slots.reserve_exact(capacity.saturating_sub(run.end));
        self.slots.resize(capacity.max(run.end), Pair::zeroed());
        self.run_start = capacity - run.len();
        self.slots.copy_within(run, self.run_start);
        self.slots.truncate(capacity);
        self.slots.shrink_to_fit();
    }

    fn refill(&mut self, len: usize) -> &mut [u8] {
        (self.heap_end, self.unsorted_end, self.run_start, self.due) = (0, 0, self.slots.len() - len, u128::MAX);
        bytemuck::cast_slice_mut(&mut self.slots[self.run_start..])
    }

    #[inline(never)]
    fn sort(&mut self) -> &[u8] {
        self.run_start -= self.unsorted_end;
        self.slots.copy_within(..self.unsorted_end, self.run_start);
        (self.heap_end, self.unsorted_end) = (0, 0);
        Self::ORDER.sort(bytemuck::cast_slice_mut(&mut self.slots[self.run_start..]));
        self.stage_len = (self.run_len() / STAGES).max(SMALL_HEAP / 4);
        self.start_stage();
        bytemuck::cast_slice(&self.slots[self.run_start..])
    }

    fn truncate(&mut self, len: usize) {
        let start = self.slots.len() - len;
        self.slots.copy_within(self.run_start..self.run_start + len, start);
        self.run_start = start;
        self.start_stage();
    }

    fn push_bytes(&mut self, entry: &[u8]) {
        self.push(bytemuck::pod_read_unaligned(entry));
    }
}
