//! Where the vertices of a drawing go, and which parts they form.

use anyhow::Result;
use pdmlab_graph::{Edge, Vertex};
use pdmlab_internal::recognisers::Recogniser;
use pdmlab_internal::{Graph, Native};
use pdmlab_lab::{Layout, Picture, Placement};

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

/// On a circle if the graph is outerplanar, as a Schnyder drawing if it is planar, and else on a circle in an order that
/// keeps paths together.
fn layout(Picture { labels, edges, is_embedded, marks, .. }: &Picture) -> Result<Layout> {
    let n = labels.len() as u32;
    let mut order = Vec::from_iter(0..n);
    let graph = Graph::from_edges(&Native, n, &Vec::from_iter(edges.iter().map(|&(u, v)| Edge::new(u, v))))?;
    if *is_embedded || Recogniser::TsinLin.boundary_order(&Native, &graph, &mut order)? {
        return Ok(Layout::Circle(order));
    } else if !marks.needs_circle
        && let Some(rotation) = pdmlab_planarity::embed(n, edges)
    {
        return Ok(Layout::Points(pdmlab_orderly::schnyder_drawing(&rotation).points));
    }
    Ok(Layout::Circle(preorder(n, &[&marks.edges[..], edges].concat()).into_iter().map(|(vertex, _)| vertex).collect()))
}

/// The component of each vertex that is not marked, once the marked ones are gone.
fn parts(edges: &[(Vertex, Vertex)], is_marked: &[bool]) -> Vec<Option<usize>> {
    let kept: Vec<_> =
        edges.iter().copied().filter(|&(u, v)| !is_marked[u as usize] && !is_marked[v as usize]).collect();
    let (order, mut parts) = (preorder(is_marked.len() as u32, &kept), vec![None; is_marked.len()]);
    let groups = order.chunk_by(|a, b| a.1 == b.1).filter(|group| !is_marked[group[0].0 as usize]);
    groups
        .enumerate()
        .for_each(|(part, group)| group.iter().for_each(|&(vertex, _)| parts[vertex as usize] = Some(part)));
    parts
}

/// Keeps the layout that the result has, or else finds one.
pub(crate) fn place(picture: &Picture) -> Result<Placement> {
    let Picture { labels, edges, marks, .. } = picture;
    let layout = marks.layout.clone().map_or_else(|| layout(picture), Ok)?;
    let mut is_marked = vec![false; labels.len()];
    marks.vertices.iter().for_each(|&vertex| is_marked[vertex as usize] = true);
    let parts = if marks.colours_parts { parts(edges, &is_marked) } else { vec![None; labels.len()] };
    Ok(Placement { layout, parts })
}
