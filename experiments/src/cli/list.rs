//! `pdmlab list`.

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use pdmlab_formats::Format;
use pdmlab_lab::Claim;
use pdmlab_sweep::Config;
use pdmlab_verdict::group_by;
use serde_json::{Value, json};

use super::summary::{row, table};
use crate::configs::BUILT_IN;
use crate::{Algorithm, Family, Parameter, Registry};

/// List the algorithms, their assumptions and parameters, the families, built-in configs and formats
#[derive(Args)]
pub(super) struct List {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn configs() -> Result<Vec<(&'static str, String)>> {
    BUILT_IN.iter().map(|&(name, text)| Ok((name, Config::parse(name, text)?.title))).collect()
}

fn formats() -> Vec<&'static str> {
    Format::NAMES.iter().map(|&(name, _)| name).collect()
}

fn parameter_json(parameter: Parameter) -> Value {
    json!({
        "name": parameter.name, "type": parameter.type_name(), "range": parameter.range(), "help": parameter.help,
        "default": Some(parameter.default).filter(|text| !text.is_empty()).map(Parameter::json),
    })
}

fn algorithm_json(entry: &Algorithm) -> Value {
    let assumptions =
        entry.assumptions.iter().map(|one| json!({"condition": one.condition, "our_limit": one.is_our_limit}));
    json!({
        "name": entry.name, "problem": entry.problem, "input": entry.input.name(), "bound": entry.bound,
        "theorem": entry.theorem, "least_memory": entry.least_memory_formula(), "columns": entry.columns,
        "parameters": Vec::from_iter(entry.all_parameters().map(parameter_json)),
        "assumptions": Vec::from_iter(assumptions), "space": entry.bound.map(|_| entry.space),
        "average_case": entry.is_average_case,
    })
}

impl Registry {
    /// What `pdmlab list --json` prints.
    pub fn listing(&self) -> Result<Value> {
        let family = |family: &Family| {
            let parameters = Vec::from_iter(family.all_parameters().map(parameter_json));
            json!({"name": family.name, "kind": family.kind.name(), "summary": family.summary, "parameters": parameters})
        };
        Ok(json!({
            "algorithms": Vec::from_iter(self.algorithms().iter().map(algorithm_json)),
            "families": Vec::from_iter(self.families().iter().map(family)),
            "configs": Vec::from_iter(configs()?.iter().map(|(name, title)| json!({"name": name, "title": title}))),
            "formats": formats(),
        }))
    }
}

/// Each description once, with the names of all that share it.
fn shared(out: &mut dyn Write, heading: &str, described: Vec<(String, &str)>) -> io::Result<()> {
    writeln!(out, "{heading}")?;
    for alike in group_by(described, |(description, _)| description.clone()) {
        writeln!(out, "{}", alike[0].0)?;
        for names in Vec::from_iter(alike.iter().map(|&(_, name)| name)).chunks(6) {
            writeln!(out, "    {}", names.join(", "))?;
        }
    }
    writeln!(out)
}

fn section(out: &mut dyn Write, header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> io::Result<()> {
    table(out, &Vec::from_iter(std::iter::once(header).chain(rows)), usize::MAX).and_then(|()| writeln!(out))
}

impl List {
    pub(super) fn execute(&self, registry: &Registry) -> Result<()> {
        let out = &mut io::stdout().lock();
        if self.json {
            return Ok(writeln!(out, "{}", registry.listing()?)?);
        }
        let (mut rows, mut assumptions, mut parameters) = (Vec::new(), Vec::new(), Vec::new());
        let describe = |one: Parameter| {
            let default = if one.default.is_empty() { String::new() } else { format!("; by default {}", one.default) };
            format!("{}: {} ({}{default})", one.name, one.help, one.range())
        };
        for entry in registry.algorithms() {
            let claim = Claim::of_any_input(entry)?;
            let bound = claim.bound.map_or("in memory".into(), |bound| bound.math());
            rows.push(row([entry.name, entry.problem, &bound, &entry.least_memory_formula(), entry.theorem]));
            assumptions.extend(claim.assumptions.iter().map(|(condition, is_ours)| {
                (condition.math() + if *is_ours { " (a limit of this implementation)" } else { "" }, entry.name)
            }));
            parameters.extend(entry.all_parameters().map(|one| (describe(one), entry.name)));
        }
        let families = registry.families().iter();
        parameters.extend(
            families.clone().flat_map(|family| family.all_parameters().map(|one| (describe(one), family.name))),
        );
        section(out, row(["ALGORITHM", "PROBLEM", "I/O BOUND", "LEAST M", "SOURCE"]), rows.into_iter())?;
        shared(out, "ASSUMPTIONS", assumptions)?;
        shared(out, "PARAMETERS", parameters)?;
        section(
            out,
            row(["FAMILY", "KIND", ""]),
            families.map(|family| row([family.name, family.kind.name(), family.summary])),
        )?;
        section(out, row(["CONFIG", ""]), configs()?.iter().map(|(name, title)| row([name, title])))?;
        let formats = Format::NAMES.chunk_by(|a, b| a.1 == b.1).map(|names| {
            let others = Vec::from_iter(names[1..].iter().map(|&(name, _)| name));
            row([names[0].0, &others.join(" ")])
        });
        Ok(section(out, row(["FORMATS", "ALSO NAMED"]), formats)?)
    }
}
