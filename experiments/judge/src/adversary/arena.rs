//! Runs recipes on one machine, at about one size, and counts the work.

use std::cell::Cell;
use std::collections::HashMap;

use anyhow::Result;
use pdmlab_formula::Sizes;
use pdmlab_points::{Point, Record, Row, Watch, run_all};

use super::recipes::{Recipe, Recipes};
use crate::Trial;
use crate::bench::Setting;
use crate::rounds::failure;

/// An input may be so many times larger than the first family's, or smaller. Else its n is changed, or it is left out.
const MOST_SIZE_FACTOR: f64 = 6.0;
/// The judge sets costs for each item side by side, which favours a larger input.
const MOST_SIZE_FACTOR_FOR_THE_JUDGE: f64 = 3.0;

/// What all the arenas of one search share.
pub(super) struct Runner<'a> {
    pub(super) recipes: &'a Recipes<'a>,
    watch: &'a dyn Watch,
    jobs: usize,
    /// Whether only what the judge admits is run.
    keeps_to_claim: bool,
    /// The work that the whole search may take.
    pub(super) budget: f64,
    pub(super) spent: Cell<f64>,
    pub(super) runs: Cell<usize>,
}

impl<'a> Runner<'a> {
    /// For a search that gets this share of the trial's budget.
    pub(super) fn new(
        recipes: &'a Recipes,
        trial: &Trial,
        share: f64,
        keeps_to_claim: bool,
        watch: &'a dyn Watch,
    ) -> Self {
        let (jobs, budget) = (recipes.first().registry.host.workers(trial.jobs), share * trial.budget());
        Self { recipes, watch, jobs, keeps_to_claim, budget, spent: 0.0.into(), runs: 0.into() }
    }
}

/// A recipe that has run.
pub(super) struct Entrant {
    pub(super) recipe: Recipe,
    pub(super) record: Record,
}

pub(super) struct Arena<'a> {
    pub(super) runner: &'a Runner<'a>,
    /// For the first family.
    pub(super) sizes: Sizes,
    /// Roughly N, on that family.
    size: f64,
    /// The first is that family with its defaults.
    pub(super) entrants: Vec<Entrant>,
    /// The place among them of each run. Two recipes may come to the same one.
    places: HashMap<String, usize>,
}

impl<'a> Arena<'a> {
    /// Runs the first family, for at most this much work.
    pub(super) fn new(runner: &'a Runner<'a>, sizes: Sizes, most_work: f64) -> Result<Self> {
        let (first, bench) = (runner.recipes.plain(0), runner.recipes.first());
        let (entrants, places) = Default::default();
        let mut arena = Self { runner, sizes, size: bench.size(&sizes.into()), entrants, places };
        arena.enter(vec![first], bench.transfers_for(most_work, sizes.block))?;
        match arena.entrants.first().map(|first| &first.record.row) {
            Some(row) if row.is_ok() || row.is_stopped() => Ok(arena),
            Some(row) => Err(failure(row)),
            None => anyhow::bail!("the family `{}` cannot be run at {sizes}", bench.family.name),
        }
    }

    pub(super) fn usual(&self) -> &Record {
        &self.entrants[0].record
    }

    /// The work of that run.
    pub(super) fn usual_work(&self) -> f64 {
        self.runner.recipes.first().work_of(self.usual())
    }

    /// Whether a run can be set beside the usual one.
    pub(super) fn counts(&self, row: &Row) -> bool {
        let usual = &self.usual().row;
        row.ratio.is_some() && (row.broken_assumption.is_empty() || row.broken_assumption == usual.broken_assumption)
    }

    /// The budget is for an input of the usual size, and grows with a larger one.
    fn point(&self, recipe: &Recipe, most_transfers: u64) -> Option<Point> {
        let (bench, mut setting) = (self.runner.recipes.bench(recipe), Setting::from(self.sizes));
        // A clique has as many edges as a sparse graph with far fewer vertices.
        while bench.is_dense() && bench.size(&setting) > 2.0 * self.size && setting.sizes.n > 1 {
            setting.sizes.n /= 2;
        }
        while bench.size(&setting) * MOST_SIZE_FACTOR < self.size && setting.sizes.n < 1 << 26 {
            setting.sizes.n *= 2;
        }
        let is_allowed = match self.runner.keeps_to_claim {
            true => bench.admits(&setting) && bench.size(&setting) <= MOST_SIZE_FACTOR_FOR_THE_JUDGE * self.size,
            false => bench.size(&setting) <= MOST_SIZE_FACTOR * self.size,
        };
        let task = bench.task(&setting, 0).ok().filter(|_| is_allowed)?;
        let most_transfers = (most_transfers as f64 * (bench.size(&setting) / self.size).max(1.0)) as u64;
        Some(Point { most_transfers, ..Point::generated("search", task, bench.claim) })
    }

    /// Runs those that are new, and gives the place of each among the entrants, if it can be run. A wrong answer, a panic
    /// or a breach of M is an error.
    pub(super) fn enter(&mut self, recipes: Vec<Recipe>, most_transfers: u64) -> Result<Vec<Option<usize>>> {
        let (first_new, mut points, mut places) = (self.entrants.len(), Vec::new(), Vec::new());
        for recipe in recipes {
            places.push(self.point(&recipe, most_transfers).map(|point| {
                *self.places.entry(point.key()).or_insert_with(|| {
                    self.entrants.push(Entrant { recipe, record: Record::default() });
                    points.push(point);
                    self.entrants.len() - 1
                })
            }));
        }
        self.run(&points, &Vec::from_iter(first_new..self.entrants.len())).map(|()| places)
    }

    /// Runs an entrant that was stopped again, with a larger budget.
    pub(super) fn resume(&mut self, place: usize, most_transfers: u64) -> Result<()> {
        let Entrant { recipe, record } = &self.entrants[place];
        let is_worth_it = record.row.is_stopped() && most_transfers > record.transfers();
        self.run(&Vec::from_iter(self.point(recipe, most_transfers).filter(|_| is_worth_it)), &[place])
    }

    fn run(&mut self, points: &[Point], places: &[usize]) -> Result<()> {
        let Runner { watch, jobs, budget, spent, runs, .. } = self.runner;
        let bench = self.runner.recipes.first();
        run_all(&Vec::from_iter(points), &bench.registry.host, *jobs, *watch, &mut |at, record| {
            // Whole units add up to the same in any order.
            spent.update(|spent| spent + bench.work_of(&record).round());
            runs.update(|runs| runs + 1);
            self.entrants[places[at]].record = record;
            watch.progress(runs.get(), (runs.get() as f64 * (budget / spent.get()).max(1.0)) as usize)
        })?;
        let mut records = places.iter().map(|&place| &self.entrants[place].record);
        records.find(|record| record.is_fault).map_or(Ok(()), |record| Err(failure(&record.row)))
    }
}
