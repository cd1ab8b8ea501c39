//! Disks in the host's RAM.

use super::{Transport, copy_padded};
use crate::disks::Address;
use crate::{Error, ErrorKind, Params, Result, exhaustion, heap};

/// A disk takes RAM in chunks of about this size, so the gaps between its extents take none.
const CHUNK_BYTES: usize = 64 << 10;
/// But with many disks, a chunk on each of them stays near this size.
const STRIPE_OF_CHUNKS_BYTES: usize = 1 << 20;

pub(super) struct Memory {
    /// The chunks of each disk. One ends with the last of its blocks that was ever written.
    disks: Vec<Vec<Vec<u8>>>,
    block_bytes: usize,
    /// A chunk has 2^this blocks.
    chunk_bits: u32,
    /// Given up when RAM runs out, so that there is some left to say so.
    room_for_failing: Vec<u8>,
}

impl Memory {
    pub(super) fn new(params: Params) -> Self {
        let blocks = CHUNK_BYTES.min(STRIPE_OF_CHUNKS_BYTES / params.disks()) / params.block_bytes();
        Self {
            disks: vec![Vec::new(); params.disks()],
            block_bytes: params.block_bytes(),
            chunk_bits: blocks.max(1).ilog2(),
            room_for_failing: Vec::with_capacity(CHUNK_BYTES),
        }
    }

    /// The chunk of a block, and its first byte there.
    fn locate(&self, at: Address) -> (usize, usize) {
        let slot = at.slot as usize;
        (slot >> self.chunk_bits, (slot & ((1 << self.chunk_bits) - 1)) * self.block_bytes)
    }

    #[cold]
    fn add_chunk(&mut self, at: Address) -> Result<()> {
        let ((chunk, _), chunks) = (self.locate(at), &mut self.disks[at.disk as usize]);
        let reserved = heap::exempt(|| {
            chunks.resize(chunks.len().max(chunk + 1), Vec::new());
            exhaustion::survive(|| chunks[chunk].try_reserve_exact(self.block_bytes << self.chunk_bits))
        });
        reserved.map_err(|_| {
            heap::exempt(|| self.room_for_failing = Vec::new());
            let message = format!("cannot write to disk {} in RAM: out of memory; use the file backend", at.disk);
            Error::new(ErrorKind::Disk, message)
        })
    }
}

impl Transport for Memory {
    fn read(&mut self, at: Address, from: usize, part: &mut [u8]) -> Result<()> {
        let (chunk, start) = self.locate(at);
        part.copy_from_slice(&self.disks[at.disk as usize][chunk][start + from..][..part.len()]);
        Ok(())
    }

    fn write(&mut self, at: Address, bytes: &[u8]) -> Result<()> {
        let (chunk, start) = self.locate(at);
        if self.disks[at.disk as usize].get(chunk).is_none_or(|chunk| chunk.capacity() == 0) {
            self.add_chunk(at)?;
        }
        let (chunk, end) = (&mut self.disks[at.disk as usize][chunk], start + self.block_bytes);
        if chunk.len() <= start {
            chunk.resize(start, 0);
            chunk.extend_from_slice(bytes);
            chunk.resize(end, 0);
        } else {
            copy_padded(&mut chunk[start..end], bytes);
        }
        Ok(())
    }
}
