//! The frames of a pager: which page each holds, and which is to go next.

use super::Replacement;
use crate::portable::charge;

/// A block of one of the pager's arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Page {
    pub(super) array: u32,
    pub(super) block: u64,
}

const NONE: u32 = u32::MAX;

struct Frame {
    page: Page,
    older: u32,
    newer: u32,
    next_in_bucket: u32,
    dirty: bool,
    /// The clock's bit.
    referenced: bool,
}

/// A chained hash table threaded by a circular list in order of age. Unlike a library map, it has a size that is
/// known in advance, which the lease needs.
pub(super) struct Frames {
    frames: Vec<Frame>,
    buckets: Vec<u32>,
    newest: u32,
    capacity: usize,
    policy: Replacement,
    evictions: usize,
}

impl Frames {
    /// The bookkeeping of one frame.
    pub(super) const BYTES_EACH: usize = charge::<Frame>(32) + size_of::<u32>();

    pub(super) fn new(capacity: usize, policy: Replacement) -> Self {
        Self {
            frames: Vec::new(),
            buckets: Vec::new(),
            newest: NONE,
            capacity: capacity.min(NONE as usize),
            policy,
            evictions: 0,
        }
    }

    pub(super) fn capacity(&self) -> usize {
        self.capacity
    }

    /// How many frames it has room for now. It doubles up to the capacity, so a large `M` costs nothing until used.
    pub(super) fn allocated(&self) -> usize {
        self.buckets.len()
    }

    fn bucket(&self, page: Page) -> usize {
        let hash = (page.block ^ u64::from(page.array) << 40).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((u128::from(hash) * self.buckets.len() as u128) >> 64) as usize
    }

    #[inline]
    fn find(&self, page: Page) -> Option<u32> {
        let mut index = *self.buckets.get(self.bucket(page))?;
        while self.frames.get(index as usize)?.page != page {
            index = self.frames[index as usize].next_in_bucket;
        }
        Some(index)
    }

    /// The frame that holds `page`, which counts as used.
    #[inline]
    pub(super) fn touch(&mut self, page: Page) -> Option<usize> {
        let index = self.find(page)?;
        self.frames[index as usize].referenced = true;
        if index != self.newest && matches!(self.policy, Replacement::Lru) {
            let Frame { older, newer, .. } = self.frames[index as usize];
            self.frames[older as usize].newer = newer;
            self.frames[newer as usize].older = older;
            self.link_as_newest(index);
        }
        Some(index as usize)
    }

    /// The list is circular, so the oldest frame follows the newest, and making it the newest moves nothing.
    fn victim(&mut self) -> u32 {
        let mut oldest = self.frames[self.newest as usize].newer;
        self.evictions += 1;
        match &self.policy {
            Replacement::Lru | Replacement::Fifo => oldest,
            Replacement::Clock => {
                while std::mem::take(&mut self.frames[oldest as usize].referenced) {
                    oldest = self.frames[oldest as usize].newer;
                }
                oldest
            }
            Replacement::Optimal(plan) => {
                plan.victim(self.evictions - 1).and_then(|page| self.find(page)).unwrap_or(oldest)
            }
        }
    }

    /// Gives `page` a frame. Also returns the page that it evicts, if that is dirty.
    pub(super) fn admit(&mut self, page: Page) -> (usize, Option<Page>) {
        let mut dirty_victim = None;
        if self.frames.len() < self.capacity {
            if self.frames.len() == self.allocated() {
                self.grow();
            }
            let index = self.frames.len() as u32;
            self.frames.push(Frame {
                page,
                older: index,
                newer: index,
                next_in_bucket: NONE,
                dirty: false,
                referenced: true,
            });
            self.link_as_newest(index);
        } else {
            self.newest = self.victim();
            self.remove_from_bucket(self.newest);
            let frame = &mut self.frames[self.newest as usize];
            dirty_victim = frame.dirty.then_some(frame.page);
            (frame.page, frame.dirty, frame.referenced) = (page, false, true);
        }
        self.add_to_bucket(self.newest);
        (self.newest as usize, dirty_victim)
    }

    pub(super) fn mark_dirty(&mut self, frame: usize) {
        self.frames[frame].dirty = true;
    }

    /// The dirty frames of one array, with their blocks. Each counts as clean once returned.
    pub(super) fn take_dirty(&mut self, array: u32) -> impl Iterator<Item = (usize, u64)> {
        let of_array = self.frames.iter_mut().enumerate().filter(move |(_, frame)| frame.page.array == array);
        of_array.filter_map(|(index, frame)| std::mem::take(&mut frame.dirty).then_some((index, frame.page.block)))
    }

    fn grow(&mut self) {
        let size = (2 * self.allocated()).max(16).min(self.capacity);
        self.frames.reserve_exact(size - self.frames.len());
        self.buckets.clear();
        self.buckets.reserve_exact(size);
        self.buckets.resize(size, NONE);
        (0..self.frames.len() as u32).for_each(|index| self.add_to_bucket(index));
    }

    fn link_as_newest(&mut self, index: u32) {
        if let Some(newest) = self.frames.get_mut(self.newest as usize) {
            let oldest = std::mem::replace(&mut newest.newer, index);
            self.frames[oldest as usize].older = index;
            let frame = &mut self.frames[index as usize];
            (frame.older, frame.newer) = (self.newest, oldest);
        }
        self.newest = index;
    }

    fn add_to_bucket(&mut self, index: u32) {
        let bucket = self.bucket(self.frames[index as usize].page);
        self.frames[index as usize].next_in_bucket = std::mem::replace(&mut self.buckets[bucket], index);
    }

    fn remove_from_bucket(&mut self, index: u32) {
        let Frame { page, next_in_bucket, .. } = self.frames[index as usize];
        let bucket = self.bucket(page);
        let mut link = &mut self.buckets[bucket];
        while *link != index {
            let previous = *link as usize;
            link = &mut self.frames[previous].next_in_bucket;
        }
        *link = next_in_bucket;
    }
}
