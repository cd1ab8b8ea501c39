//! Checkers of separators.

use crate::{Graph, TOLERANCE, Verdict, require};

/// Checks that no component of the graph without `cut` weighs more than `limit`.
fn parts_are_light(graph: &Graph, weights: &[f64], limit: f64, cut: &[u32]) -> Verdict {
    let mut removed = vec![false; graph.len()];
    for &v in cut {
        let mark = removed.get_mut(v as usize);
        require!(mark.is_some_and(|mark| !std::mem::replace(mark, true)), "{v} is unknown or listed twice");
    }
    let mut part_weights = vec![0.0; graph.len()];
    for (part, weight) in graph.components_without(|v| removed[v as usize]).into_iter().zip(weights) {
        if let Some(part) = part {
            part_weights[part as usize] += weight;
        }
    }
    for (part, &weight) in part_weights.iter().enumerate() {
        require!(weight <= limit, "the part that holds {part} weighs more than is allowed");
    }
    Ok(())
}

/// Checks that `cut` has at most 4/ε vertices, and leaves no component with more than ε of the total weight.
pub fn separator(graph: &Graph, weights: &[f64], epsilon: f64, cut: &[u32]) -> Verdict {
    require!(cut.len() as f64 <= 4.0 / epsilon, "{} vertices are more than 4/ε", cut.len());
    parts_are_light(graph, weights, epsilon * weights.iter().sum::<f64>() * (1.0 + TOLERANCE), cut)
}

/// Checks that `cycle` is a simple cycle whose two sides, of these sizes, each hold at most two thirds of the vertices.
pub fn cycle_separator(graph: &Graph, cycle: &[u32], sides: [u32; 2]) -> Verdict {
    require!(cycle.len() >= 3, "the cycle has fewer than three vertices");
    for (&u, &v) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        require!(graph.length(u, v).is_some(), "{u}-{v} on the cycle is no edge");
    }
    let [inside, outside] = sides.map(|side| side as usize);
    require!(inside + outside + cycle.len() == graph.len(), "the cycle and its sides are not all vertices");
    require!(3 * inside.max(outside) <= 2 * graph.len(), "a side holds over two thirds");
    parts_are_light(graph, &vec![1.0; graph.len()], inside.max(outside) as f64, cycle)
}
