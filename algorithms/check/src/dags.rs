//! Checkers of values on directed acyclic graphs. If each vertex's value follows from those that enter it, all are right.

use crate::{Verdict, require};

fn follow(vertices: u32, arcs: &[(u32, u32)], values: &[u32], initial: u64, add: fn(u64, u64) -> u64) -> Verdict {
    require!(values.len() == vertices as usize, "there is not one value for each vertex");
    let mut expected = vec![initial; values.len()];
    arcs.iter().for_each(|&(u, v)| expected[v as usize] = add(expected[v as usize], values[u as usize].into()));
    let wrong = values.iter().zip(expected).position(|(&value, expected)| u64::from(value) != expected);
    require!(wrong.is_none(), "the value of {} does not follow from its inputs", wrong.unwrap_or(0));
    Ok(())
}

/// Checks the length of the longest path that ends at each vertex.
pub fn longest_paths(vertices: u32, arcs: &[(u32, u32)], lengths: &[u32]) -> Verdict {
    follow(vertices, arcs, lengths, 0, |longest, before| longest.max(before + 1))
}

/// Checks how many vertices have a directed path to each vertex of a tree, itself included.
pub fn reach_counts(vertices: u32, arcs: &[(u32, u32)], counts: &[u32]) -> Verdict {
    follow(vertices, arcs, counts, 1, |count, before| count + before)
}
