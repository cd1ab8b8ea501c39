//! Section 5: 2-visibility drawings.
//!
//! The tree grows along x. Each leaf has a row, and a box covers the rows of the leaves below it and touches its
//! parent's. Each unrelated edge has a column, in which both of its boxes are long enough to see each other.

use pdmlab_planarity::Rotation;

use super::realizer::Realizer;
use crate::NONE;
use crate::forest::{Forest, Step, walk};
use crate::map::{Map, reverse};

/// A drawing with vertices as boxes, and edges as horizontal or vertical segments that cross nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct VisibilityDrawing {
    /// The largest x, at most n; the least is 0.
    pub width: u32,
    /// The largest y, at most ⌊(2n + 1)/3⌋; the least is 0.
    pub height: u32,
    /// Each vertex's `[x0, y0, x1, y1]`, with `x0 < x1` and `y0 < y1`. Boxes may touch.
    pub boxes: Vec<[u32; 4]>,
    /// Each edge `(u, v)` with its segment `[x0, y0, x1, y1]` from the box of `u` to that of `v`. It lies on a
    /// half-integer line, and has length zero where the boxes touch.
    pub segments: Vec<((u32, u32), [f64; 4])>,
}

/// Draws any planar graph within n × ⌊(2n + 1)/3⌋.
///
/// Theorem 5.3: Lemma 5.1 on the best of the three orderly trees of a triangulation. O(n) time.
pub fn visibility_drawing(rotation: &Rotation) -> VisibilityDrawing {
    let n = rotation.vertices();
    if n < 3 {
        let boxes = (0..n).map(|x| [x, 0, x + 1, 1]).collect();
        let segments = (0..rotation.edges()).map(|_| ((0, 1), [1.0, 0.5, 1.0, 0.5])).collect();
        return VisibilityDrawing { width: n, height: n.min(1), boxes, segments };
    }
    let (map, tree) = Realizer::new(rotation).into_narrowest_tree();
    let Columns { spans, of_edge, .. } = Columns::new(&map, &tree);
    let rows = rows(&tree);

    let mut boxes = vec![[0; 4]; n as usize];
    for (v, &label) in map.label.iter().enumerate() {
        boxes[label as usize] = [spans[v].start, rows[v][0], spans[v].end(), rows[v][1]];
    }
    let segment = |arc: u32| {
        let [tail, head] = tree.ends(&map, arc);
        let arc = if tail < head { arc } else { reverse(arc) };
        let (u, v) = (map.tail(arc) as usize, map.head(arc) as usize);
        let line = if tree.leads_to_child(&map, arc) {
            let (x, y) = (f64::from(spans[v].start), f64::from(rows[v][0]) + 0.5);
            [x, y, x, y]
        } else {
            let x = f64::from(of_edge[arc as usize / 2]) + 0.5;
            [x, f64::from(rows[u][1]), x, f64::from(rows[v][0])]
        };
        ((map.label[u], map.label[v]), line)
    };
    let segments = map.edges().take(rotation.edges() as usize).map(segment).collect();
    let width = spans.iter().map(Span::end).max().unwrap_or_default();
    VisibilityDrawing { width, height: rows[tree.order[0] as usize][1], boxes, segments }
}

/// The `[y0, y1]` of each vertex of the map.
fn rows(tree: &Forest) -> Vec<[u32; 2]> {
    let (mut rows, mut leaves) = (vec![[0; 2]; tree.order.len()], 0);
    for step in walk(&tree.parent) {
        match step {
            Step::Open(v) => rows[tree.order[v] as usize][0] = leaves,
            Step::Close(v) => {
                let [first, end] = &mut rows[tree.order[v] as usize];
                leaves = leaves.max(*first + 1);
                *end = leaves;
            }
        }
    }
    rows
}

/// A box's extent along x, as it grows. Its two sides face the earlier vertices and the later ones.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    /// The first column that each side has not used.
    free: [u32; 2],
    /// The next arc to draw on each side; `NONE` before the box starts, and once the side is done.
    pending: [u32; 2],
}

impl Span {
    fn end(&self) -> u32 {
        self.free[0].max(self.free[1]).max(self.start + 1)
    }
}

/// Gives each unrelated edge the first column after everything that it encloses.
struct Columns {
    spans: Vec<Span>,
    of_edge: Vec<u32>,
    /// Sides whose pending arc has changed.
    changed: Vec<(u32, usize)>,
    /// Arcs to the children of the boxes that are complete.
    unstarted: Vec<u32>,
}

impl Columns {
    fn new(map: &Map, tree: &Forest) -> Self {
        let spans = vec![Span { start: 0, free: [0; 2], pending: [NONE; 2] }; tree.order.len()];
        let unstarted = map.ring(reverse(tree.to_parent[tree.order[1] as usize])).collect();
        let mut columns = Self { spans, of_edge: vec![0; map.arcs() as usize / 2], changed: Vec::new(), unstarted };
        while let Some(arc) = columns.unstarted.pop() {
            let start = columns.spans[map.tail(arc) as usize].end();
            // Both sides begin at the parent edge, so neither counts as done until it has moved off it.
            columns.spans[map.head(arc) as usize] = Span { start, free: [start; 2], pending: [reverse(arc); 2] };
            (0..2).for_each(|side| columns.advance(map, tree, map.head(arc), side));
            while let Some((v, side)) = columns.changed.pop() {
                columns.draw_if_ready(map, tree, v, side);
            }
        }
        columns
    }

    /// Moves a side on to its next edge, away from the parent.
    fn advance(&mut self, map: &Map, tree: &Forest, v: u32, side: usize) {
        let pending = &mut self.spans[v as usize].pending;
        let arc = match side {
            0 => map.next_in_ring(pending[0]),
            // Clockwise: faces are triangles.
            _ => reverse(map.next_in_face(map.next_in_face(pending[1]))),
        };
        let [tail, head] = tree.ends(map, arc);
        if !tree.has_edge(map, arc) && usize::from(head > tail) == side {
            pending[side] = arc;
            self.changed.push((v, side));
        } else {
            pending[side] = NONE;
        }
        if *pending == [NONE; 2] {
            self.unstarted.extend(map.ring(arc).filter(|&arc| tree.leads_to_child(map, arc)));
        }
    }

    /// Draws the pending edge of a side, if it is also the next one at its other end.
    fn draw_if_ready(&mut self, map: &Map, tree: &Forest, v: u32, side: usize) {
        let arc = self.spans[v as usize].pending[side];
        if arc == NONE || self.spans[map.head(arc) as usize].pending[1 - side] != reverse(arc) {
            return;
        }
        let ends = [(v, side), (map.head(arc), 1 - side)];
        let [here, there] = ends.map(|(v, side)| self.spans[v as usize].free[side]);
        let column = here.max(there);
        self.of_edge[arc as usize / 2] = column;
        for (v, side) in ends {
            self.spans[v as usize].free[side] = column + 1;
            self.advance(map, tree, v, side);
        }
    }
}
