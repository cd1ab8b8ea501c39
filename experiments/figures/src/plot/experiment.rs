//! What the figure of an experiment shows. Against one axis it has a row of panels for each machine, and a panel for each
//! measure. Against several it has a panel for each.

use anyhow::{Context, Result};
use pdmlab_formula::Formula;
use pdmlab_formula::count::grouped;
use pdmlab_sweep::{Experiment, Row};
use pdmlab_verdict::{group_by, lines};

use super::looks::Looks;
use super::measures::{Axis, Measure, field_in};
use super::{Figure, Panel};

const MAX_ROWS: usize = 12;
/// How many of the algorithms' bounds are drawn beside their I/Os.
const MOST_BOUNDS: usize = 3;

/// An axis, and the rows that are plotted against it.
type Line<'a> = (Axis, Vec<&'a Row>);

/// The rows of the longest line along an axis, and of those the largest.
fn longest_line<'a>(rows: &[&'a Row], axis: &Axis, held: &[String]) -> Vec<&'a Row> {
    let settings = Vec::from_iter(rows.iter().map(|row| row.measurement(0)));
    let longest =
        lines(&axis.direction(), &settings, held).into_iter().max_by_key(|line| (line.len(), rows[line[0]].n));
    longest.unwrap_or_default().into_iter().map(|at| rows[at]).collect()
}

/// What the config names; else, of what it sweeps, all if it has grids, or the one with the most values. N wins a tie.
fn axes(experiment: &Experiment, rows: &[&Row]) -> Vec<Axis> {
    if !experiment.x.names.is_empty() {
        return experiment.x.names.iter().map(|name| Axis::named(name)).collect();
    }
    let swept = Vec::from_iter(experiment.swept().iter().map(|name| Axis::named(name)));
    let of_machine = [Axis::Disks, Axis::Block, Axis::Memory].into_iter().filter(|axis| swept.contains(axis));
    let all = [Axis::Size]
        .into_iter()
        .chain(of_machine)
        .chain(experiment.swept_parameters().into_iter().map(Axis::Parameter));
    let values = |axis: &Axis| match axis {
        Axis::Size if experiment.files.names.len() > 1 => experiment.files.names.len(),
        _ => {
            let line = longest_line(rows, axis, &[]);
            group_by(line, |row| if axis.is_size() { Some(row.n) } else { axis.of(row).map(f64::to_bits) }).len().max(1)
        }
    };
    let chosen = match experiment.has_grids() {
        true => Vec::from_iter(all.filter(|axis| values(axis) > 1)),
        false => Vec::from_iter(all.rev().max_by_key(values)),
    };
    if chosen.is_empty() { vec![Axis::Size] } else { chosen }
}

/// The sizes that are the same in all these rows, as in `B = 32`.
fn fixed_sizes(rows: &[&Row], axis: &Axis) -> Vec<String> {
    let is_shown = |&(name, size): &(&str, u64)| {
        let matters = if name == "n" { !axis.is_size() } else { rows.iter().any(|row| row.ios.is_some()) };
        matters && Axis::named(name) != *axis && rows.iter().all(|row| row.sizes().get(name) == Some(size))
    };
    let fixed = rows[0].sizes().named().into_iter().filter(is_shown);
    fixed.map(|(name, size)| format!("{name} = {}", grouped(size))).collect()
}

/// Such as `D grows, and with it M, n; B = 32`.
fn what_grows(rows: &[&Row], axis: &Axis) -> String {
    let curves = group_by(rows, |row| (&row.algorithm, &row.family));
    let follows = |name: &&str| {
        let moves = |curve: &Vec<&&Row>| curve.iter().any(|row| row.sizes().get(name) != curve[0].sizes().get(name));
        Axis::named(name).direction() != axis.direction() && curves.iter().any(moves)
    };
    let followers = Vec::from_iter(["D", "B", "M", "n"].into_iter().filter(follows)).join(", ");
    let followers = if followers.is_empty() { followers } else { format!(", and with it {followers}") };
    let leader = if *axis == Axis::Edges { "E".into() } else { axis.direction().name().to_string() };
    let verb = if matches!(axis, Axis::Parameter(_)) { "varies" } else { "grows" };
    let parts = [format!("{leader} {verb}{followers}"), fixed_sizes(rows, axis).join(", ")];
    parts.join("; ").trim_end_matches("; ").into()
}

/// Gives the measures their grey curves: the config's `references`, or else the automatic ones, and its `curves`.
///
/// They go beside the I/Os, or else beside the first field or formula. `references` that have neither go to the first panel.
fn add_references(experiment: &Experiment, rows: &[&Row], measures: &mut [Measure]) -> Result<()> {
    let of_ios = measures.iter().position(|measure| measure.name == "ios");
    let host = of_ios.or_else(|| measures.iter().position(|measure| measure.is_users_own));
    if let Some(given) = &experiment.references {
        measures.iter_mut().for_each(|measure| measure.references.clear());
        for text in &given.names {
            let formula = Formula::bound(text).context(given.place.clone())?;
            let label = experiment.given_name(text).map_or_else(|| formula.math(), String::from);
            measures[host.unwrap_or(0)].add_reference(label, formula);
        }
    } else if let Some(at) = of_ios {
        let bounds = group_by(rows, |row| &row.bound).into_iter().flat_map(|alike| Formula::bound(&alike[0].bound));
        bounds.take(MOST_BOUNDS).for_each(|bound| measures[at].add_reference(bound.math(), bound));
    }
    for (label, curve) in &experiment.curves {
        let formula = Formula::bound(&curve.names[0]).context(curve.place.clone())?;
        if let Some(at) = host {
            measures[at].add_reference(format!("{label}: {}", formula.math()), formula);
        }
    }
    Ok(())
}

/// What `y` names. Without it: a cost, and then that cost in proportion.
fn measures(experiment: &Experiment, rows: &[&Row]) -> Result<Vec<Measure>> {
    let names = match &experiment.y.names[..] {
        [] if rows.iter().any(|row| row.device_seconds.is_some()) => vec!["ios", "ratio", "device_seconds"],
        [] if rows.iter().any(|row| row.ios.is_some()) => vec!["ios", "ratio"],
        [] => vec!["seconds", "bits-per-vertex"],
        given => given.iter().map(String::as_str).collect(),
    };
    let mut measures = Vec::new();
    for name in names {
        let mut measure = Measure::read(name, rows).context(experiment.y.place.clone())?;
        measure.given_label = experiment.given_name(name).map(String::from);
        measures.push(measure);
    }
    add_references(experiment, rows, &mut measures)?;
    Ok(measures)
}

/// What `split` names, if that is a parameter that is swept.
pub(super) fn splitting_parameter(experiment: &Experiment) -> Option<&str> {
    experiment.split.as_deref().filter(|name| experiment.swept_parameters().iter().any(|swept| swept == name))
}

/// The rows of each row of panels, with its caption: one for each value of what is swept besides the axis.
fn facets<'a>(experiment: &Experiment, rows: &[&'a Row], axis: &Axis) -> Vec<(String, Vec<&'a Row>)> {
    let swept = experiment.swept();
    let is_held =
        |name: &str| swept.iter().any(|other| other == name) && Axis::named(name).direction() != axis.direction();
    let family = |row: &'a Row| (!axis.is_size()).then_some(&row.family);
    let held = |row: &&'a Row| (family(row), row.sizes().named().map(|(name, size)| is_held(name).then_some(size)));
    let mut facets = Vec::new();
    for facet in group_by(rows.iter().copied(), held) {
        let mut fixed = Vec::from_iter(family(facet[0]).map(|family| experiment.shown_name(family).to_string()));
        fixed.extend(fixed_sizes(&facet, axis));
        let (field, parameter) = (experiment.split.as_deref(), splitting_parameter(experiment));
        // All runs together say something of a field of the answer, but not of a parameter.
        facets.extend(parameter.is_none().then(|| (fixed.join(", "), facet.clone())));
        let Some(field) = field else { continue };
        let value = |row: &Row| match parameter {
            Some(name) => row.arguments().text(name).map(String::from),
            None => row.answer(field).map(String::from),
        };
        for part in group_by(facet, |row| value(row)) {
            let value = format!("{field}: {}", value(part[0]).as_deref().unwrap_or("none"));
            facets.push(([&fixed[..], &[value]].concat().join(", "), part));
        }
    }
    facets
}

fn looks_of_lines<'a>(lines: &[Line], experiment: Option<&'a Experiment>) -> Looks<'a> {
    Looks::new(&Vec::from_iter(lines.iter().flat_map(|(_, rows)| rows).copied()), true, Vec::new(), None, experiment)
}

/// A panel for each measure along each line. Two stand side by side.
fn in_pairs(lines: &[Line], measures: &[Measure], looks: &Looks) -> Vec<Vec<Panel>> {
    let mut pairs = Vec::<Vec<Panel>>::new();
    for (axis, rows) in lines.iter().filter(|(_, rows)| !rows.is_empty()) {
        for measure in measures {
            let panel = Panel::of_rows(&what_grows(rows, axis), rows, axis, measure, looks);
            match pairs.last_mut().filter(|pair| pair.len() < 2) {
                Some(pair) => pair.push(panel),
                None => pairs.push(vec![panel]),
            }
        }
    }
    pairs
}

impl Figure {
    pub(crate) fn new(experiment: &Experiment, rows: &[&Row]) -> Result<Self> {
        let rows = Vec::from_iter(rows.iter().copied().filter(|row| row.is_ok()));
        let measures = measures(experiment, &rows)?;
        let mut figure = match &axes(experiment, &rows)[..] {
            [axis] => Self::against_one(experiment, &rows, axis, &measures),
            axes => Self::against_several(experiment, &rows, axes, &measures),
        };
        figure.note_gaps(experiment, &rows, &measures);
        Ok(figure)
    }

    fn against_one(experiment: &Experiment, rows: &[&Row], axis: &Axis, measures: &[Measure]) -> Self {
        // With one n, such as for files, a curve runs through the families.
        let has_one_n = !experiment.swept().iter().any(|name| name == "n");
        let families_are_points = has_one_n && !(experiment.x.names.is_empty() && experiment.files.names.is_empty());
        // Against a field of the answer, a curve runs through the values of the parameters.
        let is_result = matches!(axis, Axis::Parameter(name) if field_in(name).is_some());
        let others = experiment.swept_parameters().into_iter().filter(|name| Axis::named(name) != *axis && !is_result);
        let looks = Looks::new(
            rows,
            axis.is_size() && !families_are_points,
            others.collect(),
            splitting_parameter(experiment),
            Some(experiment),
        );

        let (facets, mut title) = (facets(experiment, rows, axis), experiment.title.clone());
        if facets.len() > MAX_ROWS {
            title += &format!(" (the first {MAX_ROWS} of {} settings)", facets.len());
        }
        let panels = |(caption, rows): &(String, Vec<&Row>)| {
            measures.iter().map(|measure| Panel::of_rows(caption, rows, axis, measure, &looks)).collect()
        };
        Self::of_panels(title, facets.iter().take(MAX_ROWS).map(panels).collect())
    }

    /// Without a `y`, the cost itself is shown once, against the first axis, and its proportions follow.
    fn against_several(experiment: &Experiment, rows: &[&Row], axes: &[Axis], measures: &[Measure]) -> Self {
        let series = group_by(rows.iter().copied(), |row| (&row.algorithm, row.variant(), &row.family));
        let swept = experiment.swept_parameters();
        let line =
            |axis: &Axis| (axis.clone(), series.iter().flat_map(|rows| longest_line(rows, axis, &swept)).collect());
        let lines = Vec::from_iter(axes.iter().map(line));
        let looks = looks_of_lines(&lines, Some(experiment));
        let (shown_once, others) = measures.split_at(usize::from(experiment.y.names.is_empty()));
        let mut panels = in_pairs(&lines[..1], shown_once, &looks);
        panels.extend(in_pairs(&lines, others, &looks));
        Self::of_panels(experiment.title.clone(), panels)
    }

    /// A panel against each axis, with that axis's rows.
    pub(crate) fn against_each(title: &str, lines: Vec<Line>, measure: &Measure) -> Self {
        Self::of_panels(title.into(), in_pairs(&lines, std::slice::from_ref(measure), &looks_of_lines(&lines, None)))
    }
}
