//! A file of one or more graphs.

use std::sync::Arc;

use pdmlab_graph::{Length, Unit, Weight};
use pdmlab_simulator::{Error, Machine, Result};

use crate::arrays::Arrays;
use crate::builder::Builder;
use crate::parse::{self, Parser};
use crate::table::{Schema, Table};
use crate::{EdgeArrays, Format, Loaded, LoadedList, ReadOptions, Text, detect};

/// A file whose graphs are read one after another.
pub struct GraphFile {
    text: Text,
    format: Format,
    parser: Box<dyn Parser>,
    /// What to call the format.
    title: &'static str,
    /// Notes on the options, for the first graph.
    notes: Vec<String>,
    graphs_read: u64,
    first_edges: Option<String>,
}

impl GraphFile {
    /// Recognises the format by the content, unless the options name one.
    pub fn new(mut text: Text, options: ReadOptions) -> Result<Self> {
        let format = options.format.map_or_else(|| detect::format_of(&mut text, &options), Ok)?;
        let parser = parse::parser(format, &mut text, &options)?;
        let has_attributes = matches!(format, Format::GraphMl | Format::Gml | Format::Json);
        let idle = options
            .labels
            .filter(|_| !has_attributes)
            .map(|_| format!("--labels has no effect: in this format ({}) a vertex has no attributes", format.title()));
        Ok(Self {
            text,
            format,
            parser,
            title: format.title(),
            notes: idle.into_iter().collect(),
            graphs_read: 0,
            first_edges: None,
        })
    }

    /// Opens `node successor` lines, for [`GraphFile::load_list`]. A tail has no line, or one without a successor.
    pub fn of_lists(mut text: Text, options: ReadOptions) -> Result<Self> {
        let parser = Box::new(parse::Links(Table::new(&mut text, Schema::Links, &options)?));
        Ok(Self {
            text,
            format: Format::Edges,
            parser,
            title: "list",
            notes: Vec::new(),
            graphs_read: 0,
            first_edges: None,
        })
    }

    /// One graph, or lists, from memory. Errors call it `name`.
    pub fn of_arrays(name: &str, arrays: Arc<EdgeArrays>) -> Result<Self> {
        let (text, parser) = (Text::new(name, std::io::empty())?, Box::new(Arrays(arrays)));
        Ok(Self {
            text,
            format: Format::Edges,
            parser,
            title: "arrays",
            notes: Vec::new(),
            graphs_read: 0,
            first_edges: None,
        })
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        self.text.name()
    }

    /// The format that it is read in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The format and the columns that the last graph was read from, in one line.
    pub fn reading(&self) -> Option<&str> {
        self.text.reading()
    }

    /// The first edges of the last graph, as they were read.
    pub fn first_edges(&self) -> Option<&str> {
        self.first_edges.as_deref()
    }

    /// Reads past the graphs before number `wanted`, each on a machine of its own.
    #[doc(hidden)]
    pub fn skip_to<E: From<Error>>(&mut self, wanted: u64, machine: impl Fn() -> Result<Machine, E>) -> Result<(), E> {
        for index in 0..wanted {
            self.load::<Unit>(&machine()?)?;
            if !self.has_graph()? {
                return Err(
                    Error::input(format!("{} has no graph {wanted}: its last is graph {index}", self.name())).into()
                );
            }
        }
        Ok(())
    }

    /// Whether another graph follows.
    pub fn has_graph(&mut self) -> Result<bool> {
        Ok(self.graphs_read == 0 || self.parser.has_another(&mut self.text)?)
    }

    fn parse(&mut self, machine: &Machine, weighted: bool, directed: bool, embedded: bool) -> Result<Builder> {
        if !self.has_graph()? {
            return Err(Error::input(format!("{} has no more graphs", self.name())));
        }
        self.graphs_read += 1;
        let mut builder = Builder::new(machine, weighted, embedded)?;
        builder.notes.append(&mut self.notes);
        self.text.mark_if_packed(machine);
        machine.phase("parse", || self.parser.read(&mut self.text, &mut builder))?;
        self.text.set_reading(self.title, builder.columns.take());
        self.first_edges = builder.first_edges(directed);
        builder.finish_notes();
        builder.notes.extend(self.text.take_encoding_note());
        if builder.declared.is_none() && builder.edges.is_empty() {
            return Err(Error::input(format!("{} holds no vertices", self.name())));
        }
        Ok(builder)
    }

    /// Reads the next graph. Its weights are read and checked only if `W` uses them.
    pub fn load<W: Weight>(&mut self, machine: &Machine) -> Result<Loaded<W>> {
        self.parse(machine, W::Length::WEIGHTED, !W::SYMMETRIC, false)?.into_graph()
    }

    /// Reads the next graph for [`crate::write_graph`]. Unless `weighted`, every weight is 1.
    pub fn load_to_copy(&mut self, machine: &Machine, weighted: bool) -> Result<Loaded<f64>> {
        self.parse(machine, weighted, false, false)?.into_graph()
    }

    /// Reads the next graph with the planar embedding that the file may carry.
    pub fn load_with_corners(&mut self, machine: &Machine) -> Result<Loaded<Unit>> {
        self.load_embedded(machine)
    }

    /// As [`GraphFile::load_with_corners`], with the weights that `W` uses.
    pub fn load_embedded<W: Weight>(&mut self, machine: &Machine) -> Result<Loaded<W>> {
        self.parse(machine, W::Length::WEIGHTED, !W::SYMMETRIC, true)?.into_graph()
    }

    /// Reads the links of lists, keeping their order and any repeats.
    pub fn load_list(&mut self, machine: &Machine) -> Result<LoadedList> {
        self.parse(machine, false, true, false)?.into_list()
    }
}
