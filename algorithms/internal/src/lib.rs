//! Textbook algorithms for internal memory, written once over a [`Storage`].
//!
//! On [`Native`] storage they run on plain vectors. On a [`Pager`](pdmlab_simulator::Pager) every array is on disk
//! and every miss is counted, which shows what random access costs.

mod blocks;
mod graph;
mod heap;
mod list;
mod prefetch;
pub mod recognisers;
mod search;
mod storage;

pub use blocks::{Blocks, cut_vertices};
pub use graph::Graph;
pub use list::rank_lists;
pub use search::{Reached, breadth_first_search, depth_first_search, dijkstra};
pub use storage::{Array, Native, Storage, pager};
