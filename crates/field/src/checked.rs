//! The common slice methods of [`Field`], with an error for unequal lengths and for symbols outside
//! the field.
//!
//! A call that fails changes nothing. An invalid factor is reported as a symbol at position 0.
//!
//! ```
//! use streamcode_field::{FieldError, Gf256, checked};
//!
//! let refusal = checked::mul_add(&Gf256, &mut [0; 4], 7, &[1, 2, 3]);
//! assert_eq!(refusal, Err(FieldError::Length { expected: 4, found: 3 }));
//! ```

use crate::{Field, FieldError, Points, Symbol};

/// Checks that every symbol is an element. Free when the field fills its symbol type.
pub fn symbols<F: Field>(field: &F, symbols: &[F::Symbol]) -> Result<(), FieldError> {
    // ORing the symbols together has no branches, so valid input costs one vectorised pass.
    let all_bits = || symbols.iter().fold(0, |bits, symbol| bits | symbol.index() as u16);
    let is_full_width = field.bits() == F::Symbol::BITS;
    if is_full_width || usize::from(all_bits()) < field.order() {
        return Ok(());
    }
    symbols.iter().position(|&symbol| !field.contains(symbol)).map_or(Ok(()), |position| {
        Err(FieldError::Symbol { position, value: symbols[position].index(), order: field.order() })
    })
}

/// `dst[i] += factor · src[i]`.
pub fn mul_add<F: Field>(
    field: &F,
    dst: &mut [F::Symbol],
    factor: F::Symbol,
    src: &[F::Symbol],
) -> Result<(), FieldError> {
    pair(field, dst, src)?;
    symbols(field, &[factor]).map(|()| field.mul_add(dst, factor, src))
}

/// `dst[i] *= factor`.
pub fn scale<F: Field>(
    field: &F,
    dst: &mut [F::Symbol],
    factor: F::Symbol,
) -> Result<(), FieldError> {
    symbols(field, dst)?;
    symbols(field, &[factor]).map(|()| field.scale(dst, factor))
}

/// `dst[i] *= src[i]`.
pub fn mul_each<F: Field>(
    field: &F,
    dst: &mut [F::Symbol],
    src: &[F::Symbol],
) -> Result<(), FieldError> {
    pair(field, dst, src).map(|()| field.mul_each(dst, src))
}

/// `Σ a[i] · b[i]`.
pub fn dot<F: Field>(field: &F, a: &[F::Symbol], b: &[F::Symbol]) -> Result<F::Symbol, FieldError> {
    pair(field, a, b).map(|()| field.dot(a, b))
}

pub(crate) fn length(expected: usize, found: usize) -> Result<(), FieldError> {
    if expected == found { Ok(()) } else { Err(FieldError::Length { expected, found }) }
}

pub(crate) fn one_for_each_point<F: Field>(
    field: &F,
    values: &[F::Symbol],
    points: Points<'_, F::Symbol>,
) -> Result<(), FieldError> {
    match points {
        Points::From(first) => symbols(field, values).and(symbols(field, &[first])),
        Points::Listed(points) => pair(field, values, points),
    }
}

fn pair<F: Field>(field: &F, a: &[F::Symbol], b: &[F::Symbol]) -> Result<(), FieldError> {
    length(a.len(), b.len())?;
    symbols(field, a)?;
    symbols(field, b)
}
