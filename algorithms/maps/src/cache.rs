//! Pages that change, behind a cache with the clock rule.

use foldhash::HashMap;
use pdmlab_primitives::pages::{HEADER_BYTES, page_bytes};
use pdmlab_simulator::{BlockFile, Error, Lease, Machine, Record, Result, require_memory};

/// What a cached page takes beside its bytes.
const FRAME_BYTES: usize = 96;
/// The pages' worth of memory that is left to the map, for the nodes that it is changing.
const WORKING_PAGES: usize = 5;

pub(crate) type PageId = u32;

struct Frame {
    page: PageId,
    bytes: Box<[u8]>,
    is_changed: bool,
    was_used: bool,
}

pub(crate) struct Cache {
    file: BlockFile,
    pub(crate) page_bytes: usize,
    frames: Vec<Frame>,
    most_frames: usize,
    frame_of: HashMap<PageId, usize>,
    /// The next frame that may be evicted.
    hand: usize,
    _lease: Lease,
}

impl Cache {
    /// With pages that hold at least `least` bytes of records.
    pub(crate) fn new(machine: &Machine, memory: usize, least: usize) -> Result<Self> {
        let page_bytes = page_bytes(machine, least);
        require_memory("a map", (WORKING_PAGES + 2) * (page_bytes + FRAME_BYTES), memory)?;
        Ok(Self {
            file: BlockFile::new(machine),
            page_bytes,
            frames: Vec::new(),
            most_frames: (memory - WORKING_PAGES * page_bytes) / (page_bytes + FRAME_BYTES),
            frame_of: HashMap::default(),
            hand: 0,
            _lease: machine.lease("map", memory)?,
        })
    }

    fn first_block(&self, page: PageId) -> u64 {
        u64::from(page) * (self.page_bytes / self.file.machine().params().block_bytes()) as u64
    }

    pub(crate) fn pages(&self) -> u64 {
        self.file.blocks() / self.first_block(1)
    }

    /// Writes a new page, which `fill` is given as zeros.
    pub(crate) fn add(&mut self, fill: impl FnOnce(&mut [u8])) -> Result<PageId> {
        let page = self.pages().try_into().map_err(|_| Error::input("a map has at most 2^32 pages; raise B"))?;
        let mut bytes = vec![0; self.page_bytes];
        fill(&mut bytes);
        self.file.append(&bytes).map(|()| page)
    }

    fn write_back(&mut self, frame: usize) -> Result<()> {
        if std::mem::take(&mut self.frames[frame].is_changed) {
            self.file.rewrite(self.first_block(self.frames[frame].page), &self.frames[frame].bytes)?;
        }
        Ok(())
    }

    /// A frame that holds nothing that is still needed.
    fn vacant_frame(&mut self) -> Result<usize> {
        if self.frames.len() < self.most_frames {
            self.frames.push(Frame {
                page: 0,
                bytes: vec![0; self.page_bytes].into(),
                is_changed: false,
                was_used: false,
            });
            return Ok(self.frames.len() - 1);
        }
        loop {
            self.hand = (self.hand + 1) % self.frames.len();
            if !std::mem::take(&mut self.frames[self.hand].was_used) {
                self.write_back(self.hand)?;
                self.frame_of.remove(&self.frames[self.hand].page);
                return Ok(self.hand);
            }
        }
    }

    /// A page counts as used only when it is found in the cache, so those that are read once do not push the others out.
    fn frame(&mut self, page: PageId) -> Result<&mut Frame> {
        if let Some(&frame) = self.frame_of.get(&page) {
            self.frames[frame].was_used = true;
            return Ok(&mut self.frames[frame]);
        }
        let (frame, first_block) = (self.vacant_frame()?, self.first_block(page));
        self.file.read(first_block, &mut self.frames[frame].bytes)?;
        self.frames[frame].page = page;
        self.frame_of.insert(page, frame);
        Ok(&mut self.frames[frame])
    }

    pub(crate) fn read(&mut self, page: PageId) -> Result<&[u8]> {
        Ok(&self.frame(page)?.bytes)
    }

    pub(crate) fn change(&mut self, page: PageId) -> Result<&mut [u8]> {
        let frame = self.frame(page)?;
        frame.is_changed = true;
        Ok(&mut frame.bytes)
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        (0..self.frames.len()).try_for_each(|frame| self.write_back(frame))
    }
}

/// A list in a page, or in a part of one: its length, and then its records, which must be packed.
pub(crate) mod list {
    use super::{HEADER_BYTES, Record};

    pub(crate) fn capacity<T>(bytes: usize) -> usize {
        (bytes - HEADER_BYTES) / size_of::<T>()
    }

    pub(crate) fn of<T: Record>(bytes: &[u8]) -> &[T] {
        let len: u32 = bytemuck::pod_read_unaligned(&bytes[..HEADER_BYTES]);
        bytemuck::cast_slice(&bytes[HEADER_BYTES..][..len as usize * size_of::<T>()])
    }

    /// Replaces the records at `places`. The result must fit.
    pub(crate) fn splice<T: Record>(bytes: &mut [u8], places: std::ops::Range<usize>, records: &[T]) {
        let (len, offset) = (of::<T>(bytes).len(), |place: usize| HEADER_BYTES + place * size_of::<T>());
        bytes.copy_within(offset(places.end)..offset(len), offset(places.start + records.len()));
        bytes[offset(places.start)..][..size_of_val(records)].copy_from_slice(bytemuck::cast_slice(records));
        bytes[..HEADER_BYTES].copy_from_slice(&((len - places.len() + records.len()) as u32).to_ne_bytes());
    }

    pub(crate) fn set<T: Record>(bytes: &mut [u8], records: &[T]) {
        splice(bytes, 0..of::<T>(bytes).len(), records);
    }
}
