//! The key `names` of a config: what figures call algorithms, inputs and curves.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, bail};
use pdmlab_formula::suggest;

use crate::Experiment;

/// An entry of `names`.
pub(crate) struct Renaming {
    /// The file and line.
    pub(crate) place: String,
    pub(crate) old: String,
    pub(crate) new: String,
}

/// The ways to write the end of a path, from its file name to all of it. A config may come from any system.
fn endings(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices(['/', '\\']).map(|(at, _)| &path[at + 1..]).chain([path])
}

/// Each path with its shortest ending that no other has.
fn shortened(paths: &[String]) -> HashMap<String, String> {
    let mut uses = HashMap::<&str, usize>::new();
    for ending in paths.iter().flat_map(|path| endings(path)) {
        *uses.entry(ending).or_default() += 1;
    }
    let shortest = |path: &String| endings(path).find(|ending| uses[ending] == 1).unwrap_or(path).to_string();
    paths.iter().map(|path| (path.clone(), shortest(path))).collect()
}

impl Experiment {
    /// The name that `names` gives an algorithm, family, file, measure or reference, as the config spells that. A file
    /// always has one: by default, the shortest ending of its path that tells it from the others.
    pub fn given_name(&self, name: &str) -> Option<&str> {
        self.given_names.get(name).map(String::as_str)
    }

    /// What its figures call an algorithm, family or file.
    pub fn shown_name<'a>(&'a self, name: &'a str) -> &'a str {
        self.given_name(name).unwrap_or(name)
    }

    /// What `names` may rename. A file goes by its path, and by any ending of that.
    fn nameable(&self) -> impl Iterator<Item = &str> {
        let lists = [&self.algorithms, &self.families, &self.y].into_iter().chain(&self.references);
        let files = self.files.names.iter().flat_map(|path| endings(path));
        lists.flat_map(|list| &list.names).map(String::as_str).chain(files)
    }

    /// Takes the names that apply to it. Of two entries for one thing, the later holds.
    pub(crate) fn rename<'a>(&mut self, renamings: impl Iterator<Item = &'a Renaming>) {
        let mut shown = shortened(&self.files.names);
        let mut paths = HashMap::<&str, Vec<&String>>::new();
        for path in &self.files.names {
            endings(path).for_each(|ending| paths.entry(ending).or_default().push(path));
        }
        for Renaming { old, new, .. } in renamings {
            let meant = paths.get(old.as_str()).cloned().unwrap_or(vec![old]);
            shown.extend(meant.into_iter().map(|name| (name.clone(), new.clone())));
        }
        self.given_names = shown;
    }
}

/// Refuses an entry that renames nothing in these experiments.
pub(crate) fn check(renamings: &[Renaming], experiments: &[Experiment]) -> Result<()> {
    let nameable = || experiments.iter().flat_map(Experiment::nameable);
    let mut known = HashSet::<&str>::from_iter(nameable());
    let Some(Renaming { place, old, .. }) = renamings.iter().find(|entry| !known.contains(entry.old.as_str())) else {
        return Ok(());
    };
    let each_once = Vec::from_iter(nameable().filter(|name| known.remove(name)));
    bail!("{place}: `names`: {}", suggest::unknown("algorithm, family or file", old, &each_once))
}
