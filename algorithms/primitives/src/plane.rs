//! Embedded planar graphs on disk.

use pdmlab_graph::{Edge, EdgeList, Unit, Weight};
use pdmlab_simulator::{Error, Machine, Record, Result, Source, Stream, source};

use crate::Workspace;

/// A simple graph with a planar embedding.
#[derive(Clone)]
pub struct Plane<W = Unit> {
    /// The vertices are `0..vertices`.
    pub vertices: u32,
    /// Both arcs of each edge, grouped by tail; those of one tail are in their order round it. An arc has the weight
    /// of its edge as seen from its tail.
    pub arcs: Stream<Edge<W>>,
}

/// An embedded graph as a list of edges, each with the *keys* of its arcs from `u` and from `v`: their positions in
/// [`Plane::arcs`]. Keys give the order round a vertex in any subgraph, and name an edge under any numbering.
///
/// Edge number `e` has the *darts* `2e`, from `u`, and `2e + 1`, from `v`.
pub type Keyed = EdgeList<[u32; 2]>;

/// Brings the two arcs of each edge together, by ascending ends. One sort, in one part of `work`.
pub fn twins<P: Record, S: Source<Item = Edge<P>>>(
    work: &Workspace,
    arcs: S,
) -> Result<impl Source<Item = [Edge<P>; 2]> + use<P, S>> {
    let mut arcs = work.sort(arcs, |arc| (arc.u.min(arc.v), arc.u.max(arc.v)))?;
    Ok(source::from_fn(move || {
        let Some(arc) = arcs.pull()? else { return Ok(None) };
        let (u, v) = arc.ends();
        let twin = arcs.pull()?.filter(|twin| twin.ends() == (v, u));
        let twin = twin.ok_or_else(|| Error::input(format!("the arc from {u} to {v} has no twin, or is repeated")))?;
        Ok(Some([arc, twin]))
    }))
}

impl<W: Weight> Plane<W> {
    /// Refuses a graph whose arcs cannot be numbered in 31 bits.
    #[doc(hidden)]
    pub fn check_size(&self) -> Result<()> {
        if self.arcs.len() < 1 << 31 {
            Ok(())
        } else {
            Err(Error::input("the graph has too many edges to number its arcs"))
        }
    }
}

impl Plane {
    /// The graph as a list of edges. One sort.
    pub fn keyed(&self, machine: &Machine) -> Result<Keyed> {
        self.check_size()?;
        let arcs = self.arcs.scan()?.numbered().map(|(key, arc)| arc.with_weight(key));
        let edges =
            twins(&Workspace::new(machine, 1), arcs)?.map(|[arc, twin]| arc.with_weight([arc.weight, twin.weight]));
        Ok(Keyed { vertices: self.vertices, edges: edges.store(machine)? })
    }
}
