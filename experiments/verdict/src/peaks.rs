//! Searches of a line of n ratios that would take n² steps if every pair of points were tried.

use std::ops::Range;

/// A segment tree, which finds the greatest value of any stretch in O(log n) steps.
pub(crate) struct Peaks {
    /// The second half holds the values. Node `i` of the first half is the greater of nodes `2i` and `2i + 1`.
    nodes: Vec<f64>,
}

impl Peaks {
    pub(crate) fn new(values: &[f64]) -> Self {
        let mut nodes = values.repeat(2);
        for node in (1..values.len()).rev() {
            nodes[node] = nodes[2 * node].max(nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    /// The greatest value at these places, and at least 0.
    pub(crate) fn within(&self, places: Range<usize>) -> f64 {
        let first_leaf = self.nodes.len() / 2;
        let (mut start, mut end) = (first_leaf + places.start, first_leaf + places.end);
        let mut peak = 0f64;
        // A node at either end counts on its own if its sibling lies outside. The others count through their parents.
        while start < end {
            if start % 2 == 1 {
                peak = peak.max(self.nodes[start]);
            }
            if end % 2 == 1 {
                peak = peak.max(self.nodes[end - 1]);
            }
            (start, end) = (start.div_ceil(2), end / 2);
        }
        peak
    }
}

/// The two places between which a positive ratio grows by the largest factor. Of several such pairs, the last.
pub(crate) fn steepest_rise(ratios: &[f64]) -> Option<[usize; 2]> {
    let (count, peaks) = (ratios.len(), Peaks::new(ratios));
    let best_growth = |from: usize| peaks.within(from + 1..count) / ratios[from];
    let from = (0..count.saturating_sub(1)).max_by(|&a, &b| best_growth(a).total_cmp(&best_growth(b)))?;
    let growth = |to: usize| ratios[to] / ratios[from];
    let to = (from + 1..count).max_by(|&a, &b| growth(a).total_cmp(&growth(b)))?;
    Some([from, to])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_searches_agree_with_trying_every_pair() {
        for count in 0..40 {
            let ratios = Vec::from_iter((0..count).map(|at| (1 + (at * at * 7 + count) % 11) as f64));
            let pairs = Vec::from_iter((0..count).flat_map(|from| (from + 1..count).map(move |to| [from, to])));
            let peaks = Peaks::new(&ratios);
            for &[from, to] in &pairs {
                assert_eq!(peaks.within(from..to + 1), ratios[from..=to].iter().copied().fold(0.0, f64::max));
            }
            let growth = |&[from, to]: &[usize; 2]| ratios[to] / ratios[from];
            assert_eq!(steepest_rise(&ratios), pairs.into_iter().max_by(|a, b| growth(a).total_cmp(&growth(b))));
        }
    }
}
