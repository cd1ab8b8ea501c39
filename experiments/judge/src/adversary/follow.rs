//! The judge's short search. Its champions are taken to larger sizes, and those that pull ahead are judged in full.

use anyhow::Result;
use pdmlab_formula::Sizes;
use pdmlab_formula::count::{brief, grouped};
use pdmlab_formula::order::{DISKS, MEMORY};
use pdmlab_points::{Watch, method};
use pdmlab_verdict::group_by;
use pdmlab_verdict::thresholds::{GROWING_LEAD, LARGE_LEAD};

use super::arena::{Arena, Entrant, Runner};
use super::recipes::{Recipe, Recipes};
use super::search::{COST_OF_AN_ITEM, RATIO, Score};
use crate::Trial;
use crate::bench::{Bench, Setting};
use crate::inquiry::Inquiry;

/// Of the trial's budget, for breeding. The opening is run whatever it costs.
const SHARE_OF_THE_SEARCH: f64 = 0.08;
/// The champions go to larger machines until the search has taken so many times that.
const MOST_OVERDRAFT: f64 = 3.0;
/// The search moves to several disks if it can pay for so many runs there.
const ENOUGH_RUNS: f64 = 200.0;
/// Its inputs fill memory so many times, and the larger ones are so many times larger again.
const DEPTH: u64 = 8;
const MOST_CHAMPIONS: usize = 4;
/// The share of its score that a champion keeps when it is made plainer.
const NEARLY_AS_BAD: f64 = 0.9;
const CONTESTS: [Score; 2] = [RATIO, COST_OF_AN_ITEM];

/// For each contest, how many times dearer an input is than the usual families.
type Leads = [f64; CONTESTS.len()];

/// What the search found.
pub(crate) struct Survey<'a> {
    /// The inputs that are to be judged beside the usual families.
    pub(crate) followed: Vec<Bench<'a>>,
    /// In sentences.
    pub(crate) account: String,
}

impl Survey<'_> {
    fn left_out(cause: &str) -> Self {
        Self { followed: Vec::new(), account: format!("No worse input was searched for, since {cause}.") }
    }
}

struct Champion {
    recipe: Recipe,
    /// Where it was found.
    near: Leads,
    /// The greatest there or on a larger machine or input.
    anywhere: Leads,
    /// Whether a run of it was stopped, so that those are lower bounds.
    was_stopped: bool,
}

impl Champion {
    fn pulls_ahead(&self, contest: usize) -> bool {
        self.was_stopped || self.anywhere[contest] >= LARGE_LEAD.min(GROWING_LEAD * self.near[contest].max(1.0))
    }

    fn greatest_lead(&self) -> f64 {
        self.anywhere.into_iter().fold(0.0, f64::max)
    }
}

impl Arena<'_> {
    /// The usual families are the first `usual` of the search.
    fn leads(&self, place: usize, usual: usize) -> Leads {
        let is_usual = |one: &&Entrant| one.recipe.family < usual && one.recipe.simpler().is_empty();
        let row = &self.entrants[place].record.row;
        CONTESTS.map(|score| {
            let dearest = self.entrants.iter().filter(is_usual).map(|one| score(&one.record.row)).fold(0.0, f64::max);
            if dearest > 0.0 && self.counts(row) { score(row) / dearest } else { 0.0 }
        })
    }

    /// The best of the best families, from each contest in turn.
    fn champions(&mut self, usual: usize) -> Result<Vec<Champion>> {
        let mut ranked =
            CONTESTS.map(|score| self.champions_of_families(score).into_iter().zip(std::iter::repeat(score)));
        let in_turn = (0..MOST_CHAMPIONS).flat_map(|_| ranked.each_mut().map(Iterator::next)).flatten();
        let leading =
            in_turn.filter(|&(place, _)| self.leads(place, usual).iter().any(|&lead| lead >= GROWING_LEAD.sqrt()));
        let mut champions = Vec::new();
        for alike in group_by(leading, |&(place, _)| place).into_iter().take(MOST_CHAMPIONS) {
            let (recipe, place) = self.simplified(alike[0].0, alike[0].1, NEARLY_AS_BAD)?;
            let (near, was_stopped) = (self.leads(place, usual), self.entrants[place].record.row.is_stopped());
            champions.push(Champion { recipe, near, anywhere: near, was_stopped });
        }
        Ok(champions)
    }

    /// Sets the champions against the usual families here.
    fn try_out(&mut self, champions: Vec<&mut Champion>, usual: usize) -> Result<()> {
        let plain = (0..usual).map(|family| self.runner.recipes.plain(family));
        let recipes = champions.iter().map(|champion| champion.recipe.clone()).chain(plain).collect();
        let places = self.enter(recipes, self.most_transfers())?;
        for (champion, place) in champions.into_iter().zip(places).filter_map(|(one, place)| Some((one, place?))) {
            champion.anywhere.iter_mut().zip(self.leads(place, usual)).for_each(|(most, lead)| *most = most.max(lead));
            champion.was_stopped |= self.entrants[place].record.row.is_stopped();
        }
        Ok(())
    }

    fn account(&self, champions: &[Champion], followed: &[&Champion]) -> String {
        let recipes = &self.runner.recipes;
        let name = |one: &Champion| method(recipes.bench(&one.recipe).family.name, &recipes.changes(&one.recipe));
        let finding = match champions.iter().max_by(|a, b| a.greatest_lead().total_cmp(&b.greatest_lead())) {
            None => "None was much dearer than the usual ones.".into(),
            Some(best) if followed.is_empty() => format!(
                "The dearest, {}, costs {} times as much as the usual ones, and does not pull ahead at larger sizes.",
                name(best),
                brief(best.greatest_lead())
            ),
            Some(_) => format!("It added {}.", Vec::from_iter(followed.iter().map(|one| name(one))).join(" and ")),
        };
        let rows = self.entrants.iter().map(|entrant| &entrant.record.row);
        let refused = Vec::from_iter(rows.filter(|row| !row.is_ok() && !row.is_stopped()));
        let refusals = refused.first().map_or(String::new(), |first| {
            format!(
                " {} ended in an error and were left out, as on `{}`: {}.",
                refused.len(),
                first.family,
                first.status
            )
        });
        format!("A search tried {} inputs. {finding}{refusals}", grouped(self.entrants.len() as u64))
    }
}

/// The sizes two steps further along an edge of the assumptions. A step that quadruples M stands for two.
fn further(sizes: Sizes, steps: [u32; 4]) -> Sizes {
    let (sizes, count) = (<[u64; 4]>::from(sizes), if steps[MEMORY] > 1 { 1 } else { 2 });
    Sizes::from(std::array::from_fn(|at| sizes[at] << (count * steps[at])))
}

/// The arena at `start`, or on several disks if that is cheap.
fn first_arena<'a>(runner: &'a Runner<'a>, start: Sizes, edges: &[[u32; 4]], most_work: f64) -> Result<Arena<'a>> {
    let (arena, bench) = (Arena::new(runner, start, most_work)?, runner.recipes.first());
    let is_cheap = |wider: &Sizes| {
        let growth = bench.size(&(*wider).into()) / bench.size(&start.into());
        bench.admits(&(*wider).into()) && ENOUGH_RUNS * growth * arena.usual_work() <= runner.budget
    };
    match edges.iter().filter(|steps| steps[DISKS] > 0).map(|&steps| further(start, steps)).find(is_cheap) {
        Some(wider) => Arena::new(runner, wider, most_work),
        None => Ok(arena),
    }
}

/// In each contest, the champion that pulls furthest ahead.
fn winners(champions: &[Champion]) -> Vec<&Champion> {
    let winner = |contest: usize| {
        let ahead = champions.iter().rev().filter(|one| one.pulls_ahead(contest));
        ahead.max_by(|a, b| a.was_stopped.cmp(&b.was_stopped).then(a.anywhere[contest].total_cmp(&b.anywhere[contest])))
    };
    let [by_ratio, by_cost] = [0, 1].map(winner);
    // One that is ahead in both stands for both.
    let by_ratio = by_ratio.filter(|_| by_cost.is_none_or(|other| !other.pulls_ahead(0)));
    group_by(by_ratio.into_iter().chain(by_cost), |one| one.recipe.family).iter().map(|alike| alike[0]).collect()
}

/// `families` begin with those of the `inquiries`. No bound but the algorithm's own is looked at.
pub(crate) fn survey<'a>(
    trial: &Trial,
    inquiries: &[Inquiry<'a>],
    families: Vec<Bench<'a>>,
    watch: &dyn Watch,
) -> Result<Survey<'a>> {
    let (first, usual, sizes) = (&inquiries[0].bench, inquiries.len(), &inquiries[0].design.sizes);
    if first.algorithm.is_average_case {
        return Ok(Survey::left_out("the claim is for the average case"));
    }
    let is_deep = |setting: &&Setting| first.size(setting) >= (DEPTH * setting.sizes.memory) as f64;
    let (start, edges) = (sizes.iter().find(is_deep).unwrap_or(&sizes[0]).sizes, first.steps_of_edges()?);
    let recipes = Recipes::new(families, start);
    let runner = Runner::new(&recipes, trial, SHARE_OF_THE_SEARCH, true, watch);

    let mut arena = first_arena(&runner, start, &edges, trial.work_of_a_run())?;
    if !arena.usual().row.shows_the_order() {
        return Ok(Survey::left_out("the first run was stopped or had a warning"));
    }
    arena.enter(recipes.opening(), arena.most_transfers())?;
    arena.breed(&CONTESTS, runner.budget, first.seed)?;
    let mut champions = arena.champions(usual)?;

    let larger = Sizes { n: arena.sizes.n * if first.is_dense() { DEPTH.isqrt() } else { DEPTH }, ..arena.sizes };
    let far = [larger].into_iter().chain(edges.iter().map(|&steps| further(arena.sizes, steps)));
    for sizes in far.filter(|&sizes| first.admits(&sizes.into())) {
        let running = Vec::from_iter(champions.iter_mut().filter(|champion| !champion.was_stopped));
        if !running.is_empty() && (sizes == larger || runner.spent.get() < MOST_OVERDRAFT * runner.budget) {
            Arena::new(&runner, sizes, trial.work_of_a_run())?.try_out(running, usual)?;
        }
    }
    let followed = winners(&champions);
    let account = arena.account(&champions, &followed);
    Ok(Survey { followed: followed.iter().map(|champion| recipes.fixed_bench(&champion.recipe)).collect(), account })
}
