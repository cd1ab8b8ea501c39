//! `pdmlab query`.

use std::io;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};
use pdmlab_catalogue::tools::query::{self, QUESTIONS, Saved};

use super::usage;

#[derive(Subcommand)]
enum Question {
    /// The number of edges at a vertex, with every parallel one
    Degree { v: String },
    /// Whether there is an edge: true or false
    Adjacent { u: String, v: String },
    /// The neighbours, each once, one a line
    #[command(alias = "neighbours")]
    Neighbors { v: String },
}

/// Answer from a saved encoding, without decoding it
#[derive(Args)]
#[command(after_help = "Vertices are the numbers in the table of planar-encode.

Examples:
  pdmlab run planar-encode mesh.obj --save mesh.pgc --out numbers.csv
  pdmlab query mesh.pgc neighbors 17
  printf 'degree 17\\nadjacent 17 4\\n' | pdmlab query mesh.pgc -")]
pub(super) struct Query {
    /// A file from `run planar-encode --save`
    #[arg(value_name = "FILE.pgc")]
    file: PathBuf,
    /// In place of a command: answer each line of standard input with one line
    // Not a subcommand, or it would take the `-` that stands for the file. A list, so that a mistyped question is
    // refused by its first word.
    #[arg(value_name = "-", value_parser = parse_dash)]
    from_input: Vec<()>,
    #[command(subcommand)]
    question: Option<Question>,
}

fn parse_dash(text: &str) -> Result<(), String> {
    if text == "-" { Ok(()) } else { Err(format!("ask {QUESTIONS}, or give - to read them from standard input")) }
}

impl Query {
    pub(super) fn execute(&self) -> Result<()> {
        if self.from_input.is_empty() == self.question.is_none() {
            return Err(usage(format!("ask {QUESTIONS}, or else give - to read them from standard input")));
        }
        if self.question.is_none() && self.file.as_os_str() == "-" {
            return Err(usage("the encoding and the questions cannot both come from standard input"));
        }
        let saved = Saved::open(&self.file)?;
        let out = &mut io::stdout().lock();
        match &self.question {
            Some(Question::Degree { v }) => saved.answer_one(query::Question::Degree(v), out),
            Some(Question::Adjacent { u, v }) => saved.answer_one(query::Question::Adjacent(u, v), out),
            Some(Question::Neighbors { v }) => saved.answer_one(query::Question::Neighbours(v), out),
            None => saved.answer_each_line(&mut io::stdin().lock(), out),
        }
    }
}
