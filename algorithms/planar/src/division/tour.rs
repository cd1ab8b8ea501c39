//! The walk round a spanning forest, which passes every arc once.
//!
//! After an arc of the forest comes the one that follows its twin round its head; after any other, the next round its
//! tail. With the arcs on a line in that order, each edge is a *chord* between its two. The forest's chords nest on one
//! side of the line and the others on the other side, so the line with its chords is a plane graph of degree 3.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Edge, TwoWay, Unit, Weight};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::connectivity::spanning_forest;
use pdmlab_primitives::join::mark_members;
use pdmlab_primitives::list::{List, propagate};
use pdmlab_primitives::plane::twins;
use pdmlab_simulator::{Error, Machine, Pair, Result, Sink, Source, Stream, Writer, source};

use crate::Plane;

/// Marks a place, or the later end of a [`Chord`], on the forest's side of the line.
const IN_FOREST: u32 = 1 << 31;

/// A link between two places on the line.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Chord {
    pub(crate) from: u32,
    to_and_side: u32,
}

impl Chord {
    pub(super) fn new(from: u32, to: u32, is_in_forest: bool) -> Self {
        Self { from, to_and_side: if is_in_forest { to | IN_FOREST } else { to } }
    }

    /// The later place.
    pub(crate) fn to(self) -> u32 {
        self.to_and_side & !IN_FOREST
    }

    pub(crate) fn is_in_forest(self) -> bool {
        self.to_and_side & IN_FOREST != 0
    }
}

/// An edge from the tail of its earlier arc, with its chord.
pub(crate) type Placed<W> = Pair<Edge<W>, Chord>;

/// The arcs of a spanning forest, by their keys.
pub(super) struct Tour {
    /// How many arcs each vertex has that has any, in the order of [`Plane::arcs`].
    degrees: Stream<u32>,
    /// The two of each edge follow one another.
    keys: Stream<u32>,
    /// The place of each on the walk.
    places: Stream<u32>,
}

impl Tour {
    pub(super) fn of<W: Weight>(machine: &Machine, plane: &Plane<W>) -> Result<Self> {
        let (degrees, keys) = machine.phase("spanning forest", || forest_arcs(machine, plane))?;
        let places = machine.phase("walk round the forest", || rank(machine, &degrees, &keys))?;
        Ok(Self { degrees, keys, places })
    }

    /// Every edge, by the start of its chord.
    pub(super) fn place_edges<W: Weight>(
        self,
        machine: &Machine,
        plane: &Plane<W>,
    ) -> Result<impl Source<Item = Placed<W>> + use<W>> {
        let work = Workspace::new(machine, 2);
        let of_forest = self.keys.scan()?.zip(self.places.scan()?).map(|(key, place)| Pair(key, place));
        let mut of_forest = work.sort(of_forest, |&Pair(key, _)| key)?.peekable();
        let (mut degrees, mut keys, mut first) = (self.degrees.scan()?, 0..0, None);
        // An arc comes just before the next arc of the forest round its tail.
        let arcs = plane.arcs.scan()?.numbered().try_map(move |(key, arc)| {
            if key == keys.end {
                (keys, first) = (key..key + degrees.expect_next()?, of_forest.peek()?);
            }
            let round_again = first.map(|Pair(key, place)| Pair(key + keys.len() as u32, place));
            let next = of_forest.peek()?.filter(|&Pair(next, _)| next < keys.end).or(round_again);
            let Pair(next, place) = next.ok_or_else(not_grouped)?;
            let side = of_forest.pull_if(|_| next == key)?.map_or(0, |_| IN_FOREST);
            Ok(arc.with_weight(Pair((place - (next - key)) | side, arc.weight)))
        });
        let edges = twins(&work, arcs)?.map(|mut arcs| {
            if arcs[1].weight.0 < arcs[0].weight.0 {
                arcs.reverse();
            }
            let [Pair(from, weight), Pair(to_and_side, _)] = arcs.map(|arc| arc.weight);
            Pair(arcs[0].with_weight(weight), Chord { from: from & !IN_FOREST, to_and_side })
        });
        work.sort(edges, |&Pair(_, chord): &Placed<W>| chord.from)
    }
}

fn not_grouped() -> Error {
    Error::input("the arcs of the plane graph are not grouped by tail")
}

/// The degrees, and the keys of a spanning forest's arcs.
fn forest_arcs<W: Weight>(machine: &Machine, plane: &Plane<W>) -> Result<(Stream<u32>, Stream<u32>)> {
    let edges = plane.arcs.scan()?.filter(|arc| arc.u < arc.v).map(|arc| arc.with_weight(Unit));
    let forest = spanning_forest(machine, plane.vertices, edges)?;
    let forest = forest.edges.scan()?.map(Edge::ascending);
    let forest = Workspace::new(machine, 1).sort(forest, |edge| edge.ends())?.store(machine)?;

    let (work, mut degrees) = (Workspace::new(machine, 1), Writer::new(machine)?);
    let (mut arcs, mut start) = (plane.arcs.scan()?.numbered().peekable(), 0);
    let degrees_so_far = &mut degrees;
    let keyed = source::from_fn(move || {
        let Some((key, arc)) = arcs.pull()? else { return Ok(None) };
        if arcs.peek()?.is_none_or(|(_, next)| next.u != arc.u) {
            degrees_so_far.push(key + 1 - std::mem::replace(&mut start, key + 1))?;
        }
        Ok(Some(arc.with_weight(key)))
    });
    let ends = |&[arc, _]: &[Edge<u32>; 2]| (arc.u.min(arc.v), arc.u.max(arc.v));
    let marked = mark_members(twins(&work, keyed)?, ends, forest.scan()?.map(Edge::ends));
    let keys = marked.filter(|&(_, is_in_forest)| is_in_forest).flat_map(|(arcs, _)| arcs.map(|arc| arc.weight));
    let keys = keys.store(machine)?;
    Ok((degrees.finish()?, keys))
}

/// The place of each arc of the forest. Only those are ranked: the other arcs make the links between them longer.
fn rank(machine: &Machine, degrees: &Stream<u32>, keys: &Stream<u32>) -> Result<Stream<u32>> {
    let arcs = keys.scan()?.numbered().map(|(arc, key)| Pair(key, arc));
    let mut arcs = Workspace::new(machine, 2).sort(arcs, |&Pair(key, _)| key)?.peekable();
    let (mut degrees, mut end, mut round_again) = (degrees.scan()?, 0, Pair(0, 0));
    let links = source::from_fn(move || {
        let Some(Pair(key, arc)) = arcs.pull()? else { return Ok(None) };
        if key >= end {
            let degree = degrees.expect_next()?;
            (end, round_again) = (end + degree, Pair(key + degree, arc));
        }
        if key >= end {
            return Err(not_grouped());
        }
        let Pair(next_key, next) = arcs.peek()?.filter(|&Pair(next, _)| next < end).unwrap_or(round_again);
        Ok(Some(Edge { u: arc ^ 1, v: next, weight: TwoWay { along: next_key - key, against: 0 } }))
    });
    let mut laid = 0;
    let last_place = |walk: List<u32>| {
        laid += walk.length;
        Ok(laid - 1)
    };
    propagate(machine, keys.len() as u32, links, last_place, |later, distance| later - distance)?
        .map_err(|malformed| Error::misuse(format!("the walk round a tree is broken: {malformed:?}")))
}
