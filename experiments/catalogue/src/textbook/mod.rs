//! The structures of the course.

pub(crate) mod matrices;
pub(crate) mod paging;
pub(crate) mod searching;
pub(crate) mod sorting;

use pdmlab_simulator::Machine;

/// The free memory, less this many stripes for streams.
fn all_but(stripes: usize, machine: &Machine) -> usize {
    machine.available().saturating_sub(stripes * machine.params().stripe_bytes())
}
