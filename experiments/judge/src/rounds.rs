//! Runs the inquiries of a trial, round by round.

use std::cmp::Reverse;

use anyhow::Result;
use pdmlab_lab::Registry;
use pdmlab_points::{Point, Row, Watch, run_all};
use pdmlab_simulator::Backend;
use pdmlab_verdict::Verdict;

use crate::inquiry::Inquiry;
use crate::{Judgement, Trial};

/// Runs what the inquiries want, the largest first so that the cores end together. A run that fails ends the trial.
pub(crate) fn run_round(
    inquiries: &mut [Inquiry],
    trial: &Trial,
    registry: &Registry,
    watch: &dyn Watch,
) -> Result<()> {
    let mut points = Vec::new();
    for (index, inquiry) in inquiries.iter().enumerate() {
        for sizes in inquiry.wanted() {
            let (task, claim) = (inquiry.bench.task(sizes)?, inquiry.bench.claim.clone());
            points.push(Point { experiment: "judge".into(), task, claim, index, file: None });
        }
    }
    points.sort_by_key(|point| Reverse(point.task.sizes.n));
    let mut done = inquiries.iter().map(|inquiry| inquiry.records.len()).sum();
    let (total, mut failures) = (done + points.len(), Vec::new());
    let jobs = registry.host.workers(trial.jobs);
    run_all(&Vec::from_iter(&points), &Backend::Memory, &registry.host, jobs, watch, &mut |at, record| {
        failures.extend((!record.row.is_ok()).then(|| (at, record.row.clone())));
        inquiries[points[at].index].records.insert(points[at].task.sizes, record);
        done += 1;
        watch.progress(done, total)
    })?;
    let Some((_, row)) = failures.into_iter().max_by_key(|&(at, _)| at) else { return Ok(()) };
    let Row { algorithm, family, status, .. } = &row;
    anyhow::bail!("{algorithm} failed on the family `{family}` at {}: {status}", row.sizes())
}

/// Tests a claim in N, D, B and M.
pub fn judge(trial: &Trial, registry: &Registry, watch: &dyn Watch) -> Result<Judgement> {
    let mut inquiries = trial.inquiries(registry)?;
    while !inquiries.iter().all(Inquiry::is_done) {
        run_round(&mut inquiries, trial, registry, watch)?;
        let is_refuted = inquiries.iter().any(|inquiry| inquiry.findings().verdict() == Verdict::Exceeds);
        inquiries.iter_mut().for_each(|inquiry| inquiry.advance(is_refuted));
    }
    Ok(Judgement::of(&inquiries))
}
