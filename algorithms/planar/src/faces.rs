//! Faces, the dual graph and the vertex-on-face graph, in O(sort(N)) I/Os.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Edge, EdgeList, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::distinct;
use pdmlab_primitives::list::{List, propagate};
use pdmlab_simulator::{Error, Machine, Record, Result, Sink, Source, Stream, Writer, source};

use crate::Keyed;

/// Where a dart lies. Its face fills the corner at its tail between it and the dart before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Corner {
    /// Its face.
    pub face: u32,
    /// How many darts follow it on the walk round that face, which ends anywhere.
    pub rank: u32,
}

/// The faces of an embedded graph. Each component has an outer face of its own, and an isolated vertex has none.
pub struct Faces {
    /// For each dart.
    pub corners: Stream<Corner>,
    /// For each face, the number of its darts.
    pub sizes: Stream<u32>,
}

/// Takes a source with a record for each dart two at a time: a pair for each edge.
pub(crate) fn by_edge<T>(mut darts: impl Source<Item = T>) -> impl Source<Item = [T; 2]> {
    source::from_fn(move || darts.pull()?.map(|first| Ok([first, darts.expect_next()?])).transpose())
}

/// Scans the tail and key of each dart.
pub(crate) fn darts(graph: &Keyed) -> Result<impl Source<Item = (Vertex, u32)> + use<>> {
    Ok(graph.edges.scan()?.flat_map(|Edge { u, v, weight: [from_u, from_v] }| [(u, from_u), (v, from_v)]))
}

/// Scans each edge with a table's entries for its two darts.
pub(crate) fn edges_with<T: Record>(
    graph: &Keyed,
    table: &Stream<T>,
) -> Result<impl Source<Item = (Edge<[u32; 2]>, [T; 2])> + use<T>> {
    Ok(graph.edges.scan()?.zip(by_edge(table.scan()?)))
}

impl Faces {
    /// A face is a cycle of darts: after each comes the one that follows its twin round its head.
    pub fn of(machine: &Machine, graph: &Keyed) -> Result<Self> {
        let leaving = darts(graph)?.numbered().map(|(dart, (tail, key))| [tail, key, dart]);
        let (mut leaving, mut first) =
            (Workspace::new(machine, 2).sort(leaving, |&[tail, key, _]| (tail, key))?.peekable(), None);
        let links = source::from_fn(move || {
            let Some([vertex, _, dart]) = leaving.pull()? else { return Ok(None) };
            let first_dart = *first.get_or_insert(dart);
            let next = leaving.peek()?.filter(|&[tail, ..]| tail == vertex).map(|[_, _, next]| next);
            first = next.and(first);
            Ok(Some(Edge::new(dart ^ 1, next.unwrap_or(first_dart))))
        });
        let mut sizes = Writer::new(machine)?;
        let new_face =
            |walk: List<u32>| sizes.push(walk.length).map(|()| Corner { face: sizes.len() as u32 - 1, rank: 0 });
        let earlier = |later: Corner, distance| Corner { rank: later.rank + distance, ..later };
        let corners = propagate(machine, 2 * graph.edges.len() as u32, links, new_face, earlier)?;
        let corners =
            corners.map_err(|malformed| Error::misuse(format!("a walk round a face is broken: {malformed:?}")))?;
        Ok(Self { corners, sizes: sizes.finish()? })
    }

    /// The number of faces.
    pub fn count(&self) -> u32 {
        self.sizes.len() as u32
    }

    /// Scans the dual graph: for each edge, the faces of its two darts. It may have loops and parallel edges.
    pub fn dual(&self) -> Result<impl Source<Item = Edge> + use<>> {
        Ok(by_edge(self.corners.scan()?).map(|[one, other]| Edge::new(one.face, other.face)))
    }

    /// The vertex-on-face graph G†, in which face `f` is the vertex `n + f`. Its edges run from a vertex to a face, in
    /// ascending order.
    pub fn vertex_on_face(&self, machine: &Machine, graph: &Keyed) -> Result<EdgeList> {
        let n = graph.vertices;
        let incidences =
            darts(graph)?.zip(self.corners.scan()?).map(|((tail, _), corner)| Edge::new(tail, n + corner.face));
        let edges = distinct(Workspace::new(machine, 1).sort(incidences, |edge| edge.ends())?, |edge| edge.ends());
        Ok(EdgeList { vertices: n + self.count(), edges: edges.store(machine)? })
    }
}
