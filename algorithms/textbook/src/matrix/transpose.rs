//! Transposition.

use std::ops::Range;

use pdmlab_simulator::{Machine, Pager, Result};

use super::{Matrix, Paged, halves, lease_tiles, length, pieces};

/// The recursion stops at a side that is a constant, whatever `B` and `M` are.
const BASE_CASE: usize = 4;

/// Two loops. One of the matrices is walked by columns, so once a column's blocks exceed the memory, every value
/// costs an I/O.
pub fn transpose_naive(pager: &Pager, matrix: &Matrix) -> Result<Matrix> {
    let mut transposed = Paged::zero(pager, matrix.columns, matrix.rows)?;
    copy(&matrix.open(pager), &mut transposed, &[0..matrix.rows, 0..matrix.columns])?;
    transposed.close()
}

/// Loads one `tile` × `tile` square at a time, and writes it back mirrored. O(N/B + N/tile) I/Os.
///
/// If the matrix is narrower or flatter than that, a tile of the same area spans it.
pub fn transpose_tiled(machine: &Machine, matrix: &Matrix, tile: u64) -> Result<Matrix> {
    let mut transposed = Paged::zero_uncached(machine, matrix.columns, matrix.rows)?;
    let (_lease, side) = lease_tiles(machine, 1, tile, matrix.rows.max(matrix.columns))?;
    let mut tile = Vec::with_capacity((side * side) as usize);
    let across = |other_side: u64| side * side / other_side.clamp(1, side);
    for columns in pieces(matrix.columns, across(matrix.rows)) {
        for rows in pieces(matrix.rows, across(matrix.columns)) {
            matrix.load(&rows, &columns, &mut tile)?;
            for (offset, column) in columns.clone().enumerate() {
                let values = tile[offset..].iter().step_by(length(&columns));
                rows.clone().zip(values).try_for_each(|(row, &value)| transposed.set(column, row, value))?;
            }
        }
    }
    transposed.close()
}

/// Halves the longer side until a piece is tiny. On the way the pieces come to fit in memory, whatever its size.
/// O(N/B) I/Os if M ≥ B².
pub fn transpose_recursive(pager: &Pager, matrix: &Matrix) -> Result<Matrix> {
    fn recurse(from: &Paged, to: &mut Paged, piece: &[Range<u64>; 2]) -> Result<()> {
        match halves(piece, BASE_CASE) {
            Some(halves) => halves.iter().try_for_each(|half| recurse(from, to, half)),
            None => copy(from, to, piece),
        }
    }
    let mut transposed = Paged::zero(pager, matrix.columns, matrix.rows)?;
    recurse(&matrix.open(pager), &mut transposed, &[0..matrix.rows, 0..matrix.columns])?;
    transposed.close()
}

fn copy(from: &Paged, to: &mut Paged, [rows, columns]: &[Range<u64>; 2]) -> Result<()> {
    for column in columns.clone() {
        rows.clone().try_for_each(|row| to.set(column, row, from.get(row, column)?))?;
    }
    Ok(())
}
