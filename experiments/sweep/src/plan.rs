//! The points of a sweep.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use pdmlab_config::{Config, Experiment, Setting, find_device};
use pdmlab_formula::suggest;
use pdmlab_lab::host::Host;
use pdmlab_lab::link::{Choices, MOST_POINTS, SIZES, Variable};
use pdmlab_lab::{Algorithm, Claim, Family, Options, Parameter, Registry, Task};
use pdmlab_points::{InputFile, Point};

use crate::shard::Shard;

/// A sweep that is checked and ready to run.
pub struct Plan {
    /// What it was made from.
    pub config: Config,
    /// The points of the shard, in order.
    pub points: Vec<Point>,
    /// On keys of the config that have no effect.
    pub notes: Vec<String>,
    pub(crate) host: Host,
    pub(crate) config_name: String,
    pub(crate) config_text: String,
    pub(crate) shard: Shard,
    /// The size of the whole sweep.
    pub(crate) total_points: usize,
    pub(crate) seeds: Vec<u64>,
    pub(crate) input_checksums: Vec<u32>,
}

/// A family or a file.
type Subject = (Option<Family>, Option<Arc<InputFile>>);

fn subjects(
    experiment: &Experiment,
    algorithms: &[Algorithm],
    registry: &Registry,
    folder: &Path,
) -> Result<Vec<Subject>> {
    let family = |name: &String| {
        let family = registry.family(name)?;
        algorithms.iter().try_for_each(|algorithm| family.check_suits(algorithm)).map(|()| (Some(family), None))
    };
    let file = |name: &String| InputFile::new(name, folder).map(|file| (None, Some(Arc::new(file))));
    let (families, files) = (&experiment.families, &experiment.files);
    let families = families.names.iter().map(|name| family(name).context(families.place.clone()));
    families.chain(files.names.iter().map(|name| file(name).context(files.place.clone()))).collect()
}

/// A parameter goes to the algorithms and families that declare it. Returns notes on keys that have no effect.
fn check_keys(experiment: &Experiment, algorithms: &[Algorithm], subjects: &[Subject]) -> Result<Vec<String>> {
    let of_families = subjects.iter().flat_map(|(family, _)| family).flat_map(Family::all_parameters);
    let mut known =
        Vec::from_iter(algorithms.iter().flat_map(Algorithm::all_parameters).chain(of_families).map(|one| one.name));
    known.sort_unstable();
    known.dedup();
    let mut idle = Vec::new();
    for Setting { name, choices, place, is_short_form } in experiment.grids.iter().flatten() {
        let is_off = matches!(choices, Choices::List(values) if values == &["false"]);
        let is_undirected = |algorithm: &&Algorithm| algorithm.all_parameters().all(|own| own.name != name);
        match algorithms.iter().find(is_undirected) {
            // It would answer another question than its rivals.
            Some(odd) if name == Parameter::DIRECTED.name && !is_off => {
                bail!("{place}: {} does not take `{name}`", odd.name)
            }
            _ if known.contains(&&**name) || SIZES.iter().any(|size| size.name == name) => {}
            _ if *is_short_form => idle.push((place, &**name)),
            _ => bail!("{place}: {}", suggest::unknown("parameter", name, &known)),
        }
    }
    let takes_embedded = !experiment.files.names.is_empty() && algorithms.iter().any(Algorithm::takes_embedded_files);
    idle.extend((experiment.embedded && !takes_embedded).then_some((&experiment.place, "embedded")));
    let idle_flags = experiment.reading.flags.iter().filter(|_| experiment.files.names.is_empty());
    idle.extend(idle_flags.map(|&(key, _)| (&experiment.place, key)));
    let claims = [(&experiment.bound, "bound"), (&experiment.assumptions, "assume")];
    let has_no_bound = algorithms.iter().all(|algorithm| algorithm.bound.is_none());
    idle.extend(
        claims
            .iter()
            .filter(|(given, _)| has_no_bound && !given.names.is_empty())
            .map(|(given, key)| (&given.place, *key)),
    );
    idle.sort_unstable();
    idle.dedup();
    Ok(idle
        .iter()
        .map(|(place, key)| format!("{place}: `{key}` has no effect on the experiment `{}`", experiment.name))
        .collect())
}

fn claim(experiment: &Experiment, algorithm: &Algorithm, family: Option<&Family>) -> Result<Claim> {
    let (mut claim, Experiment { bound, assumptions, .. }) = (Claim::new(algorithm, family)?, experiment);
    bound.names.iter().try_for_each(|text| claim.rebind(text)).context(bound.place.clone())?;
    assumptions.names.iter().try_for_each(|text| claim.assume(text)).context(assumptions.place.clone())?;
    Ok(claim)
}

/// Refuses what can be seen to be wrong with a task before it runs. A machine that is too small is not.
fn check_task(task: &Task, claim: &Claim, experiment: &Experiment, grid: &[Setting]) -> Result<()> {
    let place =
        |name: &str| grid.iter().find(|setting| setting.name == name).map_or(&experiment.place, |one| &one.place);
    for (name, value) in task.sizes.named().into_iter().skip(usize::from(task.family.is_none())) {
        ensure!(value > 0, "{}: n, D, B and M must be positive", place(name));
    }
    if let Some(family) = task.family {
        family.check_size(task.sizes.n).with_context(|| place("n").clone())?;
        let values = task.foreseen()?;
        if !experiment.bound.names.is_empty() && !claim.is_output_sensitive() {
            claim.bound_ios(&values).with_context(|| experiment.bound.place.clone())?;
        }
    }
    Ok(())
}

impl Plan {
    /// Whether it holds every point of its config.
    pub fn is_whole(&self) -> bool {
        self.shard == Shard::WHOLE
    }

    fn add_points(
        &mut self,
        experiment: &Experiment,
        registry: &Registry,
        folder: &Path,
        shared: &Options,
    ) -> Result<()> {
        let algorithms = experiment.algorithms.names.iter().map(|name| registry.algorithm(name));
        let algorithms = algorithms.collect::<Result<Vec<_>>>().context(experiment.algorithms.place.clone())?;
        let subjects = subjects(experiment, &algorithms, registry, folder)?;
        self.notes.extend(check_keys(experiment, &algorithms, &subjects)?);
        let mut options = Options { embedded: experiment.embedded, verify: true, ..shared.clone() };
        if let (None, Some(name)) = (&shared.device, experiment.device.names.first()) {
            options.device = Some(find_device(name, folder).context(experiment.device.place.clone())?);
        }
        (options.read, options.graph) = (experiment.reading.options.clone(), experiment.reading.graph);
        let mut seen = HashSet::new();
        for algorithm in algorithms {
            let mut points = Vec::new();
            for (family, file) in &subjects {
                let claim = Arc::new(claim(experiment, &algorithm, family.as_ref())?);
                for grid in &experiment.grids {
                    let given = |parameter: Parameter| {
                        let Setting { choices, place, .. } =
                            grid.iter().find(|one| one.name == parameter.name)?.clone();
                        Some(Variable { parameter, choices, place })
                    };
                    for (variant, mut task) in Task::all(registry, algorithm, *family, given, &options)? {
                        check_task(&task, &claim, experiment, grid)?;
                        let (place, total) =
                            (&experiment.place, self.points.len() + points.len() + experiment.seeds.len());
                        ensure!(total <= MOST_POINTS, "{place}: this goes over the limit of {MOST_POINTS} points");
                        for &seed in &experiment.seeds {
                            task.options.seed = seed;
                            let (experiment, task, claim) = (experiment.name.clone(), task.clone(), claim.clone());
                            let point = Point { file: file.clone(), ..Point::generated(&experiment, task, claim) };
                            points.extend(seen.insert(point.key()).then(|| (variant.clone(), point)));
                        }
                    }
                }
            }
            // Each variant of an algorithm runs through all inputs, as another algorithm would.
            points.sort_by(|a, b| a.0.cmp(&b.0));
            let first = self.points.len();
            self.points.extend((first..).zip(points).map(|(index, (_, point))| Point { index, ..point }));
        }
        Ok(())
    }

    /// Reads the text of a config and checks all of it, before any work starts. Its files are relative to the folder of
    /// `name`. `shared` has the hosting of all points, and any device that replaces the config's.
    pub fn new(name: &Path, text: &str, registry: &Registry, shard: Shard, shared: &Options) -> Result<Self> {
        let config_name = name.display().to_string();
        let mut config = Config::parse(&config_name, text)?;
        let (experiments, notes) = (std::mem::take(&mut config.experiments), std::mem::take(&mut config.notes));
        let (points, seeds, input_checksums, total_points, config_text) = (vec![], vec![], vec![], 0, text.into());
        let mut plan = Self {
            config,
            points,
            notes,
            host: registry.host,
            config_name,
            config_text,
            shard,
            total_points,
            seeds,
            input_checksums,
        };
        experiments.iter().try_for_each(|one| plan.add_points(one, registry, name.parent().unwrap_or(name), shared))?;
        plan.config.experiments = experiments;
        plan.seeds = plan.points.iter().map(|point| point.task.options.seed).collect();
        plan.seeds.sort_unstable();
        plan.seeds.dedup();
        plan.input_checksums = plan.points.iter().flat_map(|point| &point.file).map(|file| file.checksum).collect();
        plan.input_checksums.dedup();
        plan.total_points = plan.points.len();
        plan.points = shard.share_of(plan.points);
        Ok(plan)
    }
}
