//! The checker of 2-visibility drawings.

use std::collections::BTreeMap;

use crate::{Graph, Verdict, require};

/// Checks a 2-visibility drawing of `graph`, and that it fits in n × ⌊(2n + 1)/3⌋ one way up or the other.
///
/// `boxes` has each vertex's `[x0, y0, x1, y1]`. `segments` has each edge once, on a half-integer line between its two
/// boxes. No grid cell may be used twice. O(n log n) time.
pub fn visibility_drawing(graph: &Graph, boxes: &[[u32; 4]], segments: &[((u32, u32), [f64; 4])]) -> Verdict {
    require!(boxes.len() == graph.len(), "{} boxes for {} vertices", boxes.len(), graph.len());
    for (v, &[x0, y0, x1, y1]) in boxes.iter().enumerate() {
        require!(x0 < x1 && y0 < y1, "the box of {v} is empty");
    }
    let mut drawn: Vec<_> = segments.iter().map(|&((u, v), _)| (u.min(v), u.max(v))).collect();
    drawn.sort_unstable();
    let edges = graph.arcs().iter().map(|&(u, v, _)| (u, v)).filter(|(u, v)| u < v);
    require!(edges.eq(drawn), "there is not one segment for each edge");

    let mut used = boxes.to_vec();
    for &((u, v), [x0, y0, x1, y1]) in segments {
        let runs = |across: [f64; 2], along: [f64; 2]| {
            across[0] == across[1] && across[0].fract() == 0.5 && along.iter().all(|end| end.fract() == 0.0)
        };
        require!(runs([x0, x1], [y0, y1]) || runs([y0, y1], [x0, x1]), "{u}-{v} is not on a half-integer line");
        let touches = |w: u32, x: f64, y: f64| {
            let [left, low, right, high] = boxes[w as usize].map(f64::from);
            (left..=right).contains(&x) && (low..=high).contains(&y)
        };
        let joins = |a, b| touches(a, x0, y0) && touches(b, x1, y1);
        require!(joins(u, v) || joins(v, u), "{u}-{v} does not join its boxes");
        if (x0, y0) != (x1, y1) {
            used.push([x0.min(x1), y0.min(y1), x0.max(x1).ceil(), y0.max(y1).ceil()].map(|side| side as u32));
        }
    }
    disjoint(&used)?;

    let [width, height] = [0, 1].map(|axis| {
        let (starts, ends) = (boxes.iter().map(|sides| sides[axis]), boxes.iter().map(|sides| sides[axis + 2]));
        (ends.max().unwrap_or(0) - starts.min().unwrap_or(0)) as usize
    });
    let (long, short) = (graph.len(), (2 * graph.len() + 1) / 3);
    require!(width.max(height) <= long && width.min(height) <= short, "{width} × {height} is over {long} × {short}");
    Ok(())
}

/// Sweeps along x. Rectangles that end somewhere leave before others start there, since they may touch.
fn disjoint(rectangles: &[[u32; 4]]) -> Verdict {
    let sides = rectangles.iter().flat_map(|&[x0, y0, x1, y1]| [(x0, true, y0, y1), (x1, false, y0, y1)]);
    let mut sides: Vec<_> = sides.collect();
    sides.sort_unstable();
    let mut crossed = BTreeMap::new();
    for (x, starts, y0, y1) in sides {
        if starts {
            let is_free = crossed.range(..y1).next_back().is_none_or(|(_, &end)| end <= y0);
            require!(is_free, "boxes or segments overlap at x = {x}, between y = {y0} and {y1}");
            crossed.insert(y0, y1);
        } else {
            crossed.remove(&y0);
        }
    }
    Ok(())
}
