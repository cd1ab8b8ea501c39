//! The orders of growth that some counts cannot rule out. No bound is looked at here.

use anyhow::Result;
use pdmlab_formula::order::{BLOCK, DISKS, Domain, Excess, MEMORY, Order, SIZE};
use pdmlab_formula::{Formula, NAMED_BOUNDS};

use crate::evidence::Evidence;
use crate::frame::{Frame, Terms};
use crate::statistics::Scatter;
use crate::thresholds::{PRICE_OF_TWO_TERMS, WORST_FIT};
use crate::{Axis, Measurement};

/// With more, the counts have told next to nothing, and comparing each with a bound would take seconds.
pub(crate) const MOST_SURVIVORS: usize = 200;

/// Why a direction does or does not get a verdict.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Coverage {
    /// Some line follows it.
    Measured,
    /// None does.
    Unmeasured,
    /// The assumptions do not let it grow.
    Pinned,
    /// They let it grow only with another, and no line follows it alone.
    Tied,
}

/// What some counts say of their order of growth.
pub struct Orders {
    /// One for each setting, even if it is too small to count.
    pub(crate) all_settings: Vec<Measurement>,
    /// Those with a cost that are well beyond memory.
    pub(crate) settings: Vec<Measurement>,
    pub(crate) terms: Terms,
    pub(crate) frame: Frame,
    pub(crate) evidence: Evidence,
    /// For each coordinate.
    pub(crate) coverage: Vec<Coverage>,
    /// The best fit first.
    pub(crate) survivors: Vec<Formula>,
    /// The points of the best fit.
    pub(crate) misfit: f64,
    scatter: Scatter,
}

impl Orders {
    /// Fails if more parameters were swept than can be compared in.
    pub fn of(measurements: &[Measurement], terms: &Terms) -> Result<Self> {
        let mut runs = Measurement::by_setting(measurements);
        let all_settings = Vec::from_iter(runs.iter().map(|seeds| Measurement::mean(seeds)));
        let is_dense = Frame::of(&all_settings, terms)?.is_dense();
        runs.retain(|seeds| {
            Some(Measurement::mean(seeds)).is_some_and(|mean| mean.is_external(is_dense) && mean.cost > 0.0)
        });
        let settings = Vec::from_iter(runs.iter().map(|seeds| Measurement::mean(seeds)));
        let scatter = Scatter::of(&Vec::from_iter(
            runs.iter().map(|seeds| (seeds[0].size, seeds.iter().map(|seed| seed.cost).collect())),
        ));

        let mut frame = Frame::of(if settings.is_empty() { &all_settings } else { &settings }, terms)?;
        let edges = frame.domain.edges()?;
        let evidence = Evidence::of(&settings, &scatter, &frame, &edges);
        let count = frame.axes().len();
        let is_measured = |at: usize| evidence.lines.iter().any(|line| line.coordinate == at);
        let moving = |domain: &Domain| {
            let edges = domain.edges()?;
            anyhow::Ok(Vec::from_iter((0..count).map(|at| edges.iter().any(|(_, pace)| pace[at] > 0.0))))
        };
        let coverage = |(at, moves): (usize, bool)| match (moves, is_measured(at)) {
            (false, _) => Coverage::Pinned,
            (true, true) => Coverage::Measured,
            (true, false) if terms.is_whole && edges.iter().all(|&(leader, _)| leader != at) => Coverage::Tied,
            (true, false) => Coverage::Unmeasured,
        };
        let coverage = Vec::from_iter(moving(&frame.domain)?.into_iter().enumerate().map(coverage));
        (0..count).filter(|&at| !terms.is_whole && !is_measured(at)).for_each(|at| frame.domain.pin(at));

        let (misfit, mut survivors) = match evidence.lines.is_empty() {
            true => (f64::INFINITY, Vec::new()),
            false => crate::search::survivors(&settings, &frame, &evidence, &moving(&frame.domain)?),
        };
        if terms.has_shown_its_base {
            crate::search::keep_to_the_base_of_a_merge(&mut survivors);
        }
        Ok(Self { all_settings, settings, terms: terms.clone(), frame, evidence, coverage, survivors, misfit, scatter })
    }

    /// Where formulas are compared.
    pub(crate) fn domain(&self) -> &Domain {
        &self.frame.domain
    }

    /// The formula that fits best.
    pub fn best(&self) -> Option<&Formula> {
        self.survivors.first().filter(|_| self.survivors.len() <= MOST_SURVIVORS && self.misfit <= WORST_FIT)
    }

    /// The same, if the model's four parameters were all measured or are pinned. Else its powers would be guesses.
    pub fn best_in_full(&self) -> Option<&Formula> {
        self.best().filter(|_| !self.coverage[..=MEMORY].contains(&Coverage::Unmeasured))
    }

    fn are_alike(&self, first: &Formula, second: &Formula) -> bool {
        self.domain().order(first, second).is_ok_and(|order| order == Order::Same)
    }

    /// The formulas that fit nearly as well, and are of another order.
    pub fn rivals(&self) -> impl Iterator<Item = &Formula> {
        let is_new =
            |&(at, rival): &(usize, &Formula)| self.survivors[..at].iter().all(|other| !self.are_alike(rival, other));
        self.survivors.iter().enumerate().skip(1).filter(is_new).map(|(_, rival)| rival)
    }

    /// The directions in which more runs would tell more: those in which the formulas that are left part, or all if even
    /// the best fits poorly.
    pub fn open_directions(&self) -> Vec<Axis> {
        let mut axes = self.frame.axes();
        let Some(best) = self.best() else { return axes };
        let cheapest = |all: &[Excess]| {
            let mut by_cost = [SIZE, MEMORY, BLOCK, DISKS].into_iter().chain(MEMORY + 1..axes.len());
            by_cost.find(|&at| all.iter().any(|excess| excess.coordinate == at))
        };
        let partings = |rival| [[rival, best], [best, rival]].map(|[one, other]| self.domain().excesses(one, other));
        let open = Vec::from_iter(
            self.survivors[1..]
                .iter()
                .flat_map(partings)
                .flatten()
                .filter_map(|all| Some(axes[cheapest(&all)?].clone())),
        );
        axes.retain(|axis| open.contains(axis) || open.is_empty() && self.misfit > PRICE_OF_TWO_TERMS);
        axes
    }

    /// Whether each formula that is left is O(`bound`).
    pub fn are_within(&self, bound: &Formula) -> bool {
        let is_within = |survivor| self.domain().excesses(survivor, bound).is_ok_and(|all| all.is_empty());
        self.best().is_some() && self.survivors.iter().all(is_within)
    }

    /// Whether `bound` is of the order that fits best.
    pub fn is_tight(&self, bound: &Formula) -> bool {
        self.best().is_some_and(|best| self.are_alike(best, bound))
    }

    /// Whether the formula that fits best is of a larger order than that of `others`.
    pub fn outgrow(&self, others: &Self) -> bool {
        let is_larger = |(own, other)| self.domain().order(own, other).is_ok_and(|order| order == Order::Larger);
        self.best().zip(others.best()).is_some_and(is_larger)
    }

    /// The one named bound that is of the one order left. On a single machine there is none: a scan is linear there.
    pub(crate) fn named_bound(&self) -> Option<&'static str> {
        let is_alike = |name: &&str| Formula::bound(name).is_ok_and(|named| self.is_tight(&named));
        let mut alike = NAMED_BOUNDS.iter().map(|&(name, _)| name).filter(is_alike);
        alike.next().filter(|_| alike.next().is_none() && self.rivals().next().is_none())
    }

    /// How many seeds the largest setting needs before their luck is too small to matter.
    pub fn seeds_needed(&self) -> usize {
        let largest = (0..self.settings.len()).max_by(|&a, &b| self.settings[a].size.total_cmp(&self.settings[b].size));
        largest.map_or(1, |at| self.scatter.seeds_needed(at))
    }

    /// The longest line in each direction that has one. A line that could go on for ever is preferred.
    pub fn longest_lines(&self) -> Vec<(Axis, Vec<&Measurement>)> {
        let longest = |(at, axis): (usize, Axis)| {
            let line = self
                .evidence
                .lines
                .iter()
                .rev()
                .filter(|line| line.coordinate == at)
                .max_by_key(|line| (line.is_unbounded && line.points.len() > 2, line.points.len()))?;
            Some((axis, line.points.iter().map(|&at| &self.settings[at]).collect()))
        };
        self.frame.axes().into_iter().enumerate().filter_map(longest).collect()
    }
}
