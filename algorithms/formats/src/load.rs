//! From labelled edges to the layouts that algorithms take. Everything here is external.

use std::cmp::Reverse;
use std::rc::Rc;

use pdmlab_graph::{Adjacency, Edge, EdgeList, NONE, Vertex, Weight};
use pdmlab_primitives::Workspace;
use pdmlab_simulator::{Error, Machine, Pair, Result, Sink, Source, Stream, Writer};

use crate::builder::{Builder, RawEdge, within_limit};
use crate::labels::Numbering;
use crate::text::quoted;
use crate::{Label, Labels};

/// A graph from a file: simple, and with dense vertex numbers.
#[non_exhaustive]
pub struct Loaded<W> {
    /// The edges, in the unwinding order of [`pdmlab_graph::Embedding::from_unwinding_edges`].
    pub list: EdgeList<W>,
    /// The file's name for each vertex.
    pub labels: Labels,
    /// The first vertex of the file.
    pub first: Vertex,
    /// Whether the format's numbering is usually a boundary order, as an RNA's backbone is.
    pub suggests_order: bool,
    /// The file's planar embedding, if it was asked for and there is one: `[a, v, b]` says that round `v`, the
    /// neighbour `b` follows `a`. It is not checked.
    pub corners: Option<Stream<[Vertex; 3]>>,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
}

/// Linked lists from a file.
#[non_exhaustive]
pub struct LoadedList {
    /// From each node but a tail to its successor, in the order of the file.
    pub links: Stream<Edge>,
    /// The file's name for each node.
    pub labels: Labels,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
}

type Numbered = Box<dyn Source<Item = (Vertex, Vertex, RawEdge)>>;

/// Gives every label a dense number, and returns the edges with them in their order.
fn number(work: &Workspace, raw: &Stream<RawEdge>, declared: Option<(u32, u32)>) -> Result<(Numbering, Numbered)> {
    if let Some((first, count)) = declared {
        let vertex = move |label: Label| (label.0 - Label::number(first).0) as Vertex;
        let edges = raw.scan()?.map(move |edge| (vertex(edge.u), vertex(edge.v), edge));
        return Ok((Numbering::Range { first, count }, Box::new(edges)));
    }
    let mut by_label = work.sorter(|&Pair(label, _): &Pair<Label, u64>| label.0)?;
    raw.scan()?
        .for_each(|edge| [edge.u, edge.v].into_iter().try_for_each(|end| by_label.push(Pair(end, by_label.len()))))?;
    let by_label = by_label.finish()?;

    let mut by_place = work.sorter(|&Pair(place, _): &Pair<u64, Vertex>| place)?;
    let (mut table, mut last) = (Writer::new(work.machine())?, Label::NONE);
    by_label.for_each(|Pair(label, place)| {
        if label == Label::NONE {
            return by_place.push(Pair(place, NONE));
        }
        if std::mem::replace(&mut last, label) != label {
            table.push(label)?;
        }
        by_place.push(Pair(place, within_limit(table.len()).map_err(Error::input)? - 1))
    })?;
    let numbering = Numbering::Table(table.finish()?);
    let mut ends = by_place.finish()?;
    let edges = raw.scan()?.try_map(move |edge| Ok((ends.expect_next()?.1, ends.expect_next()?.1, edge)));
    Ok((numbering, Box::new(edges)))
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A few text labels among integers are more often damage, such as `2.0` or `n/a`, than vertices.
fn stray_text_note(labels: &Labels) -> Option<String> {
    let (texts, first) = (labels.texts.len() as u64, quoted(labels.first_text()?));
    (texts < labels.count().into())
        .then(|| format!("beside integer labels it has {}, such as {first}", counted(texts, "text label")))
}

impl Builder {
    pub(crate) fn into_graph<W: Weight>(self) -> Result<Loaded<W>> {
        let Self { machine, edges, texts, declared, repeats_edges, suggests_order, corners, mut notes, .. } = self;
        let corners = corners.map(Writer::finish).transpose()?.filter(|corners| !corners.is_empty());
        let raw = edges.finish()?;
        let work = Workspace::new(&machine, 2);
        let (numbering, edges) = machine.phase("number vertices", || number(&work, &raw, declared))?;
        let labels = Labels { numbering, texts: Rc::new(texts) };

        let (mut first, mut loops, mut parallel) = (declared.map(|_| 0), 0, 0);
        let edges = machine.phase("drop repeats", || {
            let proper = edges.filter_map(|(u, v, edge)| {
                first.get_or_insert(u);
                loops += u64::from(u == v);
                let weight = if edge.two_way == 1 { W::of_two_way_edge(edge.weight) } else { W::of_edge(edge.weight) };
                (u != v && v != NONE).then(|| Edge { u, v, weight }.ascending())
            });
            let mut sorted = work.sort(proper, |edge| (Reverse(edge.v), edge.u))?.peekable();
            let mut simple = Writer::new(&machine)?;
            while let Some(mut edge) = sorted.pull()? {
                while let Some(twin) = sorted.pull_if(|twin| twin.ends() == edge.ends())? {
                    parallel += u64::from(!repeats_edges && edge.weight.overlaps(twin.weight));
                    edge.weight = edge.weight.parallel(twin.weight);
                }
                simple.push(edge)?;
            }
            simple.finish()
        })?;
        if loops + parallel > 0 {
            notes.push(format!("dropped {} and {}", counted(loops, "loop"), counted(parallel, "parallel edge")));
        }
        notes.extend(stray_text_note(&labels));
        let list = EdgeList { vertices: labels.count(), edges };
        Ok(Loaded { list, labels, first: first.unwrap_or(0), suggests_order, corners, notes })
    }

    pub(crate) fn into_list(self) -> Result<LoadedList> {
        let Self { machine, edges, texts, mut notes, .. } = self;
        let raw = edges.finish()?;
        let (numbering, edges) = number(&Workspace::new(&machine, 2), &raw, None)?;
        let links = edges.filter_map(|(u, v, _)| (v != NONE).then_some(Edge::new(u, v))).store(&machine)?;
        let labels = Labels { numbering, texts: Rc::new(texts) };
        notes.extend(stray_text_note(&labels));
        Ok(LoadedList { links, labels, notes })
    }
}

/// Adjacency arrays from an edge list, by one sort.
pub fn adjacency<W: Weight>(machine: &Machine, graph: &EdgeList<W>) -> Result<Adjacency<W>> {
    let arcs = Workspace::new(machine, 1).sort(graph.arcs()?, |arc| arc.ends())?;
    Adjacency::from_sorted_arcs(machine, graph.vertices, arcs)
}
