//! Checkers of components, spanning forests, blocks and ears.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;

use crate::{Graph, TOLERANCE, Verdict, require};

/// Whether two labellings of the same things group them alike.
fn same_partition<A: Copy + Eq + Hash, B: Copy + Eq + Hash>(mut labels: impl Iterator<Item = (A, B)>) -> bool {
    let (mut forward, mut backward) = (HashMap::new(), HashMap::new());
    labels.all(|(a, b)| *forward.entry(a).or_insert(b) == b && *backward.entry(b).or_insert(a) == a)
}

/// Checks a table of each vertex's component, under any names.
pub fn components(graph: &Graph, labels: &[u32]) -> Verdict {
    require!(labels.len() == graph.len(), "there is not one label for each vertex");
    require!(same_partition(graph.components_without(|_| false).into_iter().zip(labels)), "the components are wrong");
    Ok(())
}

/// Checks a spanning forest of least weight, against Prim's algorithm.
pub fn minimum_spanning_forest(graph: &Graph, edges: &[(u32, u32)]) -> Verdict {
    let mut weight = 0.0;
    for &(u, v) in edges {
        require!(graph.length(u, v).inspect(|length| weight += length).is_some(), "{u}-{v} is no edge");
    }
    let (mut reached, mut least, mut size) = (vec![false; graph.len()], 0.0, 0);
    for first in 0..graph.len() as u32 {
        // The bits of numbers that are not negative have their order.
        let mut nearest = std::collections::BinaryHeap::from([(!0f64.to_bits(), first)]);
        while let Some((length, u)) = nearest.pop() {
            if !std::mem::replace(&mut reached[u as usize], true) {
                (least, size) = (least + f64::from_bits(!length), size + usize::from(u != first));
                nearest.extend(graph.arcs_from(u).iter().map(|&(_, v, length)| (!length.to_bits(), v)));
            }
        }
    }
    let spanned = Graph::undirected(graph.len() as u32, edges.iter().copied()).components_without(|_| false);
    require!(edges.len() == size && spanned == graph.components_without(|_| false), "the edges are no spanning forest");
    require!(weight <= least * (1.0 + TOLERANCE), "the forest weighs {weight}, and the least weight is {least}");
    Ok(())
}

/// The blocks of a graph, by Gabow's path-based search.
pub(crate) struct Blocks {
    /// When each vertex was found, and the block of the edge that found it.
    found: Vec<(usize, u32)>,
}

impl Blocks {
    pub(crate) fn of(graph: &Graph) -> Self {
        let (mut found, mut clock, mut count) = (vec![(0, u32::MAX); graph.len()], 0, 0);
        // Tree edges without a block yet, by their lower ends; and the first of each group that a cycle has joined.
        let (mut open, mut firsts) = (Vec::<u32>::new(), Vec::<u32>::new());
        let mut depth = vec![0u32; graph.len()];
        for root in 0..graph.len() as u32 {
            if found[root as usize].0 > 0 {
                continue;
            }
            clock += 1;
            found[root as usize].0 = clock;
            let mut path = vec![(root, graph.neighbours(root))];
            while let Some((u, neighbours)) = path.last_mut() {
                let Some(v) = neighbours.next() else {
                    if let Some(first) = firsts.pop_if(|first| first == u) {
                        let start = open.iter().rposition(|&other| other == first).unwrap_or(0);
                        open.drain(start..).for_each(|member| found[member as usize].1 = count);
                        count += 1;
                    }
                    path.pop();
                    continue;
                };
                if found[v as usize].0 == 0 {
                    clock += 1;
                    (found[v as usize].0, depth[v as usize]) = (clock, depth[*u as usize] + 1);
                    open.push(v);
                    firsts.push(v);
                    path.push((v, graph.neighbours(v)));
                } else {
                    while firsts.pop_if(|first| depth[*first as usize] > depth[v as usize] + 1).is_some() {}
                }
            }
        }
        Self { found }
    }

    /// The block of the edge that found a vertex.
    pub(crate) fn above(&self, u: u32) -> u32 {
        self.found[u as usize].1
    }

    pub(crate) fn of_edge(&self, u: u32, v: u32) -> u32 {
        self.found[u as usize].max(self.found[v as usize]).1
    }
}

fn each_edge_once(graph: &Graph, edges: &[(u32, u32, u32)]) -> Verdict {
    let listed = Graph::undirected(
        graph.len() as u32,
        edges.iter().map(|&(u, v, _)| (u, v)).filter(|&(u, v)| graph.length(u, v).is_some()),
    );
    let same = listed.arcs().iter().map(|arc| (arc.0, arc.1)).eq(graph.arcs().iter().map(|arc| (arc.0, arc.1)));
    require!(same && 2 * edges.len() == graph.arcs().len(), "the rows are not each edge once");
    Ok(())
}

/// Checks the block of each edge, under any names, and their number.
pub fn blocks(graph: &Graph, edges: &[(u32, u32, u32)], count: u32) -> Verdict {
    each_edge_once(graph, edges)?;
    let truth = Blocks::of(graph);
    require!(same_partition(edges.iter().map(|&(u, v, block)| (truth.of_edge(u, v), block))), "the blocks are wrong");
    require!(HashSet::<u32>::from_iter(edges.iter().map(|edge| edge.2)).len() == count as usize, "the count is wrong");
    Ok(())
}

/// Checks the list of cut vertices, in any order.
pub fn cut_vertices(graph: &Graph, listed: &[u32]) -> Verdict {
    let (truth, mut listed) = (Blocks::of(graph), listed.to_vec());
    let is_cut = |&u: &u32| {
        let mut blocks = graph.neighbours(u).map(|v| truth.of_edge(u, v));
        blocks.next().is_some_and(|first| blocks.any(|block| block != first))
    };
    listed.sort_unstable();
    require!((0..graph.len() as u32).filter(is_cut).eq(listed), "the cut vertices are wrong");
    Ok(())
}

/// Checks the `(cutpoint, block)` edges of a block-cutpoint tree, against edges whose blocks are right.
pub fn block_cutpoint_tree(edges: &[(u32, u32, u32)], tree: &[(u32, u32)]) -> Verdict {
    let (mut members, mut tree) =
        (Vec::from_iter(edges.iter().flat_map(|&(u, v, block)| [(u, block), (v, block)])), tree.to_vec());
    members.sort_unstable();
    members.dedup();
    tree.sort_unstable();
    let shared = members.chunk_by(|a, b| a.0 == b.0).filter(|blocks| blocks.len() > 1).flatten();
    require!(shared.eq(&tree), "the block-cutpoint tree is wrong");
    Ok(())
}

/// Checks the ear of each edge. In each block the least is one edge, and each other a path that has only its two
/// ends on lesser ones.
pub fn open_ears(graph: &Graph, edges: &[(u32, u32, u32)]) -> Verdict {
    each_edge_once(graph, edges)?;
    let (truth, mut ears) = (Blocks::of(graph), BTreeMap::<u32, Vec<_>>::new());
    edges.iter().for_each(|&(u, v, ear)| ears.entry(ear).or_default().push((u, v)));
    let (mut started, mut covered) = (HashSet::new(), HashSet::new());
    for (ear, edges) in ears {
        let (block, mut around) = (truth.of_edge(edges[0].0, edges[0].1), HashMap::<u32, Vec<u32>>::new());
        require!(edges.iter().all(|&(u, v)| truth.of_edge(u, v) == block), "ear {ear} is in two blocks");
        edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]).for_each(|(u, v)| around.entry(u).or_default().push(v));
        let is_first = started.insert(block);
        require!(!is_first || edges.len() == 1, "the first ear of a block, {ear}, is more than an edge");
        for (&u, next) in &around {
            let is_new = covered.insert((block, u));
            require!(is_first || next.len() == if is_new { 2 } else { 1 }, "ear {ear} does not attach by its two ends");
        }
        let end = around.iter().find(|(_, next)| next.len() == 1).map(|(&u, next)| (u, next[0]));
        let walk =
            std::iter::successors(end, |&(from, at)| Some((at, *around[&at].iter().find(|&&next| next != from)?)));
        require!(walk.count() == edges.len(), "ear {ear} is not one path");
    }
    Ok(())
}
