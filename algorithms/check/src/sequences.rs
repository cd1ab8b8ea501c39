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
