//! Graphs with O(n) edges, from a path to a clique among isolated vertices.

use pdmlab_graph::generate::scramble;
use pdmlab_lab::{Emit, Family, Parameter, Request};
use pdmlab_simulator::Result;

use super::length;

pub(super) const FAMILY: Family = Family::graph("graph-pattern", "deep, dense, split or with hubs", generate)
    .parameters(&[
        Parameter::choice(
            "shape",
            &["random", "band", "hubs", "layers", "tree", "mesh"],
            "which earlier vertices each is joined to: any, the last, the first, some in the layer before, its \
             ancestors, or those 1, width, width², … before it",
        ),
        Parameter::integer("degree", "2", 1..=16, "the edges that a part has for each of its vertices"),
        length("width", "2", "the vertices of a layer, the children in a tree, or the side of a mesh"),
        length("part", "n", "the vertices of each part; no edge joins two"),
        length("core", "n", "the vertices of a part that get those edges; few make a clique"),
        Parameter::choice("rest", &["isolated", "tail", "leaves"], "what becomes of its other vertices"),
    ])
    .size("(1 + degree)*n")
    .only_for_the_search();

/// Number `nth` of the earlier vertices that `vertex` is joined to, if there are so many.
fn neighbour(shape: &str, vertex: u64, nth: u64, width: u64, random: u64) -> Option<u64> {
    match shape {
        "random" => Some(random % vertex),
        "band" => vertex.checked_sub(nth + 1),
        "hubs" => Some(nth),
        "layers" => Some((vertex / width).checked_sub(1).map_or(0, |layer| layer * width + random % width)),
        "tree" => (0..=nth).try_fold(vertex, |child, _| Some(child.checked_sub(1)? / width)),
        _ => vertex.checked_sub(width.checked_pow(nth as u32)?),
    }
}

fn generate(wanted: &Request, emit: Emit) -> Result<()> {
    let (shape, rest): (String, String) = (wanted.param("shape")?, wanted.param("rest")?);
    let [degree, width, part, core] = ["degree", "width", "part", "core"].map(|name| wanted.param::<u64>(name));
    let (part, width) = (part?.min(wanted.n), width?);
    let core = core?.min(part);
    let edges_each = degree? * part / core;
    (0..wanted.n).filter(|vertex| vertex % part != 0).try_for_each(|vertex| {
        let (place, first) = (vertex % part, vertex - vertex % part);
        let mut join = |earlier: u64| emit((first + earlier) as u32, vertex as u32);
        match &*rest {
            _ if place < core && edges_each >= place => (0..place).try_for_each(join),
            _ if place < core => {
                let random = |nth| scramble(vertex << 32 | nth, wanted.seed);
                (0..edges_each).map_while(|nth| neighbour(&shape, place, nth, width, random(nth))).try_for_each(join)
            }
            "tail" => join(place - 1),
            "leaves" => join(0),
            _ => Ok(()),
        }
    })
}
