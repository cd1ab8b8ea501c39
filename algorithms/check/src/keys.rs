//! Checkers of selection, joins and maps.

use std::collections::HashMap;

use crate::{Verdict, require};

/// Checks that `key` has this rank among `keys`, counted from 0.
pub fn selection(keys: &[u64], rank: u64, key: u64) -> Verdict {
    let (less, equal) = (keys.iter().filter(|&&one| one < key), keys.iter().filter(|&&one| one == key));
    let (less, equal) = (less.count() as u64, equal.count() as u64);
    require!(
        (less..less + equal).contains(&rank),
        "{key} has {less} keys below it and {equal} equal, so not rank {rank}"
    );
    Ok(())
}

/// Checks the number of pairs of equal keys, one from each table.
pub fn join_size(left: &[u64], mut right: Vec<u64>, matches: u128) -> Verdict {
    right.sort_unstable();
    let partners = |key: &u64| right.partition_point(|one| one <= key) - right.partition_point(|one| one < key);
    let expected: u128 = left.iter().map(|key| partners(key) as u128).sum();
    require!(matches == expected, "the join has {expected} rows, not {matches}");
    Ok(())
}

/// Checks that each query's value is the last position that its key has in `keys`, if it has any.
pub fn last_rows(keys: &[u64], queries: &[u64], values: &[Option<u64>]) -> Verdict {
    require!(queries.len() == values.len(), "{} queries have {} answers", queries.len(), values.len());
    let mut last: HashMap<u64, Option<u64>> = queries.iter().map(|&key| (key, None)).collect();
    for (&key, row) in keys.iter().zip(0..) {
        last.entry(key).and_modify(|value| *value = Some(row));
    }
    for (key, value) in queries.iter().zip(values) {
        require!(*value == last[key], "the value of {key} is wrong");
    }
    Ok(())
}
