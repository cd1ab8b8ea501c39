//! Where a run's input comes from.

use std::path::Path;

use anyhow::Result;
use pdmlab_formats::{GraphFile, ReadOptions, Text};

use crate::InputKind;
use crate::family::Family;

pub(crate) enum Input {
    Generated { family: Family, n: u64 },
    Keys(Text),
    Graphs(GraphFile),
}

impl Input {
    pub(crate) fn open(path: &Path, kind: InputKind, options: &ReadOptions) -> Result<Self> {
        let text = Text::open(path)?;
        Ok(match kind {
            InputKind::Keys => Self::Keys(text),
            InputKind::List => Self::Graphs(GraphFile::of_lists(text, options.clone())?),
            _ => Self::Graphs(GraphFile::new(text, options.clone())?),
        })
    }

    /// Whether another graph follows the one that was loaded.
    pub(crate) fn has_another(&mut self) -> Result<bool> {
        match self {
            Self::Graphs(file) => Ok(file.has_graph()?),
            _ => Ok(false),
        }
    }

    /// What to call graph number `index` of it in a message.
    pub(crate) fn describe(&self, index: u64) -> String {
        match self {
            Self::Generated { family, .. } => format!("the generated `{}`", family.name),
            Self::Keys(text) => text.name().into(),
            Self::Graphs(file) if index == 0 => file.name().into(),
            Self::Graphs(file) => format!("{}, graph {index}", file.name()),
        }
    }
}
