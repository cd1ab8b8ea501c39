//! planar_code (Brinkmann and McKay, *Guide to using plantri*): binary rotation lists.

use pdmlab_simulator::{Error, Result};

use super::Parser;
use crate::Text;
use crate::builder::{Builder, Listing};

#[derive(Default)]
pub(super) struct PlanarCode {
    little_endian: bool,
    /// Whether the header says which byte comes first.
    is_order_given: bool,
    graphs_read: u64,
}

/// Whether the wide numbers at the start of a graph could be its count of vertices and their neighbours.
fn is_in_range(bytes: &[u8], number: fn([u8; 2]) -> u16) -> bool {
    let mut numbers = bytes.as_chunks().0.iter().map(|&pair| number(pair));
    let (vertices, mut lists) = (numbers.next().unwrap_or(0), 0);
    let mut own = numbers.take_while(|&neighbour| {
        lists += usize::from(neighbour == 0);
        lists < vertices.into()
    });
    own.all(|neighbour| neighbour <= vertices)
}

impl PlanarCode {
    /// Files that were joined have a header before any graph.
    fn read_header(&mut self, text: &mut Text) -> Result<()> {
        for (header, order) in
            [(">>planar_code le<<", Some(true)), (">>planar_code be<<", Some(false)), (">>planar_code<<", None)]
        {
            if text.skip_prefix(header)? {
                (self.little_endian, self.is_order_given) = (order == Some(true), order.is_some());
            }
        }
        Ok(())
    }

    /// A binary file has no lines, so errors name the graph.
    fn error(&self, text: &Text, cause: &str) -> Error {
        Error::input(format!("{}, graph {}: {cause}", text.name(), self.graphs_read))
    }

    fn number(&self, text: &mut Text, bytes: u32) -> Result<u32> {
        (0..bytes).try_fold(0, |number, place| {
            let byte = u32::from(text.raw_byte()?.ok_or_else(|| self.error(text, "the file is truncated"))?);
            Ok(if self.little_endian { number | byte << (8 * place) } else { number << 8 | byte })
        })
    }
}

impl Parser for PlanarCode {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        self.read_header(text)?;
        // A count of zero announces wider numbers.
        let (mut width, mut vertices) = (1, self.number(text, 1)?);
        if vertices == 0 && !self.is_order_given {
            // The default is big-endian, but programs write their machine's order without saying so.
            let start = text.ahead(1 << 12)?;
            self.little_endian = !is_in_range(start, u16::from_be_bytes) && is_in_range(start, u16::from_le_bytes);
            graph
                .notes
                .extend(self.little_endian.then(|| "its numbers fit only as little-endian, and are read so".into()));
        }
        while vertices == 0 && width < 4 {
            width *= 2;
            vertices = self.number(text, width)?;
        }
        graph.declare(1, vertices.into(), text)?;
        graph.listing = Listing::AtBothEnds;
        for u in 1..=vertices {
            let (mut first_and_last, mut loop_is_open) = (None, false);
            while let v @ 1.. = self.number(text, width)? {
                if v > vertices {
                    return Err(self.error(text, &format!("vertex {v} is out of the range 1 to {vertices}")));
                }
                // Both ends of a loop are in this list.
                loop_is_open ^= u == v;
                if u != v || loop_is_open {
                    graph.plain_edge(u, v)?;
                }
                if let Some((_, last)) = first_and_last {
                    graph.corner([last - 1, u - 1, v - 1])?;
                }
                first_and_last = Some((first_and_last.map_or(v, |(first, _)| first), v));
            }
            if let Some((first, last)) = first_and_last {
                graph.corner([last - 1, u - 1, first - 1])?;
            }
        }
        self.graphs_read += 1;
        Ok(())
    }

    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        Ok(!text.ahead(1)?.is_empty())
    }
}
