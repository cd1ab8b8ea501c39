//! What database courses teach: mergesort and joins with the textbooks' page counts, and selection.
//!
//! A *page* is a stripe, and the memory is M/DB *buffers* of one page each. A row of a table is its key.

pub mod join;
mod select;
mod sort;

pub use select::select;
pub use sort::textbook_sort;
