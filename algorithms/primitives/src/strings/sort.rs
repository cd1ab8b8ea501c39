//! Mergesort of strings. A merge holds only the start of each run's first string, and reads on from the disks where two
//! starts are equal.

use std::cmp::Ordering;

use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stream, Writer, outside_memory, require_memory};

use super::{StringReader, StringWriter, Strings};
use crate::merge::Bracket;

/// A merge holds a stripe of each string, and at least this much.
const LEAST_START_BYTES: usize = 256;
/// What it keeps for each run beside its buffers.
const BOOKKEEPING_BYTES: usize = 400;
/// A pass reads the runs' ends and writes new ones, writes strings, and may read the rests of two.
const STRIPES_OF_A_PASS: usize = 6;

/// How many strings and bytes come before some place.
type Position = Pair<u64, u64>;
/// Where a string starts in memory, and its length.
type Span = Pair<u32, u32>;

/// Sorted runs, one after another, and the end of each.
struct Runs {
    strings: Strings,
    ends: Stream<Position>,
}

struct RunWriter {
    strings: StringWriter,
    ends: Writer<Position>,
}

impl RunWriter {
    fn new(machine: &Machine) -> Result<Self> {
        Ok(Self { strings: StringWriter::new(machine)?, ends: Writer::new(machine)? })
    }

    fn end_run(&mut self) -> Result<()> {
        self.ends.push(Pair(self.strings.lengths.len(), self.strings.bytes.len()))
    }

    fn finish(self) -> Result<Runs> {
        Ok(Runs { strings: self.strings.finish()?, ends: self.ends.finish()? })
    }
}

impl Strings {
    /// How many bytes of a string a merge holds. Longer strings may cost more to sort.
    pub fn held_bytes(machine: &Machine) -> usize {
        machine.params().stripe_bytes().max(LEAST_START_BYTES)
    }

    /// The same strings in the order of their bytes. It uses all free memory, which must be about 16 stripes or more.
    ///
    /// For strings of N items in all, it takes O(scan(N) · log<sub>M/DB</sub>(N/DB)) I/Os. If those that are longer than
    /// [`Strings::held_bytes`] have L items and start alike, comparing them takes up to O(scan(L) · log(N/M)) more.
    pub fn sorted(&self, machine: &Machine) -> Result<Self> {
        let stripe = machine.params().stripe_bytes();
        let (fixed, for_a_run) =
            (STRIPES_OF_A_PASS * stripe, 2 * stripe + Self::held_bytes(machine) + BOOKKEEPING_BYTES);
        require_memory("a sort of strings", fixed + 2 * for_a_run, machine.available())?;
        let fan_in = (machine.available() - fixed) / for_a_run;
        let mut runs = machine.phase("form runs", || form_runs(machine, self))?;
        while runs.ends.len() > 1 {
            runs = machine.phase("merge", || merge_pass(machine, &runs, fan_in))?;
        }
        Ok(runs.strings)
    }
}

fn form_runs(machine: &Machine, strings: &Strings) -> Result<Runs> {
    let (mut reader, mut runs) = (strings.scan()?, RunWriter::new(machine)?);
    let needed = strings.bytes.len() + strings.lengths.len() * size_of::<Span>() as u64;
    let lease = machine.lease("sorter", (machine.available() as u64).min(needed).min(u32::MAX.into()) as usize)?;
    // Strings fill it from the front, and their spans from the back.
    let mut room = vec![0; lease.bytes()];
    let mut next = reader.advance()?;
    while next.is_some() {
        let (mut front, mut back) = (0, room.len());
        while let Some(length) = next.filter(|length| length.saturating_add(size_of::<Span>()) <= back - front) {
            reader.read(&mut room[front..front + length])?;
            back -= size_of::<Span>();
            room[back..][..size_of::<Span>()].copy_from_slice(bytemuck::bytes_of(&Pair(front as u32, length as u32)));
            (front, next) = (front + length, reader.advance()?);
        }
        let (bytes, spans) = room.split_at_mut(back);
        let (spans, string) = (bytemuck::cast_slice_mut(spans), |&Pair(start, length): &Span| {
            &bytes[start as usize..][..length as usize]
        });
        outside_memory(|| spans.sort_by(|one, other| string(one).cmp(string(other))));
        spans.iter().try_for_each(|span| runs.strings.push(string(span)))?;
        if spans.is_empty() {
            // A string that does not fit is a run by itself.
            reader.copy_rest(|part| runs.strings.extend(part))?;
            runs.strings.push(&[])?;
            next = reader.advance()?;
        }
        runs.end_run()?;
    }
    runs.finish()
}

/// A run that is being merged.
struct Cursor {
    reader: StringReader,
    /// The first bytes of its current string.
    start: Box<[u8]>,
    /// Of that string; `None` once the run has ended.
    length: Option<usize>,
    /// Where that string ends among the bytes of all runs.
    end: u64,
}

impl Cursor {
    fn advance(&mut self) -> Result<()> {
        self.length = self.reader.advance()?;
        self.end += self.length.unwrap_or(0) as u64;
        self.reader.read(&mut self.start).map(drop)
    }

    fn start(&self) -> &[u8] {
        &self.start[..self.length.unwrap_or(0).min(self.start.len())]
    }

    fn compare(&self, other: &Self, bytes: &Stream<u8>) -> Result<Ordering> {
        let order = self.start().cmp(other.start());
        if order.is_ne() || self.reader.unread.min(other.reader.unread) == 0 {
            return Ok(order.then(self.length.cmp(&other.length)));
        }
        let rest = |cursor: &Self| bytes.slice(cursor.end - cursor.reader.unread as u64..cursor.end).scan();
        let (mut own, mut its) = (rest(self)?, rest(other)?);
        loop {
            match (own.pull()?, its.pull()?) {
                (Some(one), Some(other)) if one == other => {}
                (one, other) => return Ok(one.cmp(&other)),
            }
        }
    }
}

fn merge_pass(machine: &Machine, Runs { strings, ends }: &Runs, fan_in: usize) -> Result<Runs> {
    let (fan_in, held) = (fan_in.min(ends.len() as usize), Strings::held_bytes(machine));
    let _lease = machine.lease("run buffers", fan_in * (held + BOOKKEEPING_BYTES))?;
    let (mut ends, mut longer, mut start) = (ends.scan()?.peekable(), RunWriter::new(machine)?, Pair(0, 0));
    while ends.peek()?.is_some() {
        let mut cursors = Vec::with_capacity(fan_in);
        while let Some(end) = ends.pull_if(|_| cursors.len() < fan_in)? {
            let run =
                Strings { lengths: strings.lengths.slice(start.0..end.0), bytes: strings.bytes.slice(start.1..end.1) };
            let mut cursor = Cursor { reader: run.scan()?, start: vec![0; held].into(), length: None, end: start.1 };
            cursor.advance()?;
            cursors.push(cursor);
            start = end;
        }
        let compare =
            |cursors: &[Cursor], one: usize, other: usize| cursors[one].compare(&cursors[other], &strings.bytes);
        let mut bracket = Bracket::new(cursors.iter().map(|_| true), |one, other| compare(&cursors, one, other))?;
        while let Some(winner) = bracket.winner() {
            let cursor = &mut cursors[winner];
            longer.strings.extend(cursor.start())?;
            cursor.reader.copy_rest(|part| longer.strings.extend(part))?;
            longer.strings.push(&[])?;
            cursor.advance()?;
            bracket.replay(winner, cursors[winner].length.is_some(), |one, other| compare(&cursors, one, other))?;
        }
        longer.end_run()?;
    }
    longer.finish()
}
