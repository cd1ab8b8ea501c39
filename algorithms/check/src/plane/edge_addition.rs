//! A second opinion on planarity: Boyer and Myrvold's edge addition, cut down to the decision.
//!
//! Vertices are numbered in depth-first preorder and handled from the last to the first. What is embedded so far is a
//! set of blocks, of which only the outer cycles are kept. The root of the block that holds the tree edge into `c` is
//! a stand-in for the parent, node `n + c`. Node `x` has two ports, `2x` and `2x + 1`, towards its neighbours on its
//! cycle; they have no orientation, so no block needs to be flipped.

use crate::Graph;

const NONE: usize = usize::MAX;

/// Whether an undirected graph is planar. O(n log n) time.
///
/// It shares no method with the left-right test, and so can confirm an answer of "not planar".
pub fn is_planar(graph: &Graph) -> bool {
    let n = graph.len();
    if n >= 3 && graph.arcs().len() > 6 * n - 12 {
        return false;
    }
    let mut blocks = Blocks::new(search(graph));
    (0..n).rev().all(|v| blocks.add_edges_down_from(v))
}

#[derive(Default)]
struct Vertex {
    parent: usize,
    /// The descendants that back edges join it to.
    descendants: Vec<usize>,
    /// The least of itself and the ancestors that back edges join it to.
    least_ancestor: usize,
    /// The least such ancestor in its subtree.
    lowpoint: usize,
    /// Children whose blocks may still be apart from its own, the least lowpoint last.
    apart: Vec<usize>,
    /// Whether its block has become one with its parent's.
    is_merged: bool,
    /// Whether it has an edge to the current vertex that is still to be added.
    awaits_edge: bool,
    /// Children whose blocks hold such edges: those that need nothing later, and those that do.
    pertinent: [Vec<usize>; 2],
}

fn search(graph: &Graph) -> Vec<Vertex> {
    let (mut number, mut vertices) = (vec![NONE; graph.len()], Vec::<Vertex>::with_capacity(graph.len()));
    let mut waiting: Vec<_> = (0..graph.len() as u32).map(|root| (root, NONE)).collect();
    while let Some((label, parent)) = waiting.pop() {
        if number[label as usize] != NONE {
            continue;
        }
        let (v, mut least_ancestor) = (vertices.len(), vertices.len());
        for neighbour in graph.neighbours(label).filter(|&neighbour| neighbour != label) {
            match number[neighbour as usize] {
                NONE => waiting.push((neighbour, v)),
                ancestor if ancestor != parent => {
                    vertices[ancestor].descendants.push(v);
                    least_ancestor = least_ancestor.min(ancestor);
                }
                _ => (),
            }
        }
        number[label as usize] = v;
        vertices.push(Vertex { parent, least_ancestor, lowpoint: least_ancestor, ..Vertex::default() });
    }
    for v in (0..vertices.len()).rev() {
        let mut children = std::mem::take(&mut vertices[v].apart);
        children.sort_unstable_by_key(|&child| std::cmp::Reverse(vertices[child].lowpoint));
        vertices[v].apart = children;
        let Vertex { parent, lowpoint, .. } = vertices[v];
        if let Some(parent) = vertices.get_mut(parent) {
            parent.lowpoint = parent.lowpoint.min(lowpoint);
            parent.apart.push(v);
        }
    }
    vertices
}

struct Blocks {
    vertices: Vec<Vertex>,
    /// The port that each port faces.
    facing: Vec<usize>,
    /// The last vertex on whose behalf each node was climbed over.
    climbed_for: Vec<usize>,
    current: usize,
}

impl Blocks {
    fn new(vertices: Vec<Vertex>) -> Self {
        let n = vertices.len();
        let facing = (2 * n..4 * n).chain(0..2 * n).collect();
        Self { vertices, facing, climbed_for: vec![NONE; 2 * n], current: NONE }
    }

    fn add_edges_down_from(&mut self, v: usize) -> bool {
        self.current = v;
        let descendants = std::mem::take(&mut self.vertices[v].descendants);
        descendants.iter().for_each(|&w| self.climb(w));
        while let Some(child) = self.take_pertinent_child(v) {
            let root = self.vertices.len() + child;
            if !(self.descend(2 * root) && self.descend(2 * root + 1)) {
                return false;
            }
        }
        descendants.iter().all(|&w| !self.vertices[w].awaits_edge)
    }

    /// Marks the blocks between `w` and the current vertex. Going both ways round each costs twice the shorter way.
    fn climb(&mut self, w: usize) {
        let n = self.vertices.len();
        self.vertices[w].awaits_edge = true;
        let mut ports = [2 * w, 2 * w + 1];
        while ports[0] / 2 != self.current && ports.iter().all(|port| self.climbed_for[port / 2] != self.current) {
            ports.iter().for_each(|port| self.climbed_for[port / 2] = self.current);
            ports = match ports.iter().find_map(|port| (port / 2).checked_sub(n)) {
                Some(child) => {
                    let Vertex { parent, lowpoint, .. } = self.vertices[child];
                    self.vertices[parent].pertinent[usize::from(lowpoint < self.current)].push(child);
                    [2 * parent, 2 * parent + 1]
                }
                None => ports.map(|port| self.facing[port] ^ 1),
            };
        }
    }

    /// Walks one way round from a root and adds edges, until a vertex must stay outside. Fails if that blocks the way
    /// to an edge in a block that has been entered.
    fn descend(&mut self, start: usize) -> bool {
        let (mut port, mut owes_edge) = (self.facing[start], false);
        while port / 2 < self.vertices.len() {
            let w = port / 2;
            if std::mem::take(&mut self.vertices[w].awaits_edge) {
                self.join(start, port);
                owes_edge = false;
            }
            if let Some(child) = self.take_pertinent_child(w) {
                let root = self.vertices.len() + child;
                let [first, second] = [2 * root, 2 * root + 1].map(|exit| self.urgency(self.facing[exit] / 2));
                let exit = 2 * root + usize::from(second > first);
                self.vertices[child].is_merged = true;
                self.join(port, self.facing[exit ^ 1]);
                (port, owes_edge) = (self.facing[exit], true);
            } else if self.is_needed_later(w) {
                // Nothing will need the vertices passed since the last edge, so later walks may skip them.
                self.join(start, port);
                break;
            } else {
                port = self.facing[port ^ 1];
            }
        }
        !owes_edge
    }

    fn join(&mut self, a: usize, b: usize) {
        (self.facing[a], self.facing[b]) = (b, a);
    }

    fn take_pertinent_child(&mut self, w: usize) -> Option<usize> {
        self.vertices[w].pertinent.iter_mut().find_map(Vec::pop)
    }

    /// A walk best turns towards a vertex that it can pass, and else towards one that has an edge to add.
    fn urgency(&mut self, w: usize) -> (bool, bool) {
        let vertex = &self.vertices[w];
        let is_pertinent = vertex.awaits_edge || vertex.pertinent.iter().any(|children| !children.is_empty());
        (!self.is_needed_later(w), is_pertinent)
    }

    /// Whether `w`, or a block that hangs from it, has an edge to an ancestor of the current vertex.
    fn is_needed_later(&mut self, w: usize) -> bool {
        while self.vertices[w].apart.last().is_some_and(|&child| self.vertices[child].is_merged) {
            self.vertices[w].apart.pop();
        }
        let Vertex { least_ancestor, apart, .. } = &self.vertices[w];
        *least_ancestor < self.current
            || apart.last().is_some_and(|&child| self.vertices[child].lowpoint < self.current)
    }
}
