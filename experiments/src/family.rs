//! The generated inputs, by name.

use anyhow::{Result, ensure};
use pdmlab_graph::generate::{Outerplanar, Shuffle, edge_weight, scramble};
use pdmlab_graph::{Edge, EdgeList, MAX_VERTICES, Vertex, Weight};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::distinct;
use pdmlab_simulator::{Machine, Sink, Source, Stream, source};

use crate::{Algorithm, InputKind, suggest};

const MAX_KEYS: u64 = 1 << 40;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Keys,
    List,
    Outerplanar(Outerplanar),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) shape: Shape,
}

const fn family(name: &'static str, shape: Shape, summary: &'static str) -> Family {
    Family { name, summary, shape }
}

pub(crate) const FAMILIES: &[Family] = &[
    family("keys", Shape::Keys, "uniformly random 64-bit keys"),
    family("list", Shape::List, "one linked list in random order"),
    family("path", Shape::Outerplanar(Outerplanar::Path), "a path"),
    family("star", Shape::Outerplanar(Outerplanar::Star), "one vertex joined to all others"),
    family("tree", Shape::Outerplanar(Outerplanar::Tree), "a uniformly random plane tree"),
    family("cycle", Shape::Outerplanar(Outerplanar::Cycle), "a cycle"),
    family("fan", Shape::Outerplanar(Outerplanar::Fan), "one vertex joined to all of a path"),
    family("strip", Shape::Outerplanar(Outerplanar::Strip), "a zigzag of triangles"),
    family("maximal", Shape::Outerplanar(Outerplanar::Maximal), "a uniformly random triangulated polygon"),
    family("sparse", Shape::Outerplanar(Outerplanar::Sparse), "`maximal`, each edge kept with probability 3/4"),
    family("cactus", Shape::Outerplanar(Outerplanar::Cactus), "a random tree of bridges, triangles and squares"),
];

impl Family {
    pub(crate) fn named(name: &str) -> Result<Self> {
        suggest::find("family", name, FAMILIES.iter().map(|family| (family.name, *family)))
    }

    /// The narrowest kind of input that all its members are.
    pub(crate) fn kind(self) -> InputKind {
        match self.shape {
            Shape::Keys => InputKind::Keys,
            Shape::List => InputKind::List,
            Shape::Outerplanar(_) => InputKind::Outerplanar,
        }
    }

    /// Roughly N.
    pub(crate) fn estimated_size(self, n: u64) -> u64 {
        match self.shape {
            Shape::Keys | Shape::List => n,
            Shape::Outerplanar(_) => 3 * n,
        }
    }

    pub(crate) fn check_size(self, n: u64) -> Result<()> {
        let most = if self.kind() == InputKind::Keys { MAX_KEYS } else { MAX_VERTICES.into() };
        ensure!((1..=most).contains(&n), "n is {n}; for the family `{}` it must be from 1 to {most}", self.name);
        Ok(())
    }

    /// A graph of the wrong class is for the algorithm to refuse, with its reason.
    pub(crate) fn check_suits(self, algorithm: &Algorithm) -> Result<()> {
        let is_graph = |kind| !matches!(kind, InputKind::Keys | InputKind::List);
        let suits = self.kind() == algorithm.input || is_graph(self.kind()) && is_graph(algorithm.input);
        let (name, takes) = (algorithm.name, algorithm.input.name());
        ensure!(suits, "the input of {name} is of the kind `{takes}`, and the family `{}` is not", self.name);
        Ok(())
    }

    /// Calls `emit` for every edge in the generator's own numbering.
    fn edges(
        self,
        machine: &Machine,
        n: u32,
        seed: u64,
        emit: &mut dyn FnMut(Vertex, Vertex) -> pdmlab_simulator::Result<()>,
    ) -> Result<()> {
        match self.shape {
            Shape::Keys | Shape::List => anyhow::bail!("the family `{}` is not a graph", self.name),
            Shape::Outerplanar(family) => Ok(family.edges(machine, n, seed, emit)?),
        }
    }

    /// The graph with shuffled labels and a shuffled edge order, so that no locality leaks in.
    pub(crate) fn shuffled<W: Weight>(self, machine: &Machine, n: u32, seed: u64) -> Result<EdgeList<W>> {
        let names = Shuffle::new(n, seed);
        let by_hash = |edge: &Edge<W>| scramble(u64::from(edge.u) << 32 | u64::from(edge.v), seed);
        let mut edges = Workspace::new(machine, 1).sorter(by_hash)?;
        self.edges(machine, n, seed, &mut |u, v| {
            let weight = W::of_two_way_edge(edge_weight(u, v, seed));
            edges.push(Edge { u: names.apply(u), v: names.apply(v), weight }.ascending())
        })?;
        Ok(EdgeList { vertices: n, edges: distinct(edges.finish()?, |edge| edge.ends()).store(machine)? })
    }
}

/// The links of one list over the nodes `0..n`, with the nodes and the links in random orders.
pub(crate) fn shuffled_list(machine: &Machine, n: u32, seed: u64) -> pdmlab_simulator::Result<Stream<Edge>> {
    let (names, order) = (Shuffle::new(n, seed), Shuffle::new(n - 1, !seed));
    let link = |index| Edge::new(names.apply(order.apply(index)), names.apply(order.apply(index) + 1));
    source::iter((0..n - 1).map(link)).store(machine)
}
