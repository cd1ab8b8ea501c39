//! Which rows of a sweep are fitted together.

use pdmlab_formula::{Formula, Scope};
use pdmlab_points::{Fit, Row};
use pdmlab_verdict::{Assessment, Measurement, group_by};

use crate::{Config, Experiment};

fn of_experiment(experiment: &Experiment, rows: Vec<&Row>) -> Vec<Fit> {
    let mut fits = Vec::new();
    for rows in group_by(rows, |row| (&row.algorithm, row.variant())) {
        let mut swept = experiment.swept_parameters();
        swept.retain(|name| rows[0].arguments().get(name).is_some());
        let assess = |costs: &[Measurement], bound: &Formula| Assessment::of(costs, bound, &swept);
        let families = group_by(rows.iter().copied(), |row| &row.family);
        fits.extend(families.iter().map(|rows| Fit::of(rows, &rows[0].family, &assess)));
        fits.extend((experiment.files.names.len() > 1).then(|| Fit::of(&rows, "all files", &assess)));
    }
    fits
}

/// A fit for each algorithm and family of each experiment, and one for all its files together.
pub(crate) fn all(config: &Config, rows: &[Row]) -> Vec<Fit> {
    let rows_of = |experiment: &Experiment| rows.iter().filter(|row| row.experiment == experiment.name).collect();
    config.experiments.iter().flat_map(|experiment| of_experiment(experiment, rows_of(experiment))).collect()
}
