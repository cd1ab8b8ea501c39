//! Theorem 4: triangulation.

use pdmlab_graph::{Edge, Embedding, Vertex, Weight};
use pdmlab_simulator::{Machine, Result, Sink, Source, Stack, Stream, Writer};

use crate::dual_tree::DualTree;

/// Adds edges until the graph is maximal outerplanar, in the same vertex order. Weights are not kept.
///
/// Algorithms 5 and 6. O(scan(N)) I/Os, O(N/B) blocks.
pub fn triangulate<W: Weight>(machine: &Machine, graph: &Embedding<W>) -> Result<Embedding> {
    let triangles = machine
        .phase("dual tree", || DualTree::new(machine, graph)?.map(|triangle| triangle.corners).store(machine))?;
    let arcs = machine.phase("extract embedding", || extract_embedding(machine, graph.vertices(), &triangles))?;
    Ok(Embedding::from_arcs_unchecked(graph.vertices(), arcs))
}

/// Algorithm 6. The stack followed by the list 𝒟 always embeds the triangles seen so far. 𝒟 grows at its front, so
/// it is written backward.
fn extract_embedding(machine: &Machine, vertices: u32, triangles: &Stream<[Vertex; 3]>) -> Result<Stream<Edge>> {
    let (mut stack, mut list) = (Stack::roomy(machine)?, Writer::new(machine)?);
    if vertices >= 2 {
        stack.push(Edge::new(0, vertices - 1))?;
        list.push(Edge::new(vertices - 1, 0))?;
    }
    triangles.reversed().scan()?.for_each(|[a, b, c]| {
        while let Some(arc) = stack.pop_if(|arc| arc.ends() != (a, c))? {
            list.push(arc)?;
        }
        list.push(Edge::new(c, b))?;
        [(a, b), (b, a), (b, c)].into_iter().try_for_each(|(u, v)| stack.push(Edge::new(u, v)))
    })?;
    while let Some(arc) = stack.pop()? {
        list.push(arc)?;
    }
    Ok(list.finish()?.reversed())
}
