//! Searching for one key at a time.

use anyhow::Result;
use pdmlab_check as check;
use pdmlab_lab::{Algorithm, Cell, Feature, InputKind, Job, Parameter};
use pdmlab_primitives::sort::{Disks, sort_stream};
use pdmlab_simulator::{self as simulator, Machine, Replacement, Source, Stream, source};
use pdmlab_textbook::{ClosedBTree, VebTree, binary_search};

use crate::{Dice, all_but};

const QUERIES: Parameter = Parameter::integer("queries", "1000", 1..=1 << 32, "how many keys are looked up");
/// How many pairs of neighbours are tried for a gap between them.
const TRIES_FOR_A_GAP: usize = 32;

const fn search(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    let algorithm = Algorithm::new(name, problem, InputKind::Keys, run).columns(&["key", "rank"]);
    algorithm.parameters(&[QUERIES]).answers(&["ios_per_query"]).space("(N + queries)/B")
}

/// The top levels cost a query nothing, as far as they fit in memory and the queries suffice to pay for reading them.
pub(crate) const ALGORITHMS: &[Algorithm] = &[
    search("search-binary", "ranks, by binary search in a sorted array", binary)
        .claims("queries*log(2*N/min(M, queries*B))")
        .theorem("textbook")
        .features(&[Feature::Paging]),
    search("search-btree", "ranks, from a bulk-loaded B+-tree", btree)
        .answers(&["ios_per_query", "height"])
        .claims("queries*log(max(4, D*B/4), N/min(M, queries*D*B))")
        .theorem("Bayer and McCreight"),
    search("search-veb", "ranks, from a binary tree in the van Emde Boas layout", veb)
        .claims("queries*log(B, N)")
        .theorem("Prokop")
        .features(&[Feature::Paging]),
];

pub(crate) struct Problem {
    pub(crate) keys: Stream<u64>,
    sorted: Stream<u64>,
    pub(crate) queries: Stream<u64>,
}

impl Problem {
    pub(crate) fn load(job: &mut Job) -> Result<Self> {
        job.check_queries(job.param(QUERIES.name)?)?;
        let (keys, machine) = (job.load_keys()?, job.machine());
        let sort = || sort_stream(machine, &keys, Disks::Independent, |&key| key);
        let sorted = machine.stage("build", || machine.phase("sort", sort))?;
        let (count, seed) = (job.param(QUERIES.name)?, job.seed());
        let queries = machine.stage("load", || draw_queries(&sorted, count, seed).store(machine))?;
        Ok(Self { keys, sorted, queries })
    }

    pub(crate) fn ask(
        &self,
        machine: &Machine,
        rank: impl FnMut(u64) -> simulator::Result<u64>,
    ) -> simulator::Result<Stream<u64>> {
        self.queries.scan()?.try_map(rank).store(machine)
    }

    fn conclude(&self, job: &mut Job, ranks: &Stream<u64>) -> Result<()> {
        let solve = job.machine().stages().into_iter().filter(|stage| stage.name == "solve");
        job.answer("ios_per_query", solve.map(|stage| stage.ios).sum::<u64>() as f64 / ranks.len() as f64);
        job.write(|| Ok(self.queries.scan()?.zip(ranks.scan()?).map(|(key, rank)| [key, rank].map(Cell::Integer))))?;
        job.verify(|_| Ok(check::search_ranks(self.keys.to_vec()?, &self.queries.to_vec()?, &ranks.to_vec()?)?))
    }
}

/// In turn a key of the set and one from a gap, so that both kinds reach all parts of a structure. Where gaps are
/// rare, any 64-bit number stands in for the second.
fn draw_queries(sorted: &Stream<u64>, count: u64, seed: u64) -> impl Source<Item = u64> {
    // The generated keys come from the same seed.
    let mut dice = Dice::new(!seed);
    source::iter(0..count).try_map(move |query| {
        for _ in 0..TRIES_FOR_A_GAP {
            let place = dice.below(sorted.len());
            match sorted.slice(place..place + 2).to_vec()?[..] {
                [key, ..] if query % 2 == 0 => return Ok(key),
                [key, next] if next - key > 1 => return Ok(key + 1 + dice.below(next - key - 1)),
                _ => {}
            }
        }
        Ok(dice.any())
    })
}

fn binary(job: &mut Job) -> Result<()> {
    let (problem, machine) = (Problem::load(job)?, job.machine());
    let ranks = job.solve_paged_within(all_but(2, machine), |pager| {
        let sorted = pager.open(problem.sorted.clone());
        problem.ask(machine, |key| binary_search(&sorted, key))
    })?;
    problem.conclude(job, &ranks)
}

fn btree(job: &mut Job) -> Result<()> {
    let (problem, machine) = (Problem::load(job)?, job.machine());
    let tree = machine.stage("build", || ClosedBTree::bulk_load(machine, &problem.sorted))?;
    let (ranks, height) = job.solve(|machine| {
        let mut tree = tree.open(all_but(2, machine))?;
        Ok((problem.ask(machine, |key| tree.rank(key))?, tree.height()))
    })?;
    job.answer("height", height);
    problem.conclude(job, &ranks)
}

fn veb(job: &mut Job) -> Result<()> {
    let (problem, machine) = (Problem::load(job)?, job.machine());
    let lay_out = || VebTree::build(&pdmlab_internal::pager(machine, Replacement::Lru)?, &problem.sorted);
    let tree = machine.stage("build", lay_out)?;
    let ranks = job.solve_paged_within(all_but(2, machine), |pager| problem.ask(machine, tree.open(pager)))?;
    problem.conclude(job, &ranks)
}
