//! Where a run's input comes from.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use pdmlab_formats::{GraphFile, NumberFile, ReadOptions, RowFile, Text};

use crate::kind::{LineReader, NumberReader, Reader, RowReader};
use crate::{Family, InputKind, Lines, OwnKind};

/// An input that is ready to be loaded.
pub enum Input {
    /// A member of this family.
    Generated(Family),
    /// A file of keys.
    Keys(Text),
    /// Keys in memory, with their name.
    KeyArray(String, Arc<Vec<u64>>),
    /// A file of graphs or lists.
    Graphs(GraphFile),
    /// A file of a program's own kind, with its reader.
    Own(Lines, LineReader),
    /// Rows of numbers, with what makes a program's own kind of them.
    Numbers(NumberFile, NumberReader),
    /// Rows with named columns, likewise.
    Rows(Box<RowFile>, RowReader),
}

impl Input {
    /// Opens a file, or standard input for the path `-`, for this kind of input.
    pub fn open(path: &Path, kind: InputKind, options: &ReadOptions) -> Result<Self> {
        let (name, bytes) = Text::open_bytes(path)?;
        Self::of_bytes(name, bytes, kind, options)
    }

    /// Takes the bytes of a file for this kind of input.
    pub fn of_bytes(name: String, bytes: Box<dyn Read>, kind: InputKind, options: &ReadOptions) -> Result<Self> {
        match kind {
            InputKind::Own(OwnKind { reader: Some(Reader::Bytes(reader)), .. }) => {
                Ok(Self::Own(Lines::of_bytes(name, bytes), reader))
            }
            _ => Self::new(Text::new(&name, bytes)?, kind, options),
        }
    }

    /// Takes a text for this kind of input.
    pub fn new(text: Text, kind: InputKind, options: &ReadOptions) -> Result<Self> {
        Ok(match kind {
            InputKind::Keys => Self::Keys(text),
            InputKind::List => Self::Graphs(GraphFile::of_lists(text, options.clone())?),
            InputKind::Own(own) => match own.reader {
                Some(Reader::Lines(reader) | Reader::Bytes(reader)) => Self::Own(Lines::new(text), reader),
                Some(Reader::Numbers(reader)) => Self::Numbers(NumberFile::new(text, options)?, reader),
                Some(Reader::Rows(names, reader)) => Self::Rows(Box::new(RowFile::new(text, names, options)?), reader),
                None => anyhow::bail!("{}: the kind `{}` is not read from files; use --gen", text.name(), kind.name()),
            },
            _ => Self::Graphs(GraphFile::new(text, options.clone())?),
        })
    }

    /// Whether another graph follows the one that was loaded.
    pub fn has_another(&mut self) -> Result<bool> {
        match self {
            Self::Graphs(file) => Ok(file.has_graph()?),
            _ => Ok(false),
        }
    }

    /// Refuses a file that goes on after the graph that was loaded.
    pub fn expect_end(&mut self) -> Result<()> {
        ensure!(!self.has_another()?, "{} holds several graphs; `convert --graph` extracts one", self.describe(0));
        Ok(())
    }

    /// The format and the columns that it was read from, if it is a file; and on a second line a graph's first edges.
    pub fn reading(&self) -> Option<String> {
        match self {
            Self::Keys(text) => text.reading().map(Into::into),
            Self::Numbers(file, _) => file.text().reading().map(Into::into),
            Self::Rows(file, _) => file.text().reading().map(Into::into),
            Self::Graphs(file) => {
                let edges = file.first_edges().map(|edges| format!("\nfirst edges: {edges}")).unwrap_or_default();
                Some(format!("{}{edges}", file.reading()?))
            }
            Self::Generated(_) | Self::KeyArray(..) | Self::Own(..) => None,
        }
    }

    /// What to call graph number `index` of it in a message.
    pub fn describe(&self, index: u64) -> String {
        match self {
            Self::Generated(family) => format!("the generated `{}`", family.name),
            Self::Keys(text) => text.name().into(),
            Self::KeyArray(name, _) => name.clone(),
            Self::Own(lines, _) => lines.name.clone(),
            Self::Numbers(file, _) => file.text().name().into(),
            Self::Rows(file, _) => file.text().name().into(),
            Self::Graphs(file) if index == 0 => file.name().into(),
            Self::Graphs(file) => format!("{}, graph {index}", file.name()),
        }
    }
}
