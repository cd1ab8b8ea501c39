//! Transposing and multiplying dense matrices, each in three ways.
//!
//! | way | runs on | transposition | product of n × n |
//! | --- | --- | --- | --- |
//! | naive | the pager | O(N) | O(n³) |
//! | tiled | tiles that it loads itself | O(N/B) | O(n³/(B√M)) |
//! | recursive | the pager | O(N/B) | O(n³/(B√M)) |
//!
//! The last two need a tall cache, M ≥ B²: the rows of a tile must be as long as a block. The recursive ones are from
//! Frigo, Leiserson, Prokop and Ramachandran, *Cache-oblivious algorithms*.
//!
//! ```
//! use pdmlab_simulator::{Machine, Params, Stream};
//! use pdmlab_textbook::matrix::{self, Matrix};
//!
//! let machine = Machine::new(Params::new(1, 4, 1024)?);
//! let row = Matrix::new(1, 2, Stream::from_slice(&machine, &[3.0, 4.0])?)?;
//! let column = matrix::transpose_tiled(&machine, &row, 16)?;
//! assert_eq!(matrix::multiply_tiled(&machine, &row, &column, 16)?.values().to_vec()?, [25.0]);
//! # Ok::<(), pdmlab_simulator::Error>(())
//! ```

mod multiply;
mod transpose;

use std::ops::Range;

pub use multiply::{multiply_naive, multiply_recursive, multiply_tiled};
use pdmlab_simulator::{
    Error, ErrorKind, ITEM_BYTES, Lease, Machine, PagedArray, Pager, Replacement, Result, Source, Stream,
};
pub use transpose::{transpose_naive, transpose_recursive, transpose_tiled};

/// A matrix on disk, row by row.
#[derive(Clone)]
pub struct Matrix {
    rows: u64,
    columns: u64,
    values: Stream<f64>,
}

impl Matrix {
    /// The matrix with these `rows` × `columns` values.
    pub fn new(rows: u64, columns: u64, values: Stream<f64>) -> Result<Self> {
        if rows.checked_mul(columns) != Some(values.len()) {
            return Err(Error::input(format!("{} values do not make a {rows} × {columns} matrix", values.len())));
        }
        Ok(Self { rows, columns, values })
    }

    /// The number of rows.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> u64 {
        self.columns
    }

    /// The values, row by row.
    pub fn values(&self) -> &Stream<f64> {
        &self.values
    }

    fn open(&self, pager: &Pager) -> Paged {
        Paged { rows: self.rows, columns: self.columns, values: pager.open(self.values.clone()) }
    }

    /// Replaces `tile` by these rows and columns. Whole rows lie together, and else each is a read of its own.
    fn load(&self, rows: &Range<u64>, columns: &Range<u64>, tile: &mut Vec<f64>) -> Result<()> {
        tile.clear();
        let together = if *columns == (0..self.columns) { rows.end - rows.start } else { 1 };
        for row in rows.clone().step_by(together.max(1) as usize) {
            let [first, last] = [row, row + together - 1].map(|row| row * self.columns);
            self.values.slice(first + columns.start..last + columns.end).scan()?.for_each(|value| {
                tile.push(value);
                Ok(())
            })?;
        }
        Ok(())
    }
}

/// A matrix on the pager.
struct Paged {
    rows: u64,
    columns: u64,
    values: PagedArray<f64>,
}

impl Paged {
    fn zero(pager: &Pager, rows: u64, columns: u64) -> Result<Self> {
        Ok(Self { rows, columns, values: pager.filled(rows * columns, 0.0)? })
    }

    /// A matrix for a tiled algorithm to write to. Its pager has one frame, so it caches nothing: it only keeps the
    /// rest of a block that a tile's row ends in.
    fn zero_uncached(machine: &Machine, rows: u64, columns: u64) -> Result<Self> {
        Self::zero(&Pager::new(machine, Pager::frame_bytes(machine), Replacement::Lru)?, rows, columns)
    }

    #[inline]
    fn get(&self, row: u64, column: u64) -> Result<f64> {
        self.values.get(row * self.columns + column)
    }

    #[inline]
    fn set(&mut self, row: u64, column: u64, value: f64) -> Result<()> {
        self.values.set(row * self.columns + column, value)
    }

    fn close(self) -> Result<Matrix> {
        Matrix::new(self.rows, self.columns, self.values.into_stream()?)
    }
}

/// Leases `count` tiles for matrices whose longest side is `longest`, and returns the side that they need.
fn lease_tiles(machine: &Machine, count: u64, tile: u64, longest: u64) -> Result<(Lease, u64)> {
    if tile == 0 {
        return Err(Error::input("the side of a tile must be at least 1"));
    }
    let room = machine.available().saturating_sub(machine.params().stripe_bytes()) / ITEM_BYTES;
    let (side, largest) = (tile.min(longest.max(1)), (room as u64 / count).isqrt());
    if side > largest {
        let message =
            format!("out of memory: a tile of side {tile} is too large, and {largest} fits; lower it or raise M");
        return Err(Error::new(ErrorKind::Budget, message));
    }
    Ok((machine.lease("tiles", (count * side * side) as usize * ITEM_BYTES)?, side))
}

/// `0..len` in pieces of `side`.
fn pieces(len: u64, side: u64) -> impl Iterator<Item = Range<u64>> {
    (0..len).step_by(side as usize).map(move |start| start..len.min(start + side))
}

fn length(range: &Range<u64>) -> usize {
    (range.end - range.start) as usize
}

/// The two halves of a box, cut across its longest side; none if no side is longer than `base_case`.
fn halves<const SIDES: usize>(whole: &[Range<u64>; SIDES], base_case: usize) -> Option<[[Range<u64>; SIDES]; 2]> {
    let longest =
        (0..SIDES).rev().max_by_key(|&side| length(&whole[side])).filter(|&side| length(&whole[side]) > base_case)?;
    let middle = whole[longest].start.midpoint(whole[longest].end);
    let [mut first, mut second] = [whole.clone(), whole.clone()];
    (first[longest].end, second[longest].start) = (middle, middle);
    Some([first, second])
}
