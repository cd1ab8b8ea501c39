//! Section 6: Schnyder's realizer, read off an orderly tree.

use pdmlab_planarity::Rotation;

use super::triangulate::triangulate;
use crate::NONE;
use crate::forest::Forest;
use crate::map::{Map, reverse};

/// A triangulation whose inner edges are split into three trees, each rooted at an outer vertex.
///
/// Tree 0 is the orderly tree, and trees 1 and 2 are the paper's T_p and T_q. Each also has the two outer edges at its
/// root, which makes it an orderly spanning tree.
pub(super) struct Realizer {
    pub(super) map: Map,
    /// The outer arc that leaves each root; they run counterclockwise.
    pub(super) outer: [u32; 3],
    /// In each tree, each vertex's arc to its parent; `NONE` at the root.
    pub(super) to_parent: [Vec<u32>; 3],
    /// The preorder of tree 0. Inner vertices follow their parents of tree 1, and precede those of tree 2.
    pub(super) order: Vec<u32>,
}

impl Realizer {
    /// Triangulates a graph of at least three vertices, and splits it. O(n) time.
    pub(super) fn new(rotation: &Rotation) -> Self {
        let mut map = Map::new(rotation);
        triangulate(&mut map);
        let forest = Forest::orderly(&mut map);
        let first = map.leaving(map.roots[0]).expect("a triangulation has edges");
        let outer = [first, map.next_in_face(first), map.next_in_face(map.next_in_face(first))];

        let [mut earlier, mut later] = [(); 2].map(|()| vec![NONE; forest.order.len()]);
        for v in 1..forest.order.len() {
            // The last edge of block B2 and the first of B4: the two that flank the children.
            for arc in map.ring(forest.to_parent[v]).filter(|&arc| !forest.has_edge(&map, arc)) {
                let [tail, head] = forest.ends(&map, arc);
                if head > tail {
                    later[v] = arc;
                    break;
                }
                earlier[v] = arc;
            }
        }
        let mut to_parent = [forest.to_parent, earlier, later];
        for (tree, to_parent) in to_parent.iter_mut().enumerate() {
            let (leaving, entering) = (outer[tree], outer[(tree + 2) % 3]);
            to_parent[map.head(leaving) as usize] = reverse(leaving);
            to_parent[map.tail(entering) as usize] = entering;
        }
        Self { map, outer, to_parent, order: forest.order }
    }

    /// The parent of `v` in a tree, unless it is the root.
    pub(super) fn parent(&self, tree: usize, v: u32) -> Option<u32> {
        Some(self.to_parent[tree][v as usize]).filter(|&arc| arc != NONE).map(|arc| self.map.head(arc))
    }

    /// Lemma 5.2: the tree with the fewest leaves, which are at most ⌊(2n + 1)/3⌋.
    pub(super) fn into_narrowest_tree(mut self) -> (Map, Forest) {
        let leaves = |tree: usize| {
            let mut is_leaf = vec![true; self.order.len()];
            (0..self.map.vertices()).filter_map(|v| self.parent(tree, v)).for_each(|v| is_leaf[v as usize] = false);
            is_leaf.into_iter().filter(|&is_leaf| is_leaf).count()
        };
        let best = (0..3).min_by_key(|&tree| leaves(tree)).unwrap_or_default();
        let root = (self.map.tail(self.outer[best]), Some(self.outer[best]));
        let tree = Forest::new(&self.map, std::mem::take(&mut self.to_parent[best]), [root]);
        (self.map, tree)
    }
}
