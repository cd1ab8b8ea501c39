//! Step 2 of Algorithm 2: the boundary cycle of each block.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::Edge;
use pdmlab_primitives::Workspace;
use pdmlab_primitives::blocks::Ears;
use pdmlab_primitives::join::Cursor;
use pdmlab_simulator::{Machine, Result, Sink, Source, Stream, Writer};

/// An ear adds one of its edges to the cycle, or removes the edge between its ends.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Change {
    edge: Edge<u32>,
    removes: u8,
}

pub(super) struct Boundaries {
    /// In preorder numbers, with the block as the weight. A bridge is a cycle of two edges.
    pub(super) edges: Stream<Edge<u32>>,
    /// The first ear whose ends are not neighbours on the cycle so far. With that cycle it is a K2,3 (Lemma 5).
    pub(super) first_misfit: Option<u32>,
}

impl Boundaries {
    /// Each ear that is more than one edge replaces the edge between its ends. The first ear of a block counts as two
    /// copies of its edge, so the second is no exception.
    ///
    /// With `last`, it stops at that ear, which adds its edges and removes none.
    pub(super) fn of(machine: &Machine, ears: &Ears, last: Option<u32>) -> Result<Self> {
        let (first_ears, last) = (ears.forest.nodes.len() as u32, last.unwrap_or(u32::MAX));
        let mut changes =
            Workspace::new(machine, 1).sorter(|&Change { edge, .. }: &Change| (edge.v, edge.u, edge.weight))?;
        let mut record = |edge: Edge<u32>, removes: u8| match edge.weight + u32::from(removes) <= last {
            true => changes.push(Change { edge, removes }),
            false => Ok(()),
        };
        ears.tree_edges()?.for_each(|edge| record(edge, 0))?;
        let nontrivial = ears.closing_edges()?.zip(ears.ends.scan()?).filter(|(edge, ends)| edge.ends() != ends.ends());
        nontrivial.for_each(|(edge, ends)| record(edge, 0).and_then(|()| record(ends.with_weight(edge.weight), 1)))?;

        let mut changes = changes.finish()?.peekable();
        let (mut blocks, mut edges, mut first_misfit) = (Cursor::new(&ears.blocks)?, Writer::new(machine)?, None);
        while let Some(Change { edge, .. }) = changes.peek()? {
            let mut copies = 0;
            while let Some(change) = changes.pull_if(|change| change.edge.ends() == edge.ends())? {
                let ear = change.edge.weight;
                match (change.removes, copies) {
                    (0, _) => copies += 1 + u32::from(ear < first_ears),
                    (_, 0) => first_misfit = Some(first_misfit.map_or(ear, |first: u32| first.min(ear))),
                    _ => copies -= 1,
                }
            }
            let block = blocks.at(edge.v)?;
            (0..copies).try_for_each(|_| edges.push(edge.with_weight(block)))?;
        }
        Ok(Self { edges: edges.finish()?, first_misfit })
    }
}
