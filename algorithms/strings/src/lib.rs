//! Suffix arrays: the starts of a text's suffixes, in the order of those suffixes.
//!
//! Both algorithms follow Dementiev, Kärkkäinen, Mehnert and Sanders, *Better External Memory Suffix Array Construction*.
//! They use all free memory, which must be about 26 stripes or more. To sort whole strings, see
//! [`pdmlab_primitives::strings`].

mod dc3;
mod doubling;

use std::cell::Cell;

pub use dc3::dc3;
pub use doubling::doubling;
use pdmlab_simulator::{Error, Result, Source, Stream, source};

/// A suffix array, and what it took.
#[non_exhaustive]
pub struct SuffixArray {
    /// From 0.
    pub positions: Stream<u32>,
    /// The rounds of doubling, or the levels of DC3's recursion.
    pub rounds: u32,
    /// The 32-bit words that went into sorts.
    pub sorted_words: u64,
}

/// Positions and ranks are words, and a few beyond the text are used.
const LONGEST_TEXT: u64 = u32::MAX as u64 - 8;

fn length_of(text: &Stream<u8>) -> Result<u32> {
    if text.len() > LONGEST_TEXT {
        return Err(Error::input(format!("the text has {} bytes, and the limit is {LONGEST_TEXT}", text.len())));
    }
    Ok(text.len() as u32)
}

/// The symbols of a text, or names of its substrings, and then zeros for ever. Each of them is above 0.
fn padded(mut symbols: impl Source<Item = u32>) -> impl Source<Item = u32> {
    source::from_fn(move || Ok(Some(symbols.pull()?.unwrap_or(0))))
}

/// Counts what goes into sorts.
#[derive(Default)]
struct Sorts {
    words: Cell<u64>,
}

impl Sorts {
    fn note<T>(&self, record: T) -> T {
        self.words.update(|words| words + (size_of::<T>() / size_of::<u32>()) as u64);
        record
    }
}

/// Gives names from 1 to keys that come in ascending order. Equal keys get the same.
#[derive(Default)]
struct Namer<K> {
    last: Option<K>,
    names: u32,
}

impl<K: PartialEq + Copy> Namer<K> {
    fn name(&mut self, key: K) -> u32 {
        self.names += u32::from(self.last.replace(key) != Some(key));
        self.names
    }
}
