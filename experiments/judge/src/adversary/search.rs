//! The search itself: recipes are bred from the champions of several contests.

use anyhow::Result;
use pdmlab_points::{Record, Row};
use pdmlab_verdict::group_by;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::arena::Arena;
use super::recipes::Recipe;

/// So many recipes are bred before any is run, however many cores there are; and one more for each so many that have run.
const BROOD: usize = 8;
const RUNS_FOR_ONE_MORE: usize = 32;
/// After so many broods with nothing new in them, all has been tried.
const MOST_BARREN_BROODS: usize = 8;
/// More runs find little more, and the search's own work would show.
const MOST_RUNS: usize = 6000;
/// A third of the parents are among so many of the best.
const ELITE: usize = 6;
/// A run is stopped when it has cost so many times the usual one, or twice the best that has ended.
const PATIENCE: u64 = 16;

/// What a contest is for.
pub(super) type Score = fn(&Row) -> f64;

pub(super) const RATIO: Score = |row| row.ratio.unwrap_or(0.0);
/// An input that is dear for its size may have a bound to match, and be the worst for another bound.
pub(super) const COST_OF_AN_ITEM: Score = |row| row.ios.unwrap_or(0) as f64 / row.size.unwrap_or(1).max(1) as f64;

/// The I/Os of each phase of `solve`, divided by the bound.
pub(super) fn phase_ratios(record: &Record) -> impl Iterator<Item = (&str, f64)> {
    let bound = record.row.bound_ios.unwrap_or(f64::INFINITY);
    record.phases.iter().filter_map(move |phase| Some((phase.phase.strip_prefix("solve/")?, phase.ios as f64 / bound)))
}

impl Arena<'_> {
    /// The places of the entrants that count, the best first. Of two that are as good, the earlier is the plainer.
    pub(super) fn ranking(&self, score: Score) -> Vec<usize> {
        let row = |place: usize| &self.entrants[place].record.row;
        let mut places = Vec::from_iter((0..self.entrants.len()).filter(|&place| self.counts(row(place))));
        places.sort_by(|&a, &b| score(row(b)).total_cmp(&score(row(a))));
        places
    }

    /// The best of each family, the best first.
    pub(super) fn champions_of_families(&self, score: Score) -> Vec<usize> {
        group_by(self.ranking(score), |&place| self.entrants[place].recipe.family).iter().map(|all| all[0]).collect()
    }

    /// For each phase, the entrant on which it costs most. Two of those together may beat all others.
    pub(super) fn champions_of_phases(&self) -> Vec<usize> {
        let of_each =
            |place: usize| phase_ratios(&self.entrants[place].record).map(move |(name, ratio)| (name, ratio, place));
        let by_phase = group_by(self.ranking(RATIO).into_iter().flat_map(of_each), |&(name, ..)| name);
        by_phase.iter().filter_map(|all| Some(all.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1))?.2)).collect()
    }

    /// The budget of a run.
    pub(super) fn most_transfers(&self) -> u64 {
        let best =
            self.ranking(RATIO).into_iter().map(|place| &self.entrants[place].record).find(|one| one.row.is_ok());
        (PATIENCE * self.usual().transfers()).max(2 * best.map_or(0, Record::transfers))
    }

    /// Breeds recipes until the search has done this much work in all.
    pub(super) fn breed(&mut self, scores: &[Score], until: f64, seed: u64) -> Result<()> {
        let (mut rng, mut barren, runner) = (ChaCha8Rng::seed_from_u64(seed), 0, self.runner);
        while runner.spent.get() < until && barren < MOST_BARREN_BROODS && self.entrants.len() < MOST_RUNS {
            let elite = Vec::from_iter(scores.iter().flat_map(|&score| self.ranking(score).into_iter().take(ELITE)));
            let niche = |&place: &usize| runner.recipes.niche(&self.entrants[place].recipe);
            let of_niches = scores.iter().flat_map(|&score| group_by(self.ranking(score), niche)).map(|all| all[0]);
            let has_room =
                |&place: &usize| !runner.recipes.bench(&self.entrants[place].recipe).family.own_parameters().is_empty();
            let (of_niches, of_phases) = (Vec::from_iter(of_niches.filter(has_room)), self.champions_of_phases());
            let child = |_| {
                let parents = [&elite, &elite, &of_niches, &of_niches, &of_phases].get(rng.random_range(0..6)).copied();
                match parents.and_then(|parents| parents.choose(&mut rng)) {
                    Some(&parent) => runner.recipes.mutated(&self.entrants[parent].recipe, &mut rng),
                    None => runner.recipes.fresh(&mut rng),
                }
            };
            let before = self.entrants.len();
            let brood = (0..BROOD + before / RUNS_FOR_ONE_MORE).map(child).collect();
            self.enter(brood, self.most_transfers())?;
            barren = if self.entrants.len() == before { barren + 1 } else { 0 };
        }
        Ok(())
    }

    /// Puts an entrant's parameters back to their defaults, for as long as it keeps this share of its score.
    pub(super) fn simplified(&mut self, place: usize, score: Score, share: f64) -> Result<(Recipe, usize)> {
        let mut best = (self.entrants[place].recipe.clone(), place);
        let own = score(&self.entrants[place].record.row);
        let least = (share * own).max(own.min(score(&self.usual().row)));
        let budget = self.most_transfers().max(self.entrants[place].record.transfers());
        loop {
            let simpler = best.0.simpler();
            let places = self.enter(simpler.clone(), budget)?;
            places.iter().flatten().try_for_each(|&place| self.resume(place, budget))?;
            let row = |place: usize| &self.entrants[place].record.row;
            let run = simpler.into_iter().zip(places).filter_map(|(recipe, place)| Some((recipe, place?)));
            let good = run.filter(|&(_, place)| self.counts(row(place)) && score(row(place)) >= least);
            match good.max_by(|a, b| score(row(a.1)).total_cmp(&score(row(b.1)))) {
                Some(found) => best = found,
                None => return Ok(best),
            }
        }
    }
}
