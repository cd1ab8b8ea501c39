//! What the mesh formats share. The edges are the sides of the polygons.

use pdmlab_graph::Vertex;
use pdmlab_simulator::Result;

use crate::builder::Builder;
use crate::text::quoted;
use crate::{Text, number};

/// Turns the vertices of a face, one at a time, into edges and corners.
pub(super) struct Polygon {
    /// The label of vertex 0.
    base: u32,
    first_two: [Vertex; 2],
    last_two: [Vertex; 2],
    pub(super) len: u64,
}

impl Polygon {
    pub(super) fn new(base: u32) -> Self {
        Self { base, first_two: [0; 2], last_two: [0; 2], len: 0 }
    }

    pub(super) fn add(&mut self, vertex: Vertex, is_face: bool, graph: &mut Builder) -> Result<()> {
        let [before, last] = self.last_two;
        if self.len >= 1 {
            graph.plain_edge(last + self.base, vertex + self.base)?;
        }
        match self.len {
            0 | 1 => self.first_two[self.len as usize] = vertex,
            _ if is_face => graph.corner([before, last, vertex])?,
            _ => {}
        }
        (self.last_two, self.len) = ([last, vertex], self.len + 1);
        Ok(())
    }

    pub(super) fn close(mut self, graph: &mut Builder) -> Result<()> {
        if self.len >= 3 {
            let ([first, second], [_, last]) = (self.first_two, self.last_two);
            self.add(first, true, graph)?;
            graph.corner([last, first, second])?;
        }
        Ok(())
    }
}

/// Checks that the last word is a number.
pub(super) fn check_coordinate(text: &Text) -> Result<()> {
    let word = text.piece();
    if number::is_number(&word) {
        Ok(())
    } else {
        Err(text.error(format!("the coordinate {} is not a number", quoted(&word))))
    }
}
