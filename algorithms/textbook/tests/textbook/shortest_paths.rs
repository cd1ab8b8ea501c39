use pdmlab_check as check;
use pdmlab_graph::generate::{General, Outerplanar};
use pdmlab_simulator::Machine;
use pdmlab_testkit::{Sample, awkward_weight, rng, smallest_machines, solve, tiny, tree_rows};
use pdmlab_textbook::kumar_schwabe;

fn check_paths(machine: &Machine, graph: &Sample<f64>) {
    let adjacency = graph.adjacency(machine);
    let (tree, _) = solve(machine, || kumar_schwabe(machine, &adjacency, 0));
    check::shortest_path_tree(&graph.model(), 0, &tree_rows(&tree)).unwrap();
}

#[test]
fn every_small_graph_with_ties_and_zeros() {
    let (machine, mut rng) = (tiny(), rng(1));
    for graph in (1..=5).flat_map(Sample::every) {
        check_paths(&machine, &graph.weighted(|| awkward_weight(&mut rng)));
        check_paths(&machine, &graph.weighted(|| 1.0));
    }
}

#[test]
fn graphs_far_larger_than_memory() {
    let mut rng = rng(2);
    let outerplanar =
        [Outerplanar::Star, Outerplanar::Strip, Outerplanar::Sparse].map(|shape| Sample::of(shape, 4000, 1));
    for graph in outerplanar.into_iter().chain([Sample::of_general(General::Gnm(4), 4000, 1)]) {
        for machine in smallest_machines() {
            check_paths(&machine, &graph.shuffled(3).weighted(|| awkward_weight(&mut rng)));
            check_paths(&machine, &graph.weighted(|| 0.0));
            // The small weights vanish when they are added to the large.
            check_paths(&machine, &graph.weighted(|| [1e17, 0.1, 0.3][awkward_weight(&mut rng) as usize % 3]));
        }
    }
}
