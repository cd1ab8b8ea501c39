//! Maheshwari and Zeh's algorithms against the independent checkers.

mod embedding;
mod scan_bound;
