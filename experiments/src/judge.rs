//! The judge and the search for the worst input, from a program.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::{Judgement, Registry, Trial, Watch, Worst};

impl Registry {
    /// Tests a claim in N, D, B and M, on sizes and machines that the judge picks. It suits a `#[test]`:
    ///
    /// ```
    /// use pdmlab::{Registry, Trial, Verdict};
    ///
    /// let judgement = Registry::standard().judge(&Trial::new("scan").bound("N/(D^2*B)").effort(0.05))?;
    /// assert_eq!(judgement.findings.verdict_on("D"), Verdict::Exceeds);
    /// # Ok::<(), pdmlab::Error>(())
    /// ```
    pub fn judge(&self, trial: &Trial) -> Result<Judgement> {
        self.judge_watched(trial, &(), None)
    }

    /// Searches for the input with the greatest ratio to the trial's bound. `sizes` are n, D, B and M, which may be
    /// formulas in each other.
    ///
    /// ```
    /// use pdmlab::{Registry, Trial};
    ///
    /// let found = Registry::standard().worst(&Trial::new("buffer-tree").effort(0.02), ["8*M", "1", "32", "2048"], &())?;
    /// assert!(found.row.ratio > found.usual.ratio);
    /// # Ok::<(), pdmlab::Error>(())
    /// ```
    pub fn worst(&self, trial: &Trial, sizes: [&str; 4], watch: &dyn Watch) -> Result<Worst> {
        pdmlab_judge::worst(trial, sizes, &self.0, watch)
    }

    /// The [effort](Trial::effort) at which a trial of a slow algorithm takes about `seconds`, from the time of a few
    /// small runs. It is at most the trial's own, and is not lowered beyond 1/32, where verdicts would suffer.
    pub fn effort_within(&self, trial: &Trial, seconds: f64, watch: &dyn Watch) -> Result<f64> {
        pdmlab_judge::effort_within(trial, seconds, &self.0, watch)
    }

    /// As [`Registry::judge`], with someone to tell how far it has come, and a folder for its page, plot and tables.
    pub fn judge_watched(&self, trial: &Trial, watch: &dyn Watch, out: Option<&Path>) -> Result<Judgement> {
        self.judge_each(trial, &[], watch, out)?.pop().context("there is no bound to judge")
    }

    /// As [`Registry::judge_watched`], for each of these bounds in place of the trial's. They share the runs.
    pub fn judge_each(
        &self,
        trial: &Trial,
        bounds: &[String],
        watch: &dyn Watch,
        out: Option<&Path>,
    ) -> Result<Vec<Judgement>> {
        if let Some(folder) = out {
            pdmlab_sweep::check_is_no_sweep(folder)?;
            let name = folder.display();
            let is_free = !folder.join("results.csv").exists() && !folder.join("report.html").exists();
            let is_ours = folder.join("ratios.svg").exists() && !folder.join("manifest.json").exists();
            ensure!(is_free || is_ours, "{name} holds results that are not the judge's; choose another folder");
            pdmlab_lab::output::create_folder(folder)?;
        }
        let judgements = pdmlab_judge::judge(trial, bounds, &self.0, watch)?;
        if let Some(folder) = out {
            // One may have begun in the meantime.
            pdmlab_sweep::check_is_no_sweep(folder)?;
            pdmlab_figures::present_judgements(&judgements, folder)?;
            Judgement::write_tables(&judgements, folder)?;
        }
        Ok(judgements)
    }
}
