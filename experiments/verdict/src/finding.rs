//! The verdict along one line, and along several in one direction.

use pdmlab_formula::count::brief;
use pdmlab_formula::{Formula, Reading, Stairs};

use crate::peaks::steepest_rise;
use crate::shape::{Curve, Rule};
use crate::slack::Slack;
use crate::{Axis, LEAST_MEMORIES, Measurement, Verdict};

/// What the measurements say of a bound in one direction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The direction.
    pub axis: Axis,
    /// The verdict.
    pub verdict: Verdict,
    /// Why, with two measured points.
    pub reason: String,
    /// Those points. After `Exceeds`, the ratio of the second is at least 1.5 times that of the first.
    pub witness: Option<[Measurement; 2]>,
    /// Whether the ratio keeps falling, so that the bound is not tight.
    pub falls_away: bool,
    /// Whether the line is too short to show a level ratio.
    pub is_too_short: bool,
    /// How much the ratio grows between the two points.
    growth: f64,
}

/// Measurements in the order in which a parameter leaves its start behind.
struct Line<'a> {
    axis: &'a Axis,
    points: Vec<&'a Measurement>,
    positions: Vec<f64>,
    rule: Rule,
    slack: Slack,
}

impl Line<'_> {
    fn ratios(&self, reading: &Reading, slack: f64) -> Option<Vec<f64>> {
        let relieved = |(&point, position): (&&Measurement, &f64)| {
            Some(point.cost / reading.value(point)? / (slack * (position - self.positions[0])).exp())
        };
        self.points.iter().zip(&self.positions).map(relieved).collect()
    }

    /// What `test` says of the ratio to each of these readings, under each way to count passes.
    fn shapes(
        &self,
        readings: Vec<Reading>,
        (discounted, slack): (Stairs, f64),
        test: fn(&Curve, Rule) -> bool,
    ) -> Vec<bool> {
        // Along N whole steps are compared anyway. Along the machine, a line may begin and end anywhere on a step.
        let stairs =
            [Stairs::Smooth, discounted].into_iter().chain((*self.axis != Axis::Size).then_some(Stairs::Whole));
        let all =
            stairs.flat_map(|stairs| readings.iter().filter_map(move |one| self.ratios(&one.with(stairs), slack)));
        all.map(|ratios| test(&Curve::new(&self.positions, &ratios), self.rule)).collect()
    }

    /// Two points with their ratios, and what was held between them.
    fn between(&self, [from, to]: [usize; 2], ratios: &[f64]) -> String {
        let (first, second) = (self.points[from], self.points[to]);
        let (held, moved): (Vec<_>, Vec<_>) = (Axis::OF_THE_MODEL.into_iter().filter(|other| other != self.axis))
            .partition(|other| first.at(other) == second.at(other));
        let show =
            |point: &Measurement, axes: &[Axis]| Vec::from_iter(axes.iter().map(|axis| point.show(axis))).join(", ");
        let moved = [std::slice::from_ref(self.axis), &moved].concat();
        let [start, end] = [from, to].map(|at| format!("{} at {}", brief(ratios[at]), show(self.points[at], &moved)));
        format!("from {start} to {end}, with {}", show(first, &held))
    }

    fn finding(&self, bound: &Formula) -> Finding {
        let (name, last) = (self.axis.name(), self.points.len() - 1);
        let ratios = self.ratios(&bound.reading(), 0.0).unwrap_or_default();
        let length = self.positions[last] - self.positions[0];
        let is_too_short = !self.rule.is_met_by(length);
        let growth = |&[from, to]: &[usize; 2]| ratios[to] / ratios[from];
        let steepest = steepest_rise(&ratios).unwrap_or_default();

        let rises = self
            .shapes(bound.equivalents(), (Stairs::Latest, self.slack.possible), |curve, rule| curve.keeps_rising(rule));
        let is_level = |stairs| {
            self.shapes(bound.parts(), (stairs, self.slack.certain), |curve, rule| curve.is_level(rule)).contains(&true)
        };
        // A cost that is all in the later passes climbs toward its constant. A missing factor does not slow down.
        let slows = *self.axis == Axis::Size && Curve::new(&self.positions, &ratios).slows();
        let (verdict, ends, reason) = if rises.iter().all(|&rises| rises) {
            (Verdict::Exceeds, steepest, format!("the ratio keeps growing with {name}"))
        } else if is_too_short {
            let [spanned, needed] = [length, self.rule.least_length].map(|length| brief(length.exp()));
            let cause = format!("{name} spans a factor of {spanned}, and {needed} is needed to tell; the ratio goes");
            (Verdict::Inconclusive, [0, last], cause)
        } else if is_level(Stairs::Later) || slows && is_level(Stairs::Latest) {
            let beyond = if self.slack.certain > 0.0 { ", beyond what a larger input takes back" } else { "" };
            (Verdict::Consistent, [0, last], format!("the ratio shows no lasting growth with {name}{beyond}"))
        } else {
            (Verdict::Inconclusive, steepest, format!("the ratio rises with {name}, and may or may not level off"))
        };
        let inverse = Vec::from_iter(ratios.iter().map(|ratio| ratio.recip()));
        let joint = if is_too_short && verdict == Verdict::Inconclusive { " " } else { ": " };
        Finding {
            axis: self.axis.clone(),
            verdict,
            reason: format!("{reason}{joint}{}", self.between(ends, &ratios)),
            witness: Some(ends.map(|at| self.points[at].clone())),
            falls_away: Curve::new(&self.positions, &inverse).keeps_rising(self.rule),
            is_too_short,
            growth: growth(&ends),
        }
    }
}

/// The points of a line that count, in order.
fn telling_points<'a>(axis: &Axis, line: &'a [Measurement], bound: &Formula) -> Vec<&'a Measurement> {
    let reading = bound.reading();
    let counts = |point: &&Measurement| {
        point.is_external() && point.cost > 0.0 && point.position(axis).is_finite() && reading.value(*point).is_some()
    };
    let mut points = Vec::from_iter(line.iter().filter(counts));
    points.sort_by(|a, b| a.position(axis).total_cmp(&b.position(axis)));
    points.dedup_by_key(|point| point.position(axis));
    points
}

impl Finding {
    /// A finding that no two points stand behind.
    pub fn without_points(axis: &Axis, verdict: Verdict, reason: String) -> Self {
        Self { axis: axis.clone(), verdict, reason, witness: None, falls_away: false, is_too_short: true, growth: 0.0 }
    }

    /// Judges each of these lines of one algorithm. Other values may follow its axis along a line.
    pub fn along_each(lines: &[(Axis, Vec<Measurement>)], bound: &Formula) -> Vec<Self> {
        let telling = Vec::from_iter(lines.iter().map(|(axis, line)| (axis, telling_points(axis, line, bound))));
        let slacks = Slack::of_each(&telling, bound);
        let is_graph = lines.iter().flat_map(|(_, line)| line).any(|point| point.graph.is_some());
        telling
            .into_iter()
            .zip(slacks)
            .map(|((axis, points), slack)| Self::along(axis, points, slack, bound, is_graph))
            .collect()
    }

    fn along(axis: &Axis, points: Vec<&Measurement>, slack: Slack, bound: &Formula, is_graph: bool) -> Self {
        let [_, .., last] = points[..] else {
            let size = if is_graph { "V" } else { "N" };
            let reason =
                format!("fewer than two values of {} have a cost with {size} ≥ {LEAST_MEMORIES}M", axis.name());
            return Self::without_points(axis, Verdict::Inconclusive, reason);
        };
        let (block, memory) = (last.setting().block as f64, last.setting().memory as f64);
        let rule =
            if *axis == Axis::Size { Rule::of_size(memory / block, last.size / block) } else { Rule::of_machine() };
        let positions = Vec::from_iter(points.iter().map(|point| point.position(axis)));
        let mut line = Line { axis, points, positions, rule, slack };
        let mut findings = vec![line.finding(bound)];
        // N, D, B and M are bounded below, but a parameter such as ε can as well run off toward 0.
        if matches!(axis, Axis::Parameter(_)) {
            line.points.reverse();
            line.positions = line.positions.iter().rev().map(|position| -position).collect();
            findings.push(line.finding(bound));
        }
        Self::combined(findings).expect("there is one")
    }

    /// The worst of several findings in one direction. A line that is too short yields to one that is not.
    pub fn combined(findings: Vec<Self>) -> Option<Self> {
        let falls_away = findings.iter().any(|finding| finding.falls_away);
        let rank = |finding: &Self| match finding.verdict {
            Verdict::Exceeds => 4,
            Verdict::Inconclusive if !finding.is_too_short => 3,
            // Growth that would count on a longer line is no support.
            Verdict::Inconclusive if finding.growth >= 2.0 => 3,
            Verdict::Consistent => 2,
            _ => 1,
        };
        let worst = findings.into_iter().max_by(|a, b| rank(a).cmp(&rank(b)).then(a.growth.total_cmp(&b.growth)))?;
        Some(Self { falls_away, ..worst })
    }
}
