use pdmlab_check as check;
use pdmlab_graph::generate::{General, Outerplanar};
use pdmlab_graph::{Edge, NONE};
use pdmlab_primitives::bfs::{mehlhorn_meyer, munagala_ranade};
use pdmlab_primitives::blocks::{biconnected_components, open_ear_decomposition};
use pdmlab_primitives::connectivity::{components, components_by_boruvka, minimum_spanning_forest, spanning_forest};
use pdmlab_primitives::forest::Forest;
use pdmlab_simulator::{Machine, Pair, Source, Stream};
use pdmlab_testkit::{Sample, awkward_weight, ends, machine, rng, smallest_machines, solve, store, tiny, tree_rows};
use rand::RngExt;

fn check_trees(machine: &Machine, sample: &Sample) {
    let (graph, mut rng) = (sample.edge_list(machine), rng(2));
    let (spanning, _) = solve(machine, || spanning_forest(machine, sample.n, graph.edges.scan()?));
    check::minimum_spanning_forest(&sample.model(), &ends(&spanning.edges)).unwrap();

    let root = rng.random_range(0..sample.n);
    let (forest, _) = solve(machine, || Forest::root(machine, &spanning, &store(machine, [root])));
    let nodes: Vec<[u32; 4]> = bytemuck::cast_vec(forest.nodes.to_vec().unwrap());
    check::rooted_forest(&Sample::new(sample.n, ends(&spanning.edges)).model(), &nodes).unwrap();
    assert!(nodes.iter().any(|node| node[..2] == [root, NONE]));

    let queries = store(
        machine,
        (0..sample.n + 9).map(|_| Edge::new(rng.random_range(0..sample.n), rng.random_range(0..sample.n))),
    );
    let (answers, _) = solve(machine, || forest.lowest_common_ancestors(machine, &queries));
    let answers = answers.scan().unwrap().map(|vertex| (vertex != NONE).then_some(vertex)).into_vec().unwrap();
    check::lowest_common_ancestors(&nodes, &ends(&queries), &answers).unwrap();
}

fn check_blocks(machine: &Machine, sample: &Sample) {
    let (graph, model) = (sample.edge_list(machine), sample.model());
    let (blocks, _) = solve(machine, || biconnected_components(machine, &graph, &Stream::empty(machine)));
    let rows = blocks.edges.scan().unwrap().map(|Pair(edge, block)| (edge.u, edge.v, block)).into_vec().unwrap();
    check::blocks(&model, &rows, blocks.tops.len() as u32).unwrap();
    check::cut_vertices(&model, &blocks.cutpoints.to_vec().unwrap()).unwrap();
    check::block_cutpoint_tree(
        &rows,
        &blocks.tree.scan().unwrap().map(|Pair(v, block)| (v, block)).into_vec().unwrap(),
    )
    .unwrap();

    let (ears, _) = solve(machine, || open_ear_decomposition(machine, &graph));
    let vertices = ears.forest.vertices(machine).unwrap().to_vec().unwrap();
    let edges = ears.tree_edges().unwrap().chain(ears.closing_edges().unwrap());
    let rows = edges.map(|edge| (vertices[edge.u as usize], vertices[edge.v as usize], edge.weight));
    check::open_ears(&model, &rows.into_vec().unwrap()).unwrap();
}

fn check_everything(machine: &Machine, sample: &Sample) {
    let (graph, model, mut rng) = (sample.edge_list(machine), sample.model(), rng(1));
    for method in [components, components_by_boruvka] {
        check::components(&model, &solve(machine, || method(machine, &graph)).0.to_vec().unwrap()).unwrap();
    }
    let weighted = sample.weighted(|| awkward_weight(&mut rng));
    let stored = weighted.edge_list(machine);
    let (forest, _) = solve(machine, || minimum_spanning_forest(machine, &stored));
    check::minimum_spanning_forest(&weighted.model(), &ends(&forest.edges)).unwrap();
    for search in [munagala_ranade, mehlhorn_meyer] {
        let source = sample.edges.first().filter(|_| sample.n > 5).map_or(0, |edge| edge.u);
        check::shortest_path_tree(&model, source, &tree_rows(&solve(machine, || search(machine, &graph, source)).0))
            .unwrap();
    }
    check_trees(machine, sample);
    check_blocks(machine, sample);
}

#[test]
fn every_graph_on_up_to_five_vertices() {
    let machine = tiny();
    (1..=5).flat_map(Sample::every).for_each(|sample| check_everything(&machine, &sample));
    check_blocks(&machine, &Sample::new(0, []));
}

#[test]
fn random_small_graphs() {
    let machine = tiny();
    (0..400).for_each(|seed| check_blocks(&machine, &Sample::of_general(General::Gnm(1 + seed as u32 % 2), 25, seed)));
}

#[test]
fn large_graphs_at_the_least_memory() {
    let shapes = [Outerplanar::Path, Outerplanar::Star, Outerplanar::Cactus, Outerplanar::Fan, Outerplanar::Sparse];
    let mut samples: Vec<_> = shapes.map(|family| Sample::of(family, 9000, 1).shuffled(1)).into();
    samples.extend([1, 4].map(|density| Sample::of_general(General::Gnm(density), 6000, 1)));
    samples.push(Sample::glued((2..=5).flat_map(Sample::every).cycle().take(2500), 1));
    samples.push(Sample::of(Outerplanar::Strip, 9000, 1));
    for (sample, machine) in samples.iter().zip(smallest_machines().iter().cycle()) {
        check_everything(machine, sample);
    }
}

#[test]
fn large_graphs_on_independent_disks() {
    let hubs = [Outerplanar::Fan, Outerplanar::Star, Outerplanar::Maximal].map(|family| Sample::of(family, 700, 1));
    check_everything(&machine(8, 16, 4096), &Sample::glued(hubs.iter().cycle().take(24).cloned(), 1));
}

#[test]
fn blocks_keep_each_edge_as_it_was_given() {
    let (machine, mut next) = (tiny(), 0.0);
    let sample = Sample::of_general(General::Gnm(1), 5000, 1).shuffled(1).weighted(|| {
        next += 1.0;
        next
    });
    let graph = sample.edge_list(&machine);
    let (blocks, _) = solve(&machine, || biconnected_components(&machine, &graph, &Stream::empty(&machine)));
    let mut edges = blocks.edges.scan().unwrap().map(|Pair(edge, _)| edge).into_vec().unwrap();
    edges.sort_by_key(|edge| edge.weight as u32);
    assert!(edges == sample.edges);
}

#[test]
fn clusters_beat_fetching_each_list_and_space_is_linear() {
    let sample = Sample::of(Outerplanar::Maximal, 1 << 15, 1).shuffled(1);
    let [fetching, clustering] = [munagala_ranade, mehlhorn_meyer].map(|search| {
        let machine = machine(2, 256, 1 << 14);
        let graph = sample.edge_list(&machine);
        let ios = solve(&machine, || search(&machine, &graph, 0)).1;
        assert!(machine.stages()[0].peak_disk_blocks < 8 * (3 << 15) / 256);
        ios
    });
    assert!(2 * clustering < fetching, "{clustering} I/Os beside {fetching}");
}

#[test]
fn a_cycle_is_no_forest() {
    let machine = tiny();
    let cycle = Sample::of(Outerplanar::Cycle, 9, 0).edge_list(&machine);
    assert!(Forest::root(&machine, &cycle, &Stream::empty(&machine)).is_err());
}

#[test]
fn isolated_vertices_cost_boruvka_one_round() {
    let cost = |vertices: u32, edges: u32| {
        let (machine, path) = (machine(1, 32, 1024), Sample::new(vertices, (0..edges).map(|at| (at, at + 1))));
        let graph = path.edge_list(&machine);
        let (labels, ios) = solve(&machine, || components_by_boruvka(&machine, &graph));
        check::components(&path.model(), &labels.to_vec().unwrap()).unwrap();
        ios
    };
    let (together, apart) = (cost(60_000, 5000), cost(60_000, 1) + cost(5001, 5000));
    assert!(2 * together < 3 * apart, "{together} against {apart}");
}
