//! The generated inputs, by name.

use anyhow::{Result, ensure};
use pdmlab_graph::generate::{General, Outerplanar, Shuffle, edge_weight, scramble};
use pdmlab_graph::{Edge, EdgeList, MAX_VERTICES, Vertex, Weight};
use pdmlab_planarity::Rotation;
use pdmlab_planarity::generate::Planar;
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
    General(General),
    Planar(Planar),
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
    family("dissection", Shape::Outerplanar(Outerplanar::Dissection), "a polygon with a random number of diagonals"),
    family("k4-planted", Shape::General(General::K4Planted), "a K4 whose edges are triangulated polygons"),
    family("k23-planted", Shape::General(General::K23Planted), "two vertices joined by three triangulated polygons"),
    family("cycle-chords", Shape::General(General::CycleChords), "a cycle with random chords (Deng, Algorithm 13)"),
    family("near-miss", Shape::General(General::NearMiss), "`dissection` with two more diagonals that cross"),
    family("mixed", Shape::General(General::Mixed), "half `dissection`, a quarter each `cycle-chords` and `near-miss`"),
    family("gnm", Shape::General(General::Gnm(4)), "4n random edges"),
    family("gnm-16", Shape::General(General::Gnm(16)), "16n random edges"),
    family("gnm-64", Shape::General(General::Gnm(64)), "64n random edges"),
    family("gnm-256", Shape::General(General::Gnm(256)), "256n random edges"),
    family("grid", Shape::Planar(Planar::Grid), "a grid of squares"),
    family("delaunay", Shape::Planar(Planar::Delaunay), "the Delaunay triangulation of random points"),
    family("nested-triangles", Shape::Planar(Planar::NestedTriangles), "n/3 triangles, each inside the last"),
    family("wheel", Shape::Planar(Planar::Wheel), "one vertex joined to all of a cycle"),
    family("apollonian", Shape::Planar(Planar::Apollonian), "each vertex is put into a random triangle"),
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
            Shape::General(_) => InputKind::Graph,
            Shape::Planar(_) => InputKind::Planar,
        }
    }

    /// Roughly N.
    pub(crate) fn estimated_size(self, n: u64) -> u64 {
        match self.shape {
            Shape::Keys | Shape::List => n,
            Shape::General(General::Gnm(density)) => n * u64::from(1 + density),
            Shape::Outerplanar(_) | Shape::General(_) => 3 * n,
            Shape::Planar(_) => 4 * n,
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

    /// The graph with shuffled labels and a shuffled edge order, so that no locality leaks in.
    pub(crate) fn shuffled<W: Weight>(self, machine: &Machine, n: u32, seed: u64) -> Result<EdgeList<W>> {
        let by_hash = |edge: &Edge<W>| scramble(u64::from(edge.u) << 32 | u64::from(edge.v), seed);
        let mut edges = Workspace::new(machine, 1).sorter(by_hash)?;
        let mut add = |names: Shuffle, u, v| {
            let weight = W::of_two_way_edge(edge_weight(u, v, seed));
            edges.push(Edge { u: names.apply(u), v: names.apply(v), weight }.ascending())
        };
        let vertices = match self.shape {
            Shape::Keys | Shape::List => anyhow::bail!("the family `{}` is not a graph", self.name),
            Shape::Outerplanar(family) => {
                let names = Shuffle::new(n, seed);
                family.edges(machine, n, seed, &mut |u, v| add(names, u, v)).map(|()| n)?
            }
            Shape::General(family) => {
                let names = Shuffle::new(family.vertices(n), seed);
                family.edges(machine, n, seed, &mut |u, v| add(names, u, v)).map(|()| family.vertices(n))?
            }
            Shape::Planar(family) => {
                machine.mark_in_memory();
                let rotation = family.rotation(n, seed);
                let names = Shuffle::new(rotation.vertices(), seed);
                arcs(&rotation)
                    .filter(|(u, v)| u < v)
                    .try_for_each(|(u, v)| add(names, u, v))
                    .map(|()| rotation.vertices())?
            }
        };
        Ok(EdgeList { vertices, edges: distinct(edges.finish()?, |edge| edge.ends()).store(machine)? })
    }
}

/// The arcs of a rotation system, grouped by tail.
pub(crate) fn arcs(rotation: &Rotation) -> impl Iterator<Item = (Vertex, Vertex)> {
    (0..rotation.vertices()).flat_map(|u| rotation.around(u).iter().map(move |&v| (u, v)))
}

/// The embedding of a planar family, under the labels that [`Family::shuffled`] gives.
pub(crate) fn shuffled_rotation(family: Planar, n: u32, seed: u64) -> Option<Rotation> {
    let rotation = family.rotation(n, seed);
    let names = Vec::from_iter({
        let shuffle = Shuffle::new(rotation.vertices(), seed);
        (0..rotation.vertices()).map(move |vertex| shuffle.apply(vertex))
    });
    let edges: Vec<_> =
        arcs(&rotation).filter(|(u, v)| u < v).map(|(u, v)| (names[u as usize], names[v as usize])).collect();
    let corners =
        (0..rotation.vertices()).flat_map(|v| rotation.around(v).windows(2).map(move |pair| [pair[0], v, pair[1]]));
    Rotation::from_corners(
        rotation.vertices(),
        &edges,
        &Vec::from_iter(corners.map(|corner| corner.map(|v| names[v as usize]))),
    )
}

/// The links of one list over the nodes `0..n`, with the nodes and the links in random orders.
pub(crate) fn shuffled_list(machine: &Machine, n: u32, seed: u64) -> pdmlab_simulator::Result<Stream<Edge>> {
    let (names, order) = (Shuffle::new(n, seed), Shuffle::new(n - 1, !seed));
    let link = |index| Edge::new(names.apply(order.apply(index)), names.apply(order.apply(index) + 1));
    source::iter((0..n - 1).map(link)).store(machine)
}
