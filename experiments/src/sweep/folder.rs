//! The folder of a sweep: its manifest, its lock, and the journal that lets it resume.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::config::Config;
use super::plan::{Plan, Shard};
use super::tables::Record;
use crate::output::write_file;

const FORMAT_VERSION: u64 = 1;
const MANIFEST: &str = "manifest.json";
const JOURNAL: &str = "points.jsonl";
const TABLES: [&str; 5] = ["results.csv", "timings.csv", "phases.csv", "fits.csv", "report.html"];

/// What a folder's rows were measured with.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Manifest {
    format_version: u64,
    pub(super) program_version: String,
    /// The CRC-32 of the executable: an algorithm can change while the version does not.
    program_checksum: u32,
    pub(super) config_name: String,
    pub(super) config: String,
    /// The CRC-32 of each input file.
    input_checksums: Vec<u32>,
    seeds: Vec<u64>,
    points: usize,
    pub(super) shard: Shard,
}

fn checksum(path: &Path) -> Result<u32> {
    let read = || {
        let (mut file, mut hasher, mut buffer) = (File::open(path)?, crc32fast::Hasher::new(), vec![0; 1 << 16]);
        while let size @ 1.. = file.read(&mut buffer)? {
            hasher.update(&buffer[..size]);
        }
        std::io::Result::Ok(hasher.finalize())
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

impl Manifest {
    pub(super) fn of(plan: &Plan) -> Result<Self> {
        Ok(Self {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            program_checksum: checksum(&std::env::current_exe()?)?,
            config_name: plan.config_name.clone(),
            config: plan.config_text.clone(),
            input_checksums: plan.files.iter().map(|path| checksum(path)).collect::<Result<_>>()?,
            seeds: plan.seeds.clone(),
            points: plan.total_points,
            shard: plan.shard,
        })
    }

    pub(super) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let read = || {
            let loose: serde_json::Value = serde_json::from_slice(&fs::read(&path)?)?;
            let version = &loose["format_version"];
            ensure!(
                *version == FORMAT_VERSION,
                "it has format version {version}, and this pdmlab reads {FORMAT_VERSION}"
            );
            Ok(serde_json::from_value(loose)?)
        };
        read().with_context(|| format!("cannot read the manifest {}", path.display()))
    }

    /// Why rows measured under the two may not be mixed, whatever their shards. Comments in a config do not count.
    fn mismatch(&self, other: &Self) -> Option<&'static str> {
        let meaning = |manifest: &Self| toml::from_str::<toml::Table>(&manifest.config).ok();
        let differences = [
            (meaning(self) != meaning(other), "config"),
            (self.input_checksums != other.input_checksums, "version of an input file"),
            (self.program_version != other.program_version, "version of pdmlab"),
            (self.program_checksum != other.program_checksum, "build of the program"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }

    /// The files that a sweep under this manifest writes.
    fn files(&self) -> Vec<String> {
        let experiments = Config::parse(&self.config_name, &self.config).map(|config| config.experiments);
        let plots =
            experiments.into_iter().flatten().flat_map(|one| ["svg", "png"].map(|kind| format!("{}.{kind}", one.name)));
        plots.chain(TABLES.map(String::from)).collect()
    }
}

/// Opens the journal and locks it. The system lifts the lock however the process ends.
pub(super) fn lock(folder: &Path) -> Result<File> {
    let path = folder.join(JOURNAL);
    let journal = File::options().read(true).append(true).create(true).open(&path);
    let journal = journal.with_context(|| format!("cannot write {}", path.display()))?;
    match journal.try_lock() {
        Ok(()) => Ok(journal),
        Err(TryLockError::WouldBlock) => bail!("{} is in use: another sweep has locked it", folder.display()),
        Err(TryLockError::Error(cause)) => Err(cause).with_context(|| format!("cannot lock {}", path.display())),
    }
}

/// The records of a journal, and the length of its whole lines. A kill may have cut off the last line.
fn read_journal(mut journal: &File, folder: &Path) -> Result<(BTreeMap<usize, Record>, u64)> {
    let mut bytes = Vec::new();
    journal.read_to_end(&mut bytes)?;
    bytes.truncate(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1));
    let record = |(line, text): (usize, &[u8])| {
        let place = || format!("{}, line {line}: it is damaged; --fresh starts again", folder.join(JOURNAL).display());
        serde_json::from_slice::<Record>(text).map(|record| (record.index, record)).with_context(place)
    };
    Ok((
        (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')).map(record).collect::<Result<_>>()?,
        bytes.len() as u64,
    ))
}

/// A folder that this process alone may write.
pub(super) struct Folder {
    path: PathBuf,
    journal: File,
    records: BTreeMap<usize, Record>,
}

impl Folder {
    /// Creates the folder, or takes up the same sweep in it.
    pub(super) fn open(path: &Path, manifest: Manifest, fresh: bool) -> Result<Self> {
        let name = path.display();
        fs::create_dir_all(path).with_context(|| format!("cannot create the folder {name}"))?;
        let journal = lock(path)?;
        let earlier = path.join(MANIFEST).exists().then(|| Manifest::read(path));
        let way_out = "choose another --out, or give `sweep` --fresh to discard it";
        match earlier {
            _ if fresh => {
                journal.set_len(0)?;
                let files = earlier.and_then(Result::ok).map(|earlier| earlier.files()).unwrap_or_default();
                files.iter().map(|file| path.join(file)).filter(|file| file.exists()).try_for_each(fs::remove_file)?;
            }
            Some(earlier) => {
                let earlier = earlier?;
                if let Some(what) = earlier.mismatch(&manifest).or((earlier.shard != manifest.shard).then_some("shard"))
                {
                    bail!("{name} holds a sweep with another {what}; {way_out}");
                }
            }
            None => {
                if let Some(file) = manifest.files().iter().find(|file| path.join(file).exists()) {
                    bail!("{name} holds a {file} that no sweep here wrote; {way_out}");
                }
                journal.set_len(0)?;
            }
        }
        write_file(&path.join(MANIFEST), serde_json::to_string_pretty(&manifest)? + "\n")?;
        let (records, length) = read_journal(&journal, path)?;
        journal.set_len(length)?;
        Ok(Self { path: path.into(), journal, records })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// A point that failed is tried again: the disk may have been full.
    pub(super) fn has_finished(&self, index: usize) -> bool {
        self.records.get(&index).is_some_and(|record| record.row.status == "ok" || record.row.is_too_small())
    }

    pub(super) fn save(&mut self, record: Record) -> Result<()> {
        let line = serde_json::to_string(&record)? + "\n";
        self.journal
            .write_all(line.as_bytes())
            .with_context(|| format!("cannot write {}", self.path.join(JOURNAL).display()))?;
        self.records.insert(record.index, record);
        Ok(())
    }

    /// In the order of the config.
    pub(super) fn records(&self) -> Vec<&Record> {
        self.records.values().collect()
    }
}

/// The manifest and records of the whole sweep, if these are all its shards, finished.
pub(super) fn read_shards(folders: &[PathBuf]) -> Result<(Manifest, Vec<Record>)> {
    let first = Manifest::read(&folders[0])?;
    let (mut numbers, mut records) = (BTreeMap::new(), BTreeMap::new());
    for folder in folders {
        let (manifest, name) = (Manifest::read(folder)?, folder.display());
        if let Some(what) =
            first.mismatch(&manifest).or((manifest.shard.of != first.shard.of).then_some("number of shards"))
        {
            bail!("the shard {name} has another {what} than {}", folders[0].display());
        }
        if let Some(twin) = numbers.insert(manifest.shard.number, folder) {
            bail!("{} and {name} are both shard {}", twin.display(), manifest.shard.number);
        }
        let journal = File::open(folder.join(JOURNAL)).with_context(|| format!("the shard {name} has no {JOURNAL}"))?;
        ensure!(folder.join(TABLES[0]).exists(), "the shard {name} is unfinished; run its command again");
        records.extend(read_journal(&journal, folder)?.0);
    }
    if let Some(missing) = (1..=first.shard.of).find(|number| !numbers.contains_key(number)) {
        bail!("shard {missing} of {} is missing", first.shard.of);
    }
    ensure!(
        records.keys().copied().eq(0..first.points),
        "the shards hold {} of {} points",
        records.len(),
        first.points
    );
    Ok((Manifest { shard: Shard::WHOLE, ..first }, records.into_values().collect()))
}
