//! Shortest paths in any undirected graph, after Kumar and Schwabe, *Improved Algorithms and Data Structures for Solving
//! Graph Problems in External Memory*.
//!
//! It is Dijkstra's algorithm, but it never asks whether a neighbour is settled, which would cost an I/O for each edge. It
//! offers every neighbour a distance, and so puts settled vertices back into the queue. A second queue takes them out again
//! in time: after u is settled, a neighbour v at the length w is settled by the time d(u) + w, and what it offers u is no less.

mod tournament;

use pdmlab_graph::{Adjacency, NONE, TreeRow, Vertex};
use pdmlab_primitives::{Key, PriorityQueue, Workspace};
use pdmlab_simulator::{Machine, Pager, Pair, Replacement, Result, Sink, Source, Stream, Writer};
use tournament::{Offer, TournamentTree};

/// The pager's frames, for the offsets of the adjacency lists and the marks of the settled vertices.
const FRAMES: usize = 4;

/// A distance, and then the number of edges on its path. So every edge lengthens a path, even if it has the weight 0.
type Time = (f64, u32);

/// The removal of a vertex is due just before the vertices of some time, and again just after them. A neighbour may have
/// been settled earlier and offered that very time, or it may be settled only then.
fn due(time: Time, is_after: bool) -> u128 {
    (time.0, time.1, is_after).pack()
}

/// A tree of shortest paths from `source`, with a row for each vertex, in no particular order.
///
/// O(V + scan(E) · log₂(V/M) + sort(E)) I/Os.
pub fn kumar_schwabe(machine: &Machine, graph: &Adjacency<f64>, source: Vertex) -> Result<Stream<TreeRow<f64>>> {
    pdmlab_graph::check_source(graph.vertices(), source)?;
    let pager = Pager::new(machine, FRAMES * Pager::frame_bytes(machine), Replacement::Lru)?;
    let (offsets, mut is_settled) = (pager.open(graph.offsets.clone()), pager.filled(graph.vertices().into(), 0u8)?);
    let (mut rows, part) = (Writer::new(machine)?, Workspace::new(machine, 3).part());
    let mut removals = PriorityQueue::<u128, Vertex>::new(machine, part)?;
    let mut tree = TournamentTree::new(machine, graph.vertices(), 2 * part)?;

    tree.offer(Offer { distance: 0.0, edges: 0, vertex: source, parent: NONE })?;
    while let Some(Offer { distance, edges, vertex, parent }) = tree.least()? {
        if let Some(Pair(time, settled)) = removals.pop_if(|time| time <= due((distance, edges), false))? {
            tree.remove(settled)?;
            if time % 2 == 0 {
                removals.push(Pair(time + 1, settled))?;
            }
            continue;
        }
        tree.remove(vertex)?;
        // Only a rounded sum can bring a settled vertex this far.
        if is_settled.get(vertex.into())? == 1 {
            continue;
        }
        is_settled.set(vertex.into(), 1)?;
        rows.push(TreeRow { vertex, parent, distance })?;
        let arcs = graph.neighbours.slice(offsets.get(vertex.into())?..offsets.get(u64::from(vertex) + 1)?);
        // The parent is known to be settled.
        arcs.scan()?.filter(|&Pair(head, _)| head != parent).for_each(|Pair(head, length)| {
            let offer = Offer { distance: distance + length, edges: edges + 1, vertex: head, parent: vertex };
            removals.push(Pair(due((offer.distance, offer.edges), false), vertex))?;
            tree.offer(offer)
        })?;
    }
    let unreached = is_settled.into_stream()?.scan()?.numbered().filter(|&(_, is_settled)| is_settled == 0);
    unreached.map(|(vertex, _)| TreeRow::unreached(vertex)).feed(&mut rows)?;
    rows.finish()
}
