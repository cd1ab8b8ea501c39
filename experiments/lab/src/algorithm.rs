//! How an algorithm is described.

use anyhow::{Result, ensure};
use pdmlab_simulator::Params;

use crate::{Assumption, Bound, InputKind, Job, Parameter, TooSmall};

/// An option of `run` that only some algorithms take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// The parameter [`Parameter::SOURCE`].
    Source,
    /// The parameter [`Parameter::DIRECTED`].
    Directed,
    /// `--vertex-weights`.
    Separator,
    /// `--draw`.
    Draw,
    /// `--save`.
    Save,
    /// The parameter [`Parameter::REPLACEMENT`].
    Paging,
}

/// An entry of the registry.
#[derive(Clone, Copy)]
pub struct Algorithm {
    /// What commands and configs call it.
    pub name: &'static str,
    /// What it computes.
    pub problem: &'static str,
    /// What it runs on.
    pub input: InputKind,
    /// Its bound on I/Os, as a name or a formula.
    pub bound: Option<&'static str>,
    /// Where it is published.
    pub theorem: &'static str,
    /// The header of its table.
    pub columns: &'static [&'static str],
    /// The options that it takes.
    pub features: &'static [Feature],
    /// The families that the judge tries, if it names any.
    pub families: &'static [&'static str],
    /// Its bound on the blocks in use.
    pub space: &'static str,
    /// The conditions under which it claims its bounds.
    pub assumptions: &'static [Assumption],
    /// Whether its code can change while the program does not. A sweep then takes up none of its earlier points.
    pub is_volatile: bool,
    /// Whether its bound is for the usual families only, and not for the worst input.
    pub is_average_case: bool,
    pub(crate) run: fn(&mut Job) -> Result<()>,
    pub(crate) answers: &'static [&'static str],
    parameters: &'static [Parameter],
    least_stripes: u64,
    least_items: u64,
}

impl Algorithm {
    /// An algorithm that `run` carries out through a [`Job`]. Until [`Algorithm::bound`] or [`Algorithm::claims`] says
    /// otherwise, it counts as in-memory.
    pub const fn new(
        name: &'static str,
        problem: &'static str,
        input: InputKind,
        run: fn(&mut Job) -> Result<()>,
    ) -> Self {
        Self {
            name,
            problem,
            input,
            run,
            bound: None,
            theorem: "",
            columns: &[],
            features: &[],
            families: &[],
            space: "N/B",
            assumptions: &[],
            is_volatile: false,
            is_average_case: false,
            answers: &[],
            parameters: &[],
            least_stripes: 32,
            least_items: 1024,
        }
    }

    /// The I/O bound that it claims, if that is a common one.
    pub const fn bound(self, bound: Bound) -> Self {
        self.claims(bound.name())
    }

    /// The I/O bound that it claims, as a formula such as `N^1.5/(D*B*sqrt(M))`.
    pub const fn claims(self, formula: &'static str) -> Self {
        Self { bound: Some(formula), ..self }
    }

    /// The bound on the blocks that it has in use at once, if that is not `N/B`.
    pub const fn space(self, formula: &'static str) -> Self {
        Self { space: formula, ..self }
    }

    /// The conditions under which it claims its bounds.
    pub const fn assumes(self, assumptions: &'static [Assumption]) -> Self {
        Self { assumptions, ..self }
    }

    /// Its parameters, which it reads with [`Job::param`].
    pub const fn parameters(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }

    /// The numeric fields that it gives to [`Job::answer`], so that a bound can name them: `sort(N) + scan(crossings)`. A
    /// field that is not declared here is `answer.crossings`.
    pub const fn answers(self, fields: &'static [&'static str]) -> Self {
        Self { answers: fields, ..self }
    }

    /// The families that the judge is to start from. It must take them.
    pub const fn families(self, families: &'static [&'static str]) -> Self {
        Self { families, ..self }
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

    /// Says that its code can change while the program does not, as a script's can.
    pub const fn volatile(self) -> Self {
        Self { is_volatile: true, ..self }
    }

    /// Says that its bound is for the average case, which its families stand for. The judge then looks for no worse input.
    pub const fn average_case(self) -> Self {
        Self { is_average_case: true, ..self }
    }

    pub(crate) fn has_parameter(&self, name: &str) -> bool {
        self.all_parameters().any(|parameter| parameter.name == name)
    }

    /// The parameters that it declares, and those that its features stand for.
    pub fn all_parameters(&self) -> impl Iterator<Item = Parameter> + use<> {
        let declared = self.parameters;
        let implied = self.features.iter().filter_map(|feature| match feature {
            Feature::Source => Some(Parameter::SOURCE),
            Feature::Directed => Some(Parameter::DIRECTED),
            Feature::Paging => Some(Parameter::REPLACEMENT),
            _ => None,
        });
        declared.iter().copied().chain(implied.filter(|implied| declared.iter().all(|own| own.name != implied.name)))
    }

    /// Whether [`crate::Options::embedded`] has an effect on it.
    #[doc(hidden)]
    pub fn takes_embedded_files(&self) -> bool {
        self.input == InputKind::Outerplanar
    }

    /// Its least memory, for a listing.
    pub fn least_memory_formula(&self) -> String {
        match (self.least_stripes, self.least_items) {
            (stripes, 0) => format!("{stripes}·DB"),
            (stripes, items) => format!("max({stripes}·DB, {items})"),
        }
    }

    /// The least M that it accepts with this many items in a stripe.
    pub fn least_memory_for(&self, stripe: u64) -> u64 {
        self.least_stripes.saturating_mul(stripe).max(self.least_items)
    }

    pub(crate) fn check_memory(&self, params: Params) -> Result<()> {
        let least = self.least_memory_for((params.disks() * params.block()) as u64);
        let (name, formula, memory) = (self.name, self.least_memory_formula(), params.memory());
        ensure!(
            memory as u64 >= least,
            TooSmall(format!("{name} needs M ≥ {formula} = {least} items, and M is {memory}"))
        );
        Ok(())
    }
}
