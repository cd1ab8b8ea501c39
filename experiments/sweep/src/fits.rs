//! Which rows of a sweep are fitted together.

use pdmlab_formula::{Formula, Scope};
use pdmlab_points::{Fit, Row};
use pdmlab_verdict::{Assessment, Measurement, group_by};

use crate::Experiment;

/// A fit for each algorithm and family of an experiment, and one for all its files together.
pub(crate) fn of_experiment(experiment: &Experiment, rows: Vec<&Row>) -> Vec<Fit> {
    let (mut fits, all_swept) = (Vec::new(), experiment.swept_parameters());
    for rows in group_by(rows, |row| (&row.algorithm, row.variant())) {
        let mut swept = all_swept.clone();
        swept.retain(|name| rows[0].arguments().get(name).is_some());
        let assess = |costs: &[Measurement], bound: &Formula| Assessment::of(costs, bound, &swept);
        let families = group_by(rows.iter().copied(), |row| &row.family);
        fits.extend(families.iter().map(|rows| Fit::of(rows, &rows[0].family, &assess)));
        fits.extend((experiment.files.names.len() > 1).then(|| Fit::of(&rows, "all files", &assess)));
    }
    fits
}
