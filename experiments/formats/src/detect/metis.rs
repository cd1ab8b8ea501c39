//! METIS has no signature, so it is told from an edge list by its rows.

use std::collections::HashSet;

/// The header's numbers of vertices and edges, the number of sampled lines, and their arcs.
type MetisSample = ([u64; 2], u64, HashSet<(u64, u64)>);

fn metis_arcs(sample: &str) -> Option<MetisSample> {
    let mut lines = sample
        .lines()
        .filter(|line| !line.trim_start().starts_with(['%', '#']))
        .skip_while(|line| line.trim().is_empty());
    let integers = |line: &str| line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<u64>>>();
    let header = integers(lines.next()?).filter(|header| (2..=4).contains(&header.len()))?;
    let (skipped, weighted) = crate::parse::metis_layout(header.get(2).copied(), header.get(3).copied())?;
    let (mut arcs, mut vertices) = (HashSet::new(), 0);
    for line in lines {
        let words = line.split_whitespace().skip(skipped as usize).step_by(1 + usize::from(weighted));
        vertices += u64::from(vertices < header[0] || !line.trim().is_empty());
        for word in words {
            arcs.insert((vertices, word.parse().ok()?));
        }
    }
    Some(([header[0], header[1]], vertices, arcs))
}

pub(super) fn has_metis_shape(sample: &str, complete: bool) -> bool {
    metis_arcs(sample).is_some_and(|([n, _], lines, _)| if complete { lines == n } else { lines <= n })
}

/// Every sampled arc is listed at both ends, which an edge list does not manage by chance.
pub(super) fn looks_like_metis(sample: &str, complete: bool) -> bool {
    metis_arcs(sample).is_some_and(|([n, m], lines, arcs)| {
        let in_range = lines <= n && arcs.iter().all(|&(u, v)| u != v && (1..=n).contains(&v));
        let symmetric = arcs.iter().all(|&(u, v)| v > lines || arcs.contains(&(v, u)));
        let has_evidence =
            if complete { arcs.len() as u64 == m.saturating_mul(2) } else { arcs.iter().any(|&(_, v)| v <= lines) };
        in_range && symmetric && has_evidence && (!complete || lines == n)
    })
}
