//! The textbook structures, against the checkers and against the costs that the textbooks derive.

mod matrices;
mod paging;
mod searching;
mod shortest_paths;
mod sorting;
mod trees;

use pdmlab_simulator::{Machine, Pager, Replacement, Result};
use rand::RngExt;

fn random_keys(count: usize, seed: u64) -> Vec<u64> {
    let mut rng = pdmlab_testkit::rng(seed);
    (0..count).map(|_| rng.random()).collect()
}

/// Random, ascending, descending, and three values with both extremes among them.
fn awkward_inputs(count: usize) -> [Vec<u64>; 4] {
    let random = random_keys(count, count as u64);
    let few = random.iter().map(|key| [0, 5, u64::MAX][(key % 3) as usize]).collect();
    [random, (0..count as u64).collect(), (0..count as u64).rev().collect(), few]
}

/// All free memory but one stripe, which is for a stream beside the structure.
fn all_but_a_stripe(machine: &Machine) -> usize {
    machine.available() - machine.params().stripe_bytes()
}

fn pager(machine: &Machine) -> Result<Pager> {
    Pager::new(machine, all_but_a_stripe(machine), Replacement::Lru)
}
