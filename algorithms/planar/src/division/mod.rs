//! A division of a plane graph into small regions with small boundaries, without a breadth-first search.
//!
//! A [walk round a spanning forest](tour) lays the graph out along a line, which is [cut into pieces](coarse) that fit
//! in memory. Each piece is then [split into regions](regions) there.

mod coarse;
mod lipton_tarjan;
mod map;
mod regions;
mod split;
mod tour;

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Edge, Unit, Vertex, Weight};
use pdmlab_primitives::Workspace;
use pdmlab_simulator::{Error, ErrorKind, Machine, Pair, Result, Source, Stream};

use self::coarse::{Line, PLACES_IN_NODE};
use self::regions::{KeyedEdge, Pieces};
pub(crate) use self::split::not_planar;
pub(crate) use self::tour::Chord;
use self::tour::{Placed, Tour};
use crate::Plane;

/// The size of a region of a [`Division`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Region {
    /// The number of its vertices.
    pub vertices: u32,
    /// How many of them are on its boundary, and so in another region too.
    pub boundary: u32,
    /// The number of its edges.
    pub edges: u32,
}

/// A partition of the edges into regions. A region need not be connected, and an isolated vertex is in none.
#[non_exhaustive]
pub struct Division<W = Unit> {
    /// The size r that it was made for: no region has more vertices, nor more than 12√r on its boundary.
    pub size: u32,
    /// The size of all boundaries together. A vertex counts once for each of its regions.
    pub boundary: u64,
    /// The regions.
    pub regions: Stream<Region>,
    /// The vertices of one region after another, each with its boundary first.
    pub vertices: Stream<Vertex>,
    /// The edges of one region after another. An end is a position among the vertices of that region.
    pub edges: Stream<Edge<W>>,
}

impl<W: Weight> Division<W> {
    /// Scans each edge, between vertices of the graph, with its region. It holds the vertices of one region in memory.
    pub fn scan_edges(&self, machine: &Machine) -> Result<impl Source<Item = (Edge<W>, u32)> + use<W>> {
        let most = self.vertices.len().min(self.size.into()) as usize;
        let (lease, mut names) = (machine.lease("region", most * size_of::<Vertex>())?, Vec::with_capacity(most));
        let owners = self.regions.scan()?.numbered().flat_map(|(number, region)| {
            (0..region.edges).map(move |edge| (number, (edge == 0).then_some(region.vertices)))
        });
        let mut vertices = self.vertices.scan()?;
        Ok(self.edges.scan()?.zip(owners).try_map(move |(edge, (region, new_vertices))| {
            let _held = &lease;
            if let Some(count) = new_vertices {
                names.clear();
                (0..count).try_for_each(|_| vertices.expect_next().map(|vertex| names.push(vertex)))?;
            }
            Ok((Edge { u: names[edge.u as usize], v: names[edge.v as usize], ..edge }, region))
        }))
    }

    /// Scans the boundary of one region after another, each vertex with that region.
    pub fn scan_boundary(&self) -> Result<impl Source<Item = (Vertex, u32)> + use<W>> {
        let on_boundary = self.regions.scan()?.numbered().flat_map(|(number, region)| {
            (0..region.vertices).map(move |position| (position < region.boundary).then_some(number))
        });
        Ok(self.vertices.scan()?.zip(on_boundary).filter_map(|(vertex, region)| Some((vertex, region?))))
    }
}

/// Divides a plane graph into regions of at most r vertices, with at most 12√r on each one's boundary. Here r is
/// `size`, which is at least 2, or what fits in memory if that is less.
///
/// On every graph, the boundaries together have O(N/√r + N · log(N/M)/√M) vertices, each counted once for each of its
/// regions. O(sort(N)) I/Os in expectation and O(N/B) blocks, with any memory.
///
/// ```
/// use pdmlab_graph::Edge;
/// use pdmlab_planar::{Plane, divide};
/// use pdmlab_simulator::{Machine, Params, Source, source};
///
/// let machine = Machine::new(Params::new(2, 8, 4096)?);
/// let cycle = (0..1000).flat_map(|u| [1, 999].map(|step| Edge::new(u, (u + step) % 1000)));
/// let plane = Plane { vertices: 1000, arcs: source::iter(cycle).store(&machine)? };
/// let regions = divide(&machine, &plane, 100)?.regions.to_vec()?;
/// assert!(regions.iter().all(|region| region.vertices <= 100));
/// assert_eq!(regions.iter().map(|region| region.edges).sum::<u32>(), 1000);
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
#[inline(never)]
pub fn divide<W: Weight>(machine: &Machine, plane: &Plane<W>, size: u32) -> Result<Division<W>> {
    if size < 2 {
        return Err(Error::input(format!("the size of a region is {size}, and an edge needs 2 vertices")));
    }
    Layout::of(machine, plane)?.divide(machine, size, None)
}

/// A plane graph along the line of its [tour].
pub(crate) struct Layout<W = Unit> {
    /// By the start of their chords.
    pub(crate) edges: Stream<Placed<W>>,
    line: Line,
}

impl<W: Weight> Layout<W> {
    #[inline(never)]
    pub(crate) fn of(machine: &Machine, plane: &Plane<W>) -> Result<Self> {
        plane.check_size()?;
        let (tour, places) = (Tour::of(machine, plane)?, plane.arcs.len() as u32);
        let (line, edges) =
            machine.phase("place edges", || Line::finest(machine, places, tour.place_edges(machine, plane)?))?;
        Ok(Self { edges, line })
    }

    /// As [`divide`]. The `terminal` counts as a boundary vertex even if it is in one region only.
    #[inline(never)]
    pub(crate) fn divide(self, machine: &Machine, size: u32, terminal: Option<Vertex>) -> Result<Division<W>> {
        // The walk passes the arcs of a vertex in their order round it.
        let keyed = |Pair(edge, chord): Placed<W>| Pair(edge, [chord.from, chord.to()]);
        divide_along(machine, &self.line, move || Ok(self.edges.scan()?.map(keyed)), size, terminal)
    }

    /// Divides the vertex-on-face graph, of which `corners` has the edge at each place, from its vertex to its face.
    pub(crate) fn divide_corners(
        &self,
        machine: &Machine,
        corners: Stream<Edge>,
        size: u32,
        terminal: Vertex,
    ) -> Result<Division> {
        // Faces see the line from its other side.
        let edges = move || Ok(corners.scan()?.numbered().map(|(place, edge)| Pair(edge, [place, !place])));
        divide_along(machine, &self.line.fully_loaded(machine)?, edges, size, Some(terminal))
    }
}

/// How many edges fit in memory while they are split or searched, even if each has two ends of its own.
pub(crate) fn room_for_edges<W>(machine: &Machine) -> u32 {
    (Workspace::new(machine, 1).part() / (80 + size_of::<W>())).min(1 << 30) as u32
}

fn divide_along<W: Weight, S: Source<Item = KeyedEdge<W>>>(
    machine: &Machine,
    line: &Line,
    edges: impl FnOnce() -> Result<S>,
    size: u32,
    terminal: Option<Vertex>,
) -> Result<Division<W>> {
    let room = room_for_edges::<W>(machine);
    if room < PLACES_IN_NODE {
        return Err(Error::new(ErrorKind::Budget, format!("out of memory: a piece holds only {room} edges; raise M")));
    }
    let of_nodes = machine.phase("contract and split", || line.pieces(machine, room, room))?;
    let pieces = machine.phase("gather pieces", || Pieces::gather(machine, edges()?, &of_nodes, room, terminal))?;
    machine.phase("split into regions", || pieces.split(machine, size.min(2 * room), room))
}
