//! Arge, Meyer, Toma and Zeh, *On External-Memory Planar Depth-First Search* (2003).
//!
//! The algorithms take a [`Plane`] graph. Wherever the paper treats one block, piece or level after another, all of
//! them share the same passes here.

mod faces;
mod levels;
mod pieces;
mod plane;
mod recursion;
mod separator;

pub use faces::{Corner, Faces};
pub use levels::dfs_by_levels;
pub use plane::{Keyed, Plane};
pub use recursion::dfs_by_separators;
pub use separator::{Case, CycleSeparator, NotBiconnected, cycle_separator};
