//! The algorithms and families that a program offers.

use crate::{Algorithm, Family};

/// The algorithms and families that a program offers, and the way to run and sweep them.
#[derive(Clone)]
pub struct Registry(pub(crate) pdmlab_lab::Registry);

impl Registry {
    /// Those of pdmlab.
    pub fn standard() -> Self {
        Self(pdmlab_catalogue::registry(crate::host::SYSTEM))
    }

    /// Adds an algorithm, in place of any with the same name.
    pub fn with(mut self, algorithm: Algorithm) -> Self {
        self.0.algorithms.retain(|other| other.name != algorithm.name);
        self.0.algorithms.push(algorithm);
        self
    }

    /// Adds a family, in place of any with the same name.
    pub fn with_family(mut self, family: Family) -> Self {
        self.0.families.retain(|other| other.name != family.name);
        self.0.families.push(family);
        self
    }

    /// Its algorithms.
    pub fn algorithms(&self) -> &[Algorithm] {
        &self.0.algorithms
    }

    /// Its families.
    pub fn families(&self) -> &[Family] {
        &self.0.families
    }
}
