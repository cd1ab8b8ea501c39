//! Trees of bounding boxes. The kd-tree and the packed R-tree differ only in the order of the points in their leaves.

use pdmlab_primitives::Workspace;
use pdmlab_primitives::pages::PageFile;
use pdmlab_primitives::sort::Order;
use pdmlab_simulator::{Machine, Result, Sink, Source, Stream, Writer};

use crate::{Point, Rectangle, Report, by_x, key};

const LEAST_ENTRIES: usize = 4;
/// The pages' worth of memory that reading or writing one takes.
const WORKING_PAGES: usize = 2;

/// A static tree whose leaves are full pages of points, and whose other nodes hold the bounding box of each child.
///
/// A query visits every node whose box it meets, and caches none.
pub struct BoxTree {
    machine: Machine,
    leaves: PageFile<Point>,
    /// From the leaves' parents up. Box i of a level's page p is that of page p · `fan_out` + i of the level below.
    levels: Vec<PageFile<Rectangle>>,
    /// A power of two, so that a node is a subtree of the kd-tree.
    fan_out: usize,
}

impl BoxTree {
    /// A kd-tree (Bentley), cut into pages: the points are halved by x and by y in turn, down to the leaves.
    ///
    /// A query that finds K points takes O(√(N/DB) + K/DB) I/Os. Building takes a sort for each halving outside memory.
    pub fn kd(machine: &Machine, points: &Stream<Point>) -> Result<Self> {
        let (leaf, mut ordered) = (PageFile::<Point>::new(machine, LEAST_ENTRIES).capacity(), Writer::new(machine)?);
        halve(machine, points.clone(), leaf as u64, true, &mut ordered)?;
        Self::pack(machine, ordered.finish()?.scan()?)
    }

    /// An R-tree that is bulk-loaded in the order of the Hilbert curve (Kamel and Faloutsos), in one sort.
    ///
    /// On evenly spread points it is as good as the kd-tree. At worst, a query that finds nothing reads every leaf.
    pub fn hilbert(machine: &Machine, points: &Stream<Point>) -> Result<Self> {
        let Rectangle { x, y } = points.scan()?.fold(Rectangle::EMPTY, Rectangle::union)?;
        // Halved, so that no difference overflows.
        let offset = |value: f64, least: f64| value / 2.0 - least / 2.0;
        let side = offset(x[1], x[0]).max(offset(y[1], y[0]));
        let cell = move |value, least| (offset(value, least) / side * f64::from(u32::MAX)) as u32;
        let placed = points
            .scan()?
            .map(|point| pdmlab_simulator::Pair(hilbert_index(cell(point.x, x[0]), cell(point.y, y[0])), point));
        let sorted = Workspace::new(machine, 2).sort(placed, |placed| placed.0)?;
        Self::pack(machine, sorted.map(|placed| placed.1))
    }

    fn pack(machine: &Machine, points: impl Source<Item = Point>) -> Result<Self> {
        let new_level = || PageFile::<Rectangle>::new(machine, LEAST_ENTRIES);
        let _lease = machine.lease("pages", WORKING_PAGES * new_level().page_bytes())?;
        let (mut leaves, mut levels) = (PageFile::new(machine, LEAST_ENTRIES), Vec::new());
        let (fan_out, each) = (1 << new_level().capacity().ilog2(), leaves.capacity());
        let mut boxes = boxes_of_pages(machine, &mut leaves, points, each)?;
        while boxes.len() > 1 {
            let mut level = new_level();
            boxes = boxes_of_pages(machine, &mut level, boxes.scan()?, fan_out)?;
            levels.push(level);
        }
        Ok(Self { machine: machine.clone(), leaves, levels, fan_out })
    }

    /// Reports the points in a rectangle, whose sides may be infinite.
    pub fn query(&self, range: Rectangle, report: Report) -> Result<()> {
        let page_bytes = self.levels.first().map_or(self.leaves.page_bytes(), PageFile::page_bytes);
        let _lease = self.machine.lease("pages", (self.levels.len() + WORKING_PAGES) * page_bytes)?;
        if self.leaves.pages() == 0 { Ok(()) } else { self.visit(self.levels.len(), 0, range, report) }
    }

    fn visit(&self, height: usize, page: u64, range: Rectangle, report: Report) -> Result<()> {
        if height == 0 {
            return self.leaves.read(page)?.into_iter().filter(|&point| range.meets(point)).try_for_each(report);
        }
        let children = (page * self.fan_out as u64..).zip(self.levels[height - 1].read(page)?);
        children
            .filter(|&(_, bounds)| range.meets(bounds))
            .try_for_each(|(child, _)| self.visit(height - 1, child, range, report))
    }
}

/// Writes entries to pages, and returns the bounding box of each page.
fn boxes_of_pages<T: pdmlab_simulator::Record + Into<Rectangle>>(
    machine: &Machine,
    file: &mut PageFile<T>,
    entries: impl Source<Item = T>,
    each: usize,
) -> Result<Stream<Rectangle>> {
    let mut boxes = Writer::new(machine)?;
    file.append_all(entries, each, |page| boxes.push(page.iter().copied().fold(Rectangle::EMPTY, Rectangle::union)))?;
    boxes.finish()
}

fn along(is_x: bool) -> impl Fn(&Point) -> (f64, f64) {
    move |point| if is_x { by_x(point) } else { (key(point.y), key(point.x)) }
}

/// How many of some points the lower half takes: a number of leaves that is a power of two, so that the tree is complete.
fn lower_half(count: u64, leaf: u64) -> u64 {
    count.div_ceil(leaf).next_power_of_two() / 2 * leaf
}

/// Writes points in the order of the kd-tree's leaves.
fn halve(machine: &Machine, points: Stream<Point>, leaf: u64, is_x: bool, ordered: &mut Writer<Point>) -> Result<()> {
    let work = Workspace::new(machine, 1);
    if points.bytes() <= work.part() as u64 || points.len() <= leaf {
        let _lease = machine.lease("points", points.bytes() as usize)?;
        let mut points = points.to_vec()?;
        halve_in_memory(&mut points, leaf, is_x);
        return points.into_iter().try_for_each(|point| ordered.push(point));
    }
    let sorted = work.sort(points.scan()?, along(is_x))?.store(machine)?;
    drop(points);
    let cut = lower_half(sorted.len(), leaf);
    [0..cut, cut..u64::MAX].into_iter().try_for_each(|half| halve(machine, sorted.slice(half), leaf, !is_x, ordered))
}

fn halve_in_memory(points: &mut [Point], leaf: u64, is_x: bool) {
    if points.len() as u64 > leaf {
        along(is_x).sort_records(points);
        let (lower, upper) = points.split_at_mut(lower_half(points.len() as u64, leaf) as usize);
        [lower, upper].into_iter().for_each(|half| halve_in_memory(half, leaf, !is_x));
    }
}

/// The place of a cell on the Hilbert curve through a square of side 2³².
fn hilbert_index(mut x: u32, mut y: u32) -> u64 {
    let mut index = 0;
    for bit in (0..u32::BITS).rev() {
        let (is_right, is_up) = (x >> bit & 1, y >> bit & 1);
        index = index << 2 | u64::from((3 * is_right) ^ is_up);
        // The curve runs through the two lower quadrants mirrored in one of the diagonals.
        let (is_flipped, is_swapped) = ((is_right & !is_up).wrapping_neg(), (is_up ^ 1).wrapping_neg());
        let change = is_flipped ^ (x ^ y) & is_swapped;
        (x, y) = (x ^ change, y ^ change);
    }
    index
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_hilbert_curve_steps_from_each_cell_to_a_neighbour() {
        let mut cells = Vec::from_iter((0..32u32).flat_map(|x| (0..32u32).map(move |y| (x, y))));
        cells.sort_by_key(|&(x, y)| super::hilbert_index(x << 27, y << 27));
        assert!(cells.windows(2).all(|pair| pair[0].0.abs_diff(pair[1].0) + pair[0].1.abs_diff(pair[1].1) == 1));
    }
}
