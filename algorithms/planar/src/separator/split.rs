//! Section 3.2.3: splitting a heavy subtree.
//!
//! The face v* is the *centre*. Its subtrees are glued on in the order σ in which a walk round the outside of v* sees
//! each for the last time. Then what is left stays connected (Lemma 4).

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Edge, NONE, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::join::{gather, label_ends, lookup};
use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stream, Writer, source};

use super::{Choice, Dual};
use crate::faces::{by_edge, darts, edges_with};
use crate::{Faces, Keyed};

/// The part of a heavy subtree that a face is in.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
struct Part {
    centre: u32,
    /// The child of the centre that is above the face, or the centre itself.
    top: u32,
}

impl Part {
    const OUTSIDE: Self = Self { centre: NONE, top: NONE };

    fn is_centre(self) -> bool {
        self.top == self.centre && self != Self::OUTSIDE
    }
}

/// The choices with their final sizes, and the ranges of the faces that are glued on, ascending.
pub(super) fn glue_subtrees(
    machine: &Machine,
    graph: &Keyed,
    faces: &Faces,
    dual: &Dual,
    choices: &Stream<Choice>,
) -> Result<(Stream<Choice>, Stream<[u32; 2]>)> {
    let mut top = NONE;
    let parts = dual.faces_with(choices)?.zip(dual.tree.nodes.scan()?).map(|((face, choice), node)| {
        let Some(Choice { face: centre, .. }) = choice.filter(|choice| choice.splits == 1) else {
            return Part::OUTSIDE;
        };
        top = if face == centre || node.parent == centre { face } else { top };
        Part { centre, top }
    });
    let parts = parts.store(machine)?;
    let of_darts = lookup(&Workspace::new(machine, 2), dual.faces.scan()?, &parts)?.store(machine)?;
    let walk = walk_round_centres(machine, graph, faces, &of_darts)?;
    let last_seen = last_sightings(machine, graph, &of_darts, &walk, parts.len() as u32)?;

    // By Euler's formula a subtree adds its vertices less one, and each edge that it closes takes one away.
    let work = Workspace::new(machine, 3);
    let mut events = work.sorter(|&Pair(when, _): &Pair<Pair<u32, u64>, [u32; 3]>| (when.0, when.1))?;
    let borders = by_edge(of_darts.scan()?).filter(|[one, other]| one.centre == other.centre && one.top != other.top);
    let borders = borders.map(|[one, other]| Edge { u: one.top, v: other.top, weight: one.centre });
    label_ends(&work, borders, &last_seen)?
        .for_each(|(edge, [one, other])| events.push(Pair(Pair(edge.weight, one.max(other)), [0; 3])))?;
    let nodes = dual.tree.nodes.scan()?.zip(dual.sizes.scan()?).zip(last_seen.scan()?).numbered();
    nodes.filter(|(_, (_, time))| *time > 0).for_each(|(top, ((node, sizes), time))| {
        events.push(Pair(Pair(node.parent, time), [top, top + node.size, sizes.subtree]))
    })?;

    let (mut events, mut glued) = (events.finish()?.peekable(), work.sorter(|&[start, _]: &[u32; 2]| start)?);
    let choices = choices.scan()?.try_map(|mut choice| {
        let mut covered = i64::from(choice.covered);
        while let Some(Pair(when, _)) = events.peek()?.filter(|event| event.0.0 == choice.face) {
            let is_needed = 3 * covered < choice.vertices.into();
            source::from_fn(|| events.pull_if(|event| event.0 == when)).filter(|_| is_needed).for_each(
                |Pair(_, [start, end, size])| {
                    covered += i64::from(size) - 1;
                    if size > 0 { glued.push([start, end]) } else { Ok(()) }
                },
            )?;
        }
        choice.covered = covered as u32;
        Ok(choice)
    });
    Ok((choices.store(machine)?, glued.finish()?.store(machine)?))
}

/// `[vertex, step, key]` for each vertex of a centre: when the walk is there, and the key of the centre's dart that
/// leaves it. The walk ends at an edge to the outside of the subtree, if there is one. Steps may skip numbers.
fn walk_round_centres(
    machine: &Machine,
    graph: &Keyed,
    faces: &Faces,
    of_darts: &Stream<Part>,
) -> Result<Stream<[u32; 3]>> {
    // A dart to the outside is listed once more, ahead of its centre's others.
    let mut darts = Workspace::new(machine, 1).sorter(|&[centre, tail, ..]: &[u32; 4]| (centre, tail != NONE))?;
    edges_with(graph, of_darts)?.zip(by_edge(faces.corners.scan()?)).for_each(|((edge, parts), corners)| {
        for side in (0..2).filter(|&side| parts[side].is_centre()) {
            let (centre, rank) = (parts[side].centre, corners[side].rank);
            darts.push([centre, [edge.u, edge.v][side], { edge.weight }[side], rank])?;
            if parts[1 - side] == Part::OUTSIDE {
                darts.push([centre, NONE, 0, rank])?;
            }
        }
        Ok(())
    })?;
    let (mut walk, mut last_rank) = (Writer::new(machine)?, 0u32);
    darts.finish()?.for_each(|[_, tail, key, rank]| {
        last_rank = if tail == NONE { rank } else { last_rank };
        if tail == NONE { Ok(()) } else { walk.push([tail, last_rank.wrapping_sub(rank).wrapping_sub(1), key]) }
    })?;
    walk.finish()
}

/// The table of when each child of a centre is seen last, and 0 for every other face: the list S.
fn last_sightings(
    machine: &Machine,
    graph: &Keyed,
    of_darts: &Stream<Part>,
    walk: &Stream<[u32; 3]>,
    faces: u32,
) -> Result<Stream<u64>> {
    let work = Workspace::new(machine, 3);
    let mut walk = work.sort(walk.scan()?, |&[vertex, ..]: &[Vertex; 3]| vertex)?.peekable();
    let corners = darts(graph)?.zip(of_darts.scan()?).filter(|(_, part)| part.top != part.centre);
    let corners = work.sort(corners.map(|((tail, key), part)| [tail, key, part.top]), |&[tail, ..]| tail)?;
    let sightings = corners.try_map(move |[tail, key, top]| {
        while walk.pull_if(|&[vertex, ..]| vertex < tail)?.is_some() {}
        // Outside the centre, the walk passes the darts of a vertex against their order.
        let time = |[_, step, leaving]: [u32; 3]| u64::from(step) << 32 | u64::from(leaving.wrapping_sub(key));
        Ok(walk.peek()?.filter(|&[vertex, ..]| vertex == tail).map(|place| Pair(top, time(place))))
    });
    gather(&work, faces, sightings.filter_map(|sighting| sighting), |_| 0, u64::max)?.store(machine)
}
