//! The toolbox that external algorithms are written with.
//!
//! A function that takes a [`Workspace`] says how many of its parts it uses, and can be pipelined. One that takes
//! the machine divides whatever memory is free, and needs about 26 stripes of it.

#[doc(hidden)]
pub mod arrange;
pub mod bfs;
pub mod blocks;
pub mod connectivity;
pub mod dag;
pub mod forest;
pub mod join;
pub mod list;
pub mod merge;
pub mod messages;
#[doc(hidden)]
pub mod pages;
mod permute;
#[doc(hidden)]
pub mod plane;
mod priority_queue;
pub mod reroot;
pub mod sort;
pub mod strings;
pub mod time_forward;
mod workspace;

pub use permute::permute;
pub use priority_queue::PriorityQueue;
pub use sort::Key;
pub use workspace::Workspace;
