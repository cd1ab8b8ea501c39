//! The checkers of plane graphs accept right answers and reject damaged ones, for the right reason.

use pdmlab_check::{Graph, Verdict, plane};

const K4: [(u32, u32); 6] = [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3), (1, 3)];

#[track_caller]
fn rejected(verdict: Verdict, reason: &str) {
    let message = verdict.unwrap_err().to_string();
    assert!(message.contains(reason), "{message}");
}

fn arcs(rings: &[(u32, &[u32])]) -> Vec<(u32, u32)> {
    rings.iter().flat_map(|&(u, ring)| ring.iter().map(move |&v| (u, v))).collect()
}

fn plane_k4() -> Vec<(u32, u32)> {
    arcs(&[(0, &[1, 2, 3]), (1, &[0, 3, 2]), (2, &[0, 1, 3]), (3, &[0, 2, 1])])
}

#[test]
fn embeddings() {
    let graph = Graph::undirected(5, K4);
    let damaged = |damage: fn(&mut Vec<(u32, u32)>)| {
        let mut arcs = plane_k4();
        damage(&mut arcs);
        plane::embedding(&graph, &arcs)
    };
    damaged(|_| ()).unwrap();
    rejected(damaged(|arcs| arcs.swap(0, 1)), "faces");
    rejected(damaged(|arcs| arcs.swap(2, 3)), "not together");
    rejected(damaged(|arcs| arcs.truncate(11)), "not the graph's");
    rejected(damaged(|arcs| arcs[0] = (0, 9)), "not the graph's");
}

/// Takes the graph from the arcs, so that only the tree can be at fault.
fn orderly(n: u32, arcs: &[(u32, u32)], tree: &[(u32, u32)]) -> Verdict {
    let rows: Vec<_> = arcs.iter().map(|&(u, v)| (u, v, tree.contains(&(u.min(v), u.max(v))))).collect();
    plane::orderly_tree(&Graph::undirected(n, arcs.iter().copied().filter(|(u, v)| u < v)), &rows)
}

#[test]
fn orderly_trees() {
    orderly(1, &[], &[]).unwrap();
    orderly(4, &plane_k4(), &K4[..3]).unwrap();
    rejected(orderly(4, &plane_k4(), &K4[..2]), "does not span");
    rejected(orderly(5, &plane_k4(), &K4[..3]), "does not span");
    rejected(orderly(4, &plane_k4(), &K4[..4]), "do not start with its tree edge");

    let triangle = arcs(&[(0, &[1, 2]), (1, &[0, 2]), (2, &[1, 0])]);
    rejected(orderly(3, &triangle, &[(0, 1), (1, 2)]), "related");
    rejected(orderly(3, &arcs(&[(0, &[2, 1]), (1, &[0]), (2, &[0])]), &K4[..2]), "preorder");

    let paw = |ring: &[u32]| arcs(&[(0, &[1, 3]), (1, ring), (2, &[1]), (3, &[0, 1])]);
    orderly(4, &paw(&[0, 2, 3]), &[(0, 1), (1, 2), (0, 3)]).unwrap();
    rejected(orderly(4, &paw(&[0, 3, 2]), &[(0, 1), (1, 2), (0, 3)]), "1 is not orderly");
}

#[test]
fn visibility_drawings() {
    type Damage = fn(&mut Vec<[u32; 4]>, &mut Vec<((u32, u32), [f64; 4])>);
    let graph = Graph::undirected(4, [(0, 1), (1, 3)]);
    let damaged = |damage: Damage| {
        let mut boxes = vec![[0, 0, 1, 3], [1, 0, 3, 1], [1, 1, 2, 2], [1, 2, 3, 3]];
        let mut segments = vec![((0, 1), [1.0, 0.5, 1.0, 0.5]), ((1, 3), [2.5, 1.0, 2.5, 2.0])];
        damage(&mut boxes, &mut segments);
        plane::visibility_drawing(&graph, &boxes, &segments)
    };
    damaged(|_, _| ()).unwrap();
    rejected(damaged(|boxes, _| boxes.truncate(3)), "3 boxes");
    rejected(damaged(|boxes, _| boxes[2][2] = 1), "empty");
    rejected(damaged(|boxes, _| boxes[2][0] = 0), "overlap");
    rejected(damaged(|boxes, _| boxes[2][2] = 3), "overlap");
    rejected(damaged(|boxes, _| boxes[3][2] = 5), "is over 4 × 3");
    rejected(damaged(|boxes, _| boxes[3] = [1, 2, 4, 4]), "is over 4 × 3");
    rejected(damaged(|_, segments| segments[1] = segments[0]), "one segment for each edge");
    rejected(damaged(|_, segments| segments[1].1 = [2.0, 1.0, 2.0, 2.0]), "half-integer");
    rejected(damaged(|_, segments| segments[1].1[3] = f64::NAN), "half-integer");
    rejected(damaged(|_, segments| segments[1].1[3] = 1.0), "does not join");
}

#[test]
fn straight_line_drawings() {
    let drawn = |edges: &[(u32, u32)], points: [[u32; 2]; 4]| {
        plane::straight_line_drawing(&Graph::undirected(4, edges.iter().copied()), &points)
    };
    drawn(&K4, [[0, 0], [3, 0], [0, 3], [1, 1]]).unwrap();
    rejected(drawn(&K4, [[0, 0], [3, 0], [0, 3], [2, 2]]), "crosses");
    rejected(drawn(&K4, [[0, 0], [4, 0], [0, 3], [1, 1]]), "off the");
    rejected(drawn(&K4, [[0, 0], [3, 0], [0, 3], [0, 0]]), "same point");
    rejected(drawn(&K4[..1], [[0, 0], [0, 3], [0, 1], [1, 1]]), "runs through 2");
    rejected(drawn(&K4[..2], [[0, 0], [3, 3], [2, 2], [1, 0]]), "runs along");
}

/// Numbers below a bound, from a linear congruential generator.
fn dice() -> impl FnMut(u32) -> u32 {
    let mut state = 1u64;
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as u32 % bound
    }
}

#[test]
fn the_sweep_agrees_with_trying_every_pair() {
    let (mut roll, mut accepted) = (dice(), 0);
    for _ in 0..50_000 {
        let n = 4 + roll(5);
        let points: Vec<_> = (0..n).map(|_| [roll(n), roll(n)]).collect();
        let edges: Vec<_> = (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).filter(|_| roll(n) < 2).collect();
        let at = |v: u32| points[v as usize].map(i64::from);
        let side = |(a, b), c| {
            let ([ax, ay], [bx, by], [cx, cy]) = (at(a), at(b), at(c));
            (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
        };
        let is_inside = |(a, b), v| side((a, b), v) == 0 && at(a).min(at(b)) < at(v) && at(v) < at(a).max(at(b));
        let separates = |edge, (c, d)| side(edge, c) * side(edge, d) < 0;
        let is_wrong = (0..n).any(|v| (0..v).any(|u| at(u) == at(v)) || edges.iter().any(|&edge| is_inside(edge, v)))
            || edges.iter().any(|&e| edges.iter().any(|&f| separates(e, f) && separates(f, e)));
        let verdict = plane::straight_line_drawing(&Graph::undirected(n, edges.iter().copied()), &points);
        assert_eq!(verdict.is_err(), is_wrong, "{points:?} {edges:?}");
        accepted += u32::from(!is_wrong);
    }
    assert!((5_000..45_000).contains(&accepted), "{accepted}");
}

#[test]
fn edge_addition_counts_the_labelled_planar_graphs() {
    let counts = [0, 1, 2, 3, 4, 5, 6].map(|n| {
        let pairs: Vec<_> = (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
        let subset = |chosen: u32| pairs.iter().zip(0..).filter(move |(_, bit)| chosen >> bit & 1 == 1).map(|e| *e.0);
        (0..1 << pairs.len()).filter(|&chosen| plane::is_planar(&Graph::undirected(n, subset(chosen)))).count()
    });
    assert_eq!(counts, [1, 1, 2, 8, 64, 1023, 32071]);
}

#[test]
fn a_long_ladder_closes_as_a_cylinder_but_not_as_a_moebius_strip() {
    let n = 100_000;
    let ladder = || (0..n - 2).map(|v| (v, v + 2)).chain((0..n).step_by(2).map(|v| (v, v + 1)));
    assert!(plane::is_planar(&Graph::undirected(n, ladder().chain([(0, n - 2), (1, n - 1)]))));
    assert!(!plane::is_planar(&Graph::undirected(n, ladder().chain([(0, n - 1), (1, n - 2)]))));
}
