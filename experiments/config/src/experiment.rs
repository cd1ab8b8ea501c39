//! One experiment of a config.

use std::collections::HashMap;

use pdmlab_lab::link::{Choices, SIZES};
use pdmlab_lab::{Arguments, Parameter};
use pdmlab_verdict::group_by;

/// Names or formulas, with the file and line that they stand at.
#[derive(Clone, Default)]
pub struct Names {
    /// The file and line.
    pub place: String,
    /// Empty if the key is absent.
    pub names: Vec<String>,
}

/// The values that a config gives a size or a parameter.
#[derive(Clone)]
pub struct Setting {
    /// Which size or parameter.
    pub name: String,
    /// Its values.
    pub choices: Choices,
    /// The file and line.
    pub place: String,
    /// Whether it has a key of its own, and does not stand in `params`.
    pub is_short_form: bool,
}

/// Points that share a plot.
pub struct Experiment {
    /// The name of its plot files.
    pub name: String,
    /// Its heading.
    pub title: String,
    /// The paths of its input files, relative to the config.
    pub files: Names,
    /// Whether the integer labels of those are a boundary order.
    pub embedded: bool,
    /// How those are read.
    pub reading: crate::Reading,
    /// The name or file of the device that turns its counts into seconds, if it has one.
    pub device: Names,
    /// What is on the horizontal axes.
    pub x: Names,
    /// What is on the vertical axes.
    pub y: Names,
    /// A field of the answer, or a parameter: the plot gets a row of panels for each of its values.
    pub split: Option<String>,
    /// More curves for the panel of I/Os, or else for the first of an answer's field: a label, and one formula.
    pub curves: Vec<(String, Names)>,
    /// The formulas of the grey curves, if the config gives them in place of the automatic ones.
    pub references: Option<Names>,
    /// See [`Experiment::given_name`].
    pub(crate) given_names: HashMap<String, String>,
    /// The file and line.
    pub place: String,
    /// What runs.
    pub algorithms: Names,
    /// What it runs on, unless that is `files`.
    pub families: Names,
    /// Its points are all combinations of the values in one of these.
    pub grids: Vec<Vec<Setting>>,
    /// Each point runs once with each.
    pub seeds: Vec<u64>,
    /// What replaces the bounds of the algorithms.
    pub bound: Names,
    /// What is assumed beside their own assumptions.
    pub assumptions: Names,
}

impl Experiment {
    /// The sizes and parameters that are given several values, in one grid or between them, rather than following
    /// others.
    pub fn swept(&self) -> Vec<String> {
        let varies = |in_each_grid: &&Vec<&Setting>| {
            let first = &in_each_grid[0].choices;
            first.are_several()
                || in_each_grid.len() < self.grids.len()
                || in_each_grid.iter().any(|setting| setting.choices != *first)
        };
        let by_name = group_by(self.grids.iter().flatten(), |setting| &setting.name);
        by_name.iter().filter(varies).map(|settings| settings[0].name.clone()).collect()
    }

    /// Those of them that are parameters, other than the label `source`.
    pub fn swept_parameters(&self) -> Vec<String> {
        let is_size = |name: &String| SIZES.iter().any(|size| size.name == name);
        self.swept().into_iter().filter(|name| !is_size(name) && name != Parameter::SOURCE.name).collect()
    }

    /// Whether it is made of several grids.
    pub fn has_grids(&self) -> bool {
        self.grids.len() > 1
    }

    /// The parameters that have one value, under a key of their own.
    pub fn short_forms(&self) -> Arguments {
        let value = |setting: &'_ Setting| match &setting.choices {
            Choices::List(only) if only.len() == 1 && setting.is_short_form => {
                Some((setting.name.clone(), only[0].clone()))
            }
            _ => None,
        };
        self.grids[0].iter().filter_map(value).collect()
    }
}
