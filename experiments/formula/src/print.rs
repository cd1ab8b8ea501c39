//! A formula as mathematics.

use crate::tree::{Function, Node, Operator};

const RAISED_FIGURES: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻·";

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

/// Where a piece of [`crate::Formula::math`] stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    /// On the line.
    Plain,
    /// Below it.
    Lowered,
    /// Above it.
    Raised,
}

/// Cuts text at its `_{…}` and `^{…}`, for a medium that can lower and raise any text.
pub fn scripts(text: &str) -> Vec<(Script, &str)> {
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some(start) = ["_{", "^{"].iter().filter_map(|opening| rest.find(opening)).min()
        && let Some((inside, after)) = rest[start + 2..].split_once('}')
    {
        let script = if rest[start..].starts_with('_') { Script::Lowered } else { Script::Raised };
        pieces.extend([(Script::Plain, &rest[..start]), (script, inside)]);
        rest = after;
    }
    pieces.into_iter().chain([(Script::Plain, rest)]).filter(|(_, piece)| !piece.is_empty()).collect()
}

/// In Unicode's own small figures if those suffice. A script within a script goes into brackets.
fn script(text: &str, mark: char, figures: &str) -> String {
    let small = |c| "0123456789−.".chars().position(|plain| plain == c).and_then(|at| figures.chars().nth(at));
    let marked = || format!("{mark}{{{}}}", text.replace('{', "(").replace('}', ")"));
    text.chars().map(small).collect::<Option<_>>().unwrap_or_else(marked)
}

/// A number as an exponent.
pub(crate) fn raised(exponent: f64) -> String {
    script(&exponent.to_string().replace('-', "−"), '^', RAISED_FIGURES)
}

impl Node {
    pub(crate) fn math(&self) -> String {
        self.printed().0
    }

    pub(crate) fn math_as_factor(&self) -> String {
        self.bound_like(Binding::Power)
    }

    fn bound_like(&self, least: Binding) -> String {
        let (text, binding) = self.printed();
        if binding < least { format!("({text})") } else { text }
    }

    /// DB and the like are written without a dot.
    fn is_letters(&self) -> bool {
        let is_capital =
            |node: &Self| matches!(node, Self::Name(name) if ["D", "B", "M", "N"].contains(&name.as_str()));
        matches!(self, Self::Binary(Operator::Times, sides) if sides.iter().all(is_capital))
    }

    fn printed(&self) -> (String, Binding) {
        use Binding::{Atom, Power, Product, Sum};
        match self {
            Self::Number(number) if *number != 0.0 && !(1e-6..1e16).contains(number) => (format!("{number:e}"), Power),
            Self::Number(number) => (number.to_string(), Atom),
            Self::Name(name) => (name.clone(), Atom),
            Self::Negative(inner) => (format!("−{}", inner.bound_like(Power)), Sum),
            Self::Binary(operator, sides) => {
                let [left, right] = &**sides;
                let joined =
                    |sign, binding, after| (left.bound_like(binding) + sign + &right.bound_like(after), binding);
                match operator {
                    Operator::Plus => joined(" + ", Sum, Product),
                    Operator::Minus => joined(" − ", Sum, Product),
                    Operator::Times if self.is_letters() => (left.math() + &right.math(), Power),
                    Operator::Times if matches!(left, Self::Binary(Operator::Over, _)) => {
                        (format!("({})·{}", left.math(), right.bound_like(Power)), Product)
                    }
                    Operator::Times => {
                        let ends_in_disks =
                            matches!(left, Self::Binary(Operator::Times, inner) if inner[1] == Self::Name("D".into()));
                        joined(if ends_in_disks && *right == Self::Name("B".into()) { "" } else { "·" }, Product, Power)
                    }
                    Operator::Over => joined("/", Product, Power),
                    Operator::Power => (left.bound_like(Atom) + &script(&right.math(), '^', RAISED_FIGURES), Power),
                }
            }
            Self::Call(function, arguments) => match (function, &arguments[..]) {
                (Function::Sqrt, [inner]) => (format!("√{}", inner.bound_like(Atom)), Power),
                (Function::Ceil, [inner]) => (format!("⌈{}⌉", inner.math()), Atom),
                (Function::Log, [base, number]) => {
                    (format!("log{}({})", script(&base.math(), '_', "₀₁₂₃₄₅₆₇₈₉"), number.math()), Atom)
                }
                _ => (
                    format!("{}({})", function.name(), Vec::from_iter(arguments.iter().map(Self::math)).join(", ")),
                    Atom,
                ),
            },
        }
    }
}
