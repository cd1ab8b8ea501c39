//! Disks as plain files: one system call for each transfer, in order, through the page cache.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::{Transport, copy_padded};
use crate::disks::Address;
use crate::{Error, ErrorKind, Params, Result};

/// The file of one disk. It has no name.
pub(super) struct DiskFile {
    pub(super) file: File,
    pub(super) folder: PathBuf,
}

/// A file for each disk, in these folders in turn.
pub(super) fn create_all(params: Params, folders: &[PathBuf]) -> Result<Vec<DiskFile>> {
    let create = |disk: usize| {
        let folder = if folders.is_empty() { std::env::temp_dir() } else { folders[disk % folders.len()].clone() };
        match tempfile::tempfile_in(&folder) {
            Ok(file) => Ok(DiskFile { file, folder }),
            Err(cause) => {
                let message = format!("cannot create disk {disk} in the scratch folder {}: {cause}", folder.display());
                Err(Error::new(ErrorKind::Disk, message))
            }
        }
    };
    (0..params.disks()).map(create).collect()
}

pub(super) fn failure(action: &str, disk: u32, folder: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Disk, format!("cannot {action} disk {disk} in {}: {cause}", folder.display()))
}

pub(super) struct Files {
    disks: Vec<DiskFile>,
    /// Stands in for a buffer that is shorter than a block, so that only whole blocks move.
    whole_block: Vec<u8>,
}

impl Files {
    pub(super) fn new(params: Params, disks: Vec<DiskFile>) -> Self {
        Self { disks, whole_block: vec![0; params.block_bytes()] }
    }

    fn offset(&self, at: Address) -> u64 {
        u64::from(at.slot) * self.whole_block.len() as u64
    }
}

impl Transport for Files {
    fn read(&mut self, at: Address, from: usize, part: &mut [u8]) -> Result<()> {
        let (DiskFile { file, folder }, offset) = (&self.disks[at.disk as usize], self.offset(at));
        let outcome = if part.len() == self.whole_block.len() {
            positional::read(file, offset, part)
        } else {
            let outcome = positional::read(file, offset, &mut self.whole_block);
            outcome.map(|()| part.copy_from_slice(&self.whole_block[from..][..part.len()]))
        };
        outcome.map_err(|cause| failure("read", at.disk, folder, &cause))
    }

    fn write(&mut self, at: Address, bytes: &[u8]) -> Result<()> {
        let (DiskFile { file, folder }, offset) = (&self.disks[at.disk as usize], self.offset(at));
        let block = if bytes.len() < self.whole_block.len() {
            copy_padded(&mut self.whole_block, bytes);
            &self.whole_block
        } else {
            bytes
        };
        positional::write(file, offset, block).map_err(|cause| failure("write to", at.disk, folder, &cause))
    }
}

#[cfg(unix)]
pub(super) mod positional {
    use std::os::unix::fs::FileExt;
    use std::{fs::File, io};

    pub(crate) fn read(file: &File, offset: u64, block: &mut [u8]) -> io::Result<()> {
        file.read_exact_at(block, offset)
    }

    pub(crate) fn write(file: &File, offset: u64, block: &[u8]) -> io::Result<()> {
        file.write_all_at(block, offset)
    }
}

/// These move the file's cursor, so only one thread at a time may use a file.
#[cfg(not(unix))]
pub(super) mod positional {
    use std::fs::File;
    use std::io::{self, Read, Seek, SeekFrom, Write};

    pub(crate) fn read(mut file: &File, offset: u64, block: &mut [u8]) -> io::Result<()> {
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(block)
    }

    pub(crate) fn write(mut file: &File, offset: u64, block: &[u8]) -> io::Result<()> {
        file.seek(SeekFrom::Start(offset))?;
        file.write_all(block)
    }
}

#[cfg(all(test, target_os = "linux"))]
pub(super) mod tests {
    use super::*;

    pub(crate) fn full_disk() -> Vec<DiskFile> {
        vec![DiskFile { file: File::options().write(true).open("/dev/full").unwrap(), folder: "scratch".into() }]
    }

    #[test]
    fn a_full_disk_is_an_error_that_names_its_folder() {
        let mut files = Files::new(Params::new(1, 4, 64).unwrap(), full_disk());
        let error = files.write(Address { disk: 0, slot: 0 }, &[1; 32]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Disk);
        assert!(error.to_string().contains("disk 0 in scratch: No space left"), "{error}");
    }
}
