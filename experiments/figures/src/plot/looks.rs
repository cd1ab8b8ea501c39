//! How the curves of a figure are told apart.

use std::collections::{HashMap, HashSet};

use pdmlab_formula::Formula;
use pdmlab_sweep::{Experiment, Row};
use pdmlab_verdict::group_by;

use crate::canvas::Colour;
use crate::shown_method;

/// Okabe and Ito's palette, which stays distinct with any colour blindness. Its yellow is last, being faint on white.
const COLOURS: [Colour; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [0, 0, 0],
    [200, 190, 40],
];
pub(super) const GRID: Colour = [228; 3];
const DASHES: [&[f64]; 6] = [&[], &[8.0, 4.0], &[2.0, 3.0], &[9.0, 3.0, 2.0, 3.0], &[16.0, 4.0], &[4.0, 7.0]];

pub(super) struct Marker {
    /// A dot has none.
    pub(super) corners: u32,
    /// The angle of the first, in turns.
    pub(super) first_turn: f64,
    /// Whether every other one is drawn in.
    pub(super) is_star: bool,
    /// The nearest in pgfplots.
    pub(super) pgf: &'static str,
}

const fn marker(corners: u32, first_turn: f64, is_star: bool, pgf: &'static str) -> Marker {
    Marker { corners, first_turn, is_star, pgf }
}

pub(super) const MARKERS: [Marker; 7] = [
    marker(0, 0.0, false, "mark=*"),
    marker(4, 0.125, false, "mark=square*"),
    marker(3, 0.75, false, "mark=triangle*"),
    marker(4, 0.0, false, "mark=diamond*"),
    marker(3, 0.25, false, "mark=triangle*, mark options={solid, rotate=180}"),
    marker(10, 0.75, true, "mark=star"),
    marker(8, 0.125, true, "mark=x"),
];

/// No two curves differ in colour alone, so they can be told apart in grey.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Look {
    Measured {
        colour: usize,
        marker: usize,
        dashes: usize,
    },
    /// Grey, dashed and without markers.
    Reference(usize),
}

impl Look {
    /// For curves that differ in one respect.
    pub(super) fn nth(index: usize) -> Self {
        Self::Measured { colour: index, marker: index, dashes: index / MARKERS.len() }
    }

    pub(super) fn is_reference(self) -> bool {
        matches!(self, Self::Reference(_))
    }

    pub(super) fn colour(self) -> Colour {
        if let Self::Measured { colour, .. } = self { COLOURS[colour % COLOURS.len()] } else { [110; 3] }
    }

    /// Its place in [`MARKERS`].
    pub(super) fn marker(self) -> Option<usize> {
        if let Self::Measured { marker, .. } = self { Some(marker % MARKERS.len()) } else { None }
    }

    pub(super) fn dashes(self) -> &'static [f64] {
        match self {
            Self::Measured { dashes, .. } => DASHES[dashes % DASHES.len()],
            Self::Reference(index) => DASHES[1 + index % (DASHES.len() - 1)],
        }
    }
}

/// Colours and dashes tell algorithms apart, and markers families. With only one of either, the other gets colours and
/// markers.
pub(super) struct Looks<'a> {
    /// The parameters whose values make curves of their own.
    parameters: HashSet<String>,
    /// Each with its number, in the order of the rows.
    methods: HashMap<String, usize>,
    /// Likewise. Empty unless there are several, and they make curves of their own.
    families: HashMap<String, usize>,
    pub(super) bounds: Vec<Formula>,
    /// It may have its own names for algorithms and families.
    experiment: Option<&'a Experiment>,
}

fn numbered(names: impl Iterator<Item = String>) -> HashMap<String, usize> {
    let mut numbers = HashMap::new();
    for name in names {
        let next = numbers.len();
        numbers.entry(name).or_insert(next);
    }
    numbers
}

impl<'a> Looks<'a> {
    /// The parameter that `splits` the figure into rows of panels makes no curves.
    pub(super) fn new(
        rows: &[&Row],
        by_family: bool,
        swept: Vec<String>,
        splits: Option<&str>,
        experiment: Option<&'a Experiment>,
    ) -> Self {
        let mut parameters = HashSet::from_iter(swept);
        for row in rows {
            parameters.extend(row.variant().iter().map(|(name, _)| name.to_string()));
        }
        parameters.retain(|name| Some(&**name) != splits);
        let methods = numbered(rows.iter().map(|row| row.method(|name| parameters.contains(name))));
        let mut families = numbered(rows.iter().map(|row| row.family.clone()));
        if !by_family || families.len() == 1 {
            families.clear();
        }
        let by_bound = group_by(rows, |row| &row.bound);
        let bounds = by_bound.iter().flat_map(|alike| Formula::bound(&alike[0].bound)).collect();
        Self { parameters, methods, families, bounds, experiment }
    }

    fn method(&self, row: &Row) -> String {
        row.method(|name| self.parameters.contains(name))
    }

    /// The numbers of a row's method and family, which the rows of one curve share.
    pub(super) fn series_of(&self, row: &Row) -> (usize, Option<usize>) {
        (self.methods.get(&self.method(row)).copied().unwrap_or(0), self.families.get(&row.family).copied())
    }

    /// The look and label of a row's curve. A label leaves out what all curves share.
    pub(super) fn of(&self, row: &Row) -> (Look, String) {
        let (method_name, family_name) = match self.experiment {
            Some(names) => (shown_method(names, &row.algorithm, &self.method(row)), names.shown_name(&row.family)),
            None => (self.method(row), row.family.as_str()),
        };
        let (look, mut label) = match self.series_of(row) {
            (method, None) => (Look::nth(method), method_name),
            (_, Some(family)) if self.methods.len() == 1 => (Look::nth(family), family_name.into()),
            (method, Some(marker)) => {
                (Look::Measured { colour: method, marker, dashes: method }, format!("{method_name} on {family_name}"))
            }
        };
        // Whoever names a curve says all that the legend is to say of it.
        let is_named = self.experiment.is_some_and(|names| names.given_name(&row.algorithm).is_some());
        let bound = self.bounds.iter().find(|bound| bound.text() == row.bound);
        if let Some(bound) = bound.filter(|_| self.bounds.len() > 1 && !is_named) {
            label += &format!(", bound {}", bound.math());
        }
        (look, label)
    }
}
