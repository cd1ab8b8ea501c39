//! The four numbers that every run has.

use std::fmt;

/// The size of an input, and the machine that it runs on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sizes {
    /// `n`: the vertices, keys or nodes that are asked of a family.
    pub n: u64,
    /// `D`.
    pub disks: u64,
    /// `B`, in items.
    pub block: u64,
    /// `M`, in items.
    pub memory: u64,
}

impl Sizes {
    /// Each with its name in formulas.
    pub fn named(self) -> [(&'static str, u64); 4] {
        [("n", self.n), ("D", self.disks), ("B", self.block), ("M", self.memory)]
    }

    /// The one of this name.
    pub fn get(self, name: &str) -> Option<u64> {
        match name {
            "n" => Some(self.n),
            "D" => Some(self.disks),
            "B" => Some(self.block),
            "M" => Some(self.memory),
            _ => None,
        }
    }

    /// M/B, rounded down.
    pub fn blocks_in_memory(self) -> u64 {
        self.memory / self.block
    }
}

impl fmt::Display for Sizes {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "n = {}, D = {}, B = {}, M = {}", self.n, self.disks, self.block, self.memory)
    }
}

impl From<[u64; 4]> for Sizes {
    fn from([n, disks, block, memory]: [u64; 4]) -> Self {
        Self { n, disks, block, memory }
    }
}

impl From<Sizes> for [u64; 4] {
    fn from(sizes: Sizes) -> Self {
        [sizes.n, sizes.disks, sizes.block, sizes.memory]
    }
}
