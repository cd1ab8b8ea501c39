//! The toolbox against plain in-memory models and the independent checkers.

mod graphs;
mod joins;
mod lists;
mod messages;
mod priority_queue;
mod sorting;
mod strings;
mod time_forward;
