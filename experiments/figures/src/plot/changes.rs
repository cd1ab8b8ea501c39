//! The figure of a comparison of two sweeps.

use pdmlab_sweep::Comparison;
use pdmlab_verdict::group_by;

use super::looks::Look;
use super::{Curve, Figure, Mark, Panel};

impl Figure {
    /// A curve for each algorithm whose cost changed.
    pub(crate) fn of_changes(comparison: &Comparison) -> Self {
        let mut curves = Vec::new();
        for (at, changes) in group_by(&comparison.changes, |change| &change.new.algorithm).iter().enumerate() {
            let costs =
                changes.iter().filter_map(|change| change.costs[0].zip(change.costs[1])).filter(|&(old, _)| old > 0);
            let mut marks = Vec::from_iter(costs.map(|(old, new)| Mark::at(old as f64, new as f64 / old as f64)));
            marks.sort_by(|a, b| a.x.total_cmp(&b.x));
            curves.push(Curve { look: Look::nth(at), label: changes[0].new.algorithm.clone(), marks });
        }
        let costs = curves.iter().flat_map(|curve| &curve.marks).map(|mark| mark.x);
        let ends = [costs.clone().reduce(f64::min), costs.reduce(f64::max)];
        let marks = ends.into_iter().flatten().map(|x| Mark::at(x, 1.0)).collect();
        curves.push(Curve { look: Look::Reference(0), label: "no change".into(), marks });
        let labels = ["old cost (I/Os; in memory, bytes)", "new cost ÷ old cost"].map(String::from);
        Self::of_panels(comparison.summary(), vec![vec![Panel::new("", labels, false, curves)]])
    }
}
