//! A machine of the parallel disk model: `D` disks, blocks of `B` items and a memory of `M` items, with exact I/O
//! accounting. An item is 8 bytes.
//!
//! | layer | types |
//! | --- | --- |
//! | the host | [`Hosting`], [`Backend`] |
//! | accounting | [`Machine`], [`Phase`], [`Lease`], [`Device`] |
//! | blocks | [`BlockFile`] |
//! | containers | [`Stream`], [`Stack`], [`Queue`], [`WritePool`], [`PagedArray`] |
//! | pipelines | [`Source`], [`Sink`] |
//!
//! The default feature `counting-allocator` installs a [`CountingAllocator`] as the global one: that is how a stage's heap
//! is held to `M`.
//!
//! ```
//! use pdmlab_simulator::{Machine, Params, Source, source};
//!
//! let machine = Machine::new(Params::new(4, 16, 1024)?);
//! let keys = machine.stage("load", || source::iter(0..6400u64).store(&machine))?;
//! let sum = machine.stage("solve", || keys.scan()?.fold(0, |sum, key| sum + key))?;
//! assert_eq!(sum, 6400 * 6399 / 2);
//! assert_eq!(machine.stages()[1].ios, 100);
//! # Ok::<(), pdmlab_simulator::Error>(())
//! ```

mod batch;
mod blocks;
mod budget;
mod clock;
mod device;
mod disks;
mod error;
#[doc(hidden)]
pub mod exhaustion;
mod heap;
mod ledger;
mod machine;
mod pager;
mod params;
mod pool;
#[doc(hidden)]
pub mod portable;
mod progress;
mod queue;
mod record;
mod slots;
pub mod source;
mod stack;
mod stream;
#[doc(hidden)]
pub mod threads;
mod trace;
mod transport;

pub use blocks::BlockFile;
pub use budget::Lease;
pub use clock::{Clock, system_clock};
pub use device::Device;
pub use error::{Error, ErrorKind, Result, require_memory};
pub use heap::CountingAllocator;
#[doc(hidden)]
pub use heap::{Exempt as OutsideMemory, exempt as outside_memory, is_heap_counted};
pub use ledger::{Counts, DiskCounts, Phase};
pub use machine::{HEAP_SLACK_BYTES, Machine};
pub use pager::{Evictions, PagedArray, Pager, Replacement};
pub use params::{ITEM_BYTES, Params};
pub use pool::WritePool;
pub use progress::Progress;
pub use queue::Queue;
#[doc(hidden)]
pub use record::with_bytes;
pub use record::{Pair, Record};
pub use source::{Sink, Source};
pub use stack::Stack;
pub use stream::{Reader, Stream, Writer};
pub use trace::{Event, Ownership, Trace};
#[doc(hidden)]
pub use transport::{AlignedBuffer, DirectFile};
pub use transport::{Backend, Hosting};
