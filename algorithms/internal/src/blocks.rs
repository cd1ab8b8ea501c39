//! Biconnected components by depth-first search (Hopcroft and Tarjan), with a few words for each vertex.

use pdmlab_graph::{NONE, Vertex};
use pdmlab_simulator::{Pair, Result};

use crate::stack::List;
use crate::{Array, Graph, Storage};

/// The blocks of a graph, numbered from 0 so that each comes before the one that it hangs from.
pub struct Blocks<S: Storage> {
    /// For each vertex: when it was found, from 1, and the block of the edge that found it.
    found: S::Array<[u32; 2]>,
    tops: List<S, Vertex>,
}

impl<S: Storage> Blocks<S> {
    /// O(N) accesses, and no recursion.
    #[inline(never)]
    pub fn of(storage: &S, graph: &Graph<S>) -> Result<Self> {
        let n = graph.vertices();
        let (mut found, mut tops) = (storage.filled(n, [0, NONE])?, List::new(storage, n)?);
        let (mut path, mut open) =
            (List::<S, Pair<[u32; 2], u64>>::new(storage, n)?, List::<S, Vertex>::new(storage, n)?);
        let mut clock = 0;
        for root in 0..n {
            if found.at(root)?[0] > 0 {
                continue;
            }
            clock += 1;
            found.set(root, [clock, NONE])?;
            let (mut u, mut low, mut arcs) = (root, clock, graph.arcs(root)?);
            loop {
                if let Some(arc) = arcs.next() {
                    let v = graph.arc(arc)?.0;
                    if let time @ 1.. = found.at(v)?[0] {
                        low = low.min(time);
                        continue;
                    }
                    clock += 1;
                    found.set(v, [clock, NONE])?;
                    path.push(Pair([u, low], arcs.start))?;
                    open.push(v)?;
                    (u, low, arcs) = (v, clock, graph.arcs(v)?);
                    continue;
                }
                let Some(Pair([parent, parents_low], next_arc)) = path.pop()? else { break };
                if low >= found.at(parent)?[0] {
                    while let Some(member) = open.pop()? {
                        found.update(member, |entry| entry[1] = tops.len())?;
                        if member == u {
                            break;
                        }
                    }
                    tops.push(parent)?;
                }
                (u, low, arcs) = (parent, low.min(parents_low), next_arc..graph.arcs(parent)?.end);
            }
        }
        Ok(Self { found, tops })
    }

    /// The number of blocks.
    pub fn count(&self) -> u32 {
        self.tops.len()
    }

    /// The block of an edge.
    #[inline]
    pub fn of_edge(&self, u: Vertex, v: Vertex) -> Result<u32> {
        Ok(self.found.at(u)?.max(self.found.at(v)?)[1])
    }

    /// The vertex of a block that the search found first.
    pub(crate) fn top(&self, block: u32) -> Result<Vertex> {
        self.tops.at(block)
    }

    /// The one block that holds a vertex other than as its top; [`NONE`] for the first vertex of a component.
    pub(crate) fn above(&self, vertex: Vertex) -> Result<u32> {
        Ok(self.found.at(vertex)?[1])
    }
}

/// Calls `emit` once with each cut vertex.
pub fn cut_vertices<S: Storage>(storage: &S, graph: &Graph<S>, mut emit: impl FnMut(Vertex)) -> Result<()> {
    let blocks = Blocks::of(storage, graph)?;
    let mut hanging = storage.filled(graph.vertices(), 0u8)?;
    for block in 0..blocks.count() {
        let top = blocks.top(block)?;
        let earlier = hanging.update(top, |count| std::mem::replace(count, count.saturating_add(1)))?;
        if earlier == u8::from(blocks.above(top)? == NONE) {
            emit(top);
        }
    }
    Ok(())
}
