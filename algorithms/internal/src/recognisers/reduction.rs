//! The graph that Mitchell's and Wiegers's tests shrink.
//!
//! Removing a vertex of degree 2 joins its neighbours, and whether they are joined already cannot be looked up in
//! constant time. So the new edge is *deferred* (the thesis's red nodes, and AList′), until one of its ends has
//! degree at most 2. Edges that are gone leave a list when it is next read.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{NONE, Vertex};
use pdmlab_simulator::Result;

use crate::stack::List;
use crate::{Array, Storage};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Node {
    /// The first of its present edges and of its deferred ones.
    first: [u32; 2],
    /// The number of present edges; [`NONE`] once it is removed.
    degree: u32,
}

const PRESENT: usize = 0;
const DEFERRED: usize = 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Link {
    ends: [Vertex; 2],
    /// The next edge in the list of each end.
    next: [u32; 2],
    /// The number that the test knows the edge by; [`NONE`] once it is gone.
    tag: u32,
}

/// An edge of a vertex.
#[derive(Clone, Copy)]
pub(super) struct Incident {
    pub(super) neighbour: Vertex,
    pub(super) tag: u32,
    link: u32,
}

pub(super) struct Reduction<S: Storage> {
    nodes: S::Array<Node>,
    links: List<S, Link>,
    /// The thesis's LIST, and M: vertices whose degree was at most 2 when last seen.
    candidates: List<S, Vertex>,
}

impl<S: Storage> Reduction<S> {
    pub(super) fn new(storage: &S, vertices: u32, edges: u64) -> Result<Self> {
        Ok(Self {
            nodes: storage.filled(vertices, Node { first: [NONE; 2], degree: 0 })?,
            links: List::new(storage, edges + 2 * u64::from(vertices))?,
            candidates: List::new(storage, 3 * u64::from(vertices))?,
        })
    }

    fn link(&mut self, list: usize, ends: [Vertex; 2], tag: u32) -> Result<()> {
        let (index, mut next) = (self.links.len(), [NONE; 2]);
        for (end, next) in ends.into_iter().zip(&mut next) {
            self.nodes.update(end, |node| {
                *next = std::mem::replace(&mut node.first[list], index);
                node.degree += u32::from(list == PRESENT);
            })?;
        }
        self.links.push(Link { ends, next, tag })
    }

    pub(super) fn add(&mut self, ends: [Vertex; 2], tag: u32) -> Result<()> {
        self.link(PRESENT, ends, tag)
    }

    pub(super) fn defer(&mut self, ends: [Vertex; 2], tag: u32) -> Result<()> {
        self.link(DEFERRED, ends, tag)
    }

    /// To be called once all edges are added.
    pub(super) fn list_candidates(&mut self) -> Result<()> {
        (0..self.nodes.count() as u32)
            .try_for_each(|u| if self.nodes.at(u)?.degree <= 2 { self.candidates.push(u) } else { Ok(()) })
    }

    pub(super) fn next_candidate(&mut self) -> Result<Option<Vertex>> {
        self.candidates.pop()
    }

    /// The present edges of a vertex of degree at most 2. Its list is rewritten without those that are gone.
    fn edges(&mut self, u: Vertex) -> Result<[Option<Incident>; 2]> {
        let (node, mut found) = (self.nodes.at(u)?, [None; 2]);
        let (mut index, mut kept) = (node.first[PRESENT], NONE);
        for slot in &mut found[..node.degree as usize] {
            while slot.is_none() {
                let mut link = self.links.at(index)?;
                let side = usize::from(link.ends[1] == u);
                let next = std::mem::replace(&mut link.next[side], kept);
                if link.tag != NONE {
                    *slot = Some(Incident { neighbour: link.ends[1 - side], tag: link.tag, link: index });
                    self.links.set(index, link)?;
                    kept = index;
                }
                index = next;
            }
        }
        self.nodes.update(u, |node| node.first[PRESENT] = kept)?;
        Ok(found)
    }

    /// While `u` has degree at most 2, looks up its deferred edges (ChkAdj, and MoveEdge). `resolve` gets the ends and
    /// tag of each, and the tag of the present edge with the same ends; without one, it becomes present itself.
    ///
    /// Returns the edges of `u` if all are resolved and there are at most two.
    pub(super) fn settle(
        &mut self,
        u: Vertex,
        mut resolve: impl FnMut([Vertex; 2], u32, Option<u32>) -> Result<()>,
    ) -> Result<Option<[Option<Incident>; 2]>> {
        loop {
            let node = self.nodes.at(u)?;
            if node.degree > 2 {
                return Ok(None);
            } else if node.first[DEFERRED] == NONE {
                return self.edges(u).map(Some);
            }
            let link =
                self.links.update(node.first[DEFERRED], |link| std::mem::replace(link, Link { tag: NONE, ..*link }))?;
            let side = usize::from(link.ends[1] == u);
            self.nodes.update(u, |node| node.first[DEFERRED] = link.next[side])?;
            if link.tag != NONE {
                let twin = self.edges(u)?.into_iter().flatten().find(|edge| edge.neighbour == link.ends[1 - side]);
                resolve(link.ends, link.tag, twin.map(|twin| twin.tag))?;
                if twin.is_none() {
                    self.add(link.ends, link.tag)?;
                }
            }
        }
    }

    /// Removes a vertex that [`Reduction::settle`] has just returned these edges for.
    pub(super) fn remove(&mut self, u: Vertex, edges: [Option<Incident>; 2]) -> Result<()> {
        for Incident { neighbour, link, .. } in edges.into_iter().flatten() {
            self.links.update(link, |link| link.tag = NONE)?;
            let mut node = self.nodes.at(neighbour)?;
            node.degree -= 1;
            self.nodes.set(neighbour, node)?;
            if node.degree <= 2 {
                self.candidates.push(neighbour)?;
            }
        }
        self.nodes.update(u, |node| node.degree = NONE)
    }
}
