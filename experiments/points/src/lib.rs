//! What sweeps and the judge share: points, running many of them, their rows, and the fits to those. The crate `pdmlab`
//! re-exports what a user needs.

mod csv_file;
mod fit;
mod point;
mod record;
mod runner;

pub use csv_file::write_csv;
pub use fit::{Fit, method};
pub use point::{InputFile, Point, checksum};
pub use record::{PhaseCost, Record, Row, as_text, measurement, remarks, rounded};
pub use runner::{Watch, run_all};
