//! Kinds of input: the built-in ones, and a user's own.

use std::any::Any;
use std::io::Write;

use anyhow::Result;
use pdmlab_formats::RowFile;
use pdmlab_simulator::{Machine, Stream};

use crate::Lines;

/// What an algorithm runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputKind {
    /// Unsigned 64-bit integers.
    Keys,
    /// Linked lists.
    List,
    /// Any graph.
    Graph,
    /// An outerplanar graph.
    Outerplanar,
    /// A planar graph.
    Planar,
    /// See [`InputKind::own`].
    Own(OwnKind),
}

pub(crate) type LineReader = fn(&Machine, &mut Lines) -> Result<Data>;
/// It gets the length of a row, and all rows.
pub(crate) type NumberReader = fn(u64, Stream<f64>) -> Result<Data>;
pub(crate) type RowReader = fn(&Machine, &mut RowFile) -> Result<Data>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Reader {
    Lines(LineReader),
    Bytes(LineReader),
    Numbers(NumberReader),
    Rows(&'static [&'static str], RowReader),
}

type Writer = fn(&dyn Any, &mut dyn Write) -> Result<()>;

/// A kind of input that a program defines. Two are the same if their names are.
#[derive(Clone, Copy, Debug)]
pub struct OwnKind {
    name: &'static str,
    pub(crate) reader: Option<Reader>,
    writer: Option<Writer>,
}

impl PartialEq for OwnKind {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for OwnKind {}

impl InputKind {
    /// A kind of your own. [`crate::Family::own`] generates it, and [`crate::Job::load`] hands it to an algorithm.
    pub const fn own(name: &'static str) -> Self {
        Self::Own(OwnKind { name, reader: None, writer: None })
    }

    /// As [`InputKind::own`], for a kind that can also be read from a text file. `reader` runs in the stage `load`, and
    /// its errors get the name of the file and the number of the line that was read last.
    pub const fn own_with_reader(name: &'static str, reader: fn(&Machine, &mut Lines) -> Result<Data>) -> Self {
        Self::Own(OwnKind { name, reader: Some(Reader::Lines(reader)), writer: None })
    }

    /// As [`InputKind::own`], for a kind whose files are tables of numbers.
    #[doc(hidden)]
    pub const fn own_of_numbers(name: &'static str, reader: NumberReader) -> Self {
        Self::Own(OwnKind { name, reader: Some(Reader::Numbers(reader)), writer: None })
    }

    /// As [`InputKind::own`], for a kind whose files are tables with these columns.
    #[doc(hidden)]
    pub const fn own_of_rows(name: &'static str, columns: &'static [&'static str], reader: RowReader) -> Self {
        Self::Own(OwnKind { name, reader: Some(Reader::Rows(columns, reader)), writer: None })
    }

    /// As [`InputKind::own_with_reader`], but a file is neither unpacked nor decoded.
    #[doc(hidden)]
    pub const fn own_of_bytes(name: &'static str, reader: LineReader) -> Self {
        Self::Own(OwnKind { name, reader: Some(Reader::Bytes(reader)), writer: None })
    }

    /// Lets `gen` and `worst --out` write a kind of your own. `writer` gets the value that went into [`Data::new`].
    pub const fn with_writer(self, writer: fn(&dyn Any, &mut dyn Write) -> Result<()>) -> Self {
        match self {
            Self::Own(kind) => Self::Own(OwnKind { writer: Some(writer), ..kind }),
            built_in => built_in,
        }
    }

    /// Refuses a kind of a program's own that has no writer.
    #[doc(hidden)]
    pub fn check_writable(self) -> Result<()> {
        let lacks_writer = matches!(self, Self::Own(OwnKind { writer: None, .. }));
        anyhow::ensure!(!lacks_writer, "the kind `{}` cannot be written to a file", self.name());
        Ok(())
    }

    /// What `pdmlab list` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Keys => "keys",
            Self::List => "list",
            Self::Graph => "graph",
            Self::Outerplanar => "outerplanar graph",
            Self::Planar => "planar graph",
            Self::Own(kind) => kind.name,
        }
    }

    /// Whether it has vertices and edges.
    pub fn is_graph(self) -> bool {
        matches!(self, Self::Graph | Self::Outerplanar | Self::Planar)
    }
}

/// An input of one's own kind, as it lies on the disks.
pub struct Data {
    pub(crate) value: Box<dyn Any>,
    pub(crate) size: u64,
}

impl Data {
    /// `value` is what [`crate::Job::load`] returns, such as a struct of streams. `size` is its N.
    pub fn new(value: impl Any, size: u64) -> Self {
        Self { value: Box::new(value), size }
    }

    /// Writes it, if it is of this kind.
    #[doc(hidden)]
    pub fn write(&self, kind: InputKind, out: &mut dyn Write) -> Result<()> {
        match kind {
            InputKind::Own(OwnKind { writer: Some(writer), .. }) => writer(&*self.value, out),
            _ => kind.check_writable(),
        }
    }
}
