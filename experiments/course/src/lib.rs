//! The part of the catalogue that a course teaches. It is a crate of its own so that it compiles beside the rest.

mod maps;
mod matrices;
mod paging;
mod ranges;
mod relational;
mod searching;
mod segments;
mod sorting;
mod strings;
mod suffixes;

use anyhow::Result;
use pdmlab_graph::generate::scramble;
use pdmlab_lab::{Algorithm, Assumption, Cell, Family, Job};
use pdmlab_simulator::{Machine, Source, Stream};

/// sort(N) on one disk with blocks of a stripe.
pub const STRIPED_SORT: &str = "scan(N)*log(M/(D*B), N/(D*B))";

/// What our sorts and priority queue need to use their disks independently, and so what all that is built on them
/// needs. Elsewhere they may stripe, which makes the base of the logarithm M/DB.
pub const INDEPENDENT_DISKS: &[Assumption] = &[Assumption::our_limit("D = 1 or B >= 16 and M >= 16*D*B")];

/// Its algorithms.
pub fn algorithms() -> Vec<Algorithm> {
    let of_keys = [searching::ALGORITHMS, sorting::ALGORITHMS, relational::ALGORITHMS, maps::ALGORITHMS];
    let others = [segments::ALGORITHMS, ranges::ALGORITHMS, strings::ALGORITHMS, suffixes::ALGORITHMS];
    [of_keys.concat(), others.concat(), [matrices::ALGORITHMS, paging::ALGORITHMS].concat()].concat()
}

/// Its families.
pub fn families() -> Vec<Family> {
    let geometric = [segments::FAMILIES, ranges::FAMILIES].concat();
    [matrices::FAMILIES, paging::FAMILIES, relational::FAMILIES, &geometric, strings::FAMILIES, suffixes::FAMILIES]
        .concat()
}

/// Writes and checks the answer of a sort.
pub fn conclude_sort(job: &mut Job, keys: &Stream<u64>, sorted: &Stream<u64>) -> Result<()> {
    job.write(|| Ok(sorted.scan()?.map(|key| [Cell::Integer(key)])))?;
    job.verify(|_| Ok(pdmlab_check::sorted(keys.to_vec()?, &sorted.to_vec()?)?))
}

/// Writes a number for each vertex.
pub fn write_counts(job: &mut Job, counts: &Stream<u32>) -> Result<()> {
    job.write(|| {
        Ok(counts.scan()?.numbered().map(|(vertex, count)| [Cell::Vertex(vertex), Cell::Integer(count.into())]))
    })
}

/// The free memory, less this many stripes for streams.
fn all_but(stripes: usize, machine: &Machine) -> usize {
    machine.available().saturating_sub(stripes * machine.params().stripe_bytes())
}

/// Seeded random numbers, which are the same on every host.
struct Dice {
    seed: u64,
    thrown: u64,
}

impl Dice {
    fn new(seed: u64) -> Self {
        Self { seed, thrown: 0 }
    }

    fn any(&mut self) -> u64 {
        self.thrown += 1;
        scramble(self.thrown, self.seed)
    }

    /// From 0 to `count` − 1; or 0.
    fn below(&mut self, count: u64) -> u64 {
        self.any() % count.max(1)
    }
}
