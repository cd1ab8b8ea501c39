//! Breadth-first search, depth-first search and Dijkstra's algorithm.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Length, NONE, Vertex, Weight};
use pdmlab_simulator::{Pair, Result};

use crate::heap::Heap;
use crate::{Array, Graph, Storage};

/// How a search reached a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Reached<L> {
    /// Its parent; [`NONE`] for the source and for a vertex that was not reached.
    pub parent: Vertex,
    /// The length of its tree path; infinite if it was not reached.
    pub distance: L,
}

fn only_source<S: Storage, W: Weight>(
    storage: &S,
    graph: &Graph<S, W>,
    source: Vertex,
) -> Result<S::Array<Reached<W::Length>>> {
    pdmlab_graph::check_source(graph.vertices(), source)?;
    let mut tree = storage.filled(graph.vertices(), Reached { parent: NONE, distance: Length::INFINITE })?;
    tree.set(source, Reached { parent: NONE, distance: Length::ZERO })?;
    Ok(tree)
}

/// A BFS tree, indexed by vertex. O(N) accesses.
pub fn breadth_first_search<S: Storage>(
    storage: &S,
    graph: &Graph<S>,
    source: Vertex,
) -> Result<S::Array<Reached<u32>>> {
    let mut tree = only_source(storage, graph, source)?;
    let mut queue = storage.filled(graph.vertices(), source)?;
    let (mut level, mut tail, mut distance) = (0..1u32, 1, 0);
    while !level.is_empty() {
        distance += 1;
        for position in level.clone() {
            let parent = queue.at(position)?;
            for arc in graph.arcs(parent)? {
                let (v, _) = graph.arc(arc)?;
                if tree.at(v)?.distance == u32::INFINITE {
                    tree.set(v, Reached { parent, distance })?;
                    queue.set(tail, v)?;
                    tail += 1;
                }
            }
        }
        level = level.end..tail;
    }
    Ok(tree)
}

/// A DFS tree, indexed by vertex. The distance is the depth. O(N) accesses, and no recursion.
pub fn depth_first_search<S: Storage>(storage: &S, graph: &Graph<S>, source: Vertex) -> Result<S::Array<Reached<u32>>> {
    let mut tree = only_source(storage, graph, source)?;
    let mut ancestors = storage.filled(graph.vertices(), Pair(source, [0u64; 2]))?;
    let (mut u, mut arcs, mut depth) = (source, graph.arcs(source)?, 0u32);
    loop {
        if let Some(arc) = arcs.next() {
            let (v, _) = graph.arc(arc)?;
            if tree.at(v)?.distance == u32::INFINITE {
                ancestors.set(depth, Pair(u, [arcs.start, arcs.end]))?;
                depth += 1;
                tree.set(v, Reached { parent: u, distance: depth })?;
                (u, arcs) = (v, graph.arcs(v)?);
            }
        } else if depth == 0 {
            return Ok(tree);
        } else {
            depth -= 1;
            let Pair(parent, [start, end]) = ancestors.at(depth)?;
            (u, arcs) = (parent, start..end);
        }
    }
}

/// A tree of shortest paths, indexed by vertex, by Dijkstra's algorithm with a binary heap. O(N log N) accesses.
pub fn dijkstra<S: Storage, W: Weight>(
    storage: &S,
    graph: &Graph<S, W>,
    source: Vertex,
) -> Result<S::Array<Reached<W::Length>>> {
    let mut tree = only_source(storage, graph, source)?;
    // An edge improves a distance in at most one direction.
    let mut heap = Heap::new(storage, graph.edges() + 1)?;
    heap.push(Pair(W::Length::ZERO, source))?;
    while let Some(Pair(to_parent, parent)) = heap.pop()? {
        if to_parent > { tree.at(parent)?.distance } {
            continue;
        }
        for arc in graph.arcs(parent)? {
            let (v, weight) = graph.arc(arc)?;
            let distance = to_parent.plus(weight.lengths().along);
            if distance < { tree.at(v)?.distance } {
                tree.set(v, Reached { parent, distance })?;
                heap.push(Pair(distance, v))?;
            }
        }
    }
    Ok(tree)
}
