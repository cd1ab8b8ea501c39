//! The stage `load`: it lays down the problem's input, and nothing more.

use std::any::{Any, type_name};

use anyhow::{Context, Result, anyhow};
use pdmlab_formats::{Labels, Loaded, Text};
use pdmlab_graph::arrays::{Graph, Native};
use pdmlab_graph::{Adjacency, Edge, EdgeList, Unit, Vertex, Weight};
use pdmlab_simulator::{Source, Stream};

use super::Job;
use crate::{Data, Family, Input, Parameter, Request};

impl Job<'_> {
    /// Has the family make something in the stage `load`.
    pub(super) fn generate<R>(&self, family: Family, make: impl FnOnce(&Request) -> Result<R>) -> Result<R> {
        let arguments = self.task.arguments_of_family()?;
        let made =
            self.machine.stage("load", || make(&family.request(&self.machine, self.n(), self.seed(), &arguments)));
        self.allocated_elsewhere.set(pdmlab_simulator::threads::allocated_by_others());
        made
    }

    fn not_registered_for(&self, kind: &str) -> anyhow::Error {
        anyhow!("{} is not registered as taking {kind}", self.algorithm())
    }

    /// An input of the program's [own kind](crate::InputKind::own): the value that went into [`Data::new`].
    pub fn load<T: Any>(&mut self) -> Result<T> {
        let Data { value, size } = match self.input {
            &mut Input::Generated(family) => self.generate(family, |request| request.data())?,
            Input::Own(lines, reader) => {
                let read = self.machine.stage("load", || {
                    if lines.unpacks_in_memory {
                        self.machine.mark_in_memory();
                    }
                    reader(&self.machine, lines)
                });
                read.with_context(|| format!("{}, line {}", lines.name, lines.number.max(1)))?
            }
            Input::Numbers(file, reader) => {
                let (numbers, reader) = (self.machine.stage("load", || file.load(&self.machine))?, *reader);
                self.notes = numbers.notes;
                reader(numbers.columns, numbers.values)?
            }
            Input::Rows(file, reader) => {
                let data;
                (data, self.notes) = file.load(&self.machine, |rows| reader(&self.machine, rows))?;
                data
            }
            _ => return Err(self.not_registered_for("a kind of its own")),
        };
        self.size = (size, None);
        let value = value.downcast().map_err(|_| self.refuse(format!("it is not a `{}`", type_name::<T>())))?;
        Ok(*value)
    }

    /// The keys, in input order.
    pub fn load_keys(&mut self) -> Result<Stream<u64>> {
        let keys = self.on_own_heap(|job| match job.input {
            &mut Input::Generated(family) => {
                job.generate(family, |request| Ok(request.keys()?.store(request.machine)?))
            }
            Input::KeyArray(_, keys) => Ok(job.machine.stage("load", || Stream::from_slice(&job.machine, keys))?),
            Input::Keys(text) => {
                let keys;
                (keys, job.notes) = pdmlab_formats::read_keys(&job.machine, text, &job.task.options.read)?;
                Ok(keys)
            }
            _ => Err(job.not_registered_for("keys")),
        })?;
        self.size = (keys.len(), None);
        self.check_checker().map(|()| keys)
    }

    /// The number of nodes, and a link from each but a tail to its successor, in input order.
    pub fn load_list(&mut self) -> Result<(u32, Stream<Edge>)> {
        let links = self.on_own_heap(|job| match job.input {
            &mut Input::Generated(family) => {
                job.labels = Labels::from_zero(job.n() as u32);
                job.generate(family, |request| request.links())
            }
            Input::Graphs(file) => {
                let list = job.machine.stage("load", || file.load_list(&job.machine))?;
                (job.labels, job.notes) = (list.labels, list.notes);
                Ok(list.links)
            }
            _ => Err(job.not_registered_for("lists")),
        })?;
        self.size = (self.labels.count().into(), None);
        Ok((self.labels.count(), links))
    }

    pub(super) fn adopt<W: Weight>(&mut self, loaded: Loaded<W>) -> Result<EdgeList<W>> {
        (self.labels, self.first, self.notes) = (loaded.labels, loaded.first, loaded.notes);
        self.check_disks(loaded.list.vertices.into(), Some(loaded.list.edges.len())).map(|()| loaded.list)
    }

    /// Refuses an input before the work, if the disks in RAM or the checker could not hold a few copies of it.
    pub(super) fn check_disks(&mut self, count: u64, edges: Option<u64>) -> Result<()> {
        self.size = (count, edges);
        self.check_ram(if self.machine.is_in_ram() { 32 } else { 0 })?;
        self.check_checker()
    }

    fn check_checker(&self) -> Result<()> {
        let ((count, edges), bytes_each) = (self.size, if self.task.algorithm.input.is_graph() { 96 } else { 16 });
        let bytes =
            count.saturating_add(edges.unwrap_or(0)).saturating_mul(bytes_each * u64::from(self.task.options.verify));
        self.require_ram(bytes, &format!("checking the answer at n = {count}"), "leave out --verify")
    }

    /// The edges, and whether their numbering is usually a boundary order.
    #[inline(never)]
    pub(super) fn read_edges<W: Weight>(&mut self) -> Result<(EdgeList<W>, bool)> {
        self.on_own_heap(|job| match job.input {
            &mut Input::Generated(family) => {
                let list = job.generate(family, |request| request.shuffled())?;
                job.labels = Labels::from_zero(list.vertices);
                Ok((list, false))
            }
            Input::Graphs(file) => {
                let loaded = job.machine.stage("load", || file.load(&job.machine))?;
                let suggests_order = loaded.suggests_order;
                Ok((job.adopt(loaded)?, suggests_order))
            }
            _ => Err(job.not_registered_for("graphs")),
        })
    }

    pub(super) fn remember_edges<W: Weight>(&mut self, list: &EdgeList<W>) {
        let kept = list.clone();
        self.remember_graph(list.vertices, list.edges.len(), move || kept.arcs());
    }

    /// The graph as a stream of edges. Weights in a file are read only if `W` uses them.
    pub fn load_edges<W: Weight>(&mut self) -> Result<EdgeList<W>> {
        let (list, _) = self.read_edges()?;
        self.remember_edges(&list);
        Ok(list)
    }

    /// The graph as adjacency arrays.
    pub fn load_adjacency<W: Weight>(&mut self) -> Result<Adjacency<W>> {
        let (list, _) = self.read_edges()?;
        let adjacency = self.machine.stage("load", || pdmlab_formats::adjacency(&self.machine, &list))?;
        let kept = adjacency.clone();
        self.remember_graph(list.vertices, list.edges.len(), move || kept.arcs());
        Ok(adjacency)
    }

    /// The graph as adjacency arrays in RAM.
    pub fn load_native(&mut self) -> Result<Graph<Native>> {
        let adjacency = self.load_adjacency()?;
        self.check_ram(48)?;
        self.in_memory("load", || Graph::open(&Native, &adjacency))
    }

    /// The number of vertices, and the edges in RAM.
    pub fn load_pairs(&mut self) -> Result<(u32, Vec<(Vertex, Vertex)>)> {
        let list = self.load_edges::<Unit>()?;
        self.check_ram(48)?;
        Ok((list.vertices, self.in_memory("load", || list.edges.scan()?.map(Edge::ends).into_vec())?))
    }

    /// The vertex that the parameter `source` names, or else the first of the input.
    pub fn source(&self) -> Result<Vertex> {
        self.machine.stage("load", || {
            let loaded = match self.task.arguments.text(Parameter::SOURCE.name) {
                None if self.labels.count() == 0 => return Err(self.refuse("the graph has no vertex to start from")),
                None => self.first,
                Some(label) => {
                    self.labels.find(label)?.ok_or_else(|| self.refuse(format!("there is no vertex `{label}`")))?
                }
            };
            let Some(order) = &self.order else { return Ok(loaded) };
            Ok(order.scan()?.numbered().filter(|&(_, vertex)| vertex == loaded).expect_next()?.0)
        })
    }

    /// The weights of `--vertex-weights`, one for each vertex in order. The algorithm needs [`crate::Feature::Separator`].
    pub fn load_vertex_weights(&mut self) -> Result<Option<Stream<f64>>> {
        self.on_own_heap(Self::read_vertex_weights)
    }

    fn read_vertex_weights(&mut self) -> Result<Option<Stream<f64>>> {
        let Some(path) = &self.task.options.vertex_weights else { return Ok(None) };
        let (machine, mut text) = (&self.machine, Text::open(path)?);
        let (weights, notes) =
            pdmlab_formats::read_vertex_weights(machine, &mut text, &self.task.options.read, &self.labels)?;
        self.notes.extend(notes.into_iter().map(|note| format!("{}: {note}", path.display())));
        let Some(order) = &self.order else { return Ok(Some(weights)) };
        let reorder = || {
            let work = pdmlab_primitives::Workspace::new(machine, 2);
            pdmlab_primitives::join::lookup(&work, order.scan()?, &weights)?.store(machine)
        };
        Ok(Some(machine.stage("embed", reorder)?))
    }
}
