//! Linear maps that are small enough to keep as matrices.

use alloc::vec;
use alloc::vec::Vec;

use streamcode_field::Symbol;

/// A map is kept as a matrix if that takes at most this many symbols, and computed afresh if not.
const MATRIX_LIMIT: usize = 1 << 14;

/// The matrix whose rows `fill` writes, in order, unless it is empty or too large.
pub(super) fn tabulate<S: Symbol>(
    rows: usize,
    columns: usize,
    mut fill: impl FnMut(usize, &mut [S]),
) -> Option<Vec<S>> {
    let size = rows.checked_mul(columns).filter(|size| (1..=MATRIX_LIMIT).contains(size))?;
    let mut matrix = vec![S::ZERO; size];
    matrix.chunks_exact_mut(columns).enumerate().for_each(|(i, row)| fill(i, row));
    Some(matrix)
}
