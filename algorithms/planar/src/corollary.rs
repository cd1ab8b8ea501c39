//! Corollary 1: Theorem 3 on top of the BFS of [`shortest_paths`](crate::shortest_paths).
//!
//! The vertex-on-face graph G† has an edge for each corner of G, and the walk of a [`Layout`] passes every corner once.
//! The vertices lie on one side of its line and the faces on the other. So G† needs no walk of its own to be divided,
//! and two stacks tell the vertex and the face of each corner.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Edge, NONE, TreeRow, Unit, Vertex};
use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stack, Stream, Writer, source};

use crate::Plane;
use crate::division::{Chord, Layout, not_planar};
use crate::levels::Levels;
use crate::paths::{region_size, search};
use crate::plane::tree_rows;

/// A DFS tree of a plane graph from `source`, as a row for each vertex in no particular order. The distance is the
/// depth.
///
/// If M ≥ (DB · log DB)², it takes O(sort(N)) I/Os in expectation. With less memory the answer is still right.
pub fn dfs(machine: &Machine, plane: &Plane, source: Vertex) -> Result<Stream<TreeRow<u32>>> {
    pdmlab_graph::check_source(plane.vertices, source)?;
    let layout = machine.phase("lay out", || Layout::of(machine, plane))?;
    let (corners, nodes, root) = machine.phase("vertex-on-face graph", || vertex_on_face(machine, &layout, source))?;
    let searched = machine.phase("bfs", || {
        let size = region_size::<Unit>(machine, corners.len());
        search(machine, machine.phase("divide", || layout.divide_corners(machine, corners, size, root))?, nodes, root)
    })?;
    let (levels, arcs) = machine.phase("levels", || {
        let (mut rows, mut arcs) = (searched.scan()?, Writer::new(machine)?);
        let steps = walk(machine, &layout, || Ok(rows.expect_next()?.distance))?;
        let steps = steps.try_map(|step| arcs.push(step.arc).map(|()| step));
        let edges = steps.filter_map(|Step { labels: back, twin, .. }| {
            let Open { edge, chord, labels: along } = twin?;
            Some((edge.with_weight([chord.from, chord.to()]), [along[TAIL], back[TAIL]], [along[FACE], back[FACE]]))
        });
        let levels = Levels::from_depths(machine, plane.vertices, edges)?;
        arcs.finish().map(|arcs| (levels, arcs))
    })?;
    drop((layout, searched));
    tree_rows(machine, plane.vertices, &arcs, &levels.tree(machine, source)?, source)
}

/// The edge of G† at each place, from its vertex to its face; the number of vertices of G†; and a face at the source.
/// An isolated source gets a face without edges.
fn vertex_on_face(machine: &Machine, layout: &Layout, source: Vertex) -> Result<(Stream<Edge>, u32, Vertex)> {
    let (mut count, mut root) = (0, None);
    let next_number = || {
        count += 1;
        Ok(count - 1)
    };
    let corners = walk(machine, layout, next_number)?.map(|Step { arc, labels, .. }| {
        root = root.or((arc.u == source).then_some(labels[FACE]));
        Edge::new(labels[TAIL], labels[FACE])
    });
    let corners = corners.store(machine)?;
    Ok((corners, count + 1, root.unwrap_or(count)))
}

/// The labels of an arc's tail, and of the face in the corner before it.
type Labels = [u32; 2];
const TAIL: usize = 0;
const FACE: usize = 1;

/// An edge of which the walk has passed one arc.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Open {
    edge: Edge,
    chord: Chord,
    labels: Labels,
}

struct Step {
    arc: Edge,
    labels: Labels,
    /// Its twin, if that came earlier.
    twin: Option<Open>,
}

/// The arcs in the order of their places. Each vertex and each face gets a `new_label` when it is first met.
///
/// An edge of the forest leads to a new vertex and any other edge to a new face, until its twin leads back.
fn walk(
    machine: &Machine,
    layout: &Layout,
    mut new_label: impl FnMut() -> Result<u32>,
) -> Result<impl Source<Item = Step>> {
    let (mut edges, mut open) = (layout.edges.scan()?.peekable(), [Stack::<Open>::new(machine)?, Stack::new(machine)?]);
    let (mut at, mut current) = (NONE, [0; 2]);
    Ok(source::iter(0..2 * layout.edges.len() as u32).try_map(move |place| {
        if let Some(Pair(edge, chord)) = edges.pull_if(|&Pair(_, chord)| chord.from == place)? {
            if edge.u != at {
                current = [new_label()?, new_label()?];
            }
            let (labels, side) = (current, if chord.is_in_forest() { TAIL } else { FACE });
            open[side].push(Open { edge, chord, labels })?;
            (at, current[side]) = (if side == TAIL { edge.v } else { edge.u }, new_label()?);
            return Ok(Step { arc: edge, labels, twin: None });
        }
        for side in [TAIL, FACE] {
            if let Some(twin) = open[side].pop_if(|twin| twin.chord.to() == place)? {
                let labels = current;
                (at, current[side]) = (if side == TAIL { twin.edge.u } else { at }, twin.labels[side]);
                return Ok(Step { arc: twin.edge.reversed(), labels, twin: Some(twin) });
            }
        }
        Err(not_planar())
    }))
}
