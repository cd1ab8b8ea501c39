//! Finds what a figure cannot show: before a sweep from its plan, and afterwards from its rows.

use anyhow::{Context, Result, ensure};
use pdmlab_formula::count::counted;
use pdmlab_formula::{Formula, suggest};
use pdmlab_lab::Task;
use pdmlab_sweep::{Experiment, Plan, Point, Row};
use pdmlab_verdict::group_by;

use super::experiment::splitting_parameter;
use super::measures::{Axis, Measure, REPORTED, field_in};
use super::{Figure, Panel};

/// The numeric parameters of the points, each once.
fn parameters(points: &[&Point]) -> Vec<&'static str> {
    let declared = points.iter().flat_map(|point| Task::declared(&point.task.algorithm, point.task.family.as_ref()));
    let names = declared.filter(|parameter| parameter.is_numeric()).map(|parameter| parameter.name);
    group_by(names, |&name| name).iter().map(|alike| alike[0]).collect()
}

/// Refuses a name that is neither `known` nor a field of the answer. Which fields there are, only a run can tell.
fn check_names(formula: &Formula, known: &[&str]) -> Result<()> {
    let fields = formula.names().filter(|name| field_in(name).is_some());
    formula.check_names(&Vec::from_iter(known.iter().copied().chain(["answer.FIELD"]).chain(fields)))
}

/// `is_whole` says whether these are all its points. A shard may lack those that declare a parameter.
fn check_experiment(experiment: &Experiment, points: &[&Point], is_whole: bool) -> Result<()> {
    let Experiment { x, y, references, curves, .. } = experiment;
    let parameters = parameters(points);
    let axes = [&Axis::FIXED.map(|(_, name, _)| name), &parameters[..]].concat();
    for name in x.names.iter().filter(|name| *name != "n" && field_in(name).is_none() && is_whole) {
        ensure!(axes.contains(&&**name), "{}: {}", x.place, suggest::unknown("axis", name, &axes));
    }

    let swept = experiment.swept_parameters();
    let mut known = vec!["N", "n", "D", "B", "M"];
    if !is_whole || points.iter().any(|point| point.task.algorithm.input.is_graph()) {
        known.extend(["V", "E"]);
    }
    known.extend(REPORTED.map(|(name, _)| name));
    known.extend(&parameters);
    known.extend(swept.iter().map(String::as_str).filter(|name| !parameters.contains(name)));
    for text in &y.names {
        let formula = Measure::formula_in(text, &known).context(y.place.clone())?;
        formula.iter().filter(|_| is_whole).try_for_each(|one| check_names(one, &known)).context(y.place.clone())?;
    }
    let has_device = points.iter().all(|point| point.task.options.device.is_some());
    let needs_device = y.names.iter().any(|text| text.contains("device_seconds"));
    ensure!(has_device || !needs_device, "{}: `device_seconds` needs the key `device`, such as \"hdd\"", y.place);
    for (text, place) in references.iter().flat_map(|given| given.names.iter().map(|text| (text, &given.place))) {
        let formula = Formula::bound(text).context(place.clone())?;
        if is_whole {
            check_names(&formula, &known).context(place.clone())?;
        }
    }
    for (_, curve) in curves {
        let read = |point: &&Point| point.claim.formula(&curve.names[0]);
        points.iter().map(read).reduce(Result::or).transpose().context(curve.place.clone())?;
    }
    Ok(())
}

/// Refuses an axis, a measure or a curve that the points of a plan do not have.
pub fn check(plan: &Plan) -> Result<()> {
    let mut groups = group_by(&plan.points, |point| &point.experiment).into_iter().peekable();
    for experiment in &plan.config.experiments {
        // The points are in the order of the config, but a shard may hold none of an experiment.
        let points = groups.next_if(|points| points[0].experiment == experiment.name).unwrap_or_default();
        check_experiment(experiment, &points, plan.is_whole())?;
    }
    Ok(())
}

/// A note for each value that the figure needs, and that none of these finished rows has.
fn absent_values(experiment: &Experiment, rows: &[&Row], measures: &[Measure]) -> Vec<String> {
    let name = &experiment.name;
    let needed = || measures.iter().flat_map(|measure| &measure.needs);
    let split = experiment.split.as_deref().filter(|_| splitting_parameter(experiment).is_none());
    let fields = needed().filter_map(|needed| field_in(needed)).chain(split);
    let absent = fields.filter(|field| rows.iter().all(|row| row.answer(field).is_none()));
    let mut notes = Vec::from_iter(absent.map(|field| format!("no answer of `{name}` has the field `{field}`")));
    if needed().any(|needed| needed == "seconds") && rows.iter().all(|row| row.seconds.is_none()) {
        notes.push(format!("the plot of `{name}` lacks its seconds, since the folder has no timings.csv with them"));
    }
    notes
}

fn empty_curves(name: &str, panel: &Panel) -> Vec<String> {
    let Panel { x_label, y_label, curves, .. } = panel;
    if curves.iter().all(|curve| curve.look.is_reference() || curve.marks.is_empty()) {
        return vec![format!("`{name}` has no value of `{y_label}` to plot against `{x_label}`")];
    }
    let empty = curves.iter().filter(|curve| curve.look.is_reference() && curve.marks.is_empty());
    empty.map(|curve| format!("`{name}` has no value to plot for the curve `{}`", curve.label)).collect()
}

impl Figure {
    /// Notes what the config wants plotted, and these finished rows do not give.
    pub(super) fn note_gaps(&mut self, experiment: &Experiment, rows: &[&Row], measures: &[Measure]) {
        if rows.is_empty() {
            return;
        }
        let name = &experiment.name;
        let mut notes = absent_values(experiment, rows, measures);
        if notes.is_empty() {
            notes.extend(self.panels().flat_map(|panel| empty_curves(name, panel)));
        }
        let left_out: usize = self.panels().map(|panel| panel.left_out).sum();
        if left_out > 0 {
            let marks = counted(left_out as u64, ["value", "values"]);
            notes.push(format!(
                "the plot of `{name}` leaves out {marks}: not finite, beyond 1e100, or not positive on a logarithmic axis"
            ));
        }
        self.notes = group_by(notes, String::clone).into_iter().flat_map(|mut alike| alike.pop()).collect();
    }
}
