//! Segments that are parallel to an axis, and their crossings.

use std::any::Any;
use std::io::Write;

use anyhow::{Context, Result};
use pdmlab_check as check;
use pdmlab_formats::{RowFile, number_text};
use pdmlab_geometry::{Crossing, Rectangle, crossings};
use pdmlab_lab::{Algorithm, Cell, Data, Family, InputKind, Job, Parameter, Request};
use pdmlab_simulator::{Machine, Sink, Source, Stream, Writer, source};

use crate::Dice;

const SEGMENTS: InputKind = InputKind::own_of_rows("segments", &["x1", "y1", "x2", "y2"], read).with_writer(write_rows);

pub(crate) const FAMILIES: &[Family] = &[
    Family::own("segments", "n random segments, with about `meets`·n crossings", SEGMENTS, |wanted| {
        generate(wanted, wanted.param("meets")?, 1, "mixed")
    })
    .parameters(&[Parameter::integer("meets", "1", 0..=8, "the number of crossings for each segment")]),
    Family::own("segments-pattern", "such segments, long in one direction or in one line", SEGMENTS, |wanted| {
        generate(wanted, 1, wanted.param("stretch")?, &wanted.param::<String>("layout")?)
    })
    .parameters(&[
        Parameter::integer(
            "stretch",
            "1",
            1..=u64::MAX,
            "horizontal ones are so many times longer, the others shorter",
        ),
        Parameter::choice(
            "layout",
            &["mixed", "turned", "apart", "one-column", "one-row"],
            "`turned` swaps the axes; in the others, all are long and none cross, or one kind lies in one line",
        ),
    ])
    .only_for_the_search(),
];

pub(crate) const ALGORITHMS: &[Algorithm] =
    &[Algorithm::new("segment-crossings", "all crossings of segments, by distribution sweeping", SEGMENTS, run)
        .claims("scan(N)*log(M/(D*B), N/(D*B)) + scan(crossings)")
        .space("(N + crossings)/B")
        .answers(&["crossings"])
        .theorem("Goodrich, Tsay, Vengroff and Vitter")
        .columns(&["horizontal", "vertical"])];

fn data(segments: Stream<Rectangle>) -> Data {
    let size = segments.len();
    Data::new(segments, size)
}

/// Horizontal and vertical ones take turns, in a square of side n.
fn generate(wanted: &Request, meets: u64, stretch: u64, layout: &str) -> Result<Data> {
    let (side, mut dice) = (wanted.n, Dice::new(wanted.seed));
    // Two of them cross with the probability width · height / n².
    let area = (4 * meets * side) as f64;
    let width = (area.sqrt() * stretch as f64).clamp(1.0, side as f64);
    let ([width, height], far) = ([width, area / width].map(f64::round), side as f64);
    let segment = |number: u64| {
        let [x, y] = [(); 2].map(|()| dice.below(side) as f64);
        let (x, y) = match (layout, number.is_multiple_of(2)) {
            ("apart", true) => ([x / 4.0 + far, 2.0 * far + x], [y, y]),
            ("apart", false) => ([x, x], [y / 4.0, far + y]),
            ("one-column", false) => ([far / 2.0; 2], [y, y + height]),
            ("one-row", true) => ([x, x + width], [far / 2.0; 2]),
            ("turned", true) => ([x, x + height], [y, y]),
            ("turned", false) => ([x, x], [y, y + width]),
            (_, true) => ([x, x + width], [y, y]),
            (_, false) => ([x, x], [y, y + height]),
        };
        Rectangle { x, y }
    };
    Ok(data(source::iter(0..side).map(segment).store(wanted.machine)?))
}

fn read(machine: &Machine, rows: &mut RowFile) -> Result<Data> {
    let mut segments = Writer::new(machine)?;
    while rows.advance()? {
        let [x1, y1, x2, y2] = [rows.number(0)?, rows.number(1)?, rows.number(2)?, rows.number(3)?];
        if x1 != x2 && y1 != y2 {
            return Err(rows.error("this segment is neither horizontal nor vertical").into());
        }
        segments.push(Rectangle { x: [x1.min(x2), x1.max(x2)], y: [y1.min(y2), y1.max(y2)] })?;
    }
    Ok(data(segments.finish()?))
}

fn write_rows(segments: &dyn Any, out: &mut dyn Write) -> Result<()> {
    let mut segments = segments.downcast_ref::<Stream<Rectangle>>().context("they are not segments")?.scan()?;
    writeln!(out, "x1,y1,x2,y2")?;
    while let Some(Rectangle { x, y }) = segments.pull()? {
        let ([x1, x2], [y1, y2]) = (x.map(number_text), y.map(number_text));
        writeln!(out, "{x1},{y1},{x2},{y2}")?;
    }
    Ok(())
}

fn run(job: &mut Job) -> Result<()> {
    let segments: Stream<Rectangle> = job.load()?;
    let found = job.solve(|machine| crossings(machine, &segments))?;
    job.answer("crossings", found.len());
    let pair = |Crossing { horizontal, vertical }| [horizontal, vertical].map(u64::from);
    job.write(|| Ok(found.scan()?.map(|crossing| pair(crossing).map(Cell::Integer))))?;
    job.verify(|_| {
        let segments = segments.scan()?.map(|Rectangle { x, y }| [x, y]).into_vec()?;
        Ok(check::crossings(&segments, found.scan()?.map(pair).into_vec()?)?)
    })
}
