//! The left-right planarity test of de Fraysseix and Rosenstiehl, in Brandes's three searches.

mod orient;
mod sides;

use orient::Palm;

use crate::groups::Groups;
use crate::{NONE, Rotation};

/// Finds a planar embedding of a simple graph on `0..vertices`, or `None` if it has none.
///
/// The left-right test. O(n + m) time and space, without recursion. The graph may be disconnected. Panics if an edge
/// names an unknown vertex; loops and repeated edges are the caller's to drop.
pub fn embed(vertices: u32, edges: &[(u32, u32)]) -> Option<Rotation> {
    if vertices >= 3 && edges.len() > 3 * vertices as usize - 6 {
        return None;
    }
    let mut rings = Groups::neighbours(vertices, edges);
    let mut palm = Palm::new(&rings);
    let is_left = sides::choose(&palm)?;
    let is_left = order_left_to_right(&mut palm, is_left);
    write_rings(&palm, &is_left, &mut rings);
    Some(Rotation { rings })
}

/// Puts each vertex's left edges first, from the innermost out, and then its right edges from the outermost in.
fn order_left_to_right(palm: &mut Palm, mut is_left: Vec<bool>) -> Vec<bool> {
    let mut ordered = Vec::new();
    for v in 0..palm.leaving.keys() {
        let range = palm.leaving.range(v);
        let (left, right) = (range.clone().rev().filter(|&e| is_left[e]), range.clone().filter(|&e| !is_left[e]));
        ordered.extend(left.chain(right).map(|e| (palm.leaving.items[e], is_left[e])));
        range.zip(ordered.drain(..)).for_each(|(e, edge)| (palm.leaving.items[e], is_left[e]) = edge);
    }
    is_left
}

/// A back edge reaches its head beside the tree edge above which it started, on its own side.
fn write_rings(palm: &Palm, is_left: &[bool], rings: &mut Groups<u32>) {
    let n = palm.label.len();
    // For each vertex on the path, the latest back edge to have arrived right and left of its current child.
    let mut latest = vec![[NONE; 2]; n];
    let mut arrivals: Vec<(u32, u32)> = Vec::new();
    let mut filled: Vec<_> = palm.label.iter().map(|&label| rings.starts[label as usize]).collect();
    let mut append = |v: u32, w: u32| {
        rings.items[filled[v as usize] as usize] = palm.label[w as usize];
        filled[v as usize] += 1;
    };
    for step in palm.search() {
        match step {
            orient::Step::Down { tail, head } => append(head, tail),
            orient::Step::Back { tail, edge } => {
                let head = palm.leaving.items[edge as usize].head;
                append(tail, head);
                let list = &mut latest[head as usize][usize::from(is_left[edge as usize])];
                arrivals.push((tail, std::mem::replace(list, arrivals.len() as u32)));
            }
            orient::Step::Up { tail, edge } => {
                let [right, left] = std::mem::replace(&mut latest[tail as usize], [NONE; 2]).map(|first| {
                    let list =
                        std::iter::successors(arrivals.get(first as usize), |from| arrivals.get(from.1 as usize));
                    list.map(|from| from.0)
                });
                left.chain([palm.leaving.items[edge as usize].head]).chain(right).for_each(|w| append(tail, w));
            }
        }
    }
}
