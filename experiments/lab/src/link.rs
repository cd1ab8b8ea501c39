//! Values that refer to each other, such as `M = "32*D*B"`: their order, and all their combinations.

use anyhow::{Context, Result, anyhow, bail, ensure};
use pdmlab_simulator::portable;

use crate::parameter::Domain;
use crate::{Arguments, Parameter};

/// The most points in a sweep.
pub const MOST_POINTS: usize = 100_000;

const fn size(name: &'static str, default: &'static str) -> Parameter {
    Parameter::integer(name, default, 0..=u64::MAX, "")
}

/// `n`. Its limits are the family's to check, and those of the other sizes the machine's.
pub const COUNT: Parameter = size("n", "0");
/// `D`, with its default.
pub const DISKS: Parameter = size("D", "4");
/// `B`, with its default.
pub const BLOCK: Parameter = size("B", "512");
/// `M`, with its default.
pub const MEMORY: Parameter = size("M", "1048576");
/// All four.
pub const SIZES: [Parameter; 4] = [COUNT, DISKS, BLOCK, MEMORY];

/// How a range gets from one value to the next.
#[derive(Clone, Debug, PartialEq)]
pub enum Stride {
    /// It multiplies by this.
    Factor(String),
    /// It adds this.
    Step(String),
    /// It has this many evenly spaced values.
    Count(String),
}

/// The values that something is to take, as they were typed.
#[derive(Clone, Debug, PartialEq)]
pub enum Choices {
    /// These.
    List(Vec<String>),
    /// From the first to the second.
    Range(String, String, Stride),
}

/// A parameter with its choices.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its declaration.
    pub parameter: Parameter,
    /// Its values.
    pub choices: Choices,
    /// Where they were typed, for an error.
    pub place: String,
}

impl Choices {
    fn texts(&self) -> Vec<&String> {
        match self {
            Self::List(texts) => texts.iter().collect(),
            Self::Range(from, to, Stride::Factor(by) | Stride::Step(by) | Stride::Count(by)) => vec![from, to, by],
        }
    }

    /// Whether it may be more than one value.
    pub fn are_several(&self) -> bool {
        self.texts().len() > 1
    }
}

/// The values from `from` on, without end. A step is a share of the way, an addition or a multiplication.
fn numbers(from: f64, to: f64, stride: &Stride, by: f64) -> Result<impl Iterator<Item = f64>> {
    ensure!(from <= to, "the range from {from} to {to} is empty");
    match stride {
        Stride::Factor(_) => ensure!(by > 1.0 && from > 0.0, "`factor` must be above 1, and `from` above 0"),
        Stride::Step(_) => ensure!(by > 0.0, "`step` must be positive"),
        Stride::Count(_) => ensure!(by > 1.0 && by.fract() == 0.0 && from < to, "`count` must be at least 2"),
    }
    Ok((0..).map(move |step| match stride {
        Stride::Factor(_) => from * portable::pow(by, step.into()),
        Stride::Step(_) => from + by * f64::from(step),
        Stride::Count(_) => from + (to - from) * f64::from(step) / (by - 1.0),
    }))
}

impl Variable {
    /// A parameter with one value.
    pub fn fixed(parameter: Parameter, text: &str, place: &str) -> Self {
        Self { parameter, choices: Choices::List(vec![text.into()]), place: place.into() }
    }

    /// A parameter with its default.
    pub(crate) fn unset(parameter: Parameter) -> Self {
        Self::fixed(parameter, parameter.default, &format!("the default of `{}`", parameter.name))
    }

    fn counts<'a>(
        &self,
        ends: [&str; 2],
        stride: &'a Stride,
        known: &Arguments,
    ) -> Result<Box<dyn Iterator<Item = u64> + 'a>> {
        let count = |text| self.parameter.count_of(text, known);
        let (from, to) = (count(ends[0])?, count(ends[1])?);
        ensure!(from <= to, "the range from {from} to {to} is empty");
        Ok(match stride {
            Stride::Step(step) => {
                ensure!(count(step)? > 0, "`step` must be positive");
                Box::new((from..=to).step_by(count(step)? as usize))
            }
            Stride::Count(values) => {
                let gaps = count(values)?.saturating_sub(1);
                ensure!(
                    (1..=to - from).contains(&gaps),
                    "`count` must be at least 2, and at most the size of the range"
                );
                Box::new(
                    (0..=gaps).map(move |i| from + (u128::from(to - from) * u128::from(i) / u128::from(gaps)) as u64),
                )
            }
            Stride::Factor(factor) => {
                let values = numbers(from as f64, to as f64, stride, self.parameter.number_of(factor, known)?)?;
                Box::new(values.map(f64::round).take_while(move |&value| value <= to as f64).map(|value| value as u64))
            }
        })
    }

    fn range(&self, ends: [&str; 2], stride: &Stride, known: &Arguments) -> Result<Vec<String>> {
        let mut texts: Vec<_> = match self.parameter.domain {
            Domain::Integer { .. } => {
                self.counts(ends, stride, known)?.take(MOST_POINTS + 1).map(|count| count.to_string()).collect()
            }
            Domain::Number { .. } => {
                let (Stride::Factor(by) | Stride::Step(by) | Stride::Count(by)) = stride;
                let [from, to, by] = [ends[0], ends[1], by].map(|text| self.parameter.number_of(text, known));
                // Twelve digits, so that 0.1 + 0.2 is 0.3.
                let (to, tidy) = (to?, |value: f64| format!("{value:.11e}").parse().unwrap_or(value));
                let values = numbers(from?, to, stride, by?)?.map(tidy).take_while(|&value| value <= tidy(to));
                values.take(MOST_POINTS + 1).map(|value| value.to_string()).collect()
            }
            _ => bail!("`{}` is not a number, so it takes no range", self.parameter.name),
        };
        ensure!(texts.len() <= MOST_POINTS, "the range has more values than the limit of {MOST_POINTS} points");
        texts.dedup();
        Ok(texts)
    }

    /// Its values, once those that it refers to are `known`. Two formulas that come out alike are one value.
    pub fn values(&self, known: &Arguments) -> Result<Vec<String>> {
        let evaluate = || {
            let texts = match &self.choices {
                Choices::List(texts) => texts.clone(),
                Choices::Range(from, to, stride) => self.range([from, to], stride, known)?,
            };
            let mut values =
                texts.iter().map(|text| self.parameter.value_of(text, known)).collect::<Result<Vec<_>>>()?;
            let mut seen = std::collections::HashSet::new();
            values.retain(|value| seen.insert(value.clone()));
            anyhow::Ok(values)
        };
        evaluate().with_context(|| self.place.clone())
    }

    /// The places in `all` of the variables that it refers to.
    fn references(&self, all: &[Self]) -> Result<Vec<usize>> {
        let numeric = all.iter().map(|other| &other.parameter).filter(|other| other.is_numeric());
        let (names, mut found) = (Vec::from_iter(numeric.map(|other| other.name)), Vec::new());
        for text in self.choices.texts() {
            let Some(formula) = self.parameter.formula(text)? else { continue };
            formula.check_names(&names)?;
            found.extend(formula.names().filter_map(|name| all.iter().position(|other| other.parameter.name == name)));
        }
        Ok(found)
    }
}

/// An order in which each variable comes after those that it refers to.
fn order(variables: &[Variable]) -> Result<Vec<usize>> {
    let references = variables.iter().map(|one| one.references(variables).with_context(|| one.place.clone()));
    let (references, mut done) = (references.collect::<Result<Vec<_>>>()?, Vec::new());
    while let Some(first) = (0..variables.len()).find(|at| !done.contains(at)) {
        let mut path = vec![first];
        while let Some(&next) = references[path[path.len() - 1]].iter().find(|at| !done.contains(at)) {
            if let Some(start) = path.iter().position(|&at| at == next) {
                let names = Vec::from_iter(path[start..].iter().chain([&next]).map(|&at| variables[at].parameter.name));
                return Err(anyhow!("circular reference: {}", names.join(" → ")).context(variables[next].place.clone()));
            }
            path.push(next);
        }
        done.extend(path.pop());
    }
    Ok(done)
}

/// One value for each variable.
#[derive(Clone)]
pub(crate) struct Combination {
    /// Which of its values each variable has, counted from 0.
    pub(crate) choices: Vec<usize>,
    /// The values, in the order of the variables.
    pub(crate) values: Arguments,
}

/// Every combination of the variables' values. The last variable turns fastest.
pub(crate) fn combinations(variables: &[Variable]) -> Result<Vec<Combination>> {
    let unset = variables.iter().map(|variable| (variable.parameter.name, "")).collect();
    let mut all = vec![Combination { choices: vec![0; variables.len()], values: unset }];
    for at in order(variables)? {
        for partial in std::mem::take(&mut all) {
            for (choice, value) in variables[at].values(&partial.values)?.into_iter().enumerate() {
                let mut longer = partial.clone();
                (longer.choices[at], longer.values.0[at].1) = (choice, value);
                all.push(longer);
            }
            let place = &variables[at].place;
            ensure!(all.len() <= MOST_POINTS, "{place}: this goes over the limit of {MOST_POINTS} points");
        }
    }
    all.sort_by(|a, b| a.choices.cmp(&b.choices));
    Ok(all)
}
