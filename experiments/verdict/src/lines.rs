//! Finds the lines in a heap of measurements. Machines are never pooled to make up a range that none of them spans.

use pdmlab_formula::order::{BLOCK, DISKS, MEMORY, SIZE};

use crate::{Axis, Measurement, group_by};

/// The logarithms of n, D, B, M and any parameters; or how fast each of them grows along a line.
pub(crate) type Place = Vec<f64>;

/// The ways for one of `count` values to grow. First the others are held; then M follows the stripe, and n follows M.
pub(crate) fn ways(leader: usize, count: usize) -> Vec<Place> {
    let followers: &[&[usize]] = match leader {
        DISKS | BLOCK => &[&[], &[MEMORY], &[MEMORY, SIZE]],
        MEMORY => &[&[], &[SIZE]],
        _ => &[&[]],
    };
    let way = |followers: &&[usize]| (0..count).map(|at| f64::from(at == leader || followers.contains(&at))).collect();
    followers.iter().map(way).collect()
}

/// The indices of each set of places that differ only by a step in this way, in ascending order of their `leader`.
pub(crate) fn along(way: &Place, leader: usize, places: &[Place]) -> Vec<Vec<usize>> {
    let foot = |&at: &usize| {
        let steps = places[at][leader] / way[leader];
        Vec::from_iter(places[at].iter().zip(way).map(|(value, pace)| ((value - steps * pace) * 1e9).round() as i64))
    };
    let mut lines = group_by(0..places.len(), foot);
    lines.iter_mut().for_each(|line| line.sort_by(|&a, &b| places[a][leader].total_cmp(&places[b][leader])));
    lines.retain(|line| places[line[0]][leader] < places[line[line.len() - 1]][leader]);
    lines
}

/// The indices in `all` of each line along `axis`, in the way that has the longest. Of the parameters, those in `swept` are held.
pub fn lines(axis: &Axis, all: &[Measurement], swept: &[String]) -> Vec<Vec<usize>> {
    let mut axes = Vec::from_iter(Axis::OF_THE_MODEL.into_iter().chain(swept.iter().cloned().map(Axis::Parameter)));
    axes.extend((!axes.contains(axis)).then(|| axis.clone()));
    let leader = axes.iter().position(|other| other == axis).unwrap_or_default();
    // A parameter may be 0 or negative, and follows nothing, so any scale will do for it.
    let place = |one: &Measurement| {
        let (sizes, parameters) = axes.split_at(Axis::OF_THE_MODEL.len());
        sizes.iter().map(|axis| one.at(axis).ln()).chain(parameters.iter().map(|axis| one.at(axis).cbrt())).collect()
    };
    let places = Vec::from_iter(all.iter().map(place));
    let of_each_way = ways(leader, axes.len()).into_iter().map(|way| along(&way, leader, &places));
    of_each_way.rev().max_by_key(|lines| lines.iter().map(Vec::len).max()).unwrap_or_default()
}
