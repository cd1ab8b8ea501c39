//! Independent checkers. They work in memory on plain vectors, and depend on no other crate of pdmlab, so they can
//! share no mistake with the algorithms.

mod graph;
mod outerplanar;
pub mod plane;
mod sequences;
mod trees;

pub use graph::Graph;
pub use outerplanar::{embedding, separator, triangulation};
pub use sequences::sorted;
pub use trees::{TreeRow, dfs_tree, shortest_path_tree};

/// What is wrong with an answer.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Wrong(pub String);

/// A checker's verdict.
pub type Verdict<T = ()> = Result<T, Wrong>;

macro_rules! require {
    ($holds:expr, $($message:tt)+) => {
        match $holds {
            true => (),
            false => return Err($crate::Wrong(format!($($message)+))),
        }
    };
}
use require;

/// Sums of the same weights in another order differ by rounding.
const TOLERANCE: f64 = 1e-9;
