//! The constants of an experiment, as a LaTeX table.

use pdmlab_formula::Formula;
use pdmlab_formula::count::brief;
use pdmlab_sweep::{Experiment, Fit};

use crate::latex::typeset;
use crate::shown_method;

const HEADER: [&str; 7] = ["algorithm", "input", "bound", "constant", "least", "greatest", "verdict"];
const ALIGNMENT: &str = "lllrrrl";
/// In place of what an in-memory algorithm, or one that never ran, does not have.
const NOTHING: &str = "–";

fn cells(experiment: &Experiment, fit: &Fit) -> [String; 7] {
    let algorithm = shown_method(experiment, &fit.algorithm, &fit.method());
    let input = experiment.shown_name(&fit.family).into();
    let [bound, verdict] = match Formula::bound(&fit.bound) {
        Ok(bound) => [bound.math(), fit.verdict().name().into()],
        Err(_) => [NOTHING; 2].map(String::from),
    };
    let [constant, least, greatest] = match &fit.ratios {
        Some(ratios) => [ratios.constant, ratios.least, ratios.greatest].map(brief),
        None => [NOTHING; 3].map(String::from),
    };
    [algorithm, input, bound, constant, least, greatest, verdict]
}

/// A `tabular` that needs no package, with a row for each fit.
pub(crate) fn tabular(experiment: &Experiment, fits: &[&Fit]) -> String {
    let mut tex =
        String::from("% The constant is the geometric mean of I/Os over the bound, between its least and greatest.\n");
    tex += &format!("\\begin{{tabular}}{{{ALIGNMENT}}}\n\\hline\n{} \\\\\n\\hline\n", HEADER.join(" & "));
    for fit in fits {
        let row = cells(experiment, fit).map(|cell| typeset(&cell)).join(" & ");
        // The `\\` before it would take a leading `[` or `*` for its own.
        let guard = if row.starts_with(['[', '*']) { "{}" } else { "" };
        tex += &format!("{guard}{row} \\\\\n");
    }
    tex + "\\hline\n\\end{tabular}\n"
}

/// The text of all cells.
pub(crate) fn text(experiment: &Experiment, fits: &[&Fit]) -> String {
    fits.iter().flat_map(|fit| cells(experiment, fit)).collect()
}
