//! Shortest paths in a plane graph, after Arge, Brodal and Toma, *On external memory MST, SSSP, and multi-way planar
//! separators*: divide, replace each region by the distances among its boundary vertices, search the boundary,
//! and then search each region from there.

mod boundary;
mod hierarchy;
mod labels;
mod region;

use pdmlab_graph::{Edge, NONE, TreeRow, Vertex, Weight};
use pdmlab_primitives::join::gather;
use pdmlab_primitives::{Key, Workspace};
use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stream, Writer};

use self::boundary::{Boundary, Turn};
use self::region::Search;
use crate::division::{Layout, room_for_edges};
use crate::{Division, Plane};

/// A tree of shortest paths from `source`, as a row for each vertex in order. Without weights it is a BFS tree.
///
/// If M ≥ (DB · log DB)², it takes O(sort(N)) I/Os in expectation. With less memory the answer is still right, and it
/// takes O(N · log(N/M)/√M) more. The time in memory is at most about N · min(DB, √M) heap operations, and
/// usually far less, since large regions are contracted before they are searched.
///
/// ```
/// use pdmlab_graph::{Edge, TreeRow};
/// use pdmlab_planar::{Plane, shortest_paths};
/// use pdmlab_simulator::{Machine, Params, Source, source};
///
/// let machine = Machine::new(Params::new(2, 4, 4096)?);
/// let cycle = (0..1000).flat_map(|u| [1, 999].map(|step| Edge::new(u, (u + step) % 1000).with_weight(0.5)));
/// let plane = Plane { vertices: 1000, arcs: source::iter(cycle).store(&machine)? };
/// let tree = shortest_paths(&machine, &plane, 0)?;
/// assert_eq!(tree.get(600)?, Some(TreeRow { vertex: 600, parent: 601, distance: 200.0 }));
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
pub fn shortest_paths<W: Weight<Length: Key>>(
    machine: &Machine,
    plane: &Plane<W>,
    source: Vertex,
) -> Result<Stream<TreeRow<W::Length>>> {
    pdmlab_graph::check_source(plane.vertices, source)?;
    let size = region_size::<W>(machine, plane.arcs.len() / 2);
    let division = machine.phase("divide", || Layout::of(machine, plane)?.divide(machine, size, Some(source)))?;
    search(machine, division, plane.vertices, source)
}

/// As [`shortest_paths`], from a division in which the source is a boundary vertex or in no region.
#[inline(never)]
pub(crate) fn search<W: Weight<Length: Key>>(
    machine: &Machine,
    division: Division<W>,
    vertices: u32,
    source: Vertex,
) -> Result<Stream<TreeRow<W::Length>>> {
    let boundary = Boundary::of(machine, &division, source)?;
    let turns = machine.phase("search the boundary", || boundary.search(machine))?;
    let offers = machine.phase("search the regions", || search_regions(machine, &division, &turns))?;
    drop((division, turns));
    machine.phase("rows", || {
        let initial =
            |vertex| (None, if vertex == source { TreeRow::source(vertex) } else { TreeRow::unreached(vertex) });
        let earliest = |(best, row): (Option<u32>, TreeRow<_>), Pair(time, Pair(parent, distance))| match best {
            Some(best) if best < time => (Some(best), row),
            _ => (Some(time), TreeRow { parent, distance, ..row }),
        };
        let rows = gather(&Workspace::new(machine, 1), vertices, offers.scan()?, initial, earliest)?;
        rows.map(|(_, row)| row).store(machine)
    })
}

/// Regions of about (DB)² vertices leave N/DB on the boundary, and a row of a matrix is a few stripes. Larger ones
/// would save few I/Os, and take longer to search. A graph that fits in memory is one region.
pub(crate) fn region_size<W>(machine: &Machine, edges: u64) -> u32 {
    let stripe = (machine.params().disks() * machine.params().block()) as u64;
    if edges <= room_for_edges::<W>(machine).into() {
        u32::MAX
    } else {
        (2 * stripe.pow(2)).clamp(128, u32::MAX.into()) as u32
    }
}

/// A vertex, with the time at which a region offers it a parent and a distance.
type Offer<L> = Pair<Vertex, Pair<u32, Pair<Vertex, L>>>;

/// Searches each region from the seats where the search of the boundary entered it.
///
/// Edges of length zero and rounded sums tie distances, and parents that are chosen by distance alone could close a
/// cycle. So the turns of a region are replayed in their order: a seat that was reached through the region is found
/// again from earlier entries only. Then a parent's earliest offer comes before its child's.
fn search_regions<W: Weight<Length: Key>>(
    machine: &Machine,
    division: &Division<W>,
    turns: &Stream<Turn<W::Length>>,
) -> Result<Stream<Offer<W::Length>>> {
    let work = Workspace::new(machine, 1);
    let turns = work.sort(turns.scan()?, |turn| (turn.seat.region, turn.time))?.store(machine)?;
    let _lease = machine.lease("region", work.part())?;
    let (mut vertices, mut edges) = (division.vertices.scan()?, division.edges.scan()?);
    let (mut turns, mut offers) = (turns.scan()?.peekable(), Writer::new(machine)?);
    division.regions.scan()?.numbered().for_each(|(number, region)| {
        let (mut search, mut names) = (Search::load(region, &mut edges)?, vec![NONE; region.vertices as usize]);
        names.iter_mut().try_for_each(|name| vertices.expect_next().map(|vertex| *name = vertex))?;
        let mut offer = |time, Edge { u, v, weight }| {
            offers.push(Pair(names[v as usize], Pair(time, Pair(names[u as usize], weight))))
        };
        while let Some(Turn { seat, time, distance, is_entry }) = turns.pull_if(|turn| turn.seat.region == number)? {
            if is_entry == 1 && !search.is_settled(seat.slot) {
                search.settle(seat.slot, distance);
            }
            while !search.is_settled(seat.slot)
                && let Some(reached) = search.step()
            {
                offer(time, reached)?;
            }
        }
        std::iter::from_fn(|| search.step()).try_for_each(|reached| offer(u32::MAX, reached))
    })?;
    offers.finish()
}
