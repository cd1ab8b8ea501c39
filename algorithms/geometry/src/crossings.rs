//! Crossings of horizontal and vertical segments, by distribution sweeping (Goodrich, Tsay, Vengroff and Vitter).
//!
//! The plane is cut into as many slabs as the memory has buffers for, each with an equal share of the vertical segments. A
//! line sweeps upward, and every slab keeps a list of its vertical segments that have begun. A horizontal segment crosses all
//! in the list of a slab that it spans, except those that have ended, and these are dropped. So reading a list is paid for
//! by the output, or happens once for a segment. The two ends of the horizontal segment are left to a sweep within their slabs.

use std::collections::{BTreeMap, BTreeSet};

use bytemuck::{Pod, Zeroable};
use pdmlab_primitives::{Key, Workspace};
use pdmlab_simulator::{Error, Machine, Pair, Result, Sink, Source, Stack, Stream, Writer, require_memory};

use crate::{Rectangle, key};

/// What a slab takes beside its three stripes, and what is left of that while deeper sweeps run.
const SLAB_BYTES: usize = 640;
const FINISHED_SLAB_BYTES: usize = 192;
/// A sweep also reads its events, and needs a second list.
const STRIPES_OF_A_SWEEP: usize = 3;
/// What a vertical segment takes in the search tree of a sweep in memory.
const ACTIVE_BYTES: usize = 56;

/// Two segments that share a point, by their positions in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Crossing {
    /// The horizontal one.
    pub horizontal: u32,
    /// The vertical one.
    pub vertical: u32,
}

/// The place of a vertical segment from left to right. No two share one.
type Place = Pair<u64, u32>;
/// The top of a vertical segment, and its number.
type Begun = Pair<f64, u32>;

/// A segment, as the sweep meets it: at its lower or left end.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Event {
    x: f64,
    y: f64,
    /// The other end's x if it is horizontal, and else its y.
    end: f64,
    number: u32,
    /// 1 or 0. At one height, vertical segments begin first.
    is_horizontal: u8,
}

fn place(x: f64, number: u32) -> Place {
    Pair(key(x).pack() as u64, number)
}

impl Event {
    /// The first and the last place that a horizontal segment reaches.
    fn reach(self) -> [Place; 2] {
        [place(self.x, 0), place(self.end, u32::MAX)]
    }
}

/// All pairs of a horizontal and a vertical segment that cross or touch, in no particular order. A point counts as vertical.
///
/// With K crossings it takes O(scan(N) · log<sub>M/DB</sub>(N/DB) + scan(K)) I/Os. A slanted segment is an error.
pub fn crossings(machine: &Machine, segments: &Stream<Rectangle>) -> Result<Stream<Crossing>> {
    if segments.len() > u32::MAX.into() {
        return Err(Error::input("there are 2^32 segments or more"));
    }
    let events = || {
        Result::<_>::Ok(segments.scan()?.numbered().try_map(|(number, Rectangle { x, y })| {
            match (x[0] == x[1], y[0] == y[1]) {
                (true, _) => Ok(Event { x: x[0], y: y[0], end: y[1], number, is_horizontal: 0 }),
                (_, true) => Ok(Event { x: x[0], y: y[0], end: x[1], number, is_horizontal: 1 }),
                _ => Err(Error::input(format!("segment {number} is parallel to neither axis"))),
            }
        }))
    };
    let (places, events) = machine.phase("sort", || {
        let work = Workspace::new(machine, 1);
        let places = events()?.filter(|event| event.is_horizontal == 0).map(|event| place(event.x, event.number));
        let places = work.sort(places, |&Pair(x, number)| (x, number))?.store(machine)?;
        Result::<_>::Ok((places, work.sort(events()?, |event| (key(event.y), event.is_horizontal))?.store(machine)?))
    })?;
    machine.phase("sweep", || {
        let mut found = Writer::new(machine)?;
        solve(machine, events, &places, &mut found)?;
        found.finish()
    })
}

/// Finds the crossings in a slab, given its events from bottom to top and its vertical segments from left to right.
fn solve(machine: &Machine, events: Stream<Event>, places: &Stream<Place>, found: &mut Writer<Crossing>) -> Result<()> {
    let stripe = machine.params().stripe_bytes();
    let in_memory = (machine.available().saturating_sub(stripe) / ACTIVE_BYTES) as u64;
    if places.is_empty() || events.len() == places.len() {
        return Ok(());
    } else if places.len() <= in_memory {
        return sweep_in_memory(machine, &events, places.len() as usize, found);
    }
    let (fixed, for_a_slab) = (STRIPES_OF_A_SWEEP * stripe, 3 * stripe + SLAB_BYTES);
    require_memory("a distribution sweep", fixed + 2 * for_a_slab, machine.available())?;
    // Deeper sweeps keep most of the memory, and a few slabs count as state of constant size.
    let most =
        ((machine.available() - fixed) / for_a_slab).min(machine.available() / 8 / FINISHED_SLAB_BYTES).max(2) as u64;
    let count = (places.len() * 8).div_ceil(7 * in_memory).min(most);
    let start = |slab: u64| places.len() * slab / count;

    let mut lease = machine.lease("slabs", count as usize * SLAB_BYTES)?;
    let ends = |slab| Ok([start(slab), start(slab + 1) - 1].map(|at| places.get(at)));
    let ends =
        (0..count).map(|slab| ends(slab).and_then(|[first, last]| Ok(first?.zip(last?).expect("no slab is empty"))));
    let slabs = sweep(machine, &events, &ends.collect::<Result<Vec<_>>>()?, found)?;
    drop(events);
    lease.resize(if count > 6 { count as usize * FINISHED_SLAB_BYTES } else { 0 })?;
    (0..)
        .zip(slabs)
        .try_for_each(|(slab, events)| solve(machine, events, &places.slice(start(slab)..start(slab + 1)), found))
}

/// One sweep over slabs with these first and last places. Returns the events that are left to each.
fn sweep(
    machine: &Machine,
    events: &Stream<Event>,
    slabs: &[(Place, Place)],
    found: &mut Writer<Crossing>,
) -> Result<Vec<Stream<Event>>> {
    let mut left_over = slabs.iter().map(|_| Writer::new(machine)).collect::<Result<Vec<_>>>()?;
    let mut lists = slabs.iter().map(|_| Stack::<Begun>::new(machine)).collect::<Result<Vec<_>>>()?;
    // Only the slabs whose lists are not empty cost a horizontal segment any time.
    let (mut survivors, mut occupied) = (Stack::new(machine)?, BTreeSet::new());
    events.scan()?.for_each(|event| {
        if event.is_horizontal == 0 {
            let slab = slabs.partition_point(|&(_, last)| last < place(event.x, event.number));
            occupied.insert(slab);
            lists[slab].push(Pair(event.end, event.number))?;
            return left_over[slab].push(event);
        }
        let [from, to] = event.reach();
        let mut reached =
            slabs.partition_point(|&(_, last)| last < from)..slabs.partition_point(|&(first, _)| first <= to);
        if !reached.is_empty() && slabs[reached.start].0 < from {
            left_over[reached.start].push(event)?;
            reached.start += 1;
        }
        if !reached.is_empty() && slabs[reached.end - 1].1 > to {
            reached.end -= 1;
            left_over[reached.end].push(event)?;
        }
        while let Some(&slab) = occupied.range(reached.start..).next().filter(|slab| reached.contains(slab)) {
            while let Some(Pair(top, vertical)) = lists[slab].pop()? {
                if top >= event.y {
                    found.push(Crossing { horizontal: event.number, vertical })?;
                    survivors.push(Pair(top, vertical))?;
                }
            }
            std::mem::swap(&mut lists[slab], &mut survivors);
            if lists[slab].is_empty() {
                occupied.remove(&slab);
            }
            reached.start = slab + 1;
        }
        Ok(())
    })?;
    left_over.into_iter().map(Writer::finish).collect()
}

/// The usual plane sweep, for a slab whose vertical segments fit in memory.
fn sweep_in_memory(
    machine: &Machine,
    events: &Stream<Event>,
    verticals: usize,
    found: &mut Writer<Crossing>,
) -> Result<()> {
    let (_lease, mut tops) = (machine.lease("sweep line", verticals * ACTIVE_BYTES)?, BTreeMap::<Place, f64>::new());
    events.scan()?.for_each(|event| {
        if event.is_horizontal == 0 {
            tops.insert(place(event.x, event.number), event.end);
            return Ok(());
        }
        let [mut from, to] = event.reach();
        while let Some((&at, &top)) = tops.range(from..).next().filter(|&(&at, _)| at <= to) {
            if top >= event.y {
                found.push(Crossing { horizontal: event.number, vertical: at.1 })?;
            } else {
                tops.remove(&at);
            }
            from = Pair(at.0, at.1 + 1);
        }
        Ok(())
    })
}
