//! The inputs that the search may try: a family, with other values for some of its parameters.

use pdmlab_formula::{Formula, Sizes};
use pdmlab_lab::{Arguments, Parameter, Values};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::bench::Bench;

/// What a number may become. Of two that are equal on the machine, the first is kept, since it grows with the input.
const LENGTHS: &str = "n 3*n/4 n/2 n/3 n/4 n/8 n/16 n/64 4*sqrt(n) 2*sqrt(n) sqrt(n) sqrt(n)/4 4*M 2*M M+1 M 3*M/4 M/2 \
    M/4 M/8 D*B 2*B B+1 B B/2 M/B 0 1 2 3 4 5 7 8 16";
/// For a narrow range: where in it.
const SHARES: [f64; 9] = [0.0, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 1.0];
/// A parameter with a greater limit is taken for a length, which may grow with the input.
const WIDEST_NARROW_RANGE: f64 = (1 << 16) as f64;

/// A family, by its place among those of the search, and a value for some of its parameters, by their places.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Recipe {
    pub(super) family: usize,
    values: Vec<Option<usize>>,
}

/// A parameter that the search may turn.
struct Knob {
    name: &'static str,
    /// Numbers ascend.
    values: Vec<String>,
    /// For a number, the place among them of the nearest to its default.
    default: Option<usize>,
    /// Whether its family declares it, and does not have it as every graph does.
    is_own: bool,
}

impl Knob {
    fn new(parameter: Parameter, is_own: bool, sizes: Sizes) -> Self {
        let name = parameter.name;
        let Some(limits) = parameter.limits() else {
            let others = parameter.choices().iter().filter(|&&value| value != parameter.default);
            return Self { name, values: others.map(|&value| value.into()).collect(), default: None, is_own };
        };
        let values = numbers(limits, parameter.type_name() == "integer", sizes);
        let below = values.partition_point(|text| value_of(text, sizes) < value_of(parameter.default, sizes));
        Self { name, default: Some(below.min(values.len().saturating_sub(1))), values, is_own }
    }

    /// The values that are tried first: all choices; or the ends and the middle of a range, and the default's neighbours.
    fn first_values(&self) -> impl Iterator<Item = usize> {
        let count = self.values.len();
        let is_first = move |&value: &usize| {
            self.default
                .is_none_or(|default| default.abs_diff(value) == 1 || [0, count / 2, count - 1].contains(&value))
        };
        (0..count).filter(is_first)
    }
}

fn value_of(text: &str, sizes: Sizes) -> Option<f64> {
    Formula::parse(text).ok()?.value(&Values { sizes, ..Values::default() }).ok()
}

fn numbers([least, most]: [f64; 2], is_whole: bool, sizes: Sizes) -> Vec<String> {
    let texts: Vec<String> = match (most - least <= WIDEST_NARROW_RANGE, is_whole) {
        (true, true) => {
            let steps = (0..=16).map(f64::from).chain((5..16).map(|power| f64::from(1 << power)));
            steps.map(|step| least + step).chain([most]).map(|value| value.to_string()).collect()
        }
        (true, false) => {
            SHARES.iter().map(|share| (((least + share * (most - least)) * 1e6).round() / 1e6).to_string()).collect()
        }
        (false, _) => LENGTHS.split(' ').map(String::from).collect(),
    };
    let valued = texts.into_iter().filter_map(|text| Some((value_of(&text, sizes)?, text)));
    let mut valued = Vec::from_iter(valued.filter(|(value, _)| (least..=most).contains(value)));
    valued.sort_by(|a, b| a.0.total_cmp(&b.0));
    valued.dedup_by_key(|(value, _)| if is_whole { value.floor() } else { *value });
    valued.into_iter().map(|(_, text)| text).collect()
}

/// All recipes for one algorithm.
pub(super) struct Recipes<'a> {
    families: Vec<(Bench<'a>, Vec<Knob>)>,
}

impl<'a> Recipes<'a> {
    /// `sizes` tell which formulas are near each other. What the user has fixed is not turned.
    pub(super) fn new(families: Vec<Bench<'a>>, sizes: Sizes) -> Self {
        let with_knobs = |bench: Bench<'a>| {
            let is_free = |one: &Parameter| {
                bench.arguments.text(one.name).is_none()
                    && bench.algorithm.all_parameters().all(|own| own.name != one.name)
            };
            let knob = |one: Parameter| Knob::new(one, bench.family.own_parameters().contains(&one), sizes);
            let knobs = bench
                .family
                .all_parameters()
                .filter(is_free)
                .map(knob)
                .filter(|knob| !knob.values.is_empty())
                .collect();
            (bench, knobs)
        };
        Self { families: families.into_iter().map(with_knobs).collect() }
    }

    fn knobs(&self, recipe: &Recipe) -> &[Knob] {
        &self.families[recipe.family].1
    }

    /// The first family, with its defaults.
    pub(super) fn first(&self) -> &Bench<'a> {
        &self.families[0].0
    }

    /// A family with its defaults.
    pub(super) fn plain(&self, family: usize) -> Recipe {
        Recipe { family, values: vec![None; self.families[family].1.len()] }
    }

    /// The values that a recipe gives.
    pub(super) fn changes(&self, recipe: &Recipe) -> Arguments {
        let changed = self.knobs(recipe).iter().zip(&recipe.values);
        changed.filter_map(|(knob, value)| Some((knob.name, knob.values[(*value)?].clone()))).collect()
    }

    pub(super) fn bench(&self, recipe: &Recipe) -> Bench<'a> {
        let (plain, changes) = (&self.families[recipe.family].0, self.changes(recipe));
        Bench { arguments: plain.arguments.iter().chain(changes.iter()).collect(), ..plain.clone() }
    }

    /// The same, with every number of the family fixed, so that the judge takes none for a direction.
    pub(super) fn fixed_bench(&self, recipe: &Recipe) -> Bench<'a> {
        let bench = self.bench(recipe);
        let is_free = |one: &&Parameter| one.is_numeric() && bench.arguments.text(one.name).is_none();
        let is_turned = |one: &&Parameter| self.knobs(recipe).iter().any(|knob| knob.name == one.name);
        let defaults =
            bench.family.own_parameters().iter().filter(is_free).filter(is_turned).map(|one| (one.name, one.default));
        Bench { arguments: bench.arguments.iter().chain(defaults).collect(), ..bench.clone() }
    }

    /// Recipes of one family that agree in its first parameter, if that is a choice, compete for one place as a parent.
    pub(super) fn niche(&self, recipe: &Recipe) -> (usize, Option<usize>) {
        let choice = self.knobs(recipe).first().filter(|knob| knob.default.is_none());
        (recipe.family, choice.and_then(|_| recipe.values[0]))
    }

    /// Where every search begins: each family, and each with one parameter changed. What all graphs have is turned on the
    /// first family only.
    pub(super) fn opening(&self) -> Vec<Recipe> {
        let mut all = Vec::from_iter((0..self.families.len()).map(|family| self.plain(family)));
        for (family, (_, knobs)) in self.families.iter().enumerate() {
            for (at, knob) in knobs.iter().enumerate().filter(|(_, knob)| knob.is_own || family == 0) {
                all.extend(knob.first_values().map(|value| self.plain(family).with(at, Some(value))));
            }
        }
        all
    }

    /// A recipe that owes nothing to earlier ones. A family with more parameters is drawn more often.
    pub(super) fn fresh(&self, rng: &mut ChaCha8Rng) -> Recipe {
        let weight = |&family: &usize| 1 + self.families[family].1.iter().filter(|knob| knob.is_own).count().pow(2);
        let families = Vec::from_iter(0..self.families.len());
        let family = families.choose_weighted(rng, weight).map_or(0, |&family| family);
        let value = |knob: &Knob| rng.random_bool(0.4).then(|| rng.random_range(0..knob.values.len()));
        Recipe { family, values: self.families[family].1.iter().map(value).collect() }
    }

    /// A recipe with one parameter changed, or less often with several.
    pub(super) fn mutated(&self, parent: &Recipe, rng: &mut ChaCha8Rng) -> Recipe {
        let (knobs, mut child) = (self.knobs(parent), parent.clone());
        while !knobs.is_empty() {
            let at = rng.random_range(0..knobs.len());
            let count = knobs[at].values.len();
            let number = knobs[at].default.map(|default| child.values[at].unwrap_or(default));
            child.values[at] = match (number, rng.random_range(0..8)) {
                (_, 0) if child.values[at].is_some() => None,
                (Some(value), 1 | 2) => Some(value.saturating_sub(rng.random_range(1..=2))),
                (Some(value), 3 | 4) => Some((value + rng.random_range(1..=2)).min(count - 1)),
                _ => Some(rng.random_range(0..count)),
            };
            if rng.random_bool(0.6) {
                break;
            }
        }
        child
    }
}

impl Recipe {
    fn with(mut self, knob: usize, value: Option<usize>) -> Self {
        self.values[knob] = value;
        self
    }

    /// Those with one parameter back at its default.
    pub(super) fn simpler(&self) -> Vec<Self> {
        let changed = (0..self.values.len()).filter(|&at| self.values[at].is_some());
        changed.map(|at| self.clone().with(at, None)).collect()
    }
}
