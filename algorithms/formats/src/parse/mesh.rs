//! Polygon meshes: OFF and Wavefront OBJ. The edges are the sides of the polygons.

use pdmlab_graph::Vertex;
use pdmlab_simulator::Result;

use super::check_count;
use crate::builder::Builder;
use crate::text::quoted;
use crate::{Text, number};

/// Turns the vertices of a face, one at a time, into edges and corners.
struct Polygon {
    /// The label of vertex 0.
    base: u32,
    first_two: [Vertex; 2],
    last_two: [Vertex; 2],
    len: u64,
}

impl Polygon {
    fn new(base: u32) -> Self {
        Self { base, first_two: [0; 2], last_two: [0; 2], len: 0 }
    }

    fn add(&mut self, vertex: Vertex, is_face: bool, graph: &mut Builder) -> Result<()> {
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

    fn close(mut self, graph: &mut Builder) -> Result<()> {
        if self.len >= 3 {
            let ([first, second], [_, last]) = (self.first_two, self.last_two);
            self.add(first, true, graph)?;
            graph.corner([last, first, second])?;
        }
        Ok(())
    }
}

fn read_point(text: &mut Text) -> Result<()> {
    (0..3).try_for_each(|_| match number::is_number(&text.word("a coordinate")?) {
        true => Ok(()),
        false => Err(text.error(format!("the coordinate {} is not a number", quoted(&text.piece())))),
    })
}

/// `OFF`, perhaps after letters for texture, colour and normals.
pub(crate) fn is_off_keyword(word: &str) -> bool {
    word.strip_suffix("OFF").is_some_and(|prefix| prefix.chars().all(|c| "STCN4".contains(c)))
}

/// Geomview's Object File Format. Its count of edges is ignored, as the specification says.
pub(super) fn off(text: &mut Text, graph: &mut Builder) -> Result<()> {
    if text.skip_to_content(b"#")? && text.peek()?.is_some_and(|byte| byte.is_ascii_uppercase()) {
        if !is_off_keyword(&text.word("the keyword")?) {
            return Err(text.error("the file does not start with `OFF`"));
        }
        text.skip_to_content(b"#")?;
    }
    let (vertices, faces): (u64, u64) = (text.integer("the number of vertices")?, text.integer("the number of faces")?);
    graph.declare(0, vertices, text)?;
    graph.repeats_edges = true;
    text.skip_line()?;
    let (mut points, mut polygons) = (0, 0);
    while polygons <= faces && text.skip_to_content(b"#")? {
        if points < vertices {
            read_point(text)?;
            points += 1;
        } else {
            let mut polygon = Polygon::new(0);
            for _ in 0..text.integer::<u64>("the size of a face")? {
                let index = text.integer("a vertex")?;
                graph.index(index, text)?;
                polygon.add(index as Vertex, true, graph)?;
            }
            polygon.close(graph)?;
            polygons += 1;
        }
        text.skip_line()?;
    }
    check_count(text, "vertices", vertices, points)?;
    check_count(text, "faces", faces, polygons)
}

/// Wavefront's `v`, `f` and `l` statements; the others say nothing about the graph.
pub(super) fn obj(text: &mut Text, graph: &mut Builder) -> Result<()> {
    graph.repeats_edges = true;
    let mut vertices = 0;
    graph.declare(1, vertices, text)?;
    while text.skip_to_content(b"#")? {
        match &*text.word("a keyword")? {
            "v" => {
                read_point(text)?;
                vertices += 1;
                graph.declare(1, vertices, text)?;
            }
            "f" => obj_element(text, graph, vertices as i64, true)?,
            "l" => obj_element(text, graph, vertices as i64, false)?,
            _ => {}
        }
        text.skip_line()?;
    }
    if vertices == 0 { Err(text.error("there is no `v` line")) } else { Ok(()) }
}

fn obj_element(text: &mut Text, graph: &mut Builder, vertices: i64, is_face: bool) -> Result<()> {
    let mut polygon = Polygon::new(1);
    while text.next_word()? && !text.piece().starts_with('#') {
        if text.piece() == "\\" {
            text.skip_line()?;
            continue;
        }
        let index = text.piece().split('/').next().and_then(|index| index.parse::<i64>().ok());
        let index = index.ok_or_else(|| text.error(format!("{} is not a vertex", quoted(&text.piece()))))?;
        // Negative indices count back from the latest vertex.
        let index = if (-vertices..0).contains(&index) { vertices + 1 + index } else { index };
        graph.index(index, text)?;
        polygon.add(index as Vertex - 1, is_face, graph)?;
    }
    match is_face {
        true if polygon.len < 3 => Err(text.error("a face needs three vertices")),
        true => polygon.close(graph),
        false => Ok(()),
    }
}
