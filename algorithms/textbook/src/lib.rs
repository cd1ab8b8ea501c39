//! The structures of a first course on I/O complexity. A key is a `u64`, which is one item.
//!
//! | topic | knows `B` and `M` | cache-oblivious |
//! | --- | --- | --- |
//! | searching | [`BTree`] | [`binary_search`], [`VebTree`] |
//! | batching | [`BufferTree`] | |
//! | sorting | [`Runs`], by replacement selection | [`funnelsort`] |
//! | [matrices](matrix) | tiled | naive, recursive |
//! | paging | [`PageTrace`] | |
//! | shortest paths | [`kumar_schwabe`] | |
//!
//! A cache-oblivious algorithm is given a [`Pager`](pdmlab_simulator::Pager) and no machine, so it cannot read `B`
//! or `M`.

mod btree;
mod buffer_tree;
mod funnelsort;
pub mod matrix;
mod page_trace;
mod replacement_selection;
mod search;
mod shortest_paths;

pub use btree::{BTree, ClosedBTree};
pub use buffer_tree::BufferTree;
pub use funnelsort::funnelsort;
pub use page_trace::PageTrace;
pub use replacement_selection::Runs;
pub use search::{VebTree, binary_search};
pub use shortest_paths::kumar_schwabe;

/// The van Emde Boas cut of a tree or a funnel: the heights of the top one and of the bottom ones.
fn cut(height: u32) -> (u32, u32) {
    (height / 2, height.div_ceil(2))
}
