//! Cut vertices, blocks and outerplanarity in O(n) bits, after Kammer, Kratsch and Laudahn.

pub mod bits;
