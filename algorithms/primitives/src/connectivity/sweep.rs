//! Sibeyn's sweep.

use pdmlab_graph::{Edge, Vertex};
use pdmlab_simulator::source::Peekable;
use pdmlab_simulator::{Machine, Pair, Queue, Record, Result, Sink, Source, Stream, Writer};

use crate::{PriorityQueue, Workspace};

/// What becomes of an edge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    /// It joins two trees of the forest.
    Taken,
    /// Its ends are connected without it.
    Dropped,
}

/// An edge waits at its greater end. Keys complement that end, since the sweep descends.
#[inline]
fn key(u: Vertex, v: Vertex) -> u64 {
    u64::from(!u.max(v)) << 32 | u64::from(u.min(v))
}

/// The edge of a key, from its greater end.
fn edge_of<P>(key: u64, weight: P) -> Edge<P> {
    Edge { u: !(key >> 32) as Vertex, v: key as Vertex, weight }
}

/// The edges that wait: those of the input in a sort, where they are smaller, and those that have moved in a queue.
struct Waiting<S: Source, P> {
    given: Peekable<S>,
    moved: PriorityQueue<u64, P>,
}

impl<S: Source<Item = Pair<u64, P>>, P: Record> Waiting<S, P> {
    #[inline]
    fn least_key(&mut self) -> Result<Option<u64>> {
        Ok(self.given.peek()?.into_iter().chain(self.moved.peek()).map(|Pair(key, _)| key).min())
    }

    /// Removes an edge with this key, if it is the least.
    #[inline]
    fn pop(&mut self, key: u64) -> Result<Option<P>> {
        let edge = match self.given.pull_if(|&Pair(next, _)| next == key)? {
            None => self.moved.pop_if(|next| next == key)?,
            given => given,
        };
        Ok(edge.map(|Pair(_, payload)| payload))
    }
}

/// Contracts the vertices from the last down to number `kept`, each along its best edge. Returns the edges among the
/// kept vertices, and reports the fate of all others. Of equally good edges, the one to the least neighbour is taken.
///
/// The ends of an edge change as it goes. It keeps the `payload` of the edge that it was at first.
pub(super) fn sweep<W: Record, P: Record>(
    machine: &Machine,
    kept: u32,
    edges: impl Source<Item = Edge<W>>,
    payload: impl Fn(Edge<W>) -> P,
    is_better: impl Fn(P, P) -> bool,
    mut report: impl FnMut(Edge<P>, Fate) -> Result<()>,
) -> Result<Stream<Edge<P>>> {
    let mut given = Workspace::new(machine, 1).sorter(|edge: &Edge<W>| key(edge.u, edge.v))?;
    let mut core = Writer::new(machine)?;
    edges.for_each(|edge| match edge.ends() {
        (u, v) if u == v => report(edge.with_weight(payload(edge)), Fate::Dropped),
        (u, v) if u.max(v) < kept => core.push(edge.with_weight(payload(edge))),
        _ => given.push(edge),
    })?;
    let given = given.finish_sparingly()?.map(|edge| Pair(key(edge.u, edge.v), payload(edge))).peekable();
    let mut incident = Queue::new(machine)?;
    let moved = Workspace::leaving(machine, 0, 1).priority_queue()?.expecting_keys_up_to(key(kept, kept));
    let mut waiting = Waiting { given, moved };

    while let Some(first) = waiting.least_key()? {
        let mut best: Option<Edge<P>> = None;
        while let Some(key) = waiting.least_key()?.filter(|key| key >> 32 == first >> 32) {
            let mut edge = edge_of(key, waiting.pop(key)?.expect("the key is the least"));
            while let Some(mut parallel) = waiting.pop(key)? {
                if is_better(parallel, edge.weight) {
                    (parallel, edge.weight) = (edge.weight, parallel);
                }
                report(edge_of(key, parallel), Fate::Dropped)?;
            }
            let is_best = best.is_none_or(|best| is_better(edge.weight, best.weight));
            if let Some(worse) = if is_best { best.replace(edge) } else { Some(edge) } {
                incident.push(Pair(worse.v, worse.weight))?;
            }
        }
        let best = best.expect("the vertex has an edge");
        report(best, Fate::Taken)?;
        while let Some(Pair(u, weight)) = incident.pop()? {
            if u.max(best.v) < kept {
                core.push(Edge { u, v: best.v, weight })?;
            } else {
                waiting.moved.push(Pair(key(u, best.v), weight))?;
            }
        }
    }
    core.finish()
}
