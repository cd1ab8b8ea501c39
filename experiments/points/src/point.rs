//! One run among many.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use pdmlab_formula::Sizes;
use pdmlab_lab::host::bytes_text;
use pdmlab_lab::{Claim, Input, Report, Task};
use pdmlab_simulator::Progress;

/// The CRC-32 of a file.
pub fn checksum(path: &Path) -> Result<u32> {
    let read = || {
        let (mut file, mut hasher, mut buffer) = (File::open(path)?, crc32fast::Hasher::new(), vec![0; 1 << 16]);
        while let size @ 1.. = file.read(&mut buffer)? {
            hasher.update(&buffer[..size]);
        }
        std::io::Result::Ok(hasher.finalize())
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// A file as it was when a sweep began.
pub struct InputFile {
    name: String,
    path: PathBuf,
    bytes: u64,
    /// See [`checksum`].
    pub checksum: u32,
}

impl InputFile {
    /// The file `name` in `folder`.
    pub fn new(name: &str, folder: &Path) -> Result<Self> {
        let path = folder.join(name);
        let found = path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(found.is_file(), "{} is not a file", path.display());
        Ok(Self { name: name.into(), bytes: found.len(), checksum: checksum(&path)?, path })
    }

    fn check_unchanged(&self) -> Result<()> {
        ensure!(checksum(&self.path)? == self.checksum, "{} changed during the sweep; run it again", self.name);
        Ok(())
    }
}

/// One run of a sweep or of the judge.
pub struct Point {
    /// The name of its experiment.
    pub experiment: String,
    /// What runs.
    pub task: Task,
    /// What it is tested against.
    pub claim: Arc<Claim>,
    /// Its place in the whole sweep.
    pub index: usize,
    /// Its input, unless that is generated.
    pub file: Option<Arc<InputFile>>,
    /// It is stopped once it has moved more blocks than this.
    pub most_transfers: u64,
}

impl Point {
    /// One on a generated input, with no limit on its transfers.
    pub fn generated(experiment: &str, task: Task, claim: Arc<Claim>) -> Self {
        Self { experiment: experiment.into(), task, claim, index: 0, file: None, most_transfers: u64::MAX }
    }

    /// The name of its family or file.
    pub fn subject(&self) -> &str {
        self.file.as_ref().map_or_else(|| self.task.family.map_or("", |family| family.name), |file| &file.name)
    }

    /// All that decides its counts, given the program.
    pub fn key(&self) -> String {
        let Task { algorithm, sizes: Sizes { n, disks, block, memory }, arguments, options, .. } = &self.task;
        let file = self
            .file
            .as_ref()
            .map(|file| format!(" {:08x} {} {:?} {:?}", file.checksum, options.embedded, options.read, options.graph));
        let (name, subject, file, seed) = (algorithm.name, self.subject(), file.unwrap_or_default(), options.seed);
        format!("{name} {subject}{file} {n} {disks} {block} {memory} {seed} {arguments}")
    }

    /// Roughly N. A file takes some eight bytes for each edge.
    pub fn estimated_size(&self) -> u64 {
        let generated = || self.task.foreseen().ok().and_then(|values| values.size).unwrap_or(0);
        self.file.as_ref().map_or_else(generated, |file| file.bytes / 4)
    }

    /// A generous estimate of the RAM that it takes.
    pub fn estimated_bytes(&self) -> u64 {
        self.task.params().map_or(0, |_| self.task.estimated_bytes(self.estimated_size()))
    }

    /// Why it cannot run where `host` bytes of RAM are free.
    pub fn lack_of_ram(&self, host: u64) -> Option<String> {
        let bytes = self.estimated_bytes();
        let is_machine = self.task.buffer_bytes() > host || !self.task.options.hosting.is_in_ram();
        let advice = if is_machine { "lower n, D or B" } else { "try --backend file" };
        (bytes > host).then(|| format!("it needs about {} of RAM, which this host lacks; {advice}", bytes_text(bytes)))
    }

    /// Runs it, and returns the reader's notes too.
    pub(crate) fn measure(&self, progress: &Arc<Progress>) -> Result<(Report, Vec<String>)> {
        let (task, machine) = (&self.task, self.task.machine()?);
        machine.report_to(progress.clone());
        machine.limit_transfers(self.most_transfers);
        let run = || {
            let mut input = match (&self.file, task.family) {
                (Some(file), _) => Input::open(&file.path, task.algorithm.input, &task.options.read)?,
                (None, family) => Input::Generated(family.context("a point has no input")?),
            };
            match (&mut input, task.options.graph) {
                (Input::Graphs(file), Some(wanted)) => file.skip_to(wanted, || task.machine())?,
                (_, wanted) => ensure!(wanted.is_none() || self.file.is_none(), "`graph` is for a file of graphs"),
            }
            // Points of several experiments share this run, and each applies its own claim afterwards.
            let finished = task.run(&machine, &task.claim()?, (&mut input, task.options.graph.unwrap_or(0)), None)?;
            task.options
                .graph
                .map_or_else(|| input.expect_end(), |_| Ok(()))
                .map(|()| (finished.report, finished.notes))
        };
        let check = || self.file.iter().try_for_each(|file| file.check_unchanged());
        check()?;
        let outcome = run();
        check().and(outcome)
    }
}
