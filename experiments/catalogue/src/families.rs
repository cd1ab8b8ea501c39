//! The generated keys, lists and graphs.

use anyhow::Result;
use pdmlab_graph::Edge;
use pdmlab_graph::generate::{self, General, Outerplanar, Shuffle};
use pdmlab_lab::{Family, Parameter, Request};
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
