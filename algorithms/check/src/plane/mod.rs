//! Checkers of planar embeddings, orderly trees and drawings.

mod edge_addition;
mod orderly;
mod rotation;
mod straight_line;
mod visibility;

pub use edge_addition::is_planar;
pub use orderly::orderly_tree;
pub use rotation::embedding;
pub use straight_line::straight_line_drawing;
pub use visibility::visibility_drawing;
