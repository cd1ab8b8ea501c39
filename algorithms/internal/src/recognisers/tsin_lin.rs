//! Tsin and Lin's test, built from Theorem 7 of the thesis. `docs/recognisers.md` compares it with Algorithm 12.
//!
//! A depth-first search cuts a block into paths, each of tree edges and one back edge. It is outerplanar if and only
//! if (i) every such path but the first ends at a vertex and its parent, (ii) no tree edge has two such paths, and
//! (iii) no two back edges on a path interlace. The boundary is the first path, with each other path in place of
//! its tree edge. Ancestors are compared by depth.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{NONE, Vertex};
use pdmlab_simulator::Result;

use super::chains::{Chain, Chains};
use crate::stack::List;
use crate::{Array, Graph, Storage, prefetch};

/// A vertex `u` on the path of the search.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Frame {
    arcs: [u32; 2],
    /// The least depth that a back edge of `u` itself reaches.
    own_low: u32,
    /// The boundary from the parent of `u` to `u`, with the blocks that hang from `u`.
    boundary: Chain,
    /// Whether a path ends at `u` and its parent: the thesis's Path1.
    has_side_path: u32,
    /// How the path through `u` goes on, and the least depth that it reaches.
    onward: Chain,
    onward_low: u32,
    /// Z: the depth of the deepest vertex below the current child with a back edge to `u`.
    deepest: u32,
    /// The parent's Z and the height of `sources`, when the current child was entered.
    parents_deepest: u32,
    sources_before: u32,
}

struct Search<S: Storage> {
    ancestors: List<S, Frame>,
    /// The depth and `own_low` of each finished vertex of an open path that has a back edge, the highest on top.
    sources: List<S, [u32; 2]>,
    chains: Chains<S>,
}

impl<S: Storage> Search<S> {
    /// Returns from a child to `frame`, which is at `depth`. `false` if a condition fails.
    #[inline]
    fn backtrack(&mut self, child: Frame, frame: &mut Frame, depth: u32) -> Result<bool> {
        if child.own_low != NONE {
            // The child's own back edge would take over its path, and leave the rest with ends that break (i) or (ii).
            if child.onward != Chain::EMPTY && child.own_low < child.onward_low {
                return Ok(false);
            }
            self.sources.push([depth + 1, child.own_low])?;
        }
        // (iii): no vertex under a back edge to here may have one that leads higher.
        while self.sources.len() > frame.sources_before
            && let [source, low] = self.sources.at(self.sources.len() - 1)?
            && source < frame.deepest
        {
            if low < depth {
                return Ok(false);
            }
            self.sources.pop()?;
        }
        frame.deepest = 0;

        let (low, path) = (child.own_low.min(child.onward_low), self.chains.join([child.boundary, child.onward])?);
        if low.saturating_add(1) >= depth {
            self.sources.truncate(frame.sources_before);
        }
        if low >= depth {
            frame.boundary = self.chains.join([frame.boundary, path])?;
            return Ok(true);
        }
        if low + 1 == depth {
            // These back edges are on no path through the parent.
            self.ancestors.update(depth - 1, |parent| parent.deepest = frame.parents_deepest)?;
            if std::mem::replace(&mut frame.has_side_path, 1) == 0 {
                frame.boundary = self.chains.join([path.reversed(), frame.boundary])?;
                return Ok(true);
            }
        }
        frame.onward_low = low;
        Ok(std::mem::replace(&mut frame.onward, path) == Chain::EMPTY)
    }
}

pub(super) fn boundary_order<S: Storage>(storage: &S, graph: &Graph<S>, order: &mut S::Array<Vertex>) -> Result<bool> {
    let n = graph.vertices();
    let mut search =
        Search { ancestors: List::new(storage, n)?, sources: List::new(storage, n)?, chains: Chains::new(storage, n)? };
    // Chains hold preorder numbers, which are close together where vertices are not.
    let (mut depths, mut preorder) = (storage.filled(n, NONE)?, List::<S, Vertex>::new(storage, n)?);
    let mut enter = |vertex| {
        let (arcs, boundary) = (graph.arcs(vertex)?, Chain::of(preorder.len()));
        preorder.push(vertex)?;
        let arcs = [arcs.start as u32, arcs.end as u32];
        Result::<_>::Ok(Frame {
            arcs,
            own_low: NONE,
            boundary,
            onward: Chain::EMPTY,
            onward_low: NONE,
            ..Frame::zeroed()
        })
    };
    let mut whole = Chain::EMPTY;
    for root in 0..n {
        if depths.at(root)? != NONE {
            continue;
        }
        depths.set(root, 0)?;
        let mut frame = enter(root)?;
        loop {
            let depth = search.ancestors.len();
            if frame.arcs[0] < frame.arcs[1] {
                let v = graph.arc(frame.arcs[0].into())?.0;
                frame.arcs[0] += 1;
                let reached = depths.at(v)?;
                if reached == NONE {
                    depths.set(v, depth + 1)?;
                    frame.sources_before = search.sources.len();
                    frame.parents_deepest = if depth > 0 { search.ancestors.at(depth - 1)?.deepest } else { 0 };
                    search.ancestors.push(std::mem::replace(&mut frame, enter(v)?))?;
                    for head in prefetch::first_heads(graph, frame.arcs) {
                        prefetch::record(&depths, head);
                        prefetch::arcs(graph, head);
                    }
                } else if reached + 1 < depth {
                    frame.own_low = frame.own_low.min(reached);
                    search.ancestors.update(reached, |ancestor| ancestor.deepest = ancestor.deepest.max(depth))?;
                }
            } else if let Some(parent) = search.ancestors.pop()? {
                let child = std::mem::replace(&mut frame, parent);
                if !search.backtrack(child, &mut frame, depth - 1)? {
                    return Ok(false);
                }
            } else {
                whole = search.chains.join([whole, frame.boundary])?;
                break;
            }
        }
    }
    search.chains.walk(whole, |position, number| order.set(position, preorder.at(number)?))?;
    Ok(true)
}
