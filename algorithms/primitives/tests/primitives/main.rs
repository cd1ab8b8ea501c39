//! The toolbox against plain in-memory models and the independent checkers.

mod sorting;
mod time_forward;
