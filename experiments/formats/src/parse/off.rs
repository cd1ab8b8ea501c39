//! Geomview's Object File Format. It is free-form: only a face's colour runs to the end of its line.

use pdmlab_graph::Vertex;
use pdmlab_simulator::Result;

use super::polygon::{Polygon, check_coordinate};
use super::{Parser, check_count};
use crate::Text;
use crate::builder::{Builder, Listing};

/// The letters before `OFF`, and what follows it: ModelNet's files lack the line break there.
pub(crate) fn split_keyword(word: &str) -> Option<(&str, &str)> {
    let is_valid = |(prefix, rest): &(&str, &str)| {
        prefix.chars().all(|c| "STCN4n".contains(c))
            && (rest.starts_with('#') || rest.bytes().all(|byte| byte.is_ascii_digit()))
    };
    word.split_once("OFF").filter(is_valid)
}

/// The numbers of one vertex: its coordinates, and a normal, a colour and texture coordinates if the keyword says so.
fn numbers_in_vertex(prefix: &str, dimension: u64) -> u64 {
    let extras = [('4', 1), ('N', 3), ('C', 4), ('T', 2)].into_iter().filter(|&(letter, _)| prefix.contains(letter));
    extras.fold(dimension, |sum, (_, numbers)| sum.saturating_add(numbers))
}

/// Reads the next word, on whatever line it is.
fn next_word(text: &mut Text, what: &str) -> Result<()> {
    if !text.skip_to_content(b"#")? {
        return Err(text.error(format!("{what} is missing; is the file truncated?")));
    }
    text.read_until(false, |byte| matches!(byte, b' ' | b'\t' | b'#'))
}

fn next_integer<T: std::str::FromStr>(text: &mut Text, what: &str) -> Result<T> {
    next_word(text, what)?;
    text.piece_as_integer(what)
}

fn line_has_more(text: &mut Text) -> Result<bool> {
    Ok(text.line_has_more()? && text.peek()? != Some(b'#'))
}

/// What a line break ends in a file.
#[derive(PartialEq)]
enum LineEnds {
    /// Each vertex and face has a line, perhaps with more numbers than the keyword promises.
    Everything,
    Faces,
    Nothing,
}

pub(super) struct Off {
    dimension: u64,
    numbers_in_vertex: u64,
    vertices: u64,
    faces: u64,
    lines: LineEnds,
}

impl Off {
    /// Reads the header, and looks at the lines after it.
    pub(super) fn new(text: &mut Text) -> Result<Self> {
        let mut prefix = String::new();
        if text.skip_to_content(b"#`")? && text.peek()?.is_some_and(|byte| byte.is_ascii_alphabetic())
            || text.ahead(2)?.starts_with(b"4O")
        {
            text.read_until(false, |byte| matches!(byte, b'F' | b' ' | b'\t'))?;
            let letters = text.piece().strip_suffix('O').map(str::to_owned);
            let letters = letters.filter(|letters| split_keyword(&format!("{letters}OFF")).is_some());
            prefix = letters
                .filter(|_| text.skip_prefix("FF").unwrap_or(false))
                .ok_or_else(|| text.error("the file does not start with `OFF`"))?;
        }
        if text.line_has_more()? && text.skip_prefix("BINARY")? {
            return Err(text.error("binary OFF is not read; save it as text"));
        }
        let dimension = if prefix.contains('n') { next_integer(text, "the dimension")? } else { 3 };
        let vertices = next_integer(text, "the number of vertices")?;
        let is_on_one_line = line_has_more(text)?;
        let faces = next_integer(text, "the number of faces")?;
        // The number of edges is ignored, as the specification says, and some writers leave it out.
        if line_has_more(text)? || !is_on_one_line {
            next_word(text, "the number of edges")?;
        }
        let numbers_in_vertex = numbers_in_vertex(&prefix, dimension);
        let mut off = Self { dimension, numbers_in_vertex, vertices, faces, lines: LineEnds::Faces };
        let (sample, is_complete) = text.sample()?;
        off.lines = off.meaning_of_lines(&sample, is_complete);
        Ok(off)
    }

    fn meaning_of_lines(&self, sample: &str, is_complete: bool) -> LineEnds {
        let lines = sample.lines().map(|line| line.split('#').next().unwrap_or_default().split_whitespace());
        let widths: Vec<_> = lines.clone().map(|words| words.count() as u64).filter(|&width| width > 0).collect();
        let mut words = lines.flatten();
        let mut skip = |count: u64| count == 0 || words.nth(count as usize - 1).is_some();
        let has_points = skip(self.vertices.saturating_mul(self.numbers_in_vertex));
        let mut skip_face = || words.next()?.parse::<usize>().ok()?.checked_sub(1).and_then(|last| words.nth(last));
        if is_complete && has_points && (0..self.faces).all(|_| skip_face().is_some()) && words.next().is_none() {
            return LineEnds::Nothing;
        }
        let mut points = widths.iter().take(self.vertices as usize);
        let has_enough_lines = !is_complete || widths.len() as u64 >= self.vertices.saturating_add(self.faces);
        match points.all(|&width| {
            width >= self.dimension.max(self.numbers_in_vertex.saturating_sub(1))
                && (width == widths[0] || width % self.numbers_in_vertex.max(1) != 0)
        }) {
            true if has_enough_lines
                && (is_complete
                    || widths
                        .first()
                        .is_none_or(|width| width / 2 < self.numbers_in_vertex || self.has_colours(sample))) =>
            {
                LineEnds::Everything
            }
            _ => LineEnds::Faces,
        }
    }

    /// Whether the numbers after each point's coordinates are a colour from 0 to 255, which some writers add unasked.
    fn has_colours(&self, sample: &str) -> bool {
        let mut extras = sample
            .lines()
            .take(self.vertices as usize)
            .flat_map(|line| line.split_whitespace().skip(self.dimension as usize));
        extras.all(|word| word.parse::<u8>().is_ok() || word.parse().is_ok_and(|share: f64| share.abs() <= 1.0))
    }
}

impl Parser for Off {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        graph.declare(0, self.vertices, text)?;
        graph.listing = Listing::InEachFace;
        let (mut points, mut polygons) = (0, 0);
        while points < self.vertices && self.dimension > 0 && text.skip_to_content(b"#")? {
            for _ in 0..if self.lines == LineEnds::Everything { self.dimension } else { self.numbers_in_vertex } {
                next_word(text, "a coordinate")?;
                check_coordinate(text)?;
            }
            if self.lines == LineEnds::Everything {
                text.skip_line()?;
            }
            points += 1;
        }
        check_count(text, "vertices", self.vertices, points)?;
        while polygons <= self.faces && text.skip_to_content(b"#`")? {
            let mut polygon = Polygon::new(0);
            for _ in 0..next_integer::<u64>(text, "the size of a face")? {
                let index = next_integer(text, "a vertex")?;
                graph.index(index, text)?;
                polygon.add(index as Vertex, true, graph)?;
            }
            polygon.close(graph)?;
            polygons += 1;
            if self.lines != LineEnds::Nothing {
                text.skip_line()?;
            }
        }
        check_count(text, "faces", self.faces, polygons)
    }
}
