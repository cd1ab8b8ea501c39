//! Runs points in parallel, within the host's RAM.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, PoisonError, mpsc};

use anyhow::{Result, anyhow, ensure};
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use pdmlab_simulator::{Backend, Machine, Params};

use super::folder::Folder;
use super::plan::{Plan, Point};
use super::tables::Record;
use crate::job::{Job, Options};
use crate::output::tell;
use crate::report::Report;

fn measure(point: &Point, backend: &Backend) -> Result<Report> {
    let params = Params::new(point.disks, point.block, point.memory)?;
    point.algorithm.check_memory(params)?;
    let options =
        Options { seed: point.seed, policy: point.policy.unwrap_or_default(), ..point.experiment.options.clone() };
    let (machine, mut input) = (Machine::with_backend(params, backend, point.seed)?, point.open_input()?);
    let report = Job::new(&machine, &point.algorithm, &mut input, &options).run()?.report;
    ensure!(!input.has_another()?, "a point is one graph, and the file holds several; `convert --graph` extracts one");
    Ok(report)
}

/// A panic in one algorithm costs that point only.
fn run_point(point: &Point, backend: &Backend) -> Record {
    let outcome = catch_unwind(AssertUnwindSafe(|| measure(point, backend)));
    Record::new(point, outcome.unwrap_or_else(|_| Err(anyhow!("{} panicked", point.algorithm.name))))
}

/// Hands out jobs in order, each once its bytes are free.
struct Gate<T> {
    /// The jobs that wait, last first; and the free bytes.
    state: Mutex<(Vec<(T, u64)>, u64)>,
    changed: Condvar,
}

impl<T> Gate<T> {
    fn new(jobs: impl DoubleEndedIterator<Item = (T, u64)>, bytes: u64) -> Self {
        Self { state: Mutex::new((jobs.rev().collect(), bytes)), changed: Condvar::new() }
    }

    /// Calls `work` with one job after another, until none is left or it returns `false`.
    fn serve(&self, mut work: impl FnMut(T) -> bool) {
        let lock = || self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let must_wait = |(waiting, free): &mut (Vec<(T, u64)>, u64)| waiting.last().is_some_and(|job| job.1 > *free);
        loop {
            let mut state = self.changed.wait_while(lock(), must_wait).unwrap_or_else(PoisonError::into_inner);
            let Some((job, bytes)) = state.0.pop() else { return };
            state.1 -= bytes;
            drop(state);
            let goes_on = work(job);
            lock().1 += bytes;
            self.changed.notify_all();
            if !goes_on {
                return;
            }
        }
    }
}

/// Runs the points that the folder lacks, and saves each as it ends.
pub(super) fn run_missing(plan: &Plan, folder: &mut Folder, jobs: usize) -> Result<()> {
    let mut missing: Vec<_> = plan.points.iter().filter(|point| !folder.has_finished(point.index)).collect();
    // Rival algorithms take turns, so that a drift in the host's speed does not favour one of them.
    missing.sort_by_key(|point| (point.n, point.seed));
    if missing.len() < plan.points.len() {
        tell(format_args!("resuming: {} of {} points are done", plan.points.len() - missing.len(), plan.points.len()));
    }
    let host = crate::host::available_bytes();
    let (fitting, too_large): (Vec<_>, Vec<_>) =
        missing.into_iter().map(|point| (point, point.estimated_bytes(&plan.backend))).partition(|job| job.1 <= host);
    for (point, bytes) in too_large {
        let cause = anyhow!("it needs about {} of RAM, which this host lacks; try --backend file", HumanBytes(bytes));
        folder.save(Record::new(point, Err(cause)))?;
    }

    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} points, {elapsed}")?;
    let bar = ProgressBar::new(fitting.len() as u64).with_style(style).with_finish(indicatif::ProgressFinish::AndClear);
    let (workers, gate) = (jobs.min(fitting.len()), Gate::new(fitting.into_iter(), host));
    std::thread::scope(|scope| {
        let (sender, records) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, workers) {
            let gate = &gate;
            std::thread::Builder::new().spawn_scoped(scope, move || {
                gate.serve(|point| sender.send(run_point(point, &plan.backend)).is_ok())
            })?;
        }
        bar.wrap_iter(records.into_iter()).try_for_each(|record| folder.save(record))
    })
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

    use super::Gate;

    #[test]
    fn running_jobs_never_exceed_the_bytes() {
        let gate = Gate::new((0..400).map(|job| (1 + job % 10, 1 + job % 10)), 10);
        let (in_use, most, total) = (AtomicU64::new(0), AtomicU64::new(0), AtomicU64::new(0));
        let work = |bytes| {
            most.fetch_max(in_use.fetch_add(bytes, SeqCst) + bytes, SeqCst);
            std::thread::yield_now();
            total.fetch_add(bytes, SeqCst);
            in_use.fetch_sub(bytes, SeqCst) > 0
        };
        std::thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(|| gate.serve(work)))));
        assert_eq!((most.into_inner(), total.into_inner()), (10, 2200));
    }
}
