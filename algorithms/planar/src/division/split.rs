//! Splitting a piece in memory, by separators, until its parts are small enough (Frederickson).

use std::cmp::Reverse;

use pdmlab_graph::NONE;
use pdmlab_primitives::sort::Order;
use pdmlab_simulator::{Error, Result};

use super::lipton_tarjan::separator;
use super::map::{Held, Map};

/// What a part has too many of.
#[derive(Clone, Copy)]
pub(super) enum Excess {
    Vertices,
    SharedVertices,
}

pub(crate) fn not_planar() -> Error {
    Error::input("the embedding is not planar")
}

/// Cuts the edges in two, again and again, and hands each part without an excess to `keep`. One edge must have none.
///
/// A cut leaves each side at most two thirds of the excess, beside the separator, so the recursion is shallow.
pub(super) fn split<T: Copy>(
    edges: &mut [Held<T>],
    excess: &impl Fn(&Map, &[Held<T>]) -> Option<Excess>,
    keep: &mut impl FnMut(&Map, &[Held<T>]) -> Result<()>,
) -> Result<()> {
    let map = Map::of(edges);
    let mut sides = match excess(&map, edges) {
        None => return keep(&map, edges),
        Some(Excess::Vertices) => sides(&map, edges.len(), &|_| 1)?,
        Some(Excess::SharedVertices) => sides(&map, edges.len(), &|vertex| map.is_shared(edges, vertex).into())?,
    };
    mark_shared(&map, edges, &sides);
    drop(map);
    let mut firsts = 0;
    for edge in 0..edges.len() {
        if sides[edge] == FIRST {
            edges.swap(firsts, edge);
            sides.swap(firsts, edge);
            firsts += 1;
        }
    }
    drop(sides);
    let (first, second) = edges.split_at_mut(firsts);
    split(first, excess, keep)?;
    split(second, excess, keep)
}

/// A set of the two sides.
type Sides = u8;
const FIRST: Sides = 1;
const SECOND: Sides = 2;

/// The side of each component that is left by a separator, heaviest first to the lighter side; and so of each vertex.
fn sides_of_vertices(map: &Map, weight: &dyn Fn(u32) -> u32) -> Result<Vec<Sides>> {
    let components = map.components(&separator(map, weight), weight);
    let mut order = Vec::from_iter(0..components.weights.len() as u32);
    let heaviest_first = |&component: &u32| (Reverse(components.weights[component as usize]), component);
    heaviest_first.sort_records(&mut order);
    let (mut sides, mut weights) = (vec![0; order.len()], [0u64; 2]);
    for component in order {
        let lighter = usize::from(weights[1] < weights[0]);
        weights[lighter] += u64::from(components.weights[component as usize]);
        sides[component as usize] = [FIRST, SECOND][lighter];
    }
    if 3 * weights[0].max(weights[1]) > 2 * (0..map.vertices()).map(|vertex| u64::from(weight(vertex))).sum::<u64>() {
        return Err(not_planar());
    }
    Ok(components.of.iter().map(|&component| if component == NONE { 0 } else { sides[component as usize] }).collect())
}

/// The side of each edge. Both sides get some.
fn sides(map: &Map, edges: usize, weight: &dyn Fn(u32) -> u32) -> Result<Vec<Sides>> {
    let mut at = sides_of_vertices(map, weight)?;
    let mut sides = Vec::from_iter((0..edges).map(|edge| map.ends(edge)).map(|[u, v]| at[u] | at[v]));
    for (edge, side) in sides.iter().enumerate() {
        map.ends(edge).into_iter().for_each(|end| at[end] |= side);
    }
    // An edge within the separator goes where its ends are already, so that some of them need not be shared.
    for (edge, side) in sides.iter_mut().enumerate().filter(|(_, side)| **side == 0) {
        let [u, v] = map.ends(edge);
        *side = if at[u] & at[v] == SECOND || at[u] | at[v] == SECOND { SECOND } else { FIRST };
        at[u] |= *side;
        at[v] |= *side;
    }
    // With up to 72 vertices, the separator may be a third of them and leave nothing for one side.
    if sides.iter().all(|&side| side == sides[0]) {
        sides[..edges / 2].fill(FIRST);
        sides[edges / 2..].fill(SECOND);
    }
    Ok(sides)
}

fn mark_shared<T: Copy>(map: &Map, edges: &mut [Held<T>], sides: &[Sides]) {
    let mut at = vec![0; map.vertices() as usize];
    for (edge, side) in sides.iter().enumerate() {
        map.ends(edge).into_iter().for_each(|end| at[end] |= side);
    }
    for (number, edge) in edges.iter_mut().enumerate() {
        for (is_shared, end) in edge.is_shared.iter_mut().zip(map.ends(number)) {
            *is_shared |= at[end] == FIRST | SECOND;
        }
    }
}
