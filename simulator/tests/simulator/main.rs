//! The simulator through its public interface, a module for each layer.

mod accounting;
mod blocks;
mod containers;
mod ownership;
mod pager;
mod pool;
mod seeks;

use pdmlab_simulator::{Machine, Params};

fn machine(disks: u64, block: u64, memory: u64) -> Machine {
    Machine::new(Params::new(disks, block, memory).unwrap())
}

/// Shapes in which a 12-byte record is larger than a stripe, straddles blocks, or is small.
const SHAPES: [(u64, u64); 5] = [(1, 1), (2, 1), (1, 2), (3, 7), (4, 16)];

fn record(number: u32) -> [u32; 3] {
    [number, !number, number.wrapping_mul(0x9E37_79B9)]
}
