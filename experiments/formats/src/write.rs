//! Writes graphs.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};

use pdmlab_graph::{Edge, EdgeList};
use pdmlab_primitives::Workspace;
use pdmlab_simulator::{Error, Machine, Result, Source};

use crate::graph6::Encoder;
use crate::{Labels, number_text, spreadsheet_safe};

/// Above this, graph6 takes over 350 MB whatever the edges.
const MAX_GRAPH6_VERTICES: u32 = 1 << 16;

/// A format that graphs can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// `u v` or `u v weight` lines.
    Edges,
    /// `source,target` and perhaps `weight`, with a header.
    Csv,
    /// graph6.
    Graph6,
    /// sparse6.
    Sparse6,
    /// DIMACS `.gr`: two arcs for each edge.
    DimacsArcs,
    /// DIMACS `.col`.
    DimacsEdges,
    /// GraphML.
    GraphMl,
}

impl OutputFormat {
    /// Every name of a format, which is also an extension that selects it.
    pub const NAMES: &[(&str, Self)] = &[
        ("edges", Self::Edges),
        ("txt", Self::Edges),
        ("csv", Self::Csv),
        ("graph6", Self::Graph6),
        ("g6", Self::Graph6),
        ("sparse6", Self::Sparse6),
        ("s6", Self::Sparse6),
        ("dimacs", Self::DimacsArcs),
        ("gr", Self::DimacsArcs),
        ("col", Self::DimacsEdges),
        ("graphml", Self::GraphMl),
    ];

    /// Whether it has weights.
    pub fn keeps_weights(self) -> bool {
        matches!(self, Self::Edges | Self::Csv | Self::DimacsArcs | Self::GraphMl)
    }

    /// Whether it has labels. The other formats number the vertices.
    pub fn keeps_labels(self) -> bool {
        matches!(self, Self::Edges | Self::Csv | Self::GraphMl)
    }

    /// Whether it has vertices without edges.
    pub fn keeps_isolated_vertices(self) -> bool {
        !matches!(self, Self::Edges | Self::Csv)
    }

    /// Whether a file may hold several graphs.
    pub fn holds_many(self) -> bool {
        matches!(self, Self::Graph6 | Self::Sparse6)
    }
}

/// Text for XML, SVG or HTML: markup is escaped, and characters that XML forbids are replaced.
pub fn xml_text(text: &str) -> String {
    let forbidden = |c: char| c.is_control() && c != '\n' || c == '\u{fffe}' || c == '\u{ffff}';
    quick_xml::escape::escape(text.replace(forbidden, "\u{fffd}")).into_owned()
}

fn table_field(text: &str, format: OutputFormat) -> Cow<'_, str> {
    let text = if format == OutputFormat::Csv { spreadsheet_safe(text) } else { text.into() };
    let needs_quotes =
        text.starts_with(['%', '(', '[', '{']) || text.contains(|c: char| c.is_whitespace() || ",;|\"#".contains(c));
    if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")).into() } else { text }
}

/// Keeps the first error of an output, which the machine's error type would flatten to text.
struct Output<'a> {
    target: &'a mut dyn Write,
    error: Option<io::Error>,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let outcome = self.target.write_all(bytes).map(|()| bytes.len());
        outcome.map_err(|cause| self.error.get_or_insert(cause).kind().into())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.target.flush()
    }
}

fn failed(cause: io::Error) -> Error {
    Error::input(cause.to_string())
}

/// Writes a graph. Weights are left out where all are 1 and the format allows it. The outer error is the output's.
pub fn write_graph(
    machine: &Machine,
    graph: &EdgeList<f64>,
    labels: &Labels,
    format: OutputFormat,
    out: &mut dyn Write,
) -> io::Result<Result<()>> {
    let mut output = Output { target: out, error: None };
    let outcome = write_lines(machine, graph, labels, format, &mut output);
    output.error.map_or(Ok(outcome), Err)
}

fn write_lines(
    machine: &Machine,
    graph: &EdgeList<f64>,
    labels: &Labels,
    format: OutputFormat,
    out: &mut dyn Write,
) -> Result<()> {
    let (n, m) = (graph.vertices, graph.edges.len());
    let mut line = |text: &dyn Display| writeln!(out, "{text}").map_err(failed);
    let weighted = format.keeps_weights() && graph.edges.scan()?.filter(|edge| edge.weight != 1.0).pull()?.is_some();
    match format {
        OutputFormat::Graph6 | OutputFormat::Sparse6 => write_six_bits(machine, graph, format, out),
        OutputFormat::DimacsEdges => {
            line(&format_args!("p edge {n} {m}"))?;
            graph.edges.scan()?.for_each(|edge| line(&format_args!("e {} {}", edge.u + 1, edge.v + 1)))
        }
        OutputFormat::DimacsArcs => {
            line(&format_args!("p sp {n} {}", 2 * m))?;
            graph.edges.scan()?.for_each(|Edge { u, v, weight }| {
                line(&format_args!("a {0} {1} {2}\na {1} {0} {2}", u + 1, v + 1, number_text(weight)))
            })
        }
        OutputFormat::Edges | OutputFormat::Csv => {
            let gap = if format == OutputFormat::Csv { ',' } else { ' ' };
            if format == OutputFormat::Csv {
                line(&if weighted { "source,target,weight" } else { "source,target" })?;
            }
            labelled_edges(machine, graph, labels)?.for_each(|([u, v], weight)| {
                let (u, v) = (table_field(&u, format), table_field(&v, format));
                if weighted {
                    line(&format_args!("{u}{gap}{v}{gap}{weight}"))
                } else {
                    line(&format_args!("{u}{gap}{v}"))
                }
            })
        }
        OutputFormat::GraphMl => {
            line(&r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
            line(&r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
            if weighted {
                line(&r#"<key id="w" for="edge" attr.name="weight" attr.type="double"/>"#)?;
            }
            line(&r#"<graph edgedefault="undirected">"#)?;
            let id = |label| xml_text(&labels.show(label).to_string());
            labels.scan()?.for_each(|label| line(&format_args!(r#"<node id="{}"/>"#, id(label))))?;
            labelled_edges(machine, graph, labels)?.for_each(|([u, v], weight)| {
                let data = if weighted { format!(r#"<data key="w">{weight}</data>"#) } else { String::new() };
                line(&format_args!(r#"<edge source="{}" target="{}">{data}</edge>"#, xml_text(&u), xml_text(&v)))
            })?;
            line(&"</graph>\n</graphml>")
        }
    }
}

fn labelled_edges(
    machine: &Machine,
    graph: &EdgeList<f64>,
    labels: &Labels,
) -> Result<impl Source<Item = ([String; 2], impl Display)>> {
    let ends = graph.edges.scan()?.flat_map(|edge| [edge.u, edge.v]);
    let mut ends = labels.restore(&Workspace::new(machine, 2), Box::new(ends))?;
    let mut name = move || ends.expect_next().map(|label| labels.show(label).to_string());
    Ok(graph.edges.scan()?.try_map(move |edge| Ok(([name()?, name()?], number_text(edge.weight)))))
}

fn write_six_bits(machine: &Machine, graph: &EdgeList<f64>, format: OutputFormat, out: &mut dyn Write) -> Result<()> {
    let (n, sparse) = (graph.vertices, format == OutputFormat::Sparse6);
    if !sparse && n > MAX_GRAPH6_VERTICES {
        return Err(Error::input(format!("graph6 takes n²/12 bytes, too many for {n} vertices; write sparse6 (.s6)")));
    }
    let edges = graph.edges.scan()?.map(|edge| Edge::new(edge.u, edge.v).ascending());
    let edges = Workspace::new(machine, 1).sort(edges, |edge| (edge.v, edge.u))?;
    let mut encoder = Encoder::new(out, n, sparse).map_err(failed)?;
    edges.for_each(|edge| encoder.edge(edge.u, edge.v).map_err(failed))?;
    encoder.finish().map_err(failed)
}
