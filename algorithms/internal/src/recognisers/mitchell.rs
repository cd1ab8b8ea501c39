//! Mitchell's test (chapter 3 of the thesis).
//!
//! It needs a biconnected graph, so it runs on the disjoint union of the blocks: the top of block `b` is copied as
//! vertex `n + b`. All blocks then share LIST, PAIRS and EDGES, and the bucket sort is done once.

use pdmlab_graph::{NONE, Vertex};
use pdmlab_simulator::Result;

use super::chains::{Chain, Chains};
use super::most_edges;
use super::reduction::Reduction;
use crate::stack::List;
use crate::{Array, Blocks, Graph, Storage};

/// The blocks, or the whole graph as one if it is said to be biconnected or has 2n − 3 edges.
struct Union<S: Storage> {
    blocks: Option<Blocks<S>>,
    n: u32,
}

impl<S: Storage> Union<S> {
    fn count(&self) -> u32 {
        self.blocks.as_ref().map_or(1, Blocks::count)
    }

    fn top(&self, block: u32) -> Result<Vertex> {
        self.blocks.as_ref().map_or(Ok(0), |blocks| blocks.top(block))
    }

    fn block_of(&self, copy: Vertex) -> Result<u32> {
        match (copy.checked_sub(self.n), &self.blocks) {
            (Some(block), _) => Ok(block),
            (None, Some(blocks)) => blocks.above(copy),
            (None, None) => Ok(if copy == 0 { NONE } else { 0 }),
        }
    }

    /// The copies that an edge joins.
    fn ends(&self, u: Vertex, v: Vertex) -> Result<[Vertex; 2]> {
        let block = self.blocks.as_ref().map_or(Ok(0), |blocks| blocks.of_edge(u, v))?;
        let top = self.top(block)?;
        Ok([u, v].map(|end| if end == top { self.n + block } else { end }))
    }
}

fn ascending([u, v]: [Vertex; 2]) -> [Vertex; 2] {
    [u.min(v), u.max(v)]
}

/// The two-pass bucket sort of step 7.
fn bucket_sort<S: Storage>(storage: &S, pairs: &mut List<S, [Vertex; 2]>, vertices: u32) -> Result<()> {
    fn pass<S: Storage>(
        storage: &S,
        from: &impl Array<[Vertex; 2]>,
        to: &mut impl Array<[Vertex; 2]>,
        end: usize,
        vertices: u32,
    ) -> Result<()> {
        let mut starts = storage.filled(vertices, 0u32)?;
        (0..from.count()).try_for_each(|index| starts.update(from.at(index)?[end], |count| *count += 1))?;
        (0..vertices)
            .try_fold(0, |start, bucket| starts.update(bucket, |count| start + std::mem::replace(count, start)))?;
        (0..from.count()).try_for_each(|index| {
            let pair = from.at(index)?;
            to.set(starts.update(pair[end], |start| std::mem::replace(start, *start + 1))?, pair)
        })
    }
    let mut spare = storage.filled(pairs.count(), [0; 2])?;
    pass(storage, pairs, &mut spare, 1, vertices)?;
    pass(storage, &spare, pairs, 0, vertices)
}

/// Algorithm 8 on sorted lists. It counts multiplicity: an edge under two triangles must be listed twice.
fn is_contained(pairs: &impl Array<[Vertex; 2]>, edges: &impl Array<[Vertex; 2]>) -> Result<bool> {
    let mut matched = 0;
    for index in 0..edges.count() {
        matched += u64::from(matched < pairs.count() && pairs.at(matched)? == edges.at(index)?);
    }
    Ok(matched == pairs.count())
}

pub(super) fn boundary_order<S: Storage>(
    storage: &S,
    graph: &Graph<S>,
    is_biconnected: bool,
    order: &mut S::Array<Vertex>,
) -> Result<bool> {
    let n = graph.vertices();
    // With 2n - 3 edges this is the test for maximal outerplanarity (section 3.1): every pair must be an edge already.
    let is_maximal_test = n >= 2 && graph.edges() == most_edges(n);
    let needs_blocks = !is_biconnected && !is_maximal_test;
    let union = Union { blocks: needs_blocks.then(|| Blocks::of(storage, graph)).transpose()?, n };
    let copies = n + union.count();
    let mut reduction = Reduction::new(storage, copies, graph.edges())?;
    let mut edges = List::<S, [Vertex; 2]>::new(storage, graph.edges() + u64::from(copies))?;
    // For each block: how many vertices it has left, and its last pair.
    let mut states = storage.filled(union.count(), [1, 0, 0])?;
    for u in 0..n {
        if let block = union.block_of(u)?
            && block != NONE
        {
            states.update(block, |[left, ..]| *left += 1)?;
        }
        for arc in graph.arcs(u)? {
            if let (v, _) = graph.arc(arc)?
                && u < v
            {
                let ends = union.ends(u, v)?;
                reduction.add(ends, 0)?;
                edges.push(ascending(ends))?;
                states.update(union.block_of(ends[0])?, |state| state[1..].copy_from_slice(&ends))?;
            }
        }
    }

    reduction.list_candidates()?;
    let (mut pairs, mut removals) =
        (List::<S, [Vertex; 2]>::new(storage, n)?, List::<S, [Vertex; 3]>::new(storage, n)?);
    while let Some(node) = reduction.next_candidate()? {
        let add_if_new =
            |ends, _, present: Option<u32>| if present.is_none() { edges.push(ascending(ends)) } else { Ok(()) };
        let Some(incident @ [Some(near), Some(next)]) = reduction.settle(node, add_if_new)? else { continue };
        let pair = [near.neighbour, next.neighbour];
        reduction.remove(node, incident)?;
        if !is_maximal_test {
            reduction.defer(pair, 0)?;
        }
        pairs.push(ascending(pair))?;
        removals.push([node, pair[0], pair[1]])?;
        states.update(union.block_of(node)?, |state| *state = [state[0] - 1, pair[0], pair[1]])?;
    }

    let mut following = storage.filled(copies, NONE)?;
    for block in 0..union.count() {
        let [2, near, next] = states.at(block)? else { return Ok(false) };
        // The last edge has no triangle above it, so it may have two below.
        edges.push(ascending([near, next]))?;
        following.set(near, next)?;
        following.set(next, near)?;
    }
    bucket_sort(storage, &mut edges, copies)?;
    bucket_sort(storage, &mut pairs, copies)?;
    if !is_contained(&pairs, &edges)? {
        return Ok(false);
    }

    // Put back in reverse, each vertex goes between its two neighbours on the boundary.
    while let Some([node, near, next]) = removals.pop()? {
        let before = if following.at(near)? == next { near } else { next };
        let after = following.update(before, |after| std::mem::replace(after, node))?;
        following.set(node, after)?;
    }
    join_blocks(storage, &union, &following, order).map(|()| true)
}

/// Each block's cycle goes right after its top.
fn join_blocks<S: Storage>(
    storage: &S,
    union: &Union<S>,
    following: &S::Array<Vertex>,
    order: &mut S::Array<Vertex>,
) -> Result<()> {
    let (n, mut chains) = (union.n, Chains::new(storage, union.n)?);
    let mut hanging = List::<S, Chain>::new(storage, n)?;
    (0..n).try_for_each(|vertex| hanging.push(Chain::of(vertex)))?;
    for block in 0..union.count() {
        let top = union.top(block)?;
        let (mut chain, mut vertex) = (hanging.at(top)?, following.at(n + block)?);
        while vertex < n {
            (chain, vertex) = (chains.join([chain, hanging.at(vertex)?])?, following.at(vertex)?);
        }
        hanging.set(top, chain)?;
    }
    let add_if_root = |whole, vertex| {
        if union.block_of(vertex)? == NONE { chains.join([whole, hanging.at(vertex)?]) } else { Ok(whole) }
    };
    let whole = (0..n).try_fold(Chain::EMPTY, add_if_root)?;
    chains.walk(whole, |position, vertex| order.set(position, vertex))
}
