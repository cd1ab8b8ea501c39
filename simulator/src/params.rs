//! The parameters of the model, and the bounds that are stated in them.

use crate::{Error, ErrorKind, Result, portable};

/// The size of an item, the unit of `B` and `M`.
pub const ITEM_BYTES: usize = 8;

const MAX_DISKS: u64 = 1 << 16;
const MAX_STRIPE_ITEMS: u64 = 1 << 27;
const MAX_MEMORY_ITEMS: u64 = (isize::MAX as u64) >> 8;

/// `D`, `B` and `M`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    disks: usize,
    block: usize,
    memory: usize,
}

impl Params {
    /// A machine with `disks` disks, `block` items a block and `memory` items of memory.
    ///
    /// Each must be positive. The limits are 2^16 disks and 2^27 items (1 GiB) in a stripe.
    pub fn new(disks: u64, block: u64, memory: u64) -> Result<Self> {
        let limits = [
            ("D", disks, MAX_DISKS),
            ("B", block, MAX_STRIPE_ITEMS),
            ("D·B", disks.saturating_mul(block), MAX_STRIPE_ITEMS),
            ("M", memory, MAX_MEMORY_ITEMS),
        ];
        match limits.iter().find(|(_, value, most)| !(1..=*most).contains(value)) {
            Some((name, value, most)) => {
                Err(Error::new(ErrorKind::Parameters, format!("{name} is {value}; it must be from 1 to {most}")))
            }
            None => Ok(Self { disks: disks as usize, block: block as usize, memory: memory as usize }),
        }
    }

    /// `D`.
    pub fn disks(self) -> usize {
        self.disks
    }

    /// `B`, in items.
    pub fn block(self) -> usize {
        self.block
    }

    /// `M`, in items.
    pub fn memory(self) -> usize {
        self.memory
    }

    /// `B`, in bytes.
    pub fn block_bytes(self) -> usize {
        self.block * ITEM_BYTES
    }

    /// A stripe, one block on each disk, in bytes: the most that one I/O moves.
    pub fn stripe_bytes(self) -> usize {
        self.disks * self.block_bytes()
    }

    /// `M`, in bytes.
    pub fn memory_bytes(self) -> usize {
        self.memory * ITEM_BYTES
    }

    /// scan(N) = ⌈N / DB⌉.
    pub fn scan(self, n: u64) -> f64 {
        n.div_ceil((self.disks * self.block) as u64) as f64
    }

    /// sort(N) = scan(N) · max(1, log_{M/B}(N/B)). The base is taken as at least 2.
    pub fn sort(self, n: u64) -> f64 {
        let in_blocks = |items: f64| items / self.block as f64;
        self.scan(n) * portable::log(in_blocks(n as f64), in_blocks(self.memory as f64).max(2.0)).max(1.0)
    }

    /// perm(N) = min(N, sort(N)).
    pub fn perm(self, n: u64) -> f64 {
        self.sort(n).min(n as f64)
    }
}
