//! The built-in families and algorithms: how each is loaded, solved, written and checked, through the API that any
//! program has.

mod compact;
mod connectivity;
mod embedding;
mod families;
mod keys;
mod lists;
mod orderly;
mod outerplanar;
mod patterns;
mod placement;
mod planar;
mod results;
mod search;
pub mod tools;
mod trees;

use pdmlab_course::INDEPENDENT_DISKS;
use pdmlab_lab::host::Host;
use pdmlab_lab::{Helpers, Registry};

const HELPERS: Helpers = Helpers {
    embed_outerplanar: pdmlab_outerplanar::boundary_order,
    embed_planar: pdmlab_planarity::embed,
    place: placement::place,
};

/// Every built-in algorithm and family, to be run on this host.
pub fn registry(host: Host) -> Registry {
    let algorithms = [
        keys::ALGORITHMS,
        &pdmlab_course::algorithms(),
        lists::ALGORITHMS,
        trees::ALGORITHMS,
        connectivity::ALGORITHMS,
        search::ALGORITHMS,
        embedding::ALGORITHMS,
        outerplanar::ALGORITHMS,
        planar::ALGORITHMS,
        compact::ALGORITHMS,
        orderly::ALGORITHMS,
    ];
    let families = [families::FAMILIES, patterns::FAMILIES, &pdmlab_course::families()];
    Registry { algorithms: algorithms.concat(), families: families.concat(), helpers: HELPERS, host }
}
