//! Sweeps, the judge, the listing and the command.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use pdmlab::simulator::{Backend, Hosting};
use pdmlab::{Sweep, Trial};
use pyo3::prelude::*;

use crate::algorithm::registry;
use crate::refusal;
use crate::wait::{guarded, wait};

/// What `pdmlab._values.hosting` gives: the backend, its folders, and the threads.
#[derive(FromPyObject)]
pub(crate) struct HostingOptions(String, Vec<PathBuf>, usize);

impl From<HostingOptions> for Hosting {
    fn from(HostingOptions(backend, folders, threads): HostingOptions) -> Self {
        let hosting = match &*backend {
            "direct" => Self::direct(folders),
            "file" => Backend::File(folders).into(),
            _ => Backend::Memory.into(),
        };
        hosting.threads(threads)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct SweepOptions {
    /// A name or a path, unless there is a text.
    config: PathBuf,
    text: Option<String>,
    out: PathBuf,
    jobs: Option<usize>,
    fresh: bool,
    hosting: HostingOptions,
    device: Option<String>,
}

/// Writes the folder of a sweep, and returns the remarks on it.
#[pyfunction]
pub(crate) fn sweep(observer: &Bound<PyAny>, options: SweepOptions) -> PyResult<Vec<String>> {
    let SweepOptions { config, text, out, jobs, fresh, hosting, device } = options;
    let mut sweep = text.map_or_else(|| Sweep::new(config), |text| Sweep::from_toml(&text));
    sweep = jobs.into_iter().fold(sweep.out(out).hosting(hosting.into()), Sweep::jobs);
    sweep = device.iter().fold(sweep, |sweep, device| sweep.device(device));
    let sweep = if fresh { sweep.fresh() } else { sweep };
    wait(observer, move |status| {
        let remarks = registry().sweep_watched(&sweep, status)?.remarks;
        Ok([status.take_notes(), remarks].concat())
    })
}

/// A config in JSON, as TOML.
#[pyfunction]
pub(crate) fn toml_of(json: &str) -> PyResult<String> {
    let table: toml::Table = serde_json::from_str(json).map_err(|cause| refusal(format!("the config: {cause}")))?;
    toml::to_string(&table).map_err(refusal)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct JudgeOptions {
    bound: Option<String>,
    assumptions: Vec<String>,
    families: Vec<String>,
    params: Vec<(String, String)>,
    seed: u64,
    effort: f64,
    /// The time to lower the effort to.
    seconds: Option<f64>,
    jobs: Option<usize>,
    out: PathBuf,
}

/// Writes the folder of a judgement, and returns that as JSON, with the effort that was spent.
#[pyfunction]
pub(crate) fn judge(observer: &Bound<PyAny>, algorithm: &str, options: JudgeOptions) -> PyResult<(String, f64)> {
    let JudgeOptions { bound, assumptions, families, params, seed, effort, seconds, jobs, out } = options;
    let mut trial = jobs.into_iter().fold(Trial::new(algorithm).seed(seed).effort(effort), Trial::jobs);
    trial = bound.iter().fold(trial, |trial, bound| trial.bound(bound));
    trial = assumptions.iter().fold(trial, |trial, condition| trial.assume(condition));
    trial = families.iter().fold(trial, |trial, family| trial.family(family));
    trial = params.iter().fold(trial, |trial, (name, value)| trial.param(name, value));
    wait(observer, move |status| {
        let registry = registry();
        let effort = seconds.map_or(Ok(effort), |seconds| registry.effort_within(&trial, seconds, status))?;
        Ok((registry.judge_watched(&trial.effort(effort), status, Some(&out))?.json().to_string(), effort))
    })
}

/// What `pdmlab list --json` prints.
#[pyfunction]
pub(crate) fn listing() -> PyResult<String> {
    guarded(|| registry().listing()).map(|listing| listing.to_string()).map_err(refusal)
}

/// Among columns with these names: the two ends and the weight, as far as their names tell them.
#[pyfunction]
pub(crate) fn columns_by_name(titles: Vec<String>) -> (Option<[usize; 2]>, Option<usize>) {
    pdmlab::formats::columns_by_name(&titles)
}

/// Says which file this module is.
#[pyfunction]
pub(crate) fn hosted_in(library: PathBuf) {
    pdmlab::hosted_as("pdmlab", library);
}

/// Runs the command, and returns its exit status.
#[pyfunction]
pub(crate) fn main(py: Python, arguments: Vec<OsString>) -> PyResult<u8> {
    let status = py.detach(|| guarded(|| Ok(pdmlab::main_with(registry(), arguments)))).map_err(refusal)?;
    // Only a Rust program does this by itself. A reader that has left is no failure.
    let _ = std::io::stdout().flush();
    Ok((0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(1))
}
