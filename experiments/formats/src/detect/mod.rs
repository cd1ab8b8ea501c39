//! Recognises a format by the start of a file. The extension only breaks ties.

mod foreign;
mod metis;

use foreign::{Foreign, Start};
use metis::{has_metis_shape, looks_like_metis};
use pdmlab_simulator::{Error, Result};

use crate::layers::Packing;
use crate::parse::{base_line, is_remark, split_keyword};
use crate::{Format, ReadOptions, Text, graph6, number, table};

/// The extension, under that of any packing.
fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let unpacked = Packing::EXTENSIONS.iter().find_map(|packed| name.strip_suffix(packed)).unwrap_or(&name);
    unpacked.rsplit_once('.').map_or("", |(_, extension)| extension).into()
}

pub(crate) fn format_of(text: &mut Text, options: &ReadOptions) -> Result<Format> {
    let (name, extension) = (text.name().to_owned(), extension(text.name()));
    let hint = Format::named(&extension);
    #[cfg(feature = "pgc")]
    if text.ahead(4)?.starts_with(&pdmlab_orderly::MAGIC[..4]) {
        return Ok(Format::Pgc);
    }
    let (sample, complete) = text.sample()?;
    if sample.trim().is_empty() && complete {
        return Err(Error::input(format!("{name} is empty")));
    }
    if let Some(foreign) = Foreign::by_content(&Start { bytes: text.ahead(1)?, text: &sample }) {
        return Err(Error::input(foreign.refusal(&name)));
    }
    if let Some(format) = by_signature(&sample) {
        return Ok(format);
    }
    if options.columns.is_some() && matches!(hint, None | Some(Format::Edges)) {
        return Ok(Format::Edges);
    }
    if hint == Some(Format::Metis) || looks_like_metis(&sample, complete) {
        let mut rows = content(&sample, &['%', '#']);
        let could_be_edges = rows.all(|row| matches!(row.split_whitespace().count(), 2 | 3));
        match hint {
            Some(Format::Metis) if could_be_edges && !has_metis_shape(&sample, complete) => return Ok(Format::Edges),
            Some(Format::Edges) if could_be_edges => return Ok(Format::Edges),
            None if could_be_edges => {
                let cause = "is valid both as METIS and as an edge list; give --format metis or --format edges";
                return Err(Error::input(format!("{name} {cause}")));
            }
            _ => return Ok(Format::Metis),
        }
    }
    // A damaged file of a known extension gets its own format's error, not a reading as an edge list.
    let is_plain_edges = content(&sample, &['#', '%']).all(|row| {
        let fields: Vec<_> = row.split([' ', '\t', ',', ';']).filter(|field| !field.is_empty()).collect();
        matches!(fields.len(), 2 | 3) && fields.iter().all(|field| number::is_number(field))
    });
    match (hint, Foreign::by_extension(&extension)) {
        (Some(format @ (Format::Matrix | Format::AdjacencyLists)), _) => Ok(format),
        (Some(format), _) if format != Format::Edges && !is_plain_edges => Ok(format),
        (_, Some(foreign)) if !is_plain_edges => Err(Error::input(foreign.refusal(&name))),
        _ => table::format_of(&sample, complete, options).map_err(|doubt| doubt.in_file(text)),
    }
}

/// The lines that are neither blank nor comments, trimmed.
fn content<'a>(sample: &'a str, comment_marks: &'a [char]) -> impl Iterator<Item = &'a str> + Clone {
    sample.lines().map(str::trim).filter(move |line| !line.is_empty() && !line.starts_with(comment_marks))
}

fn by_signature(sample: &str) -> Option<Format> {
    // Text that was copied from a web page may start with its code fence.
    let sample = sample.strip_prefix("```").and_then(|rest| rest.split_once('\n')).map_or(sample, |(_, rest)| rest);
    let start = sample.trim_start();
    let starts = |prefix: &str| start.get(..prefix.len()).is_some_and(|head| head.eq_ignore_ascii_case(prefix));
    let lines = content(sample, &['#']);
    let first = lines.clone().next().unwrap_or_default();
    let tests: [(Format, &dyn Fn() -> bool); 13] = [
        (Format::PlanarCode, &|| starts(">>planar_code")),
        (Format::Graph6, &|| starts(">>graph6<<") || starts(">>sparse6<<") || looks_like_graph6(lines.clone())),
        (Format::MatrixMarket, &|| starts("%%MatrixMarket") || starts("%MatrixMarket")),
        (Format::GraphMl, &|| ["<?xml", "<!--", "<!DOCTYPE", "<graphml"].into_iter().any(starts)),
        (Format::Boyer, &|| first.strip_prefix("N=").is_some_and(|count| count.trim().parse::<u128>().is_ok())),
        (Format::Off, &|| looks_like_off(lines.clone())),
        (Format::Dimacs, &|| looks_like_dimacs(sample)),
        (Format::Json, &|| looks_like_json(sample)),
        (Format::Gml, &|| looks_like_gml(sample)),
        (Format::Obj, &|| looks_like_obj(lines.clone())),
        (Format::Ct, &|| looks_like_ct(lines.clone())),
        (Format::Bpseq, &|| looks_like_bpseq(lines.clone())),
        (Format::DotBracket, &|| {
            let lines = lines.clone().filter(|line| !is_remark(line.as_bytes()));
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
    let first = content(sample, &['c', '#', '%']).next().unwrap_or_default();
    let words: Vec<_> = first.split_whitespace().collect();
    matches!(words[..], ["p", _, vertices, _] | ["p", "ocr" | "wcnf", vertices, _, _] if number::is_number(vertices))
}

/// An edge list may start with a vertex `OFF`, but then not with rows of numbers.
fn looks_like_off<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    let first = lines.next().unwrap_or_default();
    let keyword = first.split_whitespace().next().and_then(split_keyword);
    keyword.is_some_and(|(_, glued)| match first.split_whitespace().nth(1) {
        None => true,
        Some(second) => {
            second.starts_with('#')
                || second == "BINARY"
                || !glued.is_empty() && number::is_number(second)
                || first.split_whitespace().count() > 2
        }
    })
}

fn looks_like_json(sample: &str) -> bool {
    let mut marks = content(sample, &['/']).flat_map(str::chars).filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), Some('"' | '\'' | '}')) | (Some('['), Some('{' | '[' | '(')))
}

/// Whether there are lines, and all are bases that count from 1, with `numbers` integers each.
fn are_bases<'a>(lines: impl Iterator<Item = &'a str>, numbers: usize) -> bool {
    let mut lines = lines.zip(1..).peekable();
    lines.peek().is_some() && lines.all(|(line, number)| base_line(line, numbers) == Some(number))
}

fn looks_like_ct<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    let bases = lines.next().and_then(|header| header.split_whitespace().next()?.parse::<usize>().ok());
    bases.is_some_and(|bases| are_bases(lines.take(bases.min(20)), 3))
}

/// Nucleotides tell it from an edge list such as `1 a 5`, `2 b 3`.
fn looks_like_bpseq<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let titles = lines.clone().take(20).take_while(|line| !line.starts_with(|c: char| c.is_ascii_digit())).count();
    let rows = lines.skip(titles).take(20).enumerate();
    let rows: Vec<_> = rows
        .take_while(|&(at, line)| base_line(line, 1).is_some_and(|base| at == 0 || base > 1))
        .map(|(_, line)| line)
        .collect();
    let word = |line: &'a str, at| line.split_whitespace().nth(at).unwrap_or_default();
    let nucleotides = rows.iter().filter(|line| "ACGUTNacgutn".contains(word(line, 1))).count();
    let is_mutual = |line: &&'a str| match word(line, 2).parse::<usize>() {
        Ok(partner @ 1..) => rows.get(partner - 1).is_none_or(|other| word(other, 2) == word(line, 0)),
        _ => true,
    };
    let has_unpaired = rows.iter().any(|line| word(line, 2) == "0");
    rows.len() >= 3
        && are_bases(rows.iter().copied(), 1)
        && rows.iter().all(|line| line.split_whitespace().count() == 3)
        && 4 * nucleotides > 3 * rows.len()
        && (has_unpaired || rows.len() > 5 || rows.iter().all(is_mutual) && rows.len() == 4)
}

fn looks_like_gml(sample: &str) -> bool {
    let head: Vec<_> = content(sample, &['#']).take(50).collect();
    let head = head.join(" ").replace('[', " [ ");
    let words: Vec<_> = head.split_whitespace().collect();
    words.windows(2).any(|pair| pair == ["graph", "["])
}

fn looks_like_obj<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    const KEYWORDS: &[&str] = &["v", "vn", "vt", "vp", "f", "fo", "l", "p", "o", "g", "s", "usemtl", "mtllib"];
    let is_vertex = |line: &str| {
        let words: Vec<_> = line.split_whitespace().collect();
        matches!(words[..], ["v", x, y, z, ..] if [x, y, z].into_iter().all(|word| word == "\\" || number::is_number(word.split(['#', '\\']).next().unwrap_or_default())))
    };
    let is_known = |line: &str| line.split_whitespace().next().is_some_and(|word| KEYWORDS.contains(&word));
    let mut is_continued = false;
    let statements = lines.clone().filter(|line| !std::mem::replace(&mut is_continued, line.ends_with('\\')));
    statements.take(3).all(is_known) && lines.clone().any(is_vertex)
}

fn has_rna_body<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    lines.next().is_none_or(|line| is_structure(line) || is_sequence(line) || is_sequence_with_energies(line))
}

fn is_sequence(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_alphabetic() || b"&+-_".contains(&byte))
}

/// The first line of RNAsubopt.
fn is_sequence_with_energies(line: &str) -> bool {
    matches!(line.split_whitespace().collect::<Vec<_>>()[..], [bases, least, range] if is_sequence(bases) && [least, range].into_iter().all(number::is_number))
}

fn is_structure(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let marks = words.next().unwrap_or_default();
    let brackets = marks.bytes().filter(|byte| b".()[]{}<>".contains(byte)).count();
    let is_energy = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit() || b"()[]-+.=".contains(&byte));
    // RNAalifold adds a remark in brackets after its energies.
    2 * brackets > marks.len()
        && !marks.contains([',', ';'])
        && words.take_while(|word| !word.starts_with("[sci")).all(is_energy)
}

/// A structure, after any lines of bases. A sample of nothing but long lines of bases counts too.
fn looks_like_structure<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let mut rest = lines.clone().skip_while(|line| is_sequence(line));
    match rest.next() {
        Some(line) if is_sequence_with_energies(line) => rest.next().is_some_and(is_structure),
        Some(line) => is_structure(line),
        None => lines.map(str::len).sum::<usize>() > 10_000,
    }
}
