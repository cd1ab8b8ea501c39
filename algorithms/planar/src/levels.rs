//! Theorem 3: the reduction from depth-first search to breadth-first search (section 4).
//!
//! A BFS of the vertex-on-face graph puts faces and vertices into levels. The graph Hᵢ of a level is a forest of
//! cycles and bridges (Lemma 6), and each of its components lies in a cycle of the level before.
//!
//! The paper finishes one level before it starts the next, which costs an I/O for each level. Here one pass finds the
//! walk round the outside of every component of every level. If a component's DFS follows that walk backward, then all
//! that depends on the level before is *where on the walk it starts*: the deepest vertex of a cycle is the first that
//! the walk reaches from there, and the edge that leads to it is the one that the tree leaves out. That one number is
//! sent from level to level by time-forward processing.

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Edge, EdgeList, Length, NONE, TreeRow, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::{lookup, scatter};
use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stream, Writer, source};

use crate::faces::{by_edge, darts, edges_with};
use crate::plane::tree_rows;
use crate::{Corner, Faces, Keyed, Plane};

/// A DFS tree of a plane graph from `source`, as a row for each vertex in no particular order. The distance is the
/// depth.
///
/// `bfs` is any breadth-first search, such as [`pdmlab_primitives::bfs::mehlhorn_meyer`], and runs as the phase
/// `bfs`. The rest takes O(sort(N)) I/Os and O(N/B) blocks, however many levels there are.
pub fn dfs_by_levels(
    machine: &Machine,
    plane: &Plane,
    source: Vertex,
    bfs: impl FnOnce(&Machine, &EdgeList, Vertex) -> Result<Stream<TreeRow<u32>>>,
) -> Result<Stream<TreeRow<u32>>> {
    let reduction = Reduction::new(machine, plane, source)?;
    let searched = machine.phase("bfs", || bfs(machine, &reduction.vertex_on_face, reduction.root))?;
    reduction.finish(machine, searched)
}

/// [`dfs_by_levels`] in two halves, so that the BFS between them can be left out of a measurement.
pub struct Reduction {
    /// The graph G† that is to be searched.
    pub vertex_on_face: EdgeList,
    /// Where the search is to start: a face at the source.
    pub root: Vertex,
    plane: Plane,
    source: Vertex,
    graph: Keyed,
    faces: Faces,
}

impl Reduction {
    /// What comes before the BFS.
    pub fn new(machine: &Machine, plane: &Plane, source: Vertex) -> Result<Self> {
        pdmlab_graph::check_source(plane.vertices, source)?;
        let graph = machine.phase("pair arcs", || plane.keyed(machine))?;
        let faces = machine.phase("faces", || Faces::of(machine, &graph))?;
        machine.phase("vertex-on-face graph", || {
            let vertex_on_face = faces.vertex_on_face(machine, &graph)?;
            let first = vertex_on_face.edges.scan()?.filter(|edge| edge.u == source).pull()?;
            let root = first.map_or(source, |edge| edge.v);
            Ok(Self { vertex_on_face, root, plane: plane.clone(), source, graph, faces })
        })
    }

    /// The DFS tree, from a BFS tree of G†.
    pub fn finish(self, machine: &Machine, searched: Stream<TreeRow<u32>>) -> Result<Stream<TreeRow<u32>>> {
        let Self { vertex_on_face, plane, source, graph, faces, .. } = self;
        let levels = machine.phase("levels", || Levels::of(machine, &graph, &faces, &searched))?;
        drop((graph, faces, vertex_on_face, searched));
        tree_rows(machine, plane.vertices, &plane.arcs, &levels.tree(machine, source)?, source)
    }
}

/// The edges of the source's component that matter. The others are chords of cycles, and so back edges.
pub(crate) struct Levels {
    /// The union of the graphs Hᵢ.
    within: Keyed,
    /// For each of its darts, whether it is on the outside: its face is of its own level, not of the next.
    is_outer: Stream<u8>,
    /// The attachment edges, from `u` to the next level, with the BFS depth of `u`.
    between: Stream<Pair<Edge<[u32; 2]>, u32>>,
}

impl Levels {
    fn of(machine: &Machine, graph: &Keyed, faces: &Faces, searched: &Stream<TreeRow<u32>>) -> Result<Self> {
        let (n, work) = (graph.vertices, Workspace::new(machine, 2));
        let depths = scatter(&work, searched.scan()?.map(|row| Pair(row.vertex, row.distance)))?;
        let of_tails =
            lookup(&work, darts(graph)?.map(|(tail, _)| tail), &depths.slice(0..n.into()))?.store(machine)?;
        let of_faces =
            lookup(&work, faces.corners.scan()?.map(|corner| corner.face), &depths.slice(n.into()..u64::MAX))?;
        let edges = edges_with(graph, &of_tails)?.zip(by_edge(of_faces));
        Self::from_depths(machine, n, edges.map(|((edge, ends), sides)| (edge, ends, sides)))
    }

    /// From each edge with its keys, and the depths in G† of its two ends and of the faces of its two darts.
    pub(crate) fn from_depths(
        machine: &Machine,
        vertices: u32,
        edges: impl Source<Item = (Edge<[u32; 2]>, [u32; 2], [u32; 2])>,
    ) -> Result<Self> {
        let (mut within, mut is_outer, mut between) =
            (Writer::new(machine)?, Writer::new(machine)?, Writer::new(machine)?);
        edges.for_each(|(edge, [of_u, of_v], sides)| {
            let [from_u, from_v] = edge.weight;
            if of_u < of_v {
                between.push(Pair(edge, of_u))?;
            } else if of_v < of_u {
                between.push(Pair(Edge { u: edge.v, v: edge.u, weight: [from_v, from_u] }, of_v))?;
            } else if of_u != u32::INFINITE && sides.iter().any(|&face| face < of_u) {
                within.push(edge)?;
                sides.into_iter().try_for_each(|face| is_outer.push(u8::from(face < of_u)))?;
            }
            Ok(())
        })?;
        Ok(Self {
            within: Keyed { vertices, edges: within.finish()? },
            is_outer: is_outer.finish()?,
            between: between.finish()?,
        })
    }

    /// A key of each edge of a DFS tree.
    pub(crate) fn tree(self, machine: &Machine, source: Vertex) -> Result<Stream<u32>> {
        let walks = machine.phase("walk round levels", || Faces::of(machine, &self.within))?;
        let (links, first) =
            machine.phase("place attachment edges", || place_attachments(machine, &self, &walks, source))?;
        let mut tree = Writer::new(machine)?;
        let starts = machine.phase("attach levels", || attach_levels(machine, &links, first, &mut tree))?;
        machine.phase("cut cycles", || cut_cycles(machine, &self, &walks, &starts, &mut tree))?;
        tree.finish()
    }
}

/// An attachment edge. A component is named by its outer face, and a place on its walk is a [`Corner`].
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Link {
    depth: u32,
    key: u32,
    /// The dart by which the walk reaches the upper end along the enclosing cycle.
    upper: Corner,
    /// The dart by which the walk leaves the lower end. A lone vertex has a face number of its own.
    lower: Corner,
}

/// A dart at its tail.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Spoke {
    tail: Vertex,
    key: u32,
    /// For an attachment edge, twice its number, plus 1 at its lower end. Else [`WITHIN`] or [`PRIMER`].
    kind: u32,
    /// For a dart within a level: where it and its twin lie.
    corners: [Corner; 2],
}

const WITHIN: u32 = NONE;
/// A copy of such a dart that is sorted first, so that the scan of a vertex starts out knowing what comes round last.
const PRIMER: u32 = NONE - 1;

/// An attachment edge lies in the corner before the next dart within the level. Also returns where the source's
/// walk starts.
fn place_attachments(
    machine: &Machine,
    levels: &Levels,
    walks: &Faces,
    source: Vertex,
) -> Result<(Stream<Link>, Option<Corner>)> {
    let (work, mut first) = (Workspace::new(machine, 2), None);
    let mut spokes = work.sorter(|spoke: &Spoke| (spoke.tail, spoke.kind != PRIMER, Reverse(spoke.key)))?;
    let corners = by_edge(walks.corners.scan()?).flat_map(|[one, other]| [[one, other], [other, one]]);
    darts(&levels.within)?.zip(corners).zip(levels.is_outer.scan()?).for_each(
        |(((tail, key), corners), is_outer)| {
            first = first.or((tail == source && is_outer == 1).then_some(corners[0]));
            [PRIMER, WITHIN].into_iter().try_for_each(|kind| spokes.push(Spoke { tail, key, kind, corners }))
        },
    )?;
    levels.between.scan()?.numbered().for_each(|(number, Pair(Edge { u, v, weight: keys }, _))| {
        (0..2).try_for_each(|end| {
            spokes.push(Spoke { tail: [u, v][end], key: keys[end], kind: 2 * number + end as u32, ..Spoke::zeroed() })
        })
    })?;

    let mut next = Spoke { tail: NONE, ..Spoke::zeroed() };
    let places = spokes.finish()?.filter_map(|spoke| {
        next = if spoke.kind >= PRIMER { spoke } else { next };
        let alone = Corner { face: walks.count() + spoke.tail, rank: 0 };
        let place = if next.tail == spoke.tail { next.corners[1 - spoke.kind as usize % 2] } else { alone };
        (spoke.kind < PRIMER).then_some(Pair(spoke.kind, place))
    });
    let places = by_edge(work.sort(places, |&Pair(end, _)| end)?);
    let links = levels.between.scan()?.zip(places);
    let links = links.map(|(Pair(edge, depth), [upper, lower])| Link {
        depth,
        key: { edge.weight }[0],
        upper: upper.1,
        lower: lower.1,
    });
    Ok((links.store(machine)?, first))
}

/// How long the walk takes from the dart of rank `start` to that of `rank`, in a measure that only keeps the order.
fn delay(start: u32, rank: u32) -> u32 {
    start.wrapping_sub(rank)
}

/// Hangs each component from the deepest vertex that it has an edge to. Returns where each one's walk starts.
fn attach_levels(
    machine: &Machine,
    links: &Stream<Link>,
    first: Option<Corner>,
    tree: &mut Writer<u32>,
) -> Result<Stream<Corner>> {
    let work = Workspace::new(machine, 2);
    let mut links = work.sort(links.scan()?, |link| (link.depth, link.upper.face, link.lower.face))?.peekable();
    let (mut pending, mut starts) = (work.priority_queue::<u64, u32>()?, Writer::new(machine)?);
    let name = |depth: u32, face: u32| u64::from(depth) << 32 | u64::from(face);
    first.map(|start| pending.push(Pair(name(1, start.face), start.rank))).transpose()?;
    while let Some(Pair(component, rank)) = pending.pull()? {
        starts.push(Corner { face: component as u32, rank })?;
        while let Some(mut deepest) = links.pull_if(|link| name(link.depth, link.upper.face) == component)? {
            while let Some(link) = links.pull_if(|link| link.lower.face == deepest.lower.face)? {
                deepest = if delay(rank, link.upper.rank) < delay(rank, deepest.upper.rank) { link } else { deepest };
            }
            tree.push(deepest.key)?;
            pending.push(Pair(name(deepest.depth + 2, deepest.lower.face), deepest.lower.rank))?;
        }
    }
    starts.finish()
}

/// Adds every edge within a level to the tree, but for the first of each cycle that its walk meets.
fn cut_cycles(
    machine: &Machine,
    levels: &Levels,
    walks: &Faces,
    starts: &Stream<Corner>,
    tree: &mut Writer<u32>,
) -> Result<()> {
    let work = Workspace::new(machine, 2);
    let mut on_cycles = work.sorter(|&[component, cycle, ..]: &[u32; 4]| (component, cycle))?;
    edges_with(&levels.within, &walks.corners)?.zip(by_edge(levels.is_outer.scan()?)).for_each(
        |((edge, [one, other]), is_outer)| {
            let ([key, _], (outer, inner)) = (edge.weight, if is_outer[0] == 1 { (one, other) } else { (other, one) });
            if is_outer == [1, 1] { tree.push(key) } else { on_cycles.push([outer.face, inner.face, outer.rank, key]) }
        },
    )?;
    let (mut on_cycles, mut starts) =
        (on_cycles.finish()?.peekable(), work.sort(starts.scan()?, |start| start.face)?.peekable());
    while let Some([component, cycle, rank, key]) = on_cycles.pull()? {
        while starts.pull_if(|start| start.face < component)?.is_some() {}
        let start = starts.peek()?.map_or(0, |start| start.rank);
        let mut first_met = (delay(start, rank), key);
        source::from_fn(|| on_cycles.pull_if(|&[_, other, ..]| other == cycle)).for_each(|[_, _, rank, key]| {
            let met = (delay(start, rank), key);
            let (_, later) = first_met.max(met);
            first_met = first_met.min(met);
            tree.push(later)
        })?;
    }
    Ok(())
}
