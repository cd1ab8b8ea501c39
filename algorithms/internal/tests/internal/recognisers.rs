use pdmlab_check as check;
use pdmlab_graph::Edge;
use pdmlab_graph::generate::{General, Outerplanar};
use pdmlab_internal::recognisers::{Recogniser, list_arcs};
use pdmlab_internal::{Array, Blocks, Graph, Native, Storage, cut_vertices, pager, rank_lists};
use pdmlab_simulator::Replacement::Lru;
use pdmlab_testkit::{Sample, machine, smallest_machines, solve};

const ALL: [Recogniser; 3] = [Recogniser::Mitchell, Recogniser::Wiegers, Recogniser::TsinLin];

fn embed<S: Storage>(storage: &S, graph: &Graph<S>, recogniser: Recogniser) -> Option<(S::Array<u32>, S::Array<Edge>)> {
    let mut order = storage.filled(graph.vertices(), 0).unwrap();
    let mut arcs = storage.filled(2 * graph.edges(), Edge::new(0, 0)).unwrap();
    recogniser.boundary_order(storage, graph, &mut order).unwrap().then_some(())?;
    list_arcs(storage, graph, &order, &mut arcs).unwrap();
    Some((order, arcs))
}

fn check_answer(sample: &Sample, expected: bool, found: Option<(impl Array<u32>, impl Array<Edge>)>) {
    assert_eq!(found.is_some(), expected, "{:?}", &sample.edges[..sample.edges.len().min(40)]);
    if let Some((order, arcs)) = found {
        let order: Vec<_> = (0..order.count()).map(|index| order.at(index).unwrap()).collect();
        let arcs: Vec<_> = (0..arcs.count()).map(|index| arcs.at(index).unwrap().ends()).collect();
        check::embedding(&sample.model(), &order, &arcs).unwrap();
    }
}

/// Returns whether the graph is outerplanar.
fn check_natively(sample: &Sample) -> bool {
    let (graph, expected) =
        (Graph::from_edges(&Native, sample.n, &sample.edges).unwrap(), check::is_outerplanar(&sample.model()));
    ALL.into_iter().for_each(|recogniser| check_answer(sample, expected, embed(&Native, &graph, recogniser)));
    expected
}

#[test]
fn every_labelled_graph_on_up_to_six_vertices() {
    // Bodirsky and Kang, "Generating outerplanar graphs uniformly at random".
    let counts = [0, 1, 2, 3, 4, 5, 6].map(|n| Sample::every(n).filter(check_natively).count());
    assert_eq!(counts, [1, 1, 2, 8, 63, 893, 19_714]);
}

#[test]
fn random_graphs_on_the_border() {
    let outerplanar = (0..6000).filter(|&seed| check_natively(&Sample::borderline(7 + seed as u32 % 30, seed))).count();
    assert!((2000..4500).contains(&outerplanar));
}

#[test]
fn large_graphs_on_the_pager_at_the_least_memory() {
    let outerplanar = Outerplanar::ALL.iter().map(|&family| (Sample::of(family, 4000, 1), true));
    let others = [General::K4Planted, General::K23Planted, General::NearMiss]
        .map(|family| (Sample::of_general(family, 4000, 1), false));
    for ((sample, expected), machine) in outerplanar.chain(others).zip(smallest_machines().iter().cycle()) {
        let sample = sample.shuffled(1);
        let arrays = sample.adjacency(machine);
        for recogniser in ALL {
            let on_pager =
                || pager(machine, Lru).and_then(|pager| Ok(embed(&pager, &Graph::open(&pager, &arrays)?, recogniser)));
            check_answer(&sample, expected, solve(machine, on_pager).0);
        }
    }
}

/// With a pager of one tiny page, I/Os count accesses.
#[test]
fn accesses_are_linear_on_fans_and_stars() {
    for (family, recogniser) in
        [Outerplanar::Fan, Outerplanar::Star, Outerplanar::Cactus].into_iter().flat_map(|f| ALL.map(|r| (f, r)))
    {
        let [small, large] = [500, 4000].map(|n| {
            let machine = machine(1, 1, 8);
            let arrays = Sample::of(family, n, 1).shuffled(1).adjacency(&machine);
            let on_pager = || {
                pager(&machine, Lru)
                    .and_then(|pager| Ok(embed(&pager, &Graph::open(&pager, &arrays)?, recogniser).is_some()))
            };
            solve(&machine, on_pager).1 as f64 / f64::from(n)
        });
        assert!(large < 1.15 * small, "{recogniser:?} on {family:?}: {small} and {large} accesses a vertex");
    }
}

#[test]
fn blocks_and_cut_vertices_of_every_small_graph() {
    for sample in (0..=5).flat_map(Sample::every).chain((0..300).map(|seed| Sample::borderline(30, seed))) {
        let (graph, mut cut) = (Graph::from_edges(&Native, sample.n, &sample.edges).unwrap(), Vec::new());
        let blocks = Blocks::of(&Native, &graph).unwrap();
        let rows: Vec<_> =
            sample.edges.iter().map(|edge| (edge.u, edge.v, blocks.of_edge(edge.u, edge.v).unwrap())).collect();
        check::blocks(&sample.model(), &rows, blocks.count()).unwrap();
        cut_vertices(&Native, &graph, |vertex| cut.push(vertex)).unwrap();
        check::cut_vertices(&sample.model(), &cut).unwrap();
    }
}

#[test]
fn lists_are_ranked_and_other_links_are_not() {
    let rank = |links: &[(u32, u32)]| rank_lists(&Native, 5, &Sample::new(5, links.iter().copied()).edges).unwrap();
    assert_eq!(rank(&[(3, 0), (0, 4), (1, 2)]), Some(vec![1, 1, 0, 2, 0]));
    for links in [[(0, 1), (1, 0)], [(0, 1), (2, 1)], [(0, 1), (0, 2)], [(0, 1), (2, 2)]] {
        assert_eq!(rank(&links), None);
    }
}
