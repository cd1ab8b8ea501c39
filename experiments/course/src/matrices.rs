//! Dense matrices: a kind of input, its family, transposition and multiplication.

use std::any::Any;
use std::io::Write;

use anyhow::{Context, Result, ensure};
use pdmlab_check as check;
use pdmlab_graph::generate::keys;
use pdmlab_lab::{Algorithm, Assumption, Cell, Data, Family, Feature, InputKind, Job, Parameter, Request};
use pdmlab_simulator::{Source, Stream, source};
use pdmlab_textbook::matrix::{self, Matrix};

const MATRIX: InputKind = InputKind::own_of_numbers("matrix", data).with_writer(write_rows);
const LONGEST_SIDE: u64 = 1 << 20;

pub(crate) const FAMILIES: &[Family] = &[
    Family::own("matrix", "n × n random integers from −9 to 9", MATRIX, |wanted| generate(wanted, wanted.n, false))
        .size("n^2"),
    Family::own("matrix-pattern", "as many such integers, in a tall or wide matrix", MATRIX, |wanted| {
        generate(wanted, wanted.param("width")?, wanted.param("wide")?)
    })
    .parameters(&[
        Parameter::integer("width", "1", 1..=u64::MAX, "the number of columns"),
        Parameter::flag("wide", "rows and columns change places"),
    ])
    .size("n^2")
    .only_for_the_search(),
];

const fn entry(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    Algorithm::new(name, problem, MATRIX, run).columns(&["row", "column", "value"]).theorem("textbook")
}

const fn tile(default: &'static str) -> Parameter {
    Parameter::integer("tile", default, 1..=u64::MAX, "the side of a tile")
}

/// A tall cache, M = Ω(B²). Up to three matrices share it, and each needs a square of side B.
const TALLER_CACHE: Assumption = Assumption::new("M >= 4*B^2");

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    entry("transpose-naive", "transposes with two loops", |job| {
        transpose(job, |job, input| job.solve_paged(|pager| matrix::transpose_naive(pager, input)))
    })
    .claims("N")
    .features(&[Feature::Paging]),
    entry("transpose-tiled", "transposes a tile at a time", |job| {
        let tile = job.param("tile")?;
        transpose(job, |job, input| job.solve(|machine| matrix::transpose_tiled(machine, input, tile)))
    })
    .parameters(&[tile("sqrt(3*M/4)")])
    .claims("N/min(B, tile)"),
    entry("transpose-recursive", "transposes by halving, cache-obliviously", |job| {
        transpose(job, |job, input| job.solve_paged(|pager| matrix::transpose_recursive(pager, input)))
    })
    .claims("N/B")
    .assumes(&[TALLER_CACHE])
    .theorem("Frigo et al.")
    .features(&[Feature::Paging]),
    entry("multiply-naive", "squares a matrix with three loops", |job| {
        square(job, |job, input| job.solve_paged(|pager| matrix::multiply_naive(pager, input, input)))
    })
    .claims("N^1.5")
    .features(&[Feature::Paging]),
    entry("multiply-tiled", "squares a matrix with three tiles in memory", |job| {
        let tile = job.param("tile")?;
        square(job, |job, input| job.solve(|machine| matrix::multiply_tiled(machine, input, input, tile)))
    })
    .parameters(&[tile("sqrt(M/4)")])
    .claims("N^1.5/(tile*min(B, tile))")
    .assumes(&[Assumption::new("N >= tile^2")])
    .theorem("Hong and Kung"),
    entry("multiply-recursive", "squares a matrix by halving, cache-obliviously", |job| {
        square(job, |job, input| job.solve_paged(|pager| matrix::multiply_recursive(pager, input, input)))
    })
    .claims("N^1.5/(B*sqrt(M)) + N/B")
    .assumes(&[TALLER_CACHE])
    .theorem("Frigo et al.")
    .features(&[Feature::Paging]),
];

fn data(columns: u64, values: Stream<f64>) -> Result<Data> {
    let size = values.len();
    Ok(Data::new(Matrix::new(size / columns, columns, values)?, size))
}

fn write_rows(matrix: &dyn Any, out: &mut dyn Write) -> Result<()> {
    let matrix: &Matrix = matrix.downcast_ref().context("it is not a matrix")?;
    let mut values = matrix.values().scan()?.zip(source::iter(1u64..));
    while let Some((value, count)) = values.pull()? {
        write!(out, "{value}{}", if count % matrix.columns() == 0 { '\n' } else { ' ' })?;
    }
    Ok(())
}

/// Up to n² values, in rows of `width`; or if it `is_wide`, in so many rows.
fn generate(wanted: &Request, width: u64, is_wide: bool) -> Result<Data> {
    let side = wanted.n;
    ensure!(side <= LONGEST_SIDE, "n is {side}; the side of a matrix is at most {LONGEST_SIDE}");
    let width = width.min(side * side);
    let length = side * side / width;
    let values = keys(length * width, wanted.seed).map(|key| (key % 19) as f64 - 9.0).store(wanted.machine)?;
    data(if is_wide { length } else { width }, values)
}

fn rows(matrix: &Matrix) -> Result<Vec<Vec<f64>>> {
    Ok(matrix.values().to_vec()?.chunks(matrix.columns() as usize).map(Vec::from).collect())
}

fn write(job: &mut Job, matrix: &Matrix) -> Result<()> {
    let columns = matrix.columns();
    let cells =
        |(value, at): (f64, u64)| [Cell::Integer(at / columns), Cell::Integer(at % columns), Cell::Number(Some(value))];
    job.write(|| Ok(matrix.values().scan()?.zip(source::iter(0..)).map(cells)))
}

fn transpose(job: &mut Job, solve: impl FnOnce(&Job, &Matrix) -> Result<Matrix>) -> Result<()> {
    let input: Matrix = job.load()?;
    let output = solve(job, &input)?;
    write(job, &output)?;
    job.verify(|_| Ok(check::transpose(&rows(&input)?, &rows(&output)?)?))
}

fn square(job: &mut Job, solve: impl FnOnce(&Job, &Matrix) -> Result<Matrix>) -> Result<()> {
    let input: Matrix = job.load()?;
    if input.rows() != input.columns() {
        return Err(job.refuse(format!("a matrix of {} × {} is not square", input.rows(), input.columns())));
    }
    let output = solve(job, &input)?;
    write(job, &output)?;
    job.verify(|_| rows(&input).and_then(|input| Ok(check::product(&input, &input, &rows(&output)?)?)))
}
