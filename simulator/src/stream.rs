//! Typed streams: written once, read forward or backward, always a full stripe at a time.

use std::marker::PhantomData;
use std::ops::Range;
use std::rc::Rc;

use crate::batch::{self, PIECE_BYTES};
use crate::record::{nonzero_size, read_at, with_bytes};
use crate::{BlockFile, Error, Lease, Machine, Record, Result, Sink, Source};

/// How far a host with real disks reads ahead of a scan.
const STRIPES_AHEAD: usize = 8;

/// A finished sequence of records on disk. `k` records of `s` bytes fill ⌈ks / 8B⌉ blocks.
///
/// It holds no memory. Clones, slices and reversals share its blocks, which are freed with the last of them.
pub struct Stream<T> {
    pub(crate) file: Rc<BlockFile>,
    /// Which records of the file.
    pub(crate) records: Range<u64>,
    pub(crate) backward: bool,
    record: PhantomData<T>,
}

impl<T> Clone for Stream<T> {
    fn clone(&self) -> Self {
        Self { file: self.file.clone(), records: self.records.clone(), ..*self }
    }
}

impl<T: Record> Stream<T> {
    /// A stream without records.
    pub fn empty(machine: &Machine) -> Self {
        Self::whole(Rc::new(BlockFile::new(machine)), 0)
    }

    /// Writes records that are in memory already, without a buffer of its own.
    pub fn from_slice(machine: &Machine, records: &[T]) -> Result<Self> {
        let mut file = BlockFile::new(machine);
        file.append(bytemuck::cast_slice(records))?;
        Ok(Self::whole(Rc::new(file), records.len() as u64))
    }

    /// The first `len` records of a file, which must hold them.
    #[doc(hidden)]
    pub fn of_blocks(file: BlockFile, len: u64) -> Self {
        Self::whole(Rc::new(file), len)
    }

    pub(crate) fn whole(file: Rc<BlockFile>, len: u64) -> Self {
        Self { file, records: 0..len, backward: false, record: PhantomData }
    }

    /// The number of records.
    pub fn len(&self) -> u64 {
        self.records.end - self.records.start
    }

    /// The size of all its records.
    pub fn bytes(&self) -> u64 {
        self.len() * size_of::<T>() as u64
    }

    /// Whether it has no records.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// Its file, for transfers of single blocks, if its records lie in order from the start of that.
    pub fn blocks(&self) -> Option<&BlockFile> {
        (self.records.start == 0 && !self.backward).then_some(&self.file)
    }

    /// The same records in the opposite order. No I/O: its scans run backward.
    pub fn reversed(&self) -> Self {
        Self { backward: !self.backward, ..self.clone() }
    }

    /// The records at these positions, as far as there are any. No I/O.
    pub fn slice(&self, positions: Range<u64>) -> Self {
        let end = positions.end.min(self.len());
        let start = positions.start.min(end);
        let records = match self.backward {
            false => self.records.start + start..self.records.start + end,
            true => self.records.end - end..self.records.end - start,
        };
        Self { records, ..self.clone() }
    }

    /// Reads the records in order, through a buffer of at most one stripe.
    pub fn scan(&self) -> Result<Reader<T>> {
        let size = nonzero_size::<T>() as u64;
        let unread = self.records.start * size..self.records.end * size;
        Ok(Reader { bytes: ByteReader::new(&self.file, unread, self.backward)?, record: PhantomData })
    }

    /// The record at one position. It costs an I/O.
    pub fn get(&self, position: u64) -> Result<Option<T>> {
        self.slice(position..position.saturating_add(1)).scan()?.pull()
    }

    /// Fills `sample` with stretches of records from `places` random places, one in each equal share of the stream.
    ///
    /// The places are read on all disks at once. A stretch that fits in a block costs one block.
    pub fn sample(&self, places: usize, sample: &mut [T]) -> Result<()> {
        if sample.len() as u64 > self.len() {
            return Err(Error::misuse(format!("a sample of {} from {} records", sample.len(), self.len())));
        }
        let machine = self.file.machine();
        let patience = (machine.available() / PIECE_BYTES).min(2 * machine.params().disks());
        let _lease = machine.lease("sample", patience * PIECE_BYTES)?;
        let block = machine.params().block_bytes();
        let stretches = batch::stretches(machine, self.records.clone(), nonzero_size::<T>(), sample.len(), places);
        let mut pieces = stretches.flat_map(|(bytes, to)| batch::pieces(block, bytes, to, |at| self.file.address(at)));
        batch::read(machine, &mut pieces, patience.max(1), bytemuck::cast_slice_mut(sample))
    }

    /// All records in memory, outside the budget: for checkers, tests, and data already leased for.
    pub fn to_vec(&self) -> Result<Vec<T>> {
        self.scan()?.fold(Vec::with_capacity(self.len() as usize), |mut records, record| {
            records.push(record);
            records
        })
    }
}

/// Scans a [`Stream`].
pub struct Reader<T> {
    bytes: Box<ByteReader>,
    record: PhantomData<T>,
}

impl<T: Record> Source for Reader<T> {
    type Item = T;

    #[inline]
    fn pull(&mut self) -> Result<Option<T>> {
        if let Some(at) = self.bytes.take_buffered(size_of::<T>()) {
            return Ok(Some(read_at(&self.bytes.buffer, at)));
        }
        let mut record = T::zeroed();
        Ok(self.bytes.take_across_stripes(bytemuck::bytes_of_mut(&mut record))?.then_some(record))
    }

    fn feed(mut self, sink: &mut impl Sink<T>) -> Result<()> {
        while let Some(record) = self.pull()? {
            sink.push(record)?;
            sink.push_packed(self.bytes.take_whole_records(size_of::<T>()))?;
        }
        Ok(())
    }
}

impl Reader<u8> {
    /// Fills `record` with the next bytes of a forward scan, unless that has ended.
    #[doc(hidden)]
    #[inline(always)]
    pub fn pull_bytes(&mut self, record: &mut [u8]) -> Result<bool> {
        let Some(at) = self.bytes.take_buffered(record.len()) else { return self.bytes.take_across_stripes(record) };
        record.copy_from_slice(&self.bytes.buffer[at..at + record.len()]);
        Ok(true)
    }
}

struct ByteReader {
    file: Rc<BlockFile>,
    /// The bytes of the file that have yet to enter the buffer.
    unread: Range<u64>,
    backward: bool,
    reads_ahead: bool,
    buffer: Vec<u8>,
    /// The bytes of the buffer that have yet to be taken.
    buffered: Range<usize>,
    _lease: Lease,
}

impl ByteReader {
    fn new(file: &Rc<BlockFile>, unread: Range<u64>, backward: bool) -> Result<Box<Self>> {
        let params = file.machine().params();
        let span = unread.end - (unread.start - unread.start % params.block_bytes() as u64);
        let size = span.min(params.stripe_bytes() as u64) as usize;
        let lease = file.machine().lease("stream reader", size)?;
        Ok(Box::new(Self {
            file: file.clone(),
            unread,
            backward,
            reads_ahead: file.machine().disks().hosting.reads_ahead(),
            buffer: vec![0; size],
            buffered: 0..0,
            _lease: lease,
        }))
    }

    /// Where in the buffer the next `size` bytes are, if it holds them all.
    #[inline(always)]
    fn take_buffered(&mut self, size: usize) -> Option<usize> {
        if self.buffered.end - self.buffered.start < size {
            None
        } else if self.backward {
            self.buffered.end -= size;
            Some(self.buffered.end)
        } else {
            self.buffered.start += size;
            Some(self.buffered.start - size)
        }
    }

    /// All records of this size that the buffer holds, unless they lie there in the opposite order.
    fn take_whole_records(&mut self, size: usize) -> &[u8] {
        let bytes = if self.backward { 0 } else { self.buffered.len() / size * size };
        self.buffered.start += bytes;
        &self.buffer[self.buffered.start - bytes..self.buffered.start]
    }

    #[inline(never)]
    fn take_across_stripes(&mut self, record: &mut [u8]) -> Result<bool> {
        let mut missing = record.len();
        while missing > 0 {
            if self.buffered.is_empty() && !self.refill()? {
                return Ok(false);
            }
            let size = missing.min(self.buffered.len());
            let from = self.take_buffered(size).expect("at most what is buffered");
            let to = if self.backward { missing - size } else { record.len() - missing };
            record[to..to + size].copy_from_slice(&self.buffer[from..from + size]);
            missing -= size;
        }
        Ok(true)
    }

    fn refill(&mut self) -> Result<bool> {
        if self.unread.is_empty() {
            return Ok(false);
        }
        let params = self.file.machine().params();
        let (block, disks) = (params.block_bytes() as u64, params.disks() as u64);
        let mut first_block = self.unread.start / block;
        if self.backward {
            first_block = first_block.max(self.unread.end.div_ceil(block).saturating_sub(disks));
        }
        let origin = first_block * block;
        let (start, end) = (self.unread.start.max(origin), self.unread.end.min(origin + disks * block));
        self.buffered = (start - origin) as usize..(end - origin) as usize;
        self.unread = if self.backward { self.unread.start..start } else { end..self.unread.end };
        self.file.read(first_block, &mut self.buffer[..self.buffered.end])?;
        if self.reads_ahead && !self.unread.is_empty() {
            let blocks = self.unread.start / block..self.unread.end.div_ceil(block);
            let count = STRIPES_AHEAD * params.disks();
            if self.backward {
                self.file.announce(blocks.rev().take(count))
            } else {
                self.file.announce(blocks.take(count))
            }
        }
        Ok(true)
    }
}

/// Writes a [`Stream`], through a buffer of one stripe.
pub struct Writer<T> {
    bytes: Box<ByteWriter>,
    len: u64,
    record: PhantomData<T>,
}

impl<T: Record> Writer<T> {
    /// Starts a new stream.
    pub fn new(machine: &Machine) -> Result<Self> {
        nonzero_size::<T>();
        Ok(Self { bytes: ByteWriter::of_stream(machine)?, len: 0, record: PhantomData })
    }

    /// The number of records pushed.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether nothing was pushed.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// As [`BlockFile::start_run`], for the stripe that is being filled.
    pub fn start_run(&mut self) {
        self.bytes.file.start_run();
    }

    /// Writes what is still buffered, and gives back the memory.
    pub fn finish(self) -> Result<Stream<T>> {
        Ok(Stream::whole(self.bytes.finish()?, self.len))
    }
}

impl<T: Record> Sink<T> for Writer<T> {
    #[inline]
    fn push(&mut self, record: T) -> Result<()> {
        self.len += 1;
        self.bytes.put(record)
    }

    fn push_packed(&mut self, records: &[u8]) -> Result<()> {
        self.len += (records.len() / size_of::<T>()) as u64;
        self.bytes.put_across_stripes(records)
    }
}

impl Writer<u8> {
    /// Adds several bytes.
    #[doc(hidden)]
    #[inline(always)]
    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.len += bytes.len() as u64;
        if self.bytes.room() < bytes.len() {
            return self.bytes.put_across_stripes(bytes);
        }
        self.bytes.buffer.extend_from_slice(bytes);
        Ok(())
    }
}

/// Appends bytes to a file a stripe at a time.
pub(crate) struct ByteWriter {
    pub(crate) file: BlockFile,
    pub(crate) buffer: Vec<u8>,
    _lease: Lease,
}

impl ByteWriter {
    pub(crate) fn new(machine: &Machine, holder: &'static str) -> Result<Self> {
        let lease = machine.lease(holder, machine.params().stripe_bytes())?;
        Ok(Self { file: BlockFile::new(machine), buffer: Vec::with_capacity(lease.bytes()), _lease: lease })
    }

    fn of_stream(machine: &Machine) -> Result<Box<Self>> {
        Self::new(machine, "stream writer").map(Box::new)
    }

    #[expect(clippy::boxed_local, reason = "the callers are generic, and would each have to move it out")]
    fn finish(mut self: Box<Self>) -> Result<Rc<BlockFile>> {
        self.file.append(&self.buffer)?;
        Ok(Rc::new(self.file))
    }

    /// The capacity of the buffer is a stripe. Asking it, and not the lease, saves the vector's own check.
    #[inline(always)]
    fn room(&self) -> usize {
        self.buffer.capacity() - self.buffer.len()
    }

    #[inline(always)]
    pub(crate) fn put<T: Record>(&mut self, record: T) -> Result<()> {
        if self.room() < size_of::<T>() {
            return with_bytes(record, |bytes| self.put_across_stripes(bytes));
        }
        self.buffer.extend_from_slice(bytemuck::bytes_of(&record));
        Ok(())
    }

    #[inline(never)]
    fn put_across_stripes(&mut self, mut bytes: &[u8]) -> Result<()> {
        while let room = self.room()
            && bytes.len() > room
        {
            self.buffer.extend_from_slice(&bytes[..room]);
            self.file.append(&self.buffer)?;
            self.buffer.clear();
            bytes = &bytes[room..];
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }
}
