//! The adversary: a search for the input on which an algorithm costs most.
//!
//! It searches over families and their parameters, and not over inputs, so a find fits in a command line and scales to any
//! size. The idea is from Wei et al., *Singularity: Pattern Fuzzing for Worst Case Complexity*. Counts have no noise, so
//! the search is the same for the same seed.

mod arena;
mod follow;
mod recipes;
mod search;
mod worst;

pub(crate) use follow::{Survey, survey};
pub use worst::{Worst, worst};
