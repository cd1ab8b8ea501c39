//! Theorem 2.5: the tree of an orderly pair, by peeling vertices off the contour.
//!
//! Picture a biconnected block with its root on top and a chosen vertex, its foot, at the bottom. The two split its
//! contour into a left and a right side. The block gets an orderly tree in which the foot is a leaf, no vertex on the
//! left has a child before its outer corner, and none on the right has one after it. So edges from outside can reach
//! the left side from earlier vertices, and the right side from later ones.
//!
//! The foot's parent is its neighbour on the right side that is nearest the root, or the root itself. Without the
//! foot the block falls into smaller ones. What is uncovered left of the parent edge precedes the foot, so it joins
//! the right side of its block; what is uncovered right of that edge joins a left side.
//!
//! The paper also moves each other edge of the foot past the blocks that hang from its far end. Tree edges never move,
//! and the ordered tree determines where the others lie, so those moves are left out. Faces inside a block therefore
//! stay as they are until they are uncovered, and each is walked once.

use crate::NONE;
use crate::map::{Map, reverse};

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Inside,
    Left,
    Right,
}

/// A block that is still to be peeled.
struct Block {
    root: u32,
    /// An arc of the block that leaves its foot.
    from_foot: u32,
}

/// A walk along the contour, which reports the cycles that it closes.
struct Trail {
    arcs: Vec<u32>,
    /// Where in `arcs` the walk left each vertex.
    left_at: Vec<u32>,
}

impl Trail {
    fn new(map: &Map) -> Self {
        Self { arcs: Vec::new(), left_at: vec![NONE; map.vertices() as usize] }
    }

    /// Walks along `arc`. If that closes a cycle, drops the cycle and returns its first arc.
    fn follow(&mut self, map: &Map, arc: u32) -> Option<u32> {
        self.left_at[map.tail(arc) as usize] = self.arcs.len() as u32;
        self.arcs.push(arc);
        let start = self.left_at[map.head(arc) as usize];
        (start != NONE).then(|| self.drop_from(map, start as usize))
    }

    /// Forgets the walk from its arc number `start` on, and returns that arc.
    fn drop_from(&mut self, map: &Map, start: usize) -> u32 {
        let first = self.arcs[start];
        self.arcs.drain(start..).for_each(|arc| self.left_at[map.tail(arc) as usize] = NONE);
        first
    }
}

/// Returns each vertex's arc to its parent, or `NONE` at a root, and regroups the rings of the cut vertices.
///
/// Afterwards the rings give the order of the children; a root's first child is at the end of `map.leaving(root)`.
pub(crate) fn parent_arcs(map: &mut Map) -> Vec<u32> {
    let mut trail = Trail::new(map);
    separate_blocks(map, &mut trail);
    let n = map.vertices() as usize;
    let (side, is_outside) = (vec![Side::Inside; n], vec![false; map.arcs() as usize]);
    let mut peeler = Peeler { side, is_outside, to_parent: vec![NONE; n], blocks: Vec::new(), trail };
    for first in map.roots.iter().filter_map(|&root| map.leaving(root)) {
        peeler.peel(map, first);
    }
    // Edges are in breadth-first order, so a block's first edge leaves the cut vertex from which it hangs.
    for first in map.edges() {
        if !peeler.is_outside[first as usize] {
            let last = peeler.peel(map, first);
            let root = map.tail(first);
            let anchor = Some(peeler.to_parent[root as usize]).filter(|&arc| arc != NONE).or(map.leaving(root));
            map.splice(reverse(anchor.expect("a cut vertex has edges")), last);
        }
    }
    peeler.to_parent
}

/// Splits every face into simple cycles, which gives a cut vertex a ring of its own in each of its blocks.
fn separate_blocks(map: &mut Map, trail: &mut Trail) {
    let mut is_walked = vec![false; map.arcs() as usize];
    for mut arc in 0..map.arcs() {
        while !std::mem::replace(&mut is_walked[arc as usize], true) {
            let next = map.next_in_face(arc);
            if let Some(first) = trail.follow(map, arc) {
                map.link(arc, first);
                if let Some(&before) = trail.arcs.last() {
                    map.link(before, next);
                }
            }
            arc = next;
        }
    }
}

struct Peeler {
    /// Each vertex's side in the one block of which it is not the root. Once on the contour, it keeps its side.
    side: Vec<Side>,
    /// Whether each arc's face has become part of the outer face.
    is_outside: Vec<bool>,
    to_parent: Vec<u32>,
    blocks: Vec<Block>,
    trail: Trail,
}

impl Peeler {
    /// Peels a whole block of the input, with the face of `first` outside. Returns the arc before `first` in that face.
    fn peel(&mut self, map: &Map, first: u32) -> u32 {
        let (root, mut last) = (map.tail(first), first);
        self.uncover(map, first, root, Side::Right);
        while map.head(last) != root {
            last = map.next_in_face(last);
            self.uncover(map, last, root, Side::Right);
        }
        while let Some(block) = self.blocks.pop() {
            self.remove_foot(map, block);
        }
        last
    }

    /// Walks the faces round the foot from left to right.
    fn remove_foot(&mut self, map: &Map, Block { root, from_foot: mut spoke }: Block) {
        let foot = map.tail(spoke);
        while !self.is_outside[reverse(spoke) as usize] {
            spoke = map.next_in_ring(spoke);
        }
        let mut joins = Side::Right;
        loop {
            let neighbour = map.head(spoke);
            // The trail is empty exactly at the vertices that were on the contour already.
            let was_on_contour = self.trail.arcs.is_empty();
            if joins == Side::Right && was_on_contour && self.side_in(root, neighbour) != Some(Side::Left) {
                self.to_parent[foot as usize] = spoke;
                joins = Side::Left;
            }
            if std::mem::replace(&mut self.is_outside[spoke as usize], true) {
                return;
            }
            let mut arc = map.next_in_face(spoke);
            while map.head(arc) != foot {
                self.uncover(map, arc, root, joins);
                arc = map.next_in_face(arc);
            }
            self.is_outside[arc as usize] = true;
            spoke = reverse(arc);
        }
    }

    /// The side of `v` in the block of `root`, which itself has none.
    fn side_in(&self, root: u32, v: u32) -> Option<Side> {
        (v != root).then(|| self.side[v as usize])
    }

    /// Adds `arc` to the contour. A block is complete when the walk meets itself, or the old contour.
    fn uncover(&mut self, map: &Map, arc: u32, root: u32, joins: Side) {
        self.is_outside[arc as usize] = true;
        let end = map.head(arc);
        let block = if let Some(first) = self.trail.follow(map, arc) {
            // All of a hanging block is on one side, so its foot is next to its root.
            Block { root: end, from_foot: if joins == Side::Right { reverse(first) } else { arc } }
        } else if self.side_in(root, end) == Some(Side::Inside) {
            self.side[end as usize] = joins;
            return;
        } else {
            // The foot is where the block's left side ends and its right side begins.
            let first = self.trail.drop_from(map, 0);
            let start = map.tail(first);
            match (self.side_in(root, start), self.side_in(root, end)) {
                (Some(Side::Left), Some(Side::Left)) => Block { root: end, from_foot: first },
                (Some(Side::Left), _) => Block { root, from_foot: first },
                _ => Block { root: start, from_foot: reverse(if joins == Side::Right { first } else { arc }) },
            }
        };
        self.blocks.push(block);
    }
}
