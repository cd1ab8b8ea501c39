//! The small language of bounds, assumptions and linked parameters.
//!
//! ```
//! use pdmlab_formula::Formula;
//!
//! let bound = Formula::bound("N^1.5/(B*sqrt(M))")?;
//! assert_eq!(bound.math(), "N¹·⁵/(B·√M)");
//! assert_eq!(bound.value(&[("N", 10_000.0), ("B", 10.0), ("M", 400.0)])?, 5000.0);
//! # anyhow::Ok(())
//! ```

pub mod count;
mod evaluate;
pub mod order;
mod parse;
mod permuting;
mod print;
mod reading;
mod sizes;
pub mod suggest;
mod tree;

use anyhow::{Result, ensure};
pub use evaluate::{Scope, Stairs};
pub use print::{Script, scripts};
pub use reading::Reading;
pub use sizes::Sizes;
use tree::{Node, Relation};

/// The bounds that have a name of their own.
pub const NAMED_BOUNDS: [(&str, &str); 7] = [
    ("scan", "scan(N)"),
    ("sort", "sort(N)"),
    ("perm", "perm(N)"),
    ("sort-log", "sort(N)*log(N/M)"),
    ("sqrt", "N/sqrt(D*B) + sort(N)"),
    ("linear", "N"),
    ("linear-log", "N*log(N)"),
];

/// The text that a formula was read from, and where its names stand.
#[derive(Clone, Debug, Default, PartialEq)]
struct Written {
    text: String,
    /// Each name with its byte offset. `scan`, `sort` and `perm` stand for the names that they depend on.
    names: Vec<(String, usize)>,
}

impl Written {
    fn check_names(&self, known: &[&str]) -> Result<()> {
        let Some((name, at)) = self.names.iter().find(|(name, _)| !known.contains(&name.as_str())) else {
            return Ok(());
        };
        let letters: Vec<_> = name.split_inclusive(|_| true).collect();
        let cause = if letters.iter().all(|letter| known.contains(letter)) {
            format!("unknown name `{name}`; did you mean `{}`?", letters.join("*"))
        } else if self.text.trim() == name && name.len() > 2 && known.contains(&"N") {
            suggest::unknown("name", name, &[&NAMED_BOUNDS.map(|(name, _)| name), known].concat())
        } else {
            suggest::unknown("name", name, known)
        };
        Err(parse::error_at(&self.text, *at, cause))
    }
}

/// What stands before a field of a run's answer, where a formula names it.
pub const ANSWER: &str = "answer.";

/// An arithmetic expression over named values.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    written: Written,
    tree: Node,
}

impl Formula {
    /// Reads a formula. It may use any names; see [`Formula::check_names`].
    pub fn parse(text: &str) -> Result<Self> {
        parse::whole(text, parse::Parser::sum).map(|(tree, written)| Self { written, tree })
    }

    /// Reads a formula, or one of the [`NAMED_BOUNDS`].
    pub fn bound(text: &str) -> Result<Self> {
        let named = NAMED_BOUNDS.iter().find(|(name, _)| *name == text.trim());
        let mut formula = Self::parse(named.map_or(text, |(_, formula)| formula))?;
        if let Some((name, _)) = named {
            formula.written.text = name.to_string();
            formula.written.names.iter_mut().for_each(|(_, at)| *at = 0);
        }
        Ok(formula)
    }

    /// The text as it was given.
    pub fn text(&self) -> &str {
        &self.written.text
    }

    /// The names that its value depends on, with repeats.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.written.names.iter().map(|(name, _)| name.as_str())
    }

    /// Refuses a name that is not `known`, with its place and the nearest one that is.
    pub fn check_names(&self, known: &[&str]) -> Result<()> {
        self.written.check_names(known)
    }

    /// Its value, which is finite.
    pub fn value(&self, scope: &dyn Scope) -> Result<f64> {
        let value = self.tree.value(scope, Stairs::Smooth).map_err(|name| self.written.missing(name))?;
        ensure!(value.is_finite(), "`{}` does not come out as a finite number", self.text());
        Ok(value)
    }

    /// Its value, which a bound needs to be positive.
    pub fn positive_value(&self, scope: &dyn Scope) -> Result<f64> {
        let value = self.value(scope)?;
        ensure!(value > 0.0, "the bound `{}` must be positive, and comes out as {value}", self.text());
        Ok(value)
    }

    /// As mathematics, such as `N¹·⁵/(B·√M)`. What Unicode cannot lower or raise is in `_{…}` or `^{…}`; see
    /// [`scripts`].
    pub fn math(&self) -> String {
        self.tree.math()
    }

    /// As [`Formula::math`], in brackets if it could not otherwise follow a sign of division.
    pub fn math_as_factor(&self) -> String {
        self.tree.math_as_factor()
    }
}

/// Comparisons such as `M >= B^2`, joined by `and` and `or`.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    written: Written,
    /// It holds if all comparisons of one alternative do.
    alternatives: Vec<Vec<(Node, Relation, Node)>>,
}

impl Condition {
    /// Reads a condition. `and` binds more tightly than `or`.
    pub fn parse(text: &str) -> Result<Self> {
        parse::whole(text, parse::Parser::alternatives).map(|(alternatives, written)| Self { written, alternatives })
    }

    /// The text as it was given.
    pub fn text(&self) -> &str {
        &self.written.text
    }

    /// As [`Formula::check_names`].
    pub fn check_names(&self, known: &[&str]) -> Result<()> {
        self.written.check_names(known)
    }

    /// Whether it is true of these values.
    pub fn holds(&self, scope: &dyn Scope) -> Result<bool> {
        let value = |side: &Node| side.value(scope, Stairs::Smooth).map_err(|name| self.written.missing(name));
        self.alternatives.iter().try_fold(false, |any, comparisons| {
            let all = comparisons.iter().try_fold(true, |all, (left, relation, right)| {
                anyhow::Ok(relation.holds(value(left)?, value(right)?) && all)
            })?;
            Ok(any || all)
        })
    }

    /// As [`Formula::math`].
    pub fn math(&self) -> String {
        let one = |(left, relation, right): &(Node, Relation, Node)| {
            format!("{} {} {}", left.math(), relation.sign(), right.math())
        };
        let all = |comparisons: &Vec<_>| Vec::from_iter(comparisons.iter().map(one)).join(" and ");
        Vec::from_iter(self.alternatives.iter().map(all)).join(", or ")
    }
}
