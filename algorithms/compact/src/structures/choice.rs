//! Choice dictionaries.

use std::ops::Range;

/// A subset of `0..universe` that can name one of its members, in 2 bits a key.
///
/// Theorem 2.1. Every operation takes constant time, and iteration constant time a member. Creation takes one step
/// for 64 keys.
///
/// ```
/// let mut set = pdmlab_compact::ChoiceDictionary::new(1_000_000);
/// set.insert(765_432);
/// assert_eq!(set.choice(), Some(765_432));
/// ```
#[derive(Clone, Debug)]
pub struct ChoiceDictionary {
    family: ChoiceFamily,
    universe: u32,
}

impl ChoiceDictionary {
    /// The empty subset of `0..universe`.
    pub fn new(universe: u32) -> Self {
        Self { family: ChoiceFamily::new(universe as usize), universe }
    }

    /// Whether `key` is a member.
    #[inline]
    pub fn contains(&self, key: u32) -> bool {
        key < self.universe && self.family.contains(key)
    }

    /// Adds `key`, and says whether it is new. Panics if it is outside the universe.
    #[inline]
    pub fn insert(&mut self, key: u32) -> bool {
        assert!(key < self.universe, "key outside the universe");
        let new = !self.family.contains(key);
        if new {
            self.family.insert(0..self.universe, key);
        }
        new
    }

    /// Removes `key`, and says whether it was a member.
    #[inline]
    pub fn remove(&mut self, key: u32) -> bool {
        let present = self.contains(key);
        if present {
            self.family.remove(0..self.universe, key);
        }
        present
    }

    /// Some member, if there is one.
    pub fn choice(&self) -> Option<u32> {
        self.iter().next()
    }

    /// The members, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.family.members(0..self.universe)
    }
}

/// Choice dictionaries over disjoint ranges of one bit vector. The caller names the range in each call.
///
/// The first and last word of a range may be shared with other ranges, and are always read. The words between them
/// are its own, and the nonzero ones form a ring. The ring hangs from the first word, which heads no other ring
/// because only one range can start in a word and leave it.
#[derive(Clone, Debug)]
pub(crate) struct ChoiceFamily {
    words: Vec<Word>,
}

#[derive(Clone, Copy, Debug)]
struct Word {
    bits: u64,
    previous: u32,
    next: u32,
}

impl ChoiceFamily {
    pub(crate) fn new(keys: usize) -> Self {
        Self { words: (0..=(keys / 64) as u32).map(|index| Word { bits: 0, previous: index, next: index }).collect() }
    }

    #[inline]
    pub(crate) fn contains(&self, key: u32) -> bool {
        self.words[key as usize / 64].bits >> (key % 64) & 1 == 1
    }

    /// Adds a key of `range`.
    #[inline]
    pub(crate) fn insert(&mut self, range: Range<u32>, key: u32) {
        let (index, first) = (key / 64, range.start / 64);
        if self.word(index).bits == 0 && first < index && index < range.end / 64 {
            let next = self.word(first).next;
            self.link(first, index);
            self.link(index, next);
        }
        self.word(index).bits |= 1 << (key % 64);
    }

    /// Removes a member of `range`.
    #[inline]
    pub(crate) fn remove(&mut self, range: Range<u32>, key: u32) {
        debug_assert!(self.contains(key));
        let index = key / 64;
        self.word(index).bits &= !(1 << (key % 64));
        let Word { bits, previous, next } = *self.word(index);
        if bits == 0 && range.start / 64 < index && index < range.end / 64 {
            self.link(previous, next);
        }
    }

    #[inline]
    pub(crate) fn members(&self, range: Range<u32>) -> Members<'_> {
        let (first, last) = (range.start / 64, range.end / 64);
        let below_end = !(u64::MAX << (range.end % 64));
        let from_start = self.words[first as usize].bits & u64::MAX << (range.start % 64);
        let unread = if first == last { from_start & below_end } else { from_start };
        Members { words: &self.words, first, last, below_end, index: first, unread }
    }

    #[inline]
    fn word(&mut self, index: u32) -> &mut Word {
        &mut self.words[index as usize]
    }

    fn link(&mut self, previous: u32, next: u32) {
        self.word(previous).next = next;
        self.word(next).previous = previous;
    }
}

/// The members in the first word of a range, then those in its ring, then those in its last word.
pub(crate) struct Members<'a> {
    words: &'a [Word],
    first: u32,
    last: u32,
    /// The bits of the last word that lie in the range.
    below_end: u64,
    index: u32,
    unread: u64,
}

impl Iterator for Members<'_> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        while self.unread == 0 {
            if self.index == self.last {
                return None;
            }
            let next = self.words[self.index as usize].next;
            let (index, mask) = if next == self.first { (self.last, self.below_end) } else { (next, u64::MAX) };
            (self.index, self.unread) = (index, self.words[index as usize].bits & mask);
        }
        let key = 64 * self.index + self.unread.trailing_zeros();
        self.unread &= self.unread - 1;
        Some(key)
    }
}
