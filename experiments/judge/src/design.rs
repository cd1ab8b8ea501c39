//! Where the judge measures: lines that lie within the assumptions, and that it can afford.
//!
//! Effort is reckoned from counts and never from a clock, so the same claim always gets the same lines.

use std::sync::Arc;

use anyhow::Result;
use pdmlab_formula::Sizes;
use pdmlab_lab::{Algorithm, Arguments, Claim, Family, InputKind, Options, Registry, Task};
use pdmlab_points::Record;
use pdmlab_simulator::Backend;
use pdmlab_verdict::{Axis, LEAST_MEMORIES};

/// Smaller blocks let an assumption be met in less memory, but cost more time for each item.
const BLOCKS: [u64; 5] = [32, 16, 8, 4, 2];
/// Below this, the state of constant size that M does not count would outweigh M.
const LEAST_MEMORY: u64 = 256;
/// A line in D, B or M keeps this many stripes of memory, so that it shows the bound and not the least memory.
const ROOMY_STRIPES: u64 = 64;
const MOST_MEMORY: u64 = 1 << 24;
const MOST_BYTES_OF_A_POINT: u64 = 2 << 30;

/// Settings along which one parameter grows.
#[derive(Clone)]
pub(crate) struct Line {
    pub(crate) axis: Axis,
    pub(crate) settings: Vec<Sizes>,
}

/// The work of a run, in items handled. One takes some ten nanoseconds.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    size: f64,
    work: f64,
    /// The power of N that the work grows with.
    exponent: f64,
    block: f64,
}

/// Moving a block costs about as much as handling this many items more.
const WORK_OF_A_TRANSFER: f64 = 8.0;

impl Pace {
    /// From the first and last runs on one machine.
    pub(crate) fn of(first: &Record, last: &Record) -> Self {
        let measured = |Record { row, phases, .. }: &Record| {
            let stages = phases.iter().filter(|phase| !phase.phase.contains('/'));
            let blocks = stages.map(|stage| stage.blocks_read + stage.blocks_written).sum::<u64>() as f64;
            let (size, to_check) = (row.size.unwrap_or(1) as f64, if row.edges.is_some() { 40.0 } else { 10.0 });
            (size, blocks * (row.block as f64 + WORK_OF_A_TRANSFER) + to_check * size)
        };
        let ((least_size, least_work), (size, work)) = (measured(first), measured(last));
        let exponent = (work / least_work).ln() / (size / least_size).ln();
        // Treat an exponent below 1.4 as linear: the excess is a logarithm, which shrinks as M grows.
        Self { size, work, exponent: if exponent > 1.4 { exponent } else { 1.0 }, block: last.row.block as f64 }
    }

    fn work_at(self, size: f64, block: u64) -> f64 {
        let for_each_item = |block: f64| 1.0 + WORK_OF_A_TRANSFER / block;
        self.work
            * (size / self.size).powf(self.exponent)
            * (for_each_item(block as f64) / for_each_item(self.block)).max(1.0)
    }
}

/// A claim on one family.
pub(crate) struct Bench<'a> {
    pub(crate) registry: &'a Registry,
    pub(crate) algorithm: Algorithm,
    pub(crate) family: Family,
    pub(crate) claim: Arc<Claim>,
    pub(crate) arguments: Arguments,
    pub(crate) seed: u64,
}

fn doubling(from: u64, to: u64) -> impl Iterator<Item = u64> + Clone {
    std::iter::successors(Some(from), |value| value.checked_mul(2)).take_while(move |&value| value <= to)
}

impl Bench<'_> {
    pub(crate) fn task(&self, sizes: Sizes) -> Result<Task> {
        let sizes = sizes.named().map(|(name, size)| (name, size.to_string()));
        let typed = self.arguments.iter().map(|(name, value)| (name, value.to_string())).chain(sizes).collect();
        Task::new(
            self.registry,
            self.algorithm,
            Some(self.family),
            &typed,
            Options { seed: self.seed, verify: true, ..Options::default() },
        )
    }

    fn size(&self, sizes: Sizes) -> Option<u64> {
        self.task(sizes).ok()?.foreseen().ok()?.size
    }

    /// The setting with `wanted.n` keys, nodes or vertices; for a kind of a program's own, with at least that N.
    fn setting(&self, wanted: Sizes) -> Sizes {
        let (mut low, mut high) = (0, wanted.n);
        while matches!(self.family.kind, InputKind::Own(_)) && high - low > 1 {
            let middle = low.midpoint(high);
            let is_enough = self.size(Sizes { n: middle, ..wanted }).is_some_and(|found| found >= wanted.n);
            *(if is_enough { &mut high } else { &mut low }) = middle;
        }
        Sizes { n: high, ..wanted }
    }

    /// Whether the algorithm accepts a setting, and claims its bound there.
    fn admits(&self, sizes: Sizes) -> bool {
        let is_claimed = |task: Task| {
            let values = task.params().and(task.foreseen()).ok()?;
            let fits = task.estimated_bytes(values.size?, &Backend::Memory) <= MOST_BYTES_OF_A_POINT;
            Some(fits && self.claim.broken_assumption(&values).ok()?.is_none())
        };
        self.task(sizes).ok().and_then(is_claimed).unwrap_or(false)
    }

    pub(crate) fn work(&self, settings: &[Sizes], pace: Pace) -> f64 {
        settings.iter().map(|&sizes| pace.work_at(self.size(sizes).unwrap_or(u64::MAX) as f64, sizes.block)).sum()
    }

    /// Picks the machine on which an extra merge pass is cheapest to reach, and lists the input sizes to try.
    pub(crate) fn in_size(&self) -> Option<Line> {
        let on = |disks: u64, block: u64, memory: u64| {
            let sizes =
                doubling(LEAST_MEMORIES * memory, 1 << 40).map(|n| self.setting(Sizes { n, disks, block, memory }));
            Vec::from_iter(
                sizes
                    .skip_while(|&sizes| !self.admits(sizes) && sizes.n < 1 << 24)
                    .take_while(|&sizes| self.admits(sizes)),
            )
        };
        let least_memory = |(disks, block): (u64, u64)| {
            let memories = doubling(LEAST_MEMORY.max(8 * disks * block), MOST_MEMORY);
            let lines = memories.filter(|&memory| memory >= self.algorithm.least_memory_for(disks * block));
            lines.map(|memory| on(disks, block, memory)).find(|settings| settings.len() >= 4)
        };
        // An assumption may ask for more disks or larger blocks than are usual.
        let usual = BLOCKS.map(|block| (1, block)).into_iter().filter_map(least_memory);
        let unusual = || {
            doubling(1, 64).flat_map(|disks| doubling(1, 4096).map(move |block| (disks, block))).find_map(least_memory)
        };
        let cost_of_a_step = |settings: &Vec<Sizes>| settings[0].memory * settings[0].blocks_in_memory().max(16);
        usual.min_by_key(cost_of_a_step).or_else(unusual).map(|settings| Line { axis: Axis::Size, settings })
    }

    /// A line over a factor of `span` in D, B or M, with the rest held, from the machine `(disks, block)` on.
    fn held(&self, axis: &Axis, span: u64, (disks, block): (u64, u64), memories: u64) -> Option<Line> {
        let widest = disks * block * if *axis == Axis::Memory { 1 } else { span };
        let least = (ROOMY_STRIPES * widest).max(2 * self.algorithm.least_memory_for(widest)).max(LEAST_MEMORY);
        let line = |memory: u64| {
            let greatest_memory = if *axis == Axis::Memory { memory * span } else { memory };
            let first = Sizes { n: memories * greatest_memory, disks, block, memory };
            let scaled = |factor: u64| match axis {
                Axis::Disks => Sizes { disks: disks * factor, ..first },
                Axis::Block => Sizes { block: block * factor, ..first },
                _ => Sizes { memory: memory * factor, ..first },
            };
            Vec::from_iter(doubling(1, span).map(|factor| self.setting(scaled(factor))))
        };
        let mut lines = doubling(least.next_power_of_two(), MOST_MEMORY).map(line);
        lines
            .find(|settings| settings.iter().all(|&sizes| self.admits(sizes)))
            .map(|settings| Line { axis: axis.clone(), settings })
    }

    /// Lines in D, B or M over this span, the most telling first. `start` is a setting that is admitted.
    pub(crate) fn in_machine(&self, axis: &Axis, span: u64, start: Sizes) -> impl Iterator<Item = Line> {
        let blocks = BLOCKS.into_iter().chain([start.block]).map(move |block| (start.disks, block));
        blocks
            .flat_map(move |machine| [4 * LEAST_MEMORIES, LEAST_MEMORIES].map(|memories| (machine, memories)))
            .filter_map(move |(machine, memories)| self.held(axis, span, machine, memories))
    }

    /// A line in D or M on which N stays at M·(M/B), one whole step beyond memory, and memory is as scarce as it may be.
    /// A base of M/DB or of 2 in place of M/B shows only here. It is as long as `budget` allows.
    pub(crate) fn at_the_edge(&self, axis: &Axis, start: Sizes, pace: Pace, budget: f64) -> Option<Line> {
        let on = |block: u64| {
            let setting =
                |disks: u64, memory: u64| self.setting(Sizes { n: memory * (memory / block), disks, block, memory });
            let mut stripes = doubling(4, 1024).filter(|stripes| self.admits(setting(4, stripes * 4 * block)));
            let settings: Vec<_> = match axis {
                Axis::Disks => stripes
                    .next()
                    .into_iter()
                    .flat_map(|each| doubling(1, 256).map(move |disks| (disks, each * disks * block)))
                    .collect(),
                _ => doubling(start.blocks_in_memory() * block, MOST_MEMORY)
                    .map(|memory| (start.disks, memory))
                    .collect(),
            };
            let settings = settings
                .into_iter()
                .map(|(disks, memory)| setting(disks, memory))
                .skip_while(|&sizes| !self.admits(sizes));
            let mut settings = Vec::from_iter(settings.take_while(|&sizes| self.admits(sizes)));
            while self.work(&settings, pace) > budget {
                settings.pop();
            }
            settings
        };
        let longest = [8, 16, 32].map(on).into_iter().max_by_key(Vec::len);
        let mut settings = longest.filter(|settings| settings.len() >= 5)?;
        // On a short line a logarithm does not double, and one more setting below costs next to nothing.
        let halved = Sizes { memory: settings[0].memory / 2, ..settings[0] };
        let lower = self.setting(Sizes { n: halved.memory * halved.blocks_in_memory(), ..halved });
        if *axis == Axis::Memory && settings.len() == 5 && self.admits(lower) {
            settings.insert(0, lower);
        }
        Some(Line { axis: axis.clone(), settings })
    }
}
