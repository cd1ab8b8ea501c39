//! The verdict in one direction.

use pdmlab_formula::Formula;

use crate::{Assessment, Axis, Measurement, Verdict};

/// What the measurements say of a bound in one direction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The direction.
    pub axis: Axis,
    /// The verdict.
    pub verdict: Verdict,
    /// Why; or after `Inconclusive`, what would decide.
    pub reason: String,
    /// Two measured points. After `Exceeds`, the ratio of the second is at least 1.5 times that of the first.
    pub witness: Option<[Measurement; 2]>,
    /// Whether the bound outgrows the counts, and so is not tight.
    pub falls_away: bool,
    /// Whether the measurements do not reach far enough to decide.
    pub is_too_short: bool,
    /// Whether the assumptions do not let it grow on its own, so that it needs no verdict.
    pub(crate) is_pinned: bool,
}

impl Finding {
    /// A finding that no two points stand behind.
    pub fn without_points(axis: &Axis, verdict: Verdict, reason: String) -> Self {
        Self {
            axis: axis.clone(),
            verdict,
            reason,
            witness: None,
            falls_away: false,
            is_too_short: true,
            is_pinned: false,
        }
    }

    /// For a direction of which the assumptions say that it `does` this.
    pub(crate) fn needless(axis: &Axis, does: &str) -> Self {
        let quotient = match axis {
            Axis::Size => "N/M",
            Axis::Memory => "M/DB",
            _ => axis.name(),
        };
        let reason = format!("under the assumptions {quotient} {does}, so it needs no verdict");
        Self { is_pinned: true, is_too_short: false, ..Self::without_points(axis, Verdict::Untested, reason) }
    }

    /// Judges these lines of one algorithm together, and gives each the finding in its direction.
    pub fn along_each(lines: &[(Axis, Vec<Measurement>)], bound: &Formula) -> Vec<Self> {
        let parameters = lines.iter().filter(|(axis, _)| matches!(axis, Axis::Parameter(_)));
        let mut swept = Vec::from_iter(parameters.map(|(axis, _)| axis.name().to_string()));
        swept.sort();
        swept.dedup();
        let all = Assessment::of(&Vec::from_iter(lines.iter().flat_map(|(_, line)| line.clone())), bound, &swept);
        // A parameter that sets the density of a graph has its finding under E.
        let named = |name: &str| all.findings.iter().find(|finding| finding.axis.name() == name);
        lines.iter().filter_map(|(axis, _)| named(axis.name()).or(named("E")).cloned()).collect()
    }

    /// The least favourable of several findings in one direction.
    pub fn combined(findings: Vec<Self>) -> Option<Self> {
        let falls_away = findings.iter().any(|finding| finding.falls_away);
        Some(Self { falls_away, ..findings.into_iter().max_by_key(|finding| finding.verdict.gravity())? })
    }
}
