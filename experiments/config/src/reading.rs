//! The keys of an experiment that say how its files are read. They are the flags of `run`.

use anyhow::Result;
use pdmlab_formats::{DecimalMark, Format, ReadOptions};
use pdmlab_formula::{count, suggest};

/// How the files of an experiment are read.
#[derive(Default)]
pub struct Reading {
    /// For the readers.
    pub options: ReadOptions,
    /// Which graph of each file, if not the only one.
    pub graph: Option<u64>,
    /// The keys that were given, each with its value as its flag takes it.
    pub flags: Vec<(&'static str, String)>,
}

impl Reading {
    pub(crate) fn set(&mut self, key: &'static str, mut value: String) -> Result<()> {
        let (options, lower) = (&mut self.options, value.to_ascii_lowercase());
        match key {
            "format" => options.format = Some(suggest::find(key, &lower, Format::NAMES.iter().copied())?),
            "columns" => options.columns = Some(value.split(',').map(String::from).collect()),
            "header" => {
                let has_one =
                    suggest::find(key, &lower, [("yes", true), ("no", false), ("true", true), ("false", false)])?;
                (options.header, value) = (Some(has_one), if has_one { "yes" } else { "no" }.into());
            }
            "decimal" => {
                options.decimal =
                    Some(suggest::find(key, &value, [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)])?);
            }
            "labels" => options.labels = Some(value.clone()),
            _ => self.graph = Some(count::parse(&value).map_err(anyhow::Error::msg)?),
        }
        self.flags.push((key, value));
        Ok(())
    }
}
