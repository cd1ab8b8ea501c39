//! Moves blocks between the host's storage and buffers. Nothing here is counted, and nothing here can change a count.

mod direct;
mod direct_file;
mod file;
mod memory;

use std::path::PathBuf;

pub use direct_file::{AlignedBuffer, DirectFile};

use crate::disks::Address;
use crate::{Params, Result};

/// Where the disks live. Both backends give the same counts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    /// In the host's RAM.
    #[default]
    Memory,
    /// One file for each disk, dealt out over these folders in turn; with none, in the system's temporary folder.
    ///
    /// The files have no name, so the system frees them however the process ends.
    File(Vec<PathBuf>),
}

/// How the host does a machine's work. It decides how long a run takes, and changes no count.
///
/// ```
/// use pdmlab_simulator::{Hosting, Machine, Params};
///
/// let hosting = Hosting::direct(Vec::new()).threads(2);
/// let machine = Machine::with_hosting(Params::new(2, 512, 1 << 16)?, &hosting, 1)?;
/// assert!(!machine.is_in_ram());
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hosting {
    backend: Backend,
    is_direct: bool,
    /// Beside the machine's own.
    more_threads: usize,
}

impl From<Backend> for Hosting {
    fn from(backend: Backend) -> Self {
        Self { backend, ..Self::default() }
    }
}

impl Hosting {
    /// Files as in [`Backend::File`], which bypass the page cache. The disks work at once, and while the machine computes.
    pub fn direct(folders: Vec<PathBuf>) -> Self {
        Self { is_direct: true, ..Backend::File(folders).into() }
    }

    /// Sorts in memory on this many threads.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { more_threads: threads.saturating_sub(1), ..self }
    }

    /// Whether the disks take up the host's RAM.
    pub fn is_in_ram(&self) -> bool {
        self.backend == Backend::Memory
    }

    /// The most RAM that the buffers of the direct backend take, for such disks and blocks.
    #[doc(hidden)]
    pub fn buffer_bytes(&self, params: Params) -> u64 {
        if self.is_direct { direct::buffer_bytes(params) } else { 0 }
    }

    pub(crate) fn sorting_threads(&self) -> usize {
        self.more_threads + 1
    }

    /// Whether it gains from being told of a read before that is due.
    pub(crate) fn reads_ahead(&self) -> bool {
        self.is_direct
    }

    pub(crate) fn open(&self, params: Params) -> Result<Box<dyn Transport>> {
        Ok(match &self.backend {
            Backend::Memory => Box::new(memory::Memory::new(params)),
            Backend::File(folders) if self.is_direct => {
                Box::new(direct::Direct::new(params, file::create_all(params, folders)?)?)
            }
            Backend::File(folders) => Box::new(file::Files::new(params, file::create_all(params, folders)?)),
        })
    }
}

/// When a block that is announced will be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Due {
    /// In the I/O that is about to begin.
    Now,
    /// Probably, and later.
    Soon,
}

/// The host's side of the disks. Its memory lies outside M, so it allocates and frees only within [`crate::heap::exempt`].
pub(crate) trait Transport {
    /// Reads a block that was written, and keeps as much of it from byte `from` on as `part` holds.
    fn read(&mut self, at: Address, from: usize, part: &mut [u8]) -> Result<()>;

    /// Writes `bytes`, padded with zeros to a block. A failure may be reported by a later call.
    fn write(&mut self, at: Address, bytes: &[u8]) -> Result<()>;

    /// Hears that a block will be read.
    fn announce(&mut self, _at: Address, _due: Due) {}

    /// Hears that a block was freed.
    fn forget(&mut self, _at: Address) {}

    /// Waits until every write has ended, and drops what was read ahead.
    fn settle(&mut self) -> Result<()> {
        Ok(())
    }

    /// What a user should know of how it works here.
    fn note(&self) -> Option<String> {
        None
    }
}

fn copy_padded(block: &mut [u8], bytes: &[u8]) {
    let (used, padding) = block.split_at_mut(bytes.len());
    used.copy_from_slice(bytes);
    padding.fill(0);
}
