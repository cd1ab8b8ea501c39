//! The products of powers that a cost is tried against.

use pdmlab_formula::order::{BLOCK, DISKS, MEMORY, SIZE};

use super::MERGE_PASSES;
use crate::frame::Frame;

/// The exponents of N; of D, B and M; of E/V; and of a parameter. The first stands for what does not vary.
const OF_SIZE: &[f64] = &[1.0, 0.0, 1.5, 2.0, 0.5, 1.25, 3.0];
const OF_MACHINE: &[f64] = &[0.0, -1.0, -0.5, 0.5, 1.0, -1.5, -2.0];
const OF_DENSITY: &[f64] = &[0.0, -1.0, 1.0, -0.5];
const OF_DIAL: &[f64] = &[0.0, 1.0, -1.0, 0.5, -0.5, 2.0, -2.0];

pub(super) struct Powers {
    /// One for each coordinate's variable.
    exponents: Vec<f64>,
    /// Whether it gains from B. If B does not vary, that is not known, and each is tried both ways.
    pub(super) streams: bool,
}

impl Powers {
    /// All that differ in the coordinates that move, the plainest first.
    pub(super) fn all(moves: &[bool], frame: &Frame) -> impl Iterator<Item = Self> + use<> {
        let choices = Vec::from_iter(moves.iter().enumerate().map(|(at, &moves)| {
            let all = match at {
                SIZE => OF_SIZE,
                DISKS | BLOCK | MEMORY => OF_MACHINE,
                _ if frame.dials[at - MEMORY - 1].is_density => OF_DENSITY,
                _ => OF_DIAL,
            };
            if moves { all } else { &all[..1] }
        }));
        let knows_blocks = moves[BLOCK];
        (0..choices.iter().map(|all| all.len()).product()).flat_map(move |mut code: usize| {
            let choose = |all: &&[f64]| {
                let choice = all[code % all.len()];
                code /= all.len();
                choice
            };
            let exponents = Vec::from_iter(choices.iter().map(choose));
            let streams = [exponents[BLOCK] < 0.0].into_iter().chain((!knows_blocks).then_some(true));
            streams.map(move |streams| Self { exponents: exponents.clone(), streams })
        })
    }

    /// Its logarithm, from that of each variable.
    pub(super) fn of(&self, logarithms: &[f64]) -> f64 {
        self.exponents.iter().zip(logarithms).map(|(exponent, logarithm)| exponent * logarithm).sum()
    }

    /// Whether it is tried with a logarithm. Beside rarer powers, one would only serve to mimic a plainer formula.
    pub(super) fn takes_a_factor(&self) -> bool {
        [0.0, 1.0, 1.5, 2.0].contains(&self.exponents[SIZE]) && self.exponents[MEMORY] <= 0.0
    }

    /// With the waste of tiny blocks, a root of B would pass for B.
    pub(super) fn may_waste_tiny_blocks(&self) -> bool {
        self.exponents[BLOCK].fract() == 0.0
    }

    /// A cost that gains nothing from B makes no passes.
    pub(super) fn takes_passes(&self) -> bool {
        self.takes_a_factor() && self.streams
    }

    /// A cost that grows with the height of a search tree gains from B and M in no other way.
    pub(super) fn takes_a_height(&self) -> bool {
        [0.0, 1.0].contains(&self.exponents[SIZE]) && self.exponents[BLOCK..=MEMORY] == [0.0; 2] && !self.streams
    }

    /// Over a factor of 32, a logarithm grows like a root, and would cancel one.
    pub(super) fn has_no_roots(&self) -> bool {
        self.takes_a_factor() && self.exponents[DISKS..].iter().all(|exponent| exponent.fract() == 0.0)
    }

    /// Whether it is usual enough to be tried with a second term, or a second regime.
    pub(super) fn is_plain(&self) -> bool {
        let ([size, disks, block, memory], dials) =
            ([SIZE, DISKS, BLOCK, MEMORY].map(|at| self.exponents[at]), &self.exponents[MEMORY + 1..]);
        let grows_with_size = [1.0, 1.5, 2.0].contains(&size) && size + memory > 0.0;
        let grows_with_a_dial = [size, memory] == [0.0; 2] && dials.contains(&1.0);
        (grows_with_size || grows_with_a_dial)
            && [block, memory].iter().all(|exponent| (-1.0..=0.0).contains(exponent))
            && [0.0, block].contains(&disks)
            && dials.iter().all(|exponent| exponent.abs() <= 1.0)
    }

    /// As a formula, times `factor` unless that is empty.
    pub(super) fn text(&self, frame: &Frame, mut factor: &str) -> String {
        let axes = frame.axes();
        let mut named = Vec::from_iter(axes.iter().map(|axis| axis.name()).zip(self.exponents.iter().copied()));
        if let Some(density) = named.iter().position(|&(name, _)| name == "E") {
            named[SIZE].1 += named[density].1;
            named[density] = ("V", -named[density].1);
        }
        if named[..=BLOCK] == [("N", 1.0), ("D", -1.0), ("B", -1.0)] {
            let name;
            (name, factor) = if factor == MERGE_PASSES { ("sort(N)", "") } else { ("scan(N)", factor) };
            named.splice(..=BLOCK, [(name, 1.0)]);
        }
        let side = |sign: f64| {
            let power = |&(name, exponent): &(&str, f64)| match sign * exponent {
                1.0 => Some(name.to_string()),
                0.5 => Some(format!("sqrt({name})")),
                exponent => (exponent > 0.0).then(|| format!("{name}^{exponent}")),
            };
            Vec::from_iter(named.iter().filter_map(power))
        };
        let above = Some(side(1.0).join("*")).filter(|text| !text.is_empty()).unwrap_or("1".into());
        let term = match &side(-1.0)[..] {
            [] => above,
            [only] => format!("{above}/{only}"),
            several => format!("{above}/({})", several.join("*")),
        };
        match (&*term, factor) {
            (_, "") => term,
            ("1", _) => factor.into(),
            _ => format!("{term}*{factor}"),
        }
    }
}
