//! Chiang, Lin and Lu, *Orderly Spanning Trees with Applications to Graph Encoding and Graph Drawing* (2001).
//!
//! Everything here takes a planar [`Rotation`](pdmlab_planarity::Rotation), runs in memory in linear time, and does
//! not recurse. An [`OrderlyPair`] is the common tool: the [`Encoding`] writes one down, and [`visibility_drawing`] and
//! [`schnyder_drawing`] start from one of a triangulation.
//!
//! ```
//! use pdmlab_orderly::Encoding;
//! use pdmlab_planarity::generate::Planar;
//!
//! let wheel = Planar::Wheel.rotation(1000, 1);
//! let (encoding, number) = Encoding::new(&wheel);
//! assert_eq!(encoding.code_bits(), 2 * wheel.edges() + 2 * 1000 + 2);
//!
//! let saved = Encoding::from_bytes(&encoding.to_bytes())?;
//! assert_eq!(saved.degree(number[999]), Some(999));
//! assert_eq!(saved.adjacent(number[0], number[2]), Some(false));
//! # Ok::<(), pdmlab_orderly::DecodeError>(())
//! ```

mod drawing;
mod encoding;
mod forest;
mod map;
mod pair;
mod peel;

pub use drawing::{SchnyderDrawing, VisibilityDrawing, schnyder_drawing, visibility_drawing};
pub use encoding::{DecodeError, Encoding, MAGIC};
pub use pair::OrderlyPair;

/// No vertex or arc.
const NONE: u32 = u32::MAX;
