//! Theorems 6 and 7: depth-first search, breadth-first search and shortest paths.
//!
//! All three begin the boundary order at the source, which roots the dual tree there, and then pass over that tree up
//! and down. The part of the graph below a diagonal meets the rest only at that diagonal's ends, so on the way up it
//! is pruned to one edge, and on the way down that edge is expanded again.

mod pruned;

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Embedding, Length, NONE, TreeRow, TwoWay, Unit, Vertex, Weight, check_source};
use pdmlab_simulator::{Machine, Result, Sink, Stack, Stream, Writer};
use pruned::{Pruned, PrunedReader, PrunedWriter};

use crate::dual_tree::{Rotation, fold_triangles};
use crate::span::Span;

/// The tree of shortest paths from `source`, as a row for each vertex in no particular order.
///
/// Theorem 7. With [`Unit`] weights it is a BFS tree, and with [`TwoWay`] weights the graph is directed. Weights of
/// zero are allowed. O(scan(N)) I/Os, O(N/B) blocks.
pub fn shortest_paths<W: Weight>(
    machine: &Machine,
    graph: &Embedding<W>,
    source: Vertex,
) -> Result<Stream<TreeRow<W::Length>>> {
    search(machine, graph, source, |through_apex, direct| through_apex < direct)
}

/// A DFS tree from `source`, as a row for each vertex in no particular order. The distance is the depth.
///
/// Theorem 6, for which the paper gives no algorithm. The tree walks round the boundary of each block from the
/// vertex where it enters, so every other edge joins a vertex to an ancestor. That is the tree of *longest* paths:
/// the same passes find it if they never take an edge that has a way round. O(scan(N)) I/Os, O(N/B) blocks.
pub fn depth_first_search(machine: &Machine, graph: &Embedding<Unit>, source: Vertex) -> Result<Stream<TreeRow<u32>>> {
    search(machine, graph, source, |through_apex, _| through_apex != u32::INFINITE)
}

fn search<W: Weight>(
    machine: &Machine,
    graph: &Embedding<W>,
    source: Vertex,
    prefer_apex: impl Fn(W::Length, W::Length) -> bool,
) -> Result<Stream<TreeRow<W::Length>>> {
    let n = graph.vertices();
    check_source(n, source)?;
    let pruned = machine.phase("triangulate and prune", || match W::SYMMETRIC {
        true => prune::<W, W::Length>(machine, graph, source, prefer_apex),
        false => prune::<W, TwoWay<W::Length>>(machine, graph, source, prefer_apex),
    })?;
    machine.phase("distances", || expand(machine, pruned, Rotation { first: source, vertices: n }))
}

/// The result of the pass up.
struct PrunedGraph<L> {
    triangles: PrunedReader<L>,
    /// ω′ from the source to the last vertex, unless those are one.
    to_last: Option<L>,
}

/// Bottom-up: ω′ of each base, the length of the preferred path between its ends in the part below it (Lemma 17).
fn prune<W: Weight, S: Span<W::Length>>(
    machine: &Machine,
    graph: &Embedding<W>,
    source: Vertex,
    prefer_apex: impl Fn(W::Length, W::Length) -> bool,
) -> Result<PrunedGraph<W::Length>> {
    let side = S::of_side::<W>;
    let choose = |through, direct| if prefer_apex(through, direct) { (through, true) } else { (direct, false) };
    let mut pruned = PrunedWriter::new(machine)?;
    let root = fold_triangles(
        machine,
        graph,
        source,
        side,
        #[inline(always)]
        |triangle, [earlier, later], edge| {
            let (earlier, later, base) = (earlier.both_ways(), later.both_ways(), side(edge).both_ways());
            let (along, to_later) = choose(earlier.along.plus(later.along), base.along);
            let (against, to_earlier) = choose(later.against.plus(earlier.against), base.against);
            let to_apex = [earlier.along, later.against];
            pruned.push(Pruned { triangle, to_apex, through_apex: [to_earlier, to_later] })?;
            Ok(S::of(TwoWay { along, against }))
        },
    )?;
    Ok(PrunedGraph { triangles: pruned.finish()?, to_last: root.map(|side| side.both_ways().along) })
}

/// A side on the way down: what the triangle below it learns from its parent.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Side<L> {
    ends: [Vertex; 2],
    distances: [L; 2],
    /// Whether the path to each end comes from the other one, so that its parent is still to be found below this
    /// side. At most one end is such an *orphan*.
    is_orphan: [u8; 2],
}

impl<L: Length> Side<L> {
    /// Writes the row of the orphan, if there is one, where its path takes the side itself.
    #[inline(always)]
    fn adopt(self, names: Rotation, rows: &mut Writer<TreeRow<L>>) -> Result<()> {
        let Self { ends: [earlier, later], distances, is_orphan } = self;
        if is_orphan == [0; 2] {
            return Ok(());
        }
        let (orphan, parent, distance) =
            if is_orphan[0] == 1 { (earlier, later, distances[0]) } else { (later, earlier, distances[1]) };
        let parent = if distance == L::INFINITE { NONE } else { names.vertex(parent) };
        rows.push(TreeRow { vertex: names.vertex(orphan), parent, distance })
    }
}

/// Top-down: the distance of each apex (Lemma 18), and the tree.
///
/// An apex on the path to an orphan follows that path even where another is as short. Every step thus subdivides a
/// tree edge or adds a leaf, and weights of zero cannot close a cycle.
#[inline(never)]
fn expand<L: Length>(
    machine: &Machine,
    PrunedGraph { mut triangles, to_last }: PrunedGraph<L>,
    names: Rotation,
) -> Result<Stream<TreeRow<L>>> {
    let (mut rows, mut waiting) = (Writer::new(machine)?, Stack::roomy(machine)?);
    rows.push(TreeRow::source(names.first))?;
    let Some(to_last) = to_last else { return rows.finish() };
    let mut base = Side { ends: [0, names.vertices - 1], distances: [L::ZERO, to_last], is_orphan: [0, 1] };
    if names.vertices == 2 {
        base.adopt(names, &mut rows)?;
        return rows.finish();
    }
    loop {
        let Pruned { triangle, to_apex, through_apex } = triangles.next_on(base.ends)?;
        let ([a, apex, c], [to_a, to_c]) = (triangle.0, base.distances);
        let leads_to = [0, 1].map(|end| base.is_orphan[end] & u8::from(through_apex[end]));
        if leads_to == [0; 2] {
            base.adopt(names, &mut rows)?;
        }
        let (via_a, via_c) = (to_a.plus(to_apex[0]), to_c.plus(to_apex[1]));
        let from_c = (u8::from(via_c < via_a) | leads_to[0]) & !leads_to[1];
        let distance = if from_c == 1 { via_c } else { via_a };
        let earlier = Side { ends: [a, apex], distances: [to_a, distance], is_orphan: [leads_to[0], 1 - from_c] };
        let later = Side { ends: [apex, c], distances: [distance, to_c], is_orphan: [from_c, leads_to[1]] };
        base = match triangle.has_children() {
            [true, true] => waiting.push(earlier).map(|()| later)?,
            [true, false] => later.adopt(names, &mut rows).map(|()| earlier)?,
            [false, true] => earlier.adopt(names, &mut rows).map(|()| later)?,
            [false, false] => {
                earlier.adopt(names, &mut rows)?;
                later.adopt(names, &mut rows)?;
                let Some(next) = waiting.pop()? else { return rows.finish() };
                next
            }
        };
    }
}
