//! Independent checkers. They work in memory on plain vectors, and depend on no other crate of pdmlab, so they can
//! share no mistake with the algorithms.

mod connectivity;
mod dags;
mod distances;
mod division;
mod geometry;
mod graph;
mod keys;
mod matrices;
mod obstructions;
mod outerplanar;
mod paging;
pub mod plane;
mod searches;
mod separators;
mod sequences;
mod strings;
mod trees;

pub use connectivity::{block_cutpoint_tree, blocks, components, cut_vertices, minimum_spanning_forest, open_ears};
pub use dags::{longest_paths, reach_counts};
pub use distances::distances;
pub use division::division;
pub use geometry::{crossings, fingerprint, range_reports};
pub use graph::Graph;
pub use keys::{join_size, last_rows, selection};
pub use matrices::{product, transpose};
pub use obstructions::{is_outerplanar, subdivision_of_k4, subdivision_of_k23};
pub use outerplanar::{embedding, triangulation};
pub use paging::{Eviction, page_misses};
pub use searches::search_ranks;
pub use separators::{cycle_separator, separator};
pub use sequences::{ranks, sorted};
pub use strings::{sorted_strings, suffix_array};
pub use trees::{TreeRow, dfs_tree, lowest_common_ancestors, rooted_forest, shortest_path_tree};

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
