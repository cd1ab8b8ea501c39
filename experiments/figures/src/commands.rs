//! Command lines that repeat a measurement.

use std::path::Path;

use pdmlab_lab::shell;
use pdmlab_sweep::{Experiment, Manifest, Row, Shard};

/// A path that cannot be taken for a flag.
fn path_word(path: &str) -> String {
    format!("{}{path}", if path.starts_with('-') { "./" } else { "" })
}

/// The command that repeats a row of a sweep, from the folder that the sweep was started in.
pub(crate) fn row_command(manifest: &Manifest, experiment: &Experiment, row: &Row) -> String {
    let mut input = vec!["--gen".into(), row.family.clone(), "-n".into(), row.n.to_string()];
    if !experiment.files.names.is_empty() {
        input = vec![path_word(&Path::new(&manifest.config_name).with_file_name(&row.family).to_string_lossy())];
        input.extend(experiment.embedded.then(|| "--embedded".into()));
        input.extend(experiment.reading.flags.iter().flat_map(|(key, value)| [format!("--{key}"), value.clone()]));
    }
    let (own, of_config) = (row.arguments(), experiment.short_forms());
    let missing = of_config.iter().filter(|(name, _)| manifest.format_version == 1 && own.text(name).is_none());
    // As flags, those that the algorithm does not take cost only a warning.
    for (name, value) in missing.filter(|&(name, value)| name != "replacement" && value != "false") {
        input.push(format!("--{name}"));
        input.extend((value != "true").then(|| value.into()));
    }
    shell::line_of(&manifest.program, &row.command_on(input))
}

/// The command that repeats a sweep.
pub(crate) fn sweep_command(manifest: &Manifest) -> String {
    let Shard { number, of } = manifest.shard;
    let shard = if of > 1 { format!(" --shard {number}/{of}") } else { String::new() };
    format!("{} sweep {}{shard}", shell::word(&manifest.program), shell::word(&path_word(&manifest.config_name)))
}
