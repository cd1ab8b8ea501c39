//! Runs points in parallel, within the host's RAM.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use anyhow::{Result, anyhow};
use pdmlab_lab::OTHER_THREADS;
use pdmlab_lab::host::Host;
use pdmlab_simulator::{Progress, threads};

use crate::{Point, Record};

/// Whoever waits for a sweep or the judge.
pub trait Watch {
    /// Hears of something that does not stop the work.
    fn note(&self, _note: &str) {}

    /// Hears that `done` of the `total` points that are planned so far are done. An error stops the work, and the points
    /// that are running at their next transfer.
    fn progress(&self, _done: usize, _total: usize) -> Result<()> {
        Ok(())
    }

    /// Is asked ten times a second while no point ends. An error stops the work likewise.
    fn tick(&self) -> Result<()> {
        Ok(())
    }
}

impl Watch for () {}

/// A panic in one algorithm costs that point only.
fn run_point(point: &Point, progress: &Arc<Progress>) -> Record {
    let outcome = catch_unwind(AssertUnwindSafe(|| point.measure(progress)));
    let panicked =
        |_| Record { is_fault: true, ..Record::new(point, Err(anyhow!("{} panicked", point.task.algorithm.name))) };
    outcome.map_or_else(panicked, |outcome| Record::new(point, outcome))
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

/// Starts the points in their order, and passes on the record of each, with its place among them, as it ends.
///
/// Up to `jobs` run at once. On a host without threads they run one by one, on the caller's.
pub fn run_all(
    points: &[&Point],
    host: &Host,
    jobs: usize,
    watch: &dyn Watch,
    take: &mut dyn FnMut(usize, Record) -> Result<()>,
) -> Result<()> {
    let (workers, mut fitting) = (jobs.min(points.len()), Vec::new());
    let free_bytes = (host.free_bytes)(workers);
    for (at, point) in points.iter().enumerate() {
        match point.lack_of_ram(free_bytes) {
            Some(cause) => take(at, Record::new(point, Err(anyhow!(cause))))?,
            None => fitting.push((at, point.estimated_bytes())),
        }
    }
    if (host.cores)().is_none() {
        return fitting.into_iter().try_for_each(|(at, _)| take(at, run_point(points[at], &Arc::default())));
    }
    let gate = &Gate::new(fitting.into_iter(), free_bytes);
    let progresses = Vec::from_iter((0..workers).map(|_| Arc::<Progress>::default()));
    // Another thread's heap may have been that of another point, so a point that is blamed runs again alone.
    let mut blamed = Vec::new();
    std::thread::scope(|scope| {
        let (sender, records) = mpsc::channel();
        for (sender, progress) in std::iter::repeat_n(sender, workers).zip(&progresses) {
            let work = move |at: usize| sender.send((at, run_point(points[at], progress))).is_ok();
            std::thread::Builder::new().spawn_scoped(scope, move || {
                threads::claim();
                gate.serve(work);
            })?;
        }
        let mut receive = || loop {
            match records.recv_timeout(Duration::from_millis(100)) {
                Ok((at, record)) if workers > 1 && record.row.warnings.contains(OTHER_THREADS) => blamed.push(at),
                Ok((at, record)) => take(at, record)?,
                Err(RecvTimeoutError::Timeout) => watch.tick()?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        };
        let outcome: Result<()> = receive();
        drop(records);
        progresses.iter().for_each(|progress| progress.stop());
        outcome
    })?;
    blamed.into_iter().try_for_each(|at| run_all(&[points[at]], host, 1, watch, &mut |_, record| take(at, record)))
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
