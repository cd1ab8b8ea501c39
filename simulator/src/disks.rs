//! The disks. [`Disks::count`] is the one place where the I/O counter moves, and only a transfer calls it.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use crate::budget::Leased;
use crate::trace::{Event, Recorder};
use crate::{Counts, DiskCounts, Error, ErrorKind, Params, Progress, Result, heap};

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

/// Where a block is.
#[derive(Clone, Copy)]
pub(crate) struct Address {
    pub(crate) disk: u32,
    slot: u32,
}

impl Address {
    pub(crate) const FREED: Self = Self { disk: u32::MAX, slot: 0 };

    pub(crate) fn is_freed(self) -> bool {
        self.disk == Self::FREED.disk
    }
}

/// One parallel I/O. It is counted when it moves its first block.
#[derive(Default)]
pub(crate) struct Step {
    number: Option<u64>,
}

enum Medium {
    Memory(Vec<u8>),
    File(File, PathBuf),
}

impl Medium {
    fn read(&self, offset: u64, block: &mut [u8]) -> io::Result<()> {
        match self {
            Self::Memory(bytes) => {
                block.copy_from_slice(&bytes[offset as usize..][..block.len()]);
                Ok(())
            }
            Self::File(file, _) => positional::read(file, offset, block),
        }
    }

    fn write(&mut self, offset: u64, block: &[u8]) -> io::Result<()> {
        match self {
            Self::Memory(bytes) => {
                let (start, end) = (offset as usize, offset as usize + block.len());
                if end > bytes.len() {
                    heap::exempt(|| crate::exhaustion::survive(|| bytes.try_reserve(end - bytes.len())))?;
                    bytes.resize(end, 0);
                }
                bytes[start..end].copy_from_slice(block);
                Ok(())
            }
            Self::File(file, _) => positional::write(file, offset, block),
        }
    }

    fn failure(&self, action: &str, disk: u32, cause: io::Error) -> Error {
        let message = match self {
            Self::Memory(_) => format!("cannot {action} disk {disk} in RAM: {cause}; use the file backend"),
            Self::File(_, folder) => format!("cannot {action} disk {disk} in {}: {cause}", folder.display()),
        };
        Error::new(ErrorKind::Disk, message)
    }
}

#[cfg(unix)]
mod positional {
    use std::os::unix::fs::FileExt;
    use std::{fs::File, io};

    pub(super) fn read(file: &File, offset: u64, block: &mut [u8]) -> io::Result<()> {
        file.read_exact_at(block, offset)
    }

    pub(super) fn write(file: &File, offset: u64, block: &[u8]) -> io::Result<()> {
        file.write_all_at(block, offset)
    }
}

#[cfg(not(unix))]
mod positional {
    use std::fs::File;
    use std::io::{self, Read, Seek, SeekFrom, Write};

    pub(super) fn read(mut file: &File, offset: u64, block: &mut [u8]) -> io::Result<()> {
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(block)
    }

    pub(super) fn write(mut file: &File, offset: u64, block: &[u8]) -> io::Result<()> {
        file.seek(SeekFrom::Start(offset))?;
        file.write_all(block)
    }
}

struct Disk {
    medium: Medium,
    slots: u32,
    free_slots: Vec<u32>,
    counts: DiskCounts,
    last_step: u64,
}

pub(crate) struct Disks {
    disks: Vec<Disk>,
    /// Pads a buffer that is shorter than a block, so that only whole blocks move.
    whole_block: Vec<u8>,
    counts: Counts,
    blocks_in_use: u64,
    peak_blocks: u64,
    pub(crate) progress: Option<Arc<Progress>>,
    pub(crate) most_transfers: u64,
    pub(crate) recorder: Option<Recorder>,
    /// For the trace.
    leased: Rc<Leased>,
}

impl Disks {
    pub(crate) fn new(params: Params, backend: &Backend, leased: Rc<Leased>) -> Result<Self> {
        heap::exempt(|| {
            let disk = |index| {
                let medium = Self::open_medium(backend, index)?;
                Ok(Disk { medium, slots: 0, free_slots: Vec::new(), counts: DiskCounts::default(), last_step: 0 })
            };
            Ok(Self {
                disks: (0..params.disks()).map(disk).collect::<Result<_>>()?,
                whole_block: vec![0; params.block_bytes()],
                counts: Counts::default(),
                blocks_in_use: 0,
                peak_blocks: 0,
                progress: None,
                most_transfers: u64::MAX,
                recorder: None,
                leased,
            })
        })
    }

    fn open_medium(backend: &Backend, disk: usize) -> Result<Medium> {
        let folder = match backend {
            Backend::Memory => return Ok(Medium::Memory(Vec::new())),
            Backend::File(folders) if folders.is_empty() => std::env::temp_dir(),
            Backend::File(folders) => folders[disk % folders.len()].clone(),
        };
        match tempfile::tempfile_in(&folder) {
            Ok(file) => Ok(Medium::File(file, folder)),
            Err(cause) => {
                let message = format!("cannot create disk {disk} in the scratch folder {}: {cause}", folder.display());
                Err(Error::new(ErrorKind::Disk, message))
            }
        }
    }

    pub(crate) fn is_out_of_transfers(&self) -> bool {
        self.counts.blocks_read + self.counts.blocks_written > self.most_transfers
    }

    pub(crate) fn note(&mut self, event: Event) {
        self.recorder.iter_mut().for_each(|recorder| recorder.note(event));
    }

    /// Tells the trace that a new block continues the sequence of `previous`, or starts one.
    pub(crate) fn note_sequence(&mut self, previous: Option<Address>, block: Address) {
        let place = |address: Address| (address.disk, address.slot);
        self.recorder.iter_mut().for_each(|recorder| recorder.note_sequence(previous.map(place), place(block)));
    }

    pub(crate) fn are_in_ram(&self) -> bool {
        matches!(self.disks[0].medium, Medium::Memory(_))
    }

    pub(crate) fn counts(&self) -> Counts {
        self.counts
    }

    pub(crate) fn counts_by_disk(&self) -> impl Iterator<Item = DiskCounts> {
        self.disks.iter().map(|disk| disk.counts)
    }

    pub(crate) fn blocks_in_use(&self) -> u64 {
        self.blocks_in_use
    }

    /// The most blocks in use since the last call.
    pub(crate) fn take_peak(&mut self) -> u64 {
        std::mem::replace(&mut self.peak_blocks, self.blocks_in_use)
    }

    pub(crate) fn allocate(&mut self, index: u32) -> Result<Address> {
        let disk = &mut self.disks[index as usize];
        let slot = match disk.free_slots.pop() {
            Some(slot) => slot,
            None if disk.slots == u32::MAX => {
                return Err(Error::new(ErrorKind::Disk, format!("disk {index} is full at 2^32 blocks; raise B")));
            }
            None => {
                disk.slots += 1;
                disk.slots - 1
            }
        };
        self.blocks_in_use += 1;
        self.peak_blocks = self.peak_blocks.max(self.blocks_in_use);
        Ok(Address { disk: index, slot })
    }

    pub(crate) fn free(&mut self, address: Address) {
        if !address.is_freed() {
            heap::exempt(|| self.disks[address.disk as usize].free_slots.push(address.slot));
            self.blocks_in_use -= 1;
            self.note(Event::Free(address.disk, address.slot));
        }
    }

    /// Whether `step` has already moved a block of this disk.
    pub(crate) fn is_busy(&self, step: &Step, disk: u32) -> bool {
        step.number == Some(self.disks[disk as usize].last_step)
    }

    /// Begins a new step if `step` cannot take a block of this disk.
    pub(crate) fn make_way(&self, step: &mut Step, disk: u32) {
        if self.is_busy(step, disk) {
            *step = Step::default();
        }
    }

    fn count(&mut self, step: &mut Step, disk: u32) -> Result<()> {
        if self.is_busy(step, disk) {
            return Err(Error::misuse(format!("one I/O cannot move two blocks of disk {disk}")));
        }
        // A step cannot be resumed once another has begun.
        if step.number != Some(self.counts.ios) {
            if self.is_out_of_transfers() || self.progress.as_ref().is_some_and(|progress| progress.is_stopped()) {
                return Err(Error::new(ErrorKind::Stopped, "the run was stopped"));
            }
            self.counts.ios += 1;
            step.number = Some(self.counts.ios);
            self.recorder.iter_mut().for_each(|recorder| recorder.note_step(&self.leased));
            self.progress.iter().for_each(|progress| progress.set_ios(self.counts.ios));
        }
        self.disks[disk as usize].last_step = self.counts.ios;
        Ok(())
    }

    /// Reads a block, and keeps as much of it as `buffer` holds.
    pub(crate) fn read(&mut self, step: &mut Step, at: Address, buffer: &mut [u8]) -> Result<()> {
        self.read_part(step, at, 0, buffer)
    }

    /// Reads a block, and keeps as much of it from byte `from` on as `buffer` holds.
    pub(crate) fn read_part(&mut self, step: &mut Step, at: Address, from: usize, buffer: &mut [u8]) -> Result<()> {
        self.count(step, at.disk)?;
        self.note(Event::Read(at.disk, at.slot));
        let (disk, size) = (&mut self.disks[at.disk as usize], self.whole_block.len());
        disk.counts.blocks_read += 1;
        self.counts.blocks_read += 1;
        let offset = u64::from(at.slot) * size as u64;
        let outcome = if buffer.len() == size {
            disk.medium.read(offset, buffer)
        } else {
            let outcome = disk.medium.read(offset, &mut self.whole_block);
            buffer.copy_from_slice(&self.whole_block[from..][..buffer.len()]);
            outcome
        };
        outcome.map_err(|cause| disk.medium.failure("read", at.disk, cause))
    }

    /// Writes `bytes`, padded with zeros to a block.
    pub(crate) fn write(&mut self, step: &mut Step, at: Address, bytes: &[u8]) -> Result<()> {
        self.count(step, at.disk)?;
        self.note(Event::Write(at.disk, at.slot));
        let (disk, size) = (&mut self.disks[at.disk as usize], self.whole_block.len());
        disk.counts.blocks_written += 1;
        self.counts.blocks_written += 1;
        let block = if bytes.len() < size {
            self.whole_block[..bytes.len()].copy_from_slice(bytes);
            self.whole_block[bytes.len()..].fill(0);
            &self.whole_block
        } else {
            bytes
        };
        let outcome = disk.medium.write(u64::from(at.slot) * size as u64, block);
        outcome.map_err(|cause| disk.medium.failure("write to", at.disk, cause))
    }
}

impl Drop for Disks {
    fn drop(&mut self) {
        heap::exempt(|| (self.disks, self.whole_block) = Default::default());
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_full_disk_is_an_error_that_names_its_folder() {
        let mut disks = Disks::new(Params::new(1, 4, 64).unwrap(), &Backend::Memory, Rc::default()).unwrap();
        let always_full = File::options().write(true).open("/dev/full").unwrap();
        disks.disks[0].medium = Medium::File(always_full, "scratch".into());
        let address = disks.allocate(0).unwrap();
        let error = disks.write(&mut Step::default(), address, &[1; 32]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Disk);
        assert!(error.to_string().contains("disk 0 in scratch: No space left"), "{error}");
    }
}
