//! Three linear-time outerplanarity tests, after Deng, *On the Implementation and Refinement of Outerplanar Graph
//! Algorithms*. Each takes any simple graph, and finds a boundary order if there is one.

mod chains;
mod mitchell;
mod reduction;
mod tsin_lin;
mod wiegers;

use pdmlab_graph::{Edge, Vertex};
use pdmlab_simulator::Result;

use crate::{Array, Graph, Storage, prefetch};

/// A test for outerplanarity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recogniser {
    /// Mitchell's: removes vertices of degree 2 from each block, and then compares two sorted lists.
    Mitchell,
    /// Wiegers's: removes vertices of degree at most 2, and colours the edges.
    Wiegers,
    /// Tsin and Lin's: one depth-first search.
    TsinLin,
}

impl Recogniser {
    /// Whether the graph is outerplanar. If so, `order`, which has room for every vertex, is filled with a boundary
    /// order. O(n) accesses.
    #[inline(never)]
    pub fn boundary_order<S: Storage>(
        self,
        storage: &S,
        graph: &Graph<S>,
        order: &mut S::Array<Vertex>,
    ) -> Result<bool> {
        if graph.edges() > most_edges(graph.vertices()) {
            return Ok(false);
        }
        match self {
            Self::Mitchell => mitchell::boundary_order(storage, graph, false, order),
            Self::Wiegers => wiegers::boundary_order(storage, graph, order),
            Self::TsinLin => tsin_lin::boundary_order(storage, graph, order),
        }
    }
}

/// Mitchell's test as the thesis races it: for a graph that is known to be biconnected, so that no blocks are found.
///
/// It then answers as [`Recogniser::Mitchell`] does. On other graphs `true` is still right, but `false` says nothing.
pub fn mitchell_biconnected<S: Storage>(storage: &S, graph: &Graph<S>, order: &mut S::Array<Vertex>) -> Result<bool> {
    let n = graph.vertices();
    Ok(graph.edges() <= most_edges(n) && mitchell::boundary_order(storage, graph, n >= 3, order)?)
}

/// The number of edges of a maximal outerplanar graph.
pub fn most_edges(vertices: u32) -> u64 {
    (2 * u64::from(vertices)).saturating_sub(3)
}

/// Fills `arcs`, which has room for two for each edge, with Maheshwari and Zeh's list 𝒜 for a boundary order. The
/// arcs name vertices by their positions. O(N) accesses.
///
/// From the last position to the first, each is appended to its neighbours' lists. A list thus has its later
/// neighbours when its own turn comes; those move to its end, and the earlier ones follow at its start.
#[inline(never)]
pub fn list_arcs<S: Storage>(
    storage: &S,
    graph: &Graph<S>,
    order: &S::Array<Vertex>,
    arcs: &mut S::Array<Edge>,
) -> Result<()> {
    let (mut places, mut end) = (storage.filled(graph.vertices(), [0u32; 2])?, 0);
    for position in 0..graph.vertices() {
        prefetch::along(graph, &places, order, position, 1);
        let vertex = order.at(position)?;
        places.set(vertex, [position, end])?;
        end += graph.arcs(vertex)?.count() as u32;
    }
    for position in (0..graph.vertices()).rev() {
        prefetch::along(graph, &places, order, position, -1);
        let vertex = order.at(position)?;
        let neighbours = graph.arcs(vertex)?;
        let start = end - neighbours.clone().count() as u32;
        let filled = places.update(vertex, |[_, next]| std::mem::replace(next, start))?;
        (start..filled).rev().try_for_each(|slot| arcs.set(slot + (end - filled), arcs.at(slot)?))?;
        for arc in neighbours {
            let [tail, slot] =
                places.update(graph.arc(arc)?.0, |place| std::mem::replace(place, [place[0], place[1] + 1]))?;
            arcs.set(slot, Edge::new(tail, position))?;
        }
        end = start;
    }
    Ok(())
}
