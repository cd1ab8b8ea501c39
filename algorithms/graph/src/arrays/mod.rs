//! Arrays and graphs with random access, in RAM or on the pager.

mod graph;
mod storage;

pub use graph::Graph;
pub use storage::{Array, Native, Storage, pager};
