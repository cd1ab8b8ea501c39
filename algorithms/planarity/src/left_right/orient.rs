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

/// What the first search needs of a vertex of the input, side by side so that one cache miss brings both.
struct Node {
    number: u32,
    first_arc: u32,
}

/// Touches the nodes and arcs of these vertices without a branch on any, so that their cache misses overlap.
#[inline]
fn warm_cache(arcs: &[u32], nodes: &[Node], vertices: &[u32]) {
    let first_heads = vertices.iter().map(|&vertex| arcs[nodes[vertex as usize].first_arc as usize]);
    std::hint::black_box(first_heads.fold(0, |all, head| all ^ head));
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

/// Groups edges by tail, each group by depth of nesting. They come with that depth for their `low`, which is half of it.
///
/// A short group is sorted where it lies. The long ones share one counting sort, which keeps the time linear.
fn by_tail_and_nesting(vertices: u32, edges: &[(u32, Oriented)]) -> Groups<Oriented> {
    const SHORT: usize = 32;
    let (mut leaving, mut of_long_groups) = (Groups::new(vertices, edges.iter().copied()), Vec::new());
    for tail in 0..vertices {
        let range = leaving.range(tail);
        match &mut leaving.items[range] {
            short if short.len() <= SHORT => short.sort_by_key(|edge| edge.low),
            long => of_long_groups.extend(long.iter().map(|&edge| (edge.low, (tail, edge)))),
        }
    }
    if !of_long_groups.is_empty() {
        let mut next = leaving.starts.clone();
        for (tail, edge) in Groups::new(2 * vertices, of_long_groups.iter().copied()).items {
            leaving.items[next[tail as usize] as usize] = edge;
            next[tail as usize] += 1;
        }
    }
    leaving.items.iter_mut().for_each(|edge| edge.low /= 2);
    leaving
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
        let mut label = Vec::with_capacity(n as usize);
        let mut nodes = Vec::from_iter(neighbours.starts.iter().map(|&first_arc| Node { number: NONE, first_arc }));
        let mut edges = Vec::with_capacity(neighbours.items.len() / 2);
        let mut orient = |tail, head, low, is_chordal| {
            // An edge that returns to two vertices below its tail must nest inside one that returns only to the lower.
            edges.push((tail, Oriented { head, low: 2 * low + u32::from(is_chordal) }));
        };
        let mut enter = |v: u32, parent: u32, nodes: &mut [Node]| {
            let vertex = label.len() as u32;
            nodes[v as usize].number = vertex;
            label.push(v);
            let unread = nodes[v as usize].first_arc..nodes[v as usize + 1].first_arc;
            warm_cache(&neighbours.items, nodes, &neighbours.items[unread.start as usize..unread.end as usize]);
            Visit { vertex, parent, unread, lowest: [parent; 2] }
        };
        let mut path = Vec::new();
        for root in 0..n {
            if nodes[root as usize].number == NONE {
                path.push(enter(root, NONE, &mut nodes));
            }
            while let Some(visit) = path.last_mut() {
                let (v, parent) = (visit.vertex, visit.parent);
                if let Some(arc) = visit.unread.next() {
                    let neighbour = neighbours.items[arc as usize];
                    let w = nodes[neighbour as usize].number;
                    if w == NONE {
                        path.push(enter(neighbour, v, &mut nodes));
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
        Self { label, leaving: by_tail_and_nesting(n, &edges) }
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
