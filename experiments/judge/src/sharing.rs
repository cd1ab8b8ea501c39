//! How far each line of a design is taken in one round.

use pdmlab_verdict::Axis;

use crate::bench::{Bench, Setting};
use crate::design::{Design, FEWEST_POINTS};

/// What each kind of line weighs when a budget is shared among those that are open.
struct Weights {
    sizes: f64,
    more_blocks: f64,
    twins: f64,
    /// For each edge.
    edge: f64,
    /// For each parameter.
    dial: f64,
}

impl Weights {
    fn of(design: &Design, open: &[Axis]) -> Self {
        let [size, disks, block, memory] = Axis::OF_THE_MODEL.map(|axis| open.contains(&axis));
        let weight = |is_open: bool, weight: f64| if is_open { weight } else { 0.0 };
        Self {
            sizes: weight(size || block || memory, 3.0),
            more_blocks: weight(block || memory, 1.0),
            twins: weight(disks && !design.twins.is_empty(), 6.0),
            edge: weight(disks || block || memory, 0.5),
            dial: weight(open.iter().any(|axis| matches!(axis, Axis::Parameter(_))), 1.0),
        }
    }

    fn total(&self, design: &Design) -> f64 {
        let of_lines = self.edge * design.edges.len() as f64 + self.dial * design.dials.len() as f64;
        self.sizes + self.more_blocks + self.twins + of_lines
    }
}

/// What a round runs.
pub(crate) struct Round {
    /// The trial ends if one of these fails.
    pub(crate) needed: Vec<Setting>,
    /// An algorithm may refuse these.
    pub(crate) optional: Vec<Setting>,
}

/// The longest start of a line that is affordable, or else the shortest that shows a course.
fn start(line: &[Setting], is_affordable: impl Fn(&[Setting]) -> bool) -> &[Setting] {
    // A step that quadruples M stands for two.
    let has_long_steps = line.get(1).is_some_and(|second| second.sizes.memory >= 4 * line[0].sizes.memory);
    let fewest = line.len().min(FEWEST_POINTS - usize::from(has_long_steps));
    &line[..(fewest..=line.len()).rfind(|&count| is_affordable(&line[..count])).unwrap_or(fewest)]
}

impl Design {
    /// What a budget pays for in the directions that are open. `work_of` is that of a setting's runs that are yet to be made.
    pub(crate) fn round(&self, budget: f64, open: &[Axis], bench: &Bench, work_of: &dyn Fn(&Setting) -> f64) -> Round {
        let weights = Weights::of(self, open);
        let share = |weight: f64| weight * budget / weights.total(self);
        let work = |settings: &[Setting]| settings.iter().map(work_of).sum::<f64>();

        let mut needed = start(&self.sizes, |sizes| work(sizes) <= share(weights.sizes)).to_vec();
        let is_affordable = |one: &Setting| bench.admits(one) && work_of(one) <= share(weights.more_blocks);
        let deepest = needed.iter().filter_map(|setting| self.with_more_blocks(setting)).rfind(is_affordable);
        let mut optional = Vec::from_iter(deepest);
        if weights.more_blocks > 0.0 && !open.contains(&Axis::Size) {
            optional.extend(needed.iter().map(Self::with_fewer_blocks).rfind(is_affordable));
        }

        for line in &self.edges {
            needed.extend_from_slice(start(line, |points| work(points) <= share(weights.edge)));
        }
        // The first pair shows what many disks cost, and the last what they gain.
        let twins = Vec::from_iter(self.twins.iter().filter(|pair| work(&pair[..]) <= share(weights.twins)));
        needed.extend(twins.first().into_iter().chain(twins.last()).flat_map(|&pair| pair.clone()));

        for line in &self.dials {
            let keeps_size = bench.size(&line[1]) == bench.size(&line[0]);
            // A cost may double with each value even where N does not.
            let doubled = |values: &[Setting]| work(&values[values.len() - 1..]) * 2f64.powi(values.len() as i32);
            let values =
                start(line, |values| if keeps_size { doubled(values) } else { work(values) } <= share(weights.dial));
            optional.extend_from_slice(values);
            // A larger input with the last value tells whether the parameter multiplies the cost, or adds to it.
            let turned = values[values.len() - 1].turned.clone();
            optional.extend(self.sizes.get(1).filter(|_| keeps_size).map(|larger| Setting { turned, ..*larger }));
        }
        Round { needed, optional }
    }
}
