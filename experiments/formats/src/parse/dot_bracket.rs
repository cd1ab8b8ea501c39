//! RNA secondary structure in dot-bracket notation. The graph is the backbone and the base pairs.
//!
//! A record is an optional `>` line, an optional sequence and a structure, each of which may be wrapped. Brackets
//! are `()`, `[]`, `{}`, `<>` and the letters, where upper case opens. `&` or `+` starts a new strand.
//!
//! The Vienna package adds energies to its lines. Each further structure of `RNAsubopt` is a graph; what `-p` says
//! of the ensemble is skipped.

use pdmlab_primitives::Workspace;
use pdmlab_simulator::{Result, Sink, Source};

use super::Parser;
use crate::builder::Builder;
use crate::label::within_limit;
use crate::{Text, decode};

const OPENERS: &[u8; 30] = b"([{<ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const CLOSERS: &[u8; 30] = b")]}>abcdefghijklmnopqrstuvwxyz";
const UNPAIRED: &[u8] = b".-,:_~";
const STRAND_BREAKS: &[u8] = b"&+";

pub(super) struct DotBracket;

/// Letters may be bases or brackets, so a line is told by whether it has any other mark near its start.
fn starts_structure(text: &mut Text) -> Result<bool> {
    let mut word = text.ahead(4096)?.iter().take(4096).take_while(|byte| !byte.is_ascii_whitespace());
    Ok(word.any(|byte| b".()[]{}<>".contains(byte)))
}

fn is_on_line(byte: u8) -> bool {
    !byte.is_ascii_whitespace()
}

/// Whether a line is one of the Vienna package's sentences, such as ` frequency of mfe structure in ensemble 0.6`.
pub(crate) fn is_remark(line: &[u8]) -> bool {
    const STARTS: [&str; 7] =
        ["frequency of", "minimum free energy", "free energy of", "ensemble diversity", "length = ", "delta G", "```"];
    let line = line.trim_ascii_start();
    STARTS.iter().any(|start| line.starts_with(start.as_bytes()))
        || line.first().is_some_and(u8::is_ascii_digit) && decode(line).contains(" sequences; length of alignment")
}

/// Moves past comments and remarks, and says whether the file has more.
fn skip_remarks(text: &mut Text) -> Result<bool> {
    while text.skip_to_content(b"#;")? {
        if !is_remark(text.peek_line()?) {
            return Ok(true);
        }
        text.skip_line()?;
    }
    Ok(false)
}

/// Whether a structure stands for an ensemble: its pairing probabilities have their energy in `[]`, and its centroid
/// and its most accurate structure have theirs in `{}`.
fn is_of_ensemble(line: &[u8]) -> bool {
    let energy = line.iter().position(u8::is_ascii_whitespace).map(|gap| line[gap..].trim_ascii_start());
    matches!(energy, Some([b'[' | b'{', ..]))
}

/// Reads the lines before the structure, and returns the number of bases in them.
fn read_sequence(text: &mut Text) -> Result<u64> {
    if skip_remarks(text)? && text.peek()? == Some(b'>') {
        text.skip_line()?;
    }
    let mut bases = 0;
    while skip_remarks(text)? && text.peek()? != Some(b'>') {
        if starts_structure(text)? {
            return Ok(bases);
        }
        while let Some(byte) = text.byte_if(is_on_line)? {
            if !byte.is_ascii_alphabetic() && !b"&+-_*?".contains(&byte) {
                return Err(text.error(format!("`{}` is not a base", byte.escape_ascii())));
            }
            bases += u64::from(!STRAND_BREAKS.contains(&byte));
        }
        // RNAsubopt puts two energies here.
        if text.line_has_more()? && matches!(text.ahead(2)?, [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]) {
            text.skip_line()?;
        }
    }
    Err(text.error("the record has no structure in dot-bracket notation"))
}

impl Parser for DotBracket {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let bases = read_sequence(text)?;
        // Sorted by kind, depth and position, partners are neighbours. That takes no stack for each kind.
        let mut brackets =
            Workspace::new(&graph.machine, 1).sorter(|&[kind, depth, at]: &[u32; 3]| (kind, depth, at))?;
        let (mut depths, mut position, mut joined) = ([0u32; OPENERS.len()], 0, false);
        let last_line = loop {
            while let Some(mark) = text.byte_if(is_on_line)? {
                if STRAND_BREAKS.contains(&mark) {
                    joined = false;
                    continue;
                }
                position = within_limit(u64::from(position) + 1).map_err(|cause| text.error(cause))?;
                if std::mem::replace(&mut joined, true) {
                    graph.plain_edge(position - 1, position)?;
                }
                let wrong = |cause| text.error(format!("`{}` at base {position} {cause}", mark.escape_ascii()));
                if let Some(kind) = OPENERS.iter().position(|&opener| opener == mark) {
                    brackets.push([kind as u32, depths[kind], position])?;
                    depths[kind] += 1;
                } else if let Some(kind) = CLOSERS.iter().position(|&closer| closer == mark) {
                    depths[kind] =
                        depths[kind].checked_sub(1).ok_or_else(|| wrong("is unbalanced: it closes nothing"))?;
                    brackets.push([kind as u32, depths[kind], position])?;
                } else if !UNPAIRED.contains(&mark) {
                    return Err(wrong("is not dot-bracket notation"));
                }
            }
            let line = text.line_number();
            // RNAfold puts the energy here.
            text.skip_line()?;
            let unfinished =
                if bases > 0 { u64::from(position) < bases } else { depths.iter().any(|&depth| depth > 0) };
            if !unfinished || !text.skip_to_content(b"#;")? || text.peek()? == Some(b'>') && depths[3] == 0 {
                break line;
            }
        };
        if let Some(kind) = depths.iter().position(|&depth| depth > 0) {
            return Err(
                text.error_at(last_line, format!("unbalanced brackets: a `{}` is never closed", OPENERS[kind] as char))
            );
        }
        if bases > 0 && bases != position.into() {
            return Err(
                text.error_at(last_line, format!("the sequence has {bases} bases and the structure {position}"))
            );
        }
        let mut brackets = brackets.finish()?;
        while let Some([_, _, opener]) = brackets.pull()? {
            graph.plain_edge(opener, brackets.expect_next()?[2])?;
        }
        let mut has_ensemble = false;
        while skip_remarks(text)? && text.peek()? != Some(b'>') && is_of_ensemble(text.peek_line()?) {
            text.skip_line()?;
            has_ensemble = true;
        }
        if has_ensemble {
            graph.notes.push("the structure of least energy is read, and those of the ensemble are skipped".into());
        }
        graph.suggests_order = true;
        graph.declare(1, position.into(), text)
    }

    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        skip_remarks(text)
    }
}
