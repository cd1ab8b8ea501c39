//! planar_code (Brinkmann and McKay, *Guide to using plantri*): binary rotation lists.

use pdmlab_simulator::{Error, Result};

use super::Parser;
use crate::Text;
use crate::builder::{Builder, Listing};

pub(super) struct PlanarCode {
    little_endian: bool,
    graphs_read: u64,
}

impl PlanarCode {
    pub(super) fn new(text: &mut Text) -> Result<Self> {
        let little_endian = text.skip_prefix(">>planar_code le<<")?;
        if !little_endian && !text.skip_prefix(">>planar_code be<<")? {
            text.skip_prefix(">>planar_code<<")?;
        }
        Ok(Self { little_endian, graphs_read: 0 })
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
        // A count of zero announces wider numbers.
        let (mut width, mut vertices) = (1, self.number(text, 1)?);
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
