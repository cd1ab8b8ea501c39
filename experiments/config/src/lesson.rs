//! The table `[lesson]` of a config: the text that makes its page a lesson.

use anyhow::{Result, bail};
use pdmlab_formula::suggest;
use serde::Deserialize;

use crate::Experiment;

/// In its texts a blank line ends a paragraph, `` ` `` encloses code, and a paragraph that starts with `$ ` is commands.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lesson {
    /// What the plots decide.
    pub question: String,
    /// What they show, and why.
    pub explanation: String,
    /// What the reader is to predict or try.
    pub exercise: String,
    /// It is hidden until it is opened.
    pub answer: String,
    /// The experiments that carry the exercise out. Their plots are hidden with the answer.
    #[serde(default)]
    pub solution: Vec<String>,
}

impl Lesson {
    /// Whether an experiment belongs to the answer.
    pub fn hides(&self, experiment: &Experiment) -> bool {
        self.solution.contains(&experiment.name)
    }

    pub(crate) fn check(&self, experiments: &[Experiment]) -> Result<()> {
        let known = Vec::from_iter(experiments.iter().map(|experiment| experiment.name.as_str()));
        if let Some(name) = self.solution.iter().find(|name| !known.contains(&name.as_str())) {
            bail!("`solution`: {}", suggest::unknown("experiment", name, &known));
        }
        Ok(())
    }
}
