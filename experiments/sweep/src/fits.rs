//! Which rows of a sweep are fitted together.

use pdmlab_formula::{Condition, Scope};
use pdmlab_points::{Fit, Row};
use pdmlab_verdict::{Terms, group_by};

use crate::Experiment;

/// A fit for each algorithm and family of an experiment, and one for all its files together.
pub(crate) fn of_experiment(experiment: &Experiment, rows: Vec<&Row>) -> Vec<Fit> {
    let (mut fits, all_swept) = (Vec::new(), experiment.swept_parameters());
    for rows in group_by(rows, |row| (&row.algorithm, row.variant())) {
        let mut swept = all_swept.clone();
        swept.retain(|name| rows[0].arguments().get(name).is_some());
        let of_config = experiment.assumptions.names.iter().filter_map(|text| Condition::parse(text).ok());
        let alike = group_by(&rows, |row| (&row.assumptions, &row.broken_assumption));
        let assumptions = alike.iter().flat_map(|rows| rows[0].conditions()).chain(of_config);
        let assumptions =
            group_by(assumptions, |one| one.text().to_string()).into_iter().flat_map(|mut alike| alike.pop());
        let terms = Terms { assumptions: assumptions.collect(), swept, ..Terms::default() };
        let families = group_by(rows.iter().copied(), |row| &row.family);
        fits.extend(families.iter().map(|rows| Fit::of(rows, &rows[0].family, &terms, &[])));
        fits.extend((experiment.files.names.len() > 1).then(|| Fit::of(&rows, "all files", &terms, &[])));
    }
    fits.iter_mut().for_each(|fit| fit.is_given = !experiment.bound.names.is_empty());
    fits
}
