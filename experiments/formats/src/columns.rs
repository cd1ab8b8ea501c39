//! Tables that are not graphs: keys, and vertex weights.

use pdmlab_primitives::Workspace;
use pdmlab_simulator::{Error, Machine, Pair, Result, Sink, Source, Stream, Writer};

use crate::table::{Schema, Table};
use crate::text::quoted;
use crate::{Label, Labels, ReadOptions, Text, number};

/// R writes 100000 as 1e+05, and pandas has 7.0 in a column that once had a gap. A spreadsheet's 1E+05 gets a `note`.
pub(crate) fn key_of(written: &str, note: &mut Option<String>) -> Option<u64> {
    written.parse().ok().or_else(|| {
        if written.contains('E') {
            note.get_or_insert_with(|| {
                format!("keys such as {} may have lost digits in a spreadsheet", quoted(written))
            });
        }
        number::whole(written).filter(|_| !number::is_grouped(written, '.'))?.try_into().ok()
    })
}

/// Reads one unsigned 64-bit integer a line, in the stage `load`. Also returns notes for the user.
pub fn read_keys(machine: &Machine, text: &mut Text, options: &ReadOptions) -> Result<(Stream<u64>, Vec<String>)> {
    let mut table = Table::new(text, Schema::Keys, options)?;
    text.set_reading("keys", Some(table.describe(true)));
    machine.stage("load", || {
        text.mark_if_packed(machine);
        let (mut keys, mut shortened) = (Writer::new(machine)?, None);
        while table.next_row(text)? {
            if table.has_unnamed_fields() {
                let cause = "a line of a key file holds one key, and this one has more; --columns picks one";
                return Err(text.error(cause));
            }
            let written = table.field(0);
            let key = key_of(written, &mut shortened);
            keys.push(
                key.ok_or_else(|| text.error(format!("{} is not an unsigned 64-bit integer", quoted(written))))?,
            )?;
        }
        Ok((keys.finish()?, table.notes(false).into_iter().chain(shortened).collect()))
    })
}

/// Reads `label weight` lines, in the stage `load`, and returns a weight for each vertex in order. A vertex without
/// a line weighs 0. Also returns notes for the user.
pub fn read_vertex_weights(
    machine: &Machine,
    text: &mut Text,
    options: &ReadOptions,
    labels: &Labels,
) -> Result<(Stream<f64>, Vec<String>)> {
    // The other options speak of the graph's file.
    let options = ReadOptions { decimal: options.decimal, ..ReadOptions::default() };
    let mut table = Table::new(text, Schema::VertexWeights, &options)?;
    let decimal = table.decimal(text)?;
    text.set_reading("vertex weights", Some(table.describe(true)));
    machine.stage("load", || {
        text.mark_if_packed(machine);
        let unknown = |name: &str| format!("the graph has no vertex {}", quoted(name));
        let work = Workspace::new(machine, 1);
        let mut entries = work.sorter(|&Pair(Pair(label, line), _): &Pair<Pair<Label, u64>, f64>| (label.0, line))?;
        let mut total = 0.0;
        while table.next_row(text)? {
            let label = labels.parse(table.field(0)).ok_or_else(|| text.error(unknown(table.field(0))))?;
            let weight = match table.field(1) {
                "" => return Err(text.error("the weight is missing")),
                weight => number::weight(weight, decimal).map_err(|cause| text.error(cause))?,
            };
            entries.push(Pair(Pair(label, text.line_number()), weight))?;
            total += weight;
        }
        if total == 0.0 || !total.is_finite() {
            return Err(Error::input(format!(
                "{}: the weights add up to {total}, so they cannot be scaled",
                text.name()
            )));
        }

        let missing = u64::from(labels.count()).saturating_sub(entries.len());
        let (mut entries, mut weights) = (entries.finish()?.peekable(), Writer::new(machine)?);
        labels.scan()?.for_each(|label| {
            let is_its = |&Pair(Pair(listed, _), _): &Pair<Pair<Label, u64>, f64>| listed == label;
            weights.push(entries.pull_if(is_its)?.map_or(0.0, |Pair(_, weight)| weight))?;
            match entries.pull_if(is_its)? {
                Some(Pair(Pair(_, line), _)) => {
                    Err(text.error_at(line, format!("{} has a weight already", labels.show(label))))
                }
                None => Ok(()),
            }
        })?;
        if let Some(Pair(Pair(label, line), _)) = entries.pull()? {
            return Err(text.error_at(line, unknown(&labels.show(label).to_string())));
        }
        let unlisted = (missing > 0).then(|| format!("{missing} of the vertices have no line, and weigh 0"));
        Ok((weights.finish()?, table.notes(false).into_iter().chain(unlisted).collect()))
    })
}
