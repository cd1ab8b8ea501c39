//! The TOML configs of sweeps. Their form is checked here, and their names when a sweep is planned.

mod config;
mod device;
mod experiment;
mod keys;
mod lesson;
mod naming;
mod reading;

pub use config::{Config, SHORT_FORMS};
pub use device::find_device;
pub use experiment::{Experiment, Names, Setting};
pub use lesson::Lesson;
pub use reading::Reading;
