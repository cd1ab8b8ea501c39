//! Recognises a format by the start of a file. The extension only breaks ties.

use std::collections::HashSet;

use pdmlab_simulator::{Error, Result};

use crate::{Format, Text, graph6, number};

pub(crate) fn format_of(text: &mut Text) -> Result<Format> {
    let name = text.name().to_ascii_lowercase();
    let hint = name.trim_end_matches(".gz").rsplit_once('.').and_then(|(_, extension)| Format::named(extension));
    if text.ahead(4)?.starts_with(&pdmlab_orderly::MAGIC[..4]) {
        return Ok(Format::Pgc);
    }
    let (sample, complete) = text.sample()?;
    if sample.trim().is_empty() && complete {
        return Err(Error::input(format!("{} is empty", text.name())));
    }
    if let Some(format) = by_signature(&sample) {
        return Ok(format);
    }
    if hint == Some(Format::Metis) || looks_like_metis(&sample, complete) {
        let mut rows = content(&sample, &['%']);
        let could_be_edges = rows.all(|row| matches!(row.split_whitespace().count(), 2 | 3));
        match hint {
            Some(Format::Metis) if could_be_edges && !has_metis_shape(&sample, complete) => return Ok(Format::Edges),
            Some(Format::Edges) if could_be_edges => return Ok(Format::Edges),
            None if could_be_edges => {
                let cause = "is valid both as METIS and as an edge list; give --format metis or --format edges";
                return Err(Error::input(format!("{} {cause}", text.name())));
            }
            _ => return Ok(Format::Metis),
        }
    }
    // A damaged file of a known extension gets its own format's error, not a reading as an edge list.
    let is_plain_edges = content(&sample, &['#', '%']).all(|row| {
        let fields: Vec<_> = row.split([' ', '\t', ',', ';']).filter(|field| !field.is_empty()).collect();
        matches!(fields.len(), 2 | 3) && fields.iter().all(|field| number::is_number(field))
    });
    Ok(hint.filter(|_| !is_plain_edges).unwrap_or(Format::Edges))
}

/// The lines that are neither blank nor comments, trimmed.
fn content<'a>(sample: &'a str, comment_marks: &'a [char]) -> impl Iterator<Item = &'a str> + Clone {
    sample.lines().map(str::trim).filter(move |line| !line.is_empty() && !line.starts_with(comment_marks))
}

fn by_signature(sample: &str) -> Option<Format> {
    let start = sample.trim_start();
    let starts = |prefix: &str| start.get(..prefix.len()).is_some_and(|head| head.eq_ignore_ascii_case(prefix));
    let lines = content(sample, &['#']);
    let first = lines.clone().next().unwrap_or_default();
    let first_word = first.split_whitespace().next().unwrap_or_default();
    let tests: [(Format, &dyn Fn() -> bool); 10] = [
        (Format::PlanarCode, &|| starts(">>planar_code")),
        (Format::Graph6, &|| {
            starts(">>graph6<<") || starts(">>sparse6<<") || starts(">>digraph6<<") || looks_like_graph6(lines.clone())
        }),
        (Format::MatrixMarket, &|| starts("%%MatrixMarket")),
        (Format::GraphMl, &|| ["<?xml", "<!--", "<!DOCTYPE", "<graphml"].into_iter().any(starts)),
        (Format::Boyer, &|| first.strip_prefix("N=").is_some_and(|count| count.trim().parse::<u128>().is_ok())),
        (Format::Off, &|| crate::parse::is_off_keyword(first_word) && first.split_whitespace().count() != 2),
        (Format::Dimacs, &|| looks_like_dimacs(sample)),
        (Format::Gml, &|| looks_like_gml(sample)),
        (Format::Obj, &|| looks_like_obj(lines.clone())),
        (Format::DotBracket, &|| {
            first.starts_with('>') && !first.contains(['\t', ';']) && has_rna_body(lines.clone().skip(1))
                || looks_like_structure(lines.clone())
        }),
    ];
    tests.iter().find(|(_, test)| test()).map(|&(format, _)| format)
}

fn looks_like_graph6<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    lines.next().is_some_and(graph6::could_start) && lines.take(3).all(|line| !line.contains([' ', '\t', ',']))
}

fn looks_like_dimacs(sample: &str) -> bool {
    let first = content(sample, &['c']).next().unwrap_or_default();
    let words: Vec<_> = first.split_whitespace().collect();
    matches!(words[..], ["p", _, vertices, _] if number::is_number(vertices))
}

fn looks_like_gml(sample: &str) -> bool {
    let head: Vec<_> = content(sample, &['#']).take(50).collect();
    let head = head.join(" ").replace('[', " [ ");
    let words: Vec<_> = head.split_whitespace().collect();
    words.windows(2).any(|pair| pair == ["graph", "["])
}

fn looks_like_obj<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    const KEYWORDS: &[&str] = &["v", "vn", "vt", "vp", "f", "l", "p", "o", "g", "s", "usemtl", "mtllib"];
    let is_vertex = |line: &str| {
        let words: Vec<_> = line.split_whitespace().collect();
        matches!(words[..], ["v", x, y, z, ..] if [x, y, z].into_iter().all(number::is_number))
    };
    let is_known = |line: &str| line.split_whitespace().next().is_some_and(|word| KEYWORDS.contains(&word));
    lines.clone().take(3).all(is_known) && lines.clone().any(is_vertex)
}

fn has_rna_body<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    lines.next().is_none_or(|line| is_structure(line) || is_sequence(line))
}

fn is_sequence(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_alphabetic() || b"&+-_".contains(&byte))
}

fn is_structure(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let marks = words.next().unwrap_or_default();
    let brackets = marks.bytes().filter(|byte| b".()[]{}<>".contains(byte)).count();
    let is_energy = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit() || b"()-+.".contains(&byte));
    2 * brackets > marks.len() && !marks.contains([',', ';']) && words.all(is_energy)
}

/// A structure, after any lines of bases. A sample of nothing but long lines of bases counts too.
fn looks_like_structure<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    match lines.clone().find(|line| !is_sequence(line)) {
        Some(line) => is_structure(line),
        None => lines.map(str::len).sum::<usize>() > 10_000,
    }
}

/// The header's numbers of vertices and edges, the number of sampled lines, and their arcs.
type MetisSample = ([u64; 2], u64, HashSet<(u64, u64)>);

fn metis_arcs(sample: &str) -> Option<MetisSample> {
    let mut lines =
        sample.lines().filter(|line| !line.trim_start().starts_with('%')).skip_while(|line| line.trim().is_empty());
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

fn has_metis_shape(sample: &str, complete: bool) -> bool {
    metis_arcs(sample).is_some_and(|([n, _], lines, _)| if complete { lines == n } else { lines <= n })
}

/// Every sampled arc is listed at both ends, which an edge list does not manage by chance.
fn looks_like_metis(sample: &str, complete: bool) -> bool {
    metis_arcs(sample).is_some_and(|([n, m], lines, arcs)| {
        let in_range = lines <= n && arcs.iter().all(|&(u, v)| u != v && (1..=n).contains(&v));
        let symmetric = arcs.iter().all(|&(u, v)| v > lines || arcs.contains(&(v, u)));
        let has_evidence =
            if complete { arcs.len() as u64 == m.saturating_mul(2) } else { arcs.iter().any(|&(_, v)| v <= lines) };
        in_range && symmetric && has_evidence && (!complete || lines == n)
    })
}
