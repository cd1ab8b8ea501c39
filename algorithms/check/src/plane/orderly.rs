//! The checker of orderly pairs.

use super::embedding;
use crate::{Graph, Verdict, require};

/// The four blocks of edges round an orderly vertex, in counterclockwise order.
#[derive(PartialEq, PartialOrd)]
enum Block {
    Parent,
    Earlier,
    Child,
    Later,
}

/// Checks that `rows` are a planar embedding of `graph` with an orderly spanning tree.
///
/// A row is `(u, v, is a tree edge)`, with `u` in preorder and its arcs counterclockwise from the parent. A single
/// vertex has no rows. O(m log m) time.
pub fn orderly_tree(graph: &Graph, rows: &[(u32, u32, bool)]) -> Verdict {
    embedding(graph, &Vec::from_iter(rows.iter().map(|&(u, v, _)| (u, v))))?;
    if graph.len() == 1 {
        return Ok(());
    }
    let rings: Vec<_> = rows.chunk_by(|a, b| a.0 == b.0).collect();
    require!(rings.len() == graph.len() && !rings.is_empty(), "the tree does not span the graph");
    let mut place = vec![0; graph.len()];
    rings.iter().enumerate().for_each(|(index, ring)| place[ring[0].0 as usize] = index);
    let parent = |index: usize| (index > 0).then(|| place[rings[index][0].1 as usize]);

    // The subtree of each vertex is the places from its own up to its end.
    let (mut end, mut entered) = (vec![0; graph.len()], 1);
    let mut path = vec![(0, rings[0].iter())];
    while let Some((index, unread)) = path.last_mut() {
        let index = *index;
        if let Some(&(u, v, _)) = unread.find(|row| row.2) {
            require!(place[v as usize] == entered, "the rows are not the tree's preorder at {u}-{v}");
            require!(rings[entered][0] == (v, u, true), "the arcs of {v} do not start with its tree edge to {u}");
            path.push((entered, rings[entered][1..].iter()));
            entered += 1;
        } else {
            end[index] = entered;
            path.pop();
        }
    }
    require!(entered == graph.len(), "the tree does not span the graph");

    for (index, ring) in rings.iter().enumerate() {
        let mut previous = Block::Parent;
        for &(u, v, is_tree) in *ring {
            let other = place[v as usize];
            require!(is_tree || end[index.min(other)] <= index.max(other), "{u}-{v} joins related vertices");
            let block = match is_tree {
                true if parent(index) == Some(other) => Block::Parent,
                true => Block::Child,
                false if other < index => Block::Earlier,
                false => Block::Later,
            };
            require!(previous <= block, "{u} is not orderly at its edge to {v}");
            previous = block;
        }
    }
    Ok(())
}
