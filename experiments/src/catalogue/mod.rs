//! The registry's entries: for each algorithm, how it is loaded, solved, written and checked.

mod compact;
mod connectivity;
mod embedding;
mod keys;
mod lists;
mod orderly;
mod outerplanar;
mod planar;
mod results;
mod search;
mod trees;

use crate::Algorithm;

pub(crate) fn all() -> Vec<Algorithm> {
    [
        keys::ALGORITHMS,
        lists::ALGORITHMS,
        trees::ALGORITHMS,
        connectivity::ALGORITHMS,
        search::ALGORITHMS,
        embedding::ALGORITHMS,
        outerplanar::ALGORITHMS,
        planar::ALGORITHMS,
        compact::ALGORITHMS,
        orderly::ALGORITHMS,
    ]
    .concat()
}
