//! A claim on one family: which runs lie within its assumptions, and how large they are.

use std::sync::Arc;

use anyhow::Result;
use pdmlab_formula::{Scope, Sizes};
use pdmlab_lab::{Algorithm, Arguments, Claim, Family, InputKind, Options, Registry, Task, Values};
use pdmlab_verdict::LEAST_MEMORIES;

pub(crate) const MOST_BYTES_OF_A_RUN: u64 = 2 << 30;

/// All that decides a run but its seed.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Setting {
    pub(crate) sizes: Sizes,
    /// A parameter that does not have its default, with its value.
    pub(crate) turned: Option<(&'static str, String)>,
}

impl From<Sizes> for Setting {
    fn from(sizes: Sizes) -> Self {
        Self { sizes, turned: None }
    }
}

#[derive(Clone)]
pub(crate) struct Bench<'a> {
    pub(crate) registry: &'a Registry,
    pub(crate) algorithm: Algorithm,
    pub(crate) family: Family,
    /// The algorithm's own bound, under all assumptions.
    pub(crate) claim: Arc<Claim>,
    /// The parameters that the user or the search has fixed.
    pub(crate) arguments: Arguments,
    pub(crate) seed: u64,
}

pub(crate) fn doubling(from: u64, to: u64) -> impl Iterator<Item = u64> + Clone {
    std::iter::successors(Some(from), |value| value.checked_mul(2)).take_while(move |&value| value <= to)
}

impl Bench<'_> {
    /// With the trial's seed, or one of those that follow it.
    pub(crate) fn task(&self, setting: &Setting, nth_seed: u64) -> Result<Task> {
        let sizes = setting.sizes.named().map(|(name, size)| (name, size.to_string()));
        let fixed = self.arguments.iter().map(|(name, value)| (name, value.to_string()));
        let typed = fixed.chain(sizes).chain(setting.turned.clone()).collect();
        let options = Options { seed: self.seed.wrapping_add(nth_seed), verify: true, ..Options::default() };
        Task::new(self.registry, self.algorithm, Some(self.family), &typed, options)
    }

    pub(crate) fn foreseen(&self, setting: &Setting) -> Option<Values> {
        self.task(setting, 0).ok()?.foreseen().ok()
    }

    /// Roughly N.
    pub(crate) fn size(&self, setting: &Setting) -> f64 {
        self.foreseen(setting).and_then(|values| values.get("N")).unwrap_or(f64::INFINITY)
    }

    /// Whether N grows faster than n, as it does in a clique or a matrix.
    pub(crate) fn is_dense(&self) -> bool {
        let size = |n: u64| self.size(&Sizes { n, disks: 1, block: 32, memory: 1 << 12 }.into());
        size(1 << 16) > 6.0 * size(1 << 14)
    }

    /// Whether the algorithm accepts a setting, claims its bound there, and stays within the judge's RAM.
    pub(crate) fn admits(&self, setting: &Setting) -> bool {
        let is_claimed = |task: Task| {
            let values = task.params().and(task.foreseen()).ok()?;
            let fits = task.estimated_bytes(values.size?) <= MOST_BYTES_OF_A_RUN;
            Some(fits && self.claim.broken_assumption(&values).ok()?.is_none())
        };
        self.task(setting, 0).ok().and_then(is_claimed).unwrap_or(false)
    }

    /// The admitted settings on a machine, whose `n` is ignored. `n` doubles from where the input is well beyond memory.
    pub(crate) fn sizes_on(&self, machine: Sizes) -> impl Iterator<Item = Setting> {
        let least = LEAST_MEMORIES * machine.memory;
        // Only there may n be far less than N.
        let goes_by_size = matches!(self.family.kind, InputKind::Own(_)) || self.is_dense();
        let all =
            doubling(if goes_by_size { 1 } else { least }, 1 << 26).map(move |n| Setting::from(Sizes { n, ..machine }));
        let external = all.skip_while(move |setting| goes_by_size && self.size(setting) < least as f64);
        external.skip_while(|setting| !self.admits(setting)).take_while(|setting| self.admits(setting))
    }

    /// The numeric parameters that are free to vary, each with its default. One that follows the machine is not.
    pub(crate) fn dials(&self) -> Vec<(&'static str, f64, bool)> {
        let free = Task::declared(&self.algorithm, Some(&self.family)).into_iter();
        let free = free.filter(|parameter| parameter.is_numeric() && self.arguments.text(parameter.name).is_none());
        let dial = |parameter: pdmlab_lab::Parameter| {
            let default = pdmlab_formula::Formula::parse(parameter.default).ok()?.value(&[]).ok()?;
            (default > 0.0).then_some((parameter.name, default, parameter.type_name() == "number" && default < 1.0))
        };
        free.filter_map(dial).collect()
    }
}
