//! Schnyder's straight-line drawing.

use pdmlab_planarity::Rotation;

use super::realizer::Realizer;

/// A drawing with vertices on grid points and edges as straight lines that do not cross.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SchnyderDrawing {
    /// The largest x; the least is 0.
    pub width: u32,
    /// The largest y; the least is 0.
    pub height: u32,
    /// Each vertex's `[x, y]`.
    pub points: Vec<[u32; 2]>,
}

/// Draws any planar graph with straight edges. From three vertices on, the coordinates are in `0..=n - 2`.
///
/// Section 6 gives the realizer of a triangulation. Its three paths from a vertex cut the triangulation into three
/// regions, and the coordinates count the vertices in two of them, as in Schnyder (1990). O(n) time.
pub fn schnyder_drawing(rotation: &Rotation) -> SchnyderDrawing {
    let n = rotation.vertices();
    if n < 3 {
        return SchnyderDrawing { width: n.saturating_sub(1), height: 0, points: (0..n).map(|x| [x, 0]).collect() };
    }
    let realizer = Realizer::new(rotation);
    let [xs, ys] = [0, 1].map(|tree| region_sizes(&realizer, tree));
    let mut points = vec![[0; 2]; n as usize];
    for (v, &label) in realizer.map.label.iter().enumerate() {
        points[label as usize] = [xs[v], ys[v]];
    }
    SchnyderDrawing { width: n - 2, height: n - 2, points }
}

/// For each vertex, the vertices of the region that lies opposite the root of `tree`, without one of its two paths.
///
/// The region is made of the subtrees of `tree` that hang from the paths in the other two trees.
fn region_sizes(realizer: &Realizer, tree: usize) -> Vec<u32> {
    let n = realizer.order.len();
    let (next, previous) = ((tree + 1) % 3, (tree + 2) % 3);
    let mut descendants = vec![0; n];
    for (v, parent) in inner_edges(realizer, tree).rev() {
        descendants[parent] += descendants[v] + 1;
    }
    let sums_above = |path_tree: usize, each_vertex: u32| {
        let mut sums = vec![0; n];
        inner_edges(realizer, path_tree).for_each(|(v, up)| sums[v] = sums[up] + descendants[up] + each_vertex);
        sums
    };
    let (kept_path, dropped_path) = (sums_above(next, 1), sums_above(previous, 0));
    let mut sizes: Vec<_> = (0..n).map(|v| descendants[v] + kept_path[v] + dropped_path[v]).collect();
    for (root_of, size) in [(tree, n as u32 - 2), (next, 0), (previous, 1)] {
        sizes[realizer.map.tail(realizer.outer[root_of]) as usize] = size;
    }
    sizes
}

/// Each inner vertex with its parent in `tree`, from the root down.
fn inner_edges(realizer: &Realizer, tree: usize) -> impl DoubleEndedIterator<Item = (usize, usize)> {
    let inner = &realizer.order[2..realizer.order.len() - 1];
    let top_down = (0..inner.len()).map(move |index| inner[if tree == 2 { inner.len() - 1 - index } else { index }]);
    top_down.filter_map(move |v| Some((v as usize, realizer.parent(tree, v)? as usize)))
}
