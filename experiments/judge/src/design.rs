//! Where the judge measures. No bound is looked at here.
//!
//! Powers show along the edges of the assumptions, even with inputs of a few memories. A logarithm needs inputs of many
//! memories: it shows along N, and its base in a few pairs of runs on unlike machines.

use anyhow::Result;
use pdmlab_formula::Sizes;
use pdmlab_formula::order::{MEMORY, MOST_COORDINATES, SIZE};
use pdmlab_points::measurement;
use pdmlab_verdict::Terms;
use pdmlab_verdict::thresholds::{FULL_BLOCK, LEAST_MEMORIES};

use crate::bench::{Bench, Setting, doubling};
use crate::pace::Pace;

/// With less, the state of constant size that M does not count would outweigh M.
pub(crate) const USUAL_MEMORY: u64 = 1024;
const LEAST_MEMORY: u64 = 256;
const MOST_MEMORY: u64 = 1 << 22;
/// The fewer stripes memory holds, the sooner an input takes one more pass. With fewer than these, a merge has no room.
const USUAL_STRIPES: u64 = 8;
/// The points of a line: with fewer it shows no course, and more would add little.
pub(crate) const FEWEST_POINTS: usize = 3;
const MOST_POINTS: usize = 6;
/// The line in N doubles so often at an effort of 1.
const MOST_SIZES: usize = 11;
/// The values of a parameter, each twice or half the last.
const MOST_VALUES: i32 = 9;

/// The lines that could be run, each as far as it is admitted.
pub(crate) struct Design {
    /// The line in N, on the base machine.
    pub(crate) sizes: Vec<Setting>,
    /// One along each other edge of the assumptions.
    pub(crate) edges: Vec<Vec<Setting>>,
    /// One for each parameter.
    pub(crate) dials: Vec<Vec<Setting>>,
    /// Pairs of runs that differ only in how their stripe is cut into disks, the most telling last.
    pub(crate) twins: Vec<[Setting; 2]>,
}

/// The machines with at least this memory, those first on which a pass is cheapest to reach.
fn machines(least_memory: u64) -> impl Iterator<Item = Sizes> {
    let tiny = doubling(LEAST_MEMORY, USUAL_MEMORY / 2).filter(move |_| least_memory == USUAL_MEMORY);
    let memories = doubling(least_memory, MOST_MEMORY).chain(tiny);
    memories.flat_map(|memory| {
        let on = move |disks: u64| {
            let stripes = doubling(USUAL_STRIPES, memory / disks).chain([4, 2, 1]);
            stripes.map(move |stripes| Sizes { n: 0, disks, block: memory / disks / stripes, memory })
        };
        doubling(1, 64).flat_map(on)
    })
}

impl Bench<'_> {
    /// The assumptions, with these parameters varying.
    pub(crate) fn terms(&self, swept: Vec<String>) -> Terms {
        let assumptions = self.claim.assumptions.iter().map(|(condition, _)| condition.clone()).collect();
        Terms { assumptions, swept, is_whole: true, ..Terms::default() }
    }

    /// For each edge of the assumptions, how often n, D, B and M double in one step along it.
    pub(crate) fn steps_of_edges(&self) -> Result<Vec<[u32; 4]>> {
        // These are never run. They show how N follows n, and how the parameters follow the machine.
        let first = [1 << 26, 2, 256, 1 << 20];
        let quadrupled =
            |at: usize| Sizes::from(std::array::from_fn(|other| first[other] << (2 * u32::from(other == at))));
        let imagined = (0..=first.len()).filter_map(|at| self.foreseen(&quadrupled(at).into()));
        let ways = pdmlab_verdict::edges(
            &Vec::from_iter(imagined.map(|values| measurement(&values, 0))),
            &self.terms(vec![]),
        )?;
        let whole = |way: &[f64; 4]| {
            let slowest = way.iter().copied().filter(|&pace| pace > 0.0).fold(f64::MAX, f64::min);
            let mut scaled = (1..=4).map(|factor| way.map(|pace| pace * f64::from(factor) / slowest));
            scaled
                .find(|all| all.iter().all(|step| (step - step.round()).abs() < 1e-6))
                .map(|all| all.map(|step| step.round() as u32))
        };
        Ok(ways.iter().filter_map(whole).filter(|steps| steps[SIZE + 1..] != [0; 3]).collect())
    }

    /// The line along an edge, from the first machine where it is long enough.
    fn along(&self, steps: [u32; 4], least_memory: u64) -> Option<Vec<Setting>> {
        let from = |first: Setting| {
            let first = <[u64; 4]>::from(first.sizes);
            let moved = |count: u32| {
                Sizes::from(std::array::from_fn(|at| first[at].saturating_mul(2u64.saturating_pow(count * steps[at]))))
            };
            Vec::from_iter(
                (0..MOST_POINTS as u32).map(|count| Setting::from(moved(count))).take_while(|one| self.admits(one)),
            )
        };
        let lines = || machines(least_memory).filter_map(|machine| self.sizes_on(machine).next()).map(from);
        lines().find(|line| line.len() >= FEWEST_POINTS).or_else(|| lines().find(|line| line.len() > 1))
    }

    /// A line for each parameter. It grows from its default, or shrinks if it is a fraction.
    fn along_dials(&self, first: &Setting) -> Vec<Vec<Setting>> {
        let line = |(name, default, shrinks): (&'static str, f64, bool)| {
            let value = |count: i32| default * 2f64.powi(if shrinks { -count } else { count });
            let turned =
                (1..MOST_VALUES).map(|count| Setting { turned: Some((name, value(count).to_string())), ..*first });
            Vec::from_iter([first.clone()].into_iter().chain(turned.take_while(|setting| self.admits(setting))))
        };
        let lines = self.dials().into_iter().map(line).filter(|line| line.len() >= FEWEST_POINTS);
        lines.take(MOST_COORDINATES - MEMORY - 1).collect()
    }

    /// An algorithm that stripes its disks costs the same on both runs of a pair. One that does not saves most just before
    /// the run with many disks needs a second pass, which is at about N/M = M/4B.
    fn twins(&self, base: Sizes) -> Vec<[Setting; 2]> {
        let with = |(disks, block): (u64, u64)| {
            let memories =
                doubling(base.memory.max(base.disks * disks * block * USUAL_STRIPES), 4 * disks * base.memory);
            let on = |memory: u64| {
                let pair = |(many, _): (Setting, u64)| {
                    // If an assumption forbids so large a block, the same block has to do.
                    let few =
                        [disks * block, block].map(|block| Sizes { disks: base.disks, block, ..many.sizes }.into());
                    Some([many, few.into_iter().find(|few| self.admits(few))?])
                };
                let many = self.sizes_on(Sizes { disks: base.disks * disks, block, memory, ..base });
                Vec::from_iter(many.zip(doubling(LEAST_MEMORIES, memory / block / 4)).filter_map(pair))
            };
            memories.map(on).find(|pairs| !pairs.is_empty())
        };
        let mut all = [(32, 16), (32, 4), (16, 2)].into_iter().find_map(with).unwrap_or_default();
        all.extend([(64, 16), (128, 16)].into_iter().filter_map(|wider| with(wider)?.pop()));
        all
    }
}

impl Design {
    /// `None` if no machine with so much memory meets the assumptions.
    pub(crate) fn new(bench: &Bench, least_memory: u64, effort: f64) -> Result<Option<Self>> {
        let most_sizes = MOST_SIZES + effort.log2().max(0.0) as usize;
        let lines = || machines(least_memory).map(|machine| Vec::from_iter(bench.sizes_on(machine).take(most_sizes)));
        let longest = lines().find(|line| line.len() > FEWEST_POINTS).or_else(|| lines().find(|line| !line.is_empty()));
        let Some(sizes) = longest else { return Ok(None) };
        let edges = bench.steps_of_edges()?.into_iter().filter_map(|steps| bench.along(steps, least_memory)).collect();
        Ok(Some(Self { edges, dials: bench.along_dials(&sizes[0]), twins: bench.twins(sizes[0].sizes), sizes }))
    }

    /// The parameters that it varies.
    pub(crate) fn swept(&self) -> Vec<String> {
        self.dials.iter().filter_map(|line| Some(line[1].turned.as_ref()?.0.to_string())).collect()
    }

    /// The first runs, which show the pace and the heap.
    pub(crate) fn pilot(&self) -> &[Setting] {
        &self.sizes[..self.sizes.len().min(FEWEST_POINTS)]
    }

    /// A setting with a quarter of its B, which shows how much of the work is streaming.
    pub(crate) fn with_smaller_blocks(setting: &Setting) -> Setting {
        Sizes { block: setting.sizes.block.div_ceil(4), ..setting.sizes }.into()
    }

    /// A setting with the same N/M and far more blocks in memory, so that a pass merges far more runs.
    pub(crate) fn with_more_blocks(&self, setting: &Setting) -> Option<Setting> {
        let (sizes, full) = (setting.sizes, FULL_BLOCK as u64);
        if sizes.block >= 8 * full {
            return Some(Sizes { block: (sizes.block / 16).max(full), ..sizes }.into());
        }
        let first = self.sizes[0].sizes;
        let more_memory = |other: &&Setting| {
            other.sizes.memory >= 8 * first.memory
                && (other.sizes.disks, other.sizes.block) == (first.disks, first.block)
        };
        let other = self.edges.iter().flatten().find(more_memory)?.sizes;
        Some(Sizes { n: other.n * (sizes.n / first.n), ..other }.into())
    }

    /// The same with half as many blocks in memory. Where passes are whole, one pair of runs may differ by too few.
    pub(crate) fn with_fewer_blocks(setting: &Setting) -> Setting {
        Sizes { block: 2 * setting.sizes.block, ..setting.sizes }.into()
    }

    /// Blocks so small that an algorithm in O(perm(N)) no longer sorts.
    pub(crate) fn with_tiny_blocks(&self) -> impl Iterator<Item = Setting> {
        [1, 2, 4].into_iter().map(|block| Sizes { block, ..self.sizes[0].sizes }.into())
    }

    /// The work of the line in N, with this many sizes.
    pub(crate) fn work_of_sizes(&self, count: usize, bench: &Bench, pace: Pace) -> f64 {
        self.sizes.iter().take(count).map(|one| pace.work(bench.size(one), one.sizes.block)).sum()
    }

    /// Sizes in the middle of those that have run, on which more seeds show cheaply how the scatter goes on.
    pub(crate) fn below(&self, largest: usize) -> &[Setting] {
        &self.sizes[largest.saturating_sub(5)..largest.saturating_sub(3)]
    }
}
