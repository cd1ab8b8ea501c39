use pdmlab_graph::generate::Outerplanar;
use pdmlab_testkit::{Sample, rng};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{arrays, ends, glued, random_graph};
use crate::outerplanar::reduce_blocks;
use crate::{Outerplanarity, outerplanarity};

/// Whether the vertices can be put on a circle so that no edges cross, by trying the orders that extend `order`.
fn fits_on_a_circle(adjacent: &[Vec<bool>], order: &mut Vec<usize>) -> bool {
    let candidates = if order.is_empty() { 1 } else { adjacent.len() };
    order.len() == adjacent.len()
        || (0..candidates).any(|next| {
            let is_spanned = |b| (0..b).any(|a| (b + 1..order.len()).any(|c| adjacent[order[a]][order[c]]));
            if order.contains(&next) || (0..order.len()).any(|b| adjacent[order[b]][next] && is_spanned(b)) {
                return false;
            }
            order.push(next);
            let fits = fits_on_a_circle(adjacent, order);
            order.pop();
            fits
        })
}

fn brute_force(sample: &Sample) -> bool {
    let mut adjacent = vec![vec![false; sample.n as usize]; sample.n as usize];
    for (u, v) in ends(sample) {
        adjacent[u as usize][v as usize] = true;
        adjacent[v as usize][u as usize] = true;
    }
    fits_on_a_circle(&adjacent, &mut Vec::new())
}

/// Phase 1 finishes most small graphs, so they are also run with it cut short.
fn check(sample: &Sample, outerplanar: bool) {
    let graph = arrays(sample);
    let maximal = outerplanar && sample.edges.len() as u32 == (2 * sample.n).saturating_sub(3);
    assert_eq!(outerplanarity(&graph), Outerplanarity { outerplanar, maximal }, "{sample:?}");
    for rounds in 0..2 {
        assert_eq!(reduce_blocks(&graph, |_| rounds).is_some(), outerplanar, "{rounds} rounds, {sample:?}");
    }
}

/// A polygon with random chords that do not cross, whose sides are then subdivided at random. In boundary order.
fn dissection(corners: u32, seed: u64) -> Sample {
    let mut rng = rng(seed);
    let (kept, subdivided) = (*[0.5, 0.9, 1.0].choose(&mut rng).unwrap(), *[0.0, 0.3, 1.0].choose(&mut rng).unwrap());
    let mut place = vec![0];
    for corner in 0..corners as usize {
        place.push(place[corner] + 1 + if rng.random_bool(subdivided) { rng.random_range(1..4) } else { 0 });
    }
    let n = place[corners as usize];
    let chords = ends(&Sample::of(Outerplanar::Maximal, corners, seed))
        .into_iter()
        .map(|(u, v)| (place[u as usize], place[v as usize]))
        .filter(|&(u, v)| v - u > 1 && v - u < n - 1 && rng.random_bool(kept));
    Sample::new(n, (0..n).map(|vertex| (vertex, (vertex + 1) % n)).chain(chords))
}

/// A triangle with an ear on every side, `depth` times over: the most rounds that its size allows.
fn nested_ears(depth: u32) -> Sample {
    let n = 3 << depth;
    Sample::new(n, (0..=depth).flat_map(|level| (0..n).step_by(1 << level).map(move |u| (u, (u + (1 << level)) % n))))
}

#[test]
fn every_small_graph() {
    for sample in (0..=6).flat_map(Sample::every) {
        check(&sample, brute_force(&sample));
    }
}

#[test]
fn random_small_graphs() {
    let mut accepted = 0;
    for seed in 0..3000 {
        let sample = random_graph(7 + seed as u32 % 3, 3.0, seed);
        let outerplanar = brute_force(&sample);
        check(&sample, outerplanar);
        accepted += usize::from(outerplanar);
    }
    assert!((600..2400).contains(&accepted));
}

#[test]
fn every_family_at_many_sizes() {
    for &family in Outerplanar::ALL {
        for n in (3..40).chain([257, 5000]) {
            check(&Sample::of(family, n, n.into()).shuffled(1), true);
        }
    }
}

#[test]
fn dissections_and_their_near_misses() {
    for seed in 0..3000 {
        let sample = dissection(4 + seed as u32 % 97, seed);
        check(&sample.shuffled(seed), true);
        let (n, edges) = (sample.n, ends(&sample));
        let Some(&(u, v)) = edges[n as usize..].choose(&mut rng(seed)) else { continue };
        // The boundary is the only Hamiltonian cycle, so a chord can be neither crossed nor subdivided.
        let crossed = edges.iter().copied().chain([(u + 1, (v + 1) % n)]);
        if !edges.contains(&(u + 1, v + 1)) && !edges.contains(&((v + 1) % n, u + 1)) {
            check(&Sample::new(n, crossed).shuffled(seed), false);
        }
        let subdivided = edges.iter().copied().filter(|&edge| edge != (u, v)).chain([(u, n), (n, v)]);
        check(&Sample::new(n + 1, subdivided).shuffled(seed), false);
    }
}

#[test]
fn thousands_of_small_graphs_glued_together() {
    let random = (0..3000).map(|seed| random_graph(3 + seed as u32 % 5, 3.0, seed)).filter(brute_force);
    let mut pieces: Vec<_> = random.chain((0..1000).map(|seed| dissection(20, seed))).collect();
    check(&glued(&pieces, 1).shuffled(1), true);
    pieces.insert(2000, Sample::new(5, (2..5).flat_map(|middle| [(0, middle), (middle, 1)])));
    check(&glued(&pieces, 1).shuffled(1), false);
}

#[test]
fn phase_two_uses_artificial_edges_and_shortcuts() {
    let usage = |seed| reduce_blocks(&arrays(&dissection(3000, seed).shuffled(seed)), |_| 0).unwrap();
    assert!((0..10).map(usage).any(|usage| usage.artificial_edges > 1 && usage.shortcuts > 1));
}

#[test]
fn the_slowest_shape_for_phase_one_is_accepted() {
    for depth in 0..12 {
        check(&nested_ears(depth).shuffled(2), true);
    }
}

#[test]
fn a_subdivided_clique_is_rejected() {
    // It has few edges, and testing all of its chains for a closing edge would take n^1.5 steps.
    let pairs = (0..80).flat_map(|v| (0..v).map(move |u| (u, v)));
    let edges = pairs.zip(80..).flat_map(|((u, v), middle)| [(u, middle), (middle, v)]);
    check(&Sample::new(80 + 80 * 79 / 2, edges), false);
}
