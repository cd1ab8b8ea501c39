//! Checkers of planar embeddings, orderly trees and drawings.

mod rotation;

pub use rotation::embedding;
