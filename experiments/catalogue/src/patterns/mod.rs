//! Families whose parameters span the patterns on which algorithms fail. The search for the worst input turns them.
//!
//! Lengths are parameters, so a formula such as `M/2` or `n/16` keeps a pattern's shape at any size.

mod graphs;
mod keys;
mod lists;
mod outerplanar;
mod planar;

use pdmlab_lab::{Family, Parameter};

pub(crate) const FAMILIES: &[Family] =
    &[keys::FAMILY, lists::FAMILY, graphs::FAMILY, outerplanar::FAMILY, planar::FAMILY];

const fn length(name: &'static str, default: &'static str, help: &'static str) -> Parameter {
    Parameter::integer(name, default, 1..=u64::MAX, help)
}

/// Number `place` in the order 0, s, 2s, …, 1, 1 + s, … of `0..count`, where s is `stride`.
fn strided(place: u64, stride: u64, count: u64) -> u64 {
    let stride = stride.min(count);
    let (short, longer) = (count / stride, count % stride);
    match place.checked_sub(longer * (short + 1)) {
        None => place / (short + 1) + place % (short + 1) * stride,
        Some(rest) => longer + rest / short + rest % short * stride,
    }
}

/// A way to visit all of `0..count`.
#[derive(Clone, Copy)]
enum Course {
    Rising,
    Falling,
    /// From both ends in turn.
    Zigzag,
    /// Up on the even numbers, and down on the odd ones.
    OrganPipe,
}

impl Course {
    fn named(name: &str) -> Option<Self> {
        let all = [Self::Rising, Self::Falling, Self::Zigzag, Self::OrganPipe];
        ["rising", "falling", "zigzag", "organ-pipe"].iter().position(|known| *known == name).map(|at| all[at])
    }

    fn at(self, place: u64, count: u64) -> u64 {
        match self {
            Self::Rising => place,
            Self::Falling => count - 1 - place,
            Self::Zigzag if place.is_multiple_of(2) => place / 2,
            Self::Zigzag => count - 1 - place / 2,
            Self::OrganPipe if 2 * place < count => 2 * place,
            Self::OrganPipe => 2 * (count - place) - 1,
        }
    }
}
