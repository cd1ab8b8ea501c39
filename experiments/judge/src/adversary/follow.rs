//! The judge's short search. Its champions are taken to larger sizes, and those that pull ahead are judged in full.

use anyhow::Result;
use pdmlab_formula::Sizes;
use pdmlab_formula::count::{brief, grouped};
use pdmlab_formula::order::DISKS;
use pdmlab_points::{Watch, method};
use pdmlab_verdict::group_by;
use pdmlab_verdict::thresholds::{GROWING_LEAD, LARGE_LEAD};

use super::arena::{Arena, Runner};
use super::recipes::{Recipe, Recipes};
use super::search::{COST_OF_AN_ITEM, RATIO, Score};
use crate::Trial;
use crate::bench::Bench;
use crate::design::Design;
use crate::inquiry::Inquiry;

/// Of the trial's budget, for breeding. The opening is run whatever it costs.
const SHARE_OF_THE_SEARCH: f64 = 0.08;
/// The search moves to several disks if it can pay for so many runs there.
const ENOUGH_RUNS: f64 = 200.0;
const MOST_CHAMPIONS: usize = 4;
const MOST_FOLLOWED: usize = 2;
/// The share of its score that a champion keeps when it is made plainer.
const NEARLY_AS_BAD: f64 = 0.9;
const SCORES: [Score; 2] = [RATIO, COST_OF_AN_ITEM];

/// What the search found.
#[derive(Default)]
pub(crate) struct Survey<'a> {
    /// The inputs that are to be judged beside the usual families.
    pub(crate) followed: Vec<Bench<'a>>,
    /// In sentences.
    pub(crate) account: String,
}

struct Champion {
    recipe: Recipe,
    /// How many times dearer it is than the usual families, where it was found.
    lead: f64,
    /// The most that it is on a larger machine or input.
    far_lead: f64,
    /// Whether a run of it was stopped, so that those are lower bounds.
    was_stopped: bool,
}

impl Arena<'_> {
    /// By how many times an entrant beats the first `usual` families, in the contest where it does best.
    fn lead(&self, place: usize, usual: usize) -> f64 {
        let is_usual = |one: &&super::arena::Entrant| one.recipe.family < usual && one.recipe.simpler().is_empty();
        let row = &self.entrants[place].record.row;
        let lead = |score: Score| {
            score(row) / self.entrants.iter().filter(is_usual).map(|one| score(&one.record.row)).fold(0.0, f64::max)
        };
        SCORES.map(lead).into_iter().filter(|lead| lead.is_finite() && self.counts(row)).fold(0.0, f64::max)
    }

    fn champions(&mut self, usual: usize) -> Result<Vec<Champion>> {
        let mut places =
            SCORES.map(|score| self.champions_of_families(score).into_iter().map(move |place| (place, score)));
        let in_turn = (0..MOST_CHAMPIONS).flat_map(|_| places.each_mut().map(Iterator::next)).flatten();
        let leading = in_turn.filter(|&(place, _)| self.lead(place, usual) >= GROWING_LEAD.sqrt());
        let mut champions = Vec::new();
        for alike in group_by(leading, |&(place, _)| place).into_iter().take(MOST_CHAMPIONS) {
            let (recipe, place) = self.simplified(alike[0].0, alike[0].1, NEARLY_AS_BAD)?;
            let (lead, was_stopped) = (self.lead(place, usual), self.entrants[place].record.row.is_stopped());
            champions.push(Champion { recipe, lead, far_lead: 0.0, was_stopped });
        }
        Ok(champions)
    }

    /// Sets the champions against the usual families here.
    fn try_out(&mut self, champions: &mut [Champion], usual: usize) -> Result<()> {
        let plain = (0..usual).map(|family| self.runner.recipes.plain(family));
        let recipes = champions.iter().map(|champion| champion.recipe.clone()).chain(plain).collect();
        let places = self.enter(recipes, self.most_transfers())?;
        for (champion, place) in champions.iter_mut().zip(places).filter_map(|(one, place)| Some((one, place?))) {
            champion.far_lead = champion.far_lead.max(self.lead(place, usual));
            champion.was_stopped |= self.entrants[place].record.row.is_stopped();
        }
        Ok(())
    }

    /// How many inputs ended in an error, with one of them.
    fn refusals(&self) -> String {
        let rows = self.entrants.iter().map(|entrant| &entrant.record.row);
        let refused = Vec::from_iter(rows.filter(|row| !row.is_ok() && !row.is_stopped()));
        refused.first().map_or(String::new(), |first| {
            format!(
                " It left out {} that the algorithm did not take, such as `{}`: {}.",
                refused.len(),
                first.family,
                first.status
            )
        })
    }
}

fn doubled(sizes: Sizes, steps: [u32; 4]) -> Sizes {
    let sizes = <[u64; 4]>::from(sizes);
    // A step that quadruples M stands for two.
    let count = if steps[3] > 1 { 1 } else { 2 };
    Sizes::from(std::array::from_fn(|at| sizes[at] << (count * steps[at])))
}

/// The arena of the search: the smallest input of eight memories, and on several disks if that is cheap.
fn first_arena<'a>(runner: &'a Runner<'a>, start: Sizes, edges: &[[u32; 4]], most_work: f64) -> Result<Arena<'a>> {
    let (arena, bench) = (Arena::new(runner, start, most_work)?, runner.recipes.bench(&runner.recipes.plain(0)));
    let is_cheap = |wider: &Sizes| {
        let growth = bench.size(&(*wider).into()) / bench.size(&start.into());
        bench.admits(&(*wider).into()) && ENOUGH_RUNS * growth * arena.work(arena.usual()) <= runner.budget
    };
    match edges.iter().filter(|steps| steps[DISKS] > 0).map(|&steps| doubled(start, steps)).find(is_cheap) {
        Some(wider) => Arena::new(runner, wider, most_work),
        None => Ok(arena),
    }
}

/// `families` begin with those of the `inquiries`. No bound but the algorithm's own is looked at.
pub(crate) fn survey<'a>(
    trial: &Trial,
    inquiries: &[Inquiry<'a>],
    families: Vec<Bench<'a>>,
    watch: &dyn Watch,
) -> Result<Survey<'a>> {
    let (first, usual, Design { sizes, .. }) = (&inquiries[0].bench, inquiries.len(), &inquiries[0].design);
    let is_deep = |setting: &&crate::bench::Setting| first.size(setting) >= 8.0 * setting.sizes.memory as f64;
    let (start, edges) = (sizes.iter().find(is_deep).unwrap_or(&sizes[0]).sizes, first.steps_of_edges()?);
    let recipes = || Recipes::new(families.clone(), start);
    let (jobs, budget) = (first.registry.host.workers(trial.jobs), SHARE_OF_THE_SEARCH * trial.budget());
    let (spent, runs) = Default::default();
    let runner = Runner { recipes: recipes(), watch, jobs, keeps_to_claim: true, budget, spent, runs };

    let mut arena = first_arena(&runner, start, &edges, trial.work_of_a_run())?;
    if arena.usual().row.is_stopped() || !arena.usual().row.warnings.is_empty() {
        return Ok(Survey {
            account: "No other input was searched for, since the first did not count.".into(),
            ..Survey::default()
        });
    }
    arena.enter(runner.recipes.opening(), arena.most_transfers())?;
    arena.breed(&SCORES, budget, first.seed)?;
    let mut champions = arena.champions(usual)?;

    let larger = Sizes { n: arena.sizes.n * if first.is_dense() { 2 } else { 8 }, ..arena.sizes };
    let far = [larger].into_iter().chain(edges.iter().map(|&steps| doubled(arena.sizes, steps)));
    for sizes in far.filter(|&sizes| first.admits(&sizes.into())) {
        let (undecided, _) = partition(&mut champions, |champion| !champion.was_stopped);
        if !undecided.is_empty() && (sizes == larger || runner.spent.get() < 3.0 * budget) {
            Arena::new(&runner, sizes, trial.work_of_a_run())?.try_out(undecided, usual)?;
        }
    }

    let greatest_lead = |champion: &Champion| champion.lead.max(champion.far_lead);
    champions.sort_by(|a, b| b.was_stopped.cmp(&a.was_stopped).then(greatest_lead(b).total_cmp(&greatest_lead(a))));
    let pulls_ahead = |one: &&Champion| {
        one.was_stopped || one.far_lead >= GROWING_LEAD * one.lead.max(1.0) || greatest_lead(one) >= LARGE_LEAD
    };
    let followed = group_by(champions.iter().filter(pulls_ahead), |champion| champion.recipe.family);
    let followed = Vec::from_iter(followed.iter().map(|alike| alike[0]).take(MOST_FOLLOWED));

    let name =
        |one: &Champion| method(runner.recipes.bench(&one.recipe).family.name, &runner.recipes.changes(&one.recipe));
    let finding = match (&followed[..], champions.first()) {
        ([], None) => "None was much dearer than the usual ones.".into(),
        ([], Some(best)) => format!(
            "The dearest, {}, costs {} times as much as the usual ones, and does not pull ahead at larger sizes.",
            name(best),
            brief(greatest_lead(best))
        ),
        (all, _) => format!("It added {}.", Vec::from_iter(all.iter().map(|one| name(one))).join(" and ")),
    };
    let account =
        format!("A search tried {} inputs. {finding}{}", grouped(arena.entrants.len() as u64), arena.refusals());
    let recipes = recipes();
    Ok(Survey { followed: followed.iter().map(|champion| recipes.bench(&champion.recipe)).collect(), account })
}

/// Puts first the champions that meet a condition.
fn partition(all: &mut [Champion], holds: impl Fn(&Champion) -> bool) -> (&mut [Champion], &mut [Champion]) {
    all.sort_by_key(|champion| !holds(champion));
    all.split_at_mut(all.partition_point(holds))
}
