//! The judge: it designs its own experiment for a claim, and runs further where it is unsure. It needs no config, journal
//! or folder. The crate `pdmlab` re-exports what a user needs.

mod adversary;
mod bench;
mod design;
mod effort;
mod inquiry;
mod judgement;
mod pace;
mod rounds;
mod sharing;
#[cfg(test)]
mod tests;
mod trial;
mod witness;

pub use adversary::{Worst, worst};
pub use effort::effort_within;
pub use judgement::Judgement;
pub use rounds::judge;
pub use trial::Trial;
