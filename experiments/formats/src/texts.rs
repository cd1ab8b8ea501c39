//! The table of text labels, which is held in memory.

use std::collections::HashSet;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::label::{Label, within_limit};

/// A short text and its length, or a long one's hash. A large table is slow by its cache misses, and with this in
/// the slot, neither finding a short text nor growing the table looks anywhere else.
type Key = [u8; 12];
const LONG: u8 = u8::MAX;

/// Distinct texts, numbered in the order they first appear.
#[derive(Default)]
pub(crate) struct Texts {
    joined: String,
    ends: Vec<usize>,
    slots: HashTable<(Key, u32)>,
    hasher: RandomState,
}

impl Texts {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        Some(&self.joined[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    fn key(&self, text: &str) -> Key {
        let mut key = Key::default();
        let [start @ .., length] = &mut key;
        if let Some(start) = start.get_mut(..text.len()) {
            start.copy_from_slice(text.as_bytes());
            *length = text.len() as u8;
        } else {
            start[..8].copy_from_slice(&self.hasher.hash_one(text).to_le_bytes());
            *length = LONG;
        }
        key
    }

    fn find_by(&self, key: &Key, text: &str) -> Option<u32> {
        let is_it = |(other, index): &(Key, u32)| {
            other == key && (key.last() != Some(&LONG) || self.get(*index as usize) == Some(text))
        };
        self.slots.find(self.hasher.hash_one(key), is_it).map(|&(_, index)| index)
    }

    pub(crate) fn find(&self, text: &str) -> Option<u32> {
        self.find_by(&self.key(text), text)
    }

    /// The number of a text, which is added if it is new.
    pub(crate) fn intern(&mut self, text: &str) -> Result<u32, String> {
        let key = self.key(text);
        if let Some(index) = self.find_by(&key, text) {
            return Ok(index);
        }
        let index = within_limit(self.len() as u64 + 1)? - 1;
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
        self.slots.insert_unique(self.hasher.hash_one(key), (key, index), |(key, _)| self.hasher.hash_one(key));
        Ok(index)
    }

    /// The label that is `text`, or else its composed or decomposed form: a keyboard gives one, and macOS the other.
    pub(crate) fn find_equivalent(&self, text: &str) -> Option<Label> {
        let composed = || self.find(&text.nfc().collect::<String>());
        let decomposed = || self.find(&text.nfd().collect::<String>());
        self.find(text).or_else(composed).or_else(decomposed).map(Label::text)
    }

    /// A text that differs from another only in Unicode normalisation.
    pub(crate) fn first_lookalike(&self) -> Option<&str> {
        let mut seen = HashSet::new();
        self.iter().filter(|text| !text.is_ascii() && !is_nfc(text)).find(|text| {
            let composed: String = text.nfc().collect();
            self.find(&composed).is_some() || !seen.insert(composed)
        })
    }
}
