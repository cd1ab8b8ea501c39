//! The checker of rotation systems.

use crate::{Graph, Verdict, require};

/// Checks that `arcs`, grouped by tail and in rotation order within a group, are a planar embedding of `graph`.
///
/// An isolated vertex has no arcs. O(m log m) time.
pub fn embedding(graph: &Graph, arcs: &[(u32, u32)]) -> Verdict {
    let mut by_tail: Vec<_> = arcs.iter().copied().zip(0usize..).collect();
    by_tail.sort_unstable();
    let expected = graph.arcs().iter().map(|&(u, v, _)| (u, v));
    require!(by_tail.iter().map(|entry| entry.0).eq(expected.clone()), "the arcs are not the graph's");
    let mut by_head: Vec<_> = arcs.iter().map(|&(u, v)| (v, u)).zip(0usize..).collect();
    by_head.sort_unstable();
    require!(by_head.iter().map(|entry| entry.0).eq(expected), "an arc has no reverse");

    let mut next_in_ring = Vec::with_capacity(arcs.len());
    for ring in arcs.chunk_by(|a, b| a.0 == b.0) {
        let (u, first) = (ring[0].0, next_in_ring.len());
        require!(ring.len() == graph.neighbours(u).len(), "the arcs of {u} are not together");
        next_in_ring.extend((first + 1..first + ring.len()).chain([first]));
    }
    let mut next_in_face = vec![None; arcs.len()];
    for (&(_, arc), &(_, reverse)) in by_tail.iter().zip(&by_head) {
        next_in_face[arc] = Some(next_in_ring[reverse]);
    }

    let vertices = 0..graph.len() as u32;
    let mut faces = vertices.clone().filter(|&v| graph.neighbours(v).len() == 0).count();
    for first in 0..arcs.len() {
        let mut arc = first;
        faces += usize::from(next_in_face[arc].is_some());
        while let Some(next) = next_in_face[arc].take() {
            arc = next;
        }
    }
    let components = vertices.zip(graph.components_without(|_| false)).filter(|&(v, least)| least == Some(v)).count();
    let planar_faces = arcs.len() / 2 + 2 * components - graph.len();
    require!(faces == planar_faces, "the rotations have {faces} faces, and planar ones have {planar_faces}");
    Ok(())
}
