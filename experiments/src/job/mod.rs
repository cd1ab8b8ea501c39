//! One algorithm on one input: load, solve, write, verify.

mod draw;
mod embed;
mod load;
mod table;

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
pub(crate) use draw::Marks;
use pdmlab_check as check;
use pdmlab_formats::{Labels, ReadOptions};
use pdmlab_graph::{Edge, Length, Vertex, Weight};
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Machine, Pager, Replacement, Source, Stream};
use serde_json::{Map, Value};
pub use table::Cell;
pub(crate) use table::TableWriter;

use crate::input::Input;
use crate::report::Report;
use crate::{Algorithm, Bound};

/// A replacement policy, by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Policy {
    #[default]
    Lru,
    Fifo,
    Clock,
    Optimal,
}

impl Policy {
    const ALL: [(&str, Self); 4] =
        [("lru", Self::Lru), ("fifo", Self::Fifo), ("clock", Self::Clock), ("optimal", Self::Optimal)];

    pub(crate) fn named(name: &str) -> Result<Self> {
        crate::suggest::find("replacement policy", name, Self::ALL.into_iter().chain([("belady", Self::Optimal)]))
    }

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }
}

/// What a run leaves, beside its table.
pub(crate) struct Finished {
    pub(crate) report: Report,
    /// For the user, on how the input was read.
    pub(crate) notes: Vec<String>,
    pub(crate) picture: Option<String>,
    pub(crate) saved: Option<Vec<u8>>,
}

/// What the user chose, apart from the algorithm, the input and the machine.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) seed: u64,
    pub(crate) embedded: bool,
    pub(crate) source: Option<String>,
    pub(crate) directed: bool,
    pub(crate) epsilon: f64,
    pub(crate) vertex_weights: Option<PathBuf>,
    pub(crate) policy: Policy,
    pub(crate) verify: bool,
    pub(crate) draw: bool,
    pub(crate) save: bool,
    pub(crate) read: ReadOptions,
    /// The bound to report against, in place of the algorithm's own.
    pub(crate) bound: Option<Bound>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            embedded: false,
            source: None,
            directed: false,
            epsilon: 0.1,
            vertex_weights: None,
            policy: Policy::default(),
            verify: false,
            draw: false,
            save: false,
            read: ReadOptions::default(),
            bound: None,
        }
    }
}

/// Scans the arcs of the loaded graph as `(tail, head, length)`.
type ArcScan = Box<dyn Fn() -> pdmlab_simulator::Result<Boxed<'static, (Vertex, Vertex, f64)>>>;

/// An algorithm's side of a run. It calls one `load_…` method, then [`Job::solve`], and then any of
/// [`Job::answer`], [`Job::write`] and [`Job::verify`].
pub struct Job<'a> {
    machine: Machine,
    algorithm: &'a Algorithm,
    input: &'a mut Input,
    pub(crate) options: &'a Options,
    table: Option<&'a mut TableWriter>,
    index: u64,
    labels: Labels,
    first: Vertex,
    /// The loaded vertex at each position of the embedding, where those differ.
    order: Option<Stream<Vertex>>,
    arcs: Option<ArcScan>,
    /// Vertices, keys or nodes; and edges, of a graph.
    size: (u64, Option<u64>),
    notes: Vec<String>,
    answer: Map<String, Value>,
    verified: bool,
    /// Whether the vertices are numbered in a boundary order.
    is_embedded: bool,
    picture: Option<String>,
    pub(crate) saved: Option<Vec<u8>>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(machine: &Machine, algorithm: &'a Algorithm, input: &'a mut Input, options: &'a Options) -> Self {
        Self {
            machine: machine.clone(),
            algorithm,
            input,
            options,
            table: None,
            index: 0,
            labels: Labels::from_zero(0),
            first: 0,
            order: None,
            arcs: None,
            size: (0, None),
            notes: Vec::new(),
            answer: Map::new(),
            verified: false,
            is_embedded: false,
            picture: None,
            saved: None,
        }
    }

    /// Makes it the job of graph number `index`, whose rows go to `table`.
    pub(crate) fn for_graph(self, index: u64, table: Option<&'a mut TableWriter>) -> Self {
        Self { index, table, ..self }
    }

    pub(crate) fn run(mut self) -> Result<Finished> {
        let (algorithm, params) = (self.algorithm, self.machine.params());
        algorithm.check_memory(params)?;
        if let Input::Generated { family, n } = *self.input {
            self.check_disks(n, Some(family.estimated_size(n) - n))?;
            self.check_ram(if family.kind() == crate::InputKind::Planar { 48 } else { 0 })?;
        }
        (algorithm.run)(&mut self)?;

        let stages = self.machine.stages();
        let solve = stages.iter().find(|stage| stage.name == "solve").cloned();
        let solve = solve.with_context(|| format!("{} never called `Job::solve`", algorithm.name))?;
        let (count, edges) = self.size;
        let size = count + edges.unwrap_or(0);
        let bound = algorithm.bound.filter(|_| !solve.in_memory).map(|own| self.options.bound.unwrap_or(own));
        let bound_ios = bound.map(|bound| bound.ios(params, size));
        let report = Report {
            algorithm: algorithm.name,
            graph: self.index,
            vertices: edges.map(|_| count),
            edges,
            size,
            disks: params.disks(),
            block: params.block(),
            memory: params.memory(),
            seed: self.options.seed,
            bound: bound.map(Bound::name),
            bound_ios,
            ios: bound.map(|_| solve.ios),
            ratio: bound_ios.filter(|&bound| bound > 0.0).map(|bound| solve.ios as f64 / bound),
            blocks_read: solve.blocks_read,
            blocks_written: solve.blocks_written,
            peak_heap_bytes: solve.peak_heap_bytes,
            peak_disk_blocks: solve.peak_disk_blocks,
            seconds: solve.seconds,
            stages,
            verified: self.verified,
            answer: self.answer,
        };
        Ok(Finished { report, notes: self.notes, picture: self.picture, saved: self.saved })
    }

    /// Runs `work` as the stage `solve`, the one that is measured against the bound.
    pub fn solve<R>(&self, work: impl FnOnce(&Machine) -> pdmlab_simulator::Result<R>) -> Result<R> {
        Ok(self.machine.stage("solve", || work(&self.machine))?)
    }

    /// Runs `work` as the stage `solve`, with a pager that has all the memory. For optimal replacement it runs
    /// once before, in the stage `rehearse`.
    pub fn solve_paged<R>(&self, work: impl Fn(&Pager) -> pdmlab_simulator::Result<R>) -> Result<R> {
        let pager = |replacement| pdmlab_internal::pager(&self.machine, replacement);
        let replacement = match self.options.policy {
            Policy::Lru => Replacement::Lru,
            Policy::Fifo => Replacement::Fifo,
            Policy::Clock => Replacement::Clock,
            Policy::Optimal => Replacement::Optimal(
                self.in_memory("rehearse", || pager(Replacement::Lru)?.record(|pager| work(pager).map(drop)))?,
            ),
        };
        self.solve(|_| work(&pager(replacement)?))
    }

    /// Runs `work` in a stage that is marked as in-memory and so may exceed `M`. The report of an algorithm whose
    /// `solve` is such a stage has no I/O figures; its peak heap is its working space.
    pub fn in_memory<R, E: Into<anyhow::Error>>(
        &self,
        stage: &'static str,
        work: impl FnOnce() -> Result<R, E>,
    ) -> Result<R> {
        self.machine.stage(stage, || {
            self.machine.mark_in_memory();
            work().map_err(Into::into)
        })
    }

    /// The machine, for a stage of the algorithm's own.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// Adds a field to the report's `answer`.
    pub fn answer(&mut self, field: &str, value: impl Into<Value>) {
        self.answer.insert(field.into(), value.into());
    }

    /// If verification is asked for, runs `check` in the in-memory stage `verify`. Its error is a wrong result.
    pub fn verify(&mut self, check: impl FnOnce(&Self) -> Result<()>) -> Result<()> {
        if self.options.verify {
            self.check_ram(96)?;
            self.in_memory("verify", || check(self)).map_err(|cause| match cause.is::<pdmlab_simulator::Error>() {
                true => cause,
                false => anyhow!(check::Wrong(format!("wrong result from {}: {cause}", self.algorithm.name))),
            })?;
            self.verified = true;
        }
        Ok(())
    }

    /// The loaded graph in memory, for a checker.
    pub fn model(&self) -> Result<check::Graph> {
        Ok(check::Graph::directed(self.size.0 as u32, self.loaded_arcs()?))
    }

    fn loaded_arcs(&self) -> Result<Vec<(Vertex, Vertex, f64)>> {
        Ok(self.arcs.as_ref().context("no graph is loaded")?()?.into_vec()?)
    }

    fn remember_graph<W: Weight, S: Source<Item = Edge<W>> + 'static>(
        &mut self,
        vertices: u32,
        edges: u64,
        arcs: impl Fn() -> pdmlab_simulator::Result<S> + 'static,
    ) {
        self.size = (vertices.into(), Some(edges));
        let plain = |Edge { u, v, weight }: Edge<W>| (u, v, weight.lengths().along.finite().unwrap_or(f64::INFINITY));
        self.arcs = Some(Box::new(move || Ok(Box::new(arcs()?.map(plain)))));
    }

    /// Refuses what would not fit in the host's RAM, at about this many bytes for each vertex and edge. A header may
    /// claim any number of vertices.
    pub(crate) fn check_ram(&self, bytes_each: u64) -> Result<()> {
        let (count, edges) = self.size;
        let bytes = (count + edges.unwrap_or(0)).saturating_mul(bytes_each);
        if bytes > 1 << 30 && bytes > crate::host::available_bytes() {
            let (needed, advice) =
                (indicatif::HumanBytes(bytes), "an external algorithm with --backend file needs only M");
            return Err(
                self.refuse(format!("at n = {count} this takes about {needed} of RAM, which is not free; {advice}"))
            );
        }
        Ok(())
    }

    /// An error that says what is wrong with the input, after its name.
    pub fn refuse(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{}: {cause}", self.input.describe(self.index))
    }

    /// The input's label of a vertex, for a message.
    pub fn name(&self, vertex: Vertex) -> Result<String> {
        let loaded = self.order.as_ref().map(|order| order.get(vertex.into())).transpose()?.flatten();
        Ok(self.labels.name(loaded.unwrap_or(vertex))?)
    }
}
