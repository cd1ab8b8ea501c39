//! Reads graph, list, key and weight files onto the machine, and writes graphs.
//!
//! A file goes [`Text`] → [`GraphFile`] → [`Loaded`]: it is decoded, parsed into a stream of labelled edges, and
//! numbered by external sorts. Only text labels are kept in memory.
//!
//! ```
//! use pdmlab_formats::{GraphFile, ReadOptions, Text};
//! use pdmlab_simulator::{Machine, Params};
//!
//! let machine = Machine::new(Params::new(1, 16, 1024)?);
//! let text = Text::new("links.csv", &b"source,target,weight\nBern,Basel,2.5\n"[..])?;
//! let graph = GraphFile::new(text, ReadOptions::default())?.load::<f64>(&machine)?;
//! assert_eq!((graph.list.vertices, graph.list.edges.len()), (2, 1));
//! # Ok::<(), pdmlab_simulator::Error>(())
//! ```

mod arrays;
mod builder;
mod columns;
mod detect;
mod file;
pub mod graph6;
mod label;
mod labels;
mod layers;
mod load;
mod number;
mod options;
mod parse;
mod table;
mod text;
mod texts;
mod unused;
mod write;

pub use arrays::{EdgeArrays, Vertices};
pub use columns::{read_keys, read_vertex_weights};
pub use file::GraphFile;
pub use label::Label;
pub use labels::Labels;
pub use load::{Loaded, LoadedList, adjacency};
pub use number::number_text;
pub use options::{DecimalMark, Format, ReadOptions};
#[cfg(feature = "pgc")]
pub use parse::read_encoding;
pub use table::spreadsheet_safe;
#[doc(hidden)]
pub use table::{NumberFile, Numbers, RowFile, columns_by_name};
pub use text::{Text, decode};
pub use write::{OutputFormat, write_graph, xml_text};
