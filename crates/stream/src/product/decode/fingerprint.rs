//! The private fingerprint of a row: its product with a random Toeplitz matrix.
//!
//! It is linear, so across the rows each of its symbols is a polynomial like the columns. Two
//! different rows agree in all f symbols with probability exactly q^−f: the last position where
//! they differ brings a fresh symbol of the key into each one.

use streamcode_field::Field;

/// The key has k + f − 1 symbols.
pub(super) fn fingerprint<'a, F: Field>(
    field: &'a F,
    key: &'a [F::Symbol],
    row: &'a [F::Symbol],
) -> impl Iterator<Item = F::Symbol> + 'a {
    key.windows(row.len()).map(move |diagonal| field.dot(diagonal, row))
}
