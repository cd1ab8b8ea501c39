//! From the text of a config to its experiments.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use anyhow::{Result, anyhow, bail, ensure};
use pdmlab_formula::{count, suggest};
use pdmlab_lab::link::{Choices, SIZES, Stride, Variable};
use pdmlab_lab::{Arguments, Options, Parameter};
use serde::Deserialize;
use toml::de::DeTable;
use toml::{Spanned, Value};

use crate::experiment::{Experiment, Names, Setting};
use crate::keys::{self, Unknown};
use crate::lesson::Lesson;
use crate::naming::{self, Renaming};
use crate::reading::Reading;

const VERSION: u64 = 1;

/// The parameters that are also keys of an experiment, and flags of `run`.
pub const SHORT_FORMS: [&str; 4] = ["source", "epsilon", "directed", "replacement"];

type Given = Option<Spanned<Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawConfig {
    version: Given,
    title: Option<String>,
    seeds: Given,
    device: Given,
    lesson: Option<Spanned<Lesson>>,
    #[serde(default)]
    names: BTreeMap<String, Spanned<Value>>,
    #[serde(default)]
    grid: BTreeMap<String, Vec<RawGrid>>,
    #[serde(default)]
    experiment: Vec<RawExperiment>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawGrid {
    n: Given,
    #[serde(rename = "D")]
    disks: Given,
    #[serde(rename = "B")]
    block: Given,
    #[serde(rename = "M")]
    memory: Given,
    #[serde(default)]
    params: BTreeMap<String, Spanned<Value>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawExperiment {
    name: Spanned<String>,
    title: Option<String>,
    algorithms: Spanned<Value>,
    families: Given,
    files: Given,
    n: Given,
    #[serde(rename = "D")]
    disks: Given,
    #[serde(rename = "B")]
    block: Given,
    #[serde(rename = "M")]
    memory: Given,
    #[serde(default)]
    params: BTreeMap<String, Spanned<Value>>,
    grid: Option<Spanned<String>>,
    seeds: Given,
    device: Given,
    bound: Option<Spanned<String>>,
    assume: Given,
    source: Given,
    epsilon: Given,
    #[serde(default)]
    embedded: bool,
    format: Given,
    columns: Given,
    header: Given,
    decimal: Given,
    labels: Given,
    graph: Given,
    directed: Given,
    replacement: Given,
    x: Given,
    y: Given,
    split: Option<String>,
    #[serde(default)]
    curves: BTreeMap<String, Spanned<String>>,
    references: Given,
    #[serde(default)]
    names: BTreeMap<String, Spanned<Value>>,
}

/// A config whose form is right. Its names are checked when a sweep is planned.
pub struct Config {
    /// The heading of its page.
    pub title: String,
    /// Its experiments.
    pub experiments: Vec<Experiment>,
    /// The text of its page, if it is a lesson.
    pub lesson: Option<Lesson>,
    /// On what it holds that has no effect.
    pub notes: Vec<String>,
}

fn one_value(value: &Value) -> Result<String> {
    Ok(match value {
        Value::String(text) => text.trim().into(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Boolean(truth) => truth.to_string(),
        other => bail!("expected one value, and this is of the type {}", other.type_str()),
    })
}

fn one_name(value: &Value) -> Result<String> {
    value.as_str().map(|name| name.trim().into()).ok_or_else(|| anyhow!("expected a name in quotes"))
}

/// One value or a list of them, none twice.
fn several(value: &Value, one: fn(&Value) -> Result<String>) -> Result<Vec<String>> {
    let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let values = values.iter().map(one).collect::<Result<Vec<_>>>()?;
    ensure!(!values.is_empty(), "the list is empty");
    let mut seen = HashSet::new();
    if let Some(repeated) = values.iter().find(|&value| !seen.insert(value)) {
        bail!("`{repeated}` is listed twice");
    }
    Ok(values)
}

/// A value, a list, or a range: `from`, `to`, and one of `factor` (the default is 2), `step` and `count`.
fn choices(value: &Value) -> Result<Choices> {
    const KEYS: [&str; 5] = ["from", "to", "factor", "step", "count"];
    let Some(table) = value.as_table() else { return several(value, one_value).map(Choices::List) };
    if let Some(key) = table.keys().find(|key| !KEYS.contains(&key.as_str())) {
        bail!(suggest::unknown("key", key, &KEYS));
    }
    let get = |key| table.get(key).map(one_value).transpose();
    let (from, to) = get("from")?.zip(get("to")?).ok_or_else(|| anyhow!("a range needs `from` and `to`"))?;
    ensure!(table.len() <= 3, "a range takes only one of `factor`, `step` and `count`");
    let stride = get("step")?.map(Stride::Step).or(get("count")?.map(Stride::Count));
    Ok(Choices::Range(from, to, stride.unwrap_or(Stride::Factor(get("factor")?.unwrap_or("2".into())))))
}

/// Reads values, and puts the file and line before what is wrong with one.
struct Reader<'a> {
    name: &'a str,
    /// The offset of each line break in its text.
    line_ends: Vec<usize>,
    notes: RefCell<Vec<String>>,
}

impl Reader<'_> {
    fn lines_before(&self, span: Range<usize>) -> usize {
        self.line_ends.partition_point(|&end| end < span.start)
    }

    fn place(&self, span: Range<usize>) -> String {
        format!("{}, line {}", self.name, self.lines_before(span) + 1)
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

    fn device(&self, value: &Given) -> Result<Names> {
        self.read(value, |value| {
            ensure!(
                !value.is_array(),
                "an experiment has one device; for another, repeat the experiment, which shares its runs"
            );
            Ok(())
        })?;
        self.names(value)
    }

    /// Unlike other lists, this one may be empty.
    fn references(&self, value: &Given) -> Result<Option<Names>> {
        let formula = |value: &Value| match value {
            Value::String(_) | Value::Integer(_) | Value::Float(_) => one_value(value),
            _ => bail!("`references` is a list of formulas, such as [\"sort(N)\"], or [] for none"),
        };
        let formulas = self.read(value, |value| match value.as_array() {
            Some(list) if list.is_empty() => Ok(Vec::new()),
            _ => several(value, formula),
        })?;
        Ok(formulas.zip(value.as_ref()).map(|(names, given)| Names { place: self.place(given.span()), names }))
    }

    fn renamings(&self, table: &BTreeMap<String, Spanned<Value>>) -> Result<Vec<Renaming>> {
        let renaming = |(old, new): (&String, &Spanned<Value>)| {
            let place = self.place(new.span());
            match new.get_ref() {
                Value::String(new) if new.trim().is_empty() => bail!("{place}: `names`: the name for `{old}` is empty"),
                Value::String(new) => Ok(Renaming { place, old: old.trim().into(), new: new.trim().into() }),
                // TOML reads `roads.edges = "Roads"` as a table `roads`.
                Value::Table(_) => {
                    bail!("{place}: `names`: a key with a dot needs quotes, as in \"{old}.txt\" = \"…\"")
                }
                _ => bail!("{place}: `names`: expected a name in quotes for `{old}`"),
            }
        };
        table.iter().map(renaming).collect()
    }

    fn syntax_error(&self, error: &toml::de::Error) -> anyhow::Error {
        let cause = error.message().replace("missing field", "missing key");
        anyhow!("{}: {cause}", self.place(error.span().unwrap_or_default()))
    }

    /// Text that is pasted from a web page may have spaces that look plain, and that TOML refuses.
    fn parse_error(&self, text: &str, error: &toml::de::Error) -> anyhow::Error {
        let line = text.lines().nth(self.lines_before(error.span().unwrap_or_default())).unwrap_or_default();
        let error = self.syntax_error(error);
        if line.trim() == "[experiment]" {
            return anyhow!(
                "{error}; write [[experiment]], with two pairs of brackets, since a config may have several"
            );
        }
        match line.chars().find(|space| space.is_whitespace() && !space.is_ascii()) {
            Some(space) => anyhow!("{error}; the line has U+{:04X}, which is not a plain space", u32::from(space)),
            None => error,
        }
    }

    /// Refuses the first key that is not known, and names the nearest that is.
    fn check_keys(&self, top: &DeTable) -> Result<()> {
        let under = |key: &str| top.get(key).map(keys::tables_in).unwrap_or_default();
        let grids = Vec::from_iter(under("grid").into_iter().flat_map(DeTable::values).flat_map(keys::tables_in));
        let of_grids = under("grid")
            .into_iter()
            .flat_map(DeTable::iter)
            .map(|(name, value)| (format!("grid.{}", name.get_ref()), value));
        let mut lists = top.get("experiment").map(|value| ("experiment".into(), value)).into_iter().chain(of_grids);
        if let Some((name, table)) = lists.find(|(_, value)| value.get_ref().is_table()) {
            bail!(
                "{}: write [[{name}]], with two pairs of brackets, since a config may have several",
                self.place(table.span())
            );
        }
        let unknown = [
            keys::unknown::<RawConfig>(&[top]),
            keys::unknown::<Lesson>(&under("lesson")),
            keys::unknown::<RawGrid>(&grids),
            keys::unknown::<RawExperiment>(&under("experiment")),
        ];
        match unknown.into_iter().flatten().min_by_key(|unknown| unknown.key.span().start) {
            Some(Unknown { key, known }) => {
                bail!("{}: {}", self.place(key.span()), suggest::unknown("key", key.get_ref(), known))
            }
            None => Ok(()),
        }
    }

    fn seeds(&self, value: &Given) -> Result<Option<Vec<u64>>> {
        let (Some(choices), Some(given)) = (self.read(value, choices)?, value) else { return Ok(None) };
        let parameter = Parameter::integer("seeds", "", 0..=u64::MAX, "");
        let values = Variable { parameter, choices, place: self.place(given.span()) }.values(&Arguments::default())?;
        if given.get_ref().as_table().is_some_and(|range| range.len() == 2) {
            let (place, shown) = (self.place(given.span()), values[..values.len().min(5)].join(", "));
            let more = if values.len() > 5 { ", …" } else { "" };
            self.notes
                .borrow_mut()
                .push(format!("{place}: a range doubles, so the seeds are {shown}{more}; `step = 1` takes every one"));
        }
        Ok(Some(values.iter().map(|seed| seed.parse()).collect::<Result<_, _>>()?))
    }

    fn formula(&self, text: &Spanned<String>) -> Names {
        Names { place: self.place(text.span()), names: vec![text.get_ref().clone()] }
    }

    fn add(&self, settings: &mut Vec<Setting>, name: &str, value: &Given, is_short_form: bool) -> Result<()> {
        let (Some(choices), Some(given)) = (self.read(value, choices)?, value) else { return Ok(()) };
        let place = self.place(given.span());
        ensure!(settings.iter().all(|other| other.name != name), "{place}: `{name}` is given twice");
        settings.push(Setting { name: name.into(), choices, place, is_short_form });
        Ok(())
    }

    /// `settings` with those of a grid.
    fn grid(&self, mut settings: Vec<Setting>, raw: &RawGrid) -> Result<Vec<Setting>> {
        for (size, value) in SIZES.iter().zip([&raw.n, &raw.disks, &raw.block, &raw.memory]) {
            self.add(&mut settings, size.name, value, false)?;
        }
        raw.params.iter().try_for_each(|(name, value)| self.add(&mut settings, name, &Some(value.clone()), false))?;
        Ok(settings)
    }

    fn experiment(
        &self,
        raw: RawExperiment,
        seeds: &[u64],
        named: &BTreeMap<String, Vec<RawGrid>>,
        shared_names: &[Renaming],
    ) -> Result<Experiment> {
        let (place, name) = (self.place(raw.name.span()), raw.name.into_inner());
        let is_plain =
            name.starts_with(char::is_alphanumeric) && name.chars().all(|c| c.is_alphanumeric() || "-_. ".contains(c));
        ensure!(
            is_plain && name.len() <= 100,
            "{place}: the name becomes a file name; use up to 100 letters, digits, - and _"
        );
        ensure!(
            raw.families.is_some() != raw.files.is_some(),
            "{place}: an experiment has either `families` or `files`"
        );
        let (mut own, mut reading) = (Vec::new(), Reading::default());
        let flags = [&raw.format, &raw.columns, &raw.header, &raw.decimal, &raw.labels, &raw.graph];
        for (key, value) in ["format", "columns", "header", "decimal", "labels", "graph"].into_iter().zip(flags) {
            let text = |value: &Value| {
                if key == "columns" { Ok(several(value, one_value)?.join(",")) } else { one_value(value) }
            };
            self.read(value, |value| reading.set(key, text(value)?))?;
        }
        for (name, value) in SHORT_FORMS.iter().zip([&raw.source, &raw.epsilon, &raw.directed, &raw.replacement]) {
            self.add(&mut own, name, value, true)?;
        }
        let (n, disks, block, memory, params) = (raw.n, raw.disks, raw.block, raw.memory, raw.params);
        let own = self.grid(own, &RawGrid { n, disks, block, memory, params })?;
        let find = |name: &String| suggest::find("grid", name, named.iter().map(|(name, grids)| (&**name, grids)));
        let grids = match self.read(&raw.grid, find)?.filter(|grids| !grids.is_empty()) {
            Some(grids) => grids.iter().map(|grid| self.grid(own.clone(), grid)).collect::<Result<_>>()?,
            None => vec![own],
        };
        let has_n = |grid: &Vec<Setting>| grid.iter().any(|setting| setting.name == "n");
        ensure!(
            grids.iter().all(|grid| has_n(grid) == raw.families.is_some()),
            "{place}: `families` needs `n`, and `files` takes none"
        );
        let mut experiment = Experiment {
            title: raw.title.unwrap_or_else(|| name.clone()),
            name,
            place,
            algorithms: self.names(&Some(raw.algorithms))?,
            families: self.names(&raw.families)?,
            files: self.names(&raw.files)?,
            grids,
            seeds: self.seeds(&raw.seeds)?.unwrap_or(seeds.into()),
            bound: raw.bound.map(|text| self.formula(&text)).unwrap_or_default(),
            assumptions: self.names(&raw.assume)?,
            embedded: raw.embedded,
            reading,
            device: self.device(&raw.device)?,
            x: self.names(&raw.x)?,
            y: self.names(&raw.y)?,
            split: raw.split,
            curves: raw.curves.iter().map(|(label, text)| (label.clone(), self.formula(text))).collect(),
            references: self.references(&raw.references)?,
            given_names: HashMap::new(),
        };
        let own_names = self.renamings(&raw.names)?;
        naming::check(&own_names, std::slice::from_ref(&experiment))?;
        experiment.rename(shared_names.iter().chain(&own_names));
        Ok(experiment)
    }
}

impl Config {
    /// Whether two texts differ at most in comments and layout.
    pub fn mean_the_same(one: &str, other: &str) -> bool {
        let meaning = |text| toml::from_str::<toml::Table>(text).ok();
        meaning(one) == meaning(other)
    }

    /// Reads the text of a config. Errors call it `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let reader =
            Reader { name, line_ends: text.match_indices('\n').map(|(at, _)| at).collect(), notes: RefCell::default() };
        // The version is read first, since a later format may have keys that this one refuses.
        let document = DeTable::parse(text).map_err(|error| reader.parse_error(text, &error))?;
        let version = document.get_ref().get("version").and_then(|version| version.get_ref().as_integer());
        let version = version.and_then(|version| i64::from_str_radix(version.as_str(), version.radix()).ok());
        if let Some(version) = version.filter(|&version| version > VERSION as i64) {
            bail!("{name} is a config of version {version}, and this pdmlab reads version {VERSION}; upgrade it");
        }
        reader.check_keys(document.get_ref())?;
        let raw: RawConfig = toml::from_str(text).map_err(|error| reader.syntax_error(&error))?;
        reader.read(&raw.version, |version| {
            ensure!(count::parse(&one_value(version)?) == Ok(VERSION), "`version` must be {VERSION}");
            Ok(())
        })?;
        ensure!(!raw.experiment.is_empty(), "{name} has no [[experiment]]");
        let is_used =
            |grid: &&String| raw.experiment.iter().flat_map(|one| &one.grid).any(|used| used.get_ref() == *grid);
        let unused = raw.grid.keys().filter(|grid| !is_used(grid));
        reader.notes.borrow_mut().extend(unused.map(|grid| format!("{name}: no experiment uses the grid `{grid}`")));
        let seeds = reader.seeds(&raw.seeds)?.unwrap_or(vec![Options::default().seed]);
        let shared_names = reader.renamings(&raw.names)?;
        let (mut experiments, mut names) = (Vec::new(), HashSet::new());
        for mut experiment in raw.experiment {
            experiment.device = experiment.device.or_else(|| raw.device.clone());
            let experiment = reader.experiment(experiment, &seeds, &raw.grid, &shared_names)?;
            let Experiment { place, name, .. } = &experiment;
            ensure!(names.insert(name.to_lowercase()), "{place}: two experiments are named `{name}`");
            experiments.push(experiment);
        }
        naming::check(&shared_names, &experiments)?;
        reader.read(&raw.lesson, |lesson| lesson.check(&experiments))?;
        let lesson = raw.lesson.map(Spanned::into_inner);
        Ok(Self {
            title: raw.title.unwrap_or_else(|| "A sweep".into()),
            experiments,
            lesson,
            notes: reader.notes.take(),
        })
    }
}
