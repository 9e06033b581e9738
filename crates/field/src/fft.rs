//! Polynomials given by their values at the symbols 0, 1, 2, …

use crate::{Field, FieldError, Points, Symbol};

/// Writes the barycentric weights of the points `0..weights.len()`, up to a common non-zero factor.
pub fn prefix_weights<F: Field>(field: &F, weights: &mut [F::Symbol]) {
    weights.fill(F::Symbol::ONE);
    for i in 0..weights.len() {
        let own = weights[i];
        field.div_by_differences(weights, Points::From(F::Symbol::ZERO), F::Symbol::from_index(i));
        weights[i] = own;
    }
}

/// The additive FFT of one field.
#[derive(Clone, Debug)]
pub struct Fft<F> {
    field: F,
}

impl<F: Field> Fft<F> {
    /// Prepares the transform. Allocates nothing.
    pub fn new(field: F) -> Self {
        Self { field }
    }

    /// Turns the values at the points `0..count` into `count` coefficients, in place.
    ///
    /// `data` holds `count` vectors of `width` symbols, one polynomial to a lane. `scratch` holds at
    /// least [`Self::block`]`(count)` vectors.
    pub fn interpolate(
        &self,
        data: &mut [F::Symbol],
        width: usize,
        _scratch: &mut [F::Symbol],
    ) -> Result<(), FieldError> {
        let count = data.len() / width;
        for known in 0..count {
            let (head, tail) = data.split_at_mut((known + 1) * width);
            for (i, vector) in tail.chunks_exact_mut(width).enumerate() {
                self.field.mul_add(vector, F::Symbol::ONE, &head[known * width..]);
                self.field
                    .scale(vector, self.field.inv(F::Symbol::from_index((known + 1 + i) ^ known)));
            }
        }
        Ok(())
    }

    /// How many points one call of [`Self::evaluate`] covers: the greatest power of two up to `count`.
    pub fn block(count: usize) -> usize {
        count.checked_ilog2().map_or(0, |log| 1 << log)
    }

    /// Writes the values at the [`Self::block`] points from `first`, a multiple of the block, to `out`.
    pub fn evaluate(
        &self,
        coefficients: &[F::Symbol],
        width: usize,
        first: usize,
        out: &mut [F::Symbol],
    ) -> Result<(), FieldError> {
        let block = Self::block(coefficients.len() / width);
        for (i, vector) in out.chunks_exact_mut(width).take(block).enumerate() {
            vector.fill(F::Symbol::ZERO);
            for (j, coefficient) in coefficients.chunks_exact(width).enumerate().rev() {
                self.field.scale(vector, F::Symbol::from_index((first + i) ^ j));
                self.field.mul_add(vector, F::Symbol::ONE, coefficient);
            }
        }
        Ok(())
    }
}
