//! Spanning forests in counterclockwise preorder.

use crate::map::{Map, reverse};
use crate::{NONE, peel};

/// A spanning forest of a [`Map`], with its vertices numbered in counterclockwise preorder.
pub(crate) struct Forest {
    /// Each map vertex's arc to its parent; `NONE` at a root.
    pub(crate) to_parent: Vec<u32>,
    /// Each map vertex's number.
    pub(crate) number: Vec<u32>,
    /// The map vertex that has each number.
    pub(crate) order: Vec<u32>,
    /// For each number, that of the parent; `NONE` at a root.
    pub(crate) parent: Vec<u32>,
}

/// A step of the walk round a forest, and so a parenthesis of its code.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Open(usize),
    Close(usize),
}

impl Forest {
    /// An orderly tree in each component.
    pub(crate) fn orderly(map: &mut Map) -> Self {
        let to_parent = peel::parent_arcs(map);
        Self::new(map, to_parent, map.roots.iter().map(|&root| (root, map.leaving(root))))
    }

    /// Numbers the trees. Each root comes with the arc to its first child, if it has one.
    pub(crate) fn new(map: &Map, to_parent: Vec<u32>, roots: impl IntoIterator<Item = (u32, Option<u32>)>) -> Self {
        let n = to_parent.len();
        let (order, parent) = (Vec::with_capacity(n), Vec::with_capacity(n));
        let mut forest = Self { to_parent, number: vec![NONE; n], order, parent };
        for (root, first) in roots {
            forest.enter(root, NONE);
            let mut next = first;
            while let Some(arc) = next {
                if forest.leads_to_child(map, arc) {
                    forest.enter(map.head(arc), forest.number[map.tail(arc) as usize]);
                }
                let following = if forest.has_edge(map, arc) { map.next_in_face(arc) } else { map.next_in_ring(arc) };
                next = Some(following).filter(|&arc| Some(arc) != first);
            }
        }
        forest
    }

    fn enter(&mut self, v: u32, parent: u32) {
        self.number[v as usize] = self.order.len() as u32;
        self.order.push(v);
        self.parent.push(parent);
    }

    pub(crate) fn leads_to_child(&self, map: &Map, arc: u32) -> bool {
        self.to_parent[map.head(arc) as usize] == reverse(arc)
    }

    pub(crate) fn has_edge(&self, map: &Map, arc: u32) -> bool {
        self.leads_to_child(map, arc) || self.leads_to_child(map, reverse(arc))
    }

    /// The numbers of the tail and the head.
    pub(crate) fn ends(&self, map: &Map, arc: u32) -> [usize; 2] {
        [map.tail(arc), map.head(arc)].map(|v| self.number[v as usize] as usize)
    }

    /// For each number, the edges outside the forest that lead to lower numbers and to higher ones: the paper's
    /// low(i) and high(i). An edge counts as often as `copies` says.
    pub(crate) fn unrelated_edges(&self, map: &Map, copies: impl Fn(u32) -> u32) -> Vec<[u32; 2]> {
        let mut counts = vec![[0; 2]; self.order.len()];
        for arc in map.edges().filter(|&arc| !self.has_edge(map, arc)) {
            let ([u, v], copies) = (self.ends(map, arc), copies(arc));
            counts[u.max(v)][0] += copies;
            counts[u.min(v)][1] += copies;
        }
        counts
    }
}

/// Walks round the forest that has these parents, in preorder.
pub(crate) fn walk(parent: &[u32]) -> impl Iterator<Item = Step> {
    let (mut current, mut unseen) = (NONE, 0);
    std::iter::from_fn(move || {
        if parent.get(unseen) == Some(&current) {
            (current, unseen) = (unseen as u32, unseen + 1);
            return Some(Step::Open(current as usize));
        }
        let closed = current as usize;
        current = *parent.get(closed)?;
        Some(Step::Close(closed))
    })
}
