//! Why a run failed. That is told by the type of its error, and never by the wording.

use serde::{Deserialize, Serialize};

/// The error of an algorithm that refuses a machine because M is too small for it.
#[derive(Debug)]
pub struct TooSmall(pub String);

impl std::fmt::Display for TooSmall {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "memory too small: {}", self.0)
    }
}

impl std::error::Error for TooSmall {}

/// The error of a run that used up its budget of transfers, with what it had measured if it came as far as `solve`.
#[derive(Debug)]
pub struct Stopped(pub Option<crate::Report>);

impl std::fmt::Display for Stopped {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("stopped, since it used up its budget of I/Os")
    }
}

impl std::error::Error for Stopped {}

/// The kind of error that ended a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Failure {
    /// The algorithm refused the machine, with [`TooSmall`]. In a sweep that is a finding.
    TooSmall,
    /// A checker rejected its answer.
    WrongAnswer,
    /// Anything else.
    Error,
    /// The judge stopped it at its budget of I/Os. Its counts are lower bounds.
    Stopped,
}

impl Failure {
    /// The kind of an error, whatever context was added to it.
    pub fn of(error: &anyhow::Error) -> Self {
        if error.is::<TooSmall>() {
            Self::TooSmall
        } else if error.is::<pdmlab_check::Wrong>() {
            Self::WrongAnswer
        } else if error.is::<Stopped>() {
            Self::Stopped
        } else {
            Self::Error
        }
    }
}
