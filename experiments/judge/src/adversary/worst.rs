//! `pdmlab worst`: the search by itself, on a machine and at a size that the user names.

use anyhow::{Context, Result};
use pdmlab_formula::Sizes;
use pdmlab_lab::{Algorithm, Arguments, Family, Registry};
use pdmlab_points::{Record, Row, Watch, remarks};
use pdmlab_verdict::LEAST_MEMORIES;
use serde_json::{Value, json};

use super::arena::{Arena, Runner};
use super::recipes::{Recipe, Recipes};
use super::search::{RATIO, phase_ratios};
use crate::Trial;
use crate::bench::Bench;

/// Of the trial's budget.
const SHARE_OF_THE_SEARCH: f64 = 0.9;
/// If the budget does not pay for so many runs at the full size, the search begins on a model.
const ENOUGH_RUNS: f64 = 600.0;
/// The share of the budget that the model then gets.
const SHARE_OF_THE_MODEL: f64 = 0.5;
/// A model keeps blocks and memory of at least these sizes, and an input of so many memories.
const LEAST_OF_A_MODEL: Sizes = Sizes { n: 8, disks: 1, block: 16, memory: 1024 };
/// The share of its ratio that the champion keeps when it is made plainer.
const AS_BAD: f64 = 0.997;

/// The input with the greatest ratio that a search found.
#[derive(Clone)]
#[non_exhaustive]
pub struct Worst {
    /// Its run. If that [was stopped](Row::is_stopped), its counts are lower bounds.
    pub row: Row,
    /// The run on the first family.
    pub usual: Row,
    /// The arguments, from `run` on, that repeat it.
    pub command: Vec<String>,
    /// The phase whose share of the ratio rose most, with that share on the first family and on this input.
    pub phase: Option<(String, [f64; 2])>,
    /// How many runs the search made.
    pub runs: usize,
    #[doc(hidden)]
    pub input: (Family, Arguments),
}

impl Worst {
    /// What a user should know of it.
    #[doc(hidden)]
    pub fn remarks(&self, algorithm: &Algorithm) -> Vec<String> {
        let Row { size, memory, broken_assumption, .. } = &self.usual;
        let notes = [
            (*size < Some(LEAST_MEMORIES * memory))
                .then(|| "the input is not far beyond memory; raise -n or lower -M".into()),
            (!broken_assumption.is_empty())
                .then(|| format!("the bound assumes {broken_assumption}, which is not so here")),
            algorithm.is_average_case.then(|| format!("{} claims its bound for the average case only", algorithm.name)),
        ];
        notes.into_iter().flatten().map(|note| format!("note: {note}")).chain(remarks([&self.row])).collect()
    }

    /// What `pdmlab worst --json` prints.
    pub fn json(&self) -> Value {
        let Row { algorithm, bound, family, n, size, disks, block, memory, seed, ios, ratio, .. } = &self.row;
        let phase =
            self.phase.as_ref().map(|(name, [usual, own])| json!({"name": name, "usual_ratio": usual, "ratio": own}));
        json!({
            "algorithm": algorithm, "bound": bound, "family": family, "params": self.row.arguments(), "n": n, "N": size,
            "D": disks, "B": block, "M": memory, "seed": seed, "ios": ios, "ratio": ratio, "stopped": self.row.is_stopped(),
            "command": self.command, "phase": phase, "usual_family": self.usual.family, "usual_ratio": self.usual.ratio,
            "runs": self.runs,
        })
    }
}

/// The sizes, and ever smaller models of them. First B, M and n shrink together, which keeps the number of passes; then M
/// and n; then n.
fn models(full: Sizes, bench: &Bench) -> Vec<Sizes> {
    let smaller = |&Sizes { n, disks, block, memory }: &Sizes| {
        let (n, by) = (n / 2, if bench.is_dense() { 4 } else { 2 });
        let is_deep = bench.size(&Sizes { n, disks, block, memory }.into()) >= (LEAST_OF_A_MODEL.n * memory) as f64;
        let machines = [(block / by, memory / by), (block, memory / by)].into_iter();
        let machines = machines.filter(|&(its_block, memory)| {
            its_block >= LEAST_OF_A_MODEL.block.min(block) && memory >= LEAST_OF_A_MODEL.memory
        });
        let mut all =
            machines.chain(is_deep.then_some((block, memory))).map(|(block, memory)| Sizes { n, disks, block, memory });
        all.find(|&sizes| bench.task(&sizes.into(), 0).is_ok_and(|task| task.params().is_ok()))
    };
    std::iter::successors(Some(full), smaller).collect()
}

/// The recipes that did best on the largest model that the budget allows, the best first. There are none if it allows
/// the full size.
fn finalists(runner: &Runner, full: Sizes, trial: &Trial) -> Result<Vec<Recipe>> {
    let bench = runner.recipes.first();
    let models = models(full, bench);
    let [_, .., smallest] = models[..] else { return Ok(Vec::new()) };
    let Ok(pilot) = Arena::new(runner, smallest, trial.work_of_a_run()) else { return Ok(Vec::new()) };
    let work = |sizes: Sizes| pilot.usual_work() * bench.size(&sizes.into()) / bench.size(&smallest.into());
    let model = models.into_iter().find(|&sizes| ENOUGH_RUNS * work(sizes) <= runner.budget).unwrap_or(smallest);
    if model == full {
        return Ok(Vec::new());
    }
    let mut arena = Arena::new(runner, model, trial.work_of_a_run())?;
    arena.enter(runner.recipes.opening(), arena.most_transfers())?;
    arena.breed(&[RATIO], SHARE_OF_THE_MODEL * runner.budget, bench.seed)?;
    let (families, phases) = (arena.champions_of_families(RATIO), arena.champions_of_phases());
    let in_turn = (0..4).flat_map(|rank| [families.get(rank), phases.get(rank)]).flatten().copied();
    let plainer = in_turn.map(|place| Ok(arena.simplified(place, RATIO, AS_BAD)?.0));
    plainer.collect()
}

fn suffering_phase(usual: &Record, worst: &Record) -> Option<(String, [f64; 2])> {
    let before = |name: &str| phase_ratios(usual).find(|phase| phase.0 == name).map_or(0.0, |phase| phase.1);
    let rises = Vec::from_iter(phase_ratios(worst).map(|(name, ratio)| (name, [before(name), ratio])));
    let rise = |(_, [usual, own]): &(&str, [f64; 2])| own - usual;
    let greatest = rises.iter().map(rise).fold(0.0, f64::max);
    // A phase holds those within it, so the innermost that has most of the rise tells most.
    let chief = rises.iter().filter(|phase| greatest > 0.0 && rise(phase) > 0.75 * greatest);
    chief.max_by_key(|(name, _)| name.matches('/').count()).map(|&(name, ratios)| (name.into(), ratios))
}

/// Searches at these values of n, D, B and M, which may be formulas in each other.
pub fn worst(trial: &Trial, sizes: [&str; 4], registry: &Registry, watch: &dyn Watch) -> Result<Worst> {
    let (families, full) = trial.contest(sizes, registry)?;
    let recipes = Recipes::new(families, full);
    let runner = Runner::new(&recipes, trial, SHARE_OF_THE_SEARCH, false, watch);
    let (budget, seed) = (runner.budget, recipes.first().seed);

    let finalists = finalists(&runner, full, trial)?;
    let mut arena = Arena::new(&runner, full, 4.0 * budget.max(trial.work_of_a_run()))?;
    let patient = recipes.first().transfers_for(trial.work_of_a_run(), full.block);
    if finalists.is_empty() {
        arena.enter(recipes.opening(), arena.most_transfers())?;
    }
    for (rank, pair) in finalists.chunks(2).enumerate() {
        // A finalist is dearer than the usual input, often several times.
        if rank == 0 || runner.spent.get() + 4.0 * arena.usual_work() < budget {
            arena.enter(pair.into(), arena.most_transfers().min(patient.max(4 * arena.usual().transfers())))?;
        }
    }
    let has_work_left = runner.spent.get() + 16.0 * arena.usual_work() < budget;
    arena.breed(&[RATIO], if has_work_left { budget } else { 0.0 }, !seed)?;

    let (recipe, place) = loop {
        let mut place = *arena.ranking(RATIO).first().context("no input has a ratio to the bound")?;
        let mut recipe = arena.entrants[place].recipe.clone();
        if has_work_left {
            (recipe, place) = arena.simplified(place, RATIO, AS_BAD)?;
        }
        // With more time, the algorithm may yet refuse it.
        arena.resume(place, patient)?;
        if arena.counts(&arena.entrants[place].record.row) {
            break (recipe, place);
        }
    };

    let (bench, record) = (runner.recipes.bench(&recipe), &arena.entrants[place].record);
    let mut short = record.row.clone();
    short.params = bench.arguments.to_string();
    Ok(Worst {
        row: record.row.clone(),
        usual: arena.usual().row.clone(),
        command: short.command(),
        phase: suffering_phase(arena.usual(), record),
        runs: runner.runs.get(),
        input: (bench.family, bench.task(&record.row.sizes().into(), 0)?.arguments_of_family()?),
    })
}
