//! Files of blocks: the layer that containers, and algorithms that schedule their own I/O, are built on.

use std::collections::VecDeque;
use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use crate::disks::{Address, Disks, Step};
use crate::heap::{self, Exempt};
use crate::transport::Due;
use crate::{Error, Machine, Result};

/// A sequence of blocks that cycles over the disks, so that `D` consecutive blocks move in one I/O.
///
/// It holds no buffer: the caller leases its own. Its blocks are freed when it is dropped.
pub struct BlockFile {
    machine: Machine,
    /// The addresses of the blocks from `first` on. Earlier ones were discarded.
    table: VecDeque<Address>,
    first: u64,
    /// The order of the disks; empty for 0, 1, 2, ….
    cycle: Vec<u32>,
    /// Whether a trace shows the next block as the first of a new run.
    starts_run: bool,
}

impl BlockFile {
    /// An empty file, striped from disk 0.
    pub fn new(machine: &Machine) -> Self {
        Self { machine: machine.clone(), table: VecDeque::new(), first: 0, cycle: Vec::new(), starts_run: false }
    }

    /// The file of blocks that are written already. Their table must have been allocated as exempt.
    pub(crate) fn of(machine: &Machine, table: Vec<Address>) -> Self {
        Self { machine: machine.clone(), table: table.into(), first: 0, cycle: Vec::new(), starts_run: false }
    }

    /// The machine that holds the file.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The number of blocks, discarded ones included.
    pub fn blocks(&self) -> u64 {
        self.first + self.table.len() as u64
    }

    /// Blocks appended from now on cycle over the disks in a new random order.
    ///
    /// This is randomised cycling (Vitter and Hutchinson, *Distribution sort with randomized cycling*).
    pub fn shuffle_disks(&mut self, rng: &mut impl Rng) {
        heap::exempt(|| self.cycle = (0..self.machine.params().disks() as u32).collect());
        self.cycle.shuffle(rng);
    }

    /// Marks the next appended block as the first of a new run. That changes nothing but its colour in a replay.
    pub fn start_run(&mut self) {
        self.starts_run = true;
    }

    /// The disk that holds a block.
    pub fn disk_of(&self, block: u64) -> Result<usize> {
        Ok(self.address(block)?.disk as usize)
    }

    /// The disk that the next appended block goes to.
    pub fn next_disk(&self) -> usize {
        let turn = (self.blocks() % self.machine.params().disks() as u64) as usize;
        self.cycle.get(turn).map_or(turn, |&disk| disk as usize)
    }

    fn find(&self, block: u64) -> Option<Address> {
        let index = usize::try_from(block.checked_sub(self.first)?).ok()?;
        self.table.get(index).copied().filter(|address| !address.is_freed())
    }

    pub(crate) fn address(&self, block: u64) -> Result<Address> {
        let missing = || Error::misuse(format!("block {block} of a file was never written, or was discarded"));
        self.find(block).ok_or_else(missing)
    }

    fn append_block(&mut self, disks: &mut Disks, step: &mut Step, bytes: &[u8]) -> Result<()> {
        let address = disks.allocate(self.next_disk() as u32, self.table.len(), |block| self.table[block])?;
        let continues = !std::mem::take(&mut self.starts_run);
        disks.note_sequence(self.table.back().copied().filter(|_| continues), address);
        heap::exempt(|| self.table.push_back(address));
        disks.write(step, address, bytes)
    }

    /// Appends `bytes` as new blocks, `D` in each I/O. The last is padded with zeros.
    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        let machine = self.machine.clone();
        let mut disks = machine.disks();
        for stripe in bytes.chunks(machine.params().stripe_bytes()) {
            let mut step = Step::default();
            for block in stripe.chunks(machine.params().block_bytes()) {
                self.append_block(&mut disks, &mut step, block)?;
            }
        }
        Ok(())
    }

    /// Fills `buffer` from the blocks that start at `first`. A new I/O begins whenever a disk comes up again.
    pub fn read(&self, first: u64, buffer: &mut [u8]) -> Result<()> {
        let (block_bytes, mut disks) = (self.machine.params().block_bytes(), self.machine.disks());
        let address = |index: usize| self.address(first + index as u64);
        disks.read_in_order(buffer.len().div_ceil(block_bytes), address, buffer.chunks_mut(block_bytes))
    }

    /// Says that these blocks will probably be read soon, so that a host with real disks can start on them.
    ///
    /// It costs no I/O and changes no count: the reads are counted when they are made.
    pub fn announce(&self, blocks: impl IntoIterator<Item = u64>) {
        self.machine.disks().announce(blocks.into_iter().filter_map(|block| self.find(block)), Due::Soon);
    }

    /// Replaces one block, in one I/O.
    pub fn overwrite(&mut self, block: u64, bytes: &[u8]) -> Result<()> {
        self.machine.check_transfer(self, bytes)?;
        self.machine.disks().write(&mut Step::default(), self.address(block)?, bytes)
    }

    /// Replaces the blocks that start at `first` by `bytes`. A new I/O begins whenever a disk comes up again.
    pub fn rewrite(&mut self, first: u64, bytes: &[u8]) -> Result<()> {
        let (mut disks, mut step) = (self.machine.disks(), Step::default());
        for (block, part) in (first..).zip(bytes.chunks(self.machine.params().block_bytes())) {
            let address = self.address(block)?;
            disks.make_way(&mut step, address.disk);
            disks.write(&mut step, address, part)?;
        }
        Ok(())
    }

    /// Frees these blocks. The others keep their numbers.
    pub fn discard(&mut self, blocks: Range<u64>) {
        let mut disks = self.machine.disks();
        for block in blocks.start.max(self.first)..blocks.end.min(self.blocks()) {
            disks.free(std::mem::replace(&mut self.table[(block - self.first) as usize], Address::FREED));
        }
        while self.table.front().is_some_and(|address| address.is_freed()) {
            self.table.pop_front();
            self.first += 1;
        }
    }

    /// Frees all blocks from number `blocks` on, so that the next appended block has that number.
    pub fn truncate(&mut self, blocks: u64) {
        self.discard(blocks..u64::MAX);
        self.table.truncate(blocks.saturating_sub(self.first) as usize);
        self.first = self.first.min(blocks);
    }
}

impl Drop for BlockFile {
    fn drop(&mut self) {
        self.truncate(0);
        heap::exempt(|| (self.table, self.cycle) = Default::default());
    }
}

/// Independent disks: one I/O on blocks of different files.
impl Machine {
    /// One I/O that reads each `(file, block)` into its buffer. Two blocks of one disk are an error.
    pub fn read_step<'a>(&self, reads: impl IntoIterator<Item = (&'a BlockFile, u64, &'a mut [u8])>) -> Result<()> {
        let (mut step, reads_ahead) = (Step::default(), self.disks().hosting.reads_ahead());
        let mut announced = Exempt::<Vec<_>>::default();
        for (file, block, buffer) in reads {
            self.check_transfer(file, buffer)?;
            let address = file.address(block)?;
            if reads_ahead {
                // All disks start before the first is waited for.
                self.disks().announce([address], Due::Now);
                heap::exempt(|| announced.push((address, buffer)));
            } else {
                self.disks().read(&mut step, address, buffer)?;
            }
        }
        announced.drain(..).try_for_each(|(address, buffer)| self.disks().read(&mut step, address, buffer))
    }

    /// One I/O that appends a block to each file. Two files with the same [`BlockFile::next_disk`] are an error.
    pub fn write_step<'a>(&self, writes: impl IntoIterator<Item = (&'a mut BlockFile, &'a [u8])>) -> Result<()> {
        let mut step = Step::default();
        writes.into_iter().try_for_each(|(file, bytes)| {
            self.check_transfer(file, bytes)?;
            file.append_block(&mut self.disks(), &mut step, bytes)
        })
    }

    fn check_transfer(&self, file: &BlockFile, buffer: &[u8]) -> Result<()> {
        if !self.is(&file.machine) {
            return Err(Error::misuse("the file is on another machine"));
        }
        if buffer.len() > self.params().block_bytes() {
            return Err(Error::misuse(format!("a buffer of {} bytes is larger than a block", buffer.len())));
        }
        Ok(())
    }
}
