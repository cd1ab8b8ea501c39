//! Whether measured counts support a bound: measurements and a formula in, verdicts out. `docs/verdicts.md` explains the
//! method.
//!
//! The measurements are cut into *lines*, along each of which one parameter grows and the rest are held. A bound is
//! exceeded if the ratio to it keeps rising to the end of a line, however the bound's hidden constants are read. It is
//! consistent if the ratio's upper envelope has levelled off on lines that are long enough to tell.

mod describe;
mod finding;
mod group;
mod lines;
mod measurement;
mod peaks;
mod shape;
mod slack;
mod statistics;

pub use describe::{Description, simplest_formula};
pub use finding::Finding;
pub use group::group_by;
pub use lines::lines;
pub use measurement::{Axis, LEAST_MEMORIES, Measurement};
use pdmlab_formula::Formula;
pub use statistics::Estimate;

/// What measurements say of a bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    /// The ratio of cost to bound has levelled off.
    Consistent,
    /// It keeps growing.
    Exceeds,
    /// The measurements cannot tell.
    #[default]
    Inconclusive,
    /// The parameter did not vary.
    Untested,
}

impl Verdict {
    /// Orders verdicts from `Untested`, through `Consistent` and `Inconclusive`, to `Exceeds`.
    pub fn gravity(self) -> u8 {
        [1, 3, 2, 0][self as usize]
    }

    /// Its name in tables.
    pub fn name(self) -> &'static str {
        ["consistent", "exceeds", "inconclusive", "untested"][self as usize]
    }
}

/// A finding for N, D, B, M and each parameter that was swept, in that order.
#[derive(Clone, Debug, Default)]
pub struct Assessment {
    /// The findings.
    pub findings: Vec<Finding>,
}

impl Assessment {
    /// Judges whatever lines the measurements hold. `swept` names the parameters that were varied in their own right; any
    /// others may follow the machine.
    pub fn of(measurements: &[Measurement], bound: &Formula, swept: &[String]) -> Self {
        let settings = Measurement::averaged(measurements);
        let axes = Axis::OF_THE_MODEL.into_iter().chain(swept.iter().cloned().map(Axis::Parameter));
        let lines = Vec::from_iter(axes.map(|axis| (lines(&axis, &settings, swept), axis)));
        let moves =
            |axis: &Axis, line: &[usize]| line.iter().any(|&at| settings[at].at(axis) != settings[line[0]].at(axis));
        let points = |line: &Vec<usize>| Vec::from_iter(line.iter().map(|&at| settings[at].clone()));
        let all = lines.iter().flat_map(|(own, axis)| own.iter().map(|line| (axis.clone(), points(line))));
        let findings = Finding::along_each(&Vec::from_iter(all), bound);
        let finding = |(_, axis): &(Vec<Vec<usize>>, Axis)| {
            let leaders = lines.iter().filter(|(other, _)| other.iter().any(|line| moves(axis, line)));
            let leaders = Vec::from_iter(leaders.map(|(_, leader)| leader.name()));
            let name = axis.name();
            match Finding::combined(findings.iter().filter(|finding| finding.axis == *axis).cloned().collect()) {
                Some(finding) => finding,
                None if !leaders.is_empty() => Finding::without_points(
                    axis,
                    Verdict::Untested,
                    format!("{name} only followed {}", leaders.join(" and ")),
                ),
                None if moves(axis, &Vec::from_iter(0..settings.len())) => Finding::without_points(
                    axis,
                    Verdict::Inconclusive,
                    format!("{name} never varied with the rest held"),
                ),
                None => Finding::without_points(axis, Verdict::Untested, format!("{name} did not vary")),
            }
        };
        Self { findings: lines.iter().map(finding).collect() }
    }

    /// The verdict on one of `N`, `D`, `B` and `M`, or on a parameter.
    pub fn verdict_on(&self, name: &str) -> Verdict {
        self.findings.iter().find(|finding| finding.axis.name() == name).map_or(Verdict::Untested, |one| one.verdict)
    }

    fn first(&self, verdict: Verdict) -> Option<&Finding> {
        self.findings.iter().find(|finding| finding.verdict == verdict)
    }

    /// `Exceeds` if one finding does, and `Consistent` only if N and all else that varied are.
    pub fn verdict(&self) -> Verdict {
        match self.first(Verdict::Exceeds).or(self.first(Verdict::Inconclusive)) {
            Some(finding) => finding.verdict,
            None if self.verdict_on("N") == Verdict::Consistent => Verdict::Consistent,
            None => Verdict::Inconclusive,
        }
    }

    /// The finding that the verdict rests on.
    pub fn decisive(&self) -> Option<&Finding> {
        self.first(self.verdict()).or(self.findings.first())
    }

    /// The names of what went untested.
    pub fn untested(&self) -> Vec<&str> {
        self.findings.iter().filter(|one| one.verdict == Verdict::Untested).map(|one| one.axis.name()).collect()
    }

    /// Why the verdict is what it is, and what went untested.
    pub fn reason(&self) -> String {
        let reason = self.decisive().map_or("", |finding| &finding.reason);
        match &self.untested()[..] {
            [] => reason.into(),
            names => format!("{reason}; untested: {}", names.join(", ")),
        }
    }
}
