//! Each checker accepts a right answer and rejects every kind of damage to it, for the right reason.

use pdmlab_check::{self as check, Graph, TreeRow, Verdict};

#[track_caller]
fn rejects(verdict: Verdict, reason: &str) {
    let message = verdict.expect_err(reason).to_string();
    assert!(message.contains(reason), "expected `{reason}`, got `{message}`");
}

/// The cycle 0-1-2-3, and the isolated vertex 4.
fn square() -> Graph {
    Graph::undirected(5, [(0, 1), (1, 2), (2, 3), (3, 0)])
}

/// The rows of vertices 1, 2 and 3 of `square`, as (parent, distance).
fn tree(middle: [(u32, f64); 3]) -> Vec<TreeRow> {
    let mut rows = vec![TreeRow { vertex: 0, parent: None, distance: Some(0.0) }];
    rows.extend((1..).zip(middle).map(|(vertex, (p, d))| TreeRow { vertex, parent: Some(p), distance: Some(d) }));
    rows.push(TreeRow { vertex: 4, parent: None, distance: None });
    rows
}

const BREADTH_FIRST: [(u32, f64); 3] = [(0, 1.0), (1, 2.0), (0, 1.0)];
const DEPTH_FIRST: [(u32, f64); 3] = [(0, 1.0), (1, 2.0), (2, 3.0)];

#[test]
fn search_trees() {
    let shortest = |rows: &[TreeRow]| check::shortest_path_tree(&square(), 0, rows);
    shortest(&tree(BREADTH_FIRST)).unwrap();
    check::dfs_tree(&square(), 0, &tree(DEPTH_FIRST)).unwrap();
    rejects(shortest(&tree(DEPTH_FIRST)), "shorter through");
    rejects(check::dfs_tree(&square(), 0, &tree(BREADTH_FIRST)), "cross edge");
    rejects(shortest(&tree(BREADTH_FIRST)[..4]), "one row for each");
    rejects(shortest(&tree([(0, 1.0), (0, 1.0), (0, 1.0)])), "is no edge");
    rejects(shortest(&tree([(0, 1.0), (1, 1.0), (0, 1.0)])), "does not follow");
    rejects(check::shortest_path_tree(&square(), 1, &tree(BREADTH_FIRST)), "not the root");
    let mut pruned = tree(BREADTH_FIRST);
    pruned[2] = TreeRow { vertex: 2, parent: None, distance: None };
    rejects(shortest(&pruned), "can be reached");
}

#[test]
fn a_cycle_of_zero_weights_is_no_tree() {
    let graph = Graph::directed(5, [(0, 1, 1.0), (1, 2, 0.0), (2, 1, 0.0), (0, 3, 1.0)]);
    check::shortest_path_tree(&graph, 0, &tree([(0, 1.0), (1, 1.0), (0, 1.0)])).unwrap();
    rejects(check::shortest_path_tree(&graph, 0, &tree([(2, 1.0), (1, 1.0), (0, 1.0)])), "do not lead to the source");
}

#[test]
fn embeddings() {
    let arcs = [(0, 3), (0, 1), (1, 0), (1, 2), (2, 1), (2, 3), (3, 2), (3, 0)];
    check::embedding(&square(), &[0, 1, 2, 3, 4], &arcs).unwrap();
    check::embedding(&square(), &[2, 1, 0, 3, 4], &arcs).unwrap();
    rejects(check::embedding(&square(), &[0, 1, 2, 3], &arcs), "misses a vertex");
    rejects(check::embedding(&square(), &[0, 1, 2, 3, 3], &arcs), "listed twice");
    rejects(check::embedding(&square(), &[0, 1, 2, 3, 4], &arcs[1..]), "not the graph's");
    let twisted = [(0, 3), (0, 2), (1, 3), (1, 2), (2, 1), (2, 0), (3, 1), (3, 0)];
    rejects(check::embedding(&square(), &[0, 2, 1, 3, 4], &twisted), "crosses");
}

#[test]
fn triangulations() {
    let arcs = [(0, 3), (0, 2), (0, 1), (1, 0), (1, 2), (2, 1), (2, 0), (2, 3), (3, 2), (3, 0)];
    check::triangulation(&Graph::undirected(4, [(0, 2)]), &arcs).unwrap();
    rejects(check::triangulation(&Graph::undirected(4, [(1, 3)]), &arcs), "is lost");
    rejects(check::triangulation(&Graph::undirected(4, []), &arcs[2..]), "2n - 3");
    let doubled = [(0, 2), (0, 2), (0, 1), (1, 0), (2, 0), (2, 0)];
    rejects(check::triangulation(&Graph::undirected(3, []), &doubled), "repeated");
}

#[test]
fn separators() {
    let path = Graph::undirected(9, (1..9).map(|v| (v - 1, v)));
    check::separator(&path, &[1.0; 9], 0.5, &[4]).unwrap();
    rejects(check::separator(&path, &[1.0; 9], 0.5, &[3]), "weighs more");
    rejects(check::separator(&path, &[9.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0], 0.5, &[4]), "weighs more");
    rejects(check::separator(&path, &[1.0; 9], 0.5, &[4, 4]), "twice");
    rejects(check::separator(&path, &[1.0; 9], 0.5, &Vec::from_iter(0..9)), "more than 4/ε");
}

#[test]
fn sorted_keys() {
    check::sorted(vec![2, 1, 2], &[1, 2, 2]).unwrap();
    rejects(check::sorted(vec![2, 1, 2], &[1, 1, 2]), "key 1");
    rejects(check::sorted(vec![2, 1, 2], &[1, 2]), "came out");
}
