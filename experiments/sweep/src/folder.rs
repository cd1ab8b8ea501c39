//! The folder of a sweep, and its manifest.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use pdmlab_lab::output::write_file;
use pdmlab_points::{Record, checksum};
use serde::{Deserialize, Serialize};

use crate::journal::Journal;
use crate::{Config, Plan, Point, Shard, summary};

const FORMAT_VERSION: u64 = 2;
const MANIFEST: &str = "manifest.json";
const TABLES: [&str; 6] = ["results.csv", "timings.csv", "phases.csv", "fits.csv", summary::NAME, "report.html"];

fn released_program() -> String {
    "pdmlab".into()
}

/// What a folder's rows were measured with.
#[derive(Clone, Serialize, Deserialize)]
pub struct Manifest {
    /// In version 1, the rows do not hold their parameters.
    pub format_version: u64,
    /// The name of the executable.
    #[serde(default = "released_program")]
    pub program: String,
    /// The version of pdmlab in it.
    pub program_version: String,
    /// The CRC-32 of the executable: an algorithm can change while the version does not.
    pub(crate) program_checksum: u32,
    /// The path or built-in name of the config.
    pub config_name: String,
    /// Its text.
    pub config: String,
    /// The CRC-32 of each input file.
    pub(crate) input_checksums: Vec<u32>,
    pub(crate) seeds: Vec<u64>,
    pub(crate) points: usize,
    /// Which share of the points it holds.
    pub shard: Shard,
}

impl Manifest {
    pub(crate) fn of(plan: &Plan) -> Result<Self> {
        Ok(Self {
            format_version: FORMAT_VERSION,
            program: pdmlab_lab::host::program_name(),
            program_version: env!("CARGO_PKG_VERSION").into(),
            program_checksum: checksum(&pdmlab_lab::host::program_file()?)?,
            config_name: plan.config_name.clone(),
            config: plan.config_text.clone(),
            input_checksums: plan.input_checksums.clone(),
            seeds: plan.seeds.clone(),
            points: plan.total_points,
            shard: plan.shard,
        })
    }

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let read = || {
            let loose: serde_json::Value = serde_json::from_slice(&fs::read(&path)?)?;
            let version = &loose["format_version"];
            ensure!(
                version.as_u64().is_some_and(|version| (1..=FORMAT_VERSION).contains(&version)),
                "it has format version {version}, and this pdmlab reads up to {FORMAT_VERSION}"
            );
            Ok(serde_json::from_value(loose)?)
        };
        read().with_context(|| format!("cannot read the manifest {}", path.display()))
    }

    /// Why the two may count differently.
    pub(crate) fn other_program(&self, other: &Self) -> Option<&'static str> {
        let version = (self.program_version != other.program_version).then_some("version of pdmlab");
        version.or((self.program_checksum != other.program_checksum).then_some("build of the program"))
    }

    /// Why the two may number their points differently. Comments in a config do not count.
    pub(crate) fn other_plan(&self, other: &Self) -> Option<&'static str> {
        let config = (!Config::mean_the_same(&self.config, &other.config)).then_some("config");
        config.or((self.input_checksums != other.input_checksums).then_some("version of an input file"))
    }

    /// Tells the journal's records for this config and these files from those for earlier ones.
    pub(crate) fn plan(&self) -> Option<u32> {
        let described = format!("{:?}{}", self.input_checksums, self.config);
        (self.format_version > 1).then(|| crc32fast::hash(described.as_bytes()))
    }

    /// The files that a sweep under this manifest writes.
    fn files(&self) -> Vec<String> {
        let experiments = Config::parse(&self.config_name, &self.config).map(|config| config.experiments);
        let plots =
            experiments.into_iter().flatten().flat_map(|one| ["svg", "png"].map(|kind| format!("{}.{kind}", one.name)));
        plots.chain(TABLES.map(String::from)).collect()
    }
}

/// A folder that this process alone may write.
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    pub(crate) journal: Journal,
    /// The points of this sweep that are done, by their places in it.
    pub(crate) records: BTreeMap<usize, Record>,
    /// On a manifest that was damaged.
    pub(crate) note: Option<String>,
    plan: Option<u32>,
    build: u32,
    /// What this program ever measured here, by key.
    measured: HashMap<String, Record>,
}

impl Folder {
    /// Creates the folder, or takes up what the same program measured in it.
    pub(crate) fn open(path: &Path, manifest: Manifest, fresh: bool) -> Result<Self> {
        let name = path.display();
        pdmlab_lab::output::create_folder(path)?;
        let mut journal = Journal::lock(path)?;
        // One that is no JSON was cut or overwritten. One of a later version is to be refused.
        let is_json = |bytes: Vec<u8>| serde_json::from_slice::<serde_json::Value>(&bytes).is_ok();
        let is_whole = fs::read(path.join(MANIFEST)).ok().map(is_json);
        let earlier = (is_whole == Some(true)).then(|| Manifest::read(path)).transpose();
        let earlier = if fresh { earlier.unwrap_or(None) } else { earlier? };
        let taken_up = journal.take_up()?;
        let is_damaged = earlier.is_none() && taken_up.iter().any(|record| record.build.is_some());
        let note = (is_damaged && !fresh).then(|| {
            format!(
                "{name} has lost its {MANIFEST}, which is written anew; the points that this build measured are kept"
            )
        });
        ensure!(
            fresh || is_whole != Some(false) || is_damaged || taken_up.is_empty(),
            "{name} has a damaged {MANIFEST}, and its journal does not say which build wrote it; give --fresh to discard it"
        );
        let written = earlier.as_ref().or(is_damaged.then_some(&manifest)).map(Manifest::files).unwrap_or_default();
        if !fresh {
            let way_out = "choose another --out, or give `sweep` --fresh to discard it";
            let other = |earlier: &Manifest| {
                earlier.other_program(&manifest).or((earlier.shard != manifest.shard).then_some("shard"))
            };
            if let Some(what) = earlier.as_ref().and_then(other) {
                bail!("{name} holds a sweep with another {what}; {way_out}");
            }
            let is_ours = |file: &String| written.iter().any(|ours| ours.to_lowercase() == file.to_lowercase());
            if let Some(file) = manifest.files().iter().find(|file| !is_ours(file) && path.join(file).exists()) {
                bail!("{name} holds a {file} that no sweep here wrote; {way_out}");
            }
        }
        let is_discarded = fresh || earlier.is_none() && !is_damaged;
        if is_discarded {
            journal.cut(0)?;
        }
        // Tables and plots must not outlast the config that they show. The journal keeps their points.
        if fresh || earlier.is_some_and(|earlier| earlier.other_plan(&manifest).is_some()) {
            written.iter().map(|file| path.join(file)).filter(|file| file.exists()).try_for_each(fs::remove_file)?;
        }
        write_file(&path.join(MANIFEST), serde_json::to_string_pretty(&manifest)? + "\n")?;
        let (mut records, mut measured, plan) = (BTreeMap::new(), HashMap::new(), manifest.plan());
        let build = manifest.program_checksum;
        let is_ours = |record: &Record| !is_discarded && record.build.is_none_or(|its| its == build);
        for record in taken_up.into_iter().filter(Record::is_final).filter(is_ours) {
            // Without the manifest it is not known which shard they belong to, so each is looked up when it is wanted.
            records.extend((record.plan == plan && !is_damaged).then(|| (record.index, record.clone())));
            measured.insert(record.key.clone(), record);
        }
        Ok(Self { path: path.into(), journal, records, note, plan, build, measured })
    }

    /// Whether the point is done. If it was measured under another name, title, bound or device, it is done now.
    pub(crate) fn recall(&mut self, point: &Point) -> Result<bool> {
        if point.task.algorithm.is_volatile {
            return Ok(false);
        }
        let key = point.key();
        // A device's figures can change while the config does not.
        let on_device = |record: &Record| (record.row.device.clone(), record.row.device_seconds);
        let is_current = |record: &Record| on_device(record) == on_device(&record.clone().for_point(point));
        if self.records.get(&point.index).is_some_and(|record| record.key == key && is_current(record)) {
            return Ok(true);
        }
        let Some(earlier) = self.measured.get(&key) else { return Ok(false) };
        self.save(earlier.clone().for_point(point)).map(|()| true)
    }

    pub(crate) fn save(&mut self, record: Record) -> Result<()> {
        let record = Record { plan: self.plan, build: Some(self.build), ..record };
        self.journal.append(&record)?;
        self.records.insert(record.index, record);
        Ok(())
    }
}
