//! Section 4: outerplanar graphs are those whose blocks shrink to a cycle when chains are taken off them.

mod minor;
mod phases;

use phases::Recogniser;
pub(crate) use phases::Usage;

use crate::bits::width_for;
use crate::marked_forest::Mark;
use crate::{ArrayGraph, Blocks};

/// The answer of [`outerplanarity`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outerplanarity {
    /// Whether the graph can be drawn without crossings, with every vertex on the outer face.
    pub outerplanar: bool,
    /// Whether it is outerplanar and has max(0, 2n − 3) edges, so that no edge can be added.
    pub maximal: bool,
}

/// Tests whether a graph, biconnected or not, is outerplanar and maximal outerplanar.
///
/// Theorem 4.20. O(n log log n) time and O(n) bits, whatever the answer.
pub fn outerplanarity(graph: &ArrayGraph) -> Outerplanarity {
    let outerplanar = reduce_blocks(graph, |vertices| width_for(width_for(vertices))).is_some();
    Outerplanarity { outerplanar, maximal: outerplanar && graph.edges() == most_edges(graph.vertices() as usize) }
}

fn most_edges(vertices: usize) -> usize {
    (2 * vertices).saturating_sub(3)
}

/// Reduces each block, giving phase 1 `rounds(vertices of the block)` rounds. `None` if one is not outerplanar.
pub(crate) fn reduce_blocks(graph: &ArrayGraph, rounds: impl Fn(usize) -> usize) -> Option<Usage> {
    if graph.edges() > most_edges(graph.vertices() as usize) {
        return None;
    }
    let blocks = Blocks::new(graph);
    // A block that is accepted leaves the recogniser empty, so the next costs only its own size.
    let mut recogniser = Recogniser::new(graph);
    let single_block = blocks.leaders().nth(1).is_none();
    for (leader, _) in blocks.leaders().filter(|&(_, mark)| mark == Mark::Half) {
        if single_block {
            // The block is the whole graph, and a scan of the input is much faster than a search.
            for tail in 0..graph.vertices() {
                graph.arcs(tail).filter(|&arc| arc < graph.twin(arc)).for_each(|arc| recogniser.add_edge(tail, arc));
            }
        } else {
            blocks.traverse(leader, |tail, arc| recogniser.add_edge(tail, arc));
        }
        if !recogniser.reduce(&rounds) {
            return None;
        }
    }
    Some(recogniser.usage)
}
