//! The generated keys, lists and graphs.

use anyhow::Result;
use pdmlab_graph::Edge;
use pdmlab_graph::generate::{self, General, Outerplanar, Shuffle, scramble};
use pdmlab_lab::{Emit, Family, Parameter, Request};
use pdmlab_planarity::generate::Planar;
use pdmlab_simulator::{Source, Stream, source};

macro_rules! outerplanar {
    ($name:literal, $shape:ident, $summary:literal) => {
        Family::outerplanar($name, $summary, |wanted, emit| {
            Outerplanar::$shape.edges(wanted.machine, wanted.n as u32, wanted.seed, emit)
        })
    };
}

macro_rules! general {
    ($name:literal, $shape:ident $(($density:literal))?, $summary:literal) => {
        Family::graph($name, $summary, |wanted, emit| {
            General::$shape$(($density))?.edges(wanted.machine, wanted.n as u32, wanted.seed, emit)
        })
        .vertices(|n| General::$shape$(($density))?.vertices(n))
    };
}

macro_rules! planar {
    ($name:literal, $shape:ident, $summary:literal) => {
        Family::planar($name, $summary, |wanted| Ok(Planar::$shape.rotation(wanted.n as u32, wanted.seed)))
    };
}

pub(crate) const FAMILIES: &[Family] = &[
    Family::keys("keys", "uniformly random 64-bit keys", |wanted| Ok(Box::new(generate::keys(wanted.n, wanted.seed))))
        .usual(),
    Family::list("list", "one linked list in random order", shuffled_list),
    outerplanar!("path", Path, "a path").usual(),
    outerplanar!("star", Star, "one vertex joined to all others"),
    outerplanar!("tree", Tree, "a uniformly random plane tree"),
    outerplanar!("cycle", Cycle, "a cycle"),
    outerplanar!("fan", Fan, "one vertex joined to all of a path"),
    outerplanar!("strip", Strip, "a zigzag of triangles"),
    outerplanar!("maximal", Maximal, "a uniformly random triangulated polygon").usual(),
    outerplanar!("sparse", Sparse, "`maximal`, each edge kept with probability 3/4"),
    outerplanar!("cactus", Cactus, "a random tree of bridges, triangles and squares"),
    outerplanar!("dissection", Dissection, "a polygon with a random number of diagonals"),
    outerplanar!("nested-matching", NestedMatching, "n/2 edges, each inside the last").size("1.5*n"),
    outerplanar!("almost-empty", AlmostEmpty, "`maximal`, each edge kept with probability 1/1000").size("n"),
    general!("k4-planted", K4Planted, "a K4 whose edges are triangulated polygons"),
    general!("k23-planted", K23Planted, "two vertices joined by three triangulated polygons"),
    general!("cycle-chords", CycleChords, "a cycle with random chords (Deng, Algorithm 13)"),
    general!("near-miss", NearMiss, "`dissection` with two more diagonals that cross"),
    general!("mixed", Mixed, "half `dissection`, a quarter each `cycle-chords` and `near-miss`"),
    Family::graph("gnm", "random edges, by default 4n", |wanted, emit| {
        General::Gnm(wanted.param("density")?).edges(wanted.machine, wanted.n as u32, wanted.seed, emit)
    })
    .parameters(&[Parameter::integer("density", "4", 1..=1 << 16, "the edges that are drawn for each vertex")])
    .vertices(|n| General::Gnm(1).vertices(n))
    .size("(1 + density)*n")
    .usual(),
    general!("gnm-16", Gnm(16), "16n random edges").size("17*n"),
    general!("gnm-64", Gnm(64), "64n random edges").size("65*n"),
    general!("gnm-256", Gnm(256), "256n random edges").size("257*n"),
    Family::graph("clique", "the complete graph", |wanted, emit| {
        (0..wanted.n as u32).try_for_each(|v| (0..v).try_for_each(|u| emit(u, v)))
    })
    .size("n*(n + 1)/2"),
    Family::graph("rmat", "random edges with skewed degrees (Chakrabarti, Zhan and Faloutsos)", rmat)
        .parameters(&[
            Parameter::integer("density", "8", 1..=1 << 16, "the edges that are drawn for each vertex"),
            Parameter::number(
                "skew",
                "0.57",
                0.25..=1.0,
                "the share of the edges in the first quadrant, at each level",
            ),
        ])
        .size("(1 + density)*n"),
    planar!("grid", Grid, "a grid of squares").usual(),
    planar!("delaunay", Delaunay, "the Delaunay triangulation of random points").usual(),
    planar!("nested-triangles", NestedTriangles, "n/3 triangles, each inside the last"),
    planar!("wheel", Wheel, "one vertex joined to all of a cycle"),
    planar!("apollonian", Apollonian, "each vertex is put into a random triangle"),
];

/// The links of one list over the nodes `0..n`, with the nodes and the links in random orders.
fn shuffled_list(wanted: &Request) -> Result<Stream<Edge>> {
    let n = wanted.n as u32;
    let (names, order) = (Shuffle::new(n, wanted.seed), Shuffle::new(n - 1, !wanted.seed));
    let link = |index| Edge::new(names.apply(order.apply(index)), names.apply(order.apply(index) + 1));
    Ok(source::iter((0..n - 1).map(link)).store(wanted.machine)?)
}

/// Each edge falls into a quadrant of the adjacency matrix, again and again. The other three share what `skew` leaves as
/// 19 : 19 : 5, so that the default is the Graph 500 benchmark's. Ends beyond n wrap around.
fn rmat(wanted: &Request, emit: Emit) -> pdmlab_simulator::Result<()> {
    let (n, density, skew): (u64, u64, f64) = (wanted.n, wanted.param("density")?, wanted.param("skew")?);
    let ends_of_quadrants =
        [0.0, 19.0, 38.0].map(|share| ((skew + (1.0 - skew) * share / 43.0) * u64::MAX as f64) as u64);
    (0..density * n).try_for_each(|edge| {
        let (u, v) = (0..n.next_power_of_two().ilog2()).fold((0, 0), |(u, v), level| {
            let coin = scramble(edge << 5 | u64::from(level), wanted.seed);
            let quadrant = ends_of_quadrants.iter().filter(|&&end| coin > end).count() as u64;
            (2 * u + quadrant / 2, 2 * v + quadrant % 2)
        });
        emit((u % n) as u32, (v % n) as u32)
    })
}
