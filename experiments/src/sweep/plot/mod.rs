//! The figure of an experiment: a row of panels for each machine, a panel for each measure, a curve for each
//! algorithm and family.

mod draw;
mod measures;
mod scale;

pub(crate) use measures::{Axis, Measure};

use super::config::Experiment;
use super::tables::{Row, group_by};
use crate::Bound;
use crate::count::grouped;

const MAX_ROWS: usize = 12;

/// How a curve is told from the others.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    Measured { colour: usize, marker: usize },
    Reference(usize),
}

/// The mean at one setting, and the least and greatest over its seeds.
struct Mark {
    x: f64,
    y: f64,
    low: f64,
    high: f64,
}

struct Curve {
    look: Look,
    marks: Vec<Mark>,
}

struct Panel {
    caption: String,
    y_label: String,
    logarithmic: bool,
    curves: Vec<Curve>,
}

pub(super) struct Figure {
    title: String,
    x_label: &'static str,
    rows: Vec<Vec<Panel>>,
    legend: Vec<(Look, String)>,
}

/// The parameter with the most values; N in a tie.
fn varying_axis(experiment: &Experiment) -> Axis {
    let sizes = experiment.n.len().max(experiment.files.names.len());
    let axes = [
        (Axis::Memory, experiment.memory.len()),
        (Axis::Disks, experiment.disks.len()),
        (Axis::Block, experiment.block.len()),
        (Axis::Size, sizes),
    ];
    axes.into_iter().max_by_key(|&(_, values)| values).map_or(Axis::Size, |(axis, _)| axis)
}

/// What is fixed in a row of panels.
fn caption(row: &Row, axis: Axis) -> String {
    let input = (!axis.is_size()).then(|| format!("{}, n = {}", row.family, grouped(row.n)));
    let machine = [(Axis::Disks, "D", row.disks), (Axis::Block, "B", row.block), (Axis::Memory, "M", row.memory)];
    let machine = machine.into_iter().filter(|&(other, ..)| other != axis && row.ios.is_some());
    let parts: Vec<_> =
        input.into_iter().chain(machine.map(|(_, name, value)| format!("{name} = {}", grouped(value)))).collect();
    parts.join(", ")
}

fn marks(rows: &[&Row], axis: Axis, figure: fn(&Row) -> Option<f64>) -> Vec<Mark> {
    let points = rows.iter().filter_map(|row| Some((row, axis.of(row)?, figure(row).filter(|y| y.is_finite())?)));
    let mark = |seeds: Vec<(&&Row, f64, f64)>| {
        let (count, ys) = (seeds.len() as f64, seeds.iter().map(|seed| seed.2));
        let (low, high) = (ys.clone().fold(f64::MAX, f64::min), ys.clone().fold(f64::MIN, f64::max));
        Mark { x: seeds.iter().map(|seed| seed.1).sum::<f64>() / count, y: ys.sum::<f64>() / count, low, high }
    };
    let settings = group_by(points, |(row, ..)| (&row.family, row.n, row.disks, row.block, row.memory));
    let mut marks: Vec<_> = settings.into_iter().map(mark).collect();
    marks.sort_by(|a, b| a.x.total_cmp(&b.x));
    marks
}

impl Figure {
    pub(super) fn new(experiment: &Experiment, rows: &[&Row]) -> Self {
        let axis = experiment.x.unwrap_or_else(|| varying_axis(experiment));
        let rows: Vec<_> = rows.iter().copied().filter(|row| row.status == "ok").collect();
        let measures = match &experiment.y[..] {
            [] if rows.iter().any(|row| row.ios.is_some()) => &[Measure::IOS, Measure::RATIO],
            [] => &[Measure::SECONDS, Measure::BITS],
            chosen => chosen,
        };
        let mut facets = Vec::new();
        for facet in group_by(rows.iter().copied(), |row| caption(row, axis)) {
            let fixed = caption(facet[0], axis);
            facets.push((fixed.clone(), facet.clone()));
            let Some(field) = &experiment.split else { continue };
            for part in group_by(facet, |row| row.answer(field)) {
                let value = format!("{field}: {}", part[0].answer(field).unwrap_or("none"));
                facets.push((if fixed.is_empty() { value } else { format!("{fixed}, {value}") }, part));
            }
        }

        let mut title = experiment.title.clone();
        if facets.len() > MAX_ROWS {
            title += &format!(" (the first {MAX_ROWS} of {} settings)", facets.len());
        }
        let mut figure = Self { title, x_label: axis.label(), rows: Vec::new(), legend: Vec::new() };
        // With one n, such as for files, a curve runs through the families.
        let families_are_points =
            experiment.n.len() == 1 && (experiment.x.is_some() || experiment.families.names.is_empty());
        let looks = Looks::new(&rows, axis.is_size() && !families_are_points);
        for (caption, rows) in facets.into_iter().take(MAX_ROWS) {
            let panels = measures.iter().map(|&measure| figure.panel(&caption, &rows, axis, measure, &looks)).collect();
            figure.rows.push(panels);
        }
        figure.legend.sort_by_key(|(look, _)| matches!(look, Look::Reference(_)));
        figure
    }

    fn panel(&mut self, caption: &str, rows: &[&Row], axis: Axis, measure: Measure, looks: &Looks) -> Panel {
        let mut curves = Vec::new();
        let mut add = |look, label, marks: Vec<Mark>| {
            if !marks.is_empty() && !self.legend.iter().any(|(_, known)| *known == label) {
                self.legend.push((look, label));
            }
            curves.push(Curve { look, marks });
        };
        let series = group_by(rows.iter().copied(), |row| looks.of(row).1);
        // Against N, a bound is one curve for all families; against D, B or M, a panel has only one family.
        let widest = series.iter().max_by_key(|rows| rows.iter().map(|row| row.size).max()).unwrap_or(&series[0]);
        for (index, &(name, figure)) in measure.references.iter().enumerate() {
            add(Look::Reference(index), name.into(), marks(widest, axis, figure));
        }
        for rows in &series {
            let (look, label) = looks.of(rows[0]);
            add(look, label, marks(rows, axis, measure.of));
        }
        let y_label = match looks.common_bound.filter(|_| measure.is_ratio()) {
            Some(bound) => format!("I/Os ÷ {}", bound.formula()),
            None => measure.label.into(),
        };
        Panel { caption: caption.into(), y_label, logarithmic: measure.logarithmic, curves }
    }
}

/// Colours tell algorithms apart, and markers families. With only one of either, the other gets both.
struct Looks {
    algorithms: Vec<String>,
    families: Vec<String>,
    common_bound: Option<Bound>,
}

impl Looks {
    fn new(rows: &[&Row], by_family: bool) -> Self {
        let distinct = |name: fn(&Row) -> String| -> Vec<_> {
            group_by(rows, |row| name(row)).iter().map(|same| name(same[0])).collect()
        };
        let common_bound = match &distinct(|row| row.bound.clone())[..] {
            [only] => Bound::named(only).ok(),
            _ => None,
        };
        let families = if by_family { distinct(|row| row.family.clone()) } else { Vec::new() };
        Self { algorithms: distinct(Row::method), families, common_bound }
    }

    fn of(&self, row: &Row) -> (Look, String) {
        let algorithm = self.algorithms.iter().position(|name| *name == row.method()).unwrap_or(0);
        let family = self.families.iter().position(|name| *name == row.family);
        let colour = family.filter(|_| self.algorithms.len() == 1).unwrap_or(algorithm);
        let marker = family.filter(|_| self.families.len() > 1).unwrap_or(algorithm);
        let mut label = family.map_or(row.method(), |_| format!("{} on {}", row.method(), row.family));
        if let Some(bound) = Bound::named(&row.bound).ok().filter(|_| self.common_bound.is_none()) {
            label += &format!(", bound {}", bound.formula());
        }
        (Look::Measured { colour, marker }, label)
    }
}
