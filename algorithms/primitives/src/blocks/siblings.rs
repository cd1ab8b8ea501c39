//! The sibling graph, one family at a time: the children of a node, and the cycles that have it as their top.
//!
//! A family that fits in memory is settled as soon as the pass up the forest has seen it. The others are put aside,
//! and settled together by a spanning forest.

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Edge, NONE};
use pdmlab_simulator::portable::charge;
use pdmlab_simulator::{Lease, Machine, Pair, Result, Sink, Source, Stream, Writer};

use super::ANCHORED;
use crate::Workspace;
use crate::connectivity::spanning_forest;
use crate::forest::Forest;
use crate::join::gather;

/// A family may take this share of the free memory.
const MEMORY_SHARE: usize = 8;

/// The cycle of an edge outside the forest. All are preorder numbers.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Cycle {
    pub(super) top: u32,
    pub(super) ends: [u32; 2],
    /// The side toward each end, or [`ANCHORED`]. If the first end is the top, the other side stands for both.
    pub(super) sides: [u32; 2],
}

/// Where a child stands among its siblings.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Role {
    /// Each child but the first of its group is joined to a sibling with a lower turn. The anchored have turn 0.
    pub(super) turn: u32,
    /// The first of its group, which names the new block; or [`ANCHORED`].
    pub(super) first: u32,
}

/// A child, with its parent and the end of its subtree.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Child {
    pub(super) parent: u32,
    pub(super) end: u32,
    /// Its number, or [`ANCHORED`].
    pub(super) side: u32,
}

/// What is known of all families.
pub(super) struct Families {
    /// Of the small families: each child that is not in its parent's block, with the first of its group.
    pub(super) firsts: Stream<Pair<u32, u32>>,
    /// If they were asked for, the ends of all cycles in the order of their ears. In the place of a large family's
    /// stands one edge from its top to [`NONE`].
    pub(super) closing: Stream<Edge>,
    /// The cycles of the large families.
    pub(super) cycles: Stream<Cycle>,
    /// The table of roles, which holds for the children of large families. It is empty if there are none.
    pub(super) roles: Stream<Role>,
}

/// A vertex of a small family's sibling graph. The first stands for all anchored children.
#[derive(Clone, Copy)]
struct Side {
    /// The first of its arcs. Cycle `i` has the arc `2i` at its earlier side, and `2i + 1` at its later one.
    first_arc: u32,
    is_reached: bool,
}

const UNJOINED: Side = Side { first_arc: NONE, is_reached: false };

/// A cycle of a small family.
#[derive(Clone, Copy)]
struct Join {
    ends: Edge,
    /// Indices of [`Side`]s.
    sides: [u32; 2],
    /// The next arc at each side.
    next_arcs: [u32; 2],
    is_ordered: bool,
}

/// Takes the families, by descending top.
pub(super) struct Siblings {
    /// Of the current family, while it is small.
    children: Vec<Child>,
    joins: Vec<Join>,
    /// Room for searching it.
    sides: Vec<Side>,
    reached: Vec<u32>,
    ordered: Vec<Edge>,
    /// The side of the current family's last child, once the family is large; and whether it has a cycle.
    large: Option<(u32, bool)>,
    firsts: Writer<Pair<u32, u32>>,
    closing: Option<Writer<Edge>>,
    large_children: Writer<Child>,
    /// The top, the ends and the later side.
    large_cycles: Writer<[u32; 4]>,
    _lease: Lease,
}

impl Siblings {
    pub(super) fn new(machine: &Machine, nodes: u64, orders_cycles: bool) -> Result<Self> {
        let bytes = const { charge::<(Child, Side, u32)>(24) + charge::<(Join, Edge)>(36) };
        let most = (machine.available() / MEMORY_SHARE / bytes).min(nodes as usize).max(1);
        Ok(Self {
            _lease: machine.lease("siblings", most * bytes)?,
            children: Vec::with_capacity(most),
            joins: Vec::with_capacity(most),
            sides: Vec::with_capacity(most + 1),
            reached: Vec::with_capacity(most + 1),
            ordered: Vec::with_capacity(most),
            large: None,
            firsts: Writer::new(machine)?,
            closing: orders_cycles.then(|| Writer::new(machine)).transpose()?,
            large_children: Writer::new(machine)?,
            large_cycles: Writer::new(machine)?,
        })
    }

    /// Adds the next child, in ascending order.
    pub(super) fn add_child(&mut self, child: Child) -> Result<()> {
        if self.children.len() == self.children.capacity() {
            self.put_aside()?;
        }
        let Some((side, _)) = &mut self.large else {
            self.children.push(child);
            return Ok(());
        };
        *side = child.side;
        self.large_children.push(child)
    }

    /// Adds a cycle whose later end is below the last child.
    pub(super) fn add_cycle(&mut self, top: u32, ends: Edge) -> Result<()> {
        if self.joins.len() == self.joins.capacity() {
            self.put_aside()?;
        }
        if let Some((side, has_cycle)) = &mut self.large {
            *has_cycle = true;
            return self.large_cycles.push([top, ends.u, ends.v, *side]);
        }
        let later = self.children.len() - 1;
        let earlier = if ends.u == top { later } else { self.children.partition_point(|child| child.end <= ends.u) };
        let sides = [earlier, later].map(|at| if self.children[at].side == ANCHORED { 0 } else { at as u32 + 1 });
        self.joins.push(Join { ends, sides, next_arcs: [NONE; 2], is_ordered: false });
        Ok(())
    }

    /// The number of the child that a [`Side`] stands for, or [`ANCHORED`].
    fn child(&self, side: u32) -> u32 {
        side.checked_sub(1).map_or(ANCHORED, |index| self.children[index as usize].side)
    }

    fn put_aside(&mut self) -> Result<()> {
        let last = self.children[self.children.len() - 1];
        self.large = Some((last.side, !self.joins.is_empty()));
        for &Join { ends, sides, .. } in &self.joins {
            self.large_cycles.push([last.parent, ends.u, ends.v, self.child(sides[1])])?;
        }
        self.joins.clear();
        self.children.drain(..).try_for_each(|child| self.large_children.push(child))
    }

    /// Ends the family of `top`.
    pub(super) fn settle(&mut self, top: u32) -> Result<()> {
        if let Some((_, has_cycle)) = self.large.take() {
            self.ordered.extend(has_cycle.then_some(Edge::new(top, NONE)));
        } else if !self.children.is_empty() {
            self.search()?;
        }
        if let Some(closing) = &mut self.closing {
            self.ordered.iter().rev().try_for_each(|&ends| closing.push(ends))?;
        }
        self.children.clear();
        self.joins.clear();
        self.ordered.clear();
        Ok(())
    }

    /// A breadth-first search from the anchored children, and then from each that is not reached, gives the turns.
    fn search(&mut self) -> Result<()> {
        self.sides.clear();
        self.sides.resize(self.children.len() + 1, UNJOINED);
        for (index, join) in self.joins.iter_mut().enumerate() {
            for end in 0..2 {
                let first_arc = &mut self.sides[join.sides[end] as usize].first_arc;
                join.next_arcs[end] = std::mem::replace(first_arc, (2 * index + end) as u32);
            }
        }
        for start in 0..self.sides.len() as u32 {
            let first = self.child(start);
            if self.sides[start as usize].is_reached || start > 0 && first == ANCHORED {
                continue;
            }
            self.reached.clear();
            self.reach(start);
            let mut turn = 0;
            while let Some(&side) = self.reached.get(turn) {
                if first != ANCHORED {
                    self.firsts.push(Pair(self.child(side), first))?;
                }
                self.follow_arcs(side);
                turn += 1;
            }
        }
        Ok(())
    }

    fn reach(&mut self, side: u32) {
        if !std::mem::replace(&mut self.sides[side as usize].is_reached, true) {
            self.reached.push(side);
        }
    }

    fn follow_arcs(&mut self, side: u32) {
        let mut arc = self.sides[side as usize].first_arc;
        while arc != NONE {
            let (join, end) = (&mut self.joins[arc as usize / 2], arc as usize % 2);
            if !std::mem::replace(&mut join.is_ordered, true) {
                self.ordered.push(join.ends);
            }
            let other = join.sides[1 - end];
            arc = join.next_arcs[end];
            self.reach(other);
        }
    }

    /// Settles the large families of a forest with this many nodes.
    pub(super) fn finish(self, machine: &Machine, nodes: u32) -> Result<Families> {
        let (firsts, closing, children, half_known) = self.into_streams(machine)?;
        if children.is_empty() {
            return Ok(Families { firsts, closing, cycles: Stream::empty(machine), roles: Stream::empty(machine) });
        }
        machine.phase("large families", || {
            let cycles = earlier_sides(machine, &half_known, &children)?;
            Ok(Families { firsts, closing, roles: roles(machine, nodes, &cycles, &children)?, cycles })
        })
    }

    #[expect(clippy::type_complexity, reason = "the streams of its four writers")]
    fn into_streams(
        self,
        machine: &Machine,
    ) -> Result<(Stream<Pair<u32, u32>>, Stream<Edge>, Stream<Child>, Stream<[u32; 4]>)> {
        let closing = self.closing.map_or_else(|| Ok(Stream::empty(machine)), Writer::finish)?;
        Ok((self.firsts.finish()?, closing.reversed(), self.large_children.finish()?, self.large_cycles.finish()?))
    }
}

/// Finds the earlier side of each cycle, by a sort. The children come by descending parent, then ascending.
fn earlier_sides(machine: &Machine, half_known: &Stream<[u32; 4]>, children: &Stream<Child>) -> Result<Stream<Cycle>> {
    let half_known = Workspace::new(machine, 1).sort(half_known.scan()?, |&[top, u, ..]| (Reverse(top), u))?;
    let mut candidates = children.scan()?.peekable();
    let cycles = half_known.try_map(|[top, earlier, later, later_side]| {
        let is_passed = |child: &Child| child.parent > top || child.parent == top && child.end <= earlier;
        while candidates.pull_if(is_passed)?.is_some() {}
        let earlier_side = candidates.peek()?.filter(|_| earlier != top).map_or(later_side, |child| child.side);
        Ok(Cycle { top, ends: [earlier, later], sides: [earlier_side, later_side] })
    });
    cycles.store(machine)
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
