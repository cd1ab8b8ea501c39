//! Runs what a folder does not hold yet.

use anyhow::Result;
use pdmlab_points::{Watch, run_all};
use pdmlab_verdict::group_by;

use crate::Plan;
use crate::folder::Folder;

/// Runs the points that the folder lacks, and saves each as it ends.
pub(crate) fn run_missing(plan: &Plan, folder: &mut Folder, jobs: usize, watch: &dyn Watch) -> Result<()> {
    let (mut missing, total) = (Vec::new(), plan.points.len());
    for point in &plan.points {
        missing.extend((!folder.recall(point)?).then_some(point));
    }
    let mut done = total - missing.len();
    if done > 0 {
        watch.note(&format!("resuming: {done} of {total} points are done"));
    }
    // Rival algorithms take turns, so that a drift in the host's speed does not favour one of them.
    missing.sort_by_key(|point| (point.task.sizes.n, point.task.options.seed));
    let alike = group_by(missing, |point| point.key());
    watch.progress(done, total)?;
    run_all(&Vec::from_iter(alike.iter().map(|points| points[0])), &plan.host, jobs, watch, &mut |at, record| {
        alike[at].iter().try_for_each(|point| folder.save(record.clone().for_point(point)))?;
        done += alike[at].len();
        watch.progress(done, total)
    })
}
