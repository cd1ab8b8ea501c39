//! Planar embeddings in memory: rotation systems, a linear-time planarity test, and generators of plane graphs.
//!
//! ```
//! let k5: Vec<_> = (0..5).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
//! assert!(pdmlab_planarity::embed(5, &k5).is_none());
//!
//! let rotation = pdmlab_planarity::embed(5, &k5[1..]).expect("K5 less an edge is planar");
//! assert_eq!(rotation.around(4).len(), 4);
//! ```

mod corners;
pub mod generate;
mod groups;
mod left_right;
mod rotation;

pub use left_right::embed;
pub use rotation::Rotation;

/// No vertex, edge or arc.
const NONE: u32 = u32::MAX;
