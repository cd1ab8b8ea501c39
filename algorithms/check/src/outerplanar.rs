//! Checkers of outerplanar embeddings and triangulations.

use std::cmp::Reverse;

use crate::{Graph, Verdict, require};

/// Checks that `arcs` is the list 𝒜 of `graph` for the boundary order `order`, and that no two edges cross.
///
/// The arcs name vertices by their position in `order`.
pub fn embedding(graph: &Graph, order: &[u32], arcs: &[(u32, u32)]) -> Verdict {
    let mut position = vec![None; graph.len()];
    for (index, &v) in order.iter().enumerate() {
        let place = position.get_mut(v as usize);
        require!(place.is_some_and(|place| place.replace(index as u32).is_none()), "{v} is unknown or listed twice");
    }
    require!(order.len() == graph.len(), "the order misses a vertex");
    let place = |v: u32| position[v as usize].unwrap_or_default();

    let mut expected: Vec<_> = graph.arcs().iter().map(|&(u, v, _)| (place(u), place(v))).collect();
    expected.sort_unstable_by_key(|&(u, v)| (u, v > u, Reverse(v)));
    require!(expected == arcs, "the arcs are not the graph's, in the order of the embedding");

    let mut open_until = Vec::new();
    for &(u, v) in arcs.iter().filter(|(u, v)| u < v) {
        while open_until.pop_if(|end| *end <= u).is_some() {}
        let nested = open_until.last().is_none_or(|&end| v <= end);
        require!(nested, "the edge {}-{} crosses another", order[u as usize], order[v as usize]);
        open_until.push(v);
    }
    Ok(())
}

/// Checks that `arcs` is the list 𝒜 of a maximal outerplanar graph that contains `graph`, in the order `0..n`.
pub fn triangulation(graph: &Graph, arcs: &[(u32, u32)]) -> Verdict {
    let n = graph.len() as u32;
    let edges = (2 * graph.len()).saturating_sub(3);
    require!(arcs.len() == 2 * edges, "{} arcs are not 2n - 3 edges", arcs.len());
    require!(arcs.iter().all(|&(u, v)| u < n && v < n), "an arc has an unknown vertex");
    require!(arcs.windows(2).all(|pair| pair[0] != pair[1]), "an arc is repeated");
    let filled = Graph::undirected(n, arcs.iter().copied().filter(|(u, v)| u < v));
    for &(u, v, _) in graph.arcs() {
        require!(filled.length(u, v).is_some(), "the edge {u}-{v} is lost");
    }
    embedding(&filled, &Vec::from_iter(0..n), arcs)
}
