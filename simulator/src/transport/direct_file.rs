//! A file that bypasses the page cache, and the buffers that it needs.

use std::fs::File;
use std::io;
use std::ops::{Deref, DerefMut};

use super::file::positional;

/// Direct I/O needs addresses, offsets and lengths that are multiples of a sector. No usual sector is larger than this.
pub(super) const ALIGNMENT: usize = 4096;

/// Bytes whose address and length are multiples of 4096.
pub struct AlignedBuffer {
    /// It is longer than what is used by the alignment, and never reallocated.
    room: Box<[u8]>,
    start: usize,
}

impl AlignedBuffer {
    /// At least this many zeros.
    pub fn new(bytes: usize) -> Self {
        let room: Box<[u8]> = vec![0; bytes.next_multiple_of(ALIGNMENT) + ALIGNMENT].into();
        Self { start: room.as_ptr().addr().wrapping_neg() % ALIGNMENT, room }
    }
}

impl Deref for AlignedBuffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.room[self.start..][..self.room.len() - ALIGNMENT]
    }
}

impl DerefMut for AlignedBuffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        let len = self.room.len() - ALIGNMENT;
        &mut self.room[self.start..][..len]
    }
}

/// A file whose transfers reach the device, if its file system allows that. Offsets are multiples of 4096.
pub struct DirectFile {
    file: File,
    refusal: Option<io::Error>,
}

impl DirectFile {
    /// Takes over an empty file.
    pub fn new(file: File) -> Self {
        // Some file systems take the flag, and refuse only the first transfer.
        let try_a_write = || match positional::write(&file, 0, &AlignedBuffer::new(ALIGNMENT)) {
            Err(cause) if cause.kind() == io::ErrorKind::InvalidInput => bypass_cache(&file, false).and(Err(cause)),
            _ => Ok(()),
        };
        let refusal = bypass_cache(&file, true).and_then(|()| try_a_write()).err();
        Self { file, refusal }
    }

    /// Why it goes through the page cache after all, if it does.
    pub fn refusal(&self) -> Option<&io::Error> {
        self.refusal.as_ref()
    }

    /// Fills the buffer.
    pub fn read(&self, offset: u64, buffer: &mut AlignedBuffer) -> io::Result<()> {
        positional::read(&self.file, offset, buffer)
    }

    /// Writes all of the buffer.
    pub fn write(&self, offset: u64, buffer: &AlignedBuffer) -> io::Result<()> {
        positional::write(&self.file, offset, buffer)
    }
}

#[cfg(target_os = "linux")]
fn bypass_cache(file: &File, is_on: bool) -> io::Result<()> {
    use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
    let mut flags = fcntl_getfl(file)?;
    flags.set(OFlags::DIRECT, is_on);
    Ok(fcntl_setfl(file, flags)?)
}

#[cfg(target_os = "macos")]
fn bypass_cache(file: &File, is_on: bool) -> io::Result<()> {
    Ok(rustix::fs::fcntl_nocache(file, is_on)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn bypass_cache(_: &File, _: bool) -> io::Result<()> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "pdmlab has it only on Linux and macOS"))
}
