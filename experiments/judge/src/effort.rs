//! The effort that suits a slow algorithm. This is the one place where the judge looks at a clock.

use anyhow::Result;
use pdmlab_lab::Registry;
use pdmlab_points::Watch;

use crate::Trial;
use crate::inquiry::Inquiry;
use crate::rounds::run_round;

/// With less, the inputs are too small to show the base of a logarithm, and most verdicts are inconclusive.
const LEAST_EFFORT: f64 = 1.0 / 32.0;

/// Times the first runs of a trial, and halves its effort until it should take about `seconds`, or may not fall further.
pub fn effort_within(trial: &Trial, seconds: f64, registry: &Registry, watch: &dyn Watch) -> Result<f64> {
    let mut inquiries = trial.inquiries(registry)?;
    run_round(&mut inquiries, trial, registry, watch)?;
    let expected = trial.budget() * inquiries.iter().map(Inquiry::seconds_of_work).fold(0.0, f64::max);
    let halvings = (expected / seconds).log2().ceil().max(0.0);
    Ok((trial.effort / halvings.exp2()).max(LEAST_EFFORT.min(trial.effort)))
}
