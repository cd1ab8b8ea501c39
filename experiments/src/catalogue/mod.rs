//! The registry's entries: for each algorithm, how it is loaded, solved, written and checked.

mod keys;
mod outerplanar;
mod results;
mod search;

use crate::Algorithm;

pub(crate) fn all() -> Vec<Algorithm> {
    [keys::ALGORITHMS, outerplanar::ALGORITHMS, search::ALGORITHMS].concat()
}
