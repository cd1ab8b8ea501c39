//! Checkers of the answer "not outerplanar".

use std::collections::{BTreeSet, HashMap};

use crate::connectivity::Blocks;
use crate::{Graph, Verdict, require};

/// If `edges` are a subgraph that is a subdivision of a cubic multigraph: that graph's arcs, with their lengths.
fn smoothed(graph: &Graph, edges: &[(u32, u32)]) -> Verdict<Vec<(u32, u32, usize)>> {
    require!(edges.iter().all(|&(u, v)| graph.length(u, v).is_some()), "the obstruction is no subgraph");
    let found = Graph::undirected(graph.len() as u32, edges.iter().copied());
    require!(found.arcs().windows(2).all(|pair| pair[0] != pair[1]), "an edge is repeated");
    let degree = |u| found.neighbours(u).len();
    require!((0..graph.len() as u32).all(|u| matches!(degree(u), 0 | 2 | 3)), "a degree is neither 2 nor 3");
    let follow = |&(start, first, _): &(u32, u32, f64)| {
        let onward =
            |&(from, at): &(u32, u32)| Some((at, found.neighbours(at).find(|&next| next != from && degree(at) == 2)?));
        std::iter::successors(Some((start, first)), onward)
            .fold((start, first, 0), |(_, _, length), (_, at)| (start, at, length + 1))
    };
    let paths: Vec<_> = found.arcs().iter().filter(|arc| degree(arc.0) == 3).map(follow).collect();
    require!(paths.iter().map(|path| path.2).sum::<usize>() == found.arcs().len(), "a cycle stands apart");
    require!(paths.iter().all(|&(u, v, _)| u != v), "a path returns to its start");
    Ok(paths)
}

/// Checks that `edges` are a subgraph that is exactly a subdivision of K4.
pub fn subdivision_of_k4(graph: &Graph, edges: &[(u32, u32)]) -> Verdict {
    let paths = smoothed(graph, edges)?;
    let pairs = BTreeSet::from_iter(paths.iter().map(|&(u, v, _)| (u, v)));
    require!(paths.len() == 12 && pairs.len() == 12, "it is no subdivision of K4");
    Ok(())
}

/// Checks that `edges` are a subgraph that is exactly a subdivision of K2,3.
pub fn subdivision_of_k23(graph: &Graph, edges: &[(u32, u32)]) -> Verdict {
    let paths = smoothed(graph, edges)?;
    require!(paths.len() == 6 && paths.iter().all(|path| path.2 > 1), "it is no subdivision of K2,3");
    Ok(())
}

/// Whether a graph is outerplanar: each block must lose vertices of degree 2 down to an edge, with no edge on more
/// than two of the triangles that go. It looks edges up in a map, where the recognisers defer the question.
pub fn is_outerplanar(graph: &Graph) -> bool {
    let (blocks, n) = (Blocks::of(graph), graph.len());
    // Each block has its own copy of the one vertex that it shares with the block above.
    let copy = |u: u32, block: u32| if blocks.above(u) == block { u64::from(u) } else { n as u64 + u64::from(block) };
    // For each copy, the sums of the powers 0, 1 and 2 of its neighbours. They tell which two are left.
    let (mut sums, mut triangles) = (vec![[0u64; 3]; 2 * n], HashMap::with_capacity(graph.arcs().len()));
    let link = |sums: &mut [[u64; 3]], u: u64, v: u64, change: fn(u64, u64) -> u64| {
        for (at, other) in [(u, v), (v, u)] {
            let [count, sum, squares] = sums[at as usize];
            sums[at as usize] = [change(count, 1), change(sum, other), change(squares, other * other)];
        }
    };
    for &(u, v, _) in graph.arcs().iter().filter(|arc| arc.0 < arc.1) {
        let [u, v] = [u, v].map(|end| copy(end, blocks.of_edge(u, v)));
        link(&mut sums, u, v, u64::wrapping_add);
        triangles.insert((u.min(v), u.max(v)), 0u8);
    }
    let mut waiting = Vec::from_iter(0..2 * n as u64);
    while let Some(u) = waiting.pop() {
        let [2, sum, squares] = sums[u as usize] else { continue };
        let gap = (2 * squares - sum * sum).isqrt();
        let (v, w) = ((sum - gap) / 2, (sum + gap) / 2);
        [v, w].into_iter().for_each(|end| link(&mut sums, u, end, u64::wrapping_sub));
        let base = *triangles.entry((v, w)).and_modify(|count| *count += 1).or_insert_with(|| {
            link(&mut sums, v, w, u64::wrapping_add);
            1
        });
        if base > 2 || [v, w].into_iter().any(|end| triangles[&(u.min(end), u.max(end))] > 1) {
            return false;
        }
        waiting.extend([v, w]);
    }
    sums.iter().all(|&[degree, ..]| degree < 2)
}
