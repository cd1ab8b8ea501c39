//! The parameters that algorithms and families declare, and the values that they get.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use pdmlab_formula::{Formula, Scope, count, suggest};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Domain {
    Integer {
        least: u64,
        most: u64,
    },
    Number {
        least: f64,
        most: f64,
        is_positive: bool,
    },
    Flag,
    /// The names, and other spellings of some.
    Choice(&'static [&'static str], &'static [(&'static str, &'static str)]),
    Text,
}

/// A setting of an algorithm or family, which `--param` and a config's `params` give a value.
///
/// A numeric value or default may be a formula in `n`, `D`, `B`, `M` and other parameters. An integer is rounded down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    /// Its name in flags, configs and formulas.
    pub name: &'static str,
    /// Its value if none is given.
    pub default: &'static str,
    /// What it means.
    pub help: &'static str,
    pub(crate) domain: Domain,
}

impl Parameter {
    /// What [`crate::Job::source`] looks up.
    pub const SOURCE: Self = Self::text("source", "", "the label of the root; by default the first vertex");
    /// Whether each input edge is one arc.
    pub const DIRECTED: Self = Self::flag("directed", "each input edge is one arc");
    /// The policy of [`crate::Job::solve_paged`].
    pub const REPLACEMENT: Self = Self {
        domain: Domain::Choice(&["lru", "fifo", "clock", "optimal"], &[("belady", "optimal")]),
        ..Self::text("replacement", "lru", "which page the pager evicts")
    };

    /// Any text.
    pub const fn text(name: &'static str, default: &'static str, help: &'static str) -> Self {
        Self { name, default, help, domain: Domain::Text }
    }

    /// A whole number in a range.
    pub const fn integer(
        name: &'static str,
        default: &'static str,
        range: RangeInclusive<u64>,
        help: &'static str,
    ) -> Self {
        Self { name, default, help, domain: Domain::Integer { least: *range.start(), most: *range.end() } }
    }

    /// A number in a range.
    pub const fn number(
        name: &'static str,
        default: &'static str,
        range: RangeInclusive<f64>,
        help: &'static str,
    ) -> Self {
        let domain = Domain::Number { least: *range.start(), most: *range.end(), is_positive: false };
        Self { name, default, help, domain }
    }

    /// A number above 0, and at most `most`.
    pub const fn positive(name: &'static str, default: &'static str, most: f64, help: &'static str) -> Self {
        Self { name, default, help, domain: Domain::Number { least: 0.0, most, is_positive: true } }
    }

    /// `true`, or by default `false`.
    pub const fn flag(name: &'static str, help: &'static str) -> Self {
        Self { name, default: "false", help, domain: Domain::Flag }
    }

    /// One of some names; by default the first.
    pub const fn choice(name: &'static str, names: &'static [&'static str], help: &'static str) -> Self {
        Self { name, default: names[0], help, domain: Domain::Choice(names, &[]) }
    }

    /// `integer`, `number`, `flag`, `choice` or `text`.
    pub fn type_name(&self) -> &'static str {
        match self.domain {
            Domain::Integer { .. } => "integer",
            Domain::Number { .. } => "number",
            Domain::Flag => "flag",
            Domain::Choice(..) => "choice",
            Domain::Text => "text",
        }
    }

    /// The values that it takes, in words.
    pub fn range(&self) -> String {
        match self.domain {
            Domain::Integer { least, most: u64::MAX } => format!("at least {least}"),
            Domain::Integer { least, most } => format!("from {least} to {most}"),
            Domain::Number { most, is_positive: true, .. } => format!("above 0 and at most {most}"),
            Domain::Number { least, most, .. } => format!("from {least} to {most}"),
            Domain::Flag => "true or false".into(),
            Domain::Choice(names, _) => names.join(", "),
            Domain::Text => "any text".into(),
        }
    }

    /// The least and the greatest value of a numeric one.
    #[doc(hidden)]
    pub fn limits(&self) -> Option<[f64; 2]> {
        match self.domain {
            Domain::Integer { least, most } => Some([least as f64, most as f64]),
            Domain::Number { least, most, .. } => Some([least, most]),
            _ => None,
        }
    }

    /// The values of a flag or a choice.
    #[doc(hidden)]
    pub fn choices(&self) -> &'static [&'static str] {
        match self.domain {
            Domain::Flag => &["false", "true"],
            Domain::Choice(names, _) => names,
            _ => &[],
        }
    }

    /// Whether formulas can use it, and it them.
    pub fn is_numeric(&self) -> bool {
        matches!(self.domain, Domain::Integer { .. } | Domain::Number { .. })
    }

    /// The formula that `text` is, unless it is a plain count or not meant as a number.
    pub(crate) fn formula(&self, text: &str) -> Result<Option<Formula>> {
        (self.is_numeric() && count::parse(text).is_err()).then(|| Formula::parse(text)).transpose()
    }

    pub(crate) fn number_of(&self, text: &str, known: &dyn Scope) -> Result<f64> {
        self.formula(text)?.map_or_else(|| Ok(count::parse(text).unwrap_or(0) as f64), |formula| formula.value(known))
    }

    /// Only what depends on other values is rounded: a fraction that was typed is a mistake.
    pub(crate) fn count_of(&self, text: &str, known: &dyn Scope) -> Result<u64> {
        let Some(formula) = self.formula(text)? else { return count::parse(text).map_err(anyhow::Error::msg) };
        let value = formula.value(known)?;
        let whole = if (value - value.round()).abs() <= 1e-12 * value { value.round() } else { value.floor() };
        let is_meant = (whole - value).abs() <= 1e-12 * value || formula.names().next().is_some();
        ensure!(
            is_meant && (0.0..u64::MAX as f64).contains(&whole),
            "`{text}` is not a whole number below 2^64; write it like 65536, 64Ki, 2^16, 1e6 or 32*D*B"
        );
        Ok(whole as u64)
    }

    /// The value that `text` stands for, in its one spelling.
    pub(crate) fn value_of(&self, text: &str, known: &dyn Scope) -> Result<String> {
        let (value, is_in_range) = match self.domain {
            Domain::Integer { least, most } => {
                self.count_of(text, known).map(|count| (count.to_string(), (least..=most).contains(&count)))?
            }
            Domain::Number { least, most, is_positive } => {
                let number = self.number_of(text, known)?;
                (number.to_string(), (least..=most).contains(&number) && (number > 0.0 || !is_positive))
            }
            Domain::Flag => (text.trim().to_lowercase(), text.trim().to_lowercase().parse::<bool>().is_ok()),
            Domain::Choice(names, others) => {
                let spellings = names.iter().map(|&name| (name, name)).chain(others.iter().copied());
                (suggest::find(self.name, text, spellings)?.into(), true)
            }
            Domain::Text => (text.into(), true),
        };
        ensure!(is_in_range, "`{}` must be {}, and is {value}", self.name, self.range());
        Ok(value)
    }
}

/// The values of parameters. As text they are `name=value` pairs with spaces between; in a value, a space is `%20` and a
/// per cent sign `%25`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arguments(pub(crate) Vec<(String, String)>);

impl Arguments {
    /// Reads what [`fmt::Display`] wrote.
    pub fn parse(text: &str) -> Self {
        let pairs = text.split(' ').filter_map(|pair| pair.split_once('='));
        pairs.map(|(name, value)| (name, value.replace("%20", " ").replace("%25", "%"))).collect()
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The value of one, as text.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    /// The value of one, or else the default that it is declared with.
    pub(crate) fn typed<T: FromStr>(&self, name: &str, mut declared: impl Iterator<Item = Parameter>) -> Result<T> {
        let Some(parameter) = declared.find(|parameter| parameter.name == name) else {
            bail!("the parameter `{name}` is used, but not declared")
        };
        let (text, wanted) = (self.text(name).unwrap_or(parameter.default), std::any::type_name::<T>());
        text.parse().ok().with_context(|| format!("the parameter `{name}` is `{text}`, which is no {wanted}"))
    }
}

impl<N: Into<String>, V: Into<String>> FromIterator<(N, V)> for Arguments {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
    }
}

impl Scope for Arguments {
    fn get(&self, name: &str) -> Option<f64> {
        self.text(name)?.parse().ok()
    }
}

impl fmt::Display for Arguments {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let pair = |(name, value): (&str, &str)| format!("{name}={}", value.replace('%', "%25").replace(' ', "%20"));
        out.write_str(&Vec::from_iter(self.iter().map(pair)).join(" "))
    }
}

impl serde::Serialize for Arguments {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.iter().map(|(name, value)| (name, Parameter::json(value))))
    }
}

impl Parameter {
    /// A value as JSON: a number or truth value if it is spelled as one, and else a string.
    #[doc(hidden)]
    pub fn json(value: &str) -> serde_json::Value {
        let plain = serde_json::from_str::<serde_json::Value>(value).ok();
        plain.filter(|plain| plain.is_number() || plain.is_boolean()).unwrap_or_else(|| value.into())
    }
}
