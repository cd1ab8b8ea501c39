//! Finds the lines in a heap of measurements. Machines are never pooled to make up a range that none of them spans.

use pdmlab_formula::Sizes;

use crate::{Axis, Measurement, group_by};

/// What may be held along an axis, given n, D, B and M. First the other three; failing that, M may follow the stripe and
/// n may follow M, as they do when a config links them.
fn held(axis: &Axis, sizes: Sizes) -> Vec<[f64; 4]> {
    let [n, d, b, m] = sizes.named().map(|(_, size)| size as f64);
    match axis {
        Axis::Size => vec![[0.0, d, b, m]],
        Axis::Disks => vec![[n, 0.0, b, m], [n, 0.0, b, m / d], [n / m, 0.0, b, m / d]],
        Axis::Block => vec![[n, d, 0.0, m], [n, d, 0.0, m / b], [n / m, d, 0.0, m / b]],
        Axis::Memory => vec![[n, d, b, 0.0], [n / m, d, b, 0.0]],
        Axis::Parameter(_) => vec![[n, d, b, m]],
    }
}

/// The places in `all` of each line along `axis`, in ascending order. Of the parameters, those in `swept` are held.
pub fn lines(axis: &Axis, all: &[Measurement], swept: &[String]) -> Vec<Vec<usize>> {
    let others = Vec::from_iter(swept.iter().cloned().map(Axis::Parameter).filter(|other| other != axis));
    let of_way = |way: usize| {
        let key = |&at: &usize| {
            let sizes = held(axis, all[at].setting())[way];
            Vec::from_iter(sizes.into_iter().chain(others.iter().map(|other| all[at].at(other))).map(f64::to_bits))
        };
        let mut lines = group_by(0..all.len(), key);
        lines.iter_mut().for_each(|line| line.sort_by(|&a, &b| all[a].at(axis).total_cmp(&all[b].at(axis))));
        lines.retain(|line| all[line[0]].at(axis) < all[line[line.len() - 1]].at(axis));
        lines
    };
    (0..held(axis, Sizes::default()).len()).map(of_way).find(|lines| !lines.is_empty()).unwrap_or_default()
}
