//! A parser for each format.

mod adjacency_lists;
mod attributes;
mod base_pairs;
mod dimacs;
mod dot_bracket;
mod edge_table;
mod gml;
mod graphml;
mod json;
mod matrix;
mod matrix_market;
mod neighbours;
mod node_link;
mod nodes;
mod obj;
mod off;
#[cfg(feature = "pgc")]
mod pgc;
mod planar_code;
mod polygon;
mod xml;

pub(crate) use adjacency_lists::metis_layout;
pub(crate) use base_pairs::base_line;
pub(crate) use dot_bracket::is_remark;
pub(crate) use edge_table::Links;
pub(crate) use off::split_keyword;
use pdmlab_simulator::Result;
#[cfg(feature = "pgc")]
pub use pgc::read_encoding;

use crate::builder::Builder;
use crate::{Format, ReadOptions, Text, graph6};

pub(crate) trait Parser {
    /// Reads one graph.
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()>;

    /// Whether another graph follows the one that was read.
    fn has_another(&mut self, _: &mut Text) -> Result<bool> {
        Ok(false)
    }
}

/// A format with one graph to a file.
impl<F: Fn(&mut Text, &mut Builder) -> Result<()>> Parser for F {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        self(text, graph)
    }
}

pub(crate) fn parser(format: Format, text: &mut Text, options: &ReadOptions) -> Result<Box<dyn Parser>> {
    Ok(match format {
        Format::Edges => Box::new(edge_table::EdgeTable::new(text, options)?),
        Format::Graph6 => Box::new(Graph6),
        Format::Dimacs => Box::new(dimacs::dimacs),
        Format::MatrixMarket => Box::new(matrix_market::matrix_market),
        Format::Metis => Box::new(adjacency_lists::metis),
        Format::Boyer => Box::new(adjacency_lists::Boyer),
        Format::GraphMl => Box::new(graphml::GraphMl::new(options)),
        Format::Gml => Box::new(gml::Gml::new(options)),
        Format::PlanarCode => Box::new(planar_code::PlanarCode::default()),
        #[cfg(feature = "pgc")]
        Format::Pgc => Box::new(pgc::pgc),
        #[cfg(not(feature = "pgc"))]
        Format::Pgc => {
            Box::new(|text: &mut Text, _: &mut Builder| Err(text.error("this program cannot read .pgc files")))
        }
        Format::Off => Box::new(off::Off::new(text)?),
        Format::Obj => Box::new(obj::obj),
        Format::DotBracket => Box::new(dot_bracket::DotBracket),
        Format::Matrix => Box::new(matrix::Matrix::new(text, options)?),
        Format::AdjacencyLists => Box::new(neighbours::AdjacencyLists::new(text)?),
        Format::Json => Box::new(node_link::NodeLink::new(options)),
        Format::Ct => Box::new(base_pairs::Ct),
        Format::Bpseq => Box::new(base_pairs::Bpseq),
    })
}

struct Graph6;

impl Parser for Graph6 {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        if !graph6::has_graph(text)? {
            return Err(text.error("there is no graph"));
        }
        let vertices = graph6::Decoder::new(text, None).read(|u, v| graph.plain_edge(u, v))?;
        graph.declare(0, vertices.into(), text)
    }

    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        graph6::has_graph(text)
    }
}

/// The error for a file that has more or fewer of something than its header says.
fn check_count(text: &Text, what: &str, declared: u64, found: u64) -> Result<()> {
    if declared == found {
        return Ok(());
    }
    let hint = if found < declared { "; is it truncated?" } else { "" };
    Err(text.error(format!("the header declares {declared} {what}, and the file has {found}{hint}")))
}
