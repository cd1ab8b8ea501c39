//! Picks the outerplanar graphs from a stream of graph6 or sparse6 lines.

use std::io::{BufWriter, Write};

use anyhow::{Result, ensure};
use pdmlab_compact::ArrayGraph;
use pdmlab_formats::{Text, graph6};
use pdmlab_graph::Edge;
use pdmlab_internal::recognisers::{Recogniser, most_edges};
use pdmlab_internal::{Graph, Native};

/// A test of outerplanarity, in memory.
#[derive(Clone, Copy)]
pub enum Test {
    /// One of Deng's three.
    Recogniser(Recogniser),
    /// Kammer, Kratsch and Laudahn's.
    Compact,
}

impl Test {
    /// `order` is working space, kept from one graph to the next.
    fn accepts(self, vertices: u32, edges: &Vec<Edge>, order: &mut Vec<u32>) -> Result<bool> {
        match self {
            _ if edges.len() as u64 > most_edges(vertices) => Ok(false),
            Self::Recogniser(recogniser) => {
                order.resize(vertices as usize, 0);
                Ok(recogniser.boundary_order(&Native, &Graph::from_edges(&Native, vertices, edges)?, order)?)
            }
            Self::Compact => {
                ensure!(edges.len() <= ArrayGraph::MAX_EDGES, "a graph has too many edges");
                let graph = ArrayGraph::from_edges(vertices, &Vec::from_iter(edges.iter().map(|edge| edge.ends())));
                Ok(pdmlab_compact::outerplanarity(&graph).outerplanar)
            }
        }
    }
}

/// sparse6 may have loops and repeats, and can claim any number of isolated vertices in a few bytes. Returns how many
/// vertices are left.
fn simplify(vertices: u32, edges: &mut Vec<Edge>) -> u32 {
    edges.retain(|edge| edge.u != edge.v);
    edges.sort_unstable_by_key(|edge| edge.ends());
    edges.dedup();
    if vertices as usize <= 2 * edges.len() {
        return vertices;
    }
    let mut used: Vec<_> = edges.iter().flat_map(|edge| [edge.u, edge.v]).collect();
    used.sort_unstable();
    used.dedup();
    let number = |vertex| used.partition_point(|&other| other < vertex) as u32;
    edges.iter_mut().for_each(|edge| *edge = Edge::new(number(edge.u), number(edge.v)));
    used.len() as u32
}

/// Copies the lines of the graphs on which the test gives the `wanted` answer.
pub fn copy_graphs(text: &mut Text, test: Test, wanted: bool, out: &mut dyn Write) -> Result<()> {
    let mut out = BufWriter::new(out);
    let (mut line, mut edges, mut order) = (Vec::new(), Vec::new(), Vec::new());
    while graph6::has_graph(text)? {
        line.clear();
        edges.clear();
        let mut vertices = graph6::Decoder::new(text, Some(&mut line)).read(|u, v| {
            edges.push(Edge::new(u, v));
            Ok(())
        })?;
        if line.starts_with(b":") {
            vertices = simplify(vertices, &mut edges);
        }
        if test.accepts(vertices, &edges, &mut order)? == wanted {
            line.push(b'\n');
            out.write_all(&line)?;
        }
    }
    Ok(out.flush()?)
}
