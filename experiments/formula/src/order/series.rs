//! The value of a formula in the limit along one direction: its few greatest terms.

use std::cell::RefCell;
use std::cmp::Ordering;

use anyhow::{Context, Result, ensure};

use super::direction::Direction;
use super::domain::{Domain, Vector};
use super::rays::NEGLIGIBLE;
use crate::Formula;
use crate::print::raised;
use crate::tree::{Function, Node, Operator, Relation};

/// Terms after the first matter only where a difference cancels those before them.
const MOST_TERMS: usize = 4;

/// How fast something grows: the exponents of x^log x, x, log x, log log x and log log log x. They compare in that order.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Rank([f64; 5]);

impl Rank {
    pub(super) fn new(exponents: [f64; 5]) -> Self {
        Self(exponents.map(|exponent| if exponent.abs() > NEGLIGIBLE { exponent } else { 0.0 }))
    }

    pub(super) fn over(self, other: Self) -> Self {
        Self::new(std::array::from_fn(|at| self.0[at] - other.0[at]))
    }

    pub(super) fn grows(self) -> bool {
        self > Self::default()
    }

    /// The exponent of log x, if no power of x comes before it.
    pub(super) fn power_of_logarithm(self) -> Option<f64> {
        (self.0[..2] == [0.0; 2]).then_some(self.0[2])
    }

    pub(super) fn math(self) -> String {
        let factor = |(base, exponent): (&str, f64)| match (exponent * 1e3).round() / 1e3 {
            0.0 => None,
            1.0 => Some(base.to_string()),
            0.5 if base == "x" => Some("√x".into()),
            exponent if base == "x" => Some(format!("x{}", raised(exponent))),
            exponent => Some(format!("({base}){}", raised(exponent))),
        };
        let bases = ["x^(log x)", "x", "log x", "log log x", "log log log x"];
        Vec::from_iter(bases.into_iter().zip(self.0).filter_map(factor)).join("·")
    }
}

/// A place where a formula chose between two sides.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Branch {
    /// The powers of the one, less those of the other. They are equal on the plane with this normal.
    pub(super) plane: Vector,
    /// How the quotient of the two grows in this direction.
    pub(super) gap: Rank,
}

/// A constant, times powers of the coordinates, times powers of t, log t and log log t.
#[derive(Clone, Copy, Default)]
struct Term {
    constant: f64,
    powers: Vector,
    logarithms: [f64; 3],
}

impl Term {
    fn number(constant: f64) -> Self {
        Self { constant, ..Self::default() }
    }

    /// This times a power of another.
    fn times(self, other: Self, exponent: f64) -> Self {
        let factor = if exponent == 1.0 { other.constant } else { other.constant.powf(exponent) };
        let constant = self.constant * factor;
        Self {
            // No constant may pass for 0 or for infinity.
            constant: constant.abs().clamp(1e-150, 1e150).copysign(constant),
            powers: std::array::from_fn(|at| self.powers[at] + exponent * other.powers[at]),
            logarithms: std::array::from_fn(|at| self.logarithms[at] + exponent * other.logarithms[at]),
        }
    }
}

/// A sum, with its greatest term first. It is empty if it is 0.
type Series = Vec<Term>;

fn number(constant: f64) -> Series {
    Vec::from_iter((constant != 0.0).then(|| Term::number(constant)))
}

fn positive(series: &Series) -> Option<Term> {
    series.first().copied().filter(|term| term.constant > 0.0)
}

fn negated(series: &Series) -> Series {
    series.iter().map(|term| Term { constant: -term.constant, ..*term }).collect()
}

/// Evaluates formulas along one direction, and notes where they branch.
pub(super) struct Limit<'a> {
    domain: &'a Domain,
    pub(super) direction: Direction,
    branches: RefCell<Vec<Branch>>,
}

impl<'a> Limit<'a> {
    pub(super) fn new(domain: &'a Domain, direction: Direction) -> Self {
        Self { domain, direction, branches: RefCell::default() }
    }

    pub(super) fn branches(self) -> Vec<Branch> {
        self.branches.into_inner()
    }

    fn rank(&self, term: &Term) -> Rank {
        self.direction.rank(&term.powers, term.logarithms)
    }

    /// How the first term grows beside the second. The choice between them is noted.
    fn gap(&self, first: &Term, second: &Term) -> Rank {
        let plane = std::array::from_fn(|at| first.powers[at] - second.powers[at]);
        let branch = Branch { plane, gap: self.rank(first).over(self.rank(second)) };
        let mut branches = self.branches.borrow_mut();
        if plane != Vector::default() && !branches.contains(&branch) {
            branches.push(branch);
        }
        branch.gap
    }

    /// Sorts terms, and joins those that grow alike.
    fn collected(&self, terms: impl Iterator<Item = Term>) -> Series {
        let mut series = Series::new();
        for term in terms.filter(|term| term.constant != 0.0) {
            let beside = |other: &Term| self.rank(&term).over(self.rank(other));
            match series.iter().position(|other| beside(other) >= Rank::default()) {
                Some(at) if beside(&series[at]).grows() => series.insert(at, term),
                Some(at) if (series[at].constant / term.constant + 1.0).abs() < NEGLIGIBLE => drop(series.remove(at)),
                Some(at) => series[at].constant += term.constant,
                None => series.push(term),
            }
        }
        series.truncate(MOST_TERMS);
        series
    }

    fn sum(&self, left: &Series, right: &Series) -> Series {
        if let (Some(left), Some(right)) = (left.first(), right.first()) {
            self.gap(left, right);
        }
        self.collected(left.iter().chain(right).copied())
    }

    fn product(&self, left: &Series, right: &Series) -> Series {
        self.collected(left.iter().flat_map(|&left| right.iter().map(move |&right| left.times(right, 1.0))))
    }

    fn compare(&self, left: &Series, right: &Series) -> Ordering {
        self.sum(left, &negated(right)).first().map_or(Ordering::Equal, |term| term.constant.total_cmp(&0.0))
    }

    fn greater(&self, left: Series, right: Series) -> Series {
        if self.compare(&left, &right).is_ge() { left } else { right }
    }

    fn lesser(&self, left: Series, right: Series) -> Series {
        if self.compare(&left, &right).is_le() { left } else { right }
    }

    /// The greatest term of a power. What has no value, such as 1/0, counts as 0, and so as no bound.
    fn power(&self, base: &Series, exponent: f64) -> Series {
        let has_value = |term: &&Term| term.constant > 0.0 || exponent.fract() == 0.0;
        Vec::from_iter(base.first().filter(has_value).map(|&term| Term::number(1.0).times(term, exponent)))
    }

    fn quotient(&self, left: &Series, right: &Series) -> Series {
        self.product(left, &self.power(right, -1.0))
    }

    /// The binary logarithm, and at least 1.
    fn logarithm(&self, of: &Series) -> Series {
        let Some(term) = positive(of) else { return number(1.0) };
        let Rank([fast, steady, slow, slower, _]) = self.gap(&term, &Term::number(1.0));
        let parts =
            [(fast, [2.0, 0.0, 0.0]), (steady, [1.0, 0.0, 0.0]), (slow, [0.0, 1.0, 0.0]), (slower, [0.0, 0.0, 1.0])];
        let terms = parts.into_iter().map(|(constant, logarithms)| Term { constant, logarithms, ..Term::default() });
        self.greater(self.collected(terms.chain([Term::number(term.constant.log2())])), number(1.0))
    }

    fn logarithm_to(&self, base: &Series, of: &Series) -> Series {
        self.greater(self.quotient(&self.logarithm(of), &self.logarithm(base)), number(1.0))
    }

    fn ceiling(&self, of: Series) -> Series {
        match positive(&of).map(|term| (self.gap(&term, &Term::number(1.0)), term)) {
            Some((gap, term)) if gap == Rank::default() => vec![Term { constant: term.constant.ceil(), ..term }],
            Some((gap, _)) if !gap.grows() => number(1.0),
            _ => of,
        }
    }

    fn named(&self, name: &str) -> Result<Series> {
        let variable = self.domain.variable(name).with_context(|| format!("`{name}` has no value here"))?;
        Ok(self.collected([Term { powers: variable.powers, ..Term::number(variable.constant) }].into_iter()))
    }

    fn scan(&self, items: &Series) -> Result<Series> {
        Ok(self.ceiling(self.quotient(items, &self.product(&self.named("D")?, &self.named("B")?))))
    }

    fn sort(&self, items: &Series) -> Result<Series> {
        let (block, memory) = (self.named("B")?, self.named("M")?);
        let passes = self.logarithm_to(&self.quotient(&memory, &block), &self.quotient(items, &block));
        Ok(self.product(&self.scan(items)?, &passes))
    }

    /// The number that an exponent tends to.
    fn exponent(&self, node: &Node) -> Result<f64> {
        let Some(&term) = self.value(node)?.first() else { return Ok(0.0) };
        let rank = self.rank(&term);
        ensure!(!rank.grows(), "the exponent {} grows, and only fixed powers can be compared", node.math());
        Ok(if rank == Rank::default() { term.constant } else { 0.0 })
    }

    fn value(&self, node: &Node) -> Result<Series> {
        Ok(match node {
            Node::Number(constant) => number(*constant),
            Node::Name(name) => self.named(name)?,
            Node::Negative(inner) => negated(&self.value(inner)?),
            Node::Binary(operator, sides) => {
                let (left, right) = (self.value(&sides[0])?, || self.value(&sides[1]));
                match operator {
                    Operator::Plus => self.sum(&left, &right()?),
                    Operator::Minus => self.sum(&left, &negated(&right()?)),
                    Operator::Times => self.product(&left, &right()?),
                    Operator::Over => self.quotient(&left, &right()?),
                    Operator::Power => self.power(&left, self.exponent(&sides[1])?),
                }
            }
            Node::Call(function, arguments) => {
                let mut others = arguments.iter().map(|one| self.value(one)).collect::<Result<Vec<_>>>()?;
                let first = others.remove(0);
                match function {
                    Function::Scan => self.scan(&first)?,
                    Function::Sort => self.sort(&first)?,
                    Function::Perm => self.lesser(self.sort(&first)?, first),
                    Function::LeastPerm => self.lesser(self.sort(&first)?, self.quotient(&first, &self.named("D")?)),
                    Function::Sqrt => self.power(&first, 0.5),
                    Function::Ceil => self.ceiling(first),
                    Function::Log if others.is_empty() => self.logarithm(&first),
                    Function::Log => self.logarithm_to(&first, &others[0]),
                    Function::Min => others.into_iter().fold(first, |least, next| self.lesser(least, next)),
                    Function::Max => others.into_iter().fold(first, |most, next| self.greater(most, next)),
                }
            }
        })
    }

    /// How a formula grows, if it is positive.
    pub(super) fn rank_of(&self, formula: &Formula) -> Result<Option<Rank>> {
        let value = self.value(&formula.tree).with_context(|| format!("cannot tell the order of `{}`", formula.text()));
        Ok(positive(&value?).map(|term| self.rank(&term)))
    }

    /// Whether `left` is at most `right`, or would be with other constants.
    fn is_within(&self, left: &Series, right: &Series) -> bool {
        let is_constant = |series: &Series| series.iter().all(|term| self.rank(term) <= Rank::default());
        let grow_alike = positive(left).zip(positive(right)).is_some_and(|(a, b)| self.gap(&a, &b) == Rank::default());
        self.compare(left, right).is_le() || grow_alike || right.is_empty() && is_constant(left)
    }

    /// Whether the assumptions hold. Every comparison is made, so that every branch is noted.
    pub(super) fn is_admitted(&self) -> Result<bool> {
        let holds = |(left, relation, right): &(Node, Relation, Node)| {
            let (left, right) = (self.value(left)?, self.value(right)?);
            anyhow::Ok(match relation {
                Relation::AtMost | Relation::Less => self.is_within(&left, &right),
                Relation::AtLeast | Relation::Greater => self.is_within(&right, &left),
                Relation::Equal => self.is_within(&left, &right) && self.is_within(&right, &left),
            })
        };
        let mut is_admitted = true;
        for condition in &self.domain.assumptions {
            let mut is_met = false;
            for comparisons in &condition.alternatives {
                is_met |= comparisons.iter().try_fold(true, |all, one| anyhow::Ok(holds(one)? && all))?;
            }
            is_admitted &= is_met;
        }
        Ok(is_admitted)
    }
}
