//! Texts, and their suffix arrays.

use std::any::Any;
use std::io::Write;

use anyhow::{Context, Result};
use pdmlab_check as check;
use pdmlab_graph::generate::scramble;
use pdmlab_lab::{Algorithm, Bound, Cell, Data, Family, InputKind, Job, Lines, Parameter, Request};
use pdmlab_simulator::{self as simulator, Machine, Sink, Source, Stream, Writer, source};
use pdmlab_strings::{SuffixArray, dc3, doubling};

use crate::INDEPENDENT_DISKS;

const TEXT: InputKind = InputKind::own_of_bytes("text", read).with_writer(write_bytes);

pub(crate) const FAMILIES: &[Family] = &[
    Family::own("text", "n random letters, of four kinds", TEXT, |wanted| generate(wanted, 4, wanted.n)),
    Family::own("text-pattern", "n letters that repeat", TEXT, |wanted| {
        generate(wanted, wanted.param("letters")?, wanted.param("period")?)
    })
    .parameters(&[
        Parameter::integer("letters", "4", 1..=256, "the size of the alphabet"),
        Parameter::integer("period", "n/2", 0..=u64::MAX, "the text starts again after so many"),
    ])
    .only_for_the_search(),
];

const fn entry(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    let algorithm = Algorithm::new(name, problem, TEXT, run).columns(&["position"]).assumes(INDEPENDENT_DISKS);
    algorithm.answers(&["rounds", "words_per_symbol"]).theorem("Dementiev, Kärkkäinen, Mehnert and Sanders")
}

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    entry("suffix-array", "suffix array, by DC3", |job| run(job, dc3)).bound(Bound::Sort),
    entry("suffix-array-doubling", "suffix array, by doubling", |job| run(job, doubling)).claims("sort(N)*log(N)"),
];

fn data(text: Stream<u8>) -> Data {
    let size = text.len();
    Data::new(text, size)
}

fn generate(wanted: &Request, letters: u64, period: u64) -> Result<Data> {
    let letter = |place: u64| b'a'.wrapping_add((scramble(place % period.max(1), wanted.seed) % letters) as u8);
    Ok(data(source::iter(0..wanted.n).map(letter).store(wanted.machine)?))
}

fn read(machine: &Machine, file: &mut Lines) -> Result<Data> {
    let mut text = Writer::new(machine)?;
    file.rest_in_parts(&mut |part| Ok(part.iter().try_for_each(|&byte| text.push(byte))?))?;
    Ok(data(text.finish()?))
}

fn write_bytes(text: &dyn Any, out: &mut dyn Write) -> Result<()> {
    let mut text = text.downcast_ref::<Stream<u8>>().context("it is not a text")?.scan()?;
    while let Some(byte) = text.pull()? {
        out.write_all(&[byte])?;
    }
    Ok(())
}

fn run(job: &mut Job, build: fn(&Machine, &Stream<u8>) -> simulator::Result<SuffixArray>) -> Result<()> {
    let text: Stream<u8> = job.load()?;
    let SuffixArray { positions, rounds, sorted_words, .. } = job.solve(|machine| build(machine, &text))?;
    job.answer("rounds", rounds);
    job.answer("words_per_symbol", sorted_words as f64 / text.len().max(1) as f64);
    job.write(|| Ok(positions.scan()?.map(|position| [Cell::Integer(position.into())])))?;
    job.verify(|_| Ok(check::suffix_array(&text.to_vec()?, &positions.to_vec()?)?))
}
