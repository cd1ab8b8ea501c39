//! The dual tree with the true distance along every side.
//!
//! A shortest path may leave a piece of the tree and come back. It does so at the two ends of one side, so once each
//! side is as long as the distance between its ends, a piece can be searched on its own.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Embedding, Weight};
use pdmlab_primitives::time_forward::{Node, Outbox, top_down};
use pdmlab_simulator::{Machine, Record, Result, Sink, Stream, Writer};

use crate::dual_tree::fold_triangles;
use crate::span::Span;

/// A triangle with the corners `a < b < c`, and the lengths of its sides.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Measured<S> {
    pub(super) ab: S,
    pub(super) bc: S,
    pub(super) ac: S,
    /// A bit for each leg that has a child across it.
    children: u8,
}

impl<S: Copy> Measured<S> {
    fn new([ab, bc]: [S; 2], ac: S, [earlier, later]: [bool; 2]) -> Self {
        Self { ab, bc, ac, children: u8::from(earlier) | u8::from(later) << 1 }
    }

    /// Whether there is a child across `ab`, and across `bc`.
    pub(super) fn has_children(&self) -> [bool; 2] {
        [self.children & 1 != 0, self.children & 2 != 0]
    }

    /// Sends each child the message for its leg.
    #[inline]
    pub(super) fn send<M: Record>(&self, outbox: &mut Outbox<M>, messages: [M; 2]) -> Result<()> {
        let mut legs = self.has_children().into_iter().zip(messages);
        legs.try_for_each(|(has_child, message)| if has_child { outbox.send(message) } else { Ok(()) })
    }
}

impl<S> Node for Measured<S> {
    fn children(&self) -> u32 {
        self.children.count_ones()
    }
}

/// A triangle for each vertex, which is its apex, in a preorder in which the child across `bc` comes first.
///
/// The first and the last vertex are no apexes in the triangulation. They get two more triangles above its root,
/// whose new corners cannot be reached.
pub(super) fn with_true_distances<W: Weight, S: Span<W::Length>>(
    machine: &Machine,
    graph: &Embedding<W>,
) -> Result<Stream<Measured<S>>> {
    let side = S::of_side::<W>;
    let (n, absent) = (graph.vertices(), side(None));

    // Up: ω′ of Lemma 17, the distance within the part below a side.
    let mut pruned = Writer::new(machine)?;
    let root = fold_triangles(machine, graph, 0, side, |triangle, [ab, bc], edge| {
        let ac = side(edge).or(ab.then(bc));
        pruned.push(Measured::new([ab, bc], ac, triangle.has_children())).map(|()| ac)
    })?;
    if let Some(first_to_last) = root {
        pruned.push(Measured::new([first_to_last, absent], absent, [n > 2, false]))?;
    }
    if n > 0 {
        pruned.push(Measured::new([absent; 2], absent, [false, n > 1]))?;
    }

    // Down: the other way between the ends of a leg is over the base, whose distance the parent knows.
    let (preorder, mut measured) = (pruned.finish()?.reversed().scan()?, Writer::new(machine)?);
    top_down(machine, preorder, absent, |triangle: Measured<S>, ac, outbox| {
        let Measured { ab, bc, .. } = triangle;
        let legs = [ab.or(ac.then(bc.back())), bc.or(ab.back().then(ac))];
        triangle.send(outbox, legs)?;
        measured.push(Measured::new(legs, ac, triangle.has_children()))
    })?;
    measured.finish()
}
