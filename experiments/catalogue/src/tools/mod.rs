//! The work of the commands that go through a whole input without measuring it.

pub mod export;
pub mod filter;
pub mod query;
