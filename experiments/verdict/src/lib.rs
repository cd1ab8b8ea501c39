//! Whether measured counts support a bound: measurements and a formula in, verdicts out. `docs/verdicts.md` explains the
//! method.
//!
//! Two questions are kept apart. [`Orders`] finds the orders of growth that the counts cannot rule out, and never sees the
//! bound. [`Orders::assess`] then decides exactly whether each is O(the bound).

mod describe;
mod evidence;
mod finding;
mod frame;
mod group;
mod lines;
mod measurement;
mod orders;
mod ruling;
mod search;
mod statistics;
mod stretch;
pub mod thresholds;

pub use describe::{Description, simplest_formula};
pub use finding::Finding;
pub use frame::{Terms, edges};
pub use group::group_by;
pub use lines::lines;
pub use measurement::{Axis, Measurement};
pub use orders::Orders;
use pdmlab_formula::Formula;
pub use ruling::Probe;
pub use statistics::Estimate;
pub use thresholds::LEAST_MEMORIES;

/// What measurements say of a bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    /// Every order of growth that fits the counts is O(the bound).
    Consistent,
    /// None is, and two runs show it.
    Exceeds,
    /// The measurements cannot tell.
    #[default]
    Inconclusive,
    /// The parameter did not vary, or the assumptions keep it constant.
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
        let orders = Orders::of(measurements, &Terms { swept: swept.into(), ..Terms::default() });
        orders.map_or_else(|cause| Self::without_orders(&cause), |orders| orders.assess(bound, &[]))
    }

    /// `Inconclusive` throughout, since [`Orders::of`] failed.
    #[doc(hidden)]
    pub fn without_orders(cause: &anyhow::Error) -> Self {
        let finding = |axis| Finding::without_points(&axis, Verdict::Inconclusive, format!("{cause:#}"));
        Self { findings: Axis::OF_THE_MODEL.map(finding).into() }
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
        let is_size_pinned = self.findings.iter().any(|finding| finding.axis == Axis::Size && finding.is_pinned);
        match self.first(Verdict::Exceeds).or(self.first(Verdict::Inconclusive)) {
            Some(finding) => finding.verdict,
            None if self.verdict_on("N") == Verdict::Consistent => Verdict::Consistent,
            None if is_size_pinned && self.first(Verdict::Consistent).is_some() => Verdict::Consistent,
            None => Verdict::Inconclusive,
        }
    }

    /// The finding that the verdict rests on.
    pub fn decisive(&self) -> Option<&Finding> {
        self.first(self.verdict()).or(self.findings.first())
    }

    /// The names of what went untested.
    pub fn untested(&self) -> Vec<&str> {
        let untested = self.findings.iter().filter(|one| one.verdict == Verdict::Untested && !one.is_pinned);
        untested.map(|one| one.axis.name()).collect()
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
