//! Biconnected components and open ear decompositions, of all blocks at once.
//!
//! Maon, Schieber and Vishkin, *Parallel ear decomposition search (EDS) and st-numbering in graphs*, made external
//! as in Chiang et al. The cost is that of two spanning forests and O(sort(N)) I/Os.
//!
//! Take any spanning forest, and name each tree edge by the child below it. Another edge closes a cycle, whose top
//! is the lowest common ancestor of its ends; the cycle passes one or two children of that top, its *sides*. A child
//! is *anchored* if some cycle passes both it and the edge above its parent. Join siblings that are sides of one
//! cycle. Then those joined to an anchored child are in their parent's block, and each other group starts a new one.

mod ears;

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};
pub use ears::{Ears, open_ear_decomposition};
use pdmlab_graph::{Edge, EdgeList, NONE, Unit, Vertex};
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Machine, Pair, Record, Result, Sink, Source, Stack, Stream, Writer};

use crate::Workspace;
use crate::connectivity::spanning_forest;
use crate::forest::{Ancestors, Forest};
use crate::join::{gather, label_ends, rename_ends, scatter};

/// All anchored children are one vertex of the sibling graph. Node 0 is a root, so its number is free.
const ANCHORED: u32 = 0;

/// The cycle of an edge outside the forest. All are preorder numbers.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Cycle {
    top: u32,
    ends: [u32; 2],
    /// The side toward each end, or [`ANCHORED`]. If the first end is the top, the other side stands for both.
    sides: [u32; 2],
}

/// Where a child stands among its siblings.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Role {
    /// Each child but the first of its group is joined to a sibling with a lower turn. The anchored have turn 0.
    turn: u32,
    /// The first of its group, which names the new block; or [`ANCHORED`].
    first: u32,
}

/// What blocks and ears are both read from.
struct Structure {
    forest: Forest,
    cycles: Stream<Cycle>,
    roles: Stream<Role>,
    /// The block of the edge above each node; [`NONE`] for a root.
    blocks: Stream<u32>,
}

impl Structure {
    fn of(
        machine: &Machine,
        vertices: u32,
        roots: &Stream<Vertex>,
        edges: &dyn Fn() -> Result<Boxed<'static, Edge>>,
    ) -> Result<Self> {
        let spanning = machine.phase("spanning forest", || spanning_forest(machine, vertices, edges()?))?;
        let forest = machine.phase("root forest", || Forest::root(machine, &spanning, roots))?;
        drop(spanning);
        let others = machine.phase("renumber", || other_edges(machine, edges()?, &forest))?;
        let (cycles, children) = machine.phase("cycles", || cycles(machine, &forest, &others))?;
        let roles = machine.phase("join siblings", || roles(machine, vertices, &cycles, &children))?;
        let blocks = machine.phase("name blocks", || {
            let mut ancestors = Ancestors::new(machine)?;
            let named = forest.nodes.scan()?.zip(roles.scan()?).try_map(|(node, role)| {
                ancestors
                    .visit(node.depth, |above| if role.first == ANCHORED { above.unwrap_or(NONE) } else { role.first })
            });
            named.store(machine)
        })?;
        Ok(Self { forest, cycles, roles, blocks })
    }
}

/// The edges outside the forest, in preorder numbers with `u < v`, by ascending `v`.
fn other_edges(machine: &Machine, edges: Boxed<Edge>, forest: &Forest) -> Result<Stream<Edge>> {
    let (numbers, work) = (forest.preorder_numbers(machine)?, Workspace::new(machine, 2));
    let edges = work.sort(rename_ends(&work, edges, &numbers)?.map(Edge::ascending), |edge| edge.v)?;
    forest
        .with_nodes(edges, |edge| edge.v)?
        .filter_map(|(edge, node)| (node.parent != edge.u).then_some(edge))
        .store(machine)
}

/// A child, with its parent and the end of its subtree.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Child {
    parent: u32,
    end: u32,
    /// Its number, or [`ANCHORED`].
    side: u32,
}

/// One pass up the forest finds the top and the later side of each cycle, as for lowest common ancestors, and which
/// children are anchored. A sort finds the earlier sides. The children come by descending parent, then ascending.
fn cycles(machine: &Machine, forest: &Forest, others: &Stream<Edge>) -> Result<(Stream<Cycle>, Stream<Child>)> {
    let work = Workspace::new(machine, 3);
    let mut by_earlier = work.sort(others.scan()?, |edge| Reverse(edge.u))?.peekable();
    let (mut by_later, mut open) = (others.reversed().scan()?.peekable(), work.priority_queue::<u32, u32>()?);
    let mut half_known = work.sorter(|&[top, earlier, ..]: &[u32; 4]| (Reverse(top), earlier))?;
    // For each subtree whose parent is to come: that parent, its range, and the range that its edges reach.
    let (mut subtrees, mut children) = (Stack::<[u32; 5]>::new(machine)?, Writer::new(machine)?);
    forest.scan_backward()?.for_each(|(top, node)| {
        let (end, mut low, mut high) = (top + node.size, top, top);
        while let Some(edge) = by_later.pull_if(|edge| edge.v == top)? {
            low = low.min(edge.u);
        }
        while let Some(edge) = by_earlier.pull_if(|edge| edge.u == top)? {
            high = high.max(edge.v);
            open.push(Pair(edge.v, edge.u))?;
        }
        while let Some([_, child, child_end, child_low, child_high]) = subtrees.pop_if(|&[parent, ..]| parent == top)? {
            (low, high) = (low.min(child_low), high.max(child_high));
            let side = if child_low < top || child_high >= end { ANCHORED } else { child };
            children.push(Child { parent: top, end: child_end, side })?;
            while let Some(Pair(later, earlier)) = open.pop_if(|later| later < child_end)? {
                half_known.push([top, earlier, later, side])?;
            }
        }
        if node.parent == NONE { Ok(()) } else { subtrees.push([node.parent, top, end, low, high]) }
    })?;
    drop((by_earlier, by_later, open, subtrees));

    let children = children.finish()?;
    let (half_known, mut candidates) = (half_known.finish()?, children.scan()?.peekable());
    let cycles = half_known.try_map(|[top, earlier, later, later_side]| {
        while candidates.pull_if(|child| child.parent > top || child.parent == top && child.end <= earlier)?.is_some() {
        }
        let earlier_side = candidates.peek()?.filter(|_| earlier != top).map_or(later_side, |child| child.side);
        Ok(Cycle { top, ends: [earlier, later], sides: [earlier_side, later_side] })
    });
    Ok((cycles.store(machine)?, children))
}

/// The table of roles: the preorder of a spanning forest of the sibling graph gives the turns.
fn roles(machine: &Machine, nodes: u32, cycles: &Stream<Cycle>, children: &Stream<Child>) -> Result<Stream<Role>> {
    let joins = cycles.scan()?.filter_map(|Cycle { sides: [a, b], .. }| (a != b).then_some(Edge::new(a, b)));
    let groups = Forest::root_trees(
        machine,
        &spanning_forest(machine, nodes, joins)?,
        &Stream::from_slice(machine, &[ANCHORED])?,
    )?;

    let (work, mut first) = (Workspace::new(machine, 1), ANCHORED);
    let joined = groups.nodes.scan()?.numbered().map(|(number, node)| {
        first = if node.parent == NONE { node.vertex } else { first };
        Pair(node.vertex, Role { turn: if node.vertex == ANCHORED { 0 } else { number + 2 }, first })
    });
    let alone = children
        .scan()?
        .filter_map(|Child { side, .. }| (side != ANCHORED).then_some(Pair(side, Role { turn: 1, first: side })));
    let later = |one: Role, other: Role| if one.turn < other.turn { other } else { one };
    gather(&work, nodes, joined.chain(alone), |_| Role { turn: 0, first: ANCHORED }, later)?.store(machine)
}

/// The biconnected components of a graph. A block is named by a number below that of the vertices. An
/// isolated vertex is no block.
pub struct Blocks<W = Unit> {
    /// Each edge with its block, in no particular order.
    pub edges: Stream<Pair<Edge<W>, u32>>,
    /// Each block, in ascending order, with its vertex that is nearest to the root of its component.
    pub tops: Stream<Pair<u32, Vertex>>,
    /// The cutpoints, in no particular order.
    pub cutpoints: Stream<Vertex>,
    /// The edges of the block-cutpoint tree: a cutpoint, and a block that holds it.
    pub tree: Stream<Pair<Vertex, u32>>,
}

/// The blocks, cutpoints and block-cutpoint tree of a graph. A component that has a vertex in `roots`, which ascend,
/// is rooted there.
pub fn biconnected_components<W: Record>(
    machine: &Machine,
    graph: &EdgeList<W>,
    roots: &Stream<Vertex>,
) -> Result<Blocks<W>> {
    let Structure { forest, blocks, .. } = Structure::of(machine, graph.vertices, roots, &|| graph.plain_edges())?;
    let (nodes, work) = (|| Ok(forest.nodes.scan()?.zip(blocks.scan()?).numbered()), Workspace::new(machine, 2));
    let edges = machine.phase("label edges", || {
        let table = scatter(&work, nodes()?.map(|(number, (node, block))| Pair(node.vertex, [number, block])))?;
        // An edge is in the block of the tree edge above its later end.
        label_ends(&work, graph.edges.scan()?, &table)?.map(|(edge, [u, v])| Pair(edge, u.max(v)[1])).store(machine)
    })?;

    machine.phase("cutpoints", || {
        let mut tops = Writer::new(machine)?;
        let mut hanging = work.sorter(|&Pair(top, _): &Pair<u32, u32>| top)?;
        forest.scan_with_parents(machine)?.zip(blocks.scan()?).numbered().for_each(
            |(number, ((node, parent), block))| {
                if block == number {
                    tops.push(Pair(block, parent)).and_then(|()| hanging.push(Pair(node.parent, block)))
                } else {
                    Ok(())
                }
            },
        )?;
        let (tops, mut hanging) = (tops.finish()?, hanging.finish()?.peekable());
        let (mut cutpoints, mut tree) = (Writer::new(machine)?, Writer::new(machine)?);
        nodes()?.for_each(|(number, (node, own))| {
            let mut next_block = || Ok(hanging.pull_if(|&Pair(top, _)| top == number)?.map(|Pair(_, block)| block));
            let first = if own == NONE { next_block()? } else { Some(own) };
            let Some((first, second)) = first.zip(next_block()?) else { return Ok(()) };
            cutpoints.push(node.vertex)?;
            [first, second].into_iter().try_for_each(|block| tree.push(Pair(node.vertex, block)))?;
            pdmlab_simulator::source::from_fn(next_block).for_each(|block| tree.push(Pair(node.vertex, block)))
        })?;
        Ok(Blocks { edges, tops, cutpoints: cutpoints.finish()?, tree: tree.finish()? })
    })
}
