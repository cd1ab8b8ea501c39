//! Questions to a saved encoding of a planar graph.

use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use pdmlab_formats::{Text, read_encoding};
use pdmlab_orderly::Encoding;

/// What can be asked, for a message.
pub const QUESTIONS: &str = "`degree V`, `adjacent U V` or `neighbors V`";
/// No question is this many bytes long, so input without line ends is refused before it fills the memory.
const LONGEST_LINE: u64 = 1024;

/// A question, with its vertices as they were typed.
pub enum Question<'a> {
    /// The number of edges at a vertex.
    Degree(&'a str),
    /// Whether there is an edge.
    Adjacent(&'a str, &'a str),
    /// The neighbours of a vertex.
    Neighbours(&'a str),
}

impl<'a> Question<'a> {
    fn parse(line: &'a str) -> Result<Self> {
        Ok(match *Vec::from_iter(line.split_whitespace()) {
            ["degree", v] => Self::Degree(v),
            ["adjacent", u, v] => Self::Adjacent(u, v),
            ["neighbors" | "neighbours", v] => Self::Neighbours(v),
            _ => bail!("`{}` is no question; ask {QUESTIONS}", line.trim().escape_debug()),
        })
    }
}

/// An encoding, with the file that it came from.
pub struct Saved {
    file: PathBuf,
    encoding: Encoding,
}

impl Saved {
    /// Reads a `.pgc` file.
    pub fn open(file: &Path) -> Result<Self> {
        Ok(Self { file: file.into(), encoding: read_encoding(&mut Text::open(file)?)? })
    }

    /// Writes an answer, with each neighbour on a line of its own.
    pub fn answer_one(&self, question: Question, out: &mut dyn Write) -> Result<()> {
        let mut out = BufWriter::new(out);
        if self.answer(question, "\n", &mut out)? {
            writeln!(out)?;
        }
        Ok(out.flush()?)
    }

    /// Stops at the first line that has no answer. An empty line gets an empty one, which keeps the two in step.
    pub fn answer_each_line(&self, input: &mut dyn Read, out: &mut dyn Write) -> Result<()> {
        let (mut input, mut out) = (BufReader::new(input), BufWriter::new(out));
        let mut line = Vec::new();
        for number in 1u64.. {
            // A program that waits for each answer before it asks again must get it.
            if !input.buffer().contains(&b'\n') {
                out.flush()?;
            }
            line.clear();
            let mut step = || {
                let length = input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)? as u64;
                ensure!(length < LONGEST_LINE, "it is too long for a question");
                let text = String::from_utf8_lossy(&line);
                let text = text.trim_start_matches('\u{feff}').trim();
                if !text.is_empty() {
                    self.answer(Question::parse(text)?, " ", &mut out)?;
                }
                anyhow::Ok(length > 0)
            };
            if !step().with_context(|| format!("standard input, line {number}"))? {
                break;
            }
            writeln!(out)?;
        }
        Ok(out.flush()?)
    }

    /// Writes an answer without its line end, and returns whether that was anything. `between` separates neighbours.
    fn answer(&self, question: Question, between: &str, out: &mut impl Write) -> Result<bool> {
        let encoding = &self.encoding;
        let vertex = |number: &str| {
            let (name, count) = (self.file.display(), encoding.vertices());
            let known = number.parse().ok().filter(|&vertex| vertex < count);
            known.with_context(|| {
                format!(
                    "{name} has no vertex {number}: its {count} vertices count from 0, as in the table of planar-encode"
                )
            })
        };
        match question {
            Question::Degree(v) => write!(out, "{}", encoding.degree(vertex(v)?).unwrap_or_default())?,
            Question::Adjacent(u, v) => {
                write!(out, "{}", encoding.adjacent(vertex(u)?, vertex(v)?).unwrap_or_default())?
            }
            Question::Neighbours(v) => {
                let mut neighbours = encoding.neighbours(vertex(v)?).into_iter().flatten();
                let Some(first) = neighbours.next() else { return Ok(false) };
                write!(out, "{first}")?;
                neighbours.try_for_each(|u| write!(out, "{between}{u}"))?;
            }
        }
        Ok(true)
    }
}
