//! The algorithms that the commands know.

use anyhow::{Result, ensure};
use pdmlab_simulator::Params;

use crate::{Bound, Job, catalogue, suggest};

/// What an algorithm runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputKind {
    /// Unsigned 64-bit integers.
    Keys,
    /// Linked lists.
    List,
    /// Any graph.
    Graph,
    /// An outerplanar graph.
    Outerplanar,
    /// A planar graph.
    Planar,
}

impl InputKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Keys => "keys",
            Self::List => "list",
            Self::Graph => "graph",
            Self::Outerplanar => "outerplanar graph",
            Self::Planar => "planar graph",
        }
    }
}

/// An option of `run` that only some algorithms take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// `--source`.
    Source,
    /// `--directed`.
    Directed,
    /// `--epsilon` and `--vertex-weights`.
    Separator,
    /// `--draw`.
    Draw,
    /// `--save`.
    Save,
    /// `--replacement`.
    Paging,
}

/// An entry of the [`Registry`].
#[derive(Clone, Copy)]
pub struct Algorithm {
    pub(crate) name: &'static str,
    pub(crate) problem: &'static str,
    pub(crate) input: InputKind,
    pub(crate) run: fn(&mut Job) -> Result<()>,
    pub(crate) bound: Option<Bound>,
    pub(crate) theorem: &'static str,
    pub(crate) columns: &'static [&'static str],
    pub(crate) features: &'static [Feature],
    least_stripes: u64,
    least_items: u64,
}

impl Algorithm {
    /// An algorithm that `run` carries out through a [`Job`]. Until [`Algorithm::bound`] says otherwise, it counts
    /// as in-memory.
    pub const fn new(
        name: &'static str,
        problem: &'static str,
        input: InputKind,
        run: fn(&mut Job) -> Result<()>,
    ) -> Self {
        let (bound, theorem, columns, features) = (None, "", &[], &[]);
        Self { name, problem, input, run, bound, theorem, columns, features, least_stripes: 32, least_items: 1024 }
    }

    /// The I/O bound that it claims.
    pub const fn bound(self, bound: Bound) -> Self {
        Self { bound: Some(bound), ..self }
    }

    /// Where it is published.
    pub const fn theorem(self, theorem: &'static str) -> Self {
        Self { theorem, ..self }
    }

    /// The header of its table. A first column `graph` is filled in by the runner.
    pub const fn columns(self, columns: &'static [&'static str]) -> Self {
        Self { columns, ..self }
    }

    /// The options that it takes.
    pub const fn features(self, features: &'static [Feature]) -> Self {
        Self { features, ..self }
    }

    /// It needs M ≥ max(`stripes`·DB, `items`). The default is max(32·DB, 1024), which loading a graph needs.
    pub const fn least_memory(self, stripes: u64, items: u64) -> Self {
        Self { least_stripes: stripes, least_items: items, ..self }
    }

    pub(crate) fn least_memory_formula(&self) -> String {
        match (self.least_stripes, self.least_items) {
            (stripes, 0) => format!("{stripes}·DB"),
            (stripes, items) => format!("max({stripes}·DB, {items})"),
        }
    }

    pub(crate) fn check_memory(&self, params: Params) -> Result<()> {
        let least = self.least_stripes.saturating_mul((params.disks() * params.block()) as u64).max(self.least_items);
        let (name, formula, memory) = (self.name, self.least_memory_formula(), params.memory());
        ensure!(
            memory as u64 >= least,
            "memory too small: {name} needs M ≥ {formula} = {least} items, and M is {memory}"
        );
        Ok(())
    }
}

/// The algorithms that a program offers.
#[derive(Clone)]
pub struct Registry {
    algorithms: Vec<Algorithm>,
}

impl Registry {
    /// The algorithms of pdmlab.
    pub fn standard() -> Self {
        Self { algorithms: catalogue::all() }
    }

    /// Adds an algorithm, in place of any with the same name.
    pub fn with(mut self, algorithm: Algorithm) -> Self {
        self.algorithms.retain(|other| other.name != algorithm.name);
        self.algorithms.push(algorithm);
        self
    }

    pub(crate) fn algorithms(&self) -> &[Algorithm] {
        &self.algorithms
    }

    pub(crate) fn find(&self, name: &str) -> Result<Algorithm> {
        suggest::find("algorithm", name, self.algorithms.iter().map(|algorithm| (algorithm.name, *algorithm)))
    }
}
