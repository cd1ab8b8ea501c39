//! Textbook algorithms for internal memory, written once over a [`Storage`].
//!
//! On [`Native`] storage they run on plain vectors. On a [`Pager`](pdmlab_simulator::Pager) every array is on disk
//! and every miss is counted, which shows what random access costs.

mod blocks;
mod heap;
mod list;
mod prefetch;
pub mod recognisers;
mod search;
mod stack;

pub use blocks::{Blocks, cut_vertices};
pub use list::rank_lists;
pub use pdmlab_graph::arrays::{Array, Graph, Native, Storage, pager};
pub use search::{Reached, breadth_first_search, depth_first_search, dijkstra};
