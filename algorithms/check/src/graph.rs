//! The checkers' own graph.

/// A simple graph in memory, as sorted lists of arcs. An undirected edge is two arcs.
pub struct Graph {
    starts: Vec<usize>,
    arcs: Vec<(u32, u32, f64)>,
}

impl Graph {
    /// A directed graph on `0..vertices`, from `(tail, head, length)`. Infinitely long arcs are left out.
    pub fn directed(vertices: u32, arcs: impl IntoIterator<Item = (u32, u32, f64)>) -> Self {
        let mut arcs: Vec<_> = arcs.into_iter().filter(|arc| arc.2.is_finite()).collect();
        arcs.sort_unstable_by_key(|&(u, v, _)| u64::from(u) << 32 | u64::from(v));
        let mut starts = vec![0; vertices as usize + 1];
        arcs.iter().for_each(|arc| starts[arc.0 as usize + 1] += 1);
        (0..vertices as usize).for_each(|v| starts[v + 1] += starts[v]);
        Self { starts, arcs }
    }

    /// An undirected graph on `0..vertices`, in which every edge has length 1.
    pub fn undirected(vertices: u32, edges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        Self::directed(vertices, edges.into_iter().flat_map(|(u, v)| [(u, v, 1.0), (v, u, 1.0)]))
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn arcs(&self) -> &[(u32, u32, f64)] {
        &self.arcs
    }

    pub(crate) fn arcs_from(&self, u: u32) -> &[(u32, u32, f64)] {
        self.starts.get(u as usize..u as usize + 2).map_or(&[], |range| &self.arcs[range[0]..range[1]])
    }

    pub(crate) fn neighbours(&self, u: u32) -> impl ExactSizeIterator<Item = u32> {
        self.arcs_from(u).iter().map(|arc| arc.1)
    }

    /// The length of the arc from `u` to `v`, if there is one.
    pub(crate) fn length(&self, u: u32, v: u32) -> Option<f64> {
        let arcs = self.arcs_from(u);
        arcs.binary_search_by_key(&v, |arc| arc.1).ok().map(|index| arcs[index].2)
    }

    /// The least vertex of each vertex's component, once the `removed` ones are gone; `None` for those.
    pub(crate) fn components_without(&self, removed: impl Fn(u32) -> bool) -> Vec<Option<u32>> {
        let mut component = vec![None; self.len()];
        for first in 0..self.len() as u32 {
            let mut waiting = vec![first];
            while let Some(u) = waiting.pop() {
                if !removed(u) && component[u as usize].is_none() {
                    component[u as usize] = Some(first);
                    waiting.extend(self.neighbours(u));
                }
            }
        }
        component
    }
}
