//! The configs that are built into the binary.

use std::path::Path;

use anyhow::Result;
use pdmlab_formats::Text;
use pdmlab_formula::suggest;

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../configs/", $name, ".toml")))),*]
    };
}

/// The configs in the binary, by name.
pub(crate) const BUILT_IN: &[(&str, &str)] = built_in![
    "paper",
    "sorting",
    "primitives",
    "recognisers",
    "planar",
    "space",
    "orderly",
    "devices",
    "pins",
    "published",
    "lesson-scan",
    "lesson-search",
    "lesson-staircase",
    "lesson-disks",
    "lesson-perm",
    "lesson-batching",
    "lesson-matrices",
    "lesson-oblivious",
    "lesson-queue",
    "lesson-paging",
    "lesson-judge",
    "lesson-embedding",
    "lesson-lower-bound",
    "lesson-selection",
    "lesson-joins",
    "lesson-maps",
    "lesson-sweeping",
    "lesson-ranges",
    "lesson-strings",
    "lesson-forests",
    "lesson-bfs",
    "lesson-dijkstra",
];

/// The text of a config. A built-in name wins over a folder of that name, but not over a file.
pub(crate) fn read(path: &Path) -> Result<String> {
    let is_bare = path.components().count() == 1 && path.extension().is_none() && path != Path::new("-");
    if is_bare && !path.is_file() {
        return Ok(suggest::find("config", &path.to_string_lossy(), BUILT_IN.iter().copied())?.into());
    }
    Ok(Text::open(path)?.into_string()?)
}
