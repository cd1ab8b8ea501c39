//! Moves the root of a tree in O(scan(N)) I/Os: Maheshwari and Zeh, Algorithm 7.
//!
//! An Euler tour is a cycle, so the tour from the old root, rotated, is the tour from the new one. It is never
//! stored: it is produced twice, for the part after the new root and for the part before, in place of the paper's
//! queue.

use bytemuck::{Pod, Zeroable};
use pdmlab_simulator::{Error, Machine, Reader, Record, Result, Sink, Source, Stack, Stream};

use crate::time_forward::Node;

/// A node on the path from the old root to where the tour is.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Visit<T> {
    node: T,
    /// The node's number in preorder.
    id: u32,
    children_done: u32,
}

/// Lines 1–20: the Euler tour of a tree in preorder. A node appears once on entry and once after each child.
struct EulerTour<T> {
    preorder: Reader<T>,
    entered: u32,
    current: Option<Visit<T>>,
    ancestors: Stack<Visit<T>>,
}

impl<T: Node + Record> EulerTour<T> {
    fn new(machine: &Machine, preorder: &Stream<T>) -> Result<Self> {
        Ok(Self { preorder: preorder.scan()?, entered: 0, current: None, ancestors: Stack::roomy(machine)? })
    }
}

impl<T: Node + Record> Source for EulerTour<T> {
    type Item = Visit<T>;

    #[inline(always)]
    fn pull(&mut self) -> Result<Option<Visit<T>>> {
        self.current = match self.current {
            None if self.entered > 0 => None,
            Some(visit) if visit.children_done == { visit.node }.children() => self.ancestors.pop()?,
            parent => {
                if let Some(parent) = parent {
                    self.ancestors.push(Visit { children_done: parent.children_done + 1, ..parent })?;
                }
                self.entered += 1;
                Some(Visit { node: self.preorder.expect_next()?, id: self.entered - 1, children_done: 0 })
            }
        };
        Ok(self.current)
    }
}

/// The nodes of a re-rooted tree in postorder, each with its new parent. See [`reroot`].
pub struct Rerooted<T> {
    machine: Machine,
    preorder: Stream<T>,
    tour: Option<EulerTour<T>>,
    /// The appearance of the new root at which the rotated tour starts and ends.
    start: Visit<T>,
    current: Option<Visit<T>>,
    /// The ids on the path from the new root to the parent of `current`.
    path: Stack<u32>,
}

/// Roots a tree, given in preorder, at the first node for which `is_start(node, children_done)` holds.
///
/// The new root's children are then its old ones after the first `children_done`, its old parent, and those first
/// ones. Every node keeps the cyclic order of its neighbours. The result is in postorder (the paper's preorder,
/// mirrored and reversed), so that a bottom-up pass can take it without its being stored.
pub fn reroot<T: Node + Record>(
    machine: &Machine,
    preorder: &Stream<T>,
    mut is_start: impl FnMut(&T, u32) -> bool,
) -> Result<Rerooted<T>> {
    let mut tour = EulerTour::new(machine, preorder)?;
    let start = (&mut tour).filter(|visit| is_start(&{ visit.node }, visit.children_done)).pull()?;
    let start = start.ok_or_else(|| Error::input("the new root is not in the tree"))?;
    Ok(Rerooted {
        machine: machine.clone(),
        preorder: preorder.clone(),
        tour: Some(tour),
        start,
        current: Some(start),
        path: Stack::roomy(machine)?,
    })
}

impl<T: Node + Record> Rerooted<T> {
    /// Line 22: the next appearance in the rotated tour.
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Visit<T>>> {
        let Some(tour) = &mut self.tour else { return Ok(None) };
        let Some(visit) = tour.pull()? else { return self.wrap_round() };
        if self.is_start(visit) {
            self.tour = None;
        }
        Ok(Some(visit))
    }

    #[cold]
    fn wrap_round(&mut self) -> Result<Option<Visit<T>>> {
        self.tour = None;
        let mut tour = EulerTour::new(&self.machine, &self.preorder)?;
        // Line 21: the old root's first appearance is the one that the tour has just ended with.
        if !self.is_start(tour.expect_next()?) {
            self.tour = Some(tour);
        }
        self.step()
    }

    fn is_start(&self, visit: Visit<T>) -> bool {
        (visit.id, visit.children_done) == (self.start.id, self.start.children_done)
    }
}

impl<T: Node + Record> Source for Rerooted<T> {
    /// A node, and its parent unless it is the root.
    type Item = (T, Option<T>);

    /// Lines 23–32: a node appears for the last time when the tour moves on to its parent.
    #[inline(always)]
    fn pull(&mut self) -> Result<Option<Self::Item>> {
        while let Some(here) = self.current {
            self.current = self.step()?;
            let Some(next) = self.current else { return Ok(Some((here.node, None))) };
            if self.path.pop_if(|&parent| parent == next.id)?.is_some() {
                return Ok(Some((here.node, Some(next.node))));
            }
            self.path.push(here.id)?;
        }
        Ok(None)
    }
}
