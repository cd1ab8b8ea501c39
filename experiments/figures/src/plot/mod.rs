//! A figure: rows of panels, which hold curves, above one legend.
//!
//! `experiment` decides what a figure shows. `sheet` and `chart` draw it through plotters, and `tex` through pgfplots.

mod changes;
mod chart;
mod check;
mod experiment;
mod looks;
mod measures;
mod panel;
mod scale;
mod sheet;
mod style;
mod tex;

pub use check::check;
use looks::Look;
pub(crate) use measures::{Axis, Measure};
use panel::{Curve, Mark, Panel};
use pdmlab_formula::count::grouped;
use pdmlab_verdict::group_by;
pub use style::{Medium, Style};

/// Beyond this many curves, looks can no longer be told apart.
const MOST_LEGEND_ENTRIES: usize = 100;

pub(crate) struct Figure {
    title: String,
    /// None is empty.
    rows: Vec<Vec<Panel>>,
    legend: Vec<(Look, String)>,
    /// Sentences below the legend.
    footnotes: Vec<String>,
    /// For the user, on what it cannot show.
    notes: Vec<String>,
}

/// What the bars are, if any mark rests on several seeds.
fn meaning_of_bars<'a>(curves: impl Iterator<Item = &'a Curve>) -> Option<String> {
    let seeds = Vec::from_iter(curves.flat_map(|curve| &curve.marks).map(|mark| mark.seeds).filter(|&seeds| seeds > 1));
    let (fewest, most) = (seeds.iter().min()?, seeds.iter().max()?);
    let count = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
    Some(format!("Bars: 95% confidence interval of the mean of {count} seeds"))
}

impl Figure {
    /// Adds the legend and the footnotes that these panels need.
    fn of_panels(title: String, mut rows: Vec<Vec<Panel>>) -> Self {
        // A grey curve has the same dashes in every panel, and no other has them.
        let all = rows.iter_mut().flatten().flat_map(|panel| &mut panel.curves);
        let grey = group_by(all.filter(|curve| curve.look.is_reference()), |curve| curve.label.clone());
        for (index, alike) in grey.into_iter().enumerate() {
            alike.into_iter().for_each(|curve| curve.look = Look::Reference(index));
        }

        let drawn = || rows.iter().flatten().flat_map(|panel| &panel.curves).filter(|curve| !curve.marks.is_empty());
        let distinct = group_by(drawn(), |curve| (curve.look, &curve.label));
        let entries = distinct.iter().map(|alike| (alike[0].look, alike[0].label.clone()));
        let (references, mut legend): (Vec<_>, Vec<_>) = entries.partition(|(look, _)| look.is_reference());
        let mut footnotes = Vec::from_iter(meaning_of_bars(drawn()));
        if legend.len() > MOST_LEGEND_ENTRIES {
            let all = grouped(legend.len() as u64);
            footnotes.insert(0, format!("The legend names the first {MOST_LEGEND_ENTRIES} of {all} curves."));
            legend.truncate(MOST_LEGEND_ENTRIES);
        }
        legend.extend(references);
        if rows.is_empty() {
            footnotes.push("No point was measured.".into());
        }
        Self { title, rows, legend, footnotes, notes: Vec::new() }
    }

    fn panels(&self) -> impl Iterator<Item = &Panel> {
        self.rows.iter().flatten()
    }
}
