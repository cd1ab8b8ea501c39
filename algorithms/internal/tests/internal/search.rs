use pdmlab_check as check;
use pdmlab_graph::generate::Outerplanar;
use pdmlab_graph::{Length, NONE};
use pdmlab_internal::{
    Array, Graph, Native, Reached, Storage, breadth_first_search, depth_first_search, dijkstra, pager,
};
use pdmlab_simulator::Machine;
use pdmlab_simulator::Replacement::Lru;
use pdmlab_testkit::{Sample, awkward_weight, machine, rng, smallest_machines, solve, tiny};

fn rows<L: Length>(tree: impl Array<Reached<L>>) -> Vec<check::TreeRow> {
    let row = |vertex| {
        let Reached { parent, distance } = tree.at(vertex).unwrap();
        check::TreeRow { vertex, parent: (parent != NONE).then_some(parent), distance: distance.finite() }
    };
    (0..tree.count() as u32).map(row).collect()
}

fn check_searches<S: Storage>(machine: &Machine, sample: &Sample, storage: impl Fn() -> S) {
    let mut rng = rng(sample.edges.len() as u64);
    let weighted = sample.weighted(|| awkward_weight(&mut rng));
    let (plain_arrays, weighted_arrays) = (sample.adjacency(machine), weighted.adjacency(machine));
    let (tree, _) = solve(machine, || {
        let storage = storage();
        breadth_first_search(&storage, &Graph::open(&storage, &plain_arrays)?, 0)
    });
    check::shortest_path_tree(&sample.model(), 0, &rows(tree)).unwrap();
    let (tree, _) = solve(machine, || {
        let storage = storage();
        depth_first_search(&storage, &Graph::open(&storage, &plain_arrays)?, 0)
    });
    check::dfs_tree(&sample.model(), 0, &rows(tree)).unwrap();
    let (tree, _) = solve(machine, || {
        let storage = storage();
        dijkstra(&storage, &Graph::open(&storage, &weighted_arrays)?, 0)
    });
    check::shortest_path_tree(&weighted.model(), 0, &rows(tree)).unwrap();
}

#[test]
fn every_graph_on_up_to_five_vertices() {
    let machine = tiny();
    for sample in (1..=5).flat_map(Sample::every) {
        check_searches(&machine, &sample, || Native);
        check_searches(&machine, &sample, || pager(&machine, Lru).unwrap());
    }
}

#[test]
fn paged_searches_stay_within_the_least_memory() {
    for (&family, machine) in Outerplanar::ALL.iter().zip(smallest_machines().iter().cycle()) {
        check_searches(machine, &Sample::of(family, 20_000, 1).shuffled(1), || pager(machine, Lru).unwrap());
    }
}

#[test]
fn shuffled_labels_cost_an_io_for_each_vertex_and_ordered_ones_do_not() {
    let (machine, path) = (machine(1, 32, 1024), Sample::of(Outerplanar::Path, 10_000, 1));
    let [ordered, shuffled] = [path.clone(), path.shuffled(1)].map(|sample| {
        let arrays = sample.adjacency(&machine);
        let search = || {
            let pager = pager(&machine, Lru)?;
            breadth_first_search(&pager, &Graph::open(&pager, &arrays)?, 0).map(drop)
        };
        solve(&machine, search).1
    });
    assert!(ordered < 2_500 && shuffled > 30_000, "{ordered} and {shuffled} I/Os");
}
