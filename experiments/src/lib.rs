//! pdmlab as a library: the one crate that a user's own algorithm needs.
//!
//! Describe an algorithm with an [`Algorithm`], and add it to a [`Registry`], with any [`Family`] of your own. Its side of
//! a run is a [`Job`]. Pass the registry to [`main`], and the program has every command of `pdmlab`. Or ask it directly:
//!
//! ```
//! use pdmlab::{Registry, Run};
//!
//! let run = Run::generated("scan", "keys", 6400).machine(4, 16, "32*D*B").bound("N/B");
//! let report = Registry::standard().run(&run)?.report;
//! assert_eq!((report.ios, report.ratio), (Some(100), Some(0.25)));
//! # Ok::<(), pdmlab::Error>(())
//! ```
//!
//! A record of your own needs no other crate:
//!
//! ```
//! use pdmlab::bytemuck::{Pod, Zeroable};
//!
//! #[derive(Clone, Copy, Pod, Zeroable)]
//! #[bytemuck(crate = "pdmlab::bytemuck")]
//! #[repr(C, packed)]
//! struct Point {
//!     x: f64,
//!     id: u32,
//! }
//! ```

mod cli;
mod configs;
mod host;
mod judge;
mod registry;
mod run;
mod sweep;

pub use anyhow::{Context, Error, Result, bail, ensure};
pub use cli::{main, main_with};
pub use pdmlab_formula::Formula;
pub use pdmlab_judge::{Judgement, Trial, Worst};
pub use pdmlab_lab::host::hosted_as;
pub use pdmlab_lab::{
    Algorithm, Arguments, Assumption, Bound, Cell, Data, Emit, Entry, Failure, Family, Feature, InputKind, Job, Layout,
    Lines, Marks, OwnKind, Parameter, Report, Request, TooSmall,
};
pub use pdmlab_points::{Fit, Row, Watch};
pub use pdmlab_verdict::{Assessment, Axis, Description, Finding, Measurement, Verdict};
pub use registry::Registry;
pub use run::{Outcome, Run};
pub use sweep::{Sweep, Swept};
pub use {
    bytemuck, pdmlab_check as check, pdmlab_compact as compact, pdmlab_formats as formats, pdmlab_geometry as geometry,
    pdmlab_graph as graph, pdmlab_internal as internal, pdmlab_maps as maps, pdmlab_orderly as orderly,
    pdmlab_outerplanar as outerplanar, pdmlab_planar as planar, pdmlab_planarity as planarity,
    pdmlab_primitives as primitives, pdmlab_relational as relational, pdmlab_simulator as simulator,
    pdmlab_strings as strings, pdmlab_textbook as textbook,
};
