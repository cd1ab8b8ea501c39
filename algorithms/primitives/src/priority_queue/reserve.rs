//! The memory that a queue keeps for itself.

use pdmlab_simulator::{Lease, Machine, Result};

/// Holds all of a queue's memory that its readers, writers and buckets do not, so that nobody else takes it.
pub(super) struct Reserve {
    pub(super) machine: Machine,
    pub(super) lease: Lease,
}

impl Reserve {
    /// Frees it, for containers that are about to open or close. Returns what is free besides.
    pub(super) fn lend(&mut self) -> Result<usize> {
        let free_elsewhere = self.machine.available();
        self.lease.resize(0).map(|()| free_elsewhere)
    }

    /// Takes again all that the containers have left, given what [`Reserve::lend`] returned.
    pub(super) fn reclaim(&mut self, free_elsewhere: usize) -> Result<()> {
        self.lease.resize((self.lease.bytes() + self.machine.available()).saturating_sub(free_elsewhere))
    }
}
