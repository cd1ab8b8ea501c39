//! The points of a sweep, and their division into shards.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use pdmlab_formats::Text;
use pdmlab_simulator::{Backend, ITEM_BYTES};
use serde::{Deserialize, Serialize};

use super::config::{BUILT_IN, Config, Experiment, MAX_POINTS};
use crate::family::Family;
use crate::input::Input;
use crate::job::Policy;
use crate::{Algorithm, Bound, Feature, InputKind, Registry, suggest};

/// Share `number` of `of`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) number: usize,
    pub(super) of: usize,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { number: 1, of: 1 };
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(number, of)| number.parse().ok().zip(of.parse().ok()));
        let valid = parts.filter(|&(number, of)| (1..=of).contains(&number) && of <= MAX_POINTS);
        valid.map(|(number, of)| Self { number, of }).ok_or(format!("a shard is I/K, with 1 ≤ I ≤ K ≤ {MAX_POINTS}"))
    }
}

/// What a point runs on.
#[derive(Clone)]
pub(crate) enum Subject {
    Family(Family),
    File { name: String, path: PathBuf, bytes: u64 },
}

impl Subject {
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Family(family) => family.name,
            Self::File { name, .. } => name,
        }
    }
}

pub(crate) struct Point {
    /// Its place in the whole sweep.
    pub(super) index: usize,
    pub(crate) experiment: Arc<Experiment>,
    pub(crate) algorithm: Algorithm,
    /// The pager's replacement policy, where the config names any.
    pub(super) policy: Option<Policy>,
    pub(crate) subject: Subject,
    pub(crate) n: u64,
    pub(crate) disks: u64,
    pub(crate) block: u64,
    pub(crate) memory: u64,
    pub(crate) seed: u64,
}

impl Point {
    pub(super) fn open_input(&self) -> Result<Input> {
        match &self.subject {
            Subject::Family(family) => Ok(Input::Generated { family: *family, n: self.n }),
            Subject::File { path, .. } => Input::open(path, self.algorithm.input, &self.experiment.options.read),
        }
    }

    /// Roughly N. A file takes some eight bytes for each edge.
    fn estimated_size(&self) -> u64 {
        match &self.subject {
            Subject::Family(family) => family.estimated_size(self.n),
            Subject::File { bytes, .. } => bytes / 4,
        }
    }

    /// A generous estimate of the RAM that the point takes, its checker included.
    pub(crate) fn estimated_bytes(&self, backend: &Backend) -> u64 {
        let (checker, on_disk) = if self.algorithm.input == InputKind::Keys { (24, 24) } else { (96, 128) };
        // The simulator keeps an address for each block.
        let tables = 2 * on_disk / self.block;
        let recording = if self.policy == Some(Policy::Optimal) { 2048 } else { 0 };
        let for_each = checker + recording + tables + if *backend == Backend::Memory { on_disk } else { 0 };
        let data = self.estimated_size().saturating_mul(for_each);
        data.saturating_add(self.memory.saturating_mul(ITEM_BYTES as u64).min(data)).saturating_add(4 << 20)
    }

    /// Running time, in arbitrary units. Whole numbers, so that every host divides the points alike.
    fn estimated_cost(&self) -> u128 {
        let size = u128::from(self.estimated_size().max(2));
        let for_each = match self.algorithm.bound {
            None | Some(Bound::Scan) => 8,
            Some(Bound::SortLog) => size.ilog2().pow(2),
            Some(_) => 2 * size.ilog2(),
        };
        size * u128::from(for_each)
    }
}

pub(crate) struct Plan {
    pub(super) config_name: String,
    pub(super) config_text: String,
    pub(super) shard: Shard,
    /// The size of the whole sweep.
    pub(super) total_points: usize,
    pub(super) seeds: Vec<u64>,
    pub(super) files: Vec<PathBuf>,
    /// The points of the shard, in order.
    pub(crate) points: Vec<Point>,
    pub(crate) backend: Backend,
}

/// A built-in name wins over a folder of that name, but not over a file.
fn read_config(path: &Path) -> Result<String> {
    let is_bare = path.components().count() == 1 && path.extension().is_none() && path != Path::new("-");
    if is_bare && !path.is_file() {
        return Ok(suggest::find("config", &path.to_string_lossy(), BUILT_IN.iter().copied())?.into());
    }
    Ok(Text::open(path)?.into_string()?)
}

fn subjects(experiment: &Experiment, algorithms: &[Algorithm], folder: &Path) -> Result<Vec<Subject>> {
    let family = |name: &String| {
        let family = Family::named(name)?;
        algorithms.iter().try_for_each(|algorithm| family.check_suits(algorithm))?;
        experiment.n.iter().try_for_each(|&n| family.check_size(n))?;
        anyhow::Ok(Subject::Family(family))
    };
    let file = |name: &String| {
        let path = folder.join(name);
        let found = path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(found.is_file(), "{} is not a file", path.display());
        Ok(Subject::File { name: name.clone(), path, bytes: found.len() })
    };
    let (families, files) = (&experiment.families, &experiment.files);
    let families = families.names.iter().map(|name| family(name).context(families.place.clone()));
    families.chain(files.names.iter().map(|name| file(name).context(files.place.clone()))).collect()
}

fn add_points(points: &mut Vec<Point>, experiment: Experiment, registry: &Registry, folder: &Path) -> Result<()> {
    let algorithm = |name: &String| {
        let algorithm = registry.find(name)?;
        let takes_options = !experiment.options.directed || algorithm.features.contains(&Feature::Directed);
        ensure!(takes_options, "{name} does not take `directed`");
        Ok(algorithm)
    };
    let algorithms = experiment.algorithms.names.iter().map(algorithm).collect::<Result<Vec<_>>>();
    let algorithms = algorithms.context(experiment.algorithms.place.clone())?;
    let subjects = subjects(&experiment, &algorithms, folder)?;
    let variants = |algorithm: Algorithm| match &experiment.policies[..] {
        policies @ [_, ..] if algorithm.features.contains(&Feature::Paging) => {
            policies.iter().map(|&policy| (algorithm, Some(policy))).collect()
        }
        _ => vec![(algorithm, None)],
    };
    let algorithms: Vec<_> = algorithms.into_iter().flat_map(variants).collect();
    let experiment = Arc::new(experiment);
    let axes = [&experiment.n, &experiment.disks, &experiment.block, &experiment.memory, &experiment.seeds];
    let settings = axes.iter().fold(1usize, |count, axis| count.saturating_mul(axis.len()));
    let total = settings.saturating_mul(algorithms.len() * subjects.len()).saturating_add(points.len());
    let place = &experiment.algorithms.place;
    ensure!(total <= MAX_POINTS, "{place}: this makes {total} points, over the limit of {MAX_POINTS}");
    for (&(algorithm, policy), subject) in
        algorithms.iter().flat_map(|algorithm| subjects.iter().map(move |s| (algorithm, s)))
    {
        for setting in 0..settings {
            // The digits of `setting`; the last axis turns fastest.
            let mut place_value = settings;
            let [n, disks, block, memory, seed] = axes.map(|axis| {
                place_value /= axis.len();
                axis[setting / place_value % axis.len()]
            });
            let (index, experiment, subject) = (points.len(), experiment.clone(), subject.clone());
            points.push(Point { index, experiment, algorithm, policy, subject, n, disks, block, memory, seed });
        }
    }
    Ok(())
}

/// The costliest point goes to the shard with the least work, and so on.
fn keep_shard(mut points: Vec<Point>, shard: Shard) -> Vec<Point> {
    let mut loads: BinaryHeap<_> = (1..=shard.of).map(|number| Reverse((0, number))).collect();
    points.sort_by_key(|point| Reverse(point.estimated_cost()));
    points.retain(|point| {
        loads.peek_mut().is_some_and(|mut least| {
            least.0.0 += point.estimated_cost();
            least.0.1 == shard.number
        })
    });
    points.sort_by_key(|point| point.index);
    points
}

impl Plan {
    /// Reads a config and checks all of it, before any work starts.
    pub(crate) fn new(path: &Path, registry: &Registry, shard: Shard, backend: Backend) -> Result<Self> {
        let (config_name, config_text) = (path.display().to_string(), read_config(path)?);
        let mut points = Vec::new();
        for experiment in Config::parse(&config_name, &config_text)?.experiments {
            add_points(&mut points, experiment, registry, path.parent().unwrap_or(path))?;
        }
        let mut seeds: Vec<_> = points.iter().map(|point| point.seed).collect();
        seeds.sort_unstable();
        seeds.dedup();
        let file =
            |point: &Point| if let Subject::File { path, .. } = &point.subject { Some(path.clone()) } else { None };
        let mut files: Vec<_> = points.iter().filter_map(file).collect();
        files.dedup();
        let (total_points, points) = (points.len(), keep_shard(points, shard));
        Ok(Self { config_name, config_text, shard, total_points, seeds, files, points, backend })
    }
}
