//! The stage `load`: it lays down the problem's input, and nothing more.

use anyhow::{Result, bail};
use pdmlab_formats::{Labels, Loaded, Text};
use pdmlab_graph::{Adjacency, Crossing, Edge, EdgeList, Embedding, Vertex, Weight, generate};
use pdmlab_simulator::{Source, Stream};

use super::Job;
use crate::family::{Family, Shape, shuffled_list};
use crate::input::Input;

impl Job<'_> {
    /// The keys, in input order.
    pub fn load_keys(&mut self) -> Result<Stream<u64>> {
        let machine = &self.machine;
        let keys = match self.input {
            Input::Generated { n, .. } => {
                machine.stage("load", || generate::keys(*n, self.options.seed).store(machine))?
            }
            Input::Keys(text) => {
                let keys;
                (keys, self.notes) = pdmlab_formats::read_keys(machine, text, &self.options.read)?;
                keys
            }
            Input::Graphs(_) => bail!("{} is not registered as taking keys", self.algorithm.name),
        };
        self.size = (keys.len(), None);
        Ok(keys)
    }

    /// The number of nodes, and a link from each but a tail to its successor, in input order.
    pub fn load_list(&mut self) -> Result<(u32, Stream<Edge>)> {
        let machine = &self.machine;
        let links = match self.input {
            Input::Generated { n, .. } => {
                self.labels = Labels::from_zero(*n as u32);
                machine.stage("load", || shuffled_list(machine, *n as u32, self.options.seed))?
            }
            Input::Graphs(file) => {
                let list = machine.stage("load", || file.load_list(machine))?;
                (self.labels, self.notes) = (list.labels, list.notes);
                list.links
            }
            Input::Keys(_) => bail!("{} is not registered as taking lists", self.algorithm.name),
        };
        self.size = (self.labels.count().into(), None);
        Ok((self.labels.count(), links))
    }

    fn adopt<W>(&mut self, loaded: Loaded<W>) -> EdgeList<W> {
        (self.labels, self.first, self.notes) = (loaded.labels, loaded.first, loaded.notes);
        loaded.list
    }

    /// The edges, and whether their numbering is usually a boundary order.
    fn read_edges<W: Weight>(&mut self) -> Result<(EdgeList<W>, bool)> {
        let machine = &self.machine;
        match self.input {
            Input::Generated { family, n } => {
                let list = machine.stage("load", || family.shuffled(machine, *n as u32, self.options.seed))?;
                self.labels = Labels::from_zero(list.vertices);
                Ok((list, false))
            }
            Input::Graphs(file) => {
                let loaded = machine.stage("load", || file.load(machine))?;
                let suggests_order = loaded.suggests_order;
                Ok((self.adopt(loaded), suggests_order))
            }
            Input::Keys(_) => bail!("{} is not registered as taking graphs", self.algorithm.name),
        }
    }

    fn remember_edges<W: Weight>(&mut self, list: &EdgeList<W>) {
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

    /// The graph with an outerplanar embedding: the generator's, or the order of the file.
    pub fn load_embedding<W: Weight>(&mut self) -> Result<Embedding<W>> {
        let embedding = match *self.input {
            Input::Generated { family: Family { shape: Shape::Outerplanar(family), .. }, n } => {
                self.labels = Labels::from_zero(n as u32);
                self.machine.stage("load", || family.embedding(&self.machine, n as u32, self.options.seed))?
            }
            _ => self.embed_input()?,
        };
        let arcs = embedding.arcs().clone();
        self.remember_graph(embedding.vertices(), embedding.edges(), move || arcs.scan());
        Ok(embedding)
    }

    fn embed_input<W: Weight>(&mut self) -> Result<Embedding<W>> {
        let (list, suggests_order) = self.read_edges()?;
        let claims_order = self.options.embedded && matches!(self.input, Input::Graphs(_));
        if let Some(text) = self.labels.first_text().filter(|_| claims_order) {
            return Err(
                self.refuse(format!("--embedded orders the vertices by integer labels, and `{text}` is not one"))
            );
        }
        if claims_order || suggests_order {
            let build = || Embedding::from_unwinding_edges(&self.machine, list.vertices, list.edges.scan()?);
            match self.machine.stage("load", build)? {
                Ok(embedding) => return Ok(embedding),
                Err(Crossing(ends)) if claims_order => {
                    let [a, b, c, d] = ends.map(|end| self.name(end));
                    let edges = format!("the edges {}-{} and {}-{} cross", a?, c?, b?, d?);
                    return Err(
                        self.refuse(format!("the labels are not a boundary order: {edges}; leave out --embedded"))
                    );
                }
                Err(_) => {}
            }
        }
        self.embed(&list)
    }

    fn embed<W: Weight>(&mut self, _list: &EdgeList<W>) -> Result<Embedding<W>> {
        Err(self.refuse("no boundary order is known; give --embedded if the labels are one"))
    }

    /// The vertex that `--source` names, or else the first of the input.
    pub fn source(&self) -> Result<Vertex> {
        self.machine.stage("load", || {
            let loaded = match &self.options.source {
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

    /// The weights of `--vertex-weights`, one for each vertex in order.
    pub(crate) fn load_vertex_weights(&mut self) -> Result<Option<Stream<f64>>> {
        let Some(path) = &self.options.vertex_weights else { return Ok(None) };
        let (machine, mut text) = (&self.machine, Text::open(path)?);
        let (weights, notes) =
            pdmlab_formats::read_vertex_weights(machine, &mut text, &self.options.read, &self.labels)?;
        self.notes.extend(notes.into_iter().map(|note| format!("{}: {note}", path.display())));
        let Some(order) = &self.order else { return Ok(Some(weights)) };
        let reorder = || {
            let work = pdmlab_primitives::Workspace::new(machine, 2);
            pdmlab_primitives::join::lookup(&work, order.scan()?, &weights)?.store(machine)
        };
        Ok(Some(machine.stage("embed", reorder)?))
    }
}
