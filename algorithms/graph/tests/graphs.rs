//! Embeddings, layouts and generators.

use std::collections::HashMap;

use pdmlab_check as check;
use pdmlab_graph::generate::{Outerplanar, Shuffle};
use pdmlab_graph::{Crossing, Edge, Embedding, Unit};
use pdmlab_simulator::{Source, source};
use pdmlab_testkit::{Sample, ends, solve, tiny};

#[test]
fn an_embedding_is_built_exactly_when_no_edges_cross() {
    let machine = tiny();
    for sample in (0..=6).flat_map(Sample::every) {
        match sample.embedding(&machine) {
            Ok(embedding) => {
                assert!(!sample.has_crossing());
                check::embedding(&sample.model(), &Vec::from_iter(0..sample.n), &ends(embedding.arcs())).unwrap();
            }
            Err(Crossing([a, b, c, d])) => {
                assert!(a < b && b < c && c < d);
                assert!(sample.edges.contains(&Edge::new(a, c)) && sample.edges.contains(&Edge::new(b, d)));
            }
        }
    }
}

#[test]
fn loops_repeats_and_disorder_are_refused() {
    for edges in [[(1, 1), (0, 1)], [(0, 1), (0, 1)], [(0, 1), (1, 2)], [(0, 3), (0, 1)]] {
        let edges = source::iter(edges.map(|(u, v)| Edge::new(u, v)));
        assert!(Embedding::from_unwinding_edges(&tiny(), 3, edges).is_err());
    }
}

#[test]
fn adjacency_arrays_give_back_their_arcs() {
    let arcs = Sample::new(6, [(1, 4), (1, 3)]).adjacency(&tiny()).arcs().unwrap();
    assert_eq!(arcs.map(Edge::ends).into_vec().unwrap(), [(1, 4), (1, 3), (3, 1), (4, 1)]);
}

#[test]
fn families_are_embedded_have_their_sizes_and_stream() {
    use Outerplanar::*;
    for (&family, n) in Outerplanar::ALL.iter().flat_map(|family| [1, 2, 3, 4, 5, 30_001].map(|n| (family, n))) {
        let machine = tiny();
        let (embedding, _) = solve(&machine, || family.embedding::<Unit>(&machine, n, 7));
        check::embedding(&Sample::of(family, n, 7).model(), &Vec::from_iter(0..n), &ends(embedding.arcs())).unwrap();
        let (n, edges) = (u64::from(n), embedding.edges());
        match family {
            Path | Star | Tree => assert_eq!(edges, n - 1),
            Cycle if n > 2 => assert_eq!(edges, n),
            Fan | Strip | Maximal => assert_eq!(edges, (2 * n).saturating_sub(3)),
            Sparse if n > 100 => assert!(edges.abs_diff(3 * n / 2) < n / 50),
            Cactus if n > 100 => assert!(edges.abs_diff(4 * n / 3) < n / 50),
            NestedMatching => assert_eq!(edges, n / 2),
            AlmostEmpty if n > 100 => assert!((n / 1000..n / 300).contains(&edges)),
            _ => assert!(edges < 2 * n),
        }
    }
}

#[test]
fn triangulations_of_a_heptagon_are_equally_likely() {
    let mut seen = HashMap::<Vec<_>, f64>::new();
    for seed in 0..8400 {
        *seen.entry(Sample::of(Outerplanar::Maximal, 7, seed).edges.iter().map(|e| e.ends()).collect()).or_default() +=
            1.0;
    }
    assert_eq!(seen.len(), 42);
    let chi_squared: f64 = seen.values().map(|count| (count - 200.0) * (count - 200.0) / 200.0).sum();
    assert!(chi_squared < 75.0, "over the 99.9th percentile for 41 degrees of freedom: {chi_squared}");
}

#[test]
fn a_shuffle_is_a_permutation_without_locality() {
    for n in (0..70).chain([5000]) {
        let shuffle = Shuffle::new(n, 3);
        let mut image: Vec<_> = (0..n).map(|value| shuffle.apply(value)).collect();
        let close = image.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) < 25).count();
        assert!(close < 100);
        assert!(image.iter().map(|&value| shuffle.invert(value)).eq(0..n));
        image.sort();
        assert!(image.into_iter().eq(0..n));
    }
}
