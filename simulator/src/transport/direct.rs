//! Disks that work at once, past the page cache, while the machine computes.
//!
//! Each disk has a queue of requests, which a worker thread serves in order. So a read always sees the writes before it.
//! A write returns as soon as it is queued. A read that was announced is queued at once, and has often ended when it is
//! due. Every transfer stays one request of one block, rounded up to whole sectors.

use std::collections::VecDeque;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use super::direct_file::{ALIGNMENT, AlignedBuffer, DirectFile};
use super::file::{DiskFile, failure};
use super::{Due, Transport, copy_padded};
use crate::disks::Address;
use crate::{Error, ErrorKind, Params, Result, heap, threads};

/// With more disks than this, a worker serves several.
const MOST_WORKERS: usize = 64;
/// All disks together read ahead about this much at most, and write as much behind.
const WINDOW_BYTES: usize = 16 << 20;
/// The least and the most blocks in one disk's share of that.
const WINDOW_BLOCKS: (usize, usize) = (2, 64);
/// A block that was read ahead gives way to another once its disk has read so many windows without wanting it.
const WINDOWS_OF_PATIENCE: u64 = 16;

fn padded_block_bytes(params: Params) -> usize {
    params.block_bytes().next_multiple_of(ALIGNMENT)
}

fn window(params: Params) -> usize {
    (WINDOW_BYTES / params.disks() / padded_block_bytes(params)).clamp(WINDOW_BLOCKS.0, WINDOW_BLOCKS.1)
}

/// A disk has a window of buffers for each direction, and two for reads that are due.
pub(super) fn buffer_bytes(params: Params) -> u64 {
    (params.disks() * (2 * window(params) + 2)) as u64 * (padded_block_bytes(params) + ALIGNMENT) as u64
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Read,
    Write,
}

struct Request {
    file: Arc<DirectFile>,
    direction: Direction,
    offset: u64,
    buffer: AlignedBuffer,
    replies: Sender<Reply>,
}

type Reply = (AlignedBuffer, io::Result<()>);

fn serve(requests: Receiver<Request>) {
    threads::claim();
    for Request { file, direction, offset, mut buffer, replies } in requests {
        let outcome = match direction {
            Direction::Read => file.read(offset, &mut buffer),
            Direction::Write => file.write(offset, &buffer),
        };
        // Nobody listens once the machine is gone.
        let _ = replies.send((buffer, outcome));
    }
}

/// A block that was announced, and is not yet read by the machine.
struct Ahead {
    slot: u32,
    /// The number of its request.
    request: u64,
    /// The disk's reads when it was announced.
    since: u64,
    /// `None` until its reply has come.
    buffer: Option<AlignedBuffer>,
}

struct Disk {
    number: u32,
    file: Arc<DirectFile>,
    folder: PathBuf,
    block_bytes: usize,
    window: usize,
    requests: Sender<Request>,
    replies: (Sender<Reply>, Receiver<Reply>),
    /// The requests that have no reply yet, oldest first. The first has the number `answered`.
    unanswered: VecDeque<Direction>,
    answered: u64,
    /// Oldest first.
    ahead: Vec<Ahead>,
    reads: u64,
    spare: Vec<AlignedBuffer>,
    /// The first transfer that failed. The disk is of no use from then on.
    fault: Option<(Direction, io::Error)>,
}

impl Disk {
    fn offset(&self, slot: u32) -> u64 {
        u64::from(slot) * self.block_bytes as u64
    }

    fn spare_buffer(&mut self) -> AlignedBuffer {
        self.spare.pop().unwrap_or_else(|| AlignedBuffer::new(self.block_bytes))
    }

    /// Returns the number of the request.
    fn request(&mut self, direction: Direction, slot: u32, buffer: AlignedBuffer) -> u64 {
        let (file, offset, replies) = (self.file.clone(), self.offset(slot), self.replies.0.clone());
        self.requests.send(Request { file, direction, offset, buffer, replies }).expect("workers outlive the disks");
        self.unanswered.push_back(direction);
        self.answered + self.unanswered.len() as u64 - 1
    }

    fn take_reply(&mut self, (buffer, outcome): Reply) {
        let direction = self.unanswered.pop_front().expect("a reply follows a request");
        self.fault = self.fault.take().or(outcome.err().map(|cause| (direction, cause)));
        match self.ahead.iter_mut().find(|ahead| ahead.request == self.answered) {
            Some(ahead) => ahead.buffer = Some(buffer),
            None => self.spare.push(buffer),
        }
        self.answered += 1;
    }

    /// Takes the replies that have come, and waits for more while `must_wait` holds.
    fn wait_while(&mut self, must_wait: impl Fn(&Self) -> bool) {
        loop {
            let reply = if must_wait(self) { self.replies.1.recv().ok() } else { self.replies.1.try_recv().ok() };
            let Some(reply) = reply else { return };
            self.take_reply(reply);
        }
    }

    /// Waits until a new request keeps within the disk's buffers. Those of forgotten blocks are still in the queue.
    fn wait_for_buffer(&mut self) -> AlignedBuffer {
        let arrived = |disk: &Self| disk.ahead.iter().filter(|ahead| ahead.buffer.is_some()).count();
        self.wait_while(|disk| !disk.unanswered.is_empty() && disk.unanswered.len() + arrived(disk) > 2 * disk.window);
        self.spare_buffer()
    }

    fn position(&self, slot: u32) -> Option<usize> {
        self.ahead.iter().position(|ahead| ahead.slot == slot)
    }

    fn forget(&mut self, slot: u32) {
        let forgotten = self.position(slot).and_then(|at| self.ahead.remove(at).buffer);
        self.spare.extend(forgotten);
    }

    fn announce(&mut self, slot: u32, due: Due) {
        if self.position(slot).is_some() {
            return;
        }
        if self.ahead.len() >= self.window + usize::from(due == Due::Now) {
            let is_stale = self.reads - self.ahead[0].since > WINDOWS_OF_PATIENCE * self.window as u64;
            if due == Due::Soon && !is_stale {
                return;
            }
            self.forget(self.ahead[0].slot);
        }
        let buffer = self.wait_for_buffer();
        let request = self.request(Direction::Read, slot, buffer);
        self.ahead.push(Ahead { slot, request, since: self.reads, buffer: None });
    }

    fn read(&mut self, slot: u32, from: usize, part: &mut [u8]) {
        self.reads += 1;
        self.wait_while(|_| false);
        let buffer = if self.unanswered.is_empty() && self.position(slot).is_none() {
            // The worker is idle, and waking it would only add to the wait.
            let mut buffer = self.spare_buffer();
            let outcome = self.file.read(self.offset(slot), &mut buffer);
            self.fault = self.fault.take().or(outcome.err().map(|cause| (Direction::Read, cause)));
            buffer
        } else {
            self.announce(slot, Due::Now);
            let at = self.position(slot).expect("a block that is due is never turned away");
            self.wait_while(|disk| disk.ahead[at].buffer.is_none());
            self.ahead.remove(at).buffer.expect("its reply has come")
        };
        part.copy_from_slice(&buffer[from..][..part.len()]);
        self.spare.push(buffer);
    }

    fn write(&mut self, slot: u32, bytes: &[u8]) {
        self.forget(slot);
        let writes = |disk: &Self| disk.unanswered.iter().filter(|&&direction| direction == Direction::Write).count();
        self.wait_while(|disk| writes(disk) >= disk.window);
        let mut buffer = self.wait_for_buffer();
        copy_padded(&mut buffer, bytes);
        self.request(Direction::Write, slot, buffer);
    }

    fn settle(&mut self) {
        self.wait_while(|disk| !disk.unanswered.is_empty());
        self.spare.extend(self.ahead.drain(..).flat_map(|ahead| ahead.buffer));
    }

    /// Does `work` outside M, and then reports any transfer that has failed so far.
    fn checked(&mut self, work: impl FnOnce(&mut Self)) -> Result<()> {
        heap::exempt(|| work(self));
        match &self.fault {
            Some((Direction::Read, cause)) => Err(failure("read", self.number, &self.folder, cause)),
            Some((Direction::Write, cause)) => Err(failure("write to", self.number, &self.folder, cause)),
            None => Ok(()),
        }
    }
}

pub(super) struct Direct {
    disks: Vec<Disk>,
    workers: Vec<JoinHandle<()>>,
}

impl Direct {
    pub(super) fn new(params: Params, files: Vec<DiskFile>) -> Result<Self> {
        let (mut queues, mut workers) = (Vec::new(), Vec::new());
        for _ in 0..files.len().min(MOST_WORKERS) {
            let (queue, requests) = channel();
            let worker = std::thread::Builder::new().stack_size(128 << 10).spawn(|| serve(requests));
            let failure = |cause| Error::new(ErrorKind::Disk, format!("cannot start the thread of a disk: {cause}"));
            workers.push(worker.map_err(failure)?);
            queues.push(queue);
        }
        let disk = |(number, DiskFile { file, folder })| Disk {
            number,
            file: Arc::new(DirectFile::new(file)),
            folder,
            block_bytes: padded_block_bytes(params),
            window: window(params),
            requests: queues[number as usize % queues.len()].clone(),
            replies: channel(),
            unanswered: VecDeque::new(),
            answered: 0,
            ahead: Vec::new(),
            reads: 0,
            spare: Vec::new(),
            fault: None,
        };
        Ok(Self { disks: (0..).zip(files).map(disk).collect(), workers })
    }
}

impl Transport for Direct {
    fn read(&mut self, at: Address, from: usize, part: &mut [u8]) -> Result<()> {
        self.disks[at.disk as usize].checked(|disk| disk.read(at.slot, from, part))
    }

    fn write(&mut self, at: Address, bytes: &[u8]) -> Result<()> {
        self.disks[at.disk as usize].checked(|disk| disk.write(at.slot, bytes))
    }

    fn announce(&mut self, at: Address, due: Due) {
        heap::exempt(|| self.disks[at.disk as usize].announce(at.slot, due));
    }

    fn forget(&mut self, at: Address) {
        heap::exempt(|| self.disks[at.disk as usize].forget(at.slot));
    }

    fn settle(&mut self) -> Result<()> {
        self.disks.iter_mut().map(|disk| disk.checked(Disk::settle)).fold(Ok(()), Result::and)
    }

    fn note(&self) -> Option<String> {
        self.disks.iter().find_map(|Disk { file, folder, .. }| {
            let (folder, cause) = (folder.display(), file.refusal()?);
            Some(format!("direct I/O is refused in {folder} ({cause}), so its disks go through the page cache"))
        })
    }
}

impl Drop for Direct {
    fn drop(&mut self) {
        // A worker ends with the last sender of its queue.
        self.disks.clear();
        self.workers.drain(..).for_each(|worker| drop(worker.join()));
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::transport::file::create_all;

    #[test]
    fn reads_see_the_last_write_whatever_was_announced_and_buffers_stay_bounded() -> Result<()> {
        let (params, mut rng) = (Params::new(2, 3, 64)?, ChaCha8Rng::seed_from_u64(1));
        let mut direct = Direct::new(params, create_all(params, &[])?)?;
        direct.disks.iter_mut().for_each(|disk| disk.window = 2);
        let mut written = [[None; 12]; 2];
        for turn in 0..4000u64 {
            let at = Address { disk: rng.random_range(0..2), slot: rng.random_range(0..12) };
            let held = &mut written[at.disk as usize][at.slot as usize];
            match (rng.random_range(0..8), *held) {
                (_, None) | (0 | 1, _) => direct.write(at, &held.insert(turn).to_le_bytes())?,
                (2..=4, _) => direct.announce(at, if rng.random_bool(0.8) { Due::Soon } else { Due::Now }),
                (5, _) => direct.forget(at),
                (_, Some(expected)) => {
                    let mut block = [u64::MAX; 3];
                    direct.read(at, 0, bytemuck::cast_slice_mut(&mut block))?;
                    assert_eq!(block, [expected, 0, 0]);
                }
            }
        }
        direct.settle()?;
        assert!(direct.disks.iter().all(|disk| disk.spare.len() <= 2 * disk.window + 2));
        Ok(())
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_refusal_of_direct_io_is_noted_and_a_late_failure_is_reported() -> Result<()> {
        let mut direct = Direct::new(Params::new(1, 4, 64)?, crate::transport::file::tests::full_disk())?;
        assert!(direct.note().is_some_and(|note| note.starts_with("direct I/O is refused in scratch")));
        direct.write(Address { disk: 0, slot: 0 }, &[1; 32])?;
        let error = direct.settle().unwrap_err();
        assert!(error.to_string().contains("write to disk 0 in scratch: No space left"), "{error}");
        Ok(())
    }
}
