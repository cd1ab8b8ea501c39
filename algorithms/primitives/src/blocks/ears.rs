//! Open ears.
//!
//! Each edge outside the forest makes one ear: the part of its cycle that no earlier cycle has. Cycles are ordered
//! by their top, and then by the lower turn of their sides. That side is already covered by then, so the ear is open.

use std::cmp::Reverse;

use pdmlab_graph::{Edge, EdgeList, NONE, Weight};
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stack, Stream, Writer, source};

use super::siblings::{Cycle, Families};
use super::{ANCHORED, families, name_blocks, split_edges};
use crate::Workspace;
use crate::forest::Forest;
use crate::join::{rename_ends, rename_ends_by};

/// An open ear decomposition of every block. Vertices are named by their preorder numbers in `forest`.
///
/// Within a block, ears come in the order of their numbers. The first is a single tree edge, and has the number that
/// names the block, below `n`. Ear `n + i` is the one with the edge `closing[i]`.
pub struct Ears {
    /// A spanning forest.
    pub forest: Forest,
    /// The block of the tree edge above each node; [`NONE`] for a root.
    pub blocks: Stream<u32>,
    /// The ear of the tree edge above each node; [`NONE`] for a root.
    pub tree_ears: Stream<u32>,
    /// The one edge outside the forest of each ear after the first, with `u < v`.
    pub closing: Stream<Edge>,
    /// The two ends of each of those ears, with `u < v`. They equal `closing` where the ear is that edge alone.
    pub ends: Stream<Edge>,
}

impl Ears {
    /// As [`open_ear_decomposition`], from a scan of the edges.
    #[doc(hidden)]
    pub fn of(machine: &Machine, vertices: u32, edge_count: u64, edges: Boxed<Edge>) -> Result<Self> {
        if edge_count + u64::from(vertices) >= NONE.into() {
            return Err(pdmlab_simulator::Error::input("the graph has too many edges to number its ears in 32 bits"));
        }
        let (forest, families, blocks) = machine.phase("blocks", || {
            let (spanning, others) = split_edges(machine, vertices, edges)?;
            let forest = machine.phase("root forest", || Forest::root(machine, &spanning, &Stream::empty(machine)))?;
            drop(spanning);
            let others = machine.phase("renumber", || renumber(machine, others, &forest))?;
            let families = machine.phase("cycles", || families(machine, &forest, &others, true))?;
            let blocks = machine.phase("name blocks", || name_blocks(machine, &forest, &families))?;
            Ok::<_, pdmlab_simulator::Error>((forest, families, blocks))
        })?;
        machine.phase("open ear decomposition", || {
            let closing = machine.phase("order cycles", || order_cycles(machine, families))?;
            let mut ears =
                Ears { forest, blocks, closing, tree_ears: Stream::empty(machine), ends: Stream::empty(machine) };
            (ears.tree_ears, ears.ends) = machine.phase("assign tree edges", || assign_tree_edges(machine, &ears))?;
            Ok(ears)
        })
    }

    /// Scans the edges of the forest, with `u < v` and the ear as the weight.
    pub fn tree_edges(&self) -> Result<impl Source<Item = Edge<u32>> + use<>> {
        let nodes = self.forest.nodes.scan()?.zip(self.tree_ears.scan()?).numbered();
        Ok(nodes
            .filter_map(|(v, (node, ear))| (node.parent != NONE).then_some(Edge { u: node.parent, v, weight: ear })))
    }

    /// Scans the other edges in the same form, in the order of their ears.
    pub fn closing_edges(&self) -> Result<impl Source<Item = Edge<u32>> + use<>> {
        let first = self.forest.nodes.len() as u32;
        Ok(self.closing.scan()?.numbered().map(move |(index, edge)| edge.with_weight(first + index)))
    }
}

/// An open ear decomposition of every block of a graph, in shared passes.
pub fn open_ear_decomposition<W: Weight>(machine: &Machine, graph: &EdgeList<W>) -> Result<Ears> {
    Ears::of(machine, graph.vertices, graph.edges.len(), graph.plain_edges()?)
}

/// Edges in preorder numbers with `u < v`, by ascending `v`.
fn renumber(machine: &Machine, edges: Stream<Edge>, forest: &Forest) -> Result<Stream<Edge>> {
    let (numbers, work) = (forest.preorder_numbers(machine)?, Workspace::new(machine, 2));
    work.sort(rename_ends(&work, edges.scan()?, &numbers)?.map(Edge::ascending), |edge| edge.v)?.store(machine)
}

/// Orders the cycles of the large families, and puts them in their places among the others.
fn order_cycles(machine: &Machine, families: Families) -> Result<Stream<Edge>> {
    let Families { closing, cycles, roles, .. } = families;
    if cycles.is_empty() {
        return Ok(closing);
    }
    let work = Workspace::new(machine, 3);
    let mut ordered = work.sorter(|&[top, turn, ..]: &[u32; 4]| (top, turn))?;
    let mut unanchored = Writer::new(machine)?;
    cycles.scan()?.for_each(|Cycle { top, ends: [u, v], sides: [a, b] }| match a.min(b) {
        ANCHORED => ordered.push([top, 0, u, v]),
        _ => unanchored.push(Edge { u: a, v: b, weight: [top, u, v] }),
    })?;
    rename_ends_by(&work, unanchored.finish()?.scan()?, &roles, |role| role.turn)?.for_each(|turns| {
        let [top, u, v] = turns.weight;
        ordered.push([top, turns.u.min(turns.v), u, v])
    })?;
    let (mut ordered, mut all) = (ordered.finish()?.peekable(), Writer::new(machine)?);
    closing.scan()?.for_each(|edge| match edge.ends() {
        (top, NONE) => source::from_fn(|| ordered.pull_if(|cycle| cycle[0] == top))
            .for_each(|[_, _, u, v]| all.push(Edge::new(u, v))),
        _ => all.push(edge),
    })?;
    all.finish()
}

/// Both halves of each ear climb the forest. Where several meet, the earliest goes on and the others end.
fn assign_tree_edges(machine: &Machine, ears: &Ears) -> Result<(Stream<u32>, Stream<Edge>)> {
    let work = Workspace::new(machine, 2);
    let halves = ears.closing_edges()?.flat_map(|edge| [Pair(edge.u, edge.weight), Pair(edge.v, edge.weight)]);
    let mut starting = work.sort(halves, |&Pair(node, _)| Reverse(node))?.peekable();
    let mut ends = work.sorter(|&Pair(ear, node): &Pair<u32, u32>| (ear, node))?;
    let mut climbing = Stack::<Pair<u32, u32>>::new(machine)?;
    let tree_ears =
        ears.forest.scan_backward()?.zip(ears.blocks.reversed().scan()?).try_map(|((number, node), block)| {
            // Nothing passes a root, or the first edge of a block.
            let is_stop = block == NONE || block == number;
            let mut own = if is_stop { block } else { NONE };
            let mut meet = |mut ear: u32| {
                if !is_stop && ear < own {
                    std::mem::swap(&mut ear, &mut own);
                }
                if ear == NONE { Ok(()) } else { ends.push(Pair(ear, number)) }
            };
            source::from_fn(|| starting.pull_if(|&Pair(at, _)| at == number)).for_each(|Pair(_, ear)| meet(ear))?;
            source::from_fn(|| climbing.pop_if(|&Pair(at, _)| at == number)).for_each(|Pair(_, ear)| meet(ear))?;
            if !is_stop {
                climbing.push(Pair(node.parent, own))?;
            }
            Ok(own)
        });
    let tree_ears = tree_ears.store(machine)?.reversed();
    drop((starting, climbing));
    let mut ends = ends.finish()?;
    let ends =
        source::iter(0..ears.closing.len()).try_map(|_| Ok(Edge::new(ends.expect_next()?.1, ends.expect_next()?.1)));
    Ok((tree_ears, ends.store(machine)?))
}
