use pdmlab_graph::Edge;
use pdmlab_graph::generate::General;
use pdmlab_primitives::join::{difference, distinct, gather, incident_edges, label_ends, lookup, rename_ends};
use pdmlab_primitives::{Workspace, dag};
use pdmlab_simulator::{Pair, Source, source};
use pdmlab_testkit::{Sample, ends, solve, store, tiny};

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

#[test]
fn labels_move_between_vertices_and_edges_whether_or_not_the_table_fits() {
    for n in [50, 5000] {
        let (machine, sample) = (tiny(), Sample::of_general(General::Gnm(3), n, 1).shuffled(1));
        let (edges, table) = (sample.edge_list(&machine).edges, store(&machine, (0..n).map(|vertex| 7 * vertex)));
        let (work, plain) = (Workspace::new(&machine, 2), ends(&edges));

        let (found, _) = solve(&machine, || lookup(&work, edges.scan()?.map(|edge| edge.v), &table)?.store(&machine));
        assert!(found.to_vec().unwrap().into_iter().eq(plain.iter().map(|&(_, v)| 7 * v)));
        let labelled =
            label_ends(&work, edges.scan().unwrap(), &table).unwrap().map(|(edge, labels)| (edge.ends(), labels));
        assert_eq!(sorted(labelled.into_vec().unwrap()), sorted(plain.iter().map(|&(u, v)| ((u, v), [7 * u, 7 * v]))));
        let (renamed, _) = solve(&machine, || rename_ends(&work, edges.scan()?, &table)?.store(&machine));
        assert_eq!(sorted(ends(&renamed)), sorted(plain.iter().map(|&(u, v)| (7 * u, 7 * v))));

        let mut sums = vec![1; n as usize];
        plain.iter().for_each(|&(u, v)| sums[u as usize] += v);
        let messages = edges.scan().unwrap().map(|edge| Pair(edge.u, edge.v));
        assert_eq!(gather(&work, n, messages, |_| 1, |sum, v| sum + v).unwrap().into_vec().unwrap(), sums);

        let set = store(&machine, (0..n).step_by(3));
        let (leaving, _) = solve(&machine, || incident_edges(&work, edges.scan()?, &set)?.store(&machine));
        assert_eq!(sorted(ends(&leaving)), sorted(plain.iter().copied().filter(|(u, v)| (u % 3 == 0) != (v % 3 == 0))));
    }
}

#[test]
fn set_operations_on_sorted_sources() {
    let records = || source::iter([1u32, 1, 2, 4, 4, 7, 9]);
    assert_eq!(distinct(records(), |&key| key).into_vec().unwrap(), [1, 2, 4, 7, 9]);
    assert_eq!(difference(records(), |&key| key, source::iter([0, 4, 4, 8, 9])).into_vec().unwrap(), [1, 1, 2, 7]);
}

#[test]
fn time_forward_processing_finds_longest_paths() {
    let (machine, sample) = (tiny(), Sample::of_general(General::Gnm(3), 8000, 1));
    let (arcs, mut expected) =
        (sample.shuffled(0).edges.iter().map(|edge| edge.ascending()).collect::<Vec<_>>(), vec![0u32; 8000]);
    for (u, v) in sorted(arcs.iter().map(|arc| arc.ends())) {
        expected[v as usize] = expected[v as usize].max(expected[u as usize] + 1);
    }
    let longest = |arcs: Vec<Edge>| {
        dag::evaluate(
            &Workspace::new(&machine, 2),
            8000,
            source::iter(arcs),
            |_| Ok(0),
            |length, _| length + 1,
            u32::max,
        )?
        .store(&machine)
    };
    assert_eq!(solve(&machine, || longest(arcs)).0.to_vec().unwrap(), expected);
    assert!(longest(vec![Edge::new(5, 4)]).is_err());
}
