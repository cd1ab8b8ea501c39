//! The algorithms and families that a program knows, and what the lab is given to run them with.

use anyhow::Result;
use pdmlab_formula::suggest;

use crate::host::Host;
use crate::{Algorithm, Family, Helpers};

/// Algorithms and families, by name.
#[derive(Clone)]
pub struct Registry {
    /// In the order in which they are listed.
    pub algorithms: Vec<Algorithm>,
    /// Likewise.
    pub families: Vec<Family>,
    /// What prepares inputs and drawings for them.
    pub helpers: Helpers,
    /// What they run on.
    pub host: Host,
}

impl Registry {
    /// The algorithm of this name.
    pub fn algorithm(&self, name: &str) -> Result<Algorithm> {
        suggest::find("algorithm", name, self.algorithms.iter().map(|algorithm| (algorithm.name, *algorithm)))
    }

    /// The family of this name.
    pub fn family(&self, name: &str) -> Result<Family> {
        suggest::find("family", name, self.families.iter().map(|family| (family.name, *family)))
    }
}
