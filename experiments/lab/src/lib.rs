//! One algorithm on one input: how algorithms, families and parameters are described, and how a run is carried out and
//! reported. It knows no particular algorithm. The crate `pdmlab` re-exports what a user needs.

mod algorithm;
mod bound;
mod claim;
mod failure;
mod family;
mod helpers;
pub mod host;
mod input;
mod job;
mod kind;
mod lines;
pub mod link;
pub mod output;
mod parameter;
mod picture;
mod registry;
mod report;
mod request;
pub mod shell;
mod task;

pub use algorithm::{Algorithm, Feature};
pub use bound::Bound;
pub use claim::{Assumption, Claim, Values};
pub use failure::{Failure, Stopped, TooSmall};
pub use family::{Emit, Family};
pub use helpers::Helpers;
pub use input::Input;
pub use job::{Cell, Entry, ExtraCopies, Finished, Job, OTHER_THREADS, Table};
pub use kind::{Data, InputKind, OwnKind};
pub use lines::Lines;
pub use parameter::{Arguments, Parameter};
pub use picture::{Layout, Marks, Picture, Placement};
pub use registry::Registry;
pub use report::Report;
pub use request::Request;
pub use task::{NamedDevice, Options, Task};
