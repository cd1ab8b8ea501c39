//! The value of a formula. Logarithms and powers come from `libm`, whose last digits are the same on every host.

use crate::permuting::least_ios;
use crate::tree::{Function, Node, Operator};

/// The values of names.
pub trait Scope {
    /// The value of one, if it has any.
    fn get(&self, name: &str) -> Option<f64>;
}

impl<const K: usize> Scope for [(&str, f64); K] {
    fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }
}

/// How a logarithm to a base counts passes or levels. The choices differ by at most a constant factor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stairs {
    /// As it is written.
    Smooth,
    /// Rounded up.
    Whole,
    /// Without half of the first pass.
    Later,
    /// Without nearly all of the first pass.
    Latest,
}

impl Stairs {
    /// The base is taken as at least 2.
    fn log(self, base: f64, number: f64) -> f64 {
        let log = (libm::log2(number) / libm::log2(base.max(2.0))).max(1.0);
        match self {
            Self::Smooth => log,
            Self::Whole => (log - 1e-9).ceil(),
            Self::Later => log - 0.5,
            Self::Latest => log - 0.99,
        }
    }
}

impl Node {
    /// The error is a name without a value.
    pub(crate) fn value<'a>(&'a self, scope: &dyn Scope, stairs: Stairs) -> Result<f64, &'a str> {
        let (named, of) = (|name| scope.get(name).ok_or(name), |node: &'a Self| node.value(scope, stairs));
        let scan = |items: f64| Ok::<_, &str>((items / (named("D")? * named("B")?)).ceil());
        let sort = |items| Ok::<_, &str>(scan(items)? * stairs.log(named("M")? / named("B")?, items / named("B")?));
        Ok(match self {
            Self::Number(number) => *number,
            Self::Name(name) => named(name)?,
            Self::Negative(inner) => -of(inner)?,
            Self::Binary(operator, sides) => {
                let (left, right) = (of(&sides[0])?, of(&sides[1])?);
                match operator {
                    Operator::Plus => left + right,
                    Operator::Minus => left - right,
                    Operator::Times => left * right,
                    Operator::Over => left / right,
                    Operator::Power => libm::pow(left, right),
                }
            }
            Self::Call(function, arguments) => {
                let (first, mut others) = (of(&arguments[0])?, arguments[1..].iter().map(of));
                match function {
                    Function::Scan => scan(first)?,
                    Function::Sort => sort(first)?,
                    Function::Perm => sort(first)?.min(first),
                    Function::LeastPerm => least_ios(first, named("D")?, named("B")?, named("M")?),
                    Function::Sqrt => first.sqrt(),
                    Function::Ceil => first.ceil(),
                    Function::Log => match others.next() {
                        Some(number) => stairs.log(first, number?),
                        None => libm::log2(first).max(1.0),
                    },
                    Function::Min => others.try_fold(first, |least, next| next.map(|next| least.min(next)))?,
                    Function::Max => others.try_fold(first, |most, next| next.map(|next| most.max(next)))?,
                }
            }
        })
    }
}
