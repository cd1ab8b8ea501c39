//! A graph with a result on it, and the figures that are written beside its vertices and edges.

mod svg;

use anyhow::Result;
use pdmlab_lab::{Picture, Placement};
use svg::Drawing;

/// With more vertices, distances and weights would crowd a drawing.
const MOST_WITH_FIGURES: usize = 40;

/// A length in at most six digits.
fn figure(length: f64) -> String {
    let short = pdmlab_sweep::rounded(length);
    if short == 0.0 || (1e-3..1e7).contains(&short) { short.to_string() } else { format!("{short:e}") }
}

/// The weight of an edge, or of its two arcs if they differ.
fn weight(lengths: [f64; 2]) -> String {
    let mut figures = Vec::from_iter(lengths.into_iter().filter(|length| length.is_finite()).map(figure));
    figures.dedup();
    figures.join(" / ")
}

/// The picture as SVG.
pub fn drawing((picture, Placement { layout, parts }): (Picture, Placement)) -> Result<String> {
    let Picture { title, labels, edges, lengths, marks, .. } = picture;
    let is_measured =
        !marks.distances.is_empty() && labels.len() <= MOST_WITH_FIGURES && edges.len() <= 3 * MOST_WITH_FIGURES;
    let (mut distances, is_weighted) =
        (vec![None; labels.len()], lengths.iter().flatten().any(|length| length.is_finite() && *length != 1.0));
    marks
        .distances
        .iter()
        .filter(|_| is_measured)
        .for_each(|&(vertex, distance)| distances[vertex as usize] = Some(figure(distance)));
    let weights = lengths.into_iter().filter(|_| is_measured && is_weighted).map(weight).collect();
    let mut is_marked = vec![false; labels.len()];
    marks.vertices.iter().for_each(|&vertex| is_marked[vertex as usize] = true);
    Ok(Drawing {
        title,
        meaning: marks.meaning,
        layout,
        labels,
        edges,
        marked_edges: marks.edges,
        is_marked,
        parts,
        distances,
        weights,
    }
    .svg()?)
}
