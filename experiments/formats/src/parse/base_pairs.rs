//! RNA secondary structure with a line for each base: connectivity tables (CT) and BPSEQ. The graph is the backbone
//! and the base pairs.

use pdmlab_graph::generate::scramble;
use pdmlab_simulator::Result;

use super::{Parser, check_count};
use crate::Text;
use crate::builder::Builder;
use crate::label::within_limit;

/// The bases of one structure so far.
#[derive(Default)]
struct Strand {
    bases: u32,
    /// Each pair adds its hash at one end and takes it away at the other.
    imbalance: u64,
}

impl Strand {
    /// Reads the number and the letter of the next base.
    fn next_base(&mut self, text: &mut Text) -> Result<()> {
        self.bases = within_limit(u64::from(self.bases) + 1).map_err(|cause| text.error(cause))?;
        match text.integer::<u32>("the number of a base")? {
            number if number == self.bases => text.word("the base").map(drop),
            number => Err(text.error(format!("expected base {}, found base {number}", self.bases))),
        }
    }

    fn read_partner(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let (base, partner) = (self.bases, text.integer::<u32>("the partner")?);
        if partner > 0 {
            let [u, v] = [base, partner].map(u64::from);
            self.imbalance = self.imbalance.wrapping_add(scramble(u, v)).wrapping_sub(scramble(v, u));
        }
        if (1..=base).contains(&partner) { graph.plain_edge(partner, base) } else { Ok(()) }
    }

    fn finish(self, text: &Text, graph: &mut Builder) -> Result<()> {
        if self.imbalance != 0 {
            return Err(text.error("a pair is listed at only one of its bases; is the file truncated?"));
        }
        graph.suggests_order = true;
        graph.declare(1, self.bases.into(), text)
    }
}

/// The number of the base, if a line has the form `number letter …` with at least `numbers` integers after that.
pub(crate) fn base_line(line: &str, numbers: usize) -> Option<u32> {
    let mut words = line.split_whitespace();
    let (number, base) = (words.next()?.parse().ok()?, words.next()?);
    let is_base = base.chars().count() == 1 && base.chars().all(|c| c.is_ascii_alphabetic() || "?_-".contains(c));
    (is_base && words.take(numbers).filter(|word| word.parse::<u32>().is_ok()).count() == numbers).then_some(number)
}

/// A record is the number of bases and a title, and then `number base previous next partner label` lines. A
/// previous base of 0 starts a strand, and a circular molecule's first base has its last one there.
pub(super) struct Ct;

impl Parser for Ct {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        text.skip_to_content(b"#;`")?;
        let (declared, mut strand) = (text.integer::<u32>("the number of bases")?, Strand::default());
        text.skip_line()?;
        while strand.bases < declared && text.skip_to_content(b"#;")? {
            strand.next_base(text)?;
            let previous = text.integer::<u32>("the previous base")?;
            match strand.bases {
                1 if previous == declared && declared > 2 => graph.plain_edge(1, declared)?,
                base @ 2.. if previous > 0 => graph.plain_edge(base - 1, base)?,
                _ => {}
            }
            text.word("the next base")?;
            strand.read_partner(text, graph)?;
            text.skip_line()?;
        }
        check_count(text, "bases", declared.into(), strand.bases.into())?;
        strand.finish(text, graph)
    }

    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        text.skip_to_content(b"#;`")
    }
}

/// A record is any lines of text, and then `number base partner` lines.
pub(super) struct Bpseq;

impl Parser for Bpseq {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        if !self.has_another(text)? {
            return Err(text.error("there is no line `number base partner`"));
        }
        let mut strand = Strand::default();
        while text.skip_to_content(b"#;")?
            && text.peek()?.is_some_and(|byte| byte.is_ascii_digit())
            && !(strand.bases > 0 && matches!(text.ahead(2)?, [b'1', b' ' | b'\t', ..]))
        {
            strand.next_base(text)?;
            if strand.bases > 1 {
                graph.plain_edge(strand.bases - 1, strand.bases)?;
            }
            strand.read_partner(text, graph)?;
            text.skip_line()?;
        }
        strand.finish(text, graph)
    }

    fn has_another(&mut self, text: &mut Text) -> Result<bool> {
        while text.skip_to_content(b"#;")? {
            if text.peek()?.is_some_and(|byte| byte.is_ascii_digit()) {
                return Ok(true);
            }
            text.skip_line()?;
        }
        Ok(false)
    }
}
