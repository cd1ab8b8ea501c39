//! Runs the inquiries of a trial, round by round.

use std::cmp::Reverse;

use anyhow::Result;
use pdmlab_lab::{Failure, Registry, shell};
use pdmlab_points::{Point, Row, Watch, run_all};

use crate::adversary::{Survey, survey};
use crate::inquiry::Inquiry;
use crate::{Judgement, Trial};

/// Runs what the inquiries want, the largest first so that the cores end together. A wrong answer ends the trial, and so
/// does any failure of a run that is needed.
pub(crate) fn run_round(
    inquiries: &mut [Inquiry],
    trial: &Trial,
    registry: &Registry,
    watch: &dyn Watch,
) -> Result<()> {
    let mut wanted = Vec::new();
    for (index, inquiry) in inquiries.iter().enumerate() {
        for (run, is_needed) in inquiry.wanted() {
            let (task, claim) = (inquiry.bench.task(&run.0, run.1)?, inquiry.bench.claim.clone());
            let most_transfers = inquiry.most_transfers(&run.0, trial.work_of_a_run());
            let point = Point { index, most_transfers, ..Point::generated("judge", task, claim) };
            wanted.push((point, run, is_needed));
        }
    }
    wanted.sort_by_cached_key(|(point, ..)| Reverse(point.estimated_size()));
    let mut done = inquiries.iter().map(|inquiry| inquiry.records.len()).sum();
    let (total, mut failures) = (done + wanted.len(), Vec::new());
    let (points, jobs) = (Vec::from_iter(wanted.iter().map(|(point, ..)| point)), registry.host.workers(trial.jobs));
    run_all(&points, &registry.host, jobs, watch, &mut |at, record| {
        let (point, run, is_needed) = &wanted[at];
        let is_fatal = match record.row.failure {
            None | Some(Failure::Stopped) => false,
            Some(Failure::WrongAnswer) => true,
            Some(_) => *is_needed && (record.is_fault || !inquiries[point.index].is_found),
        };
        failures.extend(is_fatal.then(|| (at, record.row.clone())));
        inquiries[point.index].records.insert(run.clone(), record);
        done += 1;
        watch.progress(done, total)
    })?;
    failures.into_iter().max_by_key(|&(at, _)| at).map_or(Ok(()), |(_, row)| Err(failure(&row)))
}

/// The error for a run that ends a trial or a search.
pub(crate) fn failure(row: &Row) -> anyhow::Error {
    let (Row { algorithm, family, status, .. }, command) = (row, shell::line(&row.command()));
    anyhow::anyhow!("{algorithm} failed on the family `{family}` at {}: {status}\n  {command}", row.sizes())
}

/// Tests each of these bounds, or else the trial's own, on the same runs.
pub fn judge(trial: &Trial, bounds: &[String], registry: &Registry, watch: &dyn Watch) -> Result<Vec<Judgement>> {
    judge_by(trial, bounds, registry, watch, &mut |inquiries| run_round(inquiries, trial, registry, watch))
}

fn share_the_base(inquiries: &mut [Inquiry]) -> Result<()> {
    let (usual, found) = inquiries.split_at_mut(inquiries.partition_point(|one| !one.is_found));
    for one in found {
        one.knows_the_base = usual.iter().map(Inquiry::shows_the_base).collect::<Result<Vec<_>>>()?.contains(&true);
    }
    Ok(())
}

/// `run_wanted` gives the inquiries the records that they want.
pub(crate) fn judge_by(
    trial: &Trial,
    bounds: &[String],
    registry: &Registry,
    watch: &dyn Watch,
    run_wanted: &mut dyn FnMut(&mut [Inquiry]) -> Result<()>,
) -> Result<Vec<Judgement>> {
    let mut inquiries = trial.inquiries(registry)?;
    let bounds = trial.bounds(bounds, &inquiries)?;
    let Survey { followed, account } = survey(trial, &inquiries, trial.searched(&bounds, registry)?, watch)?;
    for mut inquiry in followed.into_iter().filter_map(|bench| Inquiry::new(bench, trial.effort).ok()) {
        inquiry.is_found = true;
        inquiries.push(inquiry);
    }
    let scope =
        if trial.names_families() { format!("The verdict is for these families only. {account}") } else { account };
    run_wanted(&mut inquiries)?;
    inquiries.retain(|one| !one.is_found || one.records.values().any(|record| record.row.ios.is_some()));
    while inquiries.iter().any(|inquiry| inquiry.is_open) {
        let left = trial.budget() - inquiries.iter().map(Inquiry::spent).sum::<f64>();
        // The families on which the algorithm's own claim is in doubt go first. The bounds of the trial have no say.
        let (urgent, others): (Vec<_>, Vec<_>) =
            inquiries.iter_mut().filter(|one| one.is_open).partition(|one| one.is_urgent);
        let next = if urgent.is_empty() { others } else { urgent };
        let budget = left.max(0.0) / next.len() as f64;
        next.into_iter().try_for_each(|inquiry| inquiry.advance(budget))?;
        run_wanted(&mut inquiries)?;
        share_the_base(&mut inquiries)?;
    }
    let budget = trial.budget() / inquiries.len() as f64;
    inquiries.iter_mut().try_for_each(|inquiry| inquiry.look_for_witnesses(&bounds, budget))?;
    run_wanted(&mut inquiries)?;
    bounds.iter().enumerate().map(|(at, bound)| Judgement::of(&inquiries, at, bound, &scope)).collect()
}
