//! The disks. [`Disks::count`] is the one place where I/Os and seeks are counted, and only a transfer calls it.

use std::rc::Rc;
use std::sync::Arc;

use crate::budget::Leased;
use crate::ledger::Seeks;
use crate::slots::Slots;
use crate::trace::{Event, Recorder};
use crate::transport::{Due, Transport};
use crate::{Counts, DiskCounts, Error, ErrorKind, Hosting, Params, Progress, Result};

/// A file that meets another asks for no more room than this. On a hard disk it takes twice as long as a seek.
const MOST_EXTENT_BYTES: usize = 4 << 20;
/// Nor for more than 2^this blocks.
const MOST_EXTENT_ORDER: u32 = 12;

/// Where a block is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Address {
    pub(crate) disk: u32,
    pub(crate) slot: u32,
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

#[derive(Default)]
struct Disk {
    slots: Slots,
    counts: DiskCounts,
    last_step: u64,
    /// The slot right after the one that it last moved.
    head: Option<u64>,
}

pub(crate) struct Disks {
    disks: Vec<Disk>,
    transport: Box<dyn Transport>,
    pub(crate) hosting: Hosting,
    most_extent_order: u32,
    counts: Counts,
    seeks: Seeks,
    /// The last I/O in which a disk sought.
    last_seeking_step: u64,
    blocks_in_use: u64,
    peak_blocks: u64,
    pub(crate) progress: Option<Arc<Progress>>,
    pub(crate) most_transfers: u64,
    pub(crate) recorder: Option<Recorder>,
    /// For the trace.
    leased: Rc<Leased>,
}

impl Disks {
    /// They lie outside M, so they must be made and dropped within [`crate::heap::exempt`].
    pub(crate) fn new(params: Params, hosting: &Hosting, leased: Rc<Leased>) -> Result<Self> {
        Ok(Self {
            disks: (0..params.disks()).map(|_| Disk::default()).collect(),
            transport: hosting.open(params)?,
            hosting: hosting.clone(),
            most_extent_order: (MOST_EXTENT_BYTES / params.block_bytes()).max(1).ilog2().min(MOST_EXTENT_ORDER),
            counts: Counts::default(),
            seeks: Seeks::default(),
            last_seeking_step: 0,
            blocks_in_use: 0,
            peak_blocks: 0,
            progress: None,
            most_transfers: u64::MAX,
            recorder: None,
            leased,
        })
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

    pub(crate) fn seeks(&self) -> Seeks {
        self.seeks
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

    /// A place on a disk for the next block of a file, which has `blocks` blocks at the addresses that `table` gives.
    ///
    /// It is the slot after the file's last block on that disk, so a file lies in *extents* of consecutive slots. If that
    /// is taken, a new extent starts in a gap about twice as long as the last one, so files that grow together soon part.
    pub(crate) fn allocate(&mut self, disk: u32, blocks: usize, table: impl Fn(usize) -> Address) -> Result<Address> {
        let stripe = self.disks.len();
        let slot_before = |stripes: u32| {
            let earlier = table(blocks.checked_sub(stripe * stripes as usize)?);
            (earlier.disk == disk).then_some(u64::from(earlier.slot))
        };
        let slots = &mut self.disks[disk as usize].slots;
        let slot = match slot_before(1).map(|last| last + 1) {
            Some(next) if slots.is_free(next) => next,
            Some(next) => {
                let extent_spans =
                    |&order: &u32| slot_before(1 << order).is_some_and(|slot| slot + (1 << order) == next);
                slots.lowest_free_group((0..self.most_extent_order).take_while(extent_spans).count() as u32)
            }
            None => slots.lowest_free_group(0),
        };
        let full = |_| Error::new(ErrorKind::Disk, format!("disk {disk} is full at 2^32 blocks; raise B"));
        let address = Address { disk, slot: slot.try_into().map_err(full)? };
        slots.toggle(slot);
        self.blocks_in_use += 1;
        self.peak_blocks = self.peak_blocks.max(self.blocks_in_use);
        Ok(address)
    }

    pub(crate) fn free(&mut self, address: Address) {
        if !address.is_freed() {
            self.disks[address.disk as usize].slots.toggle(address.slot.into());
            if self.hosting.reads_ahead() {
                self.transport.forget(address);
            }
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

    fn count(&mut self, step: &mut Step, at: Address) -> Result<()> {
        if self.is_busy(step, at.disk) {
            return Err(Error::misuse(format!("one I/O cannot move two blocks of disk {}", at.disk)));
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
        let (disk, slot) = (&mut self.disks[at.disk as usize], u64::from(at.slot));
        disk.last_step = self.counts.ios;
        if disk.head.replace(slot + 1) != Some(slot) {
            self.seeks.transfers += 1;
            self.seeks.ios += u64::from(self.last_seeking_step != self.counts.ios);
            self.last_seeking_step = self.counts.ios;
        }
        Ok(())
    }

    /// Reads a block, and keeps as much of it as `buffer` holds.
    pub(crate) fn read(&mut self, step: &mut Step, at: Address, buffer: &mut [u8]) -> Result<()> {
        self.read_part(step, at, 0, buffer)
    }

    /// Reads a block, and keeps as much of it from byte `from` on as `buffer` holds.
    pub(crate) fn read_part(&mut self, step: &mut Step, at: Address, from: usize, buffer: &mut [u8]) -> Result<()> {
        self.count(step, at)?;
        self.note(Event::Read(at.disk, at.slot));
        self.disks[at.disk as usize].counts.blocks_read += 1;
        self.counts.blocks_read += 1;
        self.transport.read(at, from, buffer)
    }

    /// Reads `blocks` blocks into `parts`. A new I/O begins whenever a disk comes up again.
    pub(crate) fn read_in_order<'a>(
        &mut self,
        blocks: usize,
        address: impl Fn(usize) -> Result<Address>,
        parts: impl Iterator<Item = &'a mut [u8]>,
    ) -> Result<()> {
        let (mut step, stripe) = (Step::default(), self.disks.len());
        for (index, part) in parts.enumerate() {
            if self.hosting.reads_ahead() && blocks > 1 && index % stripe == 0 {
                let from = |first: usize| (first..blocks).take(stripe).filter_map(|index| address(index).ok());
                self.announce(from(index), Due::Now);
                self.announce(from(index + stripe), Due::Soon);
            }
            let at = address(index)?;
            self.make_way(&mut step, at.disk);
            self.read(&mut step, at, part)?;
        }
        Ok(())
    }

    /// Writes `bytes`, padded with zeros to a block.
    pub(crate) fn write(&mut self, step: &mut Step, at: Address, bytes: &[u8]) -> Result<()> {
        self.count(step, at)?;
        self.note(Event::Write(at.disk, at.slot));
        self.disks[at.disk as usize].counts.blocks_written += 1;
        self.counts.blocks_written += 1;
        self.transport.write(at, bytes)
    }

    /// Tells the host that these blocks will be read, so that its disks can start. The machine sees nothing of them yet.
    pub(crate) fn announce(&mut self, blocks: impl IntoIterator<Item = Address>, due: Due) {
        if self.hosting.reads_ahead() {
            blocks.into_iter().for_each(|at| self.transport.announce(at, due));
        }
    }

    /// Waits for the host's writes, and reports one that failed.
    pub(crate) fn settle(&mut self) -> Result<()> {
        self.transport.settle()
    }

    pub(crate) fn note_on_hosting(&self) -> Option<String> {
        self.transport.note()
    }
}
