//! External mergesort that takes a push and gives a pull, so that scan → sort → scan writes nothing in between.
//!
//! It is stable, so its result is the same on every machine and every host.
//!
//! ```
//! use pdmlab_primitives::Workspace;
//! use pdmlab_simulator::{Machine, Params, Source, source};
//!
//! let machine = Machine::new(Params::new(2, 8, 1024)?);
//! let work = Workspace::new(&machine, 1);
//! let sorted = work.sort(source::iter((0..10_000u32).rev()), |&key| key)?;
//! assert!(sorted.into_vec()?.is_sorted());
//! # Ok::<(), pdmlab_simulator::Error>(())
//! ```

mod bytes;
mod comparing;
mod distribution;
mod kernel;
mod key;
mod merge;
mod passes;
mod plan;
mod prefetch;
mod runs;
mod sorter;
mod tournament;

pub(crate) use bytes::{ByteOrder, Shape, with_constant_size};
#[doc(hidden)]
pub use comparing::merge_runs;
pub use comparing::sort_by;
pub use distribution::distribution_sort;
pub(crate) use distribution::sample_size;
pub use key::{Key, Order};
pub(crate) use key::{OnBytes, sort_by_rank};
pub use passes::Disks;
pub use sorter::{Sorted, Sorter, sort_stream};
pub(crate) use tournament::Tournament;

pub use crate::workspace::Workspace;
