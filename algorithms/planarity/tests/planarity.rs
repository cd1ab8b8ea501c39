//! The planarity test, rotations from corners, and the generators.

use pdmlab_check::{Graph, plane};
use pdmlab_planarity::generate::Planar;
use pdmlab_planarity::{Rotation, embed};
use pdmlab_testkit::{Sample, rng};
use rand::RngExt;

fn arcs(rotation: &Rotation) -> Vec<(u32, u32)> {
    (0..rotation.vertices()).flat_map(|u| rotation.around(u).iter().map(move |&v| (u, v))).collect()
}

fn edges(rotation: &Rotation) -> Vec<(u32, u32)> {
    arcs(rotation).into_iter().filter(|(u, v)| u < v).collect()
}

/// Whether the graph is planar. A "yes" is checked, and either answer is compared with that of edge addition.
fn embeds(sample: &Sample) -> bool {
    let edges: Vec<_> = sample.edges.iter().map(|edge| edge.ends()).collect();
    let found = embed(sample.n, &edges);
    if let Some(rotation) = &found {
        plane::embedding(&sample.model(), &arcs(rotation)).unwrap_or_else(|wrong| panic!("{edges:?}: {wrong}"));
        assert!(rotation.is_planar());
    }
    assert_eq!(found.is_some(), plane::is_planar(&sample.model()), "{edges:?}");
    found.is_some()
}

#[test]
fn counts_the_labelled_planar_graphs() {
    let counts = [0, 1, 2, 3, 4, 5, 6].map(|n| Sample::every(n).filter(embeds).count());
    assert_eq!(counts, [1, 1, 2, 8, 64, 1023, 32071]);
}

#[test]
fn families_are_plane_and_embed_again_when_shuffled() {
    for family in Planar::ALL {
        for n in (1..60).chain([1000, 50_000]) {
            let rotation = family.rotation(n, n.into());
            let vertices = rotation.vertices();
            assert!(vertices <= n.max(4) && (n < 1000 || vertices >= n / 20 * 19), "{family:?} has {vertices} of {n}");
            plane::embedding(&Graph::undirected(vertices, edges(&rotation)), &arcs(&rotation)).unwrap();
            assert!(embeds(&Sample::new(vertices, edges(&rotation)).shuffled(1)));
        }
    }
}

#[test]
fn agrees_with_edge_addition_on_nearly_planar_graphs() {
    let (mut rng, mut planar) = (rng(1), 0);
    for seed in 0..10_000 {
        let rotation = Planar::ALL[seed as usize % 5].rotation(rng.random_range(6..80), seed);
        let (n, kept) = (rotation.vertices(), rng.random_range(0.4..1.0));
        let mut edges = edges(&rotation);
        edges.retain(|_| rng.random_bool(kept));
        for _ in 0..rng.random_range(1..4) {
            let edge = (rng.random_range(0..n), rng.random_range(0..n));
            if edge.0 != edge.1 && !edges.contains(&edge) && !edges.contains(&(edge.1, edge.0)) {
                edges.push(edge);
            }
        }
        planar += u32::from(embeds(&Sample::new(n, edges).shuffled(seed)));
    }
    assert!((2_000..8_000).contains(&planar), "{planar}");
}

#[test]
fn families_are_biconnected_and_depend_on_the_seed_alone() {
    for family in Planar::ALL {
        for n in 1..30 {
            let rotation = family.rotation(n, 7);
            assert_eq!(rotation, family.rotation(n, 7));
            for removed in 0..rotation.vertices() {
                let mut reached = vec![removed, rotation.around(removed)[0]];
                for index in 1..rotation.vertices() as usize {
                    let from = *reached.get(index).unwrap_or_else(|| panic!("{removed} cuts {family:?} {n}"));
                    let new: Vec<_> = rotation.around(from).iter().filter(|v| !reached.contains(v)).collect();
                    reached.extend(new);
                }
            }
        }
    }
    assert_ne!(Planar::Delaunay.rotation(30, 1), Planar::Delaunay.rotation(30, 2));
}

#[test]
fn corners_are_chained_across_gaps() {
    let bow_tie = [(0, 1), (0, 3), (0, 2), (0, 4), (1, 2), (3, 4)];
    let rotation = Rotation::from_corners(6, &bow_tie, &[[1, 0, 2], [3, 0, 4]]).unwrap();
    assert_eq!(rotation.around(0), [1, 2, 3, 4]);
    assert_eq!(rotation.around(5), []);
}

#[test]
fn bad_corners_are_refused() {
    let bow_tie = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (3, 4)];
    let cases: [(&str, &[[u32; 3]]); 7] = [
        ("two successors", &[[1, 0, 2], [1, 0, 3]]),
        ("two predecessors", &[[1, 0, 2], [3, 0, 2]]),
        ("a fan that closes early", &[[1, 0, 2], [2, 0, 1]]),
        ("two closed fans", &[[1, 0, 2], [2, 0, 1], [3, 0, 4], [4, 0, 3]]),
        ("no such edge", &[[3, 1, 2]]),
        ("no such vertex", &[[1, 0, u32::MAX]]),
        ("a torus", &[[1, 0, 3], [3, 0, 2], [2, 0, 4]]),
    ];
    for (fault, corners) in cases {
        assert_eq!(Rotation::from_corners(5, &bow_tie, corners), None, "{fault}");
    }
    for edges in [&[(0, 0)][..], &[(0, 1), (1, 0)], &[(0, 2)]] {
        assert_eq!(Rotation::from_corners(2, edges, &[]), None, "{edges:?}");
    }
}
