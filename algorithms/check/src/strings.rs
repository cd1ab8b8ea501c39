//! Checkers of sorted strings and suffixes.

use crate::{Verdict, require};

/// Checks that `output` is `input` in the order of its bytes.
pub fn sorted_strings(mut input: Vec<Vec<u8>>, output: &[Vec<u8>]) -> Verdict {
    require!(input.len() == output.len(), "{} strings went in and {} came out", input.len(), output.len());
    input.sort_unstable();
    let first_difference = input.iter().zip(output).position(|(expected, found)| expected != found);
    require!(first_difference.is_none(), "string {} of the output is wrong", first_difference.unwrap_or(0));
    Ok(())
}

/// Checks a suffix array in linear time, after Burkhardt and Kärkkäinen: a permutation is one if it is sorted by each
/// suffix's first byte, and then by the rank that it gives the rest.
pub fn suffix_array(text: &[u8], positions: &[u32]) -> Verdict {
    require!(text.len() == positions.len(), "{} bytes have {} suffixes", text.len(), positions.len());
    // The empty suffix has rank 0.
    let mut ranks = vec![0u32; text.len() + 1];
    for (&position, rank) in positions.iter().zip(1..) {
        let position = position as usize;
        require!(position < text.len() && ranks[position] == 0, "position {position} is no suffix, or comes twice");
        ranks[position] = rank;
    }
    let key = |position: u32| (text[position as usize], ranks[position as usize + 1]);
    for pair in positions.windows(2) {
        require!(key(pair[0]) < key(pair[1]), "the suffixes at {} and {} are out of order", pair[0], pair[1]);
    }
    Ok(())
}
