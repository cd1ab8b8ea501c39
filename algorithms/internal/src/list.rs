//! List ranking by following the links.

use pdmlab_graph::{Edge, NONE, Vertex};
use pdmlab_simulator::Result;

use crate::{Array, Storage};

/// The distance of each of the nodes `0..nodes` to the tail of its list, or `None` if the links do not form lists.
/// O(N) accesses.
pub fn rank_lists<S: Storage>(storage: &S, nodes: u32, links: &impl Array<Edge>) -> Result<Option<S::Array<u32>>> {
    /// Marks a node with a successor. Without a predecessor, the other bits are all ones.
    const INNER: u32 = 1 << 31;
    const NO_PREDECESSOR: Vertex = NONE & !INNER;

    let mut predecessors = storage.filled(nodes, NO_PREDECESSOR)?;
    for index in 0..links.count() {
        let Edge { u, v, .. } = links.at(index)?;
        let had_successor = predecessors.update(u, |entry| std::mem::replace(entry, *entry | INNER))? & INNER != 0;
        if had_successor
            || predecessors.update(v, |entry| std::mem::replace(entry, *entry & INNER | u))? & !INNER != NO_PREDECESSOR
        {
            return Ok(None);
        }
    }
    let (mut ranks, mut ranked) = (storage.filled(nodes, 0)?, 0);
    for tail in 0..nodes {
        let (mut node, mut rank) = (if predecessors.at(tail)? & INNER == 0 { tail } else { NO_PREDECESSOR }, 0);
        while node != NO_PREDECESSOR {
            ranks.set(node, rank)?;
            (node, rank, ranked) = (predecessors.at(node)? & !INNER, rank + 1, ranked + 1);
        }
    }
    Ok((ranked == nodes).then_some(ranks))
}
