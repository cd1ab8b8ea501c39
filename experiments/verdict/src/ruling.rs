//! The verdict on a bound: each order that the counts allow is compared with it exactly.

use anyhow::Result;
use pdmlab_formula::count::brief;
use pdmlab_formula::order::{DISKS, Excess, MEMORY, SIZE};
use pdmlab_formula::{Formula, Scope};

use crate::orders::{Coverage, MOST_SURVIVORS, Orders};
use crate::thresholds::{LEAST_MEMORIES, LEAST_SPAN, WITNESS_GROWTH, WORST_FIT};
use crate::{Assessment, Axis, Finding, Measurement, Verdict};

/// Two runs that were made to show a bound being exceeded in one direction. They say nothing of the order.
pub type Probe = (Axis, [Measurement; 2]);

/// A formula that the counts allow, and the ways in which it outgrows the bound.
struct Compared<'a> {
    formula: &'a Formula,
    excesses: Vec<Excess>,
}

struct Ruling<'a> {
    orders: &'a Orders,
    bound: &'a Formula,
    probes: &'a [Probe],
    compared: Vec<Compared<'a>>,
    /// The ways in which the bound outgrows the best fit.
    slack: Vec<Excess>,
    median_ratio: f64,
}

impl Orders {
    /// What they say of a bound.
    pub fn assess(&self, bound: &Formula, probes: &[Probe]) -> Assessment {
        let ruling = Ruling::new(self, bound, probes);
        let axes = self.frame.axes();
        let finding = |(at, axis): (usize, &Axis)| match (self.coverage[at], &ruling) {
            (Coverage::Pinned, _) => Finding::needless(axis, "is constant"),
            (Coverage::Tied, _) => Finding::needless(axis, "grows only with another parameter"),
            (Coverage::Unmeasured, _) => self.unmeasured(axis),
            (Coverage::Measured, Ok(ruling)) => ruling.finding(at, axis),
            (Coverage::Measured, Err(cause)) => {
                Finding::without_points(axis, Verdict::Inconclusive, format!("{cause:#}"))
            }
        };
        let mut findings = Vec::from_iter(axes.iter().enumerate().map(finding));
        let others = self.terms.swept.iter().filter(|name| !self.frame.turns(name));
        findings.extend(others.map(|name| self.unmeasured(&Axis::Parameter(name.clone()))));
        Assessment { findings }
    }

    /// The ways in which the best fit outgrows a bound that is false of every order left, but that no two runs show.
    pub fn unshown(&self, bound: &Formula) -> Vec<Excess> {
        let Some(ruling) = Ruling::new(self, bound, &[]).ok().filter(Ruling::is_refuted) else { return Vec::new() };
        let Compared { formula, excesses } = &ruling.compared[0];
        excesses.iter().filter(|excess| ruling.witness(formula, excess).is_none()).cloned().collect()
    }

    fn unmeasured(&self, axis: &Axis) -> Finding {
        let (name, all) = (axis.name(), &self.all_settings);
        let moves = |all: &[Measurement], [first, last]: [usize; 2]| all[first].at(axis) != all[last].at(axis);
        let led = self.evidence.lines.iter().filter(|line| moves(&self.settings, [line.points[0], line.points[1]]));
        let axes = self.frame.axes();
        let (verdict, reason) = match led.map(|line| axes[line.coordinate].name()).next() {
            _ if self.terms.is_whole => (
                Verdict::Inconclusive,
                format!("no line in {name} has runs that count; mend any warning, or assume less"),
            ),
            Some(leader) => (Verdict::Untested, format!("{name} only followed {leader}")),
            None if (1..all.len()).any(|at| moves(all, [0, at])) => {
                let size = if all[0].graph.is_some() { "V" } else { "N" };
                let needed = format!("with the rest held and {size} ≥ {LEAST_MEMORIES}M");
                (Verdict::Inconclusive, format!("let {name} vary over a factor of {LEAST_SPAN} or more, {needed}"))
            }
            None => (Verdict::Untested, format!("{name} did not vary")),
        };
        Finding::without_points(axis, verdict, reason)
    }
}

/// Such as `from 2 at D = 1 to 8 at D = 4, with N = 4,096, B = 32, M = 1,024`.
fn between(axis: &Axis, runs: &[Measurement; 2], ratios: [f64; 2]) -> String {
    let others = Axis::OF_THE_MODEL.into_iter().filter(|other| other != axis);
    let (held, mut moved): (Vec<_>, Vec<_>) = others.partition(|other| runs[0].at(other) == runs[1].at(other));
    moved.insert(0, axis.clone());
    let show = |run: &Measurement, axes: &[Axis]| Vec::from_iter(axes.iter().map(|axis| run.show(axis))).join(", ");
    let [start, end] = [0, 1].map(|at| format!("{} at {}", brief(ratios[at]), show(&runs[at], &moved)));
    let held = if held.is_empty() { String::new() } else { format!(", with {}", show(&runs[0], &held)) };
    format!("the ratio goes from {start} to {end}{held}")
}

impl<'a> Ruling<'a> {
    fn new(orders: &'a Orders, bound: &'a Formula, probes: &'a [Probe]) -> Result<Self> {
        let advice = "plot them, and use an assumption to keep to one regime";
        anyhow::ensure!(orders.misfit <= WORST_FIT, "no formula that the judge knows fits the counts; {advice}");
        let Some(best) = orders.best() else {
            anyhow::bail!("over {MOST_SURVIVORS} formulas fit the counts; let each parameter vary over a wider range")
        };
        let compare = |formula| Ok(Compared { formula, excesses: orders.domain().excesses(formula, bound)? });
        let compared = orders.survivors.iter().map(compare).collect::<Result<_>>()?;
        let mut ratios =
            Vec::from_iter(orders.settings.iter().filter_map(|run| Some(run.cost / bound.positive_value(run).ok()?)));
        ratios.sort_by(f64::total_cmp);
        let median_ratio = ratios.get(ratios.len() / 2).copied().unwrap_or(0.0);
        Ok(Self { orders, bound, probes, compared, slack: orders.domain().excesses(bound, best)?, median_ratio })
    }

    fn is_refuted(&self) -> bool {
        self.orders.frame.unread.is_none() && self.compared.iter().all(|one| !one.excesses.is_empty())
    }

    fn ratio(&self, run: &Measurement) -> f64 {
        self.bound.positive_value(run).map_or(f64::NAN, |bound| run.cost / bound)
    }

    fn foreseen_ratio(&self, formula: &Formula, at: &dyn Scope) -> f64 {
        formula.value(at).and_then(|cost| Ok(cost / self.bound.positive_value(at)?)).unwrap_or(f64::NAN)
    }

    /// The two runs in a direction between which the ratio grows most, if it grows enough, and about as `formula` foresees.
    fn witness(&self, formula: &Formula, excess: &Excess) -> Option<[Measurement; 2]> {
        let (frame, coordinate) = (&self.orders.frame, excess.coordinate);
        let axis = &frame.axes()[coordinate];
        // A rise on one disk does not show an excess that needs many, and a climb out of a dip shows none at all.
        let is_out_there = |run: &Measurement| {
            (excess.pace[DISKS] == 0.0 || run.setting().disks > 1) && self.ratio(run) >= self.median_ratio
        };
        let lines = self.orders.evidence.lines.iter().filter(|line| line.coordinate == coordinate);
        let lines = lines.map(|line| Vec::from_iter(line.points.iter().map(|&at| &self.orders.settings[at])));
        let probes = self.probes.iter().filter(|(along, _)| along == axis).map(|(_, runs)| Vec::from_iter(runs));
        let mut steepest = (WITNESS_GROWTH, None);
        for runs in lines.chain(probes) {
            let mut lowest = runs[0];
            for run in runs {
                let growth = self.ratio(run) / self.ratio(lowest);
                let foreseen = self.foreseen_ratio(formula, run) / self.foreseen_ratio(formula, lowest);
                // A constant may be added to a logarithm, which slows its growth by any amount.
                let is_as_foreseen =
                    foreseen >= WITNESS_GROWTH.sqrt() && (excess.is_logarithmic || growth >= foreseen.sqrt());
                if growth >= steepest.0 && is_as_foreseen && is_out_there(run) {
                    steepest = (growth, Some([lowest, run]));
                }
                lowest = if growth >= 1.0 { lowest } else { run };
            }
        }
        steepest.1.map(|runs| runs.map(Measurement::clone))
    }

    /// From what size on the ratio should have grown enough for a witness.
    fn size_that_would_show(&self, formula: &Formula, excess: &Excess) -> Option<f64> {
        let (frame, start) = (&self.orders.frame, &self.orders.settings[0]);
        let (mut lowest, fastest) = (f64::INFINITY, excess.pace.iter().sum::<f64>());
        (0..1000).map(|step| frame.further(start, &excess.pace, f64::from(step) * 2f64.ln() / fastest)).find_map(|at| {
            let ratio = self.foreseen_ratio(formula, &at);
            lowest = lowest.min(ratio);
            at.get("N").filter(|_| ratio >= WITNESS_GROWTH * lowest)
        })
    }

    /// Why there is neither support nor a witness. `formula` is the best fit that outgrows the bound.
    fn doubt(&self, formula: &Formula, excess: &Excess) -> String {
        let (math, Excess { along, ratio, .. }) = (formula.math(), excess);
        if let Some(cause) = &self.orders.frame.unread {
            return format!("the counts may follow {math}, which outgrows the bound where {along}; but {cause}");
        }
        let Some(within) = self.compared.iter().find(|one| one.excesses.is_empty()) else {
            let is_beyond_the_runs = |&size: &f64| self.orders.settings.iter().all(|run| run.size < size);
            let advice = match self.size_that_would_show(formula, excess).filter(is_beyond_the_runs) {
                Some(size) => format!("; that would take N ≈ {size:.0e} or more"),
                None => "; runs further in that direction would".into(),
            };
            return format!(
                "the counts follow {math}, which outgrows the bound by {ratio} where {along}, but no two runs show it{advice}"
            );
        };
        let parting = self.orders.domain().excesses(formula, within.formula).unwrap_or_default();
        let along = parting.first().map_or(along, |parting| &parting.along);
        let (within, more) =
            (within.formula.math(), if self.orders.terms.is_whole { "more effort" } else { "more runs" });
        format!(
            "the counts may follow {within}, which is within the bound, or {math}, which is not; {more} would decide, \
             since the two part where {along}"
        )
    }

    fn finding(&self, coordinate: usize, axis: &Axis) -> Finding {
        let (name, best) = (axis.name(), self.compared[0].formula.math());
        let lines = self.orders.longest_lines();
        let line = lines.iter().find(|(along, _)| along == axis).map_or(&[][..], |(_, line)| line);
        let mut runs = [line[0].clone(), line[line.len() - 1].clone()];
        let blamed = self.compared.iter().find_map(|Compared { formula, excesses }| {
            Some((*formula, excesses.iter().find(|excess| excess.coordinate == coordinate)?))
        });
        let lacks_size = coordinate <= MEMORY && self.orders.coverage[SIZE] == Coverage::Unmeasured;
        let (verdict, reason) = match blamed {
            None if lacks_size => {
                (Verdict::Inconclusive, format!("{name} cannot grow for ever unless N does; let N vary too"))
            }
            None => {
                (Verdict::Consistent, format!("the counts follow {best}, which keeps within the bound as {name} grows"))
            }
            Some((formula, excess)) => match self.witness(formula, excess).filter(|_| self.is_refuted()) {
                None => (Verdict::Inconclusive, self.doubt(formula, excess)),
                Some(witness) => {
                    runs = witness;
                    let (math, Excess { along, ratio, .. }) = (formula.math(), excess);
                    (
                        Verdict::Exceeds,
                        format!("the counts follow {math}, which outgrows the bound by {ratio} where {along}"),
                    )
                }
            },
        };
        let reason = match verdict {
            Verdict::Inconclusive => reason,
            _ => format!("{reason}: {}", between(axis, &runs, runs.each_ref().map(|run| self.ratio(run)))),
        };
        Finding {
            witness: Some(runs),
            falls_away: self.slack.iter().any(|excess| excess.coordinate == coordinate),
            is_too_short: verdict == Verdict::Inconclusive,
            ..Finding::without_points(axis, verdict, reason)
        }
    }
}
