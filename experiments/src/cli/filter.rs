//! `pdmlab filter`.

use std::io;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use pdmlab_catalogue::tools::filter;
use pdmlab_formats::Text;
use pdmlab_internal::recognisers::Recogniser;

#[derive(Clone, Copy, ValueEnum)]
enum Test {
    Mitchell,
    Wiegers,
    TsinLin,
    CompactOuterplanar,
}

/// Copy the outerplanar graphs of a graph6 or sparse6 stream to standard output
#[derive(Args)]
#[command(after_help = "Example:\n  nauty-geng 10 | pdmlab filter | wc -l")]
pub(super) struct Filter {
    /// The input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The test
    #[arg(long, default_value = "tsin-lin")]
    algorithm: Test,
    /// Copy the other graphs instead
    #[arg(long)]
    invert: bool,
}

impl Filter {
    pub(super) fn execute(&self) -> Result<()> {
        let test = match self.algorithm {
            Test::Mitchell => filter::Test::Recogniser(Recogniser::Mitchell),
            Test::Wiegers => filter::Test::Recogniser(Recogniser::Wiegers),
            Test::TsinLin => filter::Test::Recogniser(Recogniser::TsinLin),
            Test::CompactOuterplanar => filter::Test::Compact,
        };
        filter::copy_graphs(&mut Text::open(&self.file)?, test, !self.invert, &mut io::stdout().lock())
    }
}
