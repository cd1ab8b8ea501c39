//! Seeded generators. They stream, so the size of an input is not limited by RAM.

mod general;
mod outerplanar;
mod shuffle;

pub use general::General;
pub use outerplanar::{Outerplanar, embedding_of, weighted_embedding_of};
use pdmlab_simulator::{Source, source};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
pub use shuffle::{Shuffle, scramble};

use crate::Vertex;

/// `count` uniformly random keys.
pub fn keys(count: u64, seed: u64) -> impl Source<Item = u64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    source::iter((0..count).map(move |_| rng.random()))
}

/// The weight that a generated edge gets: a whole number from 1 to 1000, so that sums are exact.
///
/// It depends only on the ends and the seed, so every layout of a generated graph has the same weights.
pub fn edge_weight(u: Vertex, v: Vertex, seed: u64) -> f64 {
    (1 + scramble(u64::from(u.min(v)) << 32 | u64::from(u.max(v)), seed) % 1000) as f64
}
