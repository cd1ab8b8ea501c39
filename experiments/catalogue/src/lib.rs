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
mod textbook;
pub mod tools;
mod trees;

use pdmlab_lab::host::Host;
use pdmlab_lab::{Assumption, Helpers, Registry};

/// What our sorts and priority queue need to use their disks independently, and so what all that is built on them
/// needs. Elsewhere they may stripe, which makes the base of the logarithm M/DB.
const INDEPENDENT_DISKS: &[Assumption] = &[Assumption::our_limit("D = 1 or B >= 16 and M >= 16*D*B")];

const HELPERS: Helpers = Helpers {
    embed_outerplanar: pdmlab_outerplanar::boundary_order,
    embed_planar: pdmlab_planarity::embed,
    place: placement::place,
};

/// Every built-in algorithm and family, to be run on this host.
pub fn registry(host: Host) -> Registry {
    let algorithms = [
        keys::ALGORITHMS,
        textbook::searching::ALGORITHMS,
        textbook::sorting::ALGORITHMS,
        textbook::matrices::ALGORITHMS,
        textbook::paging::ALGORITHMS,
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
    let families = [families::FAMILIES, patterns::FAMILIES, textbook::matrices::FAMILIES, textbook::paging::FAMILIES];
    Registry { algorithms: algorithms.concat(), families: families.concat(), helpers: HELPERS, host }
}
