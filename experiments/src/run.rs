//! One run, from a program.

use std::fmt::Display;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use pdmlab_formats::{EdgeArrays, GraphFile, ReadOptions};
use pdmlab_lab::{Input, Options, Table, Task};
use pdmlab_simulator::{Backend, Hosting, Progress};
use pdmlab_sweep::find_device;

use crate::{Entry, Feature, Registry, Report};

#[derive(Clone, Debug)]
enum Subject {
    Family(String),
    File(PathBuf),
    Bytes(String, Arc<[u8]>),
    Keys(String, Arc<Vec<u64>>),
    Edges(String, Arc<EdgeArrays>),
}

/// What [`Registry::run`] is to do. The defaults are those of `pdmlab run`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Run {
    algorithm: String,
    subject: Subject,
    values: Vec<(String, String)>,
    bound: Option<String>,
    options: Options,
    device: Option<String>,
    keeps_table: bool,
    progress: Arc<Progress>,
}

/// What a run gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Its counts and answer.
    pub report: Report,
    /// The header of its table.
    pub columns: &'static [&'static str],
    /// The rows of its table, if [`Run::table`] asked for them.
    pub rows: Vec<Vec<Entry>>,
    /// Its drawing as SVG, if [`Run::draw`] asked for one.
    pub drawing: Option<String>,
    /// On how the input was read.
    pub notes: Vec<String>,
}

impl Run {
    fn new(algorithm: &str, subject: Subject) -> Self {
        let (values, bound, options, keeps_table, progress) = Default::default();
        Self { algorithm: algorithm.into(), subject, values, bound, options, device: None, keeps_table, progress }
    }

    /// An algorithm on a member of a family. `n` is a count or a formula.
    pub fn generated(algorithm: &str, family: &str, n: impl Display) -> Self {
        Self::new(algorithm, Subject::Family(family.into())).param("n", n)
    }

    /// An algorithm on a file that holds one input.
    pub fn file(algorithm: &str, path: impl Into<PathBuf>) -> Self {
        Self::new(algorithm, Subject::File(path.into()))
    }

    /// An algorithm on what a file of this name would hold.
    pub fn bytes(algorithm: &str, name: &str, contents: impl Into<Vec<u8>>) -> Self {
        Self::new(algorithm, Subject::Bytes(name.into(), contents.into().into()))
    }

    /// An algorithm on keys in memory. Messages call them `name`.
    pub fn keys(algorithm: &str, name: &str, keys: Vec<u64>) -> Self {
        Self::new(algorithm, Subject::Keys(name.into(), keys.into()))
    }

    /// An algorithm on a graph, or on lists, in memory. Messages call it `name`.
    pub fn edges(algorithm: &str, name: &str, arrays: EdgeArrays) -> Self {
        Self::new(algorithm, Subject::Edges(name.into(), arrays.into()))
    }

    /// Sets D, B and M, each to a count or a formula.
    pub fn machine(self, disks: impl Display, block: impl Display, memory: impl Display) -> Self {
        self.param("D", disks).param("B", block).param("M", memory)
    }

    /// Sets a parameter, or one of `n`, `D`, `B` and `M`.
    pub fn param(mut self, name: &str, value: impl Display) -> Self {
        self.values.retain(|(other, _)| other != name);
        self.values.push((name.into(), value.to_string()));
        self
    }

    /// Reports against this bound, in place of the algorithm's own.
    pub fn bound(self, formula: &str) -> Self {
        Self { bound: Some(formula.into()), ..self }
    }

    /// Sets what decides every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { options: Options { seed, ..self.options }, ..self }
    }

    /// Has the result checked. A wrong one is an error.
    pub fn verify(self) -> Self {
        Self { options: Options { verify: true, ..self.options }, ..self }
    }

    /// Takes the integer labels of a file as a boundary order.
    pub fn embedded(self) -> Self {
        Self { options: Options { embedded: true, ..self.options }, ..self }
    }

    /// Takes the weights of the vertices from a file of `label weight` lines.
    pub fn vertex_weights(self, path: impl Into<PathBuf>) -> Self {
        Self { options: Options { vertex_weights: Some(path.into()), ..self.options }, ..self }
    }

    /// Says how a file is to be read.
    pub fn reading(self, read: ReadOptions) -> Self {
        Self { options: Options { read, ..self.options }, ..self }
    }

    /// Asks for a drawing of the result.
    pub fn draw(self) -> Self {
        Self { options: Options { draw: true, ..self.options }, ..self }
    }

    /// Asks for the rows of the result, in memory.
    pub fn table(self) -> Self {
        Self { keeps_table: true, ..self }
    }

    /// Says where the disks live.
    pub fn backend(self, backend: Backend) -> Self {
        self.hosting(backend.into())
    }

    /// As [`Run::backend`], with direct I/O or several threads.
    pub fn hosting(self, hosting: Hosting) -> Self {
        Self { options: Options { hosting, ..self.options }, ..self }
    }

    /// Turns the counts into seconds on this device: `hdd`, `ssd`, `nvme` or a file.
    pub fn device(self, name_or_file: &str) -> Self {
        Self { device: Some(name_or_file.into()), ..self }
    }

    /// Keeps `progress` up to date, for another thread to show the run or to stop it.
    pub fn report_to(self, progress: Arc<Progress>) -> Self {
        Self { progress, ..self }
    }
}

impl Registry {
    /// Runs one algorithm on one input, on this thread.
    pub fn run(&self, run: &Run) -> Result<Outcome> {
        let algorithm = self.0.algorithm(&run.algorithm)?;
        let wanted = [
            (run.options.draw, Feature::Draw, "a drawing"),
            (run.options.vertex_weights.is_some(), Feature::Separator, "vertex weights"),
        ];
        for (_, feature, what) in wanted.iter().filter(|(is_wanted, ..)| *is_wanted) {
            ensure!(algorithm.features.contains(feature), "{} has no use for {what}", algorithm.name);
        }
        let (kind, read) = (algorithm.input, &run.options.read);
        let mut input = match &run.subject {
            Subject::Family(name) => Input::Generated(self.0.family(name)?),
            Subject::File(path) => Input::open(path, kind, read)?,
            Subject::Bytes(name, bytes) => {
                Input::of_bytes(name.clone(), Box::new(Cursor::new(bytes.clone())), kind, read)?
            }
            Subject::Keys(name, keys) => Input::KeyArray(name.clone(), keys.clone()),
            Subject::Edges(name, arrays) => Input::Graphs(GraphFile::of_arrays(name, arrays.clone())?),
        };
        let family = if let Input::Generated(family) = input { Some(family) } else { None };
        let device = run.device.as_ref().map(|name| find_device(name, Path::new(""))).transpose()?;
        let options = Options { device, ..run.options.clone() };
        let task = Task::new(&self.0, algorithm, family, &run.values.iter().cloned().collect(), options)?;
        let mut claim = task.claim()?;
        run.bound.iter().try_for_each(|bound| claim.rebind(bound))?;
        let mut table = run.keeps_table.then(|| Table::Kept(Vec::new()));
        let machine = task.machine()?;
        machine.report_to(run.progress.clone());
        let finished = task.run(&machine, &claim, (&mut input, 0), table.as_mut())?;
        input.expect_end()?;

        let mut entries =
            if let Some(Table::Kept(entries)) = table { entries } else { Vec::new() }.into_iter().peekable();
        let rows = std::iter::from_fn(|| {
            entries.peek().is_some().then(|| entries.by_ref().take(algorithm.columns.len()).collect())
        });
        Ok(Outcome {
            report: finished.report,
            columns: algorithm.columns,
            rows: rows.collect(),
            drawing: finished.picture.map(pdmlab_figures::drawing).transpose()?,
            notes: finished.notes,
        })
    }
}
