//! Maps from keys to values of your own types, each a different trade between insertions and queries.
//!
//! A *page* is a stripe, or as many as a few entries need. Every map holds the `memory` bytes that it is given.
//!
//! | map | I/Os of an insertion | of a query |
//! | --- | --- | --- |
//! | [`BTreeMap`] | O(log<sub>DB</sub> N) | the same |
//! | [`HashMap`] | O(1), expected and amortised | at most 2 reads |
//! | [`BufferedMap`], a Bᵋ-tree with the fan-out f | O(f/DB · log<sub>f</sub> N), amortised | O(log<sub>f</sub> N) |
//! | [`LsmMap`], whose levels grow g times | O(g/DB · log<sub>g</sub> N), amortised | O(log<sub>g</sub> N · log<sub>DB</sub> N) |
//!
//! ```
//! use pdmlab_maps::{BTreeMap, Map};
//! use pdmlab_simulator::{Machine, Params};
//!
//! let machine = Machine::new(Params::new(1, 32, 1024)?);
//! let mut places = BTreeMap::<u32, [f32; 2]>::new(&machine, machine.available())?;
//! (0..10_000).try_for_each(|key| places.insert(key, [key as f32, 0.5]))?;
//! places.remove(8)?;
//! assert_eq!((places.get(7)?, places.get(8)?), (Some([7.0, 0.5]), None));
//! # Ok::<(), pdmlab_simulator::Error>(())
//! ```

mod bloom;
mod btree;
mod buffered;
mod cache;
mod hash;
mod lsm;
mod update;

pub use btree::BTreeMap;
pub use buffered::BufferedMap;
pub use hash::HashMap;
pub use lsm::{FilterCounts, LsmMap};
use pdmlab_graph::generate::scramble;
use pdmlab_primitives::Key;
use pdmlab_simulator::Result;

/// A map on disk. Keys are any records with an order, as [`Key`] gives it, and values are any records.
pub trait Map<K, V> {
    /// Gives a key this value, in place of any that it had.
    fn insert(&mut self, key: K, value: V) -> Result<()>;

    /// Takes a key's value away, if it has one. The map does not shrink.
    fn remove(&mut self, key: K) -> Result<()>;

    /// The value of a key.
    fn get(&mut self, key: K) -> Result<Option<V>>;

    /// Writes all that has changed only in memory, so that later queries make no writes.
    fn flush(&mut self) -> Result<()>;
}

/// Keys of up to 64 bits never share one.
fn hash_of(key: impl Key, seed: u64) -> u64 {
    let rank = key.pack();
    scramble(rank as u64 ^ scramble((rank >> u64::BITS) as u64, !seed), seed)
}
