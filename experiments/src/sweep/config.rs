//! Sweep configs.

use std::ops::Range;

use anyhow::{Result, anyhow, bail, ensure};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::plot::{Axis, Measure};
use crate::job::{Options, Policy};
use crate::{Bound, count, suggest};

const VERSION: u64 = 1;
/// The most points in a sweep.
pub(super) const MAX_POINTS: usize = 100_000;

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../configs/", $name, ".toml")))),*]
    };
}

/// The configs in the binary, by name.
pub(crate) const BUILT_IN: &[(&str, &str)] = built_in![
    "paper",
    "sorting",
    "primitives",
    "recognisers",
    "planar",
    "space",
    "orderly",
    "pins",
    "lesson-scan",
    "lesson-staircase",
    "lesson-disks",
    "lesson-paging",
    "lesson-embedding",
    "lesson-perm"
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawConfig {
    version: Option<Spanned<Value>>,
    title: Option<String>,
    seeds: Option<Spanned<Value>>,
    #[serde(default)]
    experiment: Vec<RawExperiment>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawExperiment {
    name: Spanned<String>,
    title: Option<String>,
    algorithms: Spanned<Value>,
    families: Option<Spanned<Value>>,
    files: Option<Spanned<Value>>,
    n: Option<Spanned<Value>>,
    #[serde(rename = "D")]
    disks: Option<Spanned<Value>>,
    #[serde(rename = "B")]
    block: Option<Spanned<Value>>,
    #[serde(rename = "M")]
    memory: Option<Spanned<Value>>,
    seeds: Option<Spanned<Value>>,
    bound: Option<Spanned<String>>,
    source: Option<Spanned<Value>>,
    epsilon: Option<Spanned<f64>>,
    #[serde(default)]
    embedded: bool,
    #[serde(default)]
    directed: bool,
    replacement: Option<Spanned<Value>>,
    x: Option<Spanned<String>>,
    y: Option<Spanned<Value>>,
    split: Option<String>,
}

pub(crate) struct Config {
    pub(crate) title: String,
    pub(super) experiments: Vec<Experiment>,
}

/// Names that only a registry can check, with the file and line that they stand at.
#[derive(Default)]
pub(super) struct Names {
    pub(super) place: String,
    pub(super) names: Vec<String>,
}

pub(crate) struct Experiment {
    pub(crate) name: String,
    pub(super) title: String,
    pub(super) algorithms: Names,
    pub(super) families: Names,
    pub(super) files: Names,
    pub(super) n: Vec<u64>,
    pub(super) disks: Vec<u64>,
    pub(super) block: Vec<u64>,
    pub(super) memory: Vec<u64>,
    pub(super) seeds: Vec<u64>,
    /// For the algorithms on the pager; empty if the config names none.
    pub(super) policies: Vec<Policy>,
    pub(super) options: Options,
    pub(super) x: Option<Axis>,
    pub(super) y: Vec<Measure>,
    /// A field of the answer: the plot gets a row of panels for each of its values.
    pub(super) split: Option<String>,
}

fn one_count(value: &Value) -> Result<u64> {
    match value {
        Value::String(text) => count::parse(text),
        Value::Integer(number) => count::parse(&number.to_string()),
        Value::Float(number) => count::parse(&number.to_string()),
        other => Err(format!("expected a count, and this is of the type {}", other.type_str())),
    }
    .map_err(|cause| anyhow!(cause))
}

/// `from`, `to`, and one of `factor` (the default is 2), `step`, or `count` evenly spaced values.
fn range(table: &toml::Table) -> Result<Vec<u64>> {
    const KEYS: [&str; 5] = ["from", "to", "factor", "step", "count"];
    if let Some(key) = table.keys().find(|key| !KEYS.contains(&key.as_str())) {
        bail!(suggest::unknown("key", key, &KEYS));
    }
    let get = |key| table.get(key).map(one_count).transpose();
    let (from, to) = get("from")?.zip(get("to")?).ok_or_else(|| anyhow!("a range needs `from` and `to`"))?;
    ensure!(from <= to, "the range from {from} to {to} is empty");
    ensure!(table.len() <= 3, "a range takes only one of `factor`, `step` and `count`");
    let values: Box<dyn Iterator<Item = u64>> = if let Some(step) = get("step")? {
        ensure!(step > 0, "`step` must be positive");
        Box::new((from..=to).step_by(step as usize))
    } else if let Some(count) = get("count")? {
        ensure!(count > 1 && count - 1 <= to - from, "`count` must be at least 2, and at most the size of the range");
        Box::new((0..count).map(move |i| from + (u128::from(to - from) * u128::from(i) / u128::from(count - 1)) as u64))
    } else {
        let factor = match table.get("factor") {
            Some(Value::Float(factor)) => *factor,
            other => other.map_or(Ok(2), one_count)? as f64,
        };
        ensure!(factor > 1.0 && from > 0, "`factor` must be above 1, and `from` above 0");
        let values = (0..).map(move |i| (from as f64 * factor.powi(i)).round());
        Box::new(values.take_while(move |&value| value <= to as f64).map(|value| value as u64))
    };
    let mut values: Vec<_> = values.take(MAX_POINTS + 1).collect();
    ensure!(values.len() <= MAX_POINTS, "the range has more values than the limit of {MAX_POINTS} points");
    values.dedup();
    Ok(values)
}

/// One value or a list of them, none twice.
fn several<T: Eq + std::hash::Hash + std::fmt::Display>(
    value: &Value,
    one: impl Fn(&Value) -> Result<T>,
) -> Result<Vec<T>> {
    let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let values = values.iter().map(one).collect::<Result<Vec<_>>>()?;
    ensure!(!values.is_empty(), "the list is empty");
    let mut seen = std::collections::HashSet::new();
    if let Some(repeated) = values.iter().find(|&value| !seen.insert(value)) {
        bail!("`{repeated}` is listed twice");
    }
    Ok(values)
}

fn counts(value: &Value) -> Result<Vec<u64>> {
    value.as_table().map_or_else(|| several(value, one_count), range)
}

fn sizes(value: &Value) -> Result<Vec<u64>> {
    let sizes = counts(value)?;
    ensure!(!sizes.contains(&0), "n, D, B and M must be positive");
    Ok(sizes)
}

fn one_name(value: &Value) -> Result<String> {
    value.as_str().map(|name| name.trim().into()).ok_or_else(|| anyhow!("expected a name in quotes"))
}

/// Reads values, and puts the file and line before what is wrong with one.
struct Reader<'a> {
    name: &'a str,
    text: &'a str,
}

impl Reader<'_> {
    fn place(&self, span: Range<usize>) -> String {
        let line = self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1;
        format!("{}, line {line}", self.name)
    }

    fn read<V, T>(&self, value: &Option<Spanned<V>>, read: impl FnOnce(&V) -> Result<T>) -> Result<Option<T>> {
        value
            .as_ref()
            .map(|value| read(value.get_ref()).map_err(|cause| cause.context(self.place(value.span()))))
            .transpose()
    }

    fn names(&self, value: &Option<Spanned<Value>>) -> Result<Names> {
        let place = value.as_ref().map(|value| self.place(value.span())).unwrap_or_default();
        Ok(Names { place, names: self.read(value, |value| several(value, one_name))?.unwrap_or_default() })
    }

    fn syntax_error(&self, error: &toml::de::Error) -> anyhow::Error {
        // serde's message is "unknown field `typo`, expected one of `a`, `b`".
        let names: Vec<_> = error.message().split('`').skip(1).step_by(2).collect();
        let cause = match names.split_first().filter(|_| error.message().starts_with("unknown field")) {
            Some((typo, known)) => suggest::unknown("key", typo, known),
            None => error.message().replace("missing field", "missing key"),
        };
        anyhow!("{}: {cause}", self.place(error.span().unwrap_or_default()))
    }

    fn experiment(&self, raw: RawExperiment, seeds: &[u64], earlier: &[Experiment]) -> Result<Experiment> {
        let (place, name) = (self.place(raw.name.span()), raw.name.into_inner());
        let is_plain =
            name.starts_with(char::is_alphanumeric) && name.chars().all(|c| c.is_alphanumeric() || "-_. ".contains(c));
        ensure!(
            is_plain && name.len() <= 100,
            "{place}: the name becomes a file name; use up to 100 letters, digits, - and _"
        );
        let is_new = earlier.iter().all(|other| other.name.to_lowercase() != name.to_lowercase());
        ensure!(is_new, "{place}: two experiments are named `{name}`");
        ensure!(
            raw.families.is_some() != raw.files.is_some(),
            "{place}: an experiment has either `families` or `files`"
        );
        ensure!(raw.families.is_some() == raw.n.is_some(), "{place}: `families` needs `n`, and `files` takes none");

        let epsilon = self.read(&raw.epsilon, |&epsilon| {
            ensure!(epsilon > 0.0 && epsilon <= 1.0, "`epsilon` must be above 0 and at most 1");
            Ok(epsilon)
        })?;
        let defaults = Options::default();
        let options = Options {
            bound: self.read(&raw.bound, |name| Bound::named(name))?,
            source: self
                .read(&raw.source, |label| label.as_integer().map_or_else(|| one_name(label), |n| Ok(n.to_string())))?,
            epsilon: epsilon.unwrap_or(defaults.epsilon),
            embedded: raw.embedded,
            directed: raw.directed,
            verify: true,
            ..defaults
        };
        let policies = |value: &Value| several(value, one_name)?.iter().map(|name| Policy::named(name)).collect();
        let measures = |value: &Value| several(value, one_name)?.iter().map(|name| Measure::named(name)).collect();
        Ok(Experiment {
            title: raw.title.unwrap_or_else(|| name.clone()),
            name,
            algorithms: self.names(&Some(raw.algorithms))?,
            families: self.names(&raw.families)?,
            files: self.names(&raw.files)?,
            n: self.read(&raw.n, sizes)?.unwrap_or(vec![0]),
            disks: self.read(&raw.disks, sizes)?.unwrap_or(vec![4]),
            block: self.read(&raw.block, sizes)?.unwrap_or(vec![512]),
            memory: self.read(&raw.memory, sizes)?.unwrap_or(vec![1 << 20]),
            seeds: self.read(&raw.seeds, counts)?.unwrap_or(seeds.into()),
            policies: self.read(&raw.replacement, policies)?.unwrap_or_default(),
            options,
            x: self.read(&raw.x, |name| Axis::named(name))?,
            y: self.read(&raw.y, measures)?.unwrap_or_default(),
            split: raw.split,
        })
    }
}

impl Config {
    /// Reads the text of a config. Errors call it `name`.
    pub(crate) fn parse(name: &str, text: &str) -> Result<Self> {
        let reader = Reader { name, text };
        // The version is read first, since a later format may have keys that this one refuses.
        let loose: toml::Table = toml::from_str(text).map_err(|error| reader.syntax_error(&error))?;
        let version = loose.get("version").and_then(Value::as_integer).filter(|&version| version > VERSION as i64);
        if let Some(version) = version {
            bail!("{name} is a config of version {version}, and this pdmlab reads version {VERSION}; upgrade it");
        }
        let raw: RawConfig = toml::from_str(text).map_err(|error| reader.syntax_error(&error))?;
        reader.read(&raw.version, |version| {
            ensure!(one_count(version)? == VERSION, "`version` must be {VERSION}");
            Ok(())
        })?;
        ensure!(!raw.experiment.is_empty(), "{name} has no [[experiment]]");
        let seeds = reader.read(&raw.seeds, counts)?.unwrap_or(vec![Options::default().seed]);
        let mut experiments = Vec::new();
        for experiment in raw.experiment {
            experiments.push(reader.experiment(experiment, &seeds, &experiments)?);
        }
        Ok(Self { title: raw.title.unwrap_or_else(|| "A sweep".into()), experiments })
    }
}
