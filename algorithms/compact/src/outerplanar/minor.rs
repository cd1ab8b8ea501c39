//! The current graph G′: what is left of one block, with artificial edges in place of some chains.

use crate::bits::Bits;
use crate::graph::{Arc, Vertex};
use crate::structures::ChoiceFamily;
use crate::{ArrayGraph, ChoiceDictionary, RaggedDictionary};

/// The highest degree at which an endpoint makes its chain good.
pub(super) const GOOD_DEGREE: usize = 4;

/// One end of an edge: a vertex, and the arc that leaves it along the edge.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) vertex: Vertex,
    pub(super) arc: Arc,
}

/// Pairs of arcs that are treated as the two ends of one edge.
pub(super) struct Links(RaggedDictionary);

impl Links {
    pub(super) fn new(graph: &ArrayGraph) -> Self {
        Self(RaggedDictionary::new(graph.arc_count() as u32))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len() / 2
    }

    pub(super) fn join(&mut self, a: Arc, b: Arc) {
        self.0.insert(a, b);
        self.0.insert(b, a);
    }

    /// Removes the link at `arc`, if there is one, and returns its other end.
    #[inline]
    pub(super) fn take(&mut self, arc: Arc) -> Option<Arc> {
        let other = self.0.remove(arc)?;
        self.0.remove(other);
        Some(other)
    }
}

pub(super) struct Minor<'a> {
    pub(super) graph: &'a ArrayGraph,
    pub(super) vertices: ChoiceDictionary,
    /// For each vertex, a choice dictionary of its remaining arcs.
    arcs: ChoiceFamily,
    /// An artificial edge takes over the two outermost arcs of the chain that it replaces.
    pub(super) artificial: Links,
    /// At the lower arc of each edge, the counter P: whether a removed path ran between its ends.
    bypassed: Bits,
}

impl<'a> Minor<'a> {
    pub(super) fn new(graph: &'a ArrayGraph) -> Self {
        Self {
            graph,
            vertices: ChoiceDictionary::new(graph.vertices()),
            arcs: ChoiceFamily::new(graph.arc_count()),
            artificial: Links::new(graph),
            bypassed: Bits::zeros(graph.arc_count()),
        }
    }

    /// Adds an edge of the input, and returns how many of its ends are new.
    pub(super) fn add_edge(&mut self, tail: Vertex, arc: Arc) -> usize {
        let head = self.graph.head(arc);
        self.arcs.insert(self.graph.arcs(tail), arc);
        self.arcs.insert(self.graph.arcs(head), self.graph.twin(arc));
        usize::from(self.vertices.insert(tail)) + usize::from(self.vertices.insert(head))
    }

    #[inline]
    pub(super) fn arcs(&self, vertex: Vertex) -> impl Iterator<Item = Arc> {
        self.arcs.members(self.graph.arcs(vertex))
    }

    /// The degree, or `GOOD_DEGREE + 1` if it is higher.
    #[inline]
    pub(super) fn capped_degree(&self, vertex: Vertex) -> usize {
        self.arcs(vertex).take(GOOD_DEGREE + 1).count()
    }

    /// The arcs of a vertex, if it has exactly two.
    #[inline]
    pub(super) fn two_arcs(&self, vertex: Vertex) -> Option<[Arc; 2]> {
        let mut arcs = self.arcs(vertex);
        let two = [arcs.next()?, arcs.next()?];
        arcs.next().is_none().then_some(two)
    }

    /// The arc by which a walk goes on after it arrives at `end`, if the vertex has degree 2.
    #[inline]
    pub(super) fn onward(&self, end: End) -> Option<Arc> {
        self.two_arcs(end.vertex).map(|[a, b]| if a == end.arc { b } else { a })
    }

    /// The other end of the edge, original or artificial, that starts with `arc`.
    #[inline]
    pub(super) fn across(&self, arc: Arc) -> End {
        match self.artificial.0.get(arc) {
            Some(other) => self.end_at(other),
            None => End { vertex: self.graph.follow(arc), arc: self.graph.twin(arc) },
        }
    }

    pub(super) fn end_at(&self, arc: Arc) -> End {
        End { vertex: self.graph.tail(arc), arc }
    }

    /// An arc between two vertices, and the steps taken to look for it: at most the smaller degree.
    pub(super) fn arc_between(&self, v: Vertex, w: Vertex) -> (Option<Arc>, usize) {
        let mut steps = 0;
        let found = self.arcs(v).zip(self.arcs(w)).find_map(|(from_v, from_w)| {
            steps += 1;
            [(from_v, w), (from_w, v)].into_iter().find(|&(arc, goal)| self.across(arc).vertex == goal)
        });
        (found.map(|(arc, _)| arc), steps)
    }

    /// Counts a removed path between the ends of an edge, and says whether it is the first.
    pub(super) fn bypass(&mut self, arc: Arc) -> bool {
        let lower = arc.min(self.graph.twin(arc)) as usize;
        // An artificial edge stands for such a path from the start.
        let first = !self.bypassed.get(lower) && self.artificial.0.get(arc).is_none();
        self.bypassed.set(lower, true);
        first
    }

    pub(super) fn remove_arc(&mut self, end: End) {
        self.arcs.remove(self.graph.arcs(end.vertex), end.arc);
    }

    /// Removes the vertices of degree 2 between two ends, with their arcs. The two ends keep theirs.
    pub(super) fn remove_between(&mut self, [from, to]: [End; 2]) {
        let mut arc = from.arc;
        loop {
            let end = self.across(arc);
            self.artificial.take(arc);
            if end.arc == to.arc {
                return;
            }
            arc = self.onward(end).expect("the inner vertices of a chain have degree 2");
            self.remove_arc(end);
            self.remove_arc(End { arc, ..end });
            self.vertices.remove(end.vertex);
        }
    }

    /// Removes everything, when only a cycle through `vertex` is left.
    pub(super) fn remove_cycle(&mut self, vertex: Vertex) {
        let ends = self.two_arcs(vertex).expect("a vertex of a cycle").map(|arc| End { vertex, arc });
        self.remove_between(ends);
        ends.into_iter().for_each(|end| self.remove_arc(end));
        self.vertices.remove(vertex);
    }
}
