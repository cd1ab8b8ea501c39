//! Sorted runs on disk.
//!
//! The runs of one pass share a file and have one length, so their places are computed and a list of them takes no
//! memory, however many there are.

use std::ops::Range;

use pdmlab_simulator::{BlockFile, Machine, Result, Sink, Stream, Writer};
use rand_chacha::ChaCha8Rng;

use super::bytes::{ByteOrder, Shape};

/// The runs of one pass. Each starts on a new block, and only the last may be shorter.
pub(super) struct RunFile {
    pub(super) blocks: BlockFile,
    /// For each block, the key of the last record that ends before it: a merge needs the block once that is out.
    /// Each takes the words that its type needs, the lowest first.
    pub(super) forecasts: Option<Stream<u32>>,
    run_len: u64,
    records: u64,
    /// The runs that have yet to be merged.
    waiting: Range<u64>,
}

/// Where one run is.
pub(super) struct Run {
    pub(super) file: usize,
    pub(super) first_block: u64,
    pub(super) bytes: u64,
}

/// Runs in the order of their records' arrival: one file, or two after a pass that merged only some.
pub(super) struct Runs {
    pub(super) files: Vec<RunFile>,
    pub(super) shape: Shape,
}

impl Runs {
    pub(super) fn machine(&self) -> &Machine {
        self.files[0].blocks.machine()
    }

    pub(super) fn len(&self) -> u64 {
        self.files.iter().map(|file| file.waiting.end - file.waiting.start).sum()
    }

    pub(super) fn run_len(&self) -> u64 {
        self.files[0].run_len
    }

    pub(super) fn have_forecasts(&self) -> bool {
        self.files.iter().all(|file| file.forecasts.is_some())
    }

    /// Removes the first run from the list. Its blocks stay until they are read.
    pub(super) fn take_first(&mut self) -> Option<Run> {
        let (size, block) = (self.shape.record_bytes as u64, self.machine().params().block_bytes() as u64);
        self.files.iter_mut().enumerate().find_map(|(index, file)| {
            let run = file.waiting.next()?;
            let bytes = file.run_len.min(file.records - run * file.run_len) * size;
            Some(Run { file: index, first_block: run * (file.run_len * size).div_ceil(block), bytes })
        })
    }

    pub(super) fn followed_by(mut self, later: Self) -> Self {
        self.files.extend(later.files.into_iter().filter(|file| !file.waiting.is_empty()));
        self
    }
}

pub(super) struct RunWriter {
    blocks: BlockFile,
    forecasts: Option<(Writer<u32>, Box<ChaCha8Rng>)>,
    shape: Shape,
    run_len: u64,
    records: u64,
    /// Of the run being written: its bytes so far, and the key of its last record.
    run_bytes: u64,
    last_key: u128,
}

impl RunWriter {
    pub(super) fn new(machine: &Machine, shape: Shape, run_len: u64, forecast: bool) -> Result<Self> {
        let forecasts = if forecast { Some((Writer::new(machine)?, Box::new(machine.rng()))) } else { None };
        let blocks = BlockFile::new(machine);
        Ok(Self { blocks, forecasts, shape, run_len, records: 0, run_bytes: 0, last_key: 0 })
    }

    pub(super) fn machine(&self) -> &Machine {
        self.blocks.machine()
    }

    pub(super) fn records(&self) -> u64 {
        self.records
    }

    pub(super) fn run_len(&self) -> u64 {
        self.run_len
    }

    /// Counts records that are about to be added to the current run, and writes the forecasts of the blocks that they
    /// begin.
    fn announce(&mut self, records: &[u8], order: &dyn ByteOrder) -> Result<()> {
        let (size, block) = (self.shape.record_bytes, self.blocks.machine().params().block_bytes());
        if let Some((forecasts, rng)) = &mut self.forecasts {
            if self.run_bytes == 0 {
                self.blocks.shuffle_disks(rng);
            }
            let key_before = |offset: usize| match offset / size {
                0 => self.last_key,
                ended => order.rank(&records[(ended - 1) * size..][..size]),
            };
            let room = self.run_bytes.next_multiple_of(block as u64) - self.run_bytes;
            for key in (room as usize..records.len()).step_by(block).map(key_before) {
                (0..self.shape.key_words()).try_for_each(|word| forecasts.push((key >> (32 * word)) as u32))?;
            }
            self.last_key = key_before(records.len());
        }
        self.records += (records.len() / size) as u64;
        self.run_bytes += records.len() as u64;
        Ok(())
    }

    /// Writes a whole run.
    pub(super) fn write(&mut self, run: &[u8], order: &dyn ByteOrder) -> Result<()> {
        self.announce(run, order)?;
        self.end_run(run)
    }

    /// Adds records to the current run, through `buffer`, which holds a stripe.
    pub(super) fn extend(&mut self, buffer: &mut Vec<u8>, mut records: &[u8], order: &dyn ByteOrder) -> Result<()> {
        self.announce(records, order)?;
        let stripe = self.blocks.machine().params().stripe_bytes();
        while let Some((fitting, rest)) = records.split_at_checked(stripe - buffer.len()) {
            buffer.extend_from_slice(fitting);
            self.blocks.append(buffer)?;
            buffer.clear();
            records = rest;
        }
        buffer.extend_from_slice(records);
        Ok(())
    }

    /// Ends the current run with its last bytes that are not on disk yet.
    pub(super) fn end_run(&mut self, rest: &[u8]) -> Result<()> {
        self.blocks.append(rest)?;
        self.blocks.start_run();
        self.run_bytes = 0;
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Runs> {
        let Self { blocks, forecasts, shape, run_len, records, .. } = self;
        let forecasts = forecasts.map(|(writer, _)| writer.finish()).transpose()?;
        let file = RunFile { blocks, forecasts, run_len, records, waiting: 0..records.div_ceil(run_len) };
        Ok(Runs { files: vec![file], shape })
    }
}
