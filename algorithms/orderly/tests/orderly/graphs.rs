//! Plane graphs to test on.

use std::sync::LazyLock;

use pdmlab_check::Graph;
use pdmlab_planarity::generate::Planar;
use pdmlab_planarity::{Rotation, embed};
use pdmlab_testkit::{Sample, rng};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

pub(crate) fn edges(rotation: &Rotation) -> Vec<(u32, u32)> {
    let later = |u| rotation.around(u).iter().filter(move |&&v| u < v).map(move |&v| (u, v));
    (0..rotation.vertices()).flat_map(later).collect()
}

pub(crate) fn model(rotation: &Rotation) -> Graph {
    Graph::undirected(rotation.vertices(), edges(rotation))
}

pub(crate) fn components(rotation: &Rotation) -> u64 {
    let mut is_seen = vec![false; rotation.vertices() as usize];
    let starts_component = |&first: &u32| {
        let (is_new, mut waiting) = (!is_seen[first as usize], vec![first]);
        while let Some(v) = waiting.pop() {
            if !std::mem::replace(&mut is_seen[v as usize], true) {
                waiting.extend(rotation.around(v));
            }
        }
        is_new
    };
    (0..rotation.vertices()).filter(starts_component).count() as u64
}

fn embedded(sample: &Sample) -> Option<Rotation> {
    embed(sample.n, &Vec::from_iter(sample.edges.iter().map(|edge| edge.ends())))
}

fn shuffled(n: u32, edges: impl IntoIterator<Item = (u32, u32)>, seed: u64) -> Rotation {
    embedded(&Sample::new(n, edges).shuffled(seed)).unwrap()
}

/// Every planar rotation system of a graph.
fn every_embedding(sample: &Sample) -> Vec<Rotation> {
    let Some(first) = embedded(sample) else { return Vec::new() };
    let mut choices = vec![Vec::new()];
    for v in 0..sample.n {
        let mut rings = vec![Vec::new()];
        for &w in first.around(v) {
            let inserted = |ring: &Vec<u32>, at| [&ring[..at], &[w], &ring[at..]].concat();
            let places = |ring: &Vec<u32>| ring.len().min(1)..=ring.len();
            rings = rings.iter().flat_map(|ring| places(ring).map(move |at| inserted(ring, at))).collect();
        }
        let corners = |ring: &Vec<u32>| Vec::from_iter(ring.windows(2).map(|pair| [pair[0], v, pair[1]]));
        let extended =
            |chosen: &Vec<_>| Vec::from_iter(rings.iter().map(|ring| [chosen.clone(), corners(ring)].concat()));
        choices = choices.iter().flat_map(extended).collect();
    }
    choices.iter().filter_map(|corners| Rotation::from_corners(sample.n, &edges(&first), corners)).collect()
}

/// Every embedding of every labelled graph of up to five vertices, and one of each of six.
static SMALL: LazyLock<Vec<Rotation>> = LazyLock::new(|| {
    let up_to_five = (0..=5).flat_map(Sample::every).flat_map(|sample| every_embedding(&sample));
    up_to_five.chain(Sample::every(6).filter_map(|sample| embedded(&sample))).collect()
});

/// Random subgraphs of the families.
fn thinned(seed: u64) -> Rotation {
    let mut rng = rng(seed);
    let whole = Planar::ALL.choose(&mut rng).unwrap().rotation(rng.random_range(7..70), seed);
    let kept = rng.random_range(0.5..1.0);
    shuffled(whole.vertices(), edges(&whole).into_iter().filter(|_| rng.random_bool(kept)), seed)
}

/// Paths laid beside random edges: biconnected, and full of the separation pairs that force a new embedding.
fn series_parallel(n: u32, seed: u64) -> Rotation {
    let mut rng = rng(seed);
    let core = Planar::Apollonian.rotation(rng.random_range(3..7), seed);
    let mut edges = edges(&core);
    for v in core.vertices()..n {
        let index = rng.random_range(0..edges.len());
        let (a, b) = if rng.random_bool(0.3) { edges.swap_remove(index) } else { edges[index] };
        edges.extend([(a, v), (b, v)]);
    }
    shuffled(n, edges, seed)
}

/// Thousands of small graphs, each sharing a vertex with an earlier one.
fn glued(connected_only: bool) -> Rotation {
    let mut rng = rng(1);
    let (mut n, mut all) = (1, Vec::new());
    for part in SMALL.iter().step_by(11).skip(1).filter(|part| !connected_only || components(part) == 1) {
        let joint = *[0, rng.random_range(0..n), n - 1].choose(&mut rng).unwrap();
        let mut names: Vec<_> = (n..n + part.vertices() - 1).chain([joint]).collect();
        names.shuffle(&mut rng);
        all.extend(edges(part).into_iter().map(|(u, v)| (names[u as usize], names[v as usize])));
        n += part.vertices() - 1;
    }
    shuffled(n, all, 1)
}

/// Vertices 0 and 1, each joined to all the others.
pub(crate) fn two_hubs(n: u32) -> Rotation {
    embed(n, &Vec::from_iter((2..n).flat_map(|v| [(0, v), (1, v)]))).unwrap()
}

static ALL: LazyLock<Vec<Rotation>> = LazyLock::new(|| {
    let n = 6000;
    let mut all = SMALL.clone();
    all.extend((0..1500).flat_map(|seed| [thinned(seed), series_parallel(7 + seed as u32 % 40, seed)]));
    for rotation in Planar::ALL.map(|family| family.rotation(n, 1)) {
        all.extend([shuffled(rotation.vertices(), edges(&rotation), 1), rotation]);
    }
    all.extend([glued(true), glued(false), series_parallel(n, 1), two_hubs(n), shuffled(n, [], 1)]);
    all.push(shuffled(n, (1..n).map(|v| (0, v)), 1));
    all.push(shuffled(n, (1..n).map(|v| (v / 40, v)), 1));
    all.push(shuffled(100_000, (1..100_000).map(|v| (v - 1, v)), 1));
    all
});

/// The small graphs, seeded random ones, glued ones, and large ones that are deep, wide or disconnected.
pub(crate) fn all() -> &'static [Rotation] {
    &ALL
}
