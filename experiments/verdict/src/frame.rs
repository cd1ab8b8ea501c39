//! What a formula's names stand for in some measurements, and in which directions those can grow.

use anyhow::Result;
use pdmlab_formula::order::{BLOCK, DISKS, Domain, MEMORY, SIZE, Vector};
use pdmlab_formula::{Condition, Scope};

use crate::lines::Place;
use crate::statistics::{slope, span};
use crate::{Axis, Measurement};

/// What is known of some measurements beside their values.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// Where the claim is made.
    pub assumptions: Vec<Condition>,
    /// The parameters that were varied in their own right. Any others may follow the machine.
    pub swept: Vec<String>,
    /// Whether the claim is about every direction. Otherwise one that no line follows is held constant, and `untested`.
    pub is_whole: bool,
    /// Whether the same algorithm has shown on other inputs that its passes go to the base M/B.
    pub has_shown_its_base: bool,
}

/// A direction beside the model's four.
pub(crate) struct Dial {
    /// The parameter that was varied.
    parameter: String,
    /// Whether it runs off toward 0, as ε does.
    pub(crate) shrinks: bool,
    /// Whether what it sets is E/V, so that the direction is named E.
    pub(crate) is_density: bool,
}

impl Dial {
    pub(crate) fn name(&self) -> &str {
        if self.is_density { "E" } else { &self.parameter }
    }
}

pub(crate) struct Frame {
    pub(crate) domain: Domain,
    /// Those of the domain's coordinates that follow the model's four.
    pub(crate) dials: Vec<Dial>,
    /// Why an assumption is left out of the domain. A bound that fails there may then hold all the same.
    pub(crate) unread: Option<String>,
    /// The power of n that N grows with: 2 where n is the side of a matrix.
    power_of_n: f64,
}

pub(crate) fn logarithms(settings: &[Measurement], name: &str) -> Vec<f64> {
    settings.iter().map(|setting| setting.get(name).unwrap_or(1.0).ln()).collect()
}

/// The exponents, in halves, with which one name follows some others. A leader that only follows earlier ones gets none.
fn exponents<'a>(settings: &[Measurement], name: &str, leaders: &[&'a str]) -> Vec<(&'a str, f64)> {
    let (values, mut independent) = (logarithms(settings, name), Vec::<(&str, Vec<f64>)>::new());
    let slope_beside = |others: &[(&str, Vec<f64>)], (leader, own): (&str, &[f64])| {
        let controls = others.iter().filter(|(other, _)| *other != leader).map(|(_, values)| &values[..]);
        slope(&values, own, &Vec::from_iter(controls))
    };
    for &leader in leaders {
        let own = logarithms(settings, leader);
        if slope_beside(&independent, (leader, &own)).is_some() {
            independent.push((leader, own));
        }
    }
    let exponent = |(leader, own): &(&'a str, Vec<f64>)| {
        Some((*leader, (2.0 * slope_beside(&independent, (leader, own))?).round() / 2.0))
    };
    independent.iter().filter_map(exponent).collect()
}

fn exponent_of(exponents: &[(&str, f64)], leader: &str) -> Option<f64> {
    exponents.iter().find(|(name, _)| *name == leader).map(|&(_, exponent)| exponent)
}

impl Frame {
    pub(crate) fn of(settings: &[Measurement], terms: &Terms) -> Result<Self> {
        let is_graph = settings.iter().any(|setting| setting.graph.is_some());
        let is_dial = |name: &&String| {
            let values = logarithms(settings, name);
            values.iter().all(|value| value.is_finite()) && span(&values) > 0.0
        };
        let swept = Vec::from_iter(terms.swept.iter().filter(is_dial).map(String::as_str));
        let of_size = exponents(settings, "N", &[&["n"], &swept[..]].concat());
        let density =
            swept.iter().find(|name| is_graph && exponent_of(&of_size, name).is_some_and(|power| power > 0.0));
        let power_of_n = exponent_of(&of_size, "n").filter(|&power| power > 0.0).unwrap_or(1.0);

        let (mut domain, mut dials) = (Domain::of_the_model(), Vec::new());
        if is_graph {
            domain.add_graph(density.is_some())?;
            dials.extend(density.map(|&name| Dial { parameter: name.into(), shrinks: false, is_density: true }));
        }
        if is_graph && density.is_none() {
            domain.link("V", 1024.0, &[("N", power_of_n.recip())]);
        }
        domain.link("n", 1024.0, &[if is_graph { ("V", 1.0) } else { ("N", power_of_n.recip()) }]);
        for &name in swept.iter().filter(|&name| Some(name) != density) {
            let shrinks = logarithms(settings, name).iter().all(|&value| value <= 0.0);
            domain.add_parameter(name, shrinks)?;
            dials.push(Dial { parameter: name.into(), shrinks, is_density: false });
        }
        let leaders = Vec::from_iter(["M", "B", "D", "n"].into_iter().chain(dials.iter().map(Dial::name)));
        for name in settings.iter().take(1).flat_map(Measurement::own_names).filter(|name| !leaders.contains(name)) {
            // A field of the answer may be 0 at first, and grow later.
            let positive = Vec::from_iter(settings.iter().filter(|one| one.get(name) > Some(0.0)).cloned());
            let value = positive.first().unwrap_or(&settings[0]).get(name).unwrap_or(0.0);
            domain.link(
                name,
                value,
                &if positive.is_empty() { Vec::new() } else { exponents(&positive, name, &leaders) },
            );
        }
        let mut unread = None;
        for condition in &terms.assumptions {
            let mut narrower = domain.clone();
            narrower.assume(condition);
            match narrower.edges() {
                Ok(_) => domain = narrower,
                Err(cause) => unread = Some(format!("`{}` cannot be taken into account: {cause:#}", condition.text())),
            }
        }
        Ok(Self { domain, dials, power_of_n, unread })
    }

    /// Whether N grows faster than n.
    pub(crate) fn is_dense(&self) -> bool {
        self.power_of_n > 1.0
    }

    /// One for each coordinate.
    pub(crate) fn axes(&self) -> Vec<Axis> {
        Axis::OF_THE_MODEL
            .into_iter()
            .chain(self.dials.iter().map(|dial| Axis::Parameter(dial.name().into())))
            .collect()
    }

    /// Whether a parameter is one of its directions, under its own name or as E.
    pub(crate) fn turns(&self, parameter: &str) -> bool {
        self.dials.iter().any(|dial| dial.parameter == parameter)
    }

    pub(crate) fn place(&self, setting: &Measurement) -> Place {
        let mut place = Vec::from(setting.sizes.map(|size| (size as f64).ln()));
        place[SIZE] *= self.power_of_n;
        let turned =
            |dial: &Dial| setting.get(&dial.parameter).unwrap_or(1.0).ln() * if dial.shrinks { -1.0 } else { 1.0 };
        place.extend(self.dials.iter().map(turned));
        place
    }

    /// The way in which a place moves, when the domain's coordinates grow at this pace.
    pub(crate) fn way(&self, pace: &Vector) -> Place {
        let mut way = pace[..MEMORY + 1 + self.dials.len()].to_vec();
        way[MEMORY] += pace[DISKS] + pace[BLOCK];
        way[SIZE] += way[MEMORY];
        way
    }

    /// The setting that lies `distance` further at this pace. It may be far beyond what can be run.
    pub(crate) fn further(&self, start: &Measurement, pace: &Vector, distance: f64) -> impl Scope + use<> {
        let names = ["N", "V", "E", "n", "D", "B", "M"].into_iter().chain(start.own_names());
        let moved = |name: &str| {
            let growth: f64 = self.domain.powers(name).iter().zip(pace).map(|(power, pace)| power * pace).sum();
            Some((name.to_string(), start.get(name)? * (growth * distance).exp()))
        };
        Values(names.filter_map(moved).collect())
    }
}

/// How fast the logarithms of n, D, B and M grow along each edge of the assumptions. The costs of `settings` are ignored.
pub fn edges(settings: &[Measurement], terms: &Terms) -> Result<Vec<[f64; 4]>> {
    let frame = Frame::of(settings, terms)?;
    let of_sizes = |(_, pace): &(usize, Vector)| {
        let way = frame.way(pace);
        [way[SIZE] / frame.power_of_n, way[DISKS], way[BLOCK], way[MEMORY]]
    };
    Ok(frame.domain.edges()?.iter().map(of_sizes).collect())
}

struct Values(Vec<(String, f64)>);

impl Scope for Values {
    fn get(&self, name: &str) -> Option<f64> {
        self.0.iter().find(|(known, _)| known == name).map(|&(_, value)| value)
    }
}
