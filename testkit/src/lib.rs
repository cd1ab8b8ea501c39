//! Inputs and machines that the tests of several crates share.

use pdmlab_check as check;
use pdmlab_graph::generate::{General, Outerplanar, Shuffle};
use pdmlab_graph::{Adjacency, Edge, EdgeList, Embedding, Length, NONE, TreeRow, Unit, Weight};
use pdmlab_simulator::{Machine, Params, Record, Result, Source, Stream, source};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A machine in RAM.
pub fn machine(disks: u64, block: u64, memory: u64) -> Machine {
    Machine::new(Params::new(disks, block, memory).unwrap())
}

/// A tiny machine whose sizes divide nothing.
pub fn tiny() -> Machine {
    machine(3, 7, 1024)
}

/// Machines of several shapes at exactly the least memory, max(32·DB, 1024), and one a little above it.
pub fn smallest_machines() -> [Machine; 5] {
    [machine(1, 1, 1024), tiny(), machine(1, 32, 1024), machine(2, 32, 2048), machine(2, 40, 2999)]
}

/// A seeded generator.
pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Runs `work` as a stage, so that the heap limit applies, and returns its result with its I/Os.
pub fn solve<R>(machine: &Machine, work: impl FnOnce() -> Result<R>) -> (R, u64) {
    let before = machine.counts().ios;
    let result = machine.stage("solve", work).unwrap();
    (result, machine.counts().ios - before)
}

/// Writes records to a stream.
pub fn store<T: Record>(machine: &Machine, records: impl IntoIterator<Item = T>) -> Stream<T> {
    source::iter(records).store(machine).unwrap()
}

/// Weights with zeros, ties and long detours: where shortest-path trees go wrong.
pub fn awkward_weight(rng: &mut ChaCha8Rng) -> f64 {
    *[0.0, 0.0, 1.0, 1.0, 2.0, 0.25, 7.0, 1000.0].choose(rng).unwrap()
}

/// A tree in the form that the checkers take.
pub fn tree_rows<L: Length>(rows: &Stream<TreeRow<L>>) -> Vec<check::TreeRow> {
    let convert = |TreeRow { vertex, parent, distance }: TreeRow<L>| check::TreeRow {
        vertex,
        parent: (parent != NONE).then_some(parent),
        distance: distance.finite(),
    };
    rows.scan().unwrap().map(convert).into_vec().unwrap()
}

/// The ends of each edge in a stream.
pub fn ends<W: Weight>(edges: &Stream<Edge<W>>) -> Vec<(u32, u32)> {
    edges.scan().unwrap().map(Edge::ends).into_vec().unwrap()
}

/// A graph in memory.
#[derive(Clone, Debug)]
pub struct Sample<W: Weight = Unit> {
    /// The number of vertices.
    pub n: u32,
    /// Each edge once.
    pub edges: Vec<Edge<W>>,
}

impl Sample {
    /// From the ends of its edges.
    pub fn new(n: u32, edges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        Self { n, edges: edges.into_iter().map(|(u, v)| Edge::new(u, v)).collect() }
    }

    /// A generated graph, in boundary order.
    pub fn of(family: Outerplanar, n: u32, seed: u64) -> Self {
        let mut edges = Vec::new();
        let mut collect = |u, v| {
            edges.push((u, v));
            Ok(())
        };
        family.edges(&tiny(), n, seed, &mut collect).unwrap();
        Self::new(n, edges)
    }

    /// Every graph on the vertices `0..n`.
    pub fn every(n: u32) -> impl Iterator<Item = Self> + Clone {
        let pairs: Vec<_> = (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
        (0..1u64 << pairs.len()).map(move |chosen| {
            Self::new(n, pairs.iter().enumerate().filter(|(bit, _)| chosen >> bit & 1 == 1).map(|(_, &pair)| pair))
        })
    }

    /// A graph that is not outerplanar, or almost never.
    pub fn of_general(family: General, n: u32, seed: u64) -> Self {
        let mut edges = std::collections::BTreeSet::new();
        let mut collect = |u: u32, v: u32| {
            edges.insert((u.min(v), u.max(v)));
            Ok(())
        };
        family.edges(&tiny(), n, seed, &mut collect).unwrap();
        Self::new(family.vertices(n), edges)
    }

    /// A random triangulated polygon that has lost some edges and gained up to two: as often outerplanar as not.
    pub fn borderline(n: u32, seed: u64) -> Self {
        let (mut sample, mut rng) = (Self::of(Outerplanar::Maximal, n, seed), rng(seed));
        let keep = rng.random_range(0.5..1.0);
        sample.edges.retain(|_| rng.random_bool(keep));
        for _ in 0..rng.random_range(0..3) {
            let edge = Edge::new(rng.random_range(0..n), rng.random_range(0..n)).ascending();
            if edge.u != edge.v && !sample.edges.contains(&edge) {
                sample.edges.push(edge);
            }
        }
        sample.shuffled(seed)
    }

    /// One large graph, in which a vertex of each part is a vertex of an earlier one. Small graphs alone would fit in
    /// memory, and test nothing external.
    pub fn glued(parts: impl IntoIterator<Item = Self>, seed: u64) -> Self {
        let (mut whole, mut rng) = (Self::new(1, []), rng(seed));
        for part in parts.into_iter().filter(|part| part.n > 0) {
            let anywhere = rng.random_range(0..whole.n);
            let (joint, base) = (*[0, anywhere, whole.n - 1].choose(&mut rng).unwrap(), whole.n - 1);
            let name = |vertex| if vertex == 0 { joint } else { base + vertex };
            whole
                .edges
                .extend(part.shuffled(rng.random()).edges.iter().map(|edge| Edge::new(name(edge.u), name(edge.v))));
            whole.n += part.n - 1;
        }
        whole.shuffled(seed)
    }

    /// Whether two edges cross when the vertices lie on a circle in order, by trying every pair.
    pub fn has_crossing(&self) -> bool {
        let spans = || self.edges.iter().map(|edge| edge.ascending().ends());
        spans().any(|(a, c)| spans().any(|(b, d)| a < b && b < c && c < d))
    }
}

impl<W: Weight> Sample<W> {
    /// The same graph with new weights.
    pub fn weighted<X: Weight>(&self, mut weight: impl FnMut() -> X) -> Sample<X> {
        Sample { n: self.n, edges: self.edges.iter().map(|edge| edge.with_weight(weight())).collect() }
    }

    /// The same graph with its vertices and edges in a random order.
    pub fn shuffled(&self, seed: u64) -> Self {
        let names = Shuffle::new(self.n, seed);
        let rename = |edge: &Edge<W>| Edge { u: names.apply(edge.u), v: names.apply(edge.v), weight: edge.weight };
        let mut edges: Vec<_> = self.edges.iter().map(rename).collect();
        edges.shuffle(&mut rng(seed));
        Self { n: self.n, edges }
    }

    fn arcs(&self) -> impl Iterator<Item = Edge<W>> {
        self.edges.iter().flat_map(|&edge| [edge, edge.reversed()])
    }

    /// The graph for the checkers.
    pub fn model(&self) -> check::Graph {
        let length = |arc: Edge<W>| arc.weight.lengths().along.finite().unwrap_or(f64::INFINITY);
        check::Graph::directed(self.n, self.arcs().map(|arc| (arc.u, arc.v, length(arc))))
    }

    /// The graph on disk, as an edge list.
    pub fn edge_list(&self, machine: &Machine) -> EdgeList<W> {
        EdgeList { vertices: self.n, edges: store(machine, self.edges.iter().copied()) }
    }

    /// The graph on disk, as adjacency arrays.
    pub fn adjacency(&self, machine: &Machine) -> Adjacency<W> {
        let mut arcs: Vec<_> = self.arcs().collect();
        arcs.sort_by_key(|arc| arc.u);
        Adjacency::from_sorted_arcs(machine, self.n, source::iter(arcs)).unwrap()
    }

    /// The graph on disk, embedded in the order of its numbers, unless two edges cross.
    pub fn embedding(&self, machine: &Machine) -> Result<Embedding<W>, pdmlab_graph::Crossing> {
        let mut edges: Vec<_> = self.edges.iter().map(|edge| edge.ascending()).collect();
        edges.sort_by_key(|edge| (!edge.v, edge.u));
        Embedding::from_unwinding_edges(machine, self.n, source::iter(edges)).unwrap()
    }
}
