//! A cost at one setting, and the directions in which a setting can move.

use pdmlab_formula::count::{brief, grouped};
use pdmlab_formula::{ANSWER, Scope, Sizes};

use crate::group_by;
use crate::thresholds::LEAST_MEMORIES;

/// What a bound is a claim about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Axis {
    /// N.
    Size,
    /// D.
    Disks,
    /// B.
    Block,
    /// M.
    Memory,
    /// A parameter of the algorithm or its input.
    Parameter(String),
}

impl Axis {
    /// N, D, B and M.
    pub const OF_THE_MODEL: [Self; 4] = [Self::Size, Self::Disks, Self::Block, Self::Memory];

    /// Its name in formulas.
    pub fn name(&self) -> &str {
        match self {
            Self::Size => "N",
            Self::Disks => "D",
            Self::Block => "B",
            Self::Memory => "M",
            Self::Parameter(name) => name,
        }
    }
}

/// A cost, such as I/Os or blocks in use, with the values that a formula may name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Measurement {
    /// `n`, `D`, `B` and `M`.
    pub sizes: [u64; 4],
    /// `N`.
    pub size: f64,
    /// `V` and `E`, for a graph.
    pub graph: Option<[f64; 2]>,
    /// The numeric parameters; and the numeric fields of the answer, as `answer.FIELD`.
    pub parameters: Vec<(String, f64)>,
    /// What was measured.
    pub cost: f64,
}

impl Scope for Measurement {
    fn get(&self, name: &str) -> Option<f64> {
        match (name, self.setting().get(name)) {
            (_, Some(size)) => Some(size as f64),
            ("N", _) => Some(self.size),
            ("V", _) => self.graph.map(|[vertices, _]| vertices),
            ("E", _) => self.graph.map(|[_, edges]| edges),
            _ => {
                let is_it = |known: &str| known == name || known.strip_prefix(ANSWER) == Some(name);
                self.parameters.iter().find(|(known, _)| is_it(known)).map(|&(_, value)| value)
            }
        }
    }
}

impl Measurement {
    /// Its `sizes`, by name.
    pub(crate) fn setting(&self) -> Sizes {
        self.sizes.into()
    }

    /// Where it lies on an axis. Random inputs of one `n` lie at one place.
    pub(crate) fn at(&self, axis: &Axis) -> f64 {
        self.get(if *axis == Axis::Size { "n" } else { axis.name() }).unwrap_or(0.0)
    }

    /// How many times its input fills memory. A sparse graph is cheap while its vertices fit, so those count. A dense
    /// one with so many vertices could not be run.
    pub(crate) fn memories(&self, is_dense: bool) -> f64 {
        self.graph.filter(|_| !is_dense).map_or(self.size, |[vertices, _]| vertices) / self.setting().memory as f64
    }

    /// Whether its input is well beyond memory. A family may round its size down a little.
    pub(crate) fn is_external(&self, is_dense: bool) -> bool {
        self.memories(is_dense) >= 0.95 * LEAST_MEMORIES as f64
    }

    /// Its value of one parameter, as in `B = 32`.
    pub(crate) fn show(&self, axis: &Axis) -> String {
        let value = self.get(axis.name()).unwrap_or(0.0);
        let is_count = value.fract() == 0.0 && value >= 0.0 || *axis == Axis::Size;
        format!("{} = {}", axis.name(), if is_count { grouped(value as u64) } else { brief(value) })
    }

    /// What was chosen, and did not come out of the run.
    fn choices(&self) -> ([u64; 4], Vec<u64>) {
        let chosen = self.parameters.iter().filter(|(name, _)| !name.starts_with(ANSWER));
        (self.sizes, chosen.map(|(_, value)| value.to_bits()).collect())
    }

    /// Whether the two differ only by their seeds.
    #[doc(hidden)]
    pub fn has_setting_of(&self, other: &Self) -> bool {
        self.choices() == other.choices()
    }

    /// The names of its parameters and fields, in each spelling that a formula may have.
    pub(crate) fn own_names(&self) -> impl Iterator<Item = &str> {
        let names = || self.parameters.iter().map(|(name, _)| name.as_str());
        let is_free =
            move |bare: &&str| !["N", "V", "E", "n", "D", "B", "M"].contains(bare) && names().all(|name| name != *bare);
        names().chain(names().filter_map(|name| name.strip_prefix(ANSWER)).filter(is_free))
    }

    /// The runs of each setting, which differ in their seeds.
    pub(crate) fn by_setting(all: &[Self]) -> Vec<Vec<&Self>> {
        group_by(all, |one| one.choices())
    }

    /// The mean of the runs of one setting.
    pub(crate) fn mean(seeds: &[&Self]) -> Self {
        let mean = |name: &str| seeds.iter().filter_map(|seed| seed.get(name)).sum::<f64>() / seeds.len() as f64;
        let cost = seeds.iter().map(|seed| seed.cost).sum::<f64>() / seeds.len() as f64;
        let averaged =
            |(name, value): &(String, f64)| (name.clone(), if name.starts_with(ANSWER) { mean(name) } else { *value });
        let (sizes, parameters) = (seeds[0].sizes, seeds[0].parameters.iter().map(averaged).collect());
        Self { sizes, size: mean("N"), graph: seeds[0].graph.map(|_| [mean("V"), mean("E")]), parameters, cost }
    }
}
