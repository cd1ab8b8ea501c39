//! One run.

use std::path::PathBuf;

use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pdmlab::formats::{DecimalMark, EdgeArrays, Format, ReadOptions, Vertices};
use pdmlab::{Outcome, Run, bytemuck};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::algorithm::{registry, with_output};
use crate::calls::HostingOptions;
use crate::refusal;
use crate::table::{Column, has_text_label};
use crate::wait::wait;

type Setter = fn(Run) -> Run;

/// A `pdmlab._inputs.Subject`, by which of its fields is set.
#[derive(FromPyObject)]
pub(crate) struct Subject<'py> {
    name: String,
    family: Option<(String, String)>,
    path: Option<PathBuf>,
    text: Option<String>,
    keys: Option<PyReadonlyArray1<'py, u64>>,
    ends: Option<PyReadonlyArray2<'py, i64>>,
    weights: Option<PyReadonlyArray1<'py, f64>>,
    count: Option<u64>,
    labels: Option<Vec<String>>,
    is_undirected: bool,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    params: Vec<(String, String)>,
    seed: u64,
    bound: Option<String>,
    verify: bool,
    embedded: bool,
    draw: bool,
    table: bool,
    vertex_weights: Option<PathBuf>,
    hosting: HostingOptions,
    device: Option<String>,
    format: Option<String>,
    columns: Option<Vec<String>>,
    header: Option<bool>,
    decimal: Option<String>,
    labels: Option<String>,
}

impl Subject<'_> {
    fn into_run(self, algorithm: &str) -> PyResult<Run> {
        Ok(match self {
            Self { family: Some((family, n)), .. } => Run::generated(algorithm, &family, n),
            Self { path: Some(path), .. } => Run::file(algorithm, path),
            Self { text: Some(text), name, .. } => Run::bytes(algorithm, &name, text),
            Self { keys: Some(keys), name, .. } => Run::keys(algorithm, &name, keys.as_slice()?.into()),
            Self { ends, weights, count, labels, is_undirected, name, .. } => {
                let (mut arrays, ends) = (EdgeArrays::default(), ends.ok_or_else(|| refusal("there is no input"))?);
                arrays.ends = bytemuck::try_cast_slice(ends.as_slice()?).map_err(refusal)?.into();
                arrays.weights = weights.as_ref().map_or(Ok(&[][..]), |weights| weights.as_slice())?.into();
                arrays.vertices = labels.map(Vertices::Named).or(count.map(Vertices::Counted)).unwrap_or_default();
                arrays.is_undirected = is_undirected;
                Run::edges(algorithm, &name, arrays)
            }
        })
    }
}

impl Options {
    fn reading(&self) -> PyResult<ReadOptions> {
        let format = |name: &String| {
            Format::named(name).ok_or_else(|| refusal(format!("unknown format `{name}`; `pdmlab.list()` has them")))
        };
        let mut read = ReadOptions::default();
        read.format = self.format.as_ref().map(format).transpose()?;
        (read.columns, read.header, read.labels) = (self.columns.clone(), self.header, self.labels.clone());
        read.decimal = match self.decimal.as_deref() {
            None => None,
            Some("point") => Some(DecimalMark::Point),
            Some("comma") => Some(DecimalMark::Comma),
            Some(other) => return Err(refusal(format!("the decimal mark is `{other}`; it must be point or comma"))),
        };
        Ok(read)
    }

    fn applied_to(self, mut run: Run) -> PyResult<Run> {
        run = run.seed(self.seed).reading(self.reading()?).hosting(self.hosting.into());
        run = self.device.iter().fold(run, |run, device| run.device(device));
        run = self.params.iter().fold(run, |run, (name, value)| run.param(name, value));
        run = self.bound.iter().fold(run, |run, bound| run.bound(bound));
        run = self.vertex_weights.iter().fold(run, Run::vertex_weights);
        let flags: [(bool, Setter); 4] = [
            (self.verify, Run::verify),
            (self.embedded, Run::embedded),
            (self.draw, Run::draw),
            (self.table, Run::table),
        ];
        Ok(flags.iter().filter(|(is_set, _)| *is_set).fold(run, |run, (_, set)| set(run)))
    }
}

/// Returns the report as JSON, the table by columns, the drawing, the notes, and the output of a Python algorithm.
#[pyfunction]
pub(crate) fn run<'py>(
    observer: &Bound<'py, PyAny>,
    algorithm: &str,
    subject: Subject,
    options: Options,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, keeps_table, has_labels) = (observer.py(), options.table, subject.labels.is_some());
    let run = options.applied_to(subject.into_run(algorithm)?)?;
    let (report, columns, drawing, notes, output) = wait(observer, move |status| {
        let (outcome, output) = with_output(keeps_table, || registry().run(&run.report_to(status.run.clone())));
        let Outcome { report, columns, rows, drawing, notes, .. } = outcome?;
        let as_text = has_labels || has_text_label(&rows);
        let columns = columns.iter().enumerate().map(|(at, &name)| (name, Column::of(&rows, at, as_text)));
        Ok((serde_json::to_string(&report)?, Vec::from_iter(columns), drawing, notes, output))
    })?;
    let table = PyDict::new(py);
    columns.into_iter().try_for_each(|(name, column)| table.set_item(name, column.into_python(py)?))?;
    Ok((report, table, drawing, notes, output).into_pyobject(py)?.into_any())
}
