//! Reads of many blocks whose order does not matter, so that each I/O can use every disk that has one.

use std::collections::VecDeque;
use std::ops::Range;

use rand::RngExt;

use crate::disks::{Address, Disks, Step};
use crate::heap::{self, Exempt};
use crate::portable::charge;
use crate::transport::Due;
use crate::{Machine, Result};

/// A part of a block, and where in the caller's buffer it goes.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    address: Address,
    offset: u32,
    size: u32,
    to: usize,
}

pub(crate) const PIECE_BYTES: usize = charge::<Piece>(24);

/// The pieces of some bytes of a file, bound for the buffer from `to` on. `address` finds a block of the file.
pub(crate) fn pieces(
    block: usize,
    bytes: Range<u64>,
    to: usize,
    address: impl Fn(u64) -> Result<Address>,
) -> impl Iterator<Item = Result<Piece>> {
    let block = block as u64;
    let blocks = if bytes.is_empty() { 0..0 } else { bytes.start / block..bytes.end.div_ceil(block) };
    blocks.map(move |number| {
        let (start, end) = (bytes.start.max(number * block), bytes.end.min((number + 1) * block));
        let (offset, size) = ((start % block) as u32, (end - start) as u32);
        Ok(Piece { address: address(number)?, offset, size, to: to + (start - bytes.start) as usize })
    })
}

/// Reads pieces into `buffer`. One whose disk is taken waits for a later I/O, and up to `patience` may wait.
pub(crate) fn read(
    machine: &Machine,
    pieces: &mut dyn Iterator<Item = Result<Piece>>,
    patience: usize,
    buffer: &mut [u8],
) -> Result<()> {
    let (mut disks, mut waiting) = (machine.disks(), Vec::with_capacity(patience));
    // A host with real disks hears of each piece two stripes before its turn.
    let lead = if disks.hosting.reads_ahead() { 2 * machine.params().disks() } else { 0 };
    let mut announced = Exempt::<VecDeque<Piece>>::default();
    let mut next_piece = |disks: &mut Disks| {
        while announced.len() <= lead
            && let Some(piece) = pieces.next().transpose()?
        {
            disks.announce([piece.address], Due::Soon);
            heap::exempt(|| announced.push_back(piece));
        }
        Result::<_>::Ok(announced.pop_front())
    };
    loop {
        let (mut step, mut idle) = (Step::default(), machine.params().disks());
        let (mut retried, mut kept, earlier) = (0, 0, waiting.len());
        while retried < earlier || idle > 0 && kept < patience {
            let piece: Piece = if retried < earlier {
                retried += 1;
                waiting[retried - 1]
            } else if let Some(piece) = next_piece(&mut disks)? {
                piece
            } else {
                break;
            };
            if disks.is_busy(&step, piece.address.disk) {
                if kept < waiting.len() {
                    waiting[kept] = piece
                } else {
                    waiting.push(piece)
                }
                kept += 1;
            } else {
                let part = &mut buffer[piece.to..][..piece.size as usize];
                disks.read_part(&mut step, piece.address, piece.offset as usize, part)?;
                idle -= 1;
            }
        }
        waiting.truncate(kept);
        if idle == machine.params().disks() {
            return Ok(());
        }
    }
}

/// A sample of `wanted` among `records` of `size` bytes, as the bytes of `places` stretches of them, each with its
/// place in the sample. Each is drawn from its own equal share, and lies in one block if it can.
pub(crate) fn stretches(
    machine: &Machine,
    records: Range<u64>,
    size: usize,
    wanted: usize,
    places: usize,
) -> impl Iterator<Item = (Range<u64>, usize)> + use<> {
    let (mut rng, block, size) = (machine.rng(), machine.params().block_bytes() as u64, size as u64);
    let places = places.max(1).min(wanted);
    let share = move |total: u64, place: usize| (u128::from(total) * place as u128 / places as u128) as u64;
    (0..places).map(move |place| {
        let (to, len) = (share(wanted as u64, place), records.end - records.start);
        let count = share(wanted as u64, place + 1) - to;
        let drawn = records.start + rng.random_range(share(len, place)..share(len, place + 1));
        let block_end = (drawn * size / block + 1) * block / size;
        let end = (drawn + count).min(block_end.max(drawn + 1)).clamp(records.start + count, records.end);
        ((end - count) * size..end * size, (to * size) as usize)
    })
}
