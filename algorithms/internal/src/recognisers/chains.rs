//! Pieces of the boundary, which are joined and reversed in constant time.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::NONE;
use pdmlab_simulator::Result;

use crate::{Array, Storage};

/// A sequence of numbers, by its first and last.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Chain(u32, u32);

impl Chain {
    pub(super) const EMPTY: Self = Self(NONE, NONE);

    pub(super) fn of(number: u32) -> Self {
        Self(number, number)
    }

    pub(super) fn reversed(self) -> Self {
        Self(self.1, self.0)
    }
}

/// Each number stores the exclusive or of its two neighbours, so a chain has no direction of its own.
pub(super) struct Chains<S: Storage>(S::Array<u32>);

impl<S: Storage> Chains<S> {
    pub(super) fn new(storage: &S, numbers: u32) -> Result<Self> {
        storage.filled(numbers, 0).map(Self)
    }

    #[inline]
    pub(super) fn join<const N: usize>(&mut self, chains: [Chain; N]) -> Result<Chain> {
        chains.into_iter().try_fold(Chain::EMPTY, |front, back| {
            if front == Chain::EMPTY || back == Chain::EMPTY {
                return Ok(if front == Chain::EMPTY { back } else { front });
            }
            self.0.update(front.1, |links| *links ^= NONE ^ back.0)?;
            self.0.update(back.0, |links| *links ^= NONE ^ front.1)?;
            Ok(Chain(front.0, back.1))
        })
    }

    /// Calls `visit` with each position and number of a chain.
    pub(super) fn walk(&self, chain: Chain, mut visit: impl FnMut(u32, u32) -> Result<()>) -> Result<()> {
        let (mut position, mut before, mut at) = (0, NONE, chain.0);
        while at != NONE {
            visit(position, at)?;
            (position, before, at) = (position + 1, at, self.0.at(at)? ^ before);
        }
        Ok(())
    }
}
