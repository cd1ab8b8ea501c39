//! Checkers of answers that are not about graphs.

use crate::{Verdict, require};

/// Checks that `output` is `input` in ascending order.
pub fn sorted(mut input: Vec<u64>, output: &[u64]) -> Verdict {
    require!(input.len() == output.len(), "{} keys went in and {} came out", input.len(), output.len());
    input.sort();
    let first_difference = input.iter().zip(output).position(|(expected, found)| expected != found);
    require!(first_difference.is_none(), "key {} of the output is wrong", first_difference.unwrap_or(0));
    Ok(())
}

/// Checks the distance of each node to the tail of its list. `links` lead from a node to its successor.
pub fn ranks(links: &[(u32, u32)], ranks: &[u32]) -> Verdict {
    let mut expected = vec![0; ranks.len()];
    for &(node, successor) in links {
        require!((node.max(successor) as usize) < ranks.len(), "a node has no rank");
        expected[node as usize] = u64::from(ranks[successor as usize]) + 1;
    }
    for (node, (&rank, expected)) in ranks.iter().zip(expected).enumerate() {
        require!(u64::from(rank) == expected, "the rank of {node} does not follow from its successor's");
    }
    Ok(())
}
