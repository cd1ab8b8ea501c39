//! Planar graphs in rows: grids of any aspect, nested cycles, long faces and hubs.

use anyhow::{Context, Result};
use pdmlab_lab::{Family, Parameter, Request};
use pdmlab_planarity::Rotation;

use super::length;

pub(super) const FAMILY: Family = Family::planar("planar-pattern", "rows of any length, with rungs and hubs", generate)
    .parameters(&[
        length("width", "2", "the vertices of a row"),
        Parameter::flag("wrap", "each row is a cycle, inside the one before"),
        length("rungs", "1", "the next row is joined at both ends, and at every so many vertices"),
        Parameter::flag("diagonals", "each rung has a diagonal beside it"),
        Parameter::choice(
            "hubs",
            &["none", "ends", "sides"],
            "two vertices that are joined to the first row and the last, or to the ends of each row unless it wraps",
        ),
    ])
    .only_for_the_search();

fn generate(wanted: &Request) -> Result<Rotation> {
    let (hubs, wraps): (String, bool) = (wanted.param("hubs")?, wanted.param("wrap")?);
    let (rungs, has_diagonals): (u64, bool) = (wanted.param("rungs")?, wanted.param("diagonals")?);
    let hub_count = if hubs == "ends" || hubs == "sides" && !wraps { 2 } else { 0 };
    let room = wanted.n.saturating_sub(hub_count.into()).max(1);
    let width = wanted.param::<u64>("width")?.min(room) as u32;
    let in_rows = room as u32 / width * width;
    let mut edges = Vec::new();
    for vertex in 0..in_rows {
        let (column, has_next_row) = (vertex % width, vertex + width < in_rows);
        let is_last = column + 1 == width;
        let beside = if is_last { (wraps && width > 2).then(|| vertex - column) } else { Some(vertex + 1) };
        let has_rung = has_next_row && (u64::from(column) % rungs == 0 || is_last);
        let diagonal = beside.filter(|_| has_rung && has_diagonals).map(|beside| beside + width);
        let is_at_hub = if hubs == "ends" { [vertex < width, !has_next_row] } else { [column == 0, is_last] };
        let to_hubs = (0..hub_count).filter(|&hub| is_at_hub[hub as usize]).map(|hub| in_rows + hub);
        let others = [beside, has_rung.then(|| vertex + width), diagonal].into_iter().flatten().chain(to_hubs);
        edges.extend(others.map(|other| (vertex, other)));
    }
    pdmlab_planarity::embed(in_rows + hub_count, &edges).context("the pattern is not planar")
}
