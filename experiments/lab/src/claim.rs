//! What is claimed of an algorithm: its bounds, and the assumptions under which they hold.

use anyhow::{Context, Result};
use pdmlab_formula::{ANSWER, Condition, Formula, Scope, Sizes};

use crate::{Algorithm, Arguments, Family};

/// A condition, such as `M >= B^2`, outside which an algorithm's bound is not claimed. It still runs there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumption {
    /// Comparisons, which `and` and `or` may join.
    pub condition: &'static str,
    /// Whether it is a limit of this implementation, which the algorithm's source does not have.
    pub is_our_limit: bool,
}

impl Assumption {
    /// One that the algorithm's source makes.
    pub const fn new(condition: &'static str) -> Self {
        Self { condition, is_our_limit: false }
    }

    /// One that only this implementation needs.
    pub const fn our_limit(condition: &'static str) -> Self {
        Self { condition, is_our_limit: true }
    }
}

/// What the names of a formula stand for at one run.
#[derive(Clone, Debug, Default)]
pub struct Values {
    /// `n`, `D`, `B` and `M`.
    pub sizes: Sizes,
    /// `N`, once it is known.
    pub size: Option<u64>,
    /// `V`, for a graph.
    pub vertices: Option<u64>,
    /// `E`, for a graph.
    pub edges: Option<u64>,
    /// The parameters of the algorithm and the family.
    pub arguments: Arguments,
    /// The fields of the answer, once there is one.
    pub answer: Arguments,
}

impl Scope for Values {
    fn get(&self, name: &str) -> Option<f64> {
        let count = match name {
            "N" => self.size,
            "V" => self.vertices,
            "E" => self.edges,
            _ => match self.sizes.get(name) {
                None => return self.arguments.get(name).or_else(|| self.answer.get(name.trim_start_matches(ANSWER))),
                size => size,
            },
        };
        count.map(|count| count as f64)
    }
}

/// An algorithm's bounds and assumptions, read and checked.
#[derive(Clone, Debug)]
pub struct Claim {
    /// On its I/Os. An in-memory algorithm has none.
    pub bound: Option<Formula>,
    /// On the blocks that it has in use.
    pub space: Formula,
    /// Each with whether it is a limit of this implementation.
    pub assumptions: Vec<(Condition, bool)>,
    /// Those that are known before a run, and the declared fields of its answer.
    names: Vec<&'static str>,
    answers: &'static [&'static str],
}

impl Claim {
    /// The algorithm's own claim, on a family or on a file.
    pub fn new(algorithm: &Algorithm, family: Option<&Family>) -> Result<Self> {
        let of_graphs = if algorithm.input.is_graph() { &["V", "E"][..] } else { &[] };
        let declared = crate::Task::declared(algorithm, family).into_iter();
        let declared = declared.filter(|parameter| parameter.is_numeric()).map(|parameter| parameter.name);
        let names: Vec<_> = [&["N"], of_graphs, &["n", "D", "B", "M"]].concat().into_iter().chain(declared).collect();
        let claim = Self { names, ..Self::of_any_input(algorithm)? };
        let formulas = claim.bound.iter().chain([&claim.space]).map(|formula| claim.check_names(formula));
        let conditions = claim.assumptions.iter().map(|(condition, _)| condition.check_names(&claim.names));
        formulas
            .chain(conditions)
            .collect::<Result<()>>()
            .with_context(|| format!("the claim of {}", algorithm.name))?;
        Ok(claim)
    }

    /// The algorithm's own claim, with its names unchecked, since a family may declare some.
    pub fn of_any_input(algorithm: &Algorithm) -> Result<Self> {
        let read = || {
            let assumptions =
                algorithm.assumptions.iter().map(|one| Ok((Condition::parse(one.condition)?, one.is_our_limit)));
            let (bound, space) = (algorithm.bound.map(Formula::bound).transpose()?, Formula::bound(algorithm.space)?);
            anyhow::Ok(Self {
                bound,
                space,
                assumptions: assumptions.collect::<Result<_>>()?,
                names: Vec::new(),
                answers: algorithm.answers,
            })
        };
        read().with_context(|| format!("the claim of {}", algorithm.name))
    }

    fn check_names(&self, formula: &Formula) -> Result<()> {
        let of_answer = formula.names().filter(|name| name.starts_with(ANSWER));
        formula.check_names(&Vec::from_iter(self.names.iter().chain(self.answers).copied().chain(of_answer)))
    }

    /// Whether its bound names a field of the answer, and so has a value only after a run.
    pub fn is_output_sensitive(&self) -> bool {
        self.bound.iter().flat_map(Formula::names).any(|name| !self.names.contains(&name))
    }

    /// Reads a bound over the names that this claim may use.
    pub fn formula(&self, text: &str) -> Result<Formula> {
        Formula::bound(text).and_then(|formula| self.check_names(&formula).map(|()| formula))
    }

    fn condition(&self, text: &str) -> Result<Condition> {
        Condition::parse(text).and_then(|condition| condition.check_names(&self.names).map(|()| condition))
    }

    /// Puts another bound in place of the algorithm's, if it has one. The assumptions stay.
    pub fn rebind(&mut self, bound: &str) -> Result<()> {
        self.bound = Some(self.formula(bound)?).filter(|_| self.bound.is_some());
        Ok(())
    }

    /// Adds an assumption.
    pub fn assume(&mut self, condition: &str) -> Result<()> {
        self.assumptions.push((self.condition(condition)?, false));
        Ok(())
    }

    /// The first assumption that is false of these values.
    pub fn broken_assumption(&self, values: &Values) -> Result<Option<&Condition>> {
        for (condition, _) in &self.assumptions {
            if !condition.holds(values)? {
                return Ok(Some(condition));
            }
        }
        Ok(None)
    }

    /// The value of the bound. Only for an empty input may it be 0.
    pub fn bound_ios(&self, values: &Values) -> Result<Option<f64>> {
        let Some(bound) = &self.bound else { return Ok(None) };
        Ok(if values.size == Some(0) { bound.value(values).ok() } else { Some(bound.positive_value(values)?) })
    }
}
