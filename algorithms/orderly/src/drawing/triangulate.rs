//! Adds edges to a plane graph until every face is a triangle.

use crate::NONE;
use crate::map::{Map, reverse};

/// Triangulates a graph of at least three vertices, and keeps it simple. New edges come after the old. O(n) time.
pub(super) fn triangulate(map: &mut Map) {
    map.join_components();
    make_faces_simple(map);
    split_faces(map);
}

/// Cuts off every corner at which a face meets a vertex again. That vertex separates its two neighbours there, so
/// they are not yet adjacent.
fn make_faces_simple(map: &mut Map) {
    let mut last_face = vec![NONE; map.vertices() as usize];
    let mut is_walked = vec![false; map.arcs() as usize];
    for first in 0..map.arcs() {
        if is_walked[first as usize] {
            continue;
        }
        last_face[map.tail(first) as usize] = first;
        last_face[map.head(first) as usize] = first;
        let mut before = first;
        loop {
            let arc = map.next_in_face(before);
            if let Some(is_walked) = is_walked.get_mut(arc as usize) {
                *is_walked = true;
            }
            if map.next_in_face(arc) == first {
                break;
            } else if std::mem::replace(&mut last_face[map.head(arc) as usize], first) == first {
                map.cut_triangle(before);
            } else {
                before = arc;
            }
        }
    }
}

/// Fans each face out from its first vertex. Where a chord exists already, it runs outside the face and keeps apart
/// the vertices on either side of its end, so those are joined instead.
fn split_faces(map: &mut Map) {
    let mut neighbour_of = vec![NONE; map.vertices() as usize];
    let mut ring = Vec::new();
    for v in 0..map.vertices() {
        ring.extend(map.ring(map.leaving(v).expect("the graph is connected")));
        ring.iter().for_each(|&arc| neighbour_of[map.head(arc) as usize] = v);
        for entering in ring.drain(..).map(reverse) {
            loop {
                let first = map.next_in_face(entering);
                let second = map.next_in_face(first);
                if map.next_in_face(second) == entering {
                    break;
                }
                let is_adjacent = std::mem::replace(&mut neighbour_of[map.head(second) as usize], v) == v;
                map.cut_triangle(if is_adjacent { first } else { entering });
            }
        }
    }
}
