//! `pdmlab query`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, Subcommand};
use pdmlab_formats::{Text, read_encoding};

#[derive(Subcommand)]
enum Question {
    /// The number of neighbours
    Degree { v: String },
    /// Whether there is an edge: true or false
    Adjacent { u: String, v: String },
    /// The neighbours, one a line
    #[command(alias = "neighbours")]
    Neighbors { v: String },
}

/// Answer from a saved encoding, without decoding it
#[derive(Args)]
#[command(after_help = "Vertices are the numbers in the table of planar-encode.

Example:
  pdmlab run planar-encode mesh.obj --save mesh.pgc --out numbers.csv
  pdmlab query mesh.pgc neighbors 17")]
pub(super) struct Query {
    /// A file from `run planar-encode --save`
    #[arg(value_name = "FILE.pgc")]
    file: PathBuf,
    #[command(subcommand)]
    question: Question,
}

impl Query {
    pub(super) fn execute(&self) -> Result<()> {
        let encoding = read_encoding(&mut Text::open(&self.file)?)?;
        let vertex = |number: &str| {
            let (name, count) = (self.file.display(), encoding.vertices());
            let known = number.parse().ok().filter(|&vertex| vertex < count);
            known.with_context(|| {
                format!(
                    "{name} has no vertex {number}: its {count} vertices count from 0, as in the table of planar-encode"
                )
            })
        };
        let mut out = BufWriter::new(io::stdout().lock());
        match &self.question {
            Question::Degree { v } => writeln!(out, "{}", encoding.degree(vertex(v)?).unwrap_or_default())?,
            Question::Adjacent { u, v } => {
                writeln!(out, "{}", encoding.adjacent(vertex(u)?, vertex(v)?).unwrap_or_default())?
            }
            Question::Neighbors { v } => {
                encoding.neighbours(vertex(v)?).into_iter().flatten().try_for_each(|u| writeln!(out, "{u}"))?
            }
        }
        Ok(out.flush()?)
    }
}
