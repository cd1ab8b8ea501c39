//! How a family of generated inputs is described.

use anyhow::{Context, Result, ensure};
use pdmlab_formula::Formula;
use pdmlab_graph::{Edge, MAX_VERTICES, Vertex};
use pdmlab_planarity::Rotation;
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Machine, Stream};

use crate::request::OF_GRAPHS;
use crate::{Algorithm, Arguments, Data, InputKind, Parameter, Request, Values};

const MAX_KEYS: u64 = 1 << 40;

/// Takes the two ends of each edge that a generator makes.
pub type Emit<'a> = &'a mut dyn FnMut(Vertex, Vertex) -> pdmlab_simulator::Result<()>;
pub(crate) type Edges = fn(&Request, Emit) -> pdmlab_simulator::Result<()>;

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
/// A family of graphs also takes the parameters `order` and `weights`. By default its weights are random, and unless the
/// algorithm takes an outerplanar embedding, its labels and edges are shuffled.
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
    /// Whether the judge meets it only through the search for the worst input, even if its kind has no usual family.
    #[doc(hidden)]
    pub is_only_searched: bool,
    pub(crate) generator: Generator,
    parameters: &'static [Parameter],
    size: &'static str,
    pub(crate) vertices: fn(u32) -> u32,
}

impl Family {
    const fn new(name: &'static str, summary: &'static str, kind: InputKind, generator: Generator) -> Self {
        let size = match kind {
            InputKind::Graph | InputKind::Outerplanar => "3*n",
            InputKind::Planar => "4*n",
            _ => "n",
        };
        Self {
            name,
            summary,
            kind,
            is_usual: false,
            is_only_searched: false,
            generator,
            parameters: &[],
            size,
            vertices: |n| n,
        }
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

    /// Its parameters, which it reads with [`Request::param`]. The search for the worst input turns them.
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

    #[doc(hidden)]
    pub const fn only_for_the_search(self) -> Self {
        Self { is_only_searched: true, ..self }
    }

    /// The parameters that it declares, and those of every family of graphs if it is one.
    pub fn all_parameters(&self) -> impl Iterator<Item = Parameter> + use<> {
        let (declared, is_graph) = (self.parameters, self.kind.is_graph());
        let is_implied = move |implied: &Parameter| is_graph && declared.iter().all(|own| own.name != implied.name);
        declared.iter().copied().chain(OF_GRAPHS.into_iter().filter(is_implied))
    }

    /// The parameters that it declares.
    #[doc(hidden)]
    pub fn own_parameters(&self) -> &'static [Parameter] {
        self.parameters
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
