//! The judge's rounds on one family: a few small runs, a line in each parameter, and then more where it is unsure.

use std::collections::HashMap;

use pdmlab_formula::count::grouped;
use pdmlab_formula::{Formula, Sizes};
use pdmlab_points::{Fit, Record, Row};
use pdmlab_verdict::{Assessment, Axis, Finding, Measurement, Verdict};

use crate::design::{Bench, Line, Pace};

/// The work that a line gets at first. See [`Pace`].
const USUAL_WORK: f64 = 4e8;
/// A line gets this many times as much where less would not decide.
const PERSISTENCE: f64 = 12.0;
const FIRST_RUNS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Round {
    First,
    Lines,
    Further,
    Edges,
    Done,
}

pub(crate) struct Inquiry<'a> {
    pub(crate) bench: Bench<'a>,
    pub(crate) records: HashMap<Sizes, Record>,
    bound: Formula,
    /// Every size that could be run on the machine of the line in N.
    sizes: Vec<Sizes>,
    /// The first is in N.
    lines: Vec<Line>,
    budget: f64,
    round: Round,
}

impl<'a> Inquiry<'a> {
    /// `None` if no machine meets the assumptions.
    pub(crate) fn new(bench: Bench<'a>, bound: Formula, effort: f64) -> Option<Self> {
        let sizes = bench.in_size()?.settings;
        let lines = vec![Line { axis: Axis::Size, settings: sizes[..FIRST_RUNS].into() }];
        Some(Self {
            bench,
            records: HashMap::new(),
            bound,
            sizes,
            lines,
            budget: effort * USUAL_WORK,
            round: Round::First,
        })
    }

    /// The settings of its lines that have not run.
    pub(crate) fn wanted(&self) -> Vec<Sizes> {
        let mut wanted = Vec::from_iter(self.lines.iter().flat_map(|line| &line.settings).copied());
        wanted.sort_unstable();
        wanted.dedup();
        wanted.retain(|sizes| !self.records.contains_key(sizes));
        wanted
    }

    pub(crate) fn is_done(&self) -> bool {
        self.round == Round::Done
    }

    fn pace(&self) -> Pace {
        let settings = &self.lines[0].settings;
        Pace::of(&self.records[&settings[settings.len() - FIRST_RUNS]], &self.records[&settings[settings.len() - 1]])
    }

    fn affords(&self, settings: &[Sizes], budgets: f64) -> bool {
        self.bench.work(settings, self.pace()) <= budgets * self.budget
    }

    /// How long the work of one budget takes, at the speed of the largest run in N so far.
    pub(crate) fn seconds_of_a_budget(&self) -> f64 {
        let settings = &self.lines[0].settings;
        let largest = settings[settings.len() - 1];
        let seconds = self.records[&largest].seconds.map_or(0.0, |(_, of_all_stages)| of_all_stages);
        seconds * self.budget / self.bench.work(&[largest], self.pace())
    }

    /// How many sizes span one step of the staircase.
    fn sizes_in_a_step(&self) -> usize {
        self.sizes[0].blocks_in_memory().max(16).ilog2() as usize + 1
    }

    /// Takes the line in N as far as `count` sizes, or as the work allows.
    fn lengthen(&mut self, count: usize, budgets: f64) {
        let mut longer =
            (self.lines[0].settings.len()..=count.min(self.sizes.len())).rev().map(|count| &self.sizes[..count]);
        // The pace is that of the runs so far, so the line changes only once all is chosen.
        if let Some(settings) = longer.find(|settings| self.affords(settings, budgets)) {
            self.lines[0].settings = settings.into();
        }
    }

    /// The most telling line that the usual work pays for, or else the widest that more does.
    fn line_in(&self, axis: &Axis, spans: &[u64]) -> Option<Line> {
        let within = |span: u64, budgets: f64| {
            self.bench.in_machine(axis, span, self.sizes[0]).find(|line| self.affords(&line.settings, budgets))
        };
        let usual_machine = self.bench.in_machine(axis, spans[0], self.sizes[0]).take(2);
        let mut usual = usual_machine.zip([0.5, 2.0]).filter(|(line, budgets)| self.affords(&line.settings, *budgets));
        let wider = || spans.iter().find_map(|&span| within(span, 2.0).or_else(|| within(span, PERSISTENCE / 2.0)));
        usual.next().map(|(line, _)| line).or_else(wider).or_else(|| within(spans[spans.len() - 1], PERSISTENCE))
    }

    /// Chooses what to run next, once all that was wanted has run. `is_refuted` says that the claim has fallen already.
    pub(crate) fn advance(&mut self, is_refuted: bool) {
        let (of_machine, step) = (&Axis::OF_THE_MODEL[1..], self.sizes_in_a_step());
        let is_unsure =
            |inquiry: &Self, axis: &Axis| inquiry.findings().verdict_on(axis.name()) == Verdict::Inconclusive;
        self.round = match self.round {
            Round::First => {
                let lines = Vec::from_iter(of_machine.iter().filter_map(|axis| self.line_in(axis, &[16, 8, 4])));
                let usual = (step..=3 * step)
                    .rev()
                    .find(|&count| self.sizes.get(..count).is_some_and(|all| self.affords(all, 1.0)));
                self.lengthen(usual.unwrap_or(step), PERSISTENCE);
                self.lines.extend(lines);
                Round::Lines
            }
            _ if is_refuted || self.records.values().any(|record| !record.row.warnings.is_empty()) => Round::Done,
            Round::Lines | Round::Further => {
                let known = self.lines[0].settings.len();
                for at in (1..self.lines.len()).filter(|_| self.round == Round::Lines) {
                    let (axis, span) = (self.lines[at].axis.clone(), 2 << self.lines[at].settings.len());
                    if let Some(wider) = is_unsure(self, &axis).then(|| self.line_in(&axis, &[span])).flatten() {
                        self.lines[at] = wider;
                    }
                }
                if is_unsure(self, &Axis::Size) {
                    self.lengthen(known + 1, PERSISTENCE);
                }
                if self.wanted().is_empty() {
                    let edge = |axis| self.bench.at_the_edge(axis, self.sizes[0], self.pace(), self.budget);
                    self.lines.extend(Vec::from_iter([&Axis::Disks, &Axis::Memory].into_iter().filter_map(edge)));
                    Round::Edges
                } else {
                    Round::Further
                }
            }
            Round::Edges | Round::Done => Round::Done,
        };
    }

    /// The finding along each axis, with the line that it rests on.
    fn along_lines(&self, costs: &[Measurement], bound: &Formula) -> Vec<(Finding, &[Sizes])> {
        let of_line =
            |line: &Line| costs.iter().filter(|cost| line.settings.contains(&cost.sizes.into())).cloned().collect();
        let all = Finding::along_each(
            &Vec::from_iter(self.lines.iter().map(|line| (line.axis.clone(), of_line(line)))),
            bound,
        );
        let along = |axis: &Axis| {
            let own = all.iter().zip(&self.lines).filter(|(_, line)| line.axis == *axis);
            let findings = Vec::from_iter(own.map(|(finding, line)| (finding.clone(), &line.settings[..])));
            let Some(worst) = Finding::combined(findings.iter().map(|(finding, _)| finding.clone()).collect()) else {
                let reason = format!("no line in {} lies within the assumptions and the effort", axis.name());
                return (Finding::without_points(axis, Verdict::Inconclusive, reason), &[][..]);
            };
            let line =
                findings.iter().find(|(finding, _)| finding.reason == worst.reason).map_or(&[][..], |&(_, line)| line);
            (worst, line)
        };
        Axis::OF_THE_MODEL.iter().map(along).collect()
    }

    fn assess(&self, costs: &[Measurement], bound: &Formula) -> Assessment {
        let mut findings = Vec::from_iter(self.along_lines(costs, bound).into_iter().map(|(finding, _)| finding));
        if findings[0].is_too_short && findings[0].verdict == Verdict::Inconclusive {
            let needed = self.sizes[0].n.saturating_mul(1 << (self.sizes_in_a_step() - 1));
            let is_plain = !matches!(self.bench.family.kind, pdmlab_lab::InputKind::Own(_)) && self.wanted().is_empty();
            findings[0].reason +=
                &if is_plain { format!("; that takes n = {}", grouped(needed)) } else { String::new() };
        }
        Assessment { findings }
    }

    /// In the order of their settings.
    pub(crate) fn rows(&self) -> Vec<&Row> {
        let mut rows = Vec::from_iter(self.records.values().map(|record| &record.row));
        rows.sort_by_key(|row| (row.disks, row.block, row.memory, row.n));
        rows
    }

    pub(crate) fn costs(&self) -> Vec<Measurement> {
        self.rows()
            .into_iter()
            .filter(|row| row.bears_on_verdict())
            .filter_map(|row| Some(row.measurement(row.ios?)))
            .collect()
    }

    pub(crate) fn findings(&self) -> Assessment {
        self.assess(&self.costs(), &self.bound)
    }

    pub(crate) fn fit(&self) -> Fit {
        Fit::of(&self.rows(), self.bench.family.name, &|costs, bound| self.assess(costs, bound))
    }

    /// For each axis, the rows that its verdict rests on.
    pub(crate) fn telling_rows(&self) -> Vec<Vec<Row>> {
        let rows = |(_, line): (_, &[Sizes])| line.iter().map(|sizes| self.records[sizes].row.clone()).collect();
        self.along_lines(&self.costs(), &self.bound).into_iter().map(rows).collect()
    }
}
