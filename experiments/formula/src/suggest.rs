//! Looks names up, and answers a wrong one with the nearest right one.

use anyhow::{Result, bail};

/// The value of `name` among `known`.
pub fn find<'a, T>(what: &str, name: &str, known: impl IntoIterator<Item = (&'a str, T)>) -> Result<T> {
    let mut names = Vec::new();
    for (candidate, value) in known {
        if candidate == name.trim() {
            return Ok(value);
        }
        names.push(candidate);
    }
    bail!(unknown(what, name, &names))
}

/// Says that `name` is not a known `what`, and which is nearest, if that is near at all.
pub fn unknown(what: &str, name: &str, known: &[&str]) -> String {
    let typed = name.chars().take(100).collect::<String>();
    let distance = |candidate: &&&str| {
        let (typed, candidate) = (typed.to_lowercase(), candidate.to_lowercase());
        let is_part = typed.len() > 2 && candidate.contains(&typed);
        let edits = strsim::damerau_levenshtein(&typed, &candidate);
        (edits.min(if is_part { 2 } else { usize::MAX }), edits)
    };
    let Some(nearest) = known.iter().min_by_key(distance) else {
        return format!("unknown {what} `{typed}`; there is none here");
    };
    let all = if known.len() <= 24 { format!("one of: {}", known.join(", ")) } else { "see `pdmlab list`".into() };
    if distance(&nearest).0 > 1.max(typed.chars().count().max(nearest.len()) * 2 / 3) {
        return format!("unknown {what} `{typed}` ({all})");
    }
    format!("unknown {what} `{typed}`; did you mean `{nearest}`? ({all})")
}
