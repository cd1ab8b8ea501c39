//! Section 4.1: the two phases that reduce one block.

use std::ops::ControlFlow::{self, Break, Continue};

use super::minor::{End, GOOD_DEGREE, Links, Minor};
use super::most_edges;
use crate::bits::Bits;
use crate::graph::{Arc, Vertex};
use crate::{ArrayGraph, ChoiceDictionary};

/// The artificial edges and shortcuts that an outerplanar block can need at once, for each closed chain that it has
/// after phase 1. Each part removed since then held such a chain, and has at most one of each kind on either side.
const LINKS_PER_CLOSED_CHAIN: usize = 4;

/// Breaks as soon as it is known whether the block is outerplanar.
type Verdict<T = ()> = ControlFlow<bool, T>;

fn require(condition: bool) -> Verdict {
    if condition { Continue(()) } else { Break(false) }
}

/// A maximal path of vertices of degree 2. Its endpoints differ, since the minor stays biconnected.
#[derive(Clone, Copy)]
struct Chain {
    /// The endpoints, with their arcs into the chain.
    ends: [End; 2],
}

/// What a walk does about the vertices marked as tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tried {
    Ignore,
    Stop,
    StopAndMark,
}

/// The most links of each kind that existed at once.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub(crate) artificial_edges: usize,
    pub(crate) shortcuts: usize,
}

pub(super) struct Recogniser<'a> {
    minor: Minor<'a>,
    /// The paper's D: vertices of degree 2 whose chains are still to be looked at.
    pending: ChoiceDictionary,
    tried: Bits,
    /// Each joins the first and last inner vertex of a chain that is not good, at their inward arcs.
    shortcuts: Links,
    block_vertices: usize,
    block_edges: usize,
    /// The steps that tests for closing edges may still take in this round.
    search_budget: usize,
    pub(super) usage: Usage,
}

impl<'a> Recogniser<'a> {
    pub(super) fn new(graph: &'a ArrayGraph) -> Self {
        Self {
            minor: Minor::new(graph),
            pending: ChoiceDictionary::new(graph.vertices()),
            tried: Bits::zeros(graph.vertices() as usize),
            shortcuts: Links::new(graph),
            block_vertices: 0,
            block_edges: 0,
            search_budget: 0,
            usage: Usage::default(),
        }
    }

    pub(super) fn add_edge(&mut self, tail: Vertex, arc: Arc) {
        self.block_vertices += self.minor.add_edge(tail, arc);
        self.block_edges += 1;
    }

    /// Whether the edges added, which form a block with a cycle, are outerplanar. If so, they are all removed.
    pub(super) fn reduce(&mut self, rounds: impl Fn(usize) -> usize) -> bool {
        let verdict = self.run_phases(rounds(self.block_vertices));
        (self.block_vertices, self.block_edges) = (0, 0);
        // Phase 2 cannot run out of good chains in an outerplanar block (Lemma 4.1).
        verdict == Break(true)
    }

    fn run_phases(&mut self, rounds: usize) -> Verdict {
        require(self.block_edges <= most_edges(self.block_vertices))?;
        for _ in 0..rounds {
            self.start_round();
            while let Some(vertex) = self.pending.choice() {
                self.remove_closed_chains(vertex)?;
            }
        }
        let closed_chains = self.find_good_closed_chains()?;
        // Lemma 4.9. This check and the next keep the space O(n) bits on graphs that are not outerplanar.
        require(closed_chains <= self.block_vertices >> rounds)?;
        while let Some(vertex) = self.pending.choice() {
            self.process_chain(vertex)?;
            let (artificial_edges, shortcuts) = (self.minor.artificial.len(), self.shortcuts.len());
            require(artificial_edges + shortcuts <= LINKS_PER_CLOSED_CHAIN * closed_chains)?;
            self.usage.artificial_edges = self.usage.artificial_edges.max(artificial_edges);
            self.usage.shortcuts = self.usage.shortcuts.max(shortcuts);
        }
        Continue(())
    }

    fn start_round(&mut self) {
        for vertex in self.minor.vertices.iter() {
            self.tried.set(vertex as usize, false);
            if self.minor.two_arcs(vertex).is_some() {
                self.pending.insert(vertex);
            }
        }
        // In an outerplanar block the pairs tested in a round are distinct and do not cross. They can be oriented
        // with two leaving each vertex, so their smaller degrees sum to at most twice the sum of all degrees.
        self.search_budget = 4 * self.block_edges;
    }

    /// A stage of phase 1: removes the chain of `vertex` if it is closed, and then each chain that this closes.
    fn remove_closed_chains(&mut self, mut vertex: Vertex) -> Verdict {
        let mut tried = Tried::Stop;
        while let Some(chain) = self.walk(vertex, tried)? {
            let Some(closing) = self.closing_arc_within_budget(chain)? else { break };
            self.remove_closed(chain, closing)?;
            let Some(end) = chain.ends.iter().find(|end| self.minor.two_arcs(end.vertex).is_some()) else { break };
            (vertex, tried) = (end.vertex, Tried::StopAndMark);
        }
        Continue(())
    }

    /// Leaves one vertex of each good closed chain pending, and counts the closed chains, good or not.
    fn find_good_closed_chains(&mut self) -> Verdict<usize> {
        self.start_round();
        let mut closed_chains = 0;
        // `pending` is in use until the scan ends, so the marks, which are free now, hold the vertices found.
        while let Some(vertex) = self.pending.choice() {
            let chain = self.whole_chain(vertex)?;
            if self.closing_arc_within_budget(chain)?.is_some() {
                closed_chains += 1;
                self.tried.set(vertex as usize, self.is_good(chain));
            }
        }
        for vertex in self.minor.vertices.iter().filter(|&vertex| self.tried.get(vertex as usize)) {
            self.pending.insert(vertex);
        }
        Continue(closed_chains)
    }

    /// A step of phase 2: removes the chain of `vertex`, replaces it by an artificial edge, or gives it a shortcut.
    fn process_chain(&mut self, vertex: Vertex) -> Verdict {
        let chain = self.whole_chain(vertex)?;
        let [v, w] = chain.ends;
        if !self.is_good(chain) {
            self.add_shortcut(chain);
        } else if let (Some(closing), _) = self.minor.arc_between(v.vertex, w.vertex) {
            self.remove_closed(chain, closing)?;
            self.revisit_chains_at(v.vertex);
            self.revisit_chains_at(w.vertex);
        } else {
            self.minor.remove_between(chain.ends);
            self.minor.artificial.join(v.arc, w.arc);
        }
        Continue(())
    }

    fn is_good(&self, chain: Chain) -> bool {
        chain.ends.iter().any(|end| self.minor.capped_degree(end.vertex) <= GOOD_DEGREE)
    }

    fn closing_arc_within_budget(&mut self, Chain { ends: [v, w] }: Chain) -> Verdict<Option<Arc>> {
        let (closing, steps) = self.minor.arc_between(v.vertex, w.vertex);
        require(steps <= self.search_budget)?;
        self.search_budget -= steps;
        Continue(closing)
    }

    fn remove_closed(&mut self, chain: Chain, closing: Arc) -> Verdict {
        // The rest of the block joins the endpoints as well, so a second removed path would make three: a K2,3.
        require(self.minor.bypass(closing))?;
        self.minor.remove_between(chain.ends);
        chain.ends.into_iter().for_each(|end| self.minor.remove_arc(end));
        Continue(())
    }

    fn add_shortcut(&mut self, chain: Chain) {
        let [first, last] = chain.ends.map(|end| self.minor.across(end.arc));
        if first.vertex != last.vertex {
            let inward = |end| self.minor.onward(end).expect("the inner vertices of a chain have degree 2");
            self.shortcuts.join(inward(first), inward(last));
        }
    }

    /// Makes pending each chain that may have become good and closed now that `vertex` has lost an edge.
    fn revisit_chains_at(&mut self, vertex: Vertex) {
        match self.minor.capped_degree(vertex) {
            2 => {
                self.pending.insert(vertex);
            }
            ..=GOOD_DEGREE => {
                let neighbours = self.minor.arcs(vertex).map(|arc| self.minor.across(arc).vertex);
                for neighbour in neighbours.filter(|&neighbour| self.minor.two_arcs(neighbour).is_some()) {
                    self.pending.insert(neighbour);
                }
            }
            _ => {}
        }
    }

    fn whole_chain(&mut self, vertex: Vertex) -> Verdict<Chain> {
        Continue(self.walk(vertex, Tried::Ignore)?.expect("only a tried vertex stops a walk"))
    }

    /// The chain through `start`, unless a tried vertex stops the walk. Accepts the block if the chain is a cycle.
    ///
    /// The vertices passed are no longer pending, and the shortcuts taken are used up.
    fn walk(&mut self, start: Vertex, tried: Tried) -> Verdict<Option<Chain>> {
        let arcs = self.minor.two_arcs(start).expect("a walk starts at a vertex of degree 2");
        let mut ends = arcs.map(|arc| End { vertex: start, arc });
        let mut whole = self.pass(start, tried);
        // Both ways are walked even if the first is stopped, or each vertex left pending would walk it again.
        for end in &mut ends {
            let mut arc = end.arc;
            loop {
                *end = self.shortcuts.take(arc).map_or_else(|| self.minor.across(arc), |far| self.minor.end_at(far));
                if end.vertex == start {
                    self.minor.remove_cycle(start);
                    return Break(true);
                }
                let Some(onward) = self.minor.onward(*end) else { break };
                if !self.pass(end.vertex, tried) {
                    whole = false;
                    break;
                }
                arc = onward;
            }
        }
        Continue(whole.then_some(Chain { ends }))
    }

    /// Visits an inner vertex of a chain, and says whether the walk may go on.
    #[inline]
    fn pass(&mut self, vertex: Vertex, tried: Tried) -> bool {
        self.pending.remove(vertex);
        let stop = tried != Tried::Ignore && self.tried.get(vertex as usize);
        if tried == Tried::StopAndMark {
            self.tried.set(vertex as usize, true);
        }
        !stop
    }
}
