//! `pdmlab list`.

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use pdmlab_formats::Format;
use serde_json::json;

use super::summary::{row, table};
use crate::family::FAMILIES;
use crate::sweep::config::{BUILT_IN, Config};
use crate::{Bound, Registry};

/// List the algorithms, families, built-in configs and formats
#[derive(Args)]
pub(super) struct List {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl List {
    pub(super) fn execute(&self, registry: &Registry) -> Result<()> {
        let out = &mut io::stdout().lock();
        let algorithms = registry.algorithms().iter();
        let configs = BUILT_IN.iter().map(|&(name, text)| Ok((name, Config::parse(name, text)?.title)));
        let configs = configs.collect::<Result<Vec<_>>>()?;
        let formats: Vec<_> = Format::NAMES.iter().map(|&(name, _)| name).collect();
        if self.json {
            let algorithms = algorithms.map(|entry| {
                json!({
                    "name": entry.name, "problem": entry.problem, "input": entry.input.name(),
                    "bound": entry.bound.map(Bound::name), "theorem": entry.theorem,
                    "least_memory": entry.least_memory_formula(), "columns": entry.columns,
                })
            });
            let families =
                FAMILIES.iter().map(|f| json!({"name": f.name, "kind": f.kind().name(), "summary": f.summary}));
            let all = json!({
                "algorithms": Vec::from_iter(algorithms),
                "families": Vec::from_iter(families),
                "configs": Vec::from_iter(configs.iter().map(|(name, title)| json!({"name": name, "title": title}))),
                "formats": formats,
            });
            return Ok(writeln!(out, "{all}")?);
        }

        let mut section = |header, rows: &mut dyn Iterator<Item = Vec<String>>| {
            table(out, &Vec::from_iter(std::iter::once(header).chain(rows)), usize::MAX).and_then(|()| writeln!(out))
        };
        let mut algorithms = algorithms.map(|entry| {
            let bound = entry.bound.map_or("in memory", Bound::formula);
            row([entry.name, entry.problem, bound, &entry.least_memory_formula(), entry.theorem])
        });
        section(row(["ALGORITHM", "PROBLEM", "I/O BOUND", "LEAST M", "SOURCE"]), &mut algorithms)?;
        section(row(["FAMILY", "KIND", ""]), &mut FAMILIES.iter().map(|f| row([f.name, f.kind().name(), f.summary])))?;
        section(row(["CONFIG", ""]), &mut configs.iter().map(|(name, title)| row([name, title])))?;
        Ok(writeln!(out, "FORMATS\n{}", formats.join(" "))?)
    }
}
