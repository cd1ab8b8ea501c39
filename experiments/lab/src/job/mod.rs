//! One algorithm on one input: load, solve, write, verify.

mod conclude;
mod draw;
mod embed;
mod load;
mod multigraph;
mod table;

use std::str::FromStr;

use anyhow::{Context, Result, anyhow};
pub use conclude::OTHER_THREADS;
pub use multigraph::ExtraCopies;
use pdmlab_check as check;
use pdmlab_formats::Labels;
use pdmlab_graph::{Edge, Length, Vertex, Weight, arrays};
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Machine, Pager, Replacement, Source, Stream, threads};
use serde_json::{Map, Value};
pub use table::{Cell, Entry, Table};

use crate::host::bytes_text;
use crate::{Claim, Input, InputKind, Parameter, Picture, Placement, Report, Stopped, Task};

/// What a run leaves, beside its table.
pub struct Finished {
    /// What it measured.
    pub report: Report,
    /// For the user, on how the input was read.
    pub notes: Vec<String>,
    /// What to draw, if that was asked for.
    pub picture: Option<(Picture, Placement)>,
    /// What to save, likewise.
    pub saved: Option<Vec<u8>>,
}

/// Scans the arcs of the loaded graph as `(tail, head, length)`.
type ArcScan = Box<dyn Fn() -> pdmlab_simulator::Result<Boxed<'static, (Vertex, Vertex, f64)>>>;

/// Boxed, so that what surrounds a check is compiled once.
type Check<'a, J> = Box<dyn FnOnce(&J) -> Result<()> + 'a>;

/// An algorithm's side of a run. It calls one `load_…` method, then [`Job::solve`], and then any of
/// [`Job::answer`], [`Job::write`] and [`Job::verify`].
pub struct Job<'a> {
    machine: Machine,
    task: &'a Task,
    input: &'a mut Input,
    table: Option<&'a mut Table>,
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
    picture: Option<(Picture, Placement)>,
    saved: Option<Vec<u8>>,
    /// The heap in use that is not the algorithm's: what was there before it, labels, and Belady's oracle.
    own_heap: std::cell::Cell<isize>,
    /// What other threads had allocated when the input was made.
    allocated_elsewhere: std::cell::Cell<u64>,
    /// What they allocated from then to the end of `solve`.
    heap_of_other_threads: std::cell::Cell<u64>,
}

impl Task {
    /// Runs the algorithm on graph number `index` of `input`, on a new machine from [`Task::machine`].
    pub fn run(
        &self,
        machine: &Machine,
        claim: &Claim,
        (input, index): (&mut Input, u64),
        table: Option<&mut Table>,
    ) -> Result<Finished> {
        threads::claim();
        let mut job = Job {
            machine: machine.clone(),
            task: self,
            input,
            table,
            index,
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
            own_heap: 0.into(),
            allocated_elsewhere: threads::allocated_by_others().into(),
            heap_of_other_threads: 0.into(),
        };
        if let Some((family, size)) = self.family.zip(self.foreseen()?.size) {
            job.check_disks(self.sizes.n, Some(size.saturating_sub(self.sizes.n)))?;
            job.check_ram(if family.kind == InputKind::Planar { 48 } else { 0 })?;
        }
        job.own_heap.set(machine.heap_in_use());
        let outcome = (self.algorithm.run)(&mut job);
        if machine.is_out_of_transfers() {
            return Err(Stopped(job.conclude(claim).ok().map(|finished| finished.report)).into());
        }
        outcome.and_then(|()| job.conclude(claim))
    }
}

impl Job<'_> {
    /// The value of one of the algorithm's or the family's parameters, as a `u64`, `f64`, `bool`, `String` or the like.
    pub fn param<T: FromStr>(&self, name: &str) -> Result<T> {
        self.task.arguments.typed(name, Task::declared(&self.task.algorithm, self.task.family.as_ref()).into_iter())
    }

    /// What decides every random choice.
    pub fn seed(&self) -> u64 {
        self.task.options.seed
    }

    /// The `n` of a generated input. For a file that is loaded, its vertices, keys or nodes.
    pub fn n(&self) -> u64 {
        if self.task.family.is_some() { self.task.sizes.n } else { self.size.0 }
    }

    /// The name that the algorithm is registered under.
    pub fn algorithm(&self) -> &'static str {
        self.task.algorithm.name
    }

    /// Runs `work`, whose lasting heap is not the algorithm's.
    fn on_own_heap<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let before = self.machine.heap_in_use() - self.own_heap.get();
        let result = work(self);
        self.own_heap.set(self.machine.heap_in_use() - before);
        result
    }

    /// Runs `work` as the stage `solve`, the one that is measured against the bound.
    pub fn solve<R>(&self, work: impl FnOnce(&Machine) -> pdmlab_simulator::Result<R>) -> Result<R> {
        let outcome = self.machine.stage("solve", || work(&self.machine));
        self.heap_of_other_threads.set(threads::allocated_by_others() - self.allocated_elsewhere.get());
        Ok(outcome?)
    }

    /// Runs `work` as the stage `solve`, with a pager that has all the memory. For optimal replacement it runs
    /// once before, in the stage `rehearse`.
    pub fn solve_paged<R>(&self, work: impl Fn(&Pager) -> pdmlab_simulator::Result<R>) -> Result<R> {
        self.solve_on(|replacement| arrays::pager(&self.machine, replacement), work)
    }

    /// As [`Job::solve_paged`], with a pager of this many bytes. The rest of the memory is for `work`.
    pub fn solve_paged_within<R>(
        &self,
        bytes: usize,
        work: impl Fn(&Pager) -> pdmlab_simulator::Result<R>,
    ) -> Result<R> {
        self.solve_on(|replacement| Pager::new(&self.machine, bytes, replacement), work)
    }

    fn solve_on<R>(
        &self,
        pager: impl Fn(Replacement) -> pdmlab_simulator::Result<Pager>,
        work: impl Fn(&Pager) -> pdmlab_simulator::Result<R>,
    ) -> Result<R> {
        let replacement = self.replacement(&pager, &|pager| work(pager).map(drop))?;
        self.solve(|_| work(&pager(replacement)?))
    }

    /// The policy that was asked for. Belady's is made by a rehearsal of the work.
    fn replacement(
        &self,
        pager: &dyn Fn(Replacement) -> pdmlab_simulator::Result<Pager>,
        work: &dyn Fn(&Pager) -> pdmlab_simulator::Result<()>,
    ) -> Result<Replacement> {
        Ok(match self.task.arguments.text(Parameter::REPLACEMENT.name) {
            Some("fifo") => Replacement::Fifo,
            Some("clock") => Replacement::Clock,
            Some("optimal") => {
                let before = self.machine.heap_in_use();
                let oracle = self.in_memory("rehearse", || pager(Replacement::Lru)?.record(work))?;
                self.own_heap.update(|own| own + self.machine.heap_in_use() - before);
                Replacement::Optimal(oracle)
            }
            _ => Replacement::Lru,
        })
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

    /// If `--save` is given, keeps these bytes for its file. The algorithm needs [`crate::Feature::Save`].
    pub fn save(&mut self, bytes: impl FnOnce() -> Vec<u8>) {
        self.saved = self.task.options.save.then(bytes);
    }

    /// Tells the user something about the input.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// If verification is asked for, runs `check` in the in-memory stage `verify`. Its error is a wrong result.
    pub fn verify(&mut self, check: impl FnOnce(&Self) -> Result<()>) -> Result<()> {
        self.verify_boxed(Box::new(check))
    }

    fn verify_boxed(&mut self, check: Check<'_, Self>) -> Result<()> {
        if self.task.options.verify {
            self.in_memory("verify", || check(self)).map_err(|cause| match cause.is::<pdmlab_simulator::Error>() {
                true => cause,
                false => anyhow!(check::Wrong(format!("wrong result from {}: {cause}", self.algorithm()))),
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

    /// The bytes of the host's RAM that can be had now.
    #[doc(hidden)]
    pub fn free_ram(&self) -> u64 {
        (self.task.host.free_bytes)(0)
    }

    /// Refuses what would not fit in the host's RAM, at about this many bytes for each vertex and edge. A header may
    /// claim any number of vertices.
    fn check_ram(&self, bytes_each: u64) -> Result<()> {
        let (count, edges) = self.size;
        let bytes = count.saturating_add(edges.unwrap_or(0)).saturating_mul(bytes_each);
        self.require_ram(
            bytes,
            &format!("at n = {count} this"),
            "an external algorithm with --backend file needs only M",
        )
    }

    fn require_ram(&self, bytes: u64, work: &str, advice: &str) -> Result<()> {
        let is_free = bytes <= 1 << 30 || bytes <= self.free_ram();
        let needed = bytes_text(bytes);
        anyhow::ensure!(
            is_free,
            self.refuse(format!("{work} takes about {needed} of RAM, which is not free; {advice}"))
        );
        Ok(())
    }

    /// Refuses so many queries, before any work, if they and their answers would not fit in the host's RAM.
    #[doc(hidden)]
    pub fn check_queries(&self, count: u64) -> Result<()> {
        let copies = u64::from(self.machine.is_in_ram()) + u64::from(self.task.options.verify);
        let advice = "ask fewer, or use --backend file without --verify";
        self.require_ram(count.saturating_mul(24 * copies), &format!("asking {count} queries"), advice)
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
