//! A sweep, from a program.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::Result;
use pdmlab_lab::Options;
use pdmlab_simulator::{Backend, Hosting};
use pdmlab_sweep::{Findings, Plan, Shard, find_device};

use crate::{Fit, Registry, Row, Watch, configs};

/// What [`Registry::sweep`] is to do.
#[derive(Clone, Debug)]
#[must_use]
pub struct Sweep {
    config: PathBuf,
    text: Option<String>,
    out: Option<PathBuf>,
    pub(crate) jobs: Option<NonZero<usize>>,
    pub(crate) fresh: bool,
    pub(crate) shard: Shard,
    hosting: Hosting,
    device: Option<String>,
}

/// What a sweep gives. A point that failed is a row whose `status` says why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Swept {
    /// Those of `results.csv`.
    pub rows: Vec<Row>,
    /// Those of `fits.csv`.
    pub fits: Vec<Fit>,
    /// The notes of readers, and warnings.
    pub remarks: Vec<String>,
}

impl Sweep {
    /// A TOML file, or the name of a built-in config.
    pub fn new(config: impl Into<PathBuf>) -> Self {
        let (text, out, jobs, fresh) = Default::default();
        Self {
            config: config.into(),
            text,
            out,
            jobs,
            fresh,
            shard: Shard::WHOLE,
            hosting: Hosting::default(),
            device: None,
        }
    }

    /// The text of a config. Its files are relative to the working directory.
    pub fn from_toml(text: &str) -> Self {
        Self { text: Some(text.into()), ..Self::new("config.toml") }
    }

    /// Writes the tables, plots and page to this folder, and resumes from it. Without one, nothing is kept.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Runs this many points at once, in place of one for each core.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: NonZero::new(jobs), ..self }
    }

    /// Discards what the folder holds of an earlier sweep.
    pub fn fresh(self) -> Self {
        Self { fresh: true, ..self }
    }

    /// Says where the disks live.
    pub fn backend(self, backend: Backend) -> Self {
        self.hosting(backend.into())
    }

    /// As [`Sweep::backend`], with direct I/O or several threads.
    pub fn hosting(self, hosting: Hosting) -> Self {
        Self { hosting, ..self }
    }

    /// Turns the counts into seconds on this device, in place of the config's: `hdd`, `ssd`, `nvme` or a file.
    pub fn device(self, name_or_file: &str) -> Self {
        Self { device: Some(name_or_file.into()), ..self }
    }

    pub(crate) fn plan(&self, registry: &Registry, watch: &dyn Watch) -> Result<Plan> {
        let text = self.text.clone().map_or_else(|| configs::read(&self.config), Ok)?;
        let device = self.device.as_ref().map(|name| find_device(name, Path::new(""))).transpose()?;
        let shared = Options { hosting: self.hosting.clone(), device, ..Options::default() };
        let plan = Plan::new(&self.config, &text, &registry.0, self.shard, &shared)?;
        pdmlab_figures::check(&plan)?;
        plan.notes.iter().for_each(|note| watch.note(note));
        Ok(plan)
    }
}

impl Swept {
    fn of(findings: Findings) -> Self {
        Self { remarks: pdmlab_sweep::remarks(&findings.tables.rows), rows: findings.tables.rows, fits: findings.fits }
    }

    /// The same, once the plots and the page are written.
    pub(crate) fn presented(findings: Findings, watch: &dyn Watch) -> Result<Self> {
        pdmlab_figures::present(&findings)?.iter().for_each(|note| watch.note(note));
        Ok(Self::of(findings))
    }
}

impl Registry {
    /// Runs every point of a config, checks every answer, and judges the bounds.
    pub fn sweep(&self, sweep: &Sweep) -> Result<Swept> {
        self.sweep_watched(sweep, &())
    }

    /// As [`Registry::sweep`], with someone to tell how far it has come.
    pub fn sweep_watched(&self, sweep: &Sweep, watch: &dyn Watch) -> Result<Swept> {
        let (plan, jobs) = (sweep.plan(self, watch)?, self.0.host.workers(sweep.jobs.map(NonZero::get)));
        let run = |folder: &Path| pdmlab_sweep::run(&plan, folder, jobs, sweep.fresh, watch);
        match &sweep.out {
            Some(folder) => Swept::presented(run(folder)?, watch),
            None => run(tempfile::tempdir()?.path()).map(Swept::of),
        }
    }
}
