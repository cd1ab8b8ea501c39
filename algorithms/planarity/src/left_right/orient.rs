//! The first search: orients the edges, and sorts them by how deeply they must nest.

use crate::NONE;
use crate::groups::Groups;

/// A tree edge, which leads to a higher number, or a back edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Oriented {
    pub(super) head: u32,
    /// The lowest vertex that a back edge reaches from this edge or above it; the tail, if none is lower.
    pub(super) low: u32,
}

/// A depth-first forest with its back edges. Vertices are renumbered in preorder: along a tree path these numbers
/// compare as heights do, and the later searches find them close together in memory.
pub(super) struct Palm {
    /// The input's name for each vertex.
    pub(super) label: Vec<u32>,
    /// The edges that leave each vertex, the outermost first.
    pub(super) leaving: Groups<Oriented>,
}

/// A vertex on the path of the first search.
struct Visit {
    vertex: u32,
    parent: u32,
    unread: std::ops::Range<u32>,
    /// The two lowest vertices reached from the subtree, with the parent standing in for those that are missing.
    lowest: [u32; 2],
}

impl Visit {
    fn reach(&mut self, w: u32) {
        let [low, second] = self.lowest;
        if w != low {
            self.lowest = [low.min(w), second.min(low.max(w))];
        }
    }
}

/// A move of a depth-first search.
pub(super) enum Step {
    /// Enters a child.
    Down { tail: u32, head: u32 },
    /// Looks along a back edge.
    Back { tail: u32, edge: u32 },
    /// Returns over a tree edge.
    Up { tail: u32, edge: u32 },
}

impl Palm {
    pub(super) fn new(neighbours: &Groups<u32>) -> Self {
        let n = neighbours.keys();
        let (mut number, mut label) = (vec![NONE; n as usize], Vec::with_capacity(n as usize));
        // An edge that returns to two vertices below its tail must nest inside one that returns only to the lower.
        let mut edges: Vec<(u32, (u32, Oriented))> = Vec::with_capacity(neighbours.items.len() / 2);
        let mut orient = |tail, head, low, is_chordal| {
            edges.push((2 * low + u32::from(is_chordal), (tail, Oriented { head, low })));
        };
        let mut enter = |v: u32, parent: u32, number: &mut [u32]| {
            number[v as usize] = label.len() as u32;
            label.push(v);
            let unread = neighbours.starts[v as usize]..neighbours.starts[v as usize + 1];
            Visit { vertex: number[v as usize], parent, unread, lowest: [parent; 2] }
        };
        let mut path = Vec::new();
        for root in 0..n {
            if number[root as usize] == NONE {
                path.push(enter(root, NONE, &mut number));
            }
            while let Some(visit) = path.last_mut() {
                let (v, parent) = (visit.vertex, visit.parent);
                if let Some(arc) = visit.unread.next() {
                    let neighbour = neighbours.items[arc as usize];
                    let w = number[neighbour as usize];
                    if w == NONE {
                        path.push(enter(neighbour, v, &mut number));
                    } else if w < v && w != parent {
                        orient(v, w, w, false);
                        visit.reach(w);
                    }
                } else {
                    let [low, second] = visit.lowest;
                    path.pop();
                    if let Some(below) = path.last_mut() {
                        orient(parent, v, low, second < parent);
                        below.reach(low);
                        below.reach(second);
                    }
                }
            }
        }
        let by_nesting = Groups::new(2 * n, edges.iter().copied()).items;
        drop(edges);
        Self { label, leaving: Groups::new(n, by_nesting.iter().copied()) }
    }

    /// Searches the forest again, taking the edges in the order of `leaving`.
    pub(super) fn search(&self) -> impl Iterator<Item = Step> {
        let starts = &self.leaving.starts;
        let (mut path, mut entered) = (Vec::<(u32, u32)>::new(), 0);
        std::iter::from_fn(move || {
            loop {
                let Some((tail, edge)) = path.last_mut() else {
                    // Each tree has consecutive numbers, and its root has the first.
                    (entered < self.leaving.keys()).then(|| path.push((entered, starts[entered as usize])))?;
                    entered += 1;
                    continue;
                };
                let tail = *tail;
                if *edge < starts[tail as usize + 1] {
                    let head = self.leaving.items[*edge as usize].head;
                    if head < tail {
                        *edge += 1;
                        return Some(Step::Back { tail, edge: *edge - 1 });
                    }
                    entered += 1;
                    path.push((head, starts[head as usize]));
                    return Some(Step::Down { tail, head });
                }
                path.pop();
                if let Some((tail, edge)) = path.last_mut() {
                    *edge += 1;
                    return Some(Step::Up { tail: *tail, edge: *edge - 1 });
                }
            }
        })
    }
}
