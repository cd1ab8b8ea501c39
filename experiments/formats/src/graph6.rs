//! nauty's graph6 and sparse6 (McKay, *Description of graph6, sparse6 and digraph6 encodings*): a graph a line, six
//! bits a character.

use std::io::{self, Write};

use pdmlab_graph::Vertex;
use pdmlab_simulator::Result;

use crate::Text;
use crate::label::within_limit;

const BIAS: u8 = 63;

fn is_data(byte: u8) -> bool {
    (BIAS..=126).contains(&byte)
}

/// The bits of a vertex number in sparse6.
fn bits_for(vertices: u32) -> u32 {
    u64::from(vertices).next_power_of_two().ilog2()
}

/// Whether a line has the form of a graph. Only a short one shows its whole length in a sample.
pub(crate) fn could_start(line: &str) -> bool {
    let (sparse, data) = line.strip_prefix(':').map_or((false, line), |rest| (true, rest));
    let fits = |first: u8| {
        first == 126
            || data.len() - 1 == (usize::from(first - BIAS) * usize::from(first - BIAS).saturating_sub(1)).div_ceil(12)
    };
    data.bytes().all(is_data) && data.bytes().next().is_some_and(|first| sparse || fits(first))
}

/// Reads graphs a line at a time, without holding a line.
pub struct Decoder<'a> {
    text: &'a mut Text,
    /// Gets the characters of the line, if they are wanted.
    copy: Option<&'a mut Vec<u8>>,
    bits: u64,
    count: u32,
}

/// Moves to the next graph, unless the text has ended.
pub fn has_graph(text: &mut Text) -> Result<bool> {
    while text.skip_to_content(b"#")? {
        if !text.skip_prefix(">>graph6<<")? && !text.skip_prefix(">>sparse6<<")? {
            return Ok(true);
        }
    }
    Ok(false)
}

impl<'a> Decoder<'a> {
    /// Starts at the graph that [`has_graph`] found. The characters of its line are appended to `copy`.
    pub fn new(text: &'a mut Text, copy: Option<&'a mut Vec<u8>>) -> Self {
        Self { text, copy, bits: 0, count: 0 }
    }

    #[inline]
    fn byte_if(&mut self, test: impl FnOnce(u8) -> bool) -> Result<Option<u8>> {
        let byte = self.text.byte_if(test)?;
        if let Some(copy) = &mut self.copy {
            copy.extend(byte);
        }
        Ok(byte)
    }

    #[inline]
    fn take(&mut self, count: u32) -> Result<Option<u64>> {
        while self.count < count {
            let Some(byte) = self.byte_if(is_data)? else { return Ok(None) };
            (self.bits, self.count) = (self.bits << 6 | u64::from(byte - BIAS), self.count + 6);
        }
        self.count -= count;
        Ok(Some(self.bits >> self.count & ((1 << count) - 1)))
    }

    #[inline]
    fn require(&mut self, count: u32) -> Result<u64> {
        match self.take(count)? {
            Some(bits) => Ok(bits),
            None => self.end_line().and_then(|()| Err(self.text.error("the line ends before its graph does"))),
        }
    }

    fn end_line(&mut self) -> Result<()> {
        if self.text.line_has_more()? {
            let cause = match self.text.byte_if(|_| true)?.unwrap_or_default() {
                b';' => "incremental sparse6 is not supported; expand it with nauty's copyg".into(),
                b'&' => "digraph6 is not supported".into(),
                byte if is_data(byte) => "the line is longer than its graph".into(),
                byte => format!("`{}` cannot occur in graph6 or sparse6", byte.escape_ascii()),
            };
            return Err(self.text.error(cause));
        }
        Ok(())
    }

    /// Calls `edge(u, v)` for each edge, and returns the number of vertices. sparse6 may have loops and repeats.
    pub fn read(mut self, mut edge: impl FnMut(Vertex, Vertex) -> Result<()>) -> Result<u32> {
        let sparse = self.byte_if(|byte| byte == b':')?.is_some();
        let vertices = match self.require(6)? {
            63 => match self.require(6)? {
                63 => self.require(36)?,
                high => high << 12 | self.require(12)?,
            },
            few => few,
        };
        let n = within_limit(vertices).map_err(|cause| self.text.error(cause))?;
        if sparse {
            let (width, mut v) = (bits_for(n), 0);
            while let Some(entry) = self.take(1 + width)? {
                let other = entry & ((1 << width) - 1);
                v += entry >> width;
                if other > v {
                    v = other;
                } else if v < vertices {
                    edge(other as Vertex, v as Vertex)?;
                }
                // Only padding may lead past the last vertex. Some writers add whole characters of it.
                while v >= vertices && self.byte_if(|byte| byte == b'~')?.is_some() {}
                if v >= vertices && self.text.peek()?.is_some_and(is_data) {
                    return Err(self.text.error(format!("vertex {v} is out of range in a graph of {n} vertices")));
                }
            }
        } else {
            for v in 1..n {
                for first in (0..v).step_by(32) {
                    let width = (v - first).min(32);
                    let mut row = (self.require(width)? as u32) << (32 - width);
                    while row != 0 {
                        edge(first + row.leading_zeros(), v)?;
                        row &= !(1 << row.ilog2());
                    }
                }
            }
        }
        self.end_line()?;
        Ok(n)
    }
}

/// Writes one line. Edges must come with `u < v`, by ascending `v` and then `u`.
pub(crate) struct Encoder<'a> {
    out: &'a mut dyn Write,
    sparse: bool,
    vertices: u32,
    /// In sparse6 the current vertex; in graph6 the number of matrix bits written.
    position: u64,
    bits: u64,
    count: u32,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, vertices: u32, sparse: bool) -> io::Result<Self> {
        out.write_all(if sparse { b":" } else { b"" })?;
        let mut encoder = Self { out, sparse, vertices, position: 0, bits: 0, count: 0 };
        let (marks, width) = match vertices {
            0..=62 => (0, 6),
            63..=258_047 => (6, 18),
            _ => (12, 36),
        };
        encoder.put((1 << marks) - 1, marks)?;
        encoder.put(vertices.into(), width)?;
        Ok(encoder)
    }

    fn put(&mut self, bits: u64, count: u32) -> io::Result<()> {
        (self.bits, self.count) = (self.bits << count | bits, self.count + count);
        while self.count >= 6 {
            self.count -= 6;
            self.out.write_all(&[BIAS + (self.bits >> self.count & 63) as u8])?;
        }
        Ok(())
    }

    /// Writes zeros up to the matrix bit of the edge `{u, v}`.
    fn skip_to(&mut self, u: Vertex, v: Vertex) -> io::Result<()> {
        let target = u64::from(v) * u64::from(v.saturating_sub(1)) / 2 + u64::from(u);
        while self.position < target {
            let zeros = (target - self.position).min(48);
            self.put(0, zeros as u32)?;
            self.position += zeros;
        }
        Ok(())
    }

    pub(crate) fn edge(&mut self, u: Vertex, v: Vertex) -> io::Result<()> {
        if !self.sparse {
            self.skip_to(u, v)?;
            self.position += 1;
            return self.put(1, 1);
        }
        let (width, step) = (bits_for(self.vertices), u64::from(v) - self.position);
        self.position = v.into();
        if step > 1 {
            self.put(1 << width | u64::from(v), 1 + width)?;
        }
        self.put(u64::from(step == 1) << width | u64::from(u), 1 + width)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        if !self.sparse {
            self.skip_to(0, self.vertices)?;
        }
        let (padding, width) = ((6 - self.count) % 6, bits_for(self.vertices));
        // All ones would here read as a loop at the last vertex.
        let needs_zero = self.vertices == 1 << width && self.position + 2 == self.vertices.into() && padding > width;
        self.put(if self.sparse { ((1 << padding) - 1) >> u32::from(needs_zero) } else { 0 }, padding)?;
        self.out.write_all(b"\n")
    }
}
