//! The names that a file gives its vertices.

use std::fmt;
use std::rc::Rc;

use pdmlab_graph::Vertex;
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::lookup;
use pdmlab_simulator::{Machine, Result, Source, Stream};

use crate::label::{FIRST_TEXT, Label, ZERO};
use crate::texts::Texts;

#[derive(Clone)]
pub(crate) enum Numbering {
    /// Consecutive integers, or the text labels in their order.
    Range { first: Label, count: u32 },
    /// The label of each vertex, ascending.
    Table(Stream<Label>),
}

/// The label of each vertex. Vertices are numbered by ascending integer label, and then text labels follow.
#[derive(Clone)]
pub struct Labels {
    pub(crate) numbering: Numbering,
    pub(crate) texts: Rc<Texts>,
}

impl Labels {
    /// Each of `count` vertices is labelled with its own number.
    pub fn from_zero(count: u32) -> Self {
        Self { numbering: Numbering::Range { first: Label::number(0), count }, texts: Rc::default() }
    }

    /// The number of vertices.
    pub fn count(&self) -> u32 {
        match &self.numbering {
            Numbering::Range { count, .. } => *count,
            Numbering::Table(table) => table.len() as u32,
        }
    }

    /// A label that is not an integer, if there is one.
    pub fn first_text(&self) -> Option<&str> {
        self.texts.iter().next()
    }

    /// The label of one vertex. It may cost an I/O.
    pub fn of(&self, vertex: Vertex) -> Result<Label> {
        match &self.numbering {
            Numbering::Range { first, .. } => Ok(first.plus(vertex)),
            Numbering::Table(table) => table.slice(vertex.into()..u64::from(vertex) + 1).scan()?.expect_next(),
        }
    }

    /// The labels of all vertices, in order.
    pub fn scan(&self) -> Result<Box<dyn Source<Item = Label>>> {
        Ok(match self.numbering {
            Numbering::Range { first, count } => {
                Box::new(pdmlab_simulator::source::iter((0..count).map(move |vertex| first.plus(vertex))))
            }
            Numbering::Table(ref table) => Box::new(table.scan()?),
        })
    }

    /// The labels of a sequence of vertices, in its order. It may sort twice, in two parts of `work`.
    pub fn restore<'a>(
        &self,
        work: &Workspace,
        vertices: Box<dyn Source<Item = Vertex> + 'a>,
    ) -> Result<Box<dyn Source<Item = Label> + 'a>> {
        Ok(match self.numbering {
            Numbering::Range { first, .. } => Box::new(vertices.map(move |vertex| first.plus(vertex))),
            Numbering::Table(ref table) => lookup(work, vertices, table)?,
        })
    }

    /// The vertex with this label, by binary search. Failing an exact match, Unicode normalisation is ignored.
    pub fn find(&self, text: &str) -> Result<Option<Vertex>> {
        self.parse(text.trim()).map_or(Ok(None), |label| self.vertex_of(label))
    }

    pub(crate) fn parse(&self, text: &str) -> Option<Label> {
        Label::integer(text).or_else(|| self.texts.find_equivalent(text))
    }

    pub(crate) fn vertex_of(&self, label: Label) -> Result<Option<Vertex>> {
        let (mut low, mut high) = (0, self.count());
        while low < high {
            let middle = low.midpoint(high);
            match self.of(middle)?.0.cmp(&label.0) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Ok(Some(middle)),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        Ok(None)
    }

    /// A label as the file wrote it.
    pub fn show(&self, label: Label) -> impl fmt::Display {
        Shown(label, &self.texts)
    }

    /// The label of one vertex as the file wrote it, for a message. It may cost an I/O.
    pub fn name(&self, vertex: Vertex) -> Result<String> {
        Ok(self.show(self.of(vertex)?).to_string())
    }

    /// Marks the current stage as in-memory if it uses the table of text labels.
    pub fn mark_if_text(&self, machine: &Machine) {
        if self.first_text().is_some() {
            machine.mark_in_memory();
        }
    }
}

pub(crate) struct Shown<'a>(pub(crate) Label, pub(crate) &'a Texts);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.0.0 {
            code @ FIRST_TEXT.. => out.write_str(self.1.get((code - FIRST_TEXT) as usize).unwrap_or_default()),
            code @ ZERO.. => (code - ZERO).fmt(out),
            code => write!(out, "-{}", ZERO - code),
        }
    }
}
