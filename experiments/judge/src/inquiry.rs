//! The judge's rounds on one family: a few small runs, all lines, and then longer ones if several orders are left.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use pdmlab_formula::Formula;
use pdmlab_points::{Record, Row};
use pdmlab_verdict::thresholds::MOST_HEAP;
use pdmlab_verdict::{Axis, Orders, Terms};

use crate::bench::{Bench, Setting};
use crate::design::{Design, USUAL_MEMORY};
use crate::pace::Pace;
use crate::sharing::Round;
use crate::witness;

/// The share of what is left of the budget that each round may spend.
const ROUNDS: [f64; 6] = [0.07, 0.07, 0.2, 0.4, 0.7, 1.0];
/// Only doubt about the algorithm's own claim is worth more rounds than these.
const USUAL_ROUNDS: usize = 4;
/// Of the whole budget, for each run that is to show a bound being exceeded.
const SHARE_OF_A_WITNESS: f64 = 0.2;
/// The first setting has so many seeds, to see whether the seed matters.
const PILOT_SEEDS: u64 = 4;
const MOST_SEEDS: usize = 256;
/// However well a formula fits, the line in N gets longer in so many more rounds, and then until it has so many sizes.
const CHEAP_ROUNDS: usize = 1;
const ENOUGH_SIZES: usize = 6;
/// A run is stopped only if it has moved so many times the blocks that earlier ones foretell, or at first its input.
const SURPRISE: f64 = 8.0;
const MOST_SCANS_AT_FIRST: f64 = 4096.0;

/// A setting, and which of the seeds.
pub(crate) type Run = (Setting, u64);

pub(crate) struct Inquiry<'a> {
    pub(crate) bench: Bench<'a>,
    pub(crate) design: Design,
    effort: f64,
    /// Whether it may want another round.
    pub(crate) is_open: bool,
    /// Whether the algorithm's own claim may yet be false on its family.
    pub(crate) is_urgent: bool,
    /// Whether its input comes from the search, so that the algorithm may refuse it.
    pub(crate) is_found: bool,
    /// For such an input, whether a usual family [shows the base](Self::shows_the_base).
    pub(crate) knows_the_base: bool,
    /// How many rounds have been planned after the first runs.
    rounds: usize,
    /// The runs that the order is found from, each with whether the trial ends if it fails.
    planned: BTreeMap<Run, bool>,
    /// For each bound, the pairs of runs that were made only to show it being exceeded.
    pub(crate) probes: Vec<Vec<(Axis, [Setting; 2])>>,
    pub(crate) records: BTreeMap<Run, Record>,
}

fn stays_in_memory(row: &Row) -> bool {
    row.heap_share().is_none_or(|share| share <= MOST_HEAP)
}

impl<'a> Inquiry<'a> {
    pub(crate) fn new(bench: Bench<'a>, effort: f64) -> Result<Self> {
        let design = Design::new(&bench, USUAL_MEMORY, effort)?;
        let design = design.context("no machine that the judge can run meets the assumptions")?;
        let (planned, probes, records) = Default::default();
        let mut inquiry = Self {
            bench,
            design,
            effort,
            is_open: true,
            is_urgent: true,
            is_found: false,
            knows_the_base: false,
            rounds: 0,
            planned,
            probes,
            records,
        };
        inquiry.plan_pilot();
        Ok(inquiry)
    }

    fn plan(&mut self, settings: impl IntoIterator<Item = Setting>, seeds: u64, is_needed: bool) {
        let stopped = self.stopped().and_then(|row| row.size).map_or(f64::INFINITY, |size| size as f64);
        let may_end = |setting: &Setting| 1.5 * self.bench.size(setting) < stopped;
        for setting in
            Vec::from_iter(settings.into_iter().filter(|setting| self.bench.admits(setting) && may_end(setting)))
        {
            (0..seeds).for_each(|seed| *self.planned.entry((setting.clone(), seed)).or_default() |= is_needed);
        }
    }

    fn plan_pilot(&mut self) {
        self.plan(self.design.pilot().to_vec(), 1, true);
    }

    /// The runs that are still to be made, each with whether the trial ends if it fails.
    pub(crate) fn wanted(&self) -> BTreeMap<Run, bool> {
        let probes =
            self.probes.iter().flatten().flat_map(|(_, pair)| pair.clone().map(|setting| ((setting, 0), false)));
        probes.chain(self.planned.clone()).filter(|(run, _)| !self.records.contains_key(run)).collect()
    }

    /// The smallest of the runs for the order that used up its budget of I/Os.
    pub(crate) fn stopped(&self) -> Option<&Row> {
        let planned = self.records.iter().filter(|(run, _)| self.planned.contains_key(run));
        planned.map(|(_, record)| &record.row).filter(|row| row.is_stopped()).min_by_key(|row| row.size)
    }

    /// `None` until a run on the base machine has ended.
    fn known_pace(&self) -> Option<Pace> {
        let record = |setting: &Setting| self.records.get(&(setting.clone(), 0)).filter(|record| record.row.is_ok());
        let sizes = Vec::from_iter(self.design.sizes.iter().filter_map(record));
        let (least, greatest) = (sizes.first()?, sizes.last()?);
        let fine = record(&Design::with_smaller_blocks(&self.design.sizes[0]));
        Some(Pace::of(least, greatest, fine.filter(|fine| fine.row.block < least.row.block)))
    }

    fn pace(&self) -> Pace {
        self.known_pace().unwrap_or_else(|| Pace::of(&Record::default(), &Record::default(), None))
    }

    /// The budget of a run, which is never less than this much work pays for.
    pub(crate) fn most_transfers(&self, setting: &Setting, work: f64) -> u64 {
        let (size, block) = (self.bench.size(setting), setting.sizes.block);
        let at_first = MOST_SCANS_AT_FIRST * size / block as f64;
        let foreseen = self.known_pace().map_or(at_first, |pace| SURPRISE * pace.transfers(size, setting.sizes));
        self.bench.transfers_for(work, block).max(foreseen as u64)
    }

    /// The work of all its runs so far.
    pub(crate) fn spent(&self) -> f64 {
        let pace = self.pace();
        self.records.values().map(|Record { row, .. }| pace.work(row.size.unwrap_or(0) as f64, row.block)).sum()
    }

    /// How long a unit of work takes, at the speed of the largest of the first runs.
    pub(crate) fn seconds_of_work(&self) -> f64 {
        let largest = &self.design.pilot()[self.design.pilot().len() - 1];
        let seconds = self.records[&(largest.clone(), 0)].seconds.map_or(0.0, |(_, of_all_stages)| of_all_stages);
        seconds / self.pace().work(self.bench.size(largest), largest.sizes.block)
    }

    /// The runs that the order is found from. One that held too much heap was not on the machine that it names.
    pub(crate) fn evidence(&self) -> impl Iterator<Item = (&Run, &Record)> {
        self.records.iter().filter(|(run, record)| self.planned.contains_key(run) && stays_in_memory(&record.row))
    }

    pub(crate) fn terms(&self) -> Terms {
        Terms { has_shown_its_base: self.knows_the_base, ..self.bench.terms(self.design.swept()) }
    }

    /// Whether its counts are those of a sort, and of no logarithm to a smaller base.
    pub(crate) fn shows_the_base(&self) -> Result<bool> {
        let (orders, sort) = (self.orders()?, Formula::parse("sort(N)")?);
        Ok(orders.is_tight(&sort) && orders.are_within(&sort))
    }

    pub(crate) fn orders(&self) -> Result<Orders> {
        self.orders_under(&self.terms())
    }

    fn orders_under(&self, terms: &Terms) -> Result<Orders> {
        let rows = self.evidence().map(|(_, record)| &record.row).filter(|row| row.shows_the_order());
        Orders::of(&Vec::from_iter(rows.filter_map(|row| Some(row.measurement(row.ios?)))), terms)
    }

    /// Starts again with more memory, if the base machine's is too small beside the state that M does not count.
    /// That state grows a little with N, so a line that is long enough, and dear to repeat, just ends where it is too much.
    fn move_to_more_memory(&mut self, budget: f64) -> Result<bool> {
        let on_base = self.design.sizes.iter().filter_map(|setting| self.records.get(&(setting.clone(), 0)));
        let shares = Vec::from_iter(on_base.map(|record| record.row.heap_share().unwrap_or(0.0)));
        let Some(good) = shares.iter().position(|&share| share > MOST_HEAP) else { return Ok(false) };
        if good + 1 >= ENOUGH_SIZES && self.design.work_of_sizes(good, &self.bench, self.pace()) > ROUNDS[0] * budget {
            self.design.sizes.truncate(good);
            return Ok(false);
        }
        // The excess is about the same number of bytes on any machine.
        let factor = ((shares[good] - 1.0) / (MOST_HEAP - 1.0) * 1.5).clamp(2.0, 8.0) as u64;
        let memory = self.design.sizes[0].sizes.memory << factor.ilog2();
        let Some(design) = Design::new(&self.bench, memory, self.effort)? else {
            return Ok(false);
        };
        (self.design, self.rounds, self.planned) = (design, 0, BTreeMap::new());
        self.plan_pilot();
        Ok(true)
    }

    /// Plans the runs that the first lines need to be paced, and to know whether the seed matters.
    fn complete_pilot(&mut self) {
        let first = self.design.sizes[0].clone();
        self.plan([Design::with_smaller_blocks(&first)], 1, false);
        self.plan([first], PILOT_SEEDS, true);
    }

    /// Plans the small runs that what has been found so far calls for.
    fn follow_up(&mut self, orders: &Orders) -> Result<()> {
        if orders.are_within(&Formula::parse("scan(N)*log(N)")?) && !orders.are_within(&Formula::parse("N")?) {
            self.plan(Vec::from_iter(self.design.with_tiny_blocks()), 1, false);
        }
        // From few seeds the scatter is known poorly, and so is taken to be large. Larger inputs often have less.
        if orders.seeds_needed() > PILOT_SEEDS as usize {
            self.plan(Vec::from_iter(self.design.sizes.iter().take(2).cloned()), 2 * PILOT_SEEDS, true);
        }
        if orders.seeds_needed() > 1 && self.sizes_run() >= ENOUGH_SIZES {
            self.plan(self.design.below(self.sizes_run()).to_vec(), PILOT_SEEDS, true);
        }
        Ok(())
    }

    /// How far the line in N has come.
    fn sizes_run(&self) -> usize {
        self.design.sizes.iter().take_while(|&setting| self.records.contains_key(&(setting.clone(), 0))).count()
    }

    /// Plans longer lines in the directions that are open. Says whether any is.
    fn lengthen(&mut self, orders: &Orders, budget: f64) -> bool {
        let mut open = orders.open_directions();
        let enough = if self.rounds <= CHEAP_ROUNDS { usize::MAX } else { ENOUGH_SIZES };
        open.extend((self.sizes_run() < self.design.sizes.len().min(enough)).then_some(Axis::Size));
        // Seeds must not cost the line in N its length.
        let affordable = budget / self.design.work_of_sizes(ENOUGH_SIZES + 1, &self.bench, self.pace());
        let mut seeds = orders.seeds_needed().min(MOST_SEEDS).min(affordable as usize).max(1) as u64;
        if self.rounds == 0 {
            open = Axis::OF_THE_MODEL.into_iter().chain(self.design.swept().into_iter().map(Axis::Parameter)).collect();
            seeds = 1;
        }
        if !open.is_empty() {
            let pace = self.pace();
            let work = |setting: &Setting| {
                let missing = (0..seeds).filter(|&seed| !self.records.contains_key(&(setting.clone(), seed))).count();
                missing as f64 * pace.work(self.bench.size(setting), setting.sizes.block)
            };
            let Round { needed, optional } = self.design.round(budget, &open, &self.bench, &work);
            self.plan(needed, seeds, true);
            self.plan(optional, seeds, false);
        }
        !open.is_empty()
    }

    /// Plans the next runs, once all that were wanted have run. `budget` is its share of the trial's.
    pub(crate) fn advance(&mut self, budget: f64) -> Result<()> {
        if self.known_pace().is_none() || self.evidence().any(|(_, record)| !record.row.warnings.is_empty()) {
            self.is_open = false;
            return Ok(());
        }
        if self.move_to_more_memory(budget)? {
            return Ok(());
        }
        let (orders, was_urgent) = (self.orders()?, self.is_urgent);
        if self.rounds == 0 {
            self.complete_pilot();
        } else {
            self.follow_up(&orders)?;
        }
        // An input from the search is dear, so where only the base is in doubt, the usual ones are to show it.
        let hoped = self
            .is_found
            .then(|| self.orders_under(&Terms { has_shown_its_base: true, ..self.terms() }))
            .transpose()?;
        let own_claim_holds =
            self.bench.claim.bound.as_ref().is_some_and(|own| hoped.as_ref().unwrap_or(&orders).are_within(own));
        self.is_urgent = self.rounds <= CHEAP_ROUNDS || !own_claim_holds;
        let must_yield = was_urgent && !self.is_urgent;
        if self.wanted().is_empty() && !must_yield {
            let rounds = if self.is_urgent { &ROUNDS } else { &ROUNDS[..USUAL_ROUNDS] };
            self.is_open = rounds.get(self.rounds).is_some_and(|share| self.lengthen(&orders, share * budget));
            self.rounds += 1;
        }
        Ok(())
    }

    /// Plans runs for each direction in which a bound is false of every order left, but no two runs show it.
    pub(crate) fn look_for_witnesses(&mut self, bounds: &[Formula], budget: f64) -> Result<()> {
        let (orders, budget) = (self.orders()?, SHARE_OF_A_WITNESS * budget);
        let pairs = |bound: &Formula| {
            Some(witness::pairs(&self.bench, [orders.best()?, bound], &orders.unshown(bound), self.pace(), budget))
        };
        self.probes = bounds.iter().map(|bound| pairs(bound).unwrap_or_default()).collect();
        Ok(())
    }
}
