//! Wiegers's test (chapter 4 of the thesis): 2-reduction, with a colour for each edge.
//!
//! An edge carries the pieces of the boundary that it has replaced, so the order falls out of the same pass, with no
//! decomposition into blocks.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{NONE, Vertex};
use pdmlab_simulator::Result;

use super::chains::{Chain, Chains};
use super::reduction::{Incident, Reduction};
use crate::stack::List;
use crate::{Array, Graph, Storage};

/// How many of its two sides an edge has used up.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Colour {
    Cross,
    Outer,
    Bridge,
}

/// What an edge stands for. Round the boundary come `from`, `there`, its other end and `back`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Sides {
    from: Vertex,
    there: Chain,
    back: Chain,
}

impl Sides {
    const OF_INPUT_EDGE: Self = Self { from: NONE, there: Chain::EMPTY, back: Chain::EMPTY };

    fn colour(self) -> Colour {
        match [self.there, self.back].map(|side| side == Chain::EMPTY) {
            [true, _] => Colour::Cross,
            [false, true] => Colour::Outer,
            [false, false] => Colour::Bridge,
        }
    }

    fn seen_from(self, end: Vertex) -> Self {
        if end == self.from {
            self
        } else {
            Self { from: end, there: self.there.reversed(), back: self.back.reversed() }
        }
    }

    /// Cases (iv) to (vii) of Table 4.1: a new edge beside a present one. `None` is an unacceptable colouring.
    fn beside(self, present: Self) -> Option<Self> {
        match (self.colour(), present.colour()) {
            (Colour::Outer, Colour::Cross) => Some(self),
            (Colour::Outer, Colour::Outer) => {
                Some(Self { back: present.seen_from(self.from).there.reversed(), ..self })
            }
            _ => None,
        }
    }
}

pub(super) fn boundary_order<S: Storage>(storage: &S, graph: &Graph<S>, order: &mut S::Array<Vertex>) -> Result<bool> {
    let n = graph.vertices();
    let (mut reduction, mut chains) = (Reduction::new(storage, n, graph.edges())?, Chains::new(storage, n)?);
    let mut edges = List::<S, Sides>::new(storage, graph.edges() + u64::from(n))?;
    // Each vertex, with what was removed and hangs from it alone.
    let mut hanging = List::<S, Chain>::new(storage, n)?;
    for u in 0..n {
        hanging.push(Chain::of(u))?;
        for arc in graph.arcs(u)? {
            if let (v, _) = graph.arc(arc)?
                && u < v
            {
                reduction.add([u, v], edges.len())?;
                edges.push(Sides::OF_INPUT_EDGE)?;
            }
        }
    }

    reduction.list_candidates()?;
    let (mut whole, mut removed, mut acceptable) = (Chain::EMPTY, 0, true);
    while let Some(u) = reduction.next_candidate()?.filter(|_| acceptable) {
        let recolour = |_, new: u32, present: Option<u32>| {
            let Some(present) = present else { return Ok(()) };
            let merged = edges.at(new)?.beside(edges.at(present)?);
            acceptable &= merged.is_some();
            merged.map_or(Ok(()), |merged| edges.set(present, merged))
        };
        let Some(incident) = reduction.settle(u, recolour)? else { continue };
        reduction.remove(u, incident)?;
        removed += 1;
        let own = hanging.at(u)?;
        match incident {
            [None, _] => whole = chains.join([whole, own])?,
            // Case (i).
            [Some(Incident { neighbour, tag, .. }), None] => {
                let Sides { there, back, .. } = edges.at(tag)?.seen_from(neighbour);
                hanging.set(neighbour, chains.join([hanging.at(neighbour)?, there, own, back])?)?;
            }
            // Cases (ii) and (iii): the new edge is outer, unless one of the two is a bridge.
            [Some(near), Some(next)] => {
                let (first, second) = (edges.at(near.tag)?.seen_from(near.neighbour), edges.at(next.tag)?.seen_from(u));
                let (there, back) =
                    (chains.join([first.there, own, second.there])?, chains.join([second.back, first.back])?);
                reduction.defer([near.neighbour, next.neighbour], edges.len())?;
                edges.push(Sides { from: near.neighbour, there, back })?;
            }
        }
    }
    if removed < n || !acceptable {
        return Ok(false);
    }
    chains.walk(whole, |position, vertex| order.set(position, vertex))?;
    Ok(true)
}
