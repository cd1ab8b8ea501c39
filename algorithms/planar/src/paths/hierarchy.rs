//! The distances among the boundary vertices of a large region, in memory, by a contraction hierarchy (Geisberger, Sanders,
//! Schultes and Delling).
//!
//! Vertices of low degree are removed one by one, and *shortcuts* between their neighbours keep all other distances. The
//! inner ones go first, and are forgotten. Later ones keep their arcs, which all lead to vertices that were removed later or
//! are left in the *core*. A shortest path then rises to the core and falls again, so a row of the matrix takes one sweep
//! up, a search of the core, and one sweep down.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pdmlab_graph::{Edge, Length, TwoWay, Weight};
use pdmlab_primitives::Key;
use pdmlab_simulator::{Reader, Result, Source, outside_memory};

use crate::Region;

/// Building a hierarchy costs about as much as this many searches: by Dijkstra's algorithm, and by BFS.
const SEARCHES_TO_PAY: [u32; 2] = [160, 512];
/// The greatest degree at which an inner vertex is forgotten, and at which any vertex is removed.
const MOST_DEGREES: [usize; 2] = [12, 32];
/// A search for paths that make shortcuts needless settles this many vertices for each that it may save.
const SETTLED_FOR_A_DETOUR: usize = 2;
/// The arcs of a hub are too many to scan for each neighbour, so those stay, and such a search does not pass it.
const HUB_DEGREE: usize = 256;
/// What is charged for a vertex and for an edge, each with its place in a heap.
const VERTEX_BYTES: usize = 60;
const EDGE_BYTES: usize = 56;

#[derive(Clone, Copy)]
#[repr(C, packed)]
struct Arc<L> {
    head: u32,
    lengths: TwoWay<L>,
}

pub(super) struct Hierarchy<L> {
    /// An edge is at both its ends, until one of them is removed.
    arcs: Vec<Vec<Arc<L>>>,
    /// How many more edges the memory holds.
    room: usize,
    is_symmetric: bool,
    /// The removed vertices that kept their arcs, the earliest first.
    removed: Vec<u32>,
    core: Vec<u32>,
    distances: Vec<L>,
    /// The vertices that the last search has reached.
    reached: Vec<u32>,
    /// The bits of a distance, and a vertex.
    waiting: BinaryHeap<Reverse<(u64, u32)>>,
}

/// How many edges fit in `bytes` beside the vertices of a region.
fn most_edges(region: Region, bytes: usize) -> usize {
    bytes.saturating_sub(region.vertices as usize * VERTEX_BYTES) / EDGE_BYTES
}

fn least<L: Length>(one: L, other: L) -> L {
    if other < one { other } else { one }
}

impl<L: Length + Key> Hierarchy<L> {
    /// Whether it fits in `bytes`, and is likely to save time.
    pub(super) fn pays(region: Region, bytes: usize) -> bool {
        region.boundary >= SEARCHES_TO_PAY[usize::from(!L::WEIGHTED)]
            && most_edges(region, bytes) > region.edges as usize
    }

    /// Reads the edges of the next region, for which it must pay.
    pub(super) fn load<W: Weight<Length = L>>(
        region: Region,
        edges: &mut Reader<Edge<W>>,
        bytes: usize,
    ) -> Result<Self> {
        let vertices = region.vertices as usize;
        let most_edges = most_edges(region, bytes).min(4 * region.edges as usize);
        let mut hierarchy = Self {
            arcs: vec![Vec::new(); vertices],
            room: most_edges - region.edges as usize,
            is_symmetric: W::SYMMETRIC,
            removed: Vec::with_capacity(vertices),
            core: (0..region.vertices).collect(),
            distances: vec![L::INFINITE; vertices],
            reached: Vec::with_capacity(vertices),
            waiting: BinaryHeap::with_capacity(most_edges + vertices),
        };
        for _ in 0..region.edges {
            let Edge { u, v, weight } = edges.expect_next()?;
            hierarchy.add_edge(u, v, weight.lengths());
        }
        hierarchy.make_simple();
        hierarchy.remove_all(MOST_DEGREES[0], region.boundary, false);
        hierarchy.remove_all(MOST_DEGREES[1], 0, true);
        Ok(hierarchy)
    }

    fn add_edge(&mut self, u: u32, v: u32, lengths: TwoWay<L>) {
        for (tail, arc) in [(u, Arc { head: v, lengths }), (v, Arc { head: u, lengths: lengths.reversed() })] {
            self.arcs[tail as usize].reserve_exact(1);
            self.arcs[tail as usize].push(arc);
        }
    }

    /// Drops loops, and joins parallel edges.
    fn make_simple(&mut self) {
        for (tail, arcs) in (0..).zip(&mut self.arcs) {
            arcs.retain(|arc| { arc.head } != tail);
            outside_memory(|| arcs.sort_by_key(|arc| arc.head));
            arcs.dedup_by(|later, kept| {
                let is_parallel = { later.head } == { kept.head };
                if is_parallel {
                    kept.lengths = kept.lengths.parallel(later.lengths);
                }
                is_parallel
            });
        }
    }

    fn position(&self, tail: u32, head: u32) -> Option<usize> {
        self.arcs[tail as usize].iter().position(|arc| { arc.head } == head)
    }

    /// Removes the arc from `tail` to `head`, if there is one, but not its reverse.
    fn drop_arc(&mut self, tail: u32, head: u32) {
        if let Some(at) = self.position(tail, head) {
            self.arcs[tail as usize].swap_remove(at);
        }
    }

    /// Removes vertices from number `first` on, in rounds of rising degree.
    fn remove_all(&mut self, most_degree: usize, first: u32, keeps_arcs: bool) {
        let (mut core, mut degree) = (std::mem::take(&mut self.core), 2);
        while degree <= most_degree && !core.is_empty() {
            let before = core.len();
            core.retain(|&vertex| {
                let arcs = &self.arcs[vertex as usize];
                let goes = vertex >= first
                    && arcs.len() <= degree
                    && arcs.len().pow(2) / 2 <= self.room
                    && arcs.iter().all(|arc| self.arcs[arc.head as usize].len() < HUB_DEGREE);
                if goes {
                    self.remove(vertex, keeps_arcs);
                }
                !goes
            });
            degree += usize::from(16 * (before - core.len()) < before);
        }
        self.core = core;
    }

    fn remove(&mut self, vertex: u32, keeps_arcs: bool) {
        let arcs = std::mem::take(&mut self.arcs[vertex as usize]);
        arcs.iter().for_each(|arc| self.drop_arc(arc.head, vertex));
        for (at, entering) in arcs.iter().enumerate() {
            let onward = if self.is_symmetric { &arcs[at + 1..] } else { &arcs[..] };
            let detours = onward.iter().map(|arc| (arc.head, { entering.lengths.against }.plus(arc.lengths.along)));
            self.keep_distances(
                entering.head,
                detours.filter(|&(head, length)| head != { entering.head } && length < L::INFINITE),
            );
        }
        arcs.iter().for_each(|arc| self.arcs[arc.head as usize].shrink_to_fit());
        if keeps_arcs {
            self.arcs[vertex as usize] = arcs;
            self.removed.push(vertex);
        } else {
            self.room += arcs.len();
        }
    }

    /// Adds a shortcut from `tail` for each detour, unless a path is found that is no longer. It also drops the edges of
    /// `tail` that a path beats.
    fn keep_distances(&mut self, tail: u32, detours: impl Iterator<Item = (u32, L)> + Clone) {
        let Some(longest) = detours.clone().map(|(_, length)| length).reduce(|a, b| if a < b { b } else { a }) else {
            return;
        };
        self.reach(tail, L::ZERO);
        self.search(longest, SETTLED_FOR_A_DETOUR * (1 + detours.clone().count()), HUB_DEGREE);
        for at in (0..self.arcs[tail as usize].len()).rev() {
            let Arc { head, lengths: TwoWay { along, against } } = self.arcs[tail as usize][at];
            if self.distances[head as usize] < along && self.arcs[head as usize].len() < HUB_DEGREE {
                let against = if self.is_symmetric { L::INFINITE } else { against };
                self.replace_edge(tail, head, TwoWay { along: L::INFINITE, against });
            }
        }
        for (head, along) in detours {
            if along < self.distances[head as usize] {
                let known = self.position(tail, head).map(|at| self.arcs[tail as usize][at].lengths.against);
                let against = if self.is_symmetric { along } else { known.unwrap_or(L::INFINITE) };
                self.replace_edge(tail, head, TwoWay { along, against });
            }
        }
        self.reached.drain(..).for_each(|vertex| self.distances[vertex as usize] = L::INFINITE);
    }

    /// There may have been no edge, and there is none afterwards if both lengths are infinite.
    fn replace_edge(&mut self, u: u32, v: u32, lengths: TwoWay<L>) {
        match self.position(u, v).zip(self.position(v, u)) {
            None => {
                self.room -= 1;
                self.add_edge(u, v, lengths);
            }
            Some(_) if lengths == TwoWay::ABSENT => {
                self.room += 1;
                self.drop_arc(u, v);
                self.drop_arc(v, u);
                self.arcs[v as usize].shrink_to_fit();
            }
            Some((at_u, at_v)) => {
                self.arcs[u as usize][at_u].lengths = lengths;
                self.arcs[v as usize][at_v].lengths = lengths.reversed();
            }
        }
    }

    #[inline]
    fn reach(&mut self, vertex: u32, distance: L) {
        if std::mem::replace(&mut self.distances[vertex as usize], distance) == L::INFINITE {
            self.reached.push(vertex);
        }
        self.waiting.push(Reverse((distance.pack() as u64, vertex)));
    }

    /// Dijkstra's algorithm from the vertices that wait, among those that are not removed, and as far as the limits allow.
    fn search(&mut self, radius: L, most_settled: usize, most_degree: usize) {
        let mut settled = 0;
        while let Some(Reverse((bits, vertex))) = self.waiting.pop() {
            let (distance, degree) = (self.distances[vertex as usize], self.arcs[vertex as usize].len());
            if distance > radius || settled == most_settled {
                break;
            } else if distance.pack() as u64 != bits || degree > most_degree && settled > 0 {
                continue;
            }
            settled += 1;
            for at in 0..degree {
                let Arc { head, lengths } = self.arcs[vertex as usize][at];
                if distance.plus(lengths.along) < self.distances[head as usize] {
                    self.reach(head, distance.plus(lengths.along));
                }
            }
        }
        self.waiting.clear();
    }

    /// The distances within the region from one boundary vertex to all of them.
    pub(super) fn row(&mut self, from: u32, boundary: u32) -> &[L] {
        self.removed.iter().chain(&self.core).for_each(|&vertex| self.distances[vertex as usize] = L::INFINITE);
        self.distances[from as usize] = L::ZERO;
        for &vertex in &self.removed {
            let distance = self.distances[vertex as usize];
            for &Arc { head, lengths } in self.arcs[vertex as usize].iter().take_while(|_| distance < L::INFINITE) {
                self.distances[head as usize] = least(self.distances[head as usize], distance.plus(lengths.along));
            }
        }
        let entries = self.core.iter().map(|&vertex| (self.distances[vertex as usize], vertex));
        let entries = entries.filter(|&(distance, _)| distance < L::INFINITE);
        self.waiting.extend(entries.map(|(distance, vertex)| Reverse((distance.pack() as u64, vertex))));
        self.search(L::INFINITE, usize::MAX, usize::MAX);
        self.reached.clear();
        for &vertex in self.removed.iter().rev() {
            let from_above =
                |best, arc: &Arc<L>| least(best, self.distances[arc.head as usize].plus(arc.lengths.against));
            self.distances[vertex as usize] =
                self.arcs[vertex as usize].iter().fold(self.distances[vertex as usize], from_above);
        }
        &self.distances[..boundary as usize]
    }
}

#[cfg(test)]
mod tests {
    use pdmlab_graph::Unit;
    use pdmlab_testkit::{awkward_weight, machine, rng, store};
    use rand::RngExt;

    use super::super::region::Search;
    use super::*;

    /// On a grid with diagonals, holes, parallel edges and a hub, with memory to spare and with next to none.
    fn agrees_with_dijkstra<W: Weight<Length: Key>>(weight: impl Fn(f64, f64) -> W) -> Result<()> {
        let (machine, mut rng, side) = (machine(1, 64, 1 << 20), rng(1), 24);
        let name = |place: u32| (place * 7) % (side * side);
        let of_grid = (0..side * side).flat_map(|u| [1, side, side + 1].map(|step| (u, u + step)));
        let ends = of_grid.filter(|&(_, v)| v < side * side).map(|(u, v)| (name(u), name(v)));
        let spokes = (100..100 + HUB_DEGREE as u32 + 9).map(|v| (side * side, v));
        let mut edges = Vec::new();
        for (u, v) in ends.clone().chain(spokes).chain(ends.step_by(9)).chain([(70, 70)]) {
            let [along, against] = [(); 2].map(|()| awkward_weight(&mut rng));
            edges.extend(rng.random_bool(0.98).then(|| Edge { u, v, weight: weight(along, against) }));
        }
        let region = Region { vertices: side * side + 1, edges: edges.len() as u32, boundary: 60 };
        let edges = store(&machine, edges);
        for spare_edges in [1, 30, 1 << 20] {
            let bytes = region.vertices as usize * VERTEX_BYTES + (region.edges as usize + spare_edges) * EDGE_BYTES;
            let mut hierarchy = Hierarchy::load(region, &mut edges.scan()?, bytes)?;
            assert!(spare_edges == 1 || hierarchy.core.len() < region.vertices as usize * 3 / 4);
            let mut search = Search::load(region, &mut edges.scan()?)?;
            (0..region.boundary).for_each(|from| assert_eq!(hierarchy.row(from, 60), search.row(from, 60)));
        }
        Ok(())
    }

    #[test]
    fn its_rows_are_those_of_plain_searches() -> Result<()> {
        agrees_with_dijkstra(|_, _| Unit)?;
        agrees_with_dijkstra(|along, _| along)?;
        agrees_with_dijkstra(|along, against| TwoWay { along, against })?;
        agrees_with_dijkstra(|along, against| TwoWay {
            along,
            against: if against < 2.0 { f64::INFINITY } else { against },
        })
    }
}
