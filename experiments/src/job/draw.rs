//! The stage `draw`: it places the vertices, and says what to mark.

use anyhow::{Result, ensure};
use pdmlab_graph::{Edge, Vertex};
use pdmlab_internal::recognisers::Recogniser;
use pdmlab_internal::{Graph, Native};
use pdmlab_simulator::Source;

use super::Job;
use crate::picture::{Layout, Picture};

/// The most vertices and edges, together, in a picture. A browser cannot show more.
const MOST_DRAWN: u64 = 500_000;

/// What a result adds to the picture of its graph.
#[derive(Default)]
pub(crate) struct Marks {
    meaning: String,
    edges: Vec<(Vertex, Vertex)>,
    vertices: Vec<Vertex>,
    colours_parts: bool,
    needs_circle: bool,
    layout: Option<Layout>,
}

impl Marks {
    /// `meaning` says what is marked.
    pub(crate) fn new(meaning: &str) -> Self {
        Self { meaning: meaning.into(), ..Self::default() }
    }

    pub(crate) fn edges(self, edges: Vec<(Vertex, Vertex)>) -> Self {
        Self { edges, ..self }
    }

    pub(crate) fn vertices(self, vertices: Vec<Vertex>) -> Self {
        Self { vertices, ..self }
    }

    /// Marks the vertices, and colours the components of the rest.
    pub(crate) fn separator(self, vertices: Vec<Vertex>) -> Self {
        Self { vertices, colours_parts: true, ..self }
    }

    /// Marks the edges, and the vertices where three of them meet.
    pub(crate) fn obstruction(self, edges: Vec<(Vertex, Vertex)>) -> Self {
        let mut ends: Vec<_> = edges.iter().flat_map(|&(u, v)| [u, v]).collect();
        ends.sort_unstable();
        let branches = ends.chunk_by(|a, b| a == b).filter(|same| same.len() > 2).map(|same| same[0]).collect();
        Self { edges, vertices: branches, needs_circle: true, ..self }
    }

    pub(crate) fn on_circle(self, order: Vec<Vertex>) -> Self {
        self.laid_out(Layout::Circle(order))
    }

    pub(crate) fn laid_out(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }
}

/// The vertices in the preorder of a DFS forest that tries `edges` in their order, each with its root.
fn preorder(n: u32, edges: &[(Vertex, Vertex)]) -> Vec<(Vertex, Vertex)> {
    let mut unvisited = vec![Some(Vec::new()); n as usize];
    for (u, v) in edges.iter().rev().flat_map(|&(u, v)| [(u, v), (v, u)]) {
        unvisited[u as usize].iter_mut().for_each(|neighbours| neighbours.push(v));
    }
    let mut order = Vec::new();
    for root in edges.first().map(|&(u, _)| u).into_iter().chain(0..n) {
        let mut waiting = vec![root];
        while let Some(vertex) = waiting.pop() {
            if let Some(neighbours) = unvisited[vertex as usize].take() {
                order.push((vertex, root));
                waiting.extend(neighbours);
            }
        }
    }
    order
}

impl Job<'_> {
    /// If a picture is asked for, draws the graph with these marks in the in-memory stage `draw`.
    pub(crate) fn draw(&mut self, marks: impl FnOnce() -> Result<Marks>) -> Result<()> {
        if self.options.draw {
            let size = self.size.0 + self.size.1.unwrap_or(0);
            ensure!(
                size <= MOST_DRAWN,
                self.refuse(format!("--draw takes at most {MOST_DRAWN} vertices and edges, not {size}"))
            );
            self.picture = Some(self.in_memory("draw", || anyhow::Ok(self.picture_of(marks()?)?.svg()?))?);
        }
        Ok(())
    }

    /// On a circle if the graph is outerplanar, as a Schnyder drawing if it is planar, and else on a circle in an
    /// order that keeps paths together.
    fn layout(&self, edges: &[(Vertex, Vertex)], marks: &mut Marks) -> Result<Layout> {
        let n = self.size.0 as u32;
        if let Some(layout) = marks.layout.take() {
            return Ok(layout);
        }
        let mut order = Vec::from_iter(0..n);
        let graph = Graph::from_edges(&Native, n, &Vec::from_iter(edges.iter().map(|&(u, v)| Edge::new(u, v))))?;
        if self.is_embedded || Recogniser::TsinLin.boundary_order(&Native, &graph, &mut order)? {
            return Ok(Layout::Circle(order));
        } else if !marks.needs_circle
            && let Some(rotation) = pdmlab_planarity::embed(n, edges)
        {
            return Ok(Layout::Points(pdmlab_orderly::schnyder_drawing(&rotation).points));
        }
        Ok(Layout::Circle(preorder(n, &[&marks.edges, edges].concat()).into_iter().map(|(vertex, _)| vertex).collect()))
    }

    fn picture_of(&self, mut marks: Marks) -> Result<Picture> {
        let mut edges: Vec<_> =
            self.loaded_arcs()?.into_iter().filter(|(u, v, _)| u < v).map(|(u, v, _)| (u, v)).collect();
        edges.sort_unstable();
        let mut labels = self.labels.scan()?.map(|label| self.labels.show(label).to_string()).into_vec()?;
        if let Some(order) = &self.order {
            labels = order.scan()?.map(|vertex| std::mem::take(&mut labels[vertex as usize])).into_vec()?;
        }
        let mut is_marked = vec![false; labels.len()];
        marks.vertices.iter().for_each(|&vertex| is_marked[vertex as usize] = true);
        let mut parts = vec![None; labels.len()];
        if marks.colours_parts {
            let kept: Vec<_> =
                edges.iter().copied().filter(|&(u, v)| !is_marked[u as usize] && !is_marked[v as usize]).collect();
            let order = preorder(labels.len() as u32, &kept);
            let groups = order.chunk_by(|a, b| a.1 == b.1).filter(|group| !is_marked[group[0].0 as usize]);
            groups
                .enumerate()
                .for_each(|(part, group)| group.iter().for_each(|&(vertex, _)| parts[vertex as usize] = Some(part)));
        }
        let (layout, title) = (
            self.layout(&edges, &mut marks)?,
            format!("{} on {}", self.algorithm.name, self.input.describe(self.index)),
        );
        Ok(Picture {
            title,
            meaning: marks.meaning,
            layout,
            labels,
            edges,
            marked_edges: marks.edges,
            is_marked,
            parts,
        })
    }
}
