use pdmlab_check as check;
use pdmlab_graph::generate::Outerplanar;
use pdmlab_graph::{TwoWay, Unit, Weight};
use pdmlab_outerplanar::{depth_first_search, separator, shortest_paths, triangulate};
use pdmlab_simulator::Machine;
use pdmlab_testkit::{Sample, awkward_weight, ends, machine, rng, smallest_machines, solve, store, tiny, tree_rows};
use rand::RngExt;

fn check_paths<W: Weight>(machine: &Machine, sample: &Sample<W>, sources: &[u32]) {
    let (graph, model) = (sample.embedding(machine).unwrap(), sample.model());
    for &source in sources {
        let (tree, _) = solve(machine, || shortest_paths(machine, &graph, source));
        check::shortest_path_tree(&model, source, &tree_rows(&tree)).unwrap();
    }
}

fn check_all_problems(machine: &Machine, sample: &Sample, sources: &[u32], seed: u64) {
    let mut rng = rng(seed);
    let (graph, model) = (sample.embedding(machine).unwrap(), sample.model());

    let (filled, _) = solve(machine, || triangulate(machine, &graph));
    check::triangulation(&model, &ends(filled.arcs())).unwrap();

    let weights: Vec<_> = (0..sample.n).map(|_| awkward_weight(&mut rng)).collect();
    let stored = store(machine, weights.iter().copied());
    for epsilon in [1.0, 0.9, 0.7, 0.45, 0.01] {
        for (given, weights) in [(Some(&stored), &weights), (None, &vec![1.0; weights.len()])] {
            let (cut, _) = solve(machine, || separator(machine, &graph, given, epsilon));
            check::separator(&model, weights, epsilon, &cut.to_vec().unwrap()).unwrap();
        }
    }

    for &source in sources {
        let (tree, _) = solve(machine, || depth_first_search(machine, &graph, source));
        check::dfs_tree(&model, source, &tree_rows(&tree)).unwrap();
    }
    check_paths(machine, sample, sources);
    check_paths(machine, &sample.weighted(|| awkward_weight(&mut rng)), sources);
    let mut arc = || if rng.random_bool(0.15) { f64::INFINITY } else { awkward_weight(&mut rng) };
    check_paths(machine, &sample.weighted(|| TwoWay { along: arc(), against: arc() }), sources);
}

#[test]
fn every_crossing_free_graph_on_up_to_six_vertices_from_every_source() {
    let machine = tiny();
    let samples: Vec<_> = (0..=6).flat_map(Sample::every).filter(|sample| !sample.has_crossing()).collect();
    assert_eq!(samples.len(), 1 + 1 + 2 + 8 + 48 + 352 + 2880);
    for (seed, sample) in (0..).zip(&samples) {
        check_all_problems(&machine, sample, &Vec::from_iter(0..sample.n), seed);
    }
}

#[test]
fn random_subgraphs_of_triangulations() {
    let machine = tiny();
    for seed in 0..400 {
        let mut rng = rng(seed);
        let mut sample = Sample::of(Outerplanar::Maximal, rng.random_range(7..60), seed);
        let keep = rng.random_range(0.3..1.0);
        sample.edges.retain(|_| rng.random_bool(keep));
        check_all_problems(&machine, &sample, &[0, rng.random_range(0..sample.n), sample.n - 1], seed);
    }
}

#[test]
fn every_family_far_larger_than_the_least_memory() {
    for (&family, machine) in Outerplanar::ALL.iter().zip(smallest_machines().iter().cycle()) {
        check_all_problems(machine, &Sample::of(family, 30_000, 1), &[12_345], 1);
    }
}

#[test]
fn costs_are_a_fixed_number_of_scans() {
    for (n, machine) in
        [(1 << 14, machine(1, 8, 2048)), (1 << 15, machine(1, 64, 2048)), (1 << 17, machine(4, 256, 1 << 16))]
    {
        let plain = Outerplanar::Maximal.embedding::<Unit>(&machine, n, 1).unwrap();
        let weighted = Outerplanar::Maximal.embedding::<f64>(&machine, n, 1).unwrap();
        let scans = |ios: u64| ios as f64 / machine.params().scan(u64::from(n) + plain.edges());
        assert!(scans(solve(&machine, || triangulate(&machine, &plain)).1) <= 3.9);
        assert!(scans(solve(&machine, || separator(&machine, &plain, None, 0.1)).1) <= 1.4);
        for source in [0, n / 2, n - 1] {
            assert!(scans(solve(&machine, || depth_first_search(&machine, &plain, source)).1) <= 6.0);
            assert!(scans(solve(&machine, || shortest_paths(&machine, &plain, source)).1) <= 6.0);
            assert!(scans(solve(&machine, || shortest_paths(&machine, &weighted, source)).1) <= 12.0);
        }
    }
}

#[test]
fn bad_arguments_are_errors() {
    let machine = tiny();
    let graph = Outerplanar::Fan.embedding::<Unit>(&machine, 3, 1).unwrap();
    assert!(shortest_paths(&machine, &graph, 3).is_err());
    for epsilon in [0.0, 1.5, f64::NAN] {
        assert!(separator(&machine, &graph, None, epsilon).is_err());
    }
    for weights in [&[1.0, 1.0][..], &[1.0, -1.0, 1.0], &[f64::MAX; 3]] {
        assert!(separator(&machine, &graph, Some(&store(&machine, weights.iter().copied())), 0.5).is_err());
    }
}
