//! How a member of a family is laid down.

use std::str::FromStr;

use anyhow::{Result, bail};
use pdmlab_graph::generate::{Shuffle, edge_weight, scramble, weighted_embedding_of};
use pdmlab_graph::{Edge, EdgeList, Embedding, Vertex, Weight};
use pdmlab_planarity::Rotation;
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::distinct;
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Error, Machine, Sink, Source, Stream};

use crate::family::{Edges, Generator};
use crate::{Arguments, Data, Emit, Family, Parameter};

/// The parameters of every family of graphs.
pub(crate) const OF_GRAPHS: [Parameter; 2] = [
    Parameter::choice("order", &["shuffled", "natural"], "of the labels and edges: random, or as the graph is built"),
    Parameter::choice(
        "weights",
        &["random", "equal", "fractions", "rising", "falling"],
        "of the edges: from 1 to 1000, all 1, not whole, or by the later end",
    ),
];

/// Which member of a family is to be made.
pub struct Request<'a> {
    /// The machine that it goes onto.
    pub machine: &'a Machine,
    /// Its size.
    pub n: u64,
    /// Decides every random choice.
    pub seed: u64,
    pub(crate) family: &'a Family,
    pub(crate) arguments: &'a Arguments,
}

impl Request<'_> {
    /// The value of one of the family's parameters.
    pub fn param<T: FromStr>(&self, name: &str) -> pdmlab_simulator::Result<T> {
        self.arguments.typed(name, self.family.all_parameters()).map_err(|cause| Error::misuse(cause.to_string()))
    }
}

/// For the runner, and not for a generator.
#[doc(hidden)]
impl Request<'_> {
    fn refuse<T>(&self, wanted: &str) -> Result<T> {
        bail!("the family `{}` does not make {wanted}", self.family.name)
    }

    pub fn keys(&self) -> Result<Boxed<'static, u64>> {
        if let Generator::Keys(keys) = self.family.generator { keys(self) } else { self.refuse("keys") }
    }

    pub fn links(&self) -> Result<Stream<Edge>> {
        if let Generator::List(links) = self.family.generator { links(self) } else { self.refuse("lists") }
    }

    pub fn data(&self) -> Result<Data> {
        if let Generator::Own(data) = self.family.generator { data(self) } else { self.refuse("a kind of its own") }
    }

    fn vertices(&self) -> u32 {
        (self.family.vertices)(self.n as u32)
    }

    /// The value of one of [`OF_GRAPHS`], unless the family has a parameter of its own by that name.
    fn implied(&self, parameter: Parameter) -> &str {
        let is_implied = self.family.all_parameters().any(|own| own == parameter);
        self.arguments.text(parameter.name).filter(|_| is_implied).unwrap_or(parameter.default)
    }

    fn is_natural(&self) -> bool {
        self.implied(OF_GRAPHS[0]) == "natural"
    }

    /// From the generator's vertices to their labels.
    pub(crate) fn labels(&self, vertices: u32) -> Shuffle {
        Shuffle::new(if self.is_natural() { 0 } else { vertices }, self.seed)
    }

    /// The weight of an edge between two of the generator's vertices.
    pub(crate) fn weights(&self) -> impl Fn(Vertex, Vertex) -> f64 + use<> {
        let weight: fn(Vertex, Vertex, u64) -> f64 = match self.implied(OF_GRAPHS[1]) {
            "equal" => |_, _, _| 1.0,
            "fractions" => |u, v, seed| edge_weight(u, v, seed) + edge_weight(u, v, !seed) / 1024.0,
            "rising" => |u, v, _| f64::from(u.max(v)),
            "falling" => |u, v, _| f64::from((1 << 22) - u.max(v) % (1 << 22)),
            _ => edge_weight,
        };
        let seed = self.seed;
        move |u, v| weight(u, v, seed)
    }

    /// Calls a generator, and passes on those of its edges that are not loops.
    fn emit_checked(&self, edges: Edges, emit: Emit) -> pdmlab_simulator::Result<()> {
        let (name, vertices) = (self.family.name, self.vertices());
        edges(self, &mut |u, v| match u.max(v) < vertices {
            true if u == v => Ok(()),
            true => emit(u, v),
            false => Err(Error::misuse(format!("the family `{name}` has {vertices} vertices, and an edge {u}-{v}"))),
        })
    }

    /// The graph with its labels and edges in the `order` that is asked for.
    #[inline(never)]
    pub fn shuffled<W: Weight>(&self) -> Result<EdgeList<W>> {
        let Self { machine, seed, .. } = *self;
        let (is_natural, weight) = (self.is_natural(), self.weights());
        let place = |edge: &Edge<W>| {
            let ends = u64::from(edge.u) << 32 | u64::from(edge.v);
            if is_natural { ends } else { scramble(ends, seed) }
        };
        let mut edges = Workspace::new(machine, 1).sorter(place)?;
        let mut add = |names: Shuffle, u, v| {
            let weight = W::of_two_way_edge(weight(u, v));
            edges.push(Edge { u: names.apply(u), v: names.apply(v), weight }.ascending())
        };
        let vertices = match self.family.generator {
            Generator::Graph(generate) | Generator::Outerplanar(generate) => {
                let names = self.labels(self.vertices());
                self.emit_checked(generate, &mut |u, v| add(names, u, v)).map(|()| self.vertices())?
            }
            Generator::Planar(generate) => {
                machine.mark_in_memory();
                let rotation = generate(self)?;
                let names = self.labels(rotation.vertices());
                rotation.arcs().filter(|(u, v)| u < v).try_for_each(|(u, v)| add(names, u, v))?;
                rotation.vertices()
            }
            _ => return self.refuse("graphs"),
        };
        Ok(EdgeList { vertices, edges: distinct(edges.finish()?, |edge| edge.ends()).store(machine)? })
    }

    /// A member of an outerplanar family, in its boundary order.
    pub(crate) fn embedding<W: Weight>(&self) -> Result<Embedding<W>> {
        let Generator::Outerplanar(generate) = self.family.generator else { return self.refuse("embeddings") };
        weighted_embedding_of(self.machine, self.vertices(), &self.weights(), |emit| self.emit_checked(generate, emit))?
            .or_else(|crossing| self.refuse(&format!("an outerplanar order: it has a {crossing:?}")))
    }

    /// A member of a planar family, under the labels that [`Request::shuffled`] gives.
    pub(crate) fn shuffled_rotation(&self) -> Result<Rotation> {
        let Generator::Planar(generate) = self.family.generator else { return self.refuse("embeddings") };
        let rotation = generate(self)?;
        let shuffle = self.labels(rotation.vertices());
        let names = Vec::from_iter((0..rotation.vertices()).map(|vertex| shuffle.apply(vertex)));
        let edges = rotation.arcs().filter(|(u, v)| u < v).map(|(u, v)| (names[u as usize], names[v as usize]));
        let around = |v| rotation.around(v).windows(2).map(move |pair| [pair[0], v, pair[1]]);
        let corners = (0..rotation.vertices()).flat_map(around).map(|corner| corner.map(|v| names[v as usize]));
        Rotation::from_corners(rotation.vertices(), &Vec::from_iter(edges), &Vec::from_iter(corners))
            .map_or_else(|| self.refuse("a planar embedding"), Ok)
    }
}
