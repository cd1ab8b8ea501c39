//! Where formulas are compared: the machines and inputs of the model, within some assumptions.

use anyhow::{Result, ensure};

use super::direction::Direction;
use super::series::Rank;
use crate::{Condition, Formula};

/// The model's four, and room for the density of a graph and for parameters.
pub const MOST_COORDINATES: usize = 8;
/// The coordinate log(N/M), or for a graph log(V/M).
pub const SIZE: usize = 0;
/// The coordinate log D.
pub const DISKS: usize = 1;
/// The coordinate log B.
pub const BLOCK: usize = 2;
/// The coordinate log(M/DB).
pub const MEMORY: usize = 3;

/// A number for each coordinate.
pub type Vector = [f64; MOST_COORDINATES];

pub(super) fn dot(a: &Vector, b: &Vector) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// 1 at these coordinates, and 0 at the others.
pub(super) fn ones(coordinates: &[usize]) -> Vector {
    std::array::from_fn(|at| f64::from(coordinates.contains(&at)))
}

/// The coordinate that a movement is named after. N has to follow M, and M has to follow B and D.
pub(super) fn blamed(pace: &Vector) -> usize {
    let by_rank = (MEMORY + 1..MOST_COORDINATES).chain([BLOCK, DISKS, MEMORY]);
    by_rank.into_iter().find(|&at| pace[at] != 0.0).unwrap_or(SIZE)
}

/// A name in formulas: a constant times a power of each coordinate.
#[derive(Clone, Debug)]
pub(super) struct Variable {
    name: String,
    pub(super) constant: f64,
    pub(super) powers: Vector,
}

/// All machines and inputs with 1 ≤ D, 1 ≤ B and DB ≤ M ≤ N, up to constant factors.
///
/// Its coordinates run from 0 upward, each on its own, which is why they are logarithms of quotients.
#[derive(Clone, Debug)]
pub struct Domain {
    /// The variable that each is named after, and whether it may grow.
    coordinates: Vec<(String, bool)>,
    variables: Vec<Variable>,
    pub(super) assumptions: Vec<Condition>,
}

impl Domain {
    /// With the names N, D, B and M.
    pub fn of_the_model() -> Self {
        let coordinates = ["N", "D", "B", "M"].map(|name| (name.to_string(), true)).into();
        let mut domain = Self { coordinates, variables: Vec::new(), assumptions: Vec::new() };
        // The constants matter only to a difference such as N − M, which they keep positive.
        domain.define("D", 4.0, ones(&[DISKS]));
        domain.define("B", 64.0, ones(&[BLOCK]));
        domain.define("M", 65536.0, ones(&[DISKS, BLOCK, MEMORY]));
        domain.define("N", 16777216.0, ones(&[DISKS, BLOCK, MEMORY, SIZE]));
        domain
    }

    /// With every name of these formulas and assumptions. `n` is N. Another name in lower case is a parameter that may
    /// grow, or shrink to 0 if it is `epsilon`.
    pub fn of_names(formulas: &[&Formula], assumptions: &[Condition]) -> Result<Self> {
        let written = formulas.iter().map(|one| &one.written).chain(assumptions.iter().map(|one| &one.written));
        let mut domain = Self::of_the_model();
        for (name, _) in written.clone().flat_map(|written| &written.names) {
            match name.as_str() {
                _ if domain.variable(name).is_some() => {}
                "V" | "E" => domain.add_graph(true)?,
                "n" => domain.link("n", 1.0, &[("N", 1.0)]),
                _ if name.starts_with(char::is_lowercase) => domain.add_parameter(name, name == "epsilon")?,
                _ => {}
            }
        }
        let known = Vec::from_iter(domain.variables.iter().map(|variable| &*variable.name));
        written.into_iter().try_for_each(|written| written.check_names(&known))?;
        assumptions.iter().for_each(|condition| domain.assume(condition));
        Ok(domain)
    }

    fn define(&mut self, name: &str, constant: f64, powers: Vector) {
        self.variables.retain(|variable| variable.name != name);
        self.variables.push(Variable { name: name.into(), constant, powers });
    }

    fn add_coordinate(&mut self, name: &str) -> Result<usize> {
        ensure!(self.coordinates.len() < MOST_COORDINATES, "`{name}` is one parameter too many to be compared in");
        self.coordinates.push((name.into(), true));
        Ok(self.coordinates.len() - 1)
    }

    /// Adds V and E, with M ≤ V ≤ E ≤ V² and N = V + E. Unless the density `varies`, both are of the order of N.
    pub fn add_graph(&mut self, varies: bool) -> Result<()> {
        let (size, mut powers) = (self.variable("N").map_or(1.0, |size| size.constant), self.powers("N"));
        self.define("V", size / 4.0, powers);
        if varies {
            powers[self.add_coordinate("E")?] = 1.0;
            self.assume(&Condition::parse("E <= V^2")?);
        }
        self.define("E", size * 0.75, powers);
        self.define("N", size, powers);
        Ok(())
    }

    /// Adds a parameter that grows on its own, or that `shrinks` to 0.
    pub fn add_parameter(&mut self, name: &str, shrinks: bool) -> Result<()> {
        let (constant, sign) = if shrinks { (0.125, -1.0) } else { (8.0, 1.0) };
        let powers = ones(&[self.add_coordinate(name)?]).map(|power| sign * power);
        self.define(name, constant, powers);
        Ok(())
    }

    /// Adds a name that follows others: it is `constant` times a power of each.
    pub fn link(&mut self, name: &str, constant: f64, leaders: &[(&str, f64)]) {
        let powers = |at: usize| leaders.iter().map(|&(leader, power)| power * self.powers(leader)[at]).sum();
        self.define(name, constant, std::array::from_fn(powers));
    }

    /// Keeps to where a condition holds, up to constant factors: `D <= 8` says the same as `D = 1`.
    pub fn assume(&mut self, condition: &Condition) {
        self.assumptions.push(condition.clone());
    }

    /// Holds a coordinate constant.
    pub fn pin(&mut self, coordinate: usize) {
        self.coordinates[coordinate].1 = false;
    }

    /// The variable that each coordinate is named after.
    pub fn names(&self) -> Vec<&str> {
        self.coordinates.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// How the logarithm of a variable grows with each coordinate.
    pub fn powers(&self, name: &str) -> Vector {
        self.variable(name).map_or_else(Vector::default, |variable| variable.powers)
    }

    pub(super) fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name == name)
    }

    pub(super) fn free(&self) -> Vec<usize> {
        (0..self.coordinates.len()).filter(|&at| self.coordinates[at].1).collect()
    }

    /// Such as `D ∝ x, M ∝ x, N ∝ x², with B constant`.
    pub(super) fn describe(&self, direction: &Direction) -> String {
        let mut names = vec!["D", "B", "M", if self.names().contains(&"E") { "V" } else { "N" }];
        names.extend(&self.names()[MEMORY + 1..]);
        let (moving, held): (Vec<_>, Vec<_>) = (names.into_iter())
            .map(|name| (name, direction.rank(&self.powers(name), [0.0; 3])))
            .partition(|(_, rank)| *rank != Rank::default());
        let moving = Vec::from_iter(moving.iter().map(|(name, rank)| format!("{name} ∝ {}", rank.math()))).join(", ");
        match Vec::from_iter(held.iter().map(|&(name, _)| name)).join(", ") {
            held if held.is_empty() => moving,
            held => format!("{moving}, with {held} constant"),
        }
    }
}
