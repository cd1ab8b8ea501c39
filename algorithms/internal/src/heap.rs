//! A binary heap of vertices on any storage.

use pdmlab_graph::{Length, Vertex};
use pdmlab_simulator::{Pair, Result};

use crate::{Array, Storage};

/// It has no decrease-key: a vertex is pushed again instead, which spares an array of positions and its misses.
pub(crate) struct Heap<S: Storage, L: Length> {
    entries: S::Array<Pair<L, Vertex>>,
    len: u64,
}

impl<S: Storage, L: Length> Heap<S, L> {
    pub(crate) fn new(storage: &S, capacity: u64) -> Result<Self> {
        Ok(Self { entries: storage.filled(capacity, Pair(L::ZERO, 0))?, len: 0 })
    }

    pub(crate) fn push(&mut self, entry: Pair<L, Vertex>) -> Result<()> {
        let mut hole = self.len;
        self.len += 1;
        while hole > 0
            && let above = self.entries.at((hole - 1) / 2)?
            && entry < above
        {
            self.entries.set(hole, above)?;
            hole = (hole - 1) / 2;
        }
        self.entries.set(hole, entry)
    }

    pub(crate) fn pop(&mut self) -> Result<Option<Pair<L, Vertex>>> {
        let Some(len) = self.len.checked_sub(1) else { return Ok(None) };
        self.len = len;
        let (least, sinking) = (self.entries.at(0u64)?, self.entries.at(len)?);
        let mut hole = 0;
        while let mut child = 2 * hole + 1
            && child < len
        {
            if child + 1 < len && self.entries.at(child + 1)? < self.entries.at(child)? {
                child += 1;
            }
            let below = self.entries.at(child)?;
            if sinking <= below {
                break;
            }
            self.entries.set(hole, below)?;
            hole = child;
        }
        self.entries.set(hole, sinking)?;
        Ok(Some(least))
    }
}
