//! From labelled edges to the layouts that algorithms take. Everything here is external.

use std::cmp::Reverse;
use std::rc::Rc;

use pdmlab_graph::{Adjacency, Edge, EdgeList, NONE, Vertex, Weight};
use pdmlab_primitives::Workspace;
use pdmlab_simulator::{Error, Machine, Pair, Result, Sink, Source, Stream, Writer};

use crate::builder::{Builder, Listing, RawEdge};
use crate::label::within_limit;
use crate::labels::Numbering;
use crate::text::{counted, quoted};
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

/// Gives every label a dense number, and returns the edges with them in their order. Labels that are known to be a
/// `range`, by its first and its length, need no sort.
fn number(work: &Workspace, raw: &Stream<RawEdge>, range: Option<(Label, u32)>) -> Result<(Numbering, Numbered)> {
    if let Some((first, count)) = range {
        let vertex = move |label: Label| if label == Label::NONE { NONE } else { (label.0 - first.0) as Vertex };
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

fn label_notes(labels: &Labels) -> impl Iterator<Item = String> {
    // A few text labels among integers are more often damage, such as `2.0` or `n/a`, than vertices.
    let texts = labels.texts.len() as u64;
    let stray = labels.first_text().filter(|_| texts < labels.count().into()).map(|first| {
        format!("beside integer labels it has {}, such as {}", counted(texts, "text label"), quoted(first))
    });
    let twins = labels.texts.first_lookalike().map(|label| {
        format!(
            "two labels look like {} and differ only in Unicode normalisation; they are two vertices",
            quoted(label)
        )
    });
    stray.into_iter().chain(twins)
}

/// What made the file's graph differ from a simple one.
#[derive(Default)]
struct Dropped {
    loops: u64,
    parallel: u64,
    /// Edges that have one weight at one end and another at the other.
    lopsided: u64,
}

impl Dropped {
    /// Merges each run of edges with the same ends.
    fn merge<W: Weight>(
        &mut self,
        sorted: impl Source<Item = Edge<W>>,
        listing: Listing,
        machine: &Machine,
    ) -> Result<Stream<Edge<W>>> {
        let (mut sorted, mut simple) = (sorted.peekable(), Writer::new(machine)?);
        while let Some(mut edge) = sorted.pull()? {
            let (mut repeats, mut differs) = (0, false);
            while let Some(twin) = sorted.pull_if(|twin| twin.ends() == edge.ends())? {
                if edge.weight.overlaps(twin.weight) {
                    repeats += 1;
                    differs |= edge.weight.lengths() != twin.weight.lengths();
                }
                edge.weight = edge.weight.parallel(twin.weight);
            }
            match listing {
                Listing::Once => self.parallel += repeats,
                Listing::AtBothEnds if repeats == 1 => self.lopsided += u64::from(differs),
                Listing::AtBothEnds => self.parallel += repeats / 2,
                Listing::InEachFace => {}
            }
            simple.push(edge)?;
        }
        simple.finish()
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        let dropped = (self.loops + self.parallel > 0).then(|| {
            format!("dropped {} and {}", counted(self.loops, "loop"), counted(self.parallel, "parallel edge"))
        });
        let lopsided = (self.lopsided > 0).then(|| {
            format!("the weights differ at the two ends of {}; the lesser is kept", counted(self.lopsided, "edge"))
        });
        dropped.into_iter().chain(lopsided)
    }
}

impl Builder {
    /// The first label and their number, if they are consecutive. Text labels are numbered as they are read.
    fn range(&self) -> Option<(Label, u32)> {
        let texts = (!self.has_integer_labels).then(|| (Label::text(0), self.texts.len() as u32));
        self.declared.map(|(first, count)| (Label::number(first), count)).or(texts)
    }

    #[inline(never)]
    pub(crate) fn into_graph<W: Weight>(self) -> Result<Loaded<W>> {
        let (range, mut first) = (self.range(), self.declared.map(|_| 0));
        let Self { machine, edges, texts, late_labels, suggests_order, corners, mut notes, .. } = self;
        let corners = corners.map(Writer::finish).transpose()?.filter(|corners| !corners.is_empty());
        let mut raw = edges.finish()?;
        if let Some(labels) = late_labels {
            let label = |end: Label| end.natural().map_or(end, |number| labels[number as usize]);
            raw = raw.scan()?.map(|edge| RawEdge { u: label(edge.u), v: label(edge.v), ..edge }).store(&machine)?;
        }
        let work = Workspace::new(&machine, 2);
        let (numbering, edges) = machine.phase("number vertices", || number(&work, &raw, range))?;
        let labels = Labels { numbering, texts: Rc::new(texts) };

        let (mut dropped, mut places) = (Dropped::default(), 0..);
        let edges = machine.phase("drop repeats", || {
            let proper = edges.filter_map(|(u, v, edge)| {
                if places.next() == Some(self.first_edge) {
                    first.get_or_insert(u);
                }
                dropped.loops += u64::from(u == v);
                let is_two_way = edge.two_way == 1 || self.is_undirected;
                let weight = if is_two_way { W::of_two_way_edge(edge.weight) } else { W::of_edge(edge.weight) };
                (u != v && v != NONE).then(|| Edge { u, v, weight }.ascending())
            });
            let mut sorter = work.sorter(|edge: &Edge<W>| (Reverse(edge.v), edge.u))?;
            proper.for_each(|edge| sorter.push(edge))?;
            dropped.merge(sorter.finish()?, self.listing, &machine)
        })?;
        notes.extend(dropped.notes().chain(label_notes(&labels)));
        let list = EdgeList { vertices: labels.count(), edges };
        Ok(Loaded { list, labels, first: first.unwrap_or(0), suggests_order, corners, notes })
    }

    pub(crate) fn into_list(self) -> Result<LoadedList> {
        let range = self.range();
        let Self { machine, edges, texts, mut notes, .. } = self;
        let raw = edges.finish()?;
        let (numbering, edges) = number(&Workspace::new(&machine, 2), &raw, range)?;
        let links = edges.filter_map(|(u, v, _)| (v != NONE).then_some(Edge::new(u, v))).store(&machine)?;
        let labels = Labels { numbering, texts: Rc::new(texts) };
        notes.extend(label_notes(&labels));
        Ok(LoadedList { links, labels, notes })
    }
}

/// Adjacency arrays from an edge list, by one sort.
#[inline(never)]
pub fn adjacency<W: Weight>(machine: &Machine, graph: &EdgeList<W>) -> Result<Adjacency<W>> {
    let arcs = Workspace::new(machine, 1).sort(graph.arcs()?, |arc| arc.ends())?;
    Adjacency::from_sorted_arcs(machine, graph.vertices, arcs)
}
