//! What the judge is asked.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use pdmlab_formula::{Formula, Sizes};
use pdmlab_lab::{Algorithm, Arguments, Claim, Family, InputKind, Options, Registry, Task};

use crate::bench::Bench;
use crate::inquiry::Inquiry;

/// The most work of a trial at an effort of 1, unless its shortest lines alone take more.
const USUAL_WORK: f64 = 3.5e9;
/// A run that has taken this share of it may be stopped.
const SHARE_OF_A_RUN: f64 = 0.2;

/// A claim for the judge, or for the search for its worst input.
#[derive(Clone, Debug)]
#[must_use]
pub struct Trial {
    algorithm: String,
    bound: Option<String>,
    assumptions: Vec<String>,
    families: Vec<String>,
    parameters: Vec<(String, String)>,
    seed: u64,
    pub(crate) effort: f64,
    pub(crate) jobs: Option<usize>,
}

impl Trial {
    /// An algorithm's own claim, on its usual families.
    pub fn new(algorithm: &str) -> Self {
        let (bound, assumptions, families, parameters) = Default::default();
        let seed = Options::default().seed;
        Self { algorithm: algorithm.into(), bound, assumptions, families, parameters, seed, effort: 1.0, jobs: None }
    }

    /// Claims this bound instead. The algorithm's assumptions stay.
    pub fn bound(self, formula: &str) -> Self {
        Self { bound: Some(formula.into()), ..self }
    }

    /// Adds an assumption.
    pub fn assume(mut self, condition: &str) -> Self {
        self.assumptions.push(condition.into());
        self
    }

    /// Adds a family. With any, no other is tried.
    pub fn family(mut self, name: &str) -> Self {
        self.families.extend((!self.families.iter().any(|other| other == name)).then(|| name.into()));
        self
    }

    /// Fixes a parameter, to a value or a formula. The judge then does not vary it.
    pub fn param(mut self, name: &str, value: impl std::fmt::Display) -> Self {
        self.parameters.push((name.into(), value.to_string()));
        self
    }

    /// Sets what decides every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Multiplies the work that the judge may spend. With less, it is more often inconclusive.
    pub fn effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Runs this many points at once, in place of one for each core. It changes no verdict.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: Some(jobs), ..self }
    }

    /// Those that it names, or the algorithm does; else the usual ones of the algorithm's kind, or the first three.
    fn families(&self, algorithm: &Algorithm, registry: &Registry) -> Result<Vec<Family>> {
        let mut names = Vec::from_iter(self.families.iter().map(String::as_str));
        names.extend(algorithm.families.iter().filter(|_| self.families.is_empty()));
        if names.is_empty() {
            let takes =
                |kind: InputKind| kind == algorithm.input || algorithm.input == InputKind::Graph && kind.is_graph();
            let (usual, others): (Vec<&Family>, _) = registry
                .families
                .iter()
                .filter(|family| takes(family.kind) && !family.is_only_searched)
                .partition(|family| family.is_usual);
            names.extend(if usual.is_empty() { others } else { usual }.iter().take(3).map(|family| family.name));
        }
        ensure!(!names.is_empty(), "no family makes the kind `{}`, so there is nothing to run", algorithm.input.name());
        let family = |name| registry.family(name).and_then(|family| family.check_suits(algorithm).map(|()| family));
        names.into_iter().map(family).collect()
    }

    pub(crate) fn names_families(&self) -> bool {
        !self.families.is_empty()
    }

    fn bench<'a>(&self, algorithm: Algorithm, family: Family, registry: &'a Registry) -> Result<Bench<'a>> {
        let mut claim = Claim::new(&algorithm, Some(&family))?;
        self.assumptions.iter().try_for_each(|condition| claim.assume(condition))?;
        let arguments = Arguments::from_iter(self.parameters.iter().cloned());
        let bench = Bench { registry, algorithm, family, claim: Arc::new(claim), arguments, seed: self.seed };
        // A wrong parameter is an error of its own, and no lack of machines.
        bench.task(&Sizes { n: 1 << 14, disks: 1, block: 32, memory: 1 << 12 }.into(), 0)?;
        Ok(bench)
    }

    /// One for each family that it starts from.
    fn benches<'a>(&self, registry: &'a Registry) -> Result<Vec<Bench<'a>>> {
        ensure!(self.effort > 0.0 && self.effort.is_finite(), "the effort must be positive");
        let algorithm = registry.algorithm(&self.algorithm)?;
        ensure!(algorithm.bound.is_some(), "{} works in memory, and has no I/Os to judge", algorithm.name);
        self.families(&algorithm, registry)?.into_iter().map(|family| self.bench(algorithm, family, registry)).collect()
    }

    pub(crate) fn inquiries<'a>(&self, registry: &'a Registry) -> Result<Vec<Inquiry<'a>>> {
        self.benches(registry)?.into_iter().map(|bench| Inquiry::new(bench, self.effort)).collect()
    }

    /// The families that a search may try: those that it starts from, and unless it names them, every other one whose
    /// members are of the algorithm's kind, and that has all the parameters that the trial speaks of.
    pub(crate) fn searched<'a>(&self, bounds: &[Formula], registry: &'a Registry) -> Result<Vec<Bench<'a>>> {
        let mut all = self.benches(registry)?;
        let algorithm = all[0].algorithm;
        let is_of_its_kind = |family: &&Family| match (algorithm.input, family.kind) {
            (InputKind::Graph, kind) => kind.is_graph(),
            (InputKind::Planar, InputKind::Outerplanar) => true,
            (input, kind) => input == kind,
        };
        for &family in registry.families.iter().filter(is_of_its_kind).filter(|_| !self.names_families()) {
            let is_new = all.iter().all(|bench| bench.family.name != family.name);
            let reads_all = |bench: &Bench| bounds.iter().all(|bound| bench.claim.formula(bound.text()).is_ok());
            all.extend(self.bench(algorithm, family, registry).ok().filter(|bench| is_new && reads_all(bench)));
        }
        Ok(all)
    }

    /// The families for `pdmlab worst`, each with the trial's bound as its claim; and the values of n, D, B and M.
    pub(crate) fn contest<'a>(&self, sizes: [&str; 4], registry: &'a Registry) -> Result<(Vec<Bench<'a>>, Sizes)> {
        let Bench { algorithm, family, claim, arguments, .. } = self.benches(registry)?.swap_remove(0);
        let bound = self.bound.iter().map(|text| claim.formula(text)).collect::<Result<Vec<_>>>()?;
        let mut all = self.searched(&bound, registry)?;
        for (bench, bound) in all.iter_mut().zip(bound.iter().cycle()) {
            Arc::make_mut(&mut bench.claim).rebind(bound.text())?;
        }
        let typed = ["n", "D", "B", "M"].into_iter().zip(sizes).chain(arguments.iter()).collect();
        Ok((all, Task::new(registry, algorithm, Some(family), &typed, Options::default())?.sizes))
    }

    /// The work that any one run may take.
    pub(crate) fn work_of_a_run(&self) -> f64 {
        SHARE_OF_A_RUN * self.budget()
    }

    /// The work that it may take.
    pub(crate) fn budget(&self) -> f64 {
        self.effort * USUAL_WORK
    }

    /// Reads these bounds; if there is none, its own or the algorithm's.
    pub(crate) fn bounds(&self, texts: &[String], inquiries: &[Inquiry]) -> Result<Vec<Formula>> {
        let own = self.bound.as_deref().or(inquiries[0].bench.algorithm.bound).filter(|_| texts.is_empty());
        let read = |text: &str| {
            // A family may declare names, so each must know them.
            let mut for_each =
                inquiries.iter().map(|inquiry| inquiry.bench.claim.formula(text)).collect::<Result<Vec<_>>>()?;
            for_each.pop().context("there is no family")
        };
        texts.iter().map(String::as_str).chain(own).map(read).collect()
    }

    /// Refuses what is wrong with it or with these bounds, and runs nothing.
    #[doc(hidden)]
    pub fn check(&self, bounds: &[String], registry: &Registry) -> Result<()> {
        self.bounds(bounds, &self.inquiries(registry)?).map(drop)
    }

    /// Likewise, for a search at these values of n, D, B and M.
    #[doc(hidden)]
    pub fn check_at(&self, sizes: [&str; 4], registry: &Registry) -> Result<()> {
        self.contest(sizes, registry).map(drop)
    }
}
