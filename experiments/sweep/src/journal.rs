//! `points.jsonl`: a line for each finished point. It only grows, so nothing that goes wrong later can cost a point.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use pdmlab_points::Record;

const NAME: &str = "points.jsonl";
/// The last field of a line. It has the CRC-32 of all before it. Lines that were written before there was one lack it.
const CHECKSUM: &str = ",\"crc32\":";

fn record_of(line: &[u8]) -> Option<Record> {
    let line = std::str::from_utf8(line).ok()?.trim_end();
    let record: Record = serde_json::from_str(line).ok()?;
    let is_intact = match line.rsplit_once(CHECKSUM) {
        Some((fields, sum)) => sum.strip_suffix('}')?.parse() == Ok(crc32fast::hash(fields.as_bytes())),
        None => record.build.is_none(),
    };
    is_intact.then_some(record)
}

/// The records, and the numbers of the lines that hold none. A kill may have cut off the last line, which is no damage.
fn parse(bytes: &[u8]) -> (Vec<Record>, Vec<usize>) {
    let (mut records, mut damaged) = (Vec::new(), Vec::new());
    for (number, line) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        match record_of(line) {
            _ if !line.ends_with(b"\n") || line.trim_ascii().is_empty() => {}
            Some(record) => records.push(record),
            None => damaged.push(number),
        }
    }
    (records, damaged)
}

/// The records of a folder that this process does not write.
pub(crate) fn read(folder: &Path) -> Result<Vec<Record>> {
    let path = folder.join(NAME);
    Ok(parse(&std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?).0)
}

/// Refuses the folder of a sweep, running or not.
pub fn check_is_no_sweep(folder: &Path) -> Result<()> {
    if folder.join(NAME).exists() {
        Journal::lock(folder)?;
        bail!("{} holds a sweep, whose results are not the judge's; choose another folder", folder.display());
    }
    Ok(())
}

/// A journal that this process alone may write. The system lifts the lock however the process ends.
pub(crate) struct Journal {
    path: PathBuf,
    // Not opened to append, since Windows would then refuse to shorten it.
    file: File,
    damaged: Vec<usize>,
}

impl Journal {
    pub(crate) fn lock(folder: &Path) -> Result<Self> {
        let path = folder.join(NAME);
        let file = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let file = file.with_context(|| format!("cannot write {}", path.display()))?;
        match file.try_lock() {
            Ok(()) => Ok(Self { path, file, damaged: Vec::new() }),
            Err(TryLockError::WouldBlock) => bail!("{} is in use: another sweep has locked it", folder.display()),
            Err(TryLockError::Error(cause)) => Err(cause).with_context(|| format!("cannot lock {}", path.display())),
        }
    }

    fn written<T>(&self, outcome: io::Result<T>) -> Result<T> {
        outcome.with_context(|| format!("cannot write {}", self.path.display()))
    }

    /// Drops all after the first `length` bytes, and goes on there.
    pub(crate) fn cut(&mut self, length: u64) -> Result<()> {
        self.damaged.clear();
        self.written(self.file.set_len(length).and_then(|()| (&self.file).seek(io::SeekFrom::Start(length))).map(drop))
    }

    /// Reads it, and makes it ready for [`Journal::append`].
    pub(crate) fn take_up(&mut self) -> Result<Vec<Record>> {
        let mut bytes = Vec::new();
        self.file.read_to_end(&mut bytes).with_context(|| format!("cannot read {}", self.path.display()))?;
        self.cut(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end as u64 + 1))?;
        let records;
        (records, self.damaged) = parse(&bytes);
        Ok(records)
    }

    /// A note, if any line could not be read.
    pub(crate) fn damaged_lines(&self) -> Option<String> {
        let (first, count) = (self.damaged.first()?, self.damaged.len());
        let others = if count > 1 { format!(", like {} more,", count - 1) } else { String::new() };
        Some(format!("{}, line {first}{others} is damaged, and is passed over", self.path.display()))
    }

    pub(crate) fn append(&self, record: &Record) -> Result<()> {
        let mut fields = serde_json::to_string(record)?;
        fields.pop();
        let line = format!("{fields}{CHECKSUM}{}}}\n", crc32fast::hash(fields.as_bytes()));
        self.written((&self.file).write_all(line.as_bytes()))
    }
}
