//! The absolute trace and dual bases.

use alloc::vec::Vec;

use crate::{Field, FieldError, LinearMap, Symbol, checked};

/// The absolute trace a + a² + a⁴ + …, which is zero or one.
pub fn trace<F: Field>(field: &F, a: F::Symbol) -> F::Symbol {
    (1..field.bits()).fold(a, |sum, _| field.mul(sum, sum) ^ a)
}

/// The map from a parity check on bits to the same linear form as a trace: the parity of `mask & x`
/// is the [`trace`] of `map.apply(mask) · x`. Allocates nothing.
///
/// ```
/// use streamcode_field::{Field, Gf256, dual_map, trace};
///
/// let (mask, x) = (0b0110_0101, 0b1100_0111u8);
/// let multiplier = dual_map(&Gf256).apply(mask);
/// assert_eq!(u32::from(trace(&Gf256, Gf256.mul(multiplier, x))), (mask & x).count_ones() % 2);
/// ```
pub fn dual_map<F: Field>(field: &F) -> LinearMap<F::Symbol> {
    let coordinates = traces_against(field, |i| F::Symbol::from_index(1 << i));
    coordinates.inverse().expect("the trace form of a field is non-degenerate")
}

/// The basis `dual` over GF(2) such that `basis[i] · dual[j]` has trace one exactly when i = j.
///
/// Fails unless `basis` is [`Field::bits`] independent elements.
pub fn dual_basis<F: Field>(field: &F, basis: &[F::Symbol]) -> Result<Vec<F::Symbol>, FieldError> {
    checked::length(field.bits() as usize, basis.len())?;
    checked::symbols(field, basis)?;
    if let Some(position) = basis.iter().position(|&element| element == F::Symbol::ZERO) {
        return Err(FieldError::Dependent { position });
    }
    let element = |bit: F::Symbol| basis.get(bit.index().ilog2() as usize).copied();
    LinearMap::from_fn(|bit| element(bit).unwrap_or_default()).inverse()?;
    let dual = traces_against(field, |i| basis[i]).inverse()?;
    Ok((0..basis.len()).map(|i| dual.apply(F::Symbol::from_index(1 << i))).collect())
}

/// The map whose output bit i is the trace of the input times `basis(i)`.
fn traces_against<F: Field>(field: &F, basis: impl Fn(usize) -> F::Symbol) -> LinearMap<F::Symbol> {
    let bits = 0..field.bits() as usize;
    // The trace is linear, so it is the parity of the bits whose own trace is one.
    let odd: usize =
        bits.clone().map(|i| trace(field, F::Symbol::from_index(1 << i)).index() << i).sum();
    LinearMap::from_fn(|a| {
        let bit = |i| ((field.mul(a, basis(i)).index() & odd).count_ones() as usize & 1) << i;
        F::Symbol::from_index(if field.contains(a) { bits.clone().map(bit).sum() } else { 0 })
    })
}
