//! Dijkstra's algorithm on the boundary vertices, with a matrix of distances in place of each region.
//!
//! A boundary vertex has a *seat* in each of its regions, and its seats are linked in a ring. The queue holds regions,
//! each by its least label. So a seat costs one push, one pop and a few stripes, however many regions share a hub.

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Length, NONE, Vertex, Weight};
use pdmlab_primitives::{Key, Workspace};
use pdmlab_simulator::{Machine, Pager, Pair, Replacement, Result, Sink, Source, Stream, Writer, source};

use super::hierarchy::Hierarchy;
use super::labels::{Cache, Directory, UNWRITTEN};
use super::region::Search;
use crate::Division;

/// A boundary vertex in one region.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Seat {
    pub(super) region: u32,
    /// Its position among the vertices of the region.
    pub(super) slot: u32,
}

/// The settling of a seat.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Turn<L> {
    pub(super) seat: Seat,
    /// How many turns came before.
    pub(super) time: u32,
    pub(super) distance: L,
    /// 1 if the search entered the region here, and 0 if it came through the region.
    pub(super) is_entry: u8,
}

/// The graph on the seats.
pub(super) struct Boundary<L> {
    directories: Stream<Directory>,
    /// For each seat, the distances within its region to the seats there.
    rows: Stream<L>,
    /// For each seat, the next of the same vertex.
    rings: Stream<Seat>,
    /// A seat of the source, unless that is isolated.
    start: Option<Seat>,
}

impl<L: Length + Key> Boundary<L> {
    pub(super) fn of<W: Weight<Length = L>>(machine: &Machine, division: &Division<W>, source: Vertex) -> Result<Self> {
        let (directories, rows) = machine.phase("distance matrices", || matrices(machine, division))?;
        let (rings, start) = machine.phase("link boundaries", || rings(machine, division, source))?;
        Ok(Self { directories, rows, rings, start })
    }

    /// The turn of every seat that the source reaches.
    pub(super) fn search(self, machine: &Machine) -> Result<Stream<Turn<L>>> {
        let quarter = Workspace::new(machine, 4);
        let pager = Pager::new(machine, quarter.part(), Replacement::Lru)?;
        let (rings, mut cache) =
            (pager.open(self.rings), Cache::new(machine, pager.open(self.directories), 2 * quarter.part())?);
        let (mut queue, mut turns) = (quarter.priority_queue::<L, u32>()?, Writer::new(machine)?);
        let mut nearest = self.start.map(|seat| (L::ZERO, seat));
        while let Some((distance, first)) = nearest.take() {
            let mut seat = first;
            loop {
                let labels = cache.get(seat.region)?;
                let Directory { rows, before, boundary, .. } = labels.directory;
                let queued = labels.nearest().filter(|_| seat != first).map(|(least, _)| least);
                // If the search came through this region, the row that brought it covers this seat's own.
                let is_entry = labels.relax(seat.slot, distance);
                labels.settle(seat.slot);
                if is_entry {
                    let row = rows + u64::from(seat.slot) * u64::from(boundary);
                    let row = self.rows.slice(row..row + u64::from(boundary)).scan()?;
                    row.numbered().fold((), |(), (slot, length)| _ = labels.relax(slot, distance.plus(length)))?;
                }
                if let Some((least, _)) = labels.nearest().filter(|&(least, _)| Some(least) != queued) {
                    queue.push(Pair(least, seat.region))?;
                }
                turns.push(Turn { seat, time: turns.len() as u32, distance, is_entry: is_entry.into() })?;
                seat = rings.get((before + seat.slot).into())?;
                if seat == first {
                    break;
                }
            }
            while nearest.is_none()
                && let Some(Pair(queued, region)) = queue.pull()?
            {
                let still_least = cache.get(region)?.nearest().filter(|&(least, _)| least == queued);
                nearest = still_least.map(|(least, slot)| (least, Seat { region, slot }));
            }
        }
        turns.finish()
    }
}

fn matrices<W: Weight<Length: Key>>(
    machine: &Machine,
    division: &Division<W>,
) -> Result<(Stream<Directory>, Stream<W::Length>)> {
    let lease = machine.lease("region", Workspace::new(machine, 1).part())?;
    let (mut edges, mut rows, mut seats) = (division.edges.scan()?, Writer::new(machine)?, 0);
    let directories = division.regions.scan()?.try_map(|region| {
        let directory = Directory { rows: rows.len(), labels: UNWRITTEN, before: seats, boundary: region.boundary };
        seats += region.boundary;
        let mut write = |row: &[W::Length]| rows.push_packed(bytemuck::cast_slice(row));
        if Hierarchy::<W::Length>::pays(region, lease.bytes()) {
            let mut hierarchy = Hierarchy::load(region, &mut edges, lease.bytes())?;
            (0..region.boundary).try_for_each(|slot| write(hierarchy.row(slot, region.boundary)))?;
        } else {
            let mut search = Search::load(region, &mut edges)?;
            (0..region.boundary).try_for_each(|slot| write(search.row(slot, region.boundary)))?;
        }
        Ok(directory)
    });
    Ok((directories.store(machine)?, rows.finish()?))
}

fn rings<W: Weight>(machine: &Machine, division: &Division<W>, source: Vertex) -> Result<(Stream<Seat>, Option<Seat>)> {
    let work = Workspace::new(machine, 2);
    let mut last = Seat { region: NONE, slot: 0 };
    let seats = division.scan_boundary()?.map(move |(vertex, region)| {
        last = Seat { region, slot: if region == last.region { last.slot + 1 } else { 0 } };
        Pair(vertex, last)
    });
    let mut seats = work.sort(seats, |&Pair(vertex, seat)| (vertex, seat.region))?.peekable();
    let (mut first, mut start) = (None, None);
    let links = source::from_fn(|| {
        let Some(Pair(vertex, seat)) = seats.pull()? else { return Ok(None) };
        start = start.or((vertex == source).then_some(seat));
        let first_seat = *first.get_or_insert(seat);
        let next = seats.peek()?.filter(|next| next.0 == vertex).map(|next| next.1);
        first = next.and(first);
        Ok(Some(Pair(seat, next.unwrap_or(first_seat))))
    });
    let rings =
        work.sort(links, |&Pair(seat, _)| (seat.region, seat.slot))?.map(|Pair(_, next)| next).store(machine)?;
    Ok((rings, start))
}
