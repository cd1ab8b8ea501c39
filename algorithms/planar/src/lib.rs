//! Arge, Meyer, Toma and Zeh, *On External-Memory Planar Depth-First Search* (2003), with the
//! [division](divide) and the [shortest paths](shortest_paths) that its Corollary 1 takes from other papers.
//!
//! The algorithms take a [`Plane`] graph. Wherever the paper treats one block, piece or level after another, all of
//! them share the same passes here.

mod corollary;
mod division;
mod faces;
mod levels;
mod paths;
mod pieces;
mod plane;
mod recursion;
mod separator;

pub use corollary::dfs;
pub use division::{Division, Region, divide};
pub use faces::{Corner, Faces};
pub use levels::{Reduction, dfs_by_levels};
pub use paths::shortest_paths;
pub use pdmlab_primitives::plane::{Keyed, Plane};
pub use recursion::dfs_by_separators;
pub use separator::{Case, CycleSeparator, NotBiconnected, cycle_separator};
