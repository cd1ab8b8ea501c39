//! What changed between two sweeps.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use pdmlab_verdict::group_by;

use crate::tables::Key;
use crate::{Config, Manifest, Row, Tables};

/// A point whose cost is not what it was.
pub struct Change {
    /// Its new row.
    pub new: Row,
    /// The old and the new: I/Os, or for an in-memory algorithm its peak heap. A point that failed has none.
    pub costs: [Option<u64>; 2],
    /// The phases of `solve` whose I/Os changed, with the old and the new. Empty unless both folders keep phases.
    pub phases: Vec<(String, [Option<u64>; 2])>,
}

impl Change {
    /// To run at all is better than to fail.
    pub fn is_better(&self) -> bool {
        let [old, new] = self.costs.map(|cost| cost.unwrap_or(u64::MAX));
        new.cmp(&old) == Ordering::Less
    }
}

/// The points of two sweeps, paired.
#[derive(Default)]
pub struct Comparison {
    /// How many cost what they did.
    pub same: usize,
    /// The others that both have, in the order of the new one.
    pub changes: Vec<Change>,
    /// How many only the old one has.
    pub only_old: usize,
    /// How many only the new one has.
    pub only_new: usize,
}

fn cost(row: &Row) -> Option<u64> {
    row.ios.or(row.peak_heap_bytes)
}

fn changed_phases(sides: [(&Tables, &Row); 2]) -> Vec<(String, [Option<u64>; 2])> {
    if !sides.iter().all(|(tables, _)| tables.has_phases) {
        return Vec::new();
    }
    let [old, new] = sides.map(|(tables, row)| tables.phases(row));
    let names = new.iter().chain(old).map(|phase| &phase.phase).filter(|name| name.starts_with("solve/"));
    let costs = |name: &String| {
        [old, new].map(|phases| phases.iter().find(|phase| phase.phase == *name).map(|phase| phase.ios))
    };
    let all = group_by(names, |&name| name).into_iter().map(|alike| (alike[0].clone(), costs(alike[0])));
    all.filter(|(_, [old, new])| old != new).collect()
}

impl Comparison {
    /// Pairs the points of two folders, or of their `results.csv` alone, by experiment, algorithm, input, machine, seed and parameters.
    pub fn of(old: &Path, new: &Path) -> Result<Self> {
        let [before, after] = [old, new].map(|path| (!path.is_file()).then(|| Manifest::read(path)).transpose());
        let manifests = Vec::from_iter(after?.into_iter().chain(before?));
        let has_parameters = manifests.iter().all(|manifest| manifest.format_version > 1);
        let config = manifests.first().map(|one| Config::parse(&one.config_name, &one.config)).transpose()?;
        let experiments = config.map(|config| config.experiments).unwrap_or_default();
        let key = |row: &Row| {
            // A file's n is not known where its run failed.
            let is_file =
                experiments.iter().any(|one| one.name == row.experiment && one.files.names.contains(&row.family));
            let params = if has_parameters { row.params.clone() } else { String::new() };
            let mut paired = row.clone();
            paired.params = params;
            paired.n = if is_file { 0 } else { row.n };
            Key::of(&paired)
        };
        let (old, new, mut found) = (Tables::read(old)?, Tables::read(new)?, Self::default());
        let mut unpaired: HashMap<_, _> = old.rows.iter().map(|row| (key(row), row)).collect();
        for row in &new.rows {
            match unpaired.remove(&key(row)) {
                None => found.only_new += 1,
                Some(before) if cost(before) == cost(row) => found.same += 1,
                Some(before) => {
                    let phases = changed_phases([(&old, before), (&new, row)]);
                    found.changes.push(Change { new: row.clone(), costs: [cost(before), cost(row)], phases });
                }
            }
        }
        Ok(Self { only_old: old.rows.len() - found.same - found.changes.len(), ..found })
    }

    /// How many are better, and how many worse.
    pub fn better_and_worse(&self) -> [usize; 2] {
        let better = self.changes.iter().filter(|change| change.is_better()).count();
        [better, self.changes.len() - better]
    }

    /// The counts, in a line.
    pub fn summary(&self) -> String {
        let (Self { same, only_old, only_new, .. }, [better, worse]) = (self, self.better_and_worse());
        format!("{same} same, {better} better, {worse} worse, {only_old} only old, {only_new} only new")
    }
}
