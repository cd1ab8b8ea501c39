//! `pdmlab filter`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use pdmlab_compact::ArrayGraph;
use pdmlab_formats::{Text, graph6};
use pdmlab_graph::Edge;
use pdmlab_internal::recognisers::{Recogniser, most_edges};
use pdmlab_internal::{Graph, Native};

#[derive(Clone, Copy, ValueEnum)]
enum Test {
    Mitchell,
    Wiegers,
    TsinLin,
    CompactOuterplanar,
}

/// Copy the outerplanar graphs of a graph6 or sparse6 stream to standard output
#[derive(Args)]
#[command(after_help = "Example:\n  nauty-geng 10 | pdmlab filter | wc -l")]
pub(super) struct Filter {
    /// The input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The test
    #[arg(long, default_value = "tsin-lin")]
    algorithm: Test,
    /// Copy the other graphs instead
    #[arg(long)]
    invert: bool,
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

impl Filter {
    fn is_outerplanar(&self, vertices: u32, edges: &Vec<Edge>, order: &mut Vec<u32>) -> Result<bool> {
        let recogniser = match self.algorithm {
            _ if edges.len() as u64 > most_edges(vertices) => return Ok(false),
            Test::Mitchell => Recogniser::Mitchell,
            Test::Wiegers => Recogniser::Wiegers,
            Test::TsinLin => Recogniser::TsinLin,
            Test::CompactOuterplanar => {
                ensure!(edges.len() <= ArrayGraph::MAX_EDGES, "a graph has too many edges");
                let graph = ArrayGraph::from_edges(vertices, &Vec::from_iter(edges.iter().map(|edge| edge.ends())));
                return Ok(pdmlab_compact::outerplanarity(&graph).outerplanar);
            }
        };
        order.resize(vertices as usize, 0);
        Ok(recogniser.boundary_order(&Native, &Graph::from_edges(&Native, vertices, edges)?, order)?)
    }

    pub(super) fn execute(&self) -> Result<()> {
        let (mut text, mut out) = (Text::open(&self.file)?, BufWriter::new(io::stdout().lock()));
        let (mut line, mut edges, mut order) = (Vec::new(), Vec::new(), Vec::new());
        while graph6::has_graph(&mut text)? {
            line.clear();
            edges.clear();
            let mut vertices = graph6::Decoder::new(&mut text, Some(&mut line)).read(|u, v| {
                edges.push(Edge::new(u, v));
                Ok(())
            })?;
            if line.starts_with(b":") {
                vertices = simplify(vertices, &mut edges);
            }
            if self.is_outerplanar(vertices, &edges, &mut order)? != self.invert {
                line.push(b'\n');
                out.write_all(&line)?;
            }
        }
        Ok(out.flush()?)
    }
}
