//! The toolbox that external algorithms are written with.

pub mod join;
pub mod reroot;
pub mod sort;
pub mod time_forward;

pub use sort::{Key, Workspace};
