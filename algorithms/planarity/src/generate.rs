//! Families of biconnected plane graphs.

use delaunator::{EMPTY, Point, next_halfedge};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Rotation;
use crate::groups::Groups;

/// A family of biconnected plane graphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Planar {
    /// A nearly square grid, of at least 2 × 2 vertices.
    Grid,
    /// The Delaunay triangulation of at least three uniformly random points in a square.
    Delaunay,
    /// Concentric triangles, each matched to the next: n/3 levels from the outside in.
    NestedTriangles,
    /// A hub joined to every vertex of a cycle of at least three.
    Wheel,
    /// A triangle in which a random inner face is split in three, again and again.
    Apollonian,
}

impl Planar {
    /// Every family.
    pub const ALL: [Self; 5] = [Self::Grid, Self::Delaunay, Self::NestedTriangles, Self::Wheel, Self::Apollonian];

    /// A member with about `n` vertices: rounded down to what the shape allows, or up to its least size.
    pub fn rotation(self, n: u32, seed: u64) -> Rotation {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        match self {
            Self::Grid => grid(n.max(4)),
            Self::Delaunay => delaunay(n.max(3), rng),
            Self::NestedTriangles => nested_triangles(n.max(3) / 3 * 3),
            Self::Wheel => wheel(n.max(4)),
            Self::Apollonian => apollonian(n.max(3), rng),
        }
    }
}

fn from_rings<R: IntoIterator<Item = u32>>(n: u32, ring: impl Fn(u32) -> R) -> Rotation {
    let mut rings = Groups { starts: vec![0], items: Vec::new() };
    for v in 0..n {
        rings.items.extend(ring(v));
        rings.starts.push(rings.items.len().try_into().expect("arcs are numbered in 32 bits"));
    }
    Rotation { rings }
}

fn from_triangles(n: u32, edges: &[(u32, u32)], triangles: &[[u32; 3]]) -> Rotation {
    let corners: Vec<_> = triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]).collect();
    Rotation::chain_corners(n, edges, &corners).expect("the triangles tile a disk")
}

fn grid(n: u32) -> Rotation {
    let rows = n.isqrt();
    let columns = n / rows;
    from_rings(rows * columns, |v| {
        let (row, column) = (v / columns, v % columns);
        let east = (column + 1 < columns).then(|| v + 1);
        let north = (row + 1 < rows).then(|| v + columns);
        [east, north, (column > 0).then(|| v - 1), v.checked_sub(columns)].into_iter().flatten()
    })
}

fn nested_triangles(n: u32) -> Rotation {
    from_rings(n, |v| {
        let along = |steps| Some(v / 3 * 3 + (v + steps) % 3);
        [v.checked_sub(3), along(1), (v + 3 < n).then_some(v + 3), along(2)].into_iter().flatten()
    })
}

fn wheel(n: u32) -> Rotation {
    let rim = n - 1;
    from_rings(n, |v| if v == rim { Vec::from_iter(0..rim) } else { vec![(v + 1) % rim, rim, (v + rim - 1) % rim] })
}

fn delaunay(n: u32, mut rng: ChaCha8Rng) -> Rotation {
    let points: Vec<_> = (0..n).map(|_| Point { x: rng.random(), y: rng.random() }).collect();
    let mesh = delaunator::triangulate(&points);
    let tails: Vec<_> = mesh.triangles.iter().map(|&v| v as u32).collect();
    let once = (0..tails.len()).filter(|&side| mesh.halfedges[side] == EMPTY || side < mesh.halfedges[side]);
    let edges: Vec<_> = once.map(|side| (tails[side], tails[next_halfedge(side)])).collect();
    from_triangles(n, &edges, tails.as_chunks().0)
}

fn apollonian(n: u32, mut rng: ChaCha8Rng) -> Rotation {
    let (mut edges, mut triangles) = (vec![(0, 1), (1, 2), (2, 0)], vec![[0, 1, 2]]);
    for v in 3..n {
        let [a, b, c] = triangles.swap_remove(rng.random_range(0..triangles.len()));
        edges.extend([(a, v), (b, v), (c, v)]);
        triangles.extend([[a, b, v], [b, c, v], [c, a, v]]);
    }
    from_triangles(n, &edges, &triangles)
}
