//! Maheshwari and Zeh's algorithms against the independent checkers.

mod scan_bound;
