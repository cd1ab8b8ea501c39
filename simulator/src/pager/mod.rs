//! Demand paging, for running textbook algorithms on the machine.

mod frames;
mod optimal;

use std::cell::RefCell;
use std::marker::PhantomData;
use std::ops::Range;
use std::rc::Rc;

use frames::{Frames, Page};
pub use optimal::Evictions;

use crate::{BlockFile, Error, ErrorKind, Lease, Machine, Record, Result, Source, Stream, source};

/// Which page leaves a full [`Pager`].
#[derive(Clone, Debug, Default)]
pub enum Replacement {
    /// The least recently used.
    #[default]
    Lru,
    /// The one that came first.
    Fifo,
    /// The one that came first, but a page that was used since it was last passed gets a second chance.
    Clock,
    /// The one whose next use is furthest off (Belady). See [`Pager::record`].
    Optimal(Evictions),
}

/// A cache of blocks, shared by its [`PagedArray`]s.
///
/// A miss reads one block, after writing the evicted one if that is dirty. Each is an I/O of its own: demand paging
/// cannot use more than one disk at a time.
#[derive(Clone)]
pub struct Pager(Rc<RefCell<Cache>>);

struct Cache {
    machine: Machine,
    /// The file of each array, while that is alive.
    files: Vec<Option<Rc<BlockFile>>>,
    frames: Frames,
    contents: Vec<u8>,
    recording: Option<Vec<Page>>,
    _lease: Lease,
}

impl Pager {
    /// A pager with as many frames as fit in `bytes` of memory, their bookkeeping included.
    pub fn new(machine: &Machine, bytes: usize, replacement: Replacement) -> Result<Self> {
        let frames = bytes / Self::frame_bytes(machine);
        if frames == 0 {
            return Err(Error::new(ErrorKind::Budget, format!("{bytes} bytes of memory hold no page; raise M")));
        }
        Ok(Self(Rc::new(RefCell::new(Cache {
            machine: machine.clone(),
            files: Vec::new(),
            frames: Frames::new(frames, replacement),
            contents: Vec::new(),
            recording: None,
            _lease: machine.lease("pager", bytes)?,
        }))))
    }

    /// Runs `work` and notes each page that it uses. Returns the evictions with which a pager of this size, running
    /// the same work, has the fewest misses. The notes are on the heap, so this belongs in an in-memory stage.
    pub fn record(self, work: impl FnOnce(&Self) -> Result<()>) -> Result<Evictions> {
        self.start_recording();
        work(&self)?;
        Ok(self.plan_evictions())
    }

    fn start_recording(&self) {
        self.0.borrow_mut().recording = Some(Vec::new());
    }

    fn plan_evictions(self) -> Evictions {
        let mut cache = self.0.borrow_mut();
        Evictions::plan(&cache.recording.take().unwrap_or_default(), cache.frames.capacity())
    }

    /// The memory that one frame takes: a block and its bookkeeping.
    pub fn frame_bytes(machine: &Machine) -> usize {
        machine.params().block_bytes() + Frames::BYTES_EACH
    }

    /// A new array of `len` copies of `value`. Writing it costs a scan, and needs a stripe of free memory.
    pub fn filled<T: Record>(&self, len: u64, value: T) -> Result<PagedArray<T>> {
        let machine = self.0.borrow().machine.clone();
        Ok(self.open(source::iter((0..len).map(|_| value)).store(&machine)?))
    }

    /// The records of a stream as an array. It can be changed only if nothing else refers to the stream.
    pub fn open<T: Record>(&self, stream: Stream<T>) -> PagedArray<T> {
        PagedArray { bytes: self.open_file(stream.file, stream.records, stream.backward), record: PhantomData }
    }

    fn open_file(&self, file: Rc<BlockFile>, records: Range<u64>, backward: bool) -> ByteArray {
        let files = &mut self.0.borrow_mut().files;
        files.push(Some(file));
        ByteArray { pager: self.clone(), id: files.len() as u32 - 1, records, backward }
    }
}

impl Cache {
    fn fault(&mut self, page: Page) -> Result<usize> {
        let block_bytes = self.machine.params().block_bytes();
        let (frame, dirty_victim) = self.frames.admit(page);
        if self.contents.len() <= frame * block_bytes {
            self.contents.reserve_exact(self.frames.allocated() * block_bytes - self.contents.len());
            self.contents.resize((frame + 1) * block_bytes, 0);
        }
        let contents = &mut self.contents[frame * block_bytes..][..block_bytes];
        if let Some(victim) = dirty_victim {
            write_back(&mut self.files, victim, contents)?;
        }
        readable(&self.files[page.array as usize]).read(page.block, contents)?;
        Ok(frame)
    }

    /// Calls `access` with each piece of `size` bytes of an array, a block at a time: the piece in its frame, and
    /// its range within the `size` bytes.
    #[inline]
    fn access(
        &mut self,
        (array, offset, size): (u32, u64, usize),
        dirty: bool,
        mut access: impl FnMut(&mut [u8], Range<usize>),
    ) -> Result<()> {
        let block_bytes = self.machine.params().block_bytes();
        let mut page = Page { array, block: offset / block_bytes as u64 };
        let (mut within, mut done) = ((offset % block_bytes as u64) as usize, 0);
        while done < size {
            if let Some(pages) = self.recording.as_mut().filter(|pages| pages.last() != Some(&page)) {
                pages.push(page);
            }
            let frame = match self.frames.touch(page) {
                Some(frame) => frame,
                None => self.fault(page)?,
            };
            if dirty {
                self.frames.mark_dirty(frame);
            }
            let piece = (size - done).min(block_bytes - within);
            access(&mut self.contents[frame * block_bytes + within..][..piece], done..done + piece);
            (page.block, within, done) = (page.block + 1, 0, done + piece);
        }
        Ok(())
    }
}

fn readable(file: &Option<Rc<BlockFile>>) -> &Rc<BlockFile> {
    file.as_ref().expect("an array keeps its file until it is dropped")
}

fn writable(file: &mut Option<Rc<BlockFile>>) -> Result<&mut BlockFile> {
    let file = file.as_mut().and_then(Rc::get_mut);
    file.ok_or_else(|| Error::misuse("a paged array over a shared stream is read-only"))
}

fn write_back(files: &mut [Option<Rc<BlockFile>>], page: Page, contents: &[u8]) -> Result<()> {
    writable(&mut files[page.array as usize])?.overwrite(page.block, contents)
}

/// An array on disk with random access through a [`Pager`].
pub struct PagedArray<T> {
    bytes: ByteArray,
    record: PhantomData<T>,
}

impl<T: Record> PagedArray<T> {
    /// The number of records.
    pub fn len(&self) -> u64 {
        self.bytes.len()
    }

    /// Whether it has no records.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Reads a record.
    #[inline]
    pub fn get(&self, index: u64) -> Result<T> {
        let mut record = T::zeroed();
        self.bytes.get(index, bytemuck::bytes_of_mut(&mut record))?;
        Ok(record)
    }

    /// Changes a record.
    #[inline]
    pub fn set(&mut self, index: u64, record: T) -> Result<()> {
        self.bytes.set(index, bytemuck::bytes_of(&record))
    }

    /// Writes its dirty pages, and returns its records as a stream.
    pub fn into_stream(self) -> Result<Stream<T>> {
        let ByteArray { records, backward, .. } = &self.bytes;
        let stream = Stream::whole(self.bytes.flush()?, records.end).slice(records.clone());
        Ok(if *backward { stream.reversed() } else { stream })
    }
}

/// A [`PagedArray`] without its type, so that its work is compiled once.
struct ByteArray {
    pager: Pager,
    id: u32,
    records: Range<u64>,
    backward: bool,
}

impl ByteArray {
    #[inline]
    fn len(&self) -> u64 {
        self.records.end - self.records.start
    }

    fn locate(&self, index: u64, size: usize) -> Result<(u32, u64, usize)> {
        if index >= self.len() {
            return Err(Error::misuse(format!("index {index} is outside a paged array of {} records", self.len())));
        }
        let position = if self.backward { self.records.end - 1 - index } else { self.records.start + index };
        Ok((self.id, position * size as u64, size))
    }

    fn get(&self, index: u64, record: &mut [u8]) -> Result<()> {
        let place = self.locate(index, record.len())?;
        self.pager.0.borrow_mut().access(place, false, |page, part| record[part].copy_from_slice(page))
    }

    fn set(&mut self, index: u64, record: &[u8]) -> Result<()> {
        let mut cache = self.pager.0.borrow_mut();
        writable(&mut cache.files[self.id as usize])?;
        cache.access(self.locate(index, record.len())?, true, |page, part| page.copy_from_slice(&record[part]))
    }

    /// Writes its dirty pages, and returns its file.
    fn flush(&self) -> Result<Rc<BlockFile>> {
        let cache = &mut *self.pager.0.borrow_mut();
        let block_bytes = cache.machine.params().block_bytes();
        for (frame, block) in cache.frames.take_dirty(self.id) {
            let contents = &cache.contents[frame * block_bytes..][..block_bytes];
            write_back(&mut cache.files, Page { array: self.id, block }, contents)?;
        }
        Ok(readable(&cache.files[self.id as usize]).clone())
    }
}

impl Drop for ByteArray {
    fn drop(&mut self) {
        let mut cache = self.pager.0.borrow_mut();
        cache.frames.take_dirty(self.id).for_each(drop);
        cache.files[self.id as usize] = None;
    }
}
