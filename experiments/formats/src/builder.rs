//! What a parser fills: a stream of labelled edges.

use std::ops::RangeInclusive;

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::Vertex;
use pdmlab_simulator::{Machine, Result, Sink, Writer};

use crate::label::within_limit;
use crate::labels::Shown;
use crate::text::quoted;
use crate::texts::Texts;
use crate::unused::Unused;
use crate::{DecimalMark, Label, Text, number};

/// Weights are summed along paths, so their total must stay finite with room to spare.
const MAX_TOTAL_WEIGHT: f64 = 1e300;
/// The summary shows so many edges.
const EDGES_SHOWN: usize = 3;

/// An edge as the file has it. One with `v` equal to [`Label::NONE`] only declares the vertex `u`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct RawEdge {
    pub(crate) u: Label,
    pub(crate) v: Label,
    pub(crate) weight: f64,
    /// Whether the format says that it can be used in both directions.
    pub(crate) two_way: u8,
}

/// How often a format lists one edge, and so which repeats are news.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Listing {
    Once,
    AtBothEnds,
    InEachFace,
}

pub(crate) struct Builder {
    pub(crate) machine: Machine,
    pub(crate) edges: Writer<RawEdge>,
    /// Whether weights are used. If not, they are neither read nor checked.
    pub(crate) weighted: bool,
    total_weight: f64,
    has_weights: bool,
    first_line_without_weight: Option<u64>,
    /// The note on the first integer weight that was rounded.
    rounded: Option<String>,
    pub(crate) texts: Texts,
    pub(crate) has_integer_labels: bool,
    /// If labels are known only at the end: edges name their ends by number, and this has the label of each.
    pub(crate) late_labels: Option<Vec<Label>>,
    /// Where among the edges the file's first one is.
    pub(crate) first_edge: u64,
    /// The first label and the number of vertices, in a format that numbers them itself.
    pub(crate) declared: Option<(u32, u32)>,
    pub(crate) listing: Listing,
    /// Whether the file calls the whole graph undirected, which it may do after its edges.
    pub(crate) is_undirected: bool,
    /// Whether the format's numbering is usually a boundary order.
    pub(crate) suggests_order: bool,
    /// If an embedding is wanted: `[a, v, b]` says that round `v`, the neighbour `b` follows `a`.
    pub(crate) corners: Option<Writer<[Vertex; 3]>>,
    /// The columns or attributes that were used, in words.
    pub(crate) columns: Option<String>,
    pub(crate) notes: Vec<String>,
    pub(crate) unused: Unused,
    first_edges: Vec<RawEdge>,
}

impl Builder {
    pub(crate) fn new(machine: &Machine, weighted: bool, embedded: bool) -> Result<Self> {
        Ok(Self {
            machine: machine.clone(),
            edges: Writer::new(machine)?,
            weighted,
            total_weight: 0.0,
            has_weights: false,
            first_line_without_weight: None,
            rounded: None,
            texts: Texts::default(),
            has_integer_labels: false,
            late_labels: None,
            first_edge: 0,
            declared: None,
            listing: Listing::Once,
            is_undirected: false,
            suggests_order: false,
            corners: embedded.then(|| Writer::new(machine)).transpose()?,
            columns: None,
            notes: Vec::new(),
            unused: Unused::default(),
            first_edges: Vec::new(),
        })
    }

    /// Says that the vertices are `count` integers from `first` on. Nothing of that size is allocated.
    pub(crate) fn declare(&mut self, first: u32, count: u64, text: &Text) -> Result<()> {
        self.declared = Some((first, within_limit(count).map_err(|cause| text.error(cause))?));
        Ok(())
    }

    /// Adds to the words on which columns or attributes were used.
    pub(crate) fn describe(&mut self, part: String) {
        self.columns = Some(self.columns.take().map_or_else(|| part.clone(), |before| format!("{before}, {part}")));
    }

    fn declared_labels(&self) -> RangeInclusive<i64> {
        let (first, count) = self.declared.unwrap_or_default();
        first.into()..=i64::from(first + count) - 1
    }

    /// The label of a declared vertex.
    pub(crate) fn index(&self, index: i64, text: &Text) -> Result<Label> {
        match self.declared_labels() {
            range if range.contains(&index) => Ok(Label::number(index as u32)),
            range => {
                Err(text.error(format!("vertex {index} is out of the range {} to {}", range.start(), range.end())))
            }
        }
    }

    /// Reads the next word as a declared vertex.
    pub(crate) fn read_vertex(&self, text: &mut Text) -> Result<Label> {
        let index = text.integer("a vertex")?;
        self.index(index, text)
    }

    /// Reads the next word as a weight.
    pub(crate) fn read_weight(&mut self, text: &mut Text) -> Result<f64> {
        text.word("the weight")?;
        self.parse_weight(&text.piece(), None, text)
    }

    pub(crate) fn parse_weight(&mut self, written: &str, mark: Option<DecimalMark>, text: &Text) -> Result<f64> {
        if !self.weighted {
            return Ok(1.0);
        }
        let weight = number::weight(written, mark).map_err(|cause| text.error(cause))?;
        if weight >= number::EXACT_INTEGERS && self.rounded.is_none() && number::is_rounded(written, weight) {
            let (written, line) = (quoted(written), text.line_number());
            self.rounded = Some(format!("weights have 53 bits, so some are rounded, such as {written} on line {line}"));
        }
        Ok(weight)
    }

    /// The weight of the edge on `line`, in a format that may leave it out.
    pub(crate) fn weight_or_one(&mut self, weight: Option<f64>, line: u64) -> f64 {
        self.has_weights |= weight.is_some();
        weight.unwrap_or_else(|| {
            self.first_line_without_weight = Some(self.first_line_without_weight.map_or(line, |first| first.min(line)));
            1.0
        })
    }

    /// Ends a line whose fields are all read, and takes note of any more.
    pub(crate) fn end_line(&mut self, text: &mut Text) -> Result<()> {
        if self.unused.surplus.is_none() && text.next_word()? && !text.piece().starts_with(['#', '%']) {
            self.unused.surplus = Some((text.line_number(), text.piece().into()));
        }
        text.skip_line()
    }

    /// The first edges as they were read, with arrows for arcs if the graph `is_directed`.
    pub(crate) fn first_edges(&self, is_directed: bool) -> Option<String> {
        let name = |end: Label| {
            let late = self.late_labels.as_ref().zip(end.natural()).map(|(labels, number)| labels[number as usize]);
            let name = Shown(late.unwrap_or(end), &self.texts).to_string();
            if name.len() < 20 && name.chars().all(char::is_alphanumeric) { name } else { quoted(&name) }
        };
        let show = |&RawEdge { u, v, weight, two_way }: &RawEdge| {
            let link = if is_directed && two_way == 0 && !self.is_undirected { "→" } else { "–" };
            let weight = if self.weighted { format!(" ({})", number::number_text(weight)) } else { String::new() };
            format!("{} {link} {}{weight}", name(u), name(v))
        };
        (!self.first_edges.is_empty()).then(|| Vec::from_iter(self.first_edges.iter().map(show)).join(", "))
    }

    /// Adds the notes on the file as a whole, once all is read.
    pub(crate) fn finish_notes(&mut self) {
        if self.first_edges.is_empty() && self.declared.is_none() && self.edges.len() > 1 {
            self.notes.push("it has vertices, but no edge was found in it".into());
        }
        self.notes.extend(self.unused.note());
        if let Some(line) = self.first_line_without_weight.filter(|_| self.weighted && self.has_weights) {
            self.notes.push(format!("some edges have no weight, the first on line {line}; they weigh 1"));
        }
        self.notes.extend(self.rounded.take());
    }

    /// A label of any form.
    pub(crate) fn label(&mut self, name: &str, text: &Text) -> Result<Label> {
        if let Some(integer) = Label::integer(name) {
            self.has_integer_labels = true;
            return Ok(integer);
        }
        if self.texts.len() == 0 {
            self.machine.mark_in_memory();
        }
        self.texts.intern(name).map(Label::text).map_err(|cause| text.error(cause))
    }

    /// A vertex that may have no edges.
    pub(crate) fn vertex(&mut self, u: Label) -> Result<()> {
        self.edges.push(RawEdge { u, v: Label::NONE, weight: 0.0, two_way: 0 })
    }

    /// An edge that is one arc if the graph is read as directed.
    pub(crate) fn arc(&mut self, u: Label, v: Label, weight: f64, text: &Text) -> Result<()> {
        self.weighted_edge(RawEdge { u, v, weight, two_way: 0 }, text)
    }

    /// An edge of a format without directions.
    pub(crate) fn edge(&mut self, u: Label, v: Label, weight: f64, text: &Text) -> Result<()> {
        self.weighted_edge(RawEdge { u, v, weight, two_way: 1 }, text)
    }

    fn weighted_edge(&mut self, edge: RawEdge, text: &Text) -> Result<()> {
        self.total_weight += edge.weight;
        if self.total_weight > MAX_TOTAL_WEIGHT {
            return Err(text.error("the weights add up to more than the limit of 1e300"));
        }
        self.push(edge)
    }

    #[inline]
    fn push(&mut self, edge: RawEdge) -> Result<()> {
        if self.first_edges.len() < EDGES_SHOWN {
            self.first_edges.push(edge);
        }
        self.edges.push(edge)
    }

    /// An edge between numbered vertices, in a format without weights or directions.
    pub(crate) fn plain_edge(&mut self, u: u32, v: u32) -> Result<()> {
        self.push(RawEdge { u: Label::number(u), v: Label::number(v), weight: 1.0, two_way: 1 })
    }

    /// Round `corner[1]`, the neighbour `corner[2]` follows `corner[0]`. Vertices count from 0.
    pub(crate) fn corner(&mut self, corner: [Vertex; 3]) -> Result<()> {
        self.corners.as_mut().map_or(Ok(()), |corners| corners.push(corner))
    }
}
