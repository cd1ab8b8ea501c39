//! How a family of generated inputs is described, and how its members are laid down.

use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use pdmlab_formula::Formula;
use pdmlab_graph::generate::{Shuffle, edge_weight, embedding_of, scramble};
use pdmlab_graph::{Edge, EdgeList, Embedding, MAX_VERTICES, Vertex, Weight};
use pdmlab_planarity::Rotation;
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::distinct;
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Error, Machine, Sink, Source, Stream};

use crate::{Algorithm, Arguments, Data, InputKind, Parameter, Values};

const MAX_KEYS: u64 = 1 << 40;

/// Takes the two ends of each edge that a generator makes.
pub type Emit<'a> = &'a mut dyn FnMut(Vertex, Vertex) -> pdmlab_simulator::Result<()>;
type Edges = fn(&Request, Emit) -> pdmlab_simulator::Result<()>;

#[derive(Clone, Copy)]
pub(crate) enum Generator {
    Keys(fn(&Request) -> Result<Boxed<'static, u64>>),
    List(fn(&Request) -> Result<Stream<Edge>>),
    Graph(Edges),
    Outerplanar(Edges),
    Planar(fn(&Request) -> Result<Rotation>),
    Own(fn(&Request) -> Result<Data>),
}

/// Inputs that are generated from a size `n` and a seed, in the stage `load`.
///
/// A graph gets the weights of [`edge_weight`]. Unless the algorithm takes an outerplanar embedding, its labels and edges
/// are shuffled, so that no locality leaks in.
#[derive(Clone, Copy)]
pub struct Family {
    /// What commands and configs call it.
    pub name: &'static str,
    /// What its members are.
    pub summary: &'static str,
    /// The narrowest kind of input that they all are.
    pub kind: InputKind,
    /// Whether the judge tries it on an algorithm that names no families.
    pub is_usual: bool,
    pub(crate) generator: Generator,
    parameters: &'static [Parameter],
    size: &'static str,
    vertices: fn(u32) -> u32,
}

impl Family {
    const fn new(name: &'static str, summary: &'static str, kind: InputKind, generator: Generator) -> Self {
        let size = match kind {
            InputKind::Graph | InputKind::Outerplanar => "3*n",
            InputKind::Planar => "4*n",
            _ => "n",
        };
        Self { name, summary, kind, is_usual: false, generator, parameters: &[], size, vertices: |n| n }
    }

    /// A family of keys.
    pub const fn keys(
        name: &'static str,
        summary: &'static str,
        keys: fn(&Request) -> Result<Boxed<'static, u64>>,
    ) -> Self {
        Self::new(name, summary, InputKind::Keys, Generator::Keys(keys))
    }

    /// A family of lists over the nodes `0..n`: a link from each node but a tail to its successor.
    pub const fn list(name: &'static str, summary: &'static str, links: fn(&Request) -> Result<Stream<Edge>>) -> Self {
        Self::new(name, summary, InputKind::List, Generator::List(links))
    }

    /// A family of graphs on the vertices `0..n`. Loops and repeated edges are dropped.
    pub const fn graph(name: &'static str, summary: &'static str, edges: Edges) -> Self {
        Self::new(name, summary, InputKind::Graph, Generator::Graph(edges))
    }

    /// A family of outerplanar graphs whose boundary order is `0..n`. Each edge `(u, v)` has `u < v`, and they come by
    /// ascending `v` and then descending `u`.
    pub const fn outerplanar(name: &'static str, summary: &'static str, edges: Edges) -> Self {
        Self::new(name, summary, InputKind::Outerplanar, Generator::Outerplanar(edges))
    }

    /// A family of embedded planar graphs, which are made in memory.
    pub const fn planar(name: &'static str, summary: &'static str, embedded: fn(&Request) -> Result<Rotation>) -> Self {
        Self::new(name, summary, InputKind::Planar, Generator::Planar(embedded))
    }

    /// A family of a kind from [`InputKind::own`].
    pub const fn own(
        name: &'static str,
        summary: &'static str,
        kind: InputKind,
        data: fn(&Request) -> Result<Data>,
    ) -> Self {
        Self::new(name, summary, kind, Generator::Own(data))
    }

    /// Its parameters, which it reads with [`Request::param`].
    pub const fn parameters(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }

    /// Roughly N, as a formula in `n` and its parameters, from which memory and time are foreseen. The default is `n`,
    /// for graphs `3*n`, and for planar ones `4*n`.
    pub const fn size(self, formula: &'static str) -> Self {
        Self { size: formula, ..self }
    }

    /// For [`Family::graph`] and [`Family::outerplanar`]: the number of vertices, if that is not `n`.
    pub const fn vertices(self, for_n: fn(u32) -> u32) -> Self {
        Self { vertices: for_n, ..self }
    }

    /// Has the judge prefer it to others of its kind, for an algorithm that names no families.
    pub const fn usual(self) -> Self {
        Self { is_usual: true, ..self }
    }

    /// The parameters that it declares.
    pub fn all_parameters(&self) -> impl Iterator<Item = Parameter> + use<> {
        self.parameters.iter().copied()
    }

    pub(crate) fn estimated_size(&self, values: &Values) -> Result<u64> {
        let size = Formula::parse(self.size).and_then(|formula| formula.value(values));
        Ok(size.with_context(|| format!("the size of the family `{}`", self.name))? as u64)
    }

    /// Refuses an `n` that it has no member for.
    pub fn check_size(&self, n: u64) -> Result<()> {
        let most =
            if matches!(self.kind, InputKind::Keys | InputKind::Own(_)) { MAX_KEYS } else { MAX_VERTICES.into() };
        ensure!((1..=most).contains(&n), "n is {n}; for the family `{}` it must be from 1 to {most}", self.name);
        Ok(())
    }

    /// Refuses an algorithm for another kind of input. A graph of the wrong class is for the algorithm to refuse, with
    /// its reason.
    pub fn check_suits(&self, algorithm: &Algorithm) -> Result<()> {
        let suits = self.kind == algorithm.input || self.kind.is_graph() && algorithm.input.is_graph();
        let (name, takes) = (algorithm.name, algorithm.input.name());
        ensure!(suits, "the input of {name} is of the kind `{takes}`, and the family `{}` is not", self.name);
        Ok(())
    }

    /// The member of size `n`, to be made on this machine.
    pub fn request<'a>(&'a self, machine: &'a Machine, n: u64, seed: u64, arguments: &'a Arguments) -> Request<'a> {
        Request { machine, n, seed, family: self, arguments }
    }
}

/// Which member of a family is to be made.
pub struct Request<'a> {
    /// The machine that it goes onto.
    pub machine: &'a Machine,
    /// Its size.
    pub n: u64,
    /// Decides every random choice.
    pub seed: u64,
    family: &'a Family,
    arguments: &'a Arguments,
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

    pub(crate) fn data(&self) -> Result<Data> {
        if let Generator::Own(data) = self.family.generator { data(self) } else { self.refuse("a kind of its own") }
    }

    fn vertices(&self) -> u32 {
        (self.family.vertices)(self.n as u32)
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

    /// The graph with shuffled labels and a shuffled edge order.
    #[inline(never)]
    pub fn shuffled<W: Weight>(&self) -> Result<EdgeList<W>> {
        let Self { machine, seed, .. } = *self;
        let by_hash = |edge: &Edge<W>| scramble(u64::from(edge.u) << 32 | u64::from(edge.v), seed);
        let mut edges = Workspace::new(machine, 1).sorter(by_hash)?;
        let mut add = |names: Shuffle, u, v| {
            let weight = W::of_two_way_edge(edge_weight(u, v, seed));
            edges.push(Edge { u: names.apply(u), v: names.apply(v), weight }.ascending())
        };
        let vertices = match self.family.generator {
            Generator::Graph(generate) | Generator::Outerplanar(generate) => {
                let names = Shuffle::new(self.vertices(), seed);
                self.emit_checked(generate, &mut |u, v| add(names, u, v)).map(|()| self.vertices())?
            }
            Generator::Planar(generate) => {
                machine.mark_in_memory();
                let rotation = generate(self)?;
                let names = Shuffle::new(rotation.vertices(), seed);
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
        embedding_of(self.machine, self.vertices(), self.seed, |emit| self.emit_checked(generate, emit))?
            .or_else(|crossing| self.refuse(&format!("an outerplanar order: it has a {crossing:?}")))
    }

    /// A member of a planar family, under the labels that [`Request::shuffled`] gives.
    pub(crate) fn shuffled_rotation(&self) -> Result<Rotation> {
        let Generator::Planar(generate) = self.family.generator else { return self.refuse("embeddings") };
        let rotation = generate(self)?;
        let shuffle = Shuffle::new(rotation.vertices(), self.seed);
        let names = Vec::from_iter((0..rotation.vertices()).map(|vertex| shuffle.apply(vertex)));
        let edges = rotation.arcs().filter(|(u, v)| u < v).map(|(u, v)| (names[u as usize], names[v as usize]));
        let around = |v| rotation.around(v).windows(2).map(move |pair| [pair[0], v, pair[1]]);
        let corners = (0..rotation.vertices()).flat_map(around).map(|corner| corner.map(|v| names[v as usize]));
        Rotation::from_corners(rotation.vertices(), &Vec::from_iter(edges), &Vec::from_iter(corners))
            .map_or_else(|| self.refuse("a planar embedding"), Ok)
    }
}
