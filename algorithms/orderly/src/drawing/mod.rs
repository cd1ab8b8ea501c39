//! Sections 5 and 6: drawings from the three trees of a triangulation.

mod realizer;
mod schnyder;
mod triangulate;
mod visibility;

pub use schnyder::{SchnyderDrawing, schnyder_drawing};
pub use visibility::{VisibilityDrawing, visibility_drawing};
