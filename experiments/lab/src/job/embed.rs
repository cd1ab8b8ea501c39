//! Inputs with an embedding, and the stage `embed` that finds one where the input has none.

use anyhow::Result;
use pdmlab_check as check;
use pdmlab_formats::{Format, Labels};
use pdmlab_graph::{Crossing, Edge, EdgeList, Embedded, Embedding, Obstruction, Unit, Weight};
use pdmlab_planarity::Rotation;
use pdmlab_primitives::Workspace;
use pdmlab_primitives::arrange::embed_with;
use pdmlab_primitives::plane::Plane;
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Pair, Source, source};

use super::Job;
use crate::{Input, InputKind};

impl Job<'_> {
    /// The graph with an outerplanar embedding: the generator's, the order of the file, or one that the stage
    /// `embed` finds. Its vertices are positions, which [`Job::write`] turns back into labels.
    pub fn load_embedding<W: Weight>(&mut self) -> Result<Embedding<W>> {
        let embedding = match *self.input {
            Input::Generated(family) if family.kind == InputKind::Outerplanar => {
                let embedding = self.generate(family, |request| request.embedding())?;
                self.labels = Labels::from_zero(embedding.vertices());
                embedding
            }
            _ => self.embed_input()?,
        };
        let arcs = embedding.arcs().clone();
        self.remember_graph(embedding.vertices(), embedding.edges(), move || arcs.scan());
        self.is_embedded = true;
        Ok(embedding)
    }

    fn embed_input<W: Weight>(&mut self) -> Result<Embedding<W>> {
        let (list, suggests_order) = self.read_edges()?;
        let claims_order = self.task.options.embedded && matches!(self.input, Input::Graphs(_));
        if let Some(text) = self.labels.first_text().filter(|_| claims_order) {
            return Err(
                self.refuse(format!("--embedded orders the vertices by integer labels, and `{text}` is not one"))
            );
        }
        if claims_order || suggests_order {
            let build = || {
                let edges: Boxed<_> = Box::new(list.edges.scan()?);
                Embedding::from_unwinding_edges(&self.machine, list.vertices, edges)
            };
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

    /// An error that says why the input is not outerplanar.
    pub fn refuse_obstruction(&self, obstruction: &Obstruction) -> anyhow::Error {
        let (kind, size) = (obstruction.kind.name(), obstruction.edges.len());
        let found = format!("it contains a subdivision of {kind} with {size} edges, which `outerplanar-embed` lists");
        self.refuse(format!("{} needs an outerplanar graph, and this is not one: {found}", self.algorithm()))
    }

    fn embed<W: Weight>(&mut self, list: &EdgeList<W>) -> Result<Embedding<W>> {
        let answer =
            self.machine.stage("embed", || embed_with(&self.machine, list, self.task.helpers.embed_outerplanar))?;
        let Embedded { order, embedding } = answer.map_err(|obstruction| self.refuse_obstruction(&obstruction))?;
        // Later checks see only the embedding, so it is checked against the input now. That is no verdict on `solve`.
        self.verify(|_| {
            let model = check::Graph::undirected(list.vertices, list.edges.scan()?.map(Edge::ends).into_vec()?);
            Ok(check::embedding(&model, &order.to_vec()?, &embedding.arcs().scan()?.map(Edge::ends).into_vec()?)?)
        })?;
        (self.verified, self.order) = (false, Some(order));
        Ok(embedding)
    }

    /// The graph with a planar embedding, in RAM: the generator's, the file's, or one that the stage `embed` finds.
    pub fn load_rotation(&mut self) -> Result<Rotation> {
        Ok(self.load_rotation_and_edges::<Unit>()?.0)
    }

    fn load_rotation_and_edges<W: Weight>(&mut self) -> Result<(Rotation, EdgeList<W>)> {
        if let Some(family) = self.task.family.filter(|family| family.kind == InputKind::Planar) {
            let (names, weight, rotation) = self.generate(family, |request| {
                request.machine.mark_in_memory();
                let rotation = request.shuffled_rotation()?;
                Ok((request.labels(rotation.vertices()), request.weights(), rotation))
            })?;
            // The weights are those of the generator's own labels, as in every other layout.
            let weight = |u, v| W::of_two_way_edge(weight(names.invert(u), names.invert(v)));
            let vertices = rotation.vertices();
            let edges = rotation.arcs().filter(|(u, v)| u < v).map(|(u, v)| Edge { u, v, weight: weight(u, v) });
            let list =
                EdgeList { vertices, edges: self.machine.stage("load", || source::iter(edges).store(&self.machine))? };
            self.labels = Labels::from_zero(vertices);
            self.remember_edges(&list);
            return Ok((rotation, list));
        }
        let (list, corners, is_claimed) = self.on_own_heap(|job| match job.input {
            Input::Graphs(file) => {
                let mut loaded = job.machine.stage("load", || file.load_embedded(&job.machine))?;
                let (corners, is_claimed) = (loaded.corners.take(), file.format() == Format::PlanarCode);
                anyhow::Ok((job.adopt(loaded)?, corners, is_claimed))
            }
            _ => Ok((job.read_edges()?.0, None, false)),
        })?;
        self.remember_edges(&list);
        self.check_ram(64)?;
        let edges = || list.edges.scan()?.map(Edge::ends).into_vec();
        if let Some(corners) = corners {
            let given = self.in_memory("load", || {
                anyhow::Ok(Rotation::from_corners(list.vertices, &edges()?, &corners.to_vec()?))
            })?;
            match given {
                Some(rotation) => return Ok((rotation, list)),
                None if is_claimed => {
                    return Err(self.refuse("its rotation lists are not a planar embedding of a simple graph"));
                }
                None => self.notes.push("its faces are not a planar embedding, so another is looked for".into()),
            }
        }
        self.embed_in_plane(&list).map(|rotation| (rotation, list))
    }

    /// The stage `embed` for a planar graph.
    pub(super) fn embed_in_plane<W: Weight>(&self, list: &EdgeList<W>) -> Result<Rotation> {
        let edges = || list.edges.scan()?.map(Edge::ends).into_vec();
        let found =
            self.in_memory("embed", || edges().map(|edges| (self.task.helpers.embed_planar)(list.vertices, &edges)))?;
        found.ok_or_else(|| {
            self.refuse(format!("{} needs a planar graph, and this one is not planar", self.algorithm()))
        })
    }

    /// As [`Job::load_rotation`], on disk.
    pub fn load_plane(&mut self) -> Result<Plane> {
        let rotation = self.load_rotation()?;
        let arcs = source::iter(rotation.arcs().map(|(u, v)| Edge::new(u, v)));
        Ok(Plane { vertices: rotation.vertices(), arcs: self.machine.stage("load", || arcs.store(&self.machine))? })
    }

    /// As [`Job::load_plane`], with the weights of the edges.
    pub fn load_weighted_plane<W: Weight>(&mut self) -> Result<Plane<W>> {
        let (rotation, list) = self.load_rotation_and_edges::<W>()?;
        let weigh = || {
            let work = Workspace::new(&self.machine, 3);
            let placed = source::iter(rotation.arcs()).numbered().map(|(key, (u, v))| [u, v, key]);
            let placed = work.sort(placed, |&[u, v, _]| (u, v))?;
            let arcs = placed.zip(work.sort(list.arcs()?, |arc| arc.ends())?).map(|([.., key], arc)| Pair(key, arc));
            pdmlab_primitives::join::scatter(&work, arcs)
        };
        Ok(Plane { vertices: list.vertices, arcs: self.machine.stage("load", weigh)? })
    }
}
