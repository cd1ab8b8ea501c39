//! Algorithm 5: the dual tree of a triangulation, in postorder.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Edge, Embedding, Vertex, Weight};
use pdmlab_primitives::time_forward::Node;
use pdmlab_simulator::source::Peekable;
use pdmlab_simulator::{Machine, Reader, Result, Sink, Source, Stack};

/// A side of a triangle: an edge of the graph, or one that the triangulation adds.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Side<W> {
    weight: W,
    in_graph: u32,
}

impl<W: Weight> Side<W> {
    fn added() -> Self {
        Self::zeroed()
    }

    fn of(weight: W) -> Self {
        Self { weight, in_graph: 1 }
    }
}

/// A node of the dual tree. Its corners are `a < b < c`, and its parent lies across the base `{a, c}`.
///
/// `b` is its *apex*. Every vertex but the first and the last is the apex of exactly one triangle.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Triangle<W> {
    pub(crate) corners: [Vertex; 3],
    /// A bit for each side that is an edge of the graph. A whole word, since records of odd sizes are slow to copy.
    in_graph: u32,
    weights: [W; 3],
}

impl<W: Copy> Triangle<W> {
    /// The weight of the side from a corner to the next, if that is an edge of the graph.
    #[inline]
    pub(crate) fn weight(&self, side: usize) -> Option<W> {
        (self.in_graph >> side & 1 == 1).then_some({ self.weights }[side])
    }

    /// Whether there is a child across `{a, b}`, and across `{b, c}`.
    pub(crate) fn has_children(&self) -> [bool; 2] {
        let [a, b, c] = self.corners;
        [b - a > 1, c - b > 1]
    }
}

impl<W: Copy> Node for Triangle<W> {
    fn children(&self) -> u32 {
        self.has_children().into_iter().map(u32::from).sum()
    }
}

/// A vertex of the monotone path, with the side that leads to it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct PathStep<W> {
    vertex: Vertex,
    side: Side<W>,
}

/// The list 𝒯, produced as it is pulled.
///
/// The stack holds the shortest monotone path from vertex 0 to the vertex before `visiting`. An edge from `visiting`
/// back to that path cuts off everything after its end, and a fan of triangles fills the face. Consecutive vertices
/// are always joined, which connects the components.
pub(crate) struct DualTree<W: Weight> {
    arcs: Peekable<Reader<Edge<W>>>,
    vertices: u32,
    path: Stack<PathStep<W>>,
    path_end: PathStep<W>,
    visiting: Vertex,
    /// From the end of the path to `visiting`.
    closing: Side<W>,
}

impl<W: Weight> DualTree<W> {
    pub(crate) fn new(machine: &Machine, graph: &Embedding<W>) -> Result<Self> {
        let mut tree = Self {
            arcs: graph.arcs().scan()?.peekable(),
            vertices: graph.vertices(),
            path: Stack::roomy(machine)?,
            path_end: PathStep::zeroed(),
            visiting: 0,
            closing: Side::added(),
        };
        tree.visit_next()?;
        Ok(tree)
    }

    #[inline(always)]
    fn visit_next(&mut self) -> Result<()> {
        let visited = self.visiting;
        while self.arcs.pull_if(|arc| arc.u == visited)?.is_some() {}
        self.visiting += 1;
        self.take_closing_side()
    }

    #[inline(always)]
    fn take_closing_side(&mut self) -> Result<()> {
        let ends = (self.visiting, self.path_end.vertex);
        let arc = self.arcs.pull_if(|arc| arc.ends() == ends)?;
        self.closing = arc.map_or(Side::added(), |arc| Side::of(arc.weight.reversed()));
        Ok(())
    }

    /// Whether `visiting` has yet to be joined to an earlier vertex of the path. The last is joined to the first.
    #[inline(always)]
    fn reaches_further_back(&mut self) -> Result<bool> {
        let has_edge_back = self.arcs.peek()?.is_some_and(|arc| arc.u == self.visiting && arc.v < arc.u);
        Ok(has_edge_back || self.visiting == self.vertices - 1 && !self.path.is_empty())
    }
}

impl<W: Weight> Source for DualTree<W> {
    type Item = Triangle<W>;

    #[inline]
    fn pull(&mut self) -> Result<Option<Triangle<W>>> {
        while self.visiting < self.vertices {
            if self.reaches_further_back()? {
                let (apex, right) = (self.path_end, self.closing);
                self.path_end = self.path.expect_pop()?;
                self.take_closing_side()?;
                let in_graph = apex.side.in_graph | right.in_graph << 1 | self.closing.in_graph << 2;
                let weights = [apex.side.weight, right.weight, self.closing.weight.reversed()];
                let corners = [self.path_end.vertex, apex.vertex, self.visiting];
                return Ok(Some(Triangle { corners, in_graph, weights }));
            }
            self.path.push(self.path_end)?;
            self.path_end = PathStep { vertex: self.visiting, side: self.closing };
            self.visit_next()?;
        }
        Ok(None)
    }
}
