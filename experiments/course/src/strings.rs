//! Lines of any length, and sorting them.

use std::any::Any;
use std::io::Write;

use anyhow::{Context, Result};
use pdmlab_check as check;
use pdmlab_lab::{Algorithm, Data, Family, InputKind, Job, Lines, Parameter, Request};
use pdmlab_primitives::strings::{StringWriter, Strings};
use pdmlab_simulator::{ITEM_BYTES, Machine, Source};

use crate::Dice;

const STRINGS: InputKind = InputKind::own_with_reader("strings", read).with_writer(write_lines);
const USUAL_LENGTH: u64 = 20;
/// A long string passes through memory in parts of this many bytes.
const PART: usize = 64;

pub(crate) const FAMILIES: &[Family] = &[
    Family::own("strings", "random words of up to 40 letters, which fill n items", STRINGS, |wanted| {
        generate(wanted, USUAL_LENGTH, 0.0)
    }),
    Family::own("strings-pattern", "such words of any length, which start alike", STRINGS, |wanted| {
        generate(wanted, wanted.param("length")?, wanted.param("shared")?)
    })
    .parameters(&[
        Parameter::integer("length", "20", 1..=1 << 30, "their mean length"),
        Parameter::number("shared", "0", 0.0..=1.0, "the share of a word, from its start, that is one letter over"),
    ])
    .only_for_the_search(),
];

pub(crate) const ALGORITHMS: &[Algorithm] =
    &[Algorithm::new("sort-strings", "mergesort of lines of any length", STRINGS, sort)
        .claims("scan(N)*log(M/(D*B), N/(D*B)) + scan(long)*log(N/M)")
        .answers(&["long"])
        .theorem("textbook")
        .columns(&["line"])];

fn data(strings: Strings) -> Data {
    let size = strings.bytes().div_ceil(ITEM_BYTES as u64);
    Data::new(strings, size)
}

fn generate(wanted: &Request, mean_length: u64, shared: f64) -> Result<Data> {
    let (mut dice, mut strings) = (Dice::new(wanted.seed), StringWriter::new(wanted.machine)?);
    let mut room = wanted.n * ITEM_BYTES as u64;
    while let Some(longest) = room.checked_sub(size_of::<u32>() as u64) {
        let length = (1 + dice.below(2 * mean_length)).min(longest);
        let alike = (shared * length as f64) as u64;
        for place in 0..length {
            strings.extend(&[b'a' + if place < alike { 0 } else { dice.below(26) as u8 }])?;
        }
        strings.push(&[])?;
        room = longest - length;
    }
    Ok(data(strings.finish()?))
}

fn read(machine: &Machine, lines: &mut Lines) -> Result<Data> {
    let mut strings = StringWriter::new(machine)?;
    while lines.next_in_parts(&mut |part| Ok(strings.extend(part)?))? {
        strings.push(&[])?;
    }
    Ok(data(strings.finish()?))
}

fn write_lines(strings: &dyn Any, out: &mut dyn Write) -> Result<()> {
    let (mut strings, mut buffer) =
        (strings.downcast_ref::<Strings>().context("they are no strings")?.scan()?, [0; PART]);
    while let Some(length) = strings.advance()? {
        for _ in 0..length.div_ceil(PART) {
            out.write_all(strings.read(&mut buffer)?)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn sort(job: &mut Job) -> Result<()> {
    let (strings, machine): (Strings, _) = (job.load()?, job.machine());
    let held = Strings::held_bytes(machine) as u64;
    let add_long = |sum, length| sum + Some(u64::from(length)).filter(|&length| length > held).unwrap_or(0);
    let long = machine.stage("load", || strings.lengths().scan()?.fold(0, add_long))?;
    let sorted = job.solve(|machine| strings.sorted(machine))?;
    job.answer("long", long / ITEM_BYTES as u64);
    job.write_strings(&sorted)?;
    job.verify(|_| Ok(check::sorted_strings(strings.to_vec()?, &sorted.to_vec()?)?))
}
