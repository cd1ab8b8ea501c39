//! Looks for two runs that show a bound being exceeded, where the runs that found the order do not.
//!
//! `min(scan(N), M^3)` is false of a scan, but only a tiny machine shows it. So any machine will do here.

use std::collections::HashMap;

use pdmlab_formula::order::{Excess, MEMORY};
use pdmlab_formula::{Formula, Sizes};
use pdmlab_verdict::Axis;
use pdmlab_verdict::thresholds::WITNESS_GROWTH;

use crate::bench::{Bench, Setting, doubling};
use crate::pace::Pace;

/// The factors by which the ratio is expected to grow in the pairs that are tried. A formula says little of tiny machines.
const GOALS: [f64; 4] = [1.1 * WITNESS_GROWTH, 1.5 * WITNESS_GROWTH, 2.0 * WITNESS_GROWTH, 4.0 * WITNESS_GROWTH];

/// With less, code that divides M by some constant gets 0, and may never end.
const LEAST_MEMORY: u64 = 64;

/// A run that could be made.
struct Spot {
    setting: Setting,
    /// N/M as its place among the sizes of its machine, D, B and M/DB.
    coordinates: [u64; 4],
    work: f64,
    /// Of the fitted formula to the bound.
    ratio: f64,
}

/// All settings in powers of two that `budget` pays for, the cheapest first.
fn spots(bench: &Bench, [fitted, bound]: [&Formula; 2], pace: Pace, budget: f64) -> Vec<Spot> {
    let stripes = doubling(1, 256).flat_map(|disks| doubling(1, 4096).map(move |block| (disks, block)));
    let machines = stripes.flat_map(|(disks, block)| {
        doubling(
            bench.algorithm.least_memory_for(disks * block).max(disks * block).max(LEAST_MEMORY).next_power_of_two(),
            1 << 20,
        )
        .map(move |memory| Sizes { n: 0, disks, block, memory })
    });
    let spot = |setting: Setting| {
        let (values, Sizes { disks, block, memory, .. }) = (bench.foreseen(&setting)?, setting.sizes);
        let (size, ratio) = (values.size?, fitted.value(&values).ok()? / bound.positive_value(&values).ok()?);
        let coordinates = [size / memory, disks, block, memory / disks / block];
        Some(Spot { setting, coordinates, work: pace.work(size as f64, block), ratio })
    };
    let on = |machine: Sizes| bench.sizes_on(machine).filter_map(spot).take_while(|spot| spot.work <= budget);
    let mut all = Vec::from_iter(machines.flat_map(on));
    all.sort_by(|a, b| a.work.total_cmp(&b.work));
    all
}

/// The cheapest pair that differs only in what an excess moves, and whose ratio should grow by `goal`.
fn cheapest_pair(spots: &[Spot], excess: &Excess, goal: f64) -> Option<[Setting; 2]> {
    let mut by_what_is_held = HashMap::<[u64; 4], (f64, Vec<&Spot>)>::new();
    spots.iter().find_map(|high| {
        let held = std::array::from_fn(|at| if excess.pace[at] == 0.0 { high.coordinates[at] } else { 0 });
        let (least_ratio, cheaper) = by_what_is_held.entry(held).or_insert((high.ratio, Vec::new()));
        let is_below = |low: &&&Spot| {
            high.ratio >= goal * low.ratio
                && low.coordinates.iter().zip(high.coordinates).all(|(&low, high)| low <= high)
                && low.coordinates[excess.coordinate] < high.coordinates[excess.coordinate]
        };
        let low = (high.ratio >= goal * *least_ratio).then(|| cheaper.iter().rfind(is_below).copied()).flatten();
        *least_ratio = least_ratio.min(high.ratio);
        cheaper.push(high);
        Some([low?.setting.clone(), high.setting.clone()])
    })
}

/// The pairs to try for each of these ways in which `formulas[0]` outgrows `formulas[1]`. `budget` is for each run.
pub(crate) fn pairs(
    bench: &Bench,
    formulas: [&Formula; 2],
    excesses: &[Excess],
    pace: Pace,
    budget: f64,
) -> Vec<(Axis, [Setting; 2])> {
    let excesses = Vec::from_iter(excesses.iter().filter(|excess| excess.coordinate <= MEMORY));
    let spots = if excesses.is_empty() { Vec::new() } else { spots(bench, formulas, pace, budget) };
    let of_each_goal = |excess: &&Excess| {
        let axis = &Axis::OF_THE_MODEL[excess.coordinate];
        GOALS.map(|goal| Some((axis.clone(), cheapest_pair(&spots, excess, goal)?)))
    };
    excesses.iter().flat_map(of_each_goal).flatten().collect()
}
