//! The reunion of a sweep's shards.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use pdmlab_points::Record;

use crate::{Manifest, Shard, journal};

/// The manifest and records of the whole sweep, if these are all its shards, finished.
pub(crate) fn read_all(folders: &[PathBuf]) -> Result<(Manifest, Vec<Record>)> {
    let Some(first_folder) = folders.first() else { bail!("there is no shard to merge") };
    let first = Manifest::read(first_folder)?;
    let (mut numbers, mut records) = (BTreeMap::new(), BTreeMap::new());
    for folder in folders {
        let (manifest, name) = (Manifest::read(folder)?, folder.display());
        let other_count = (manifest.shard.of != first.shard.of).then_some("number of shards");
        if let Some(what) = first.other_plan(&manifest).or(first.other_program(&manifest)).or(other_count) {
            bail!("the shard {name} has another {what} than {}", first_folder.display());
        }
        if let Some(twin) = numbers.insert(manifest.shard.number, folder) {
            bail!("{} and {name} are both shard {}", twin.display(), manifest.shard.number);
        }
        ensure!(folder.join("results.csv").exists(), "the shard {name} is unfinished; run its command again");
        let current = journal::read(folder)?.into_iter().filter(|record| {
            record.plan == manifest.plan() && record.build.is_none_or(|build| build == manifest.program_checksum)
        });
        records.extend(current.map(|record| (record.index, record)));
    }
    if let Some(missing) = (1..=first.shard.of).find(|number| !numbers.contains_key(number)) {
        bail!("shard {missing} of {} is missing", first.shard.of);
    }
    let (held, points) = (records.len(), first.points);
    ensure!(
        records.keys().copied().eq(0..points),
        "the shards hold {held} of {points} points; run their commands again"
    );
    Ok((Manifest { shard: Shard::WHOLE, ..first }, records.into_values().collect()))
}
