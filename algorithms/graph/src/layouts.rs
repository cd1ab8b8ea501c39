//! How a graph without an embedding lies on disk.

use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Machine, Pair, Record, Result, Sink, Source, Stream, Writer};

use crate::{Edge, Unit, Vertex, Weight};

/// A simple undirected graph as a stream of its edges, each once, in no order that an algorithm may rely on.
#[derive(Clone)]
pub struct EdgeList<W = Unit> {
    /// The vertices are `0..vertices`.
    pub vertices: u32,
    /// The edges.
    pub edges: Stream<Edge<W>>,
}

impl<W: Record> EdgeList<W> {
    /// Scans the edges without their weights.
    pub fn plain_edges(&self) -> Result<Boxed<'static, Edge>> {
        Ok(Box::new(self.edges.scan()?.map(|edge| edge.with_weight(Unit))))
    }
}

impl<W: Weight> EdgeList<W> {
    /// Scans both arcs of every edge.
    pub fn arcs(&self) -> Result<impl Source<Item = Edge<W>> + use<W>> {
        Ok(self.edges.scan()?.flat_map(|edge| [edge, edge.reversed()]))
    }
}

/// A graph as adjacency arrays, for algorithms with random access.
#[derive(Clone)]
pub struct Adjacency<W = Unit> {
    /// The neighbours of `v` are at `offsets[v]..offsets[v + 1]`.
    pub offsets: Stream<u64>,
    /// The head and weight of every arc, grouped by tail.
    pub neighbours: Stream<Pair<Vertex, W>>,
}

impl<W: Weight> Adjacency<W> {
    /// Lays down arcs that come grouped by tail, in ascending order of tails.
    pub fn from_sorted_arcs(machine: &Machine, vertices: u32, arcs: impl Source<Item = Edge<W>>) -> Result<Self> {
        let (mut offsets, mut neighbours) = (Writer::new(machine)?, Writer::new(machine)?);
        let mut arcs = arcs.peekable();
        offsets.push(0)?;
        for tail in 0..vertices {
            while let Some(arc) = arcs.pull_if(|arc| arc.u == tail)? {
                neighbours.push(Pair(arc.v, arc.weight))?;
            }
            offsets.push(neighbours.len())?;
        }
        if let Some(arc) = arcs.pull()? {
            return Err(pdmlab_simulator::Error::input(format!("the arc {:?} is out of order", arc.ends())));
        }
        Ok(Self { offsets: offsets.finish()?, neighbours: neighbours.finish()? })
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        self.offsets.len() as u32 - 1
    }

    /// Scans every arc, grouped by tail.
    pub fn arcs(&self) -> Result<impl Source<Item = Edge<W>> + use<W>> {
        let mut ends = self.offsets.slice(1..u64::MAX).scan()?.numbered();
        let mut neighbours = self.neighbours.scan()?;
        let (mut u, mut end, mut position) = (0, 0, 0);
        Ok(pdmlab_simulator::source::from_fn(move || {
            let Some(Pair(v, weight)) = neighbours.pull()? else { return Ok(None) };
            while position == end {
                (u, end) = ends.expect_next()?;
            }
            position += 1;
            Ok(Some(Edge { u, v, weight }))
        }))
    }
}
