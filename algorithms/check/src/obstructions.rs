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
/// than two of the triangles that go. It uses maps where the recognisers use lists.
pub fn is_outerplanar(graph: &Graph) -> bool {
    let (blocks, mut around) = (Blocks::of(graph), HashMap::<(u32, u32), BTreeSet<u32>>::new());
    for &(u, v, _) in graph.arcs() {
        around.entry((blocks.of_edge(u, v), u)).or_default().insert(v);
    }
    let (mut waiting, mut triangles) = (Vec::from_iter(around.keys().copied()), HashMap::<(u32, u32, u32), u8>::new());
    while let Some((block, u)) = waiting.pop() {
        let Some(ends) = around.get(&(block, u)).filter(|ends| ends.len() == 2) else { continue };
        let ends = Vec::from_iter(ends.iter().copied());
        around.remove(&(block, u));
        for (v, w) in [(ends[0], ends[1]), (ends[1], ends[0])] {
            let of_v = around.entry((block, v)).or_default();
            of_v.remove(&u);
            of_v.insert(w);
            waiting.push((block, v));
        }
        for (v, w) in [(u, ends[0]), (u, ends[1]), (ends[0], ends[1])] {
            let count = triangles.entry((block, v.min(w), v.max(w))).or_default();
            *count += 1;
            if *count > 2 {
                return false;
            }
        }
    }
    around.values().all(|ends| ends.len() == 1)
}
