//! The experiment runner of pdmlab, and the one crate that a user's own algorithm needs.
//!
//! Describe an algorithm with an [`Algorithm`], add it to a [`Registry`] and pass that to [`main`]: the program then
//! has every command of `pdmlab`, with sweeps, verdicts and plots. The algorithm's side of a run is a [`Job`].

mod bound;
mod catalogue;
mod cli;
mod count;
mod family;
mod host;
mod input;
mod job;
mod output;
mod picture;
mod registry;
mod report;
mod suggest;
mod sweep;
mod trace;

pub use anyhow::{Error, Result};
pub use bound::Bound;
pub use cli::main;
pub use job::{Cell, Job};
pub use registry::{Algorithm, Feature, InputKind, Registry};
pub use {
    pdmlab_check as check, pdmlab_compact as compact, pdmlab_formats as formats, pdmlab_graph as graph,
    pdmlab_internal as internal, pdmlab_orderly as orderly, pdmlab_outerplanar as outerplanar, pdmlab_planar as planar,
    pdmlab_planarity as planarity, pdmlab_primitives as primitives, pdmlab_simulator as simulator,
};
