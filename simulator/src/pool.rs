//! Writing many buckets at once on independent disks.

use std::marker::PhantomData;
use std::ops::Range;
use std::rc::Rc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::batch::{self, PIECE_BYTES, Piece};
use crate::disks::{Address, Step};
use crate::portable::charge;
use crate::record::nonzero_size;
use crate::{BlockFile, Error, Lease, Machine, Params, Record, Result, Stream, heap};

/// The list of buckets grows and shrinks by this many, which count as state of constant size.
const SPARE_BUCKETS: usize = 16;
const BUCKET_BYTES: usize = charge::<Bucket>(48);
const QUEUED_BYTES: usize = charge::<Queued>(32);

/// Buckets of records that are written at once, with one block of buffer each where a [`Writer`](crate::Writer)
/// takes a stripe. So about M/B of them fit in memory.
///
/// Each bucket cycles over the disks in its own random order, and so reads back `D` blocks at a time (Vitter and
/// Hutchinson, *Distribution sort with randomized cycling*). Full blocks wait in a shared queue. When that is full,
/// one I/O writes the oldest block of every disk. Unlike the paper's, an order is a random start and a random stride,
/// which take constant space.
///
/// Buckets are numbered from 0, and a number that names none is an error.
///
/// ```
/// use pdmlab_simulator::{Machine, Params, WritePool};
///
/// // A hundred writers would need a hundred stripes. This memory has sixteen.
/// let machine = Machine::new(Params::new(16, 32, 8192)?);
/// let mut pool = WritePool::new(&machine, 4 * 16)?;
/// for _ in 0..100 {
///     pool.open()?;
/// }
/// for key in 0..320_000u64 {
///     pool.push(key as usize % 100, key)?;
/// }
/// let buckets = pool.finish()?;
/// assert!(machine.counts().ios as f64 <= 1.25 * machine.params().scan(320_000));
/// assert!(buckets[7].to_vec()?.into_iter().eq((7..320_000).step_by(100)));
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
pub struct WritePool<T> {
    bytes: BytePool,
    record: PhantomData<T>,
}

impl<T: Record> WritePool<T> {
    /// A pool without buckets, in which up to `queued` blocks wait for their disks, and at least one.
    ///
    /// With many buckets, writing takes about 1 + 0.6·D/`queued` times the I/Os of a scan.
    pub fn new(machine: &Machine, queued: usize) -> Result<Self> {
        Self::with_record_bytes(machine, queued, nonzero_size::<T>())
    }

    fn with_record_bytes(machine: &Machine, queued: usize, record_bytes: usize) -> Result<Self> {
        let queued = queued.max(1);
        let lease = machine.lease("write pool", Self::memory(machine.params(), queued, 0))?;
        let bytes = BytePool {
            machine: machine.clone(),
            record_bytes,
            buckets: Vec::new(),
            queue: Vec::with_capacity(queued),
            most_queued: queued,
            rng: Box::new(machine.rng()),
            lease,
        };
        Ok(Self { bytes, record: PhantomData })
    }

    /// The bytes that a pool leases.
    pub fn memory(params: Params, queued: usize, buckets: usize) -> usize {
        memory(params, queued, buckets)
    }

    /// Adds an empty bucket after the others, and returns its number.
    pub fn open(&mut self) -> Result<usize> {
        self.bytes.open()
    }

    /// The number of buckets.
    pub fn buckets(&self) -> usize {
        self.bytes.buckets.len()
    }

    /// The number of records in a bucket.
    pub fn records(&self, bucket: usize) -> Result<u64> {
        Ok(self.bytes.size(bucket)? / self.bytes.record_bytes as u64)
    }

    /// Appends a record to a bucket.
    #[inline]
    pub fn push(&mut self, bucket: usize, record: T) -> Result<()> {
        self.bytes.push(bucket, bytemuck::bytes_of(&record))
    }

    /// Moves the last records of a bucket to `records`, which they must fill.
    pub fn take(&mut self, bucket: usize, records: &mut [T]) -> Result<()> {
        self.bytes.take(bucket, bytemuck::cast_slice_mut(records))
    }

    /// Closes the buckets from `first` on, and moves what they hold to `records`, which it must fill exactly. They
    /// share their I/Os, so small buckets are read as fast as one large one.
    pub fn close_from(&mut self, first: usize, records: &mut [T]) -> Result<()> {
        self.bytes.close_from(first, bytemuck::cast_slice_mut(records))
    }

    /// Makes one bucket of `bucket` and the next, with its records in no particular order. Later ones move down.
    ///
    /// It joins their block tables, and moves only the last few blocks of the first.
    pub fn join(&mut self, bucket: usize) -> Result<()> {
        self.bytes.join(bucket)
    }

    /// As [`Stream::sample`], of a bucket.
    pub fn sample(&mut self, bucket: usize, places: usize, sample: &mut [T]) -> Result<()> {
        self.bytes.sample(bucket, places, bytemuck::cast_slice_mut(sample))
    }

    /// Writes what is still buffered, gives back the memory, and returns the buckets.
    pub fn finish(self) -> Result<Vec<Stream<T>>> {
        let stream = |(file, bytes): (_, u64)| Stream::whole(Rc::new(file), bytes / size_of::<T>() as u64);
        Ok(self.bytes.finish()?.map(stream).collect())
    }
}

/// For code that is compiled once for records of all types. Its slices of bytes hold whole records.
#[doc(hidden)]
impl WritePool<u8> {
    pub fn of_bytes(machine: &Machine, queued: usize, record_bytes: usize) -> Result<Self> {
        Self::with_record_bytes(machine, queued, record_bytes)
    }

    #[inline(always)]
    pub fn push_bytes(&mut self, bucket: usize, records: &[u8]) -> Result<()> {
        self.bytes.push(bucket, records)
    }
}

/// One block more is for a bucket's new tail while it is read.
fn memory(params: Params, queued: usize, buckets: usize) -> usize {
    let (block, for_queued) = (params.block_bytes(), QUEUED_BYTES + PIECE_BYTES);
    block + queued * (block + for_queued) + buckets * (block + BUCKET_BYTES)
}

struct Bucket {
    /// Its block table. The last blocks may still be in the queue.
    blocks: Vec<Address>,
    /// The block being filled.
    tail: Box<[u8]>,
    filled: u32,
    next_disk: u16,
    stride: u16,
}

impl Bucket {
    fn stored(&self) -> u64 {
        (self.blocks.len() * self.tail.len()) as u64
    }

    fn tail(&self) -> &[u8] {
        &self.tail[..self.filled as usize]
    }

    fn pieces(&self, bytes: Range<u64>, to: usize) -> impl Iterator<Item = Result<Piece>> {
        batch::pieces(self.tail.len(), bytes, to, |block| Ok(self.blocks[block as usize]))
    }
}

struct Queued {
    address: Address,
    bucket: usize,
    block: Box<[u8]>,
}

struct BytePool {
    machine: Machine,
    record_bytes: usize,
    buckets: Vec<Bucket>,
    /// Oldest first.
    queue: Vec<Queued>,
    most_queued: usize,
    rng: Box<ChaCha8Rng>,
    lease: Lease,
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl BytePool {
    fn new_block(&self) -> Box<[u8]> {
        vec![0; self.machine.params().block_bytes()].into()
    }

    fn open(&mut self) -> Result<usize> {
        let (params, number) = (self.machine.params(), self.buckets.len());
        self.lease.resize(memory(params, self.most_queued, number + 1))?;
        let mut draw = || self.rng.random_range(0..params.disks());
        let (next_disk, mut stride) = (draw() as u16, draw());
        while gcd(stride, params.disks()) != 1 {
            stride = draw();
        }
        if number == self.buckets.capacity() {
            self.buckets.reserve_exact(SPARE_BUCKETS);
        }
        let tail = self.new_block();
        self.buckets.push(Bucket { blocks: Vec::new(), tail, filled: 0, next_disk, stride: stride as u16 });
        Ok(number)
    }

    fn size(&self, bucket: usize) -> Result<u64> {
        let size = self.buckets.get(bucket).map(|bucket| bucket.stored() + u64::from(bucket.filled));
        size.ok_or_else(|| Error::misuse(format!("there is no bucket {bucket} among {}", self.buckets.len())))
    }

    /// Removes buckets, and frees the blocks that they still have. None of those may be in the queue.
    fn remove(&mut self, buckets: Range<usize>) -> Result<()> {
        self.queue.iter_mut().filter(|block| block.bucket >= buckets.end).for_each(|it| it.bucket -= buckets.len());
        for Bucket { blocks, .. } in self.buckets.drain(buckets) {
            heap::exempt(|| blocks.into_iter().for_each(|address| self.machine.disks().free(address)));
        }
        if self.buckets.capacity() > self.buckets.len() + 2 * SPARE_BUCKETS {
            self.buckets.shrink_to(self.buckets.len() + SPARE_BUCKETS);
        }
        self.lease.resize(memory(self.machine.params(), self.most_queued, self.buckets.len()))
    }

    #[inline(always)]
    fn push(&mut self, bucket: usize, bytes: &[u8]) -> Result<()> {
        match self.buckets.get_mut(bucket) {
            Some(Bucket { tail, filled, .. }) if *filled as usize + bytes.len() <= tail.len() => {
                tail[*filled as usize..][..bytes.len()].copy_from_slice(bytes);
                *filled += bytes.len() as u32;
                Ok(())
            }
            _ => self.append(bucket, bytes),
        }
    }

    #[inline(never)]
    fn append(&mut self, bucket: usize, mut bytes: &[u8]) -> Result<()> {
        self.size(bucket)?;
        loop {
            let Bucket { tail, filled, .. } = &mut self.buckets[bucket];
            let part = bytes.split_off(..bytes.len().min(tail.len() - *filled as usize)).unwrap_or_default();
            tail[*filled as usize..][..part.len()].copy_from_slice(part);
            *filled += part.len() as u32;
            if bytes.is_empty() {
                return Ok(());
            }
            self.queue_tail(bucket)?;
        }
    }

    fn queue_tail(&mut self, number: usize) -> Result<()> {
        if self.queue.len() == self.most_queued {
            self.write_step(0..0)?;
        }
        let (fresh, bucket) = (self.new_block(), &mut self.buckets[number]);
        let address =
            self.machine.disks().allocate(bucket.next_disk.into(), bucket.blocks.len(), |at| bucket.blocks[at])?;
        self.machine.disks().note_sequence(bucket.blocks.last().copied(), address);
        heap::exempt(|| bucket.blocks.push(address));
        let next_disk = (usize::from(bucket.next_disk) + usize::from(bucket.stride)) % self.machine.params().disks();
        (bucket.next_disk, bucket.filled) = (next_disk as u16, 0);
        self.queue.push(Queued { address, bucket: number, block: std::mem::replace(&mut bucket.tail, fresh) });
        Ok(())
    }

    /// One I/O: each disk writes its oldest block of the `urgent` buckets, or else its oldest of any.
    fn write_step(&mut self, urgent: Range<usize>) -> Result<()> {
        let (mut disks, mut step, mut outcome) = (self.machine.disks(), Step::default(), Ok(()));
        for buckets in [urgent, 0..usize::MAX].into_iter().filter(|buckets| !buckets.is_empty()) {
            self.queue.retain(|Queued { address, bucket, block }| {
                let stays = outcome.is_err() || !buckets.contains(bucket) || disks.is_busy(&step, address.disk);
                if !stays {
                    outcome = disks.write(&mut step, *address, block);
                }
                stays
            });
        }
        outcome
    }

    /// Writes until no block of these buckets waits, so that they can be read.
    fn settle(&mut self, buckets: Range<usize>) -> Result<()> {
        while self.queue.iter().any(|block| buckets.contains(&block.bucket)) {
            self.write_step(buckets.clone())?;
        }
        Ok(())
    }

    fn take(&mut self, number: usize, buffer: &mut [u8]) -> Result<()> {
        let kept = self.size(number)?.checked_sub(buffer.len() as u64).ok_or_else(|| too_few(number))?;
        let bucket = &mut self.buckets[number];
        if let Some(in_tail) = kept.checked_sub(bucket.stored()) {
            buffer.copy_from_slice(&bucket.tail()[in_tail as usize..]);
            bucket.filled = in_tail as u32;
            return Ok(());
        }
        self.settle(number..number + 1)?;
        // The block that is cut becomes the tail. It is read with the others.
        let (mut tail, bucket) = (self.new_block(), &mut self.buckets[number]);
        let (cut, in_cut) = ((kept / tail.len() as u64) as usize, (kept % tail.len() as u64) as usize);
        let (from_disk, rest) = buffer.split_at_mut((bucket.stored() - kept) as usize);
        rest.copy_from_slice(bucket.tail());
        let (from_cut, whole) = from_disk.split_at_mut(tail.len() - in_cut);
        let mut disks = self.machine.disks();
        let parts = std::iter::once(&mut tail[..]).chain(whole.chunks_mut(bucket.tail.len()));
        disks.read_in_order(bucket.blocks.len() - cut, |index| Ok(bucket.blocks[cut + index]), parts)?;
        bucket.blocks.drain(cut..).for_each(|address| disks.free(address));
        from_cut.copy_from_slice(&tail[in_cut..]);
        (bucket.tail, bucket.filled) = (tail, in_cut as u32);
        Ok(())
    }

    fn close_from(&mut self, first: usize, buffer: &mut [u8]) -> Result<()> {
        let closed = first..self.buckets.len().max(first + 1);
        if closed.clone().map(|bucket| self.size(bucket)).sum::<Result<u64>>()? != buffer.len() as u64 {
            return Err(Error::misuse(format!("the buckets from {first} on do not fill the buffer exactly")));
        }
        self.settle(closed.clone())?;
        let mut end = 0;
        for bucket in &self.buckets[first..] {
            end += bucket.stored() as usize;
            buffer[end..][..bucket.tail().len()].copy_from_slice(bucket.tail());
            end += bucket.tail().len();
        }
        let mut next = 0;
        let pieces = self.buckets[first..].iter().flat_map(|bucket| {
            let to = next;
            next += bucket.stored() as usize + bucket.tail().len();
            bucket.pieces(0..bucket.stored(), to)
        });
        batch::read(&self.machine, &mut { pieces }, self.most_queued, buffer)?;
        self.remove(closed)
    }

    fn join(&mut self, first: usize) -> Result<()> {
        self.size(first.saturating_add(1))?;
        // The blocks up to the last that ends with a whole record go before those of the next bucket.
        let block = self.machine.params().block_bytes();
        let period = self.record_bytes / gcd(self.record_bytes, block);
        let whole = self.buckets[first].blocks.len() / period * period;
        if whole < self.buckets[first].blocks.len() {
            self.settle(first..first + 1)?;
        }
        for index in whole..self.buckets[first].blocks.len() {
            let mut bytes = self.new_block();
            self.machine.disks().read(&mut Step::default(), self.buckets[first].blocks[index], &mut bytes)?;
            self.append(first + 1, &bytes)?;
        }
        let (tail, filled) = (std::mem::take(&mut self.buckets[first].tail), self.buckets[first].filled as usize);
        self.append(first + 1, &tail[..filled])?;
        let (earlier, later) = self.buckets.split_at_mut(first + 1);
        heap::exempt(|| drop(later[0].blocks.splice(..0, earlier[first].blocks.drain(..whole))));
        // Its blocks in the queue keep their number, which is now that of the joined bucket.
        self.remove(first..first + 1)
    }

    fn sample(&mut self, number: usize, places: usize, buffer: &mut [u8]) -> Result<()> {
        let (size, bytes) = (self.record_bytes, self.size(number)?);
        if buffer.len() as u64 > bytes {
            return Err(too_few(number));
        }
        if self.buckets[number].stored() / (size as u64) < (buffer.len() / size) as u64 {
            // It needs records of the tail, so it is most of the bucket: the last records will do.
            self.take(number, buffer)?;
            return self.append(number, buffer);
        }
        self.settle(number..number + 1)?;
        let bucket = &self.buckets[number];
        let records = 0..bucket.stored() / size as u64;
        let stretches = batch::stretches(&self.machine, records, size, buffer.len() / size, places);
        let mut pieces = stretches.flat_map(|(bytes, to)| bucket.pieces(bytes, to));
        batch::read(&self.machine, &mut pieces, self.most_queued, buffer)
    }

    /// Each bucket's file, and its size in bytes.
    fn finish(mut self) -> Result<impl Iterator<Item = (BlockFile, u64)>> {
        let sizes = (0..self.buckets.len()).map(|bucket| self.size(bucket)).collect::<Result<Vec<_>>>()?;
        for number in 0..self.buckets.len() {
            let Bucket { tail, filled, .. } = &mut self.buckets[number];
            if *filled > 0 {
                tail[*filled as usize..].fill(0);
                self.queue_tail(number)?;
            }
            self.buckets[number].tail = Box::default();
        }
        self.settle(0..usize::MAX)?;
        Ok(sizes.into_iter().enumerate().map(move |(number, size)| {
            (BlockFile::of(&self.machine, std::mem::take(&mut self.buckets[number].blocks)), size)
        }))
    }
}

fn too_few(bucket: usize) -> Error {
    Error::misuse(format!("bucket {bucket} has fewer records than are asked of it"))
}

impl Drop for BytePool {
    fn drop(&mut self) {
        self.queue.clear();
        self.remove(0..self.buckets.len()).expect("a lease can always shrink");
    }
}
