//! The external priority search tree (Arge, Samoladas and Vitter), without updates.
//!
//! A node cuts its points into slabs by x, and keeps the highest pageful of each slab. The rest of a slab goes to a child.
//! So a query enters a child only at its two ends, or after it has reported a page of that child's slab.
//!
//! What a node keeps lies in pages by x. A line then sweeps upward, and whenever two neighbouring pages have no more than a
//! pageful above it, a new page with those points takes their place. A query reads the pages that are in use when the line
//! is at its lower side, and any two neighbours among those hold a pageful above it.

use bytemuck::{Pod, Zeroable};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::pages::PageFile;
use pdmlab_primitives::sort::Order;
use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stream, Writer};

use crate::{Point, Rectangle, Report, by_x, key};

const LEAST_FAN_OUT: usize = 4;
/// A node has an entry for each child, and fewer than two for each page that it starts with.
const ENTRIES_FOR_A_SLAB: usize = 3;
/// The pages' worth of memory that building one node takes.
const WORKING_PAGES: usize = 6;

/// Something that a query reads if it meets `bounds` with its lower side.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    bounds: Rectangle,
    page: u32,
    /// 1 for a child, and 0 for a page of points.
    is_child: u32,
}

/// A page of points that is in use during the sweep.
struct InUse {
    entry: Entry,
    /// The first of the original pages that it stands for.
    first: u32,
    /// How many of its points the line has yet to pass.
    above: usize,
}

/// Answers queries that are open at the top, in O(log<sub>DB</sub> N + K/DB) I/Os for K points, and O(N/B) blocks.
///
/// It caches nothing.
pub struct PrioritySearchTree {
    machine: Machine,
    points: PageFile<Point>,
    /// The root is the last.
    nodes: PageFile<Entry>,
}

impl PrioritySearchTree {
    /// One sort, and a few scans for each level.
    pub fn new(machine: &Machine, points: &Stream<Point>) -> Result<Self> {
        let sorted = Workspace::new(machine, 1).sort(points.scan()?, by_x)?.store(machine)?;
        let nodes = PageFile::new(machine, ENTRIES_FOR_A_SLAB * LEAST_FAN_OUT);
        let mut tree = Self { machine: machine.clone(), points: PageFile::new(machine, LEAST_FAN_OUT), nodes };
        let _lease = machine.lease("pages", WORKING_PAGES * tree.points.page_bytes() + tree.nodes.page_bytes())?;
        tree.build(sorted)?;
        Ok(tree)
    }

    /// Returns the page of a node for points that are sorted by x.
    fn build(&mut self, points: Stream<Point>) -> Result<u32> {
        let (machine, fan_out) = (self.machine.clone(), self.nodes.capacity() / ENTRIES_FOR_A_SLAB);
        let slabs = points.len().div_ceil((fan_out * self.points.capacity()) as u64).min(fan_out as u64);
        let (mut entries, mut kept) = (Vec::new(), points.clone());
        if slabs > 1 {
            let _lease = machine.lease("slabs", slabs as usize * (size_of::<Entry>() + size_of::<u64>()))?;
            let (mut highest, mut rest, mut ends) = (Writer::new(&machine)?, Writer::new(&machine)?, vec![0]);
            entries.reserve_exact(slabs as usize);
            for slab in 0..slabs {
                let slab = points.slice(points.len() * slab / slabs..points.len() * (slab + 1) / slabs);
                let Rectangle { x, y } = self.skim(&slab, &mut highest, &mut rest)?;
                entries.push(Entry { bounds: Rectangle { x, y: [f64::NEG_INFINITY, y[1]] }, page: 0, is_child: 1 });
                ends.push(rest.len());
            }
            let rest = rest.finish()?;
            kept = highest.finish()?;
            drop(points);
            for (entry, ends) in entries.iter_mut().zip(ends.windows(2)) {
                entry.page = self.build(rest.slice(ends[0]..ends[1]))?;
            }
        }
        self.sweep(&kept, &mut entries)?;
        Ok(self.nodes.append(&entries)? as u32)
    }

    /// Parts the highest pageful of a slab from the rest, and returns the bounding box of the rest.
    fn skim(&self, slab: &Stream<Point>, highest: &mut Writer<Point>, rest: &mut Writer<Point>) -> Result<Rectangle> {
        let (page, height) = (self.points.capacity(), |(place, point): (u32, Point)| Pair(key(point.y), place));
        let keep_highest = |heights: &mut Vec<Pair<f64, u32>>| {
            (|&Pair(y, place): &Pair<f64, u32>| std::cmp::Reverse((y, place))).sort_records(heights);
            heights.truncate(page);
        };
        let mut heights = Vec::with_capacity(2 * page);
        slab.scan()?.numbered().map(height).fold((), |(), height| {
            if heights.len() == 2 * page {
                keep_highest(&mut heights);
            }
            heights.push(height);
        })?;
        keep_highest(&mut heights);
        let (lowest_kept, mut bounds) = (heights[heights.len() - 1], Rectangle::EMPTY);
        slab.scan()?.numbered().for_each(|(place, point)| {
            if height((place, point)) >= lowest_kept {
                return highest.push(point);
            }
            bounds = bounds.union(point);
            rest.push(point)
        })?;
        Ok(bounds)
    }

    /// Writes the pages of what a node keeps, and adds an entry for each.
    fn sweep(&mut self, points: &Stream<Point>, entries: &mut Vec<Entry>) -> Result<()> {
        let (page, first_page) = (self.points.capacity(), self.points.pages() as u32);
        let mut heights = Workspace::new(&self.machine, 1).sorter(|&Pair(y, _): &Pair<f64, u32>| y)?;
        let mut in_use = Vec::<InUse>::with_capacity(points.len().div_ceil(page as u64) as usize);
        self.points.append_all(points.scan()?, page, |points| {
            let (first, Rectangle { x, y }) =
                (in_use.len() as u32, points.iter().copied().fold(Rectangle::EMPTY, Rectangle::union));
            let entry =
                Entry { bounds: Rectangle { x, y: [f64::NEG_INFINITY, y[1]] }, page: first_page + first, is_child: 0 };
            in_use.push(InUse { entry, first, above: points.len() });
            points.iter().try_for_each(|point| heights.push(Pair(key(point.y), first)))
        })?;
        entries.reserve_exact(2 * in_use.len());
        heights.finish()?.for_each(|Pair(y, original)| {
            let mut at = in_use.partition_point(|page| page.first <= original) - 1;
            in_use[at].above -= 1;
            let fit_together = |pair: &[InUse]| pair[0].above + pair[1].above <= page;
            while let Some(left) =
                (at.saturating_sub(1)..=at).find(|&left| in_use.get(left..left + 2).is_some_and(fit_together))
            {
                let right = in_use.remove(left + 1);
                in_use[left].entry = self.fuse([in_use[left].entry, right.entry], y, entries)?;
                in_use[left].above += right.above;
                at = left;
            }
            Ok(())
        })?;
        entries.extend(in_use.iter().map(|page| page.entry));
        Ok(())
    }

    /// Ends the use of two pages at the height `y`, and returns the one that has their points above it.
    fn fuse(&mut self, pair: [Entry; 2], y: f64, entries: &mut Vec<Entry>) -> Result<Entry> {
        let mut above = Vec::with_capacity(self.points.capacity());
        for mut entry in pair {
            above.extend(self.points.read(entry.page.into())?.into_iter().filter(|point| point.y > y));
            entry.bounds.y[1] = entry.bounds.y[1].min(y);
            entries.push(entry);
        }
        let Rectangle { x, y: [_, top] } = above.iter().copied().fold(Rectangle::EMPTY, Rectangle::union);
        Ok(Entry {
            bounds: Rectangle { x, y: [y.next_up(), top] },
            page: self.points.append(&above)? as u32,
            is_child: 0,
        })
    }

    /// Reports the points whose x is in a range, and whose y is at least `bottom`.
    pub fn query(&self, x: [f64; 2], bottom: f64, report: Report) -> Result<()> {
        let _lease = self.machine.lease("pages", 2 * self.points.page_bytes().max(self.nodes.page_bytes()))?;
        self.visit(self.nodes.pages() - 1, x, bottom, report)
    }

    fn visit(&self, node: u64, x: [f64; 2], bottom: f64, report: Report) -> Result<()> {
        let (side, range) = (Rectangle { x, y: [bottom; 2] }, Rectangle { x, y: [bottom, f64::INFINITY] });
        let mut entries = self.nodes.read(node)?;
        entries.retain(|entry| side.meets(entry.bounds));
        entries.shrink_to_fit();
        let _lease = self.machine.lease("pages", size_of_val(&entries[..]))?;
        entries.into_iter().try_for_each(|Entry { page, is_child, .. }| match is_child {
            1 => self.visit(page.into(), x, bottom, report),
            _ => self
                .points
                .read(page.into())?
                .into_iter()
                .filter(|&point| range.meets(point))
                .try_for_each(&mut *report),
        })
    }
}
