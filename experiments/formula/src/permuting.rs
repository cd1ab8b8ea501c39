//! The counting argument's lower bound on permuting (Aggarwal and Vitter), without asymptotics.
//!
//! Apart from the order inside its n blocks, the output can be arranged in x!/(B!)ⁿ ways or more, and each needs a run of
//! its own. Follow only that copy of an item which reaches the output, so that a transfer *moves* some items. One of t
//! transfers is then told by its direction, by one of at most n + t blocks, by how many items it moves, and by which: out of
//! B for a read, and out of M for a write. An I/O is at most D transfers.

use std::f64::consts::{E, LN_2};

fn log2_factorial(count: f64) -> f64 {
    libm::lgamma(count + 1.0) / LN_2
}

/// The most bits that it takes to tell which items a transfer moves, on average. As many are read as are written, so at best
/// about every second transfer is a full write, with C(M, B) ≤ (eM/B)ᴮ choices. The factor 2 pays for all other mixtures.
fn bits_of_the_items(block: f64, memory: f64) -> f64 {
    block / 2.0 * libm::log2(2.0 * E * (memory / block).max(2.0))
}

/// Some permutation of `items` takes at least this many I/Os. It is at least 1.
pub(crate) fn least_ios(items: f64, disks: f64, block: f64, memory: f64) -> f64 {
    let (items, blocks) = (items.max(1.0), (items / block).ceil().max(1.0));
    let needed = (log2_factorial(items) - blocks * log2_factorial(block)).max(0.0);
    let bits =
        |transfers: f64| 1.0 + libm::log2((blocks + transfers) * (block + 1.0)) + bits_of_the_items(block, memory);
    // The root of t · bits(t) = needed lies below `most`, and so above what `most` gives in turn.
    let most = needed / bits(0.0);
    (needed / bits(most) / disks).max(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_mixture_of_reads_and_writes_tells_more() {
        let entropy = |share: f64| -share * share.log2() - (1.0 - share) * (1.0 - share).log2();
        let shares = || (1..200).map(|step| f64::from(step) / 200.0);
        for memory in [1.0, 2.0, 3.0, 16.0, 1e3, 1e9] {
            for (writes, fill) in shares().flat_map(|writes| shares().map(move |fill| (writes, fill))) {
                // In blocks for each transfer. Both counts of choices are concave, so even transfers tell the most.
                let (reads, moved) = (1.0 - writes, fill * writes.min(1.0 - writes));
                let bits = reads * entropy(moved / reads) + moved * (E * memory * writes / moved).log2();
                assert!(bits <= bits_of_the_items(1.0, memory), "M/B = {memory}, {writes} writes, {fill} full");
            }
        }
    }

    #[test]
    fn it_is_a_root_from_below_and_falls_with_the_disks() {
        let [one, four] = [1.0, 4.0].map(|disks| least_ios(f64::from(1 << 24), disks, 256.0, 65536.0));
        assert!((196e3..197e3).contains(&one) && four == one / 4.0, "{one}");
        assert_eq!(least_ios(0.0, 1.0, 8.0, 64.0), 1.0);
    }
}
