//! Graphs on the parallel disk machine: their records, their layouts on disk, and generators.
//!
//! Vertices are numbered densely from 0. Labels belong to files, and are restored when a result is written.

#[doc(hidden)]
pub mod arrays;
mod embedding;
pub mod generate;
mod layouts;
mod records;
mod weight;

pub use embedding::{Crossing, Embedded, Embedding, Forbidden, Obstruction};
pub use layouts::{Adjacency, EdgeList};
pub use records::{Edge, MAX_VERTICES, NONE, TreeRow, Vertex, check_source};
pub use weight::{Length, TwoWay, Unit, Weight};
