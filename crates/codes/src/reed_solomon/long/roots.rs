//! The product of x − root over a set of roots, at every point x of the grid.
//!
//! At a root, the factor that vanishes is left out, which gives the product's derivative there.
//! These are the factors by which erasing the roots changes the multipliers of the dual code.

use alloc::vec;

use streamcode_field::{Field, Points, Symbol};

use super::grid::Grid;

/// On a run this short, the factors are multiplied in one by one.
const DIRECT: usize = 64;

impl<F: Field> Grid<F> {
    /// The scratch that the methods here take, for at most `degree` roots.
    pub(super) fn room_for_roots(&self, degree: usize) -> usize {
        4 * self.run_for(degree + 1)
    }

    /// Multiplies each of `scales` by the differences of its point from all other `roots`.
    ///
    /// The roots are distinct, and not the whole field.
    pub(in crate::reed_solomon) fn mul_by_differences(
        &self,
        scales: &mut [F::Symbol],
        points: &[F::Symbol],
        roots: &[F::Symbol],
    ) {
        let mut products = vec![F::Symbol::ONE; self.span];
        let mut scratch = vec![F::Symbol::ZERO; self.room_for_roots(roots.len())];
        self.mul_by_roots(&mut products, roots, &mut scratch);
        for (scale, point) in scales.iter_mut().zip(points) {
            *scale = self.field.mul(*scale, products[point.index()]);
        }
    }

    /// The same, for a scale at each point of the grid.
    pub(super) fn mul_by_roots(
        &self,
        scales: &mut [F::Symbol],
        roots: &[F::Symbol],
        scratch: &mut [F::Symbol],
    ) {
        if !roots.is_empty() {
            let (product, scratch) = scratch.split_at_mut(self.run_for(roots.len() + 1));
            self.vanish_at(roots, product, scratch);
            self.mul_by_polynomial(scales, product, scratch, |_| ());
        }
    }

    /// Multiplies `scales` by a polynomial, or by its derivative where the polynomial vanishes, and
    /// reports each such root to the callback.
    ///
    /// `polynomial` holds the values on the first run, and is overwritten. `scratch` holds three
    /// such runs.
    pub(super) fn mul_by_polynomial(
        &self,
        scales: &mut [F::Symbol],
        polynomial: &mut [F::Symbol],
        scratch: &mut [F::Symbol],
        mut found_root: impl FnMut(usize),
    ) {
        let size = polynomial.len();
        let (derivative, rest) = scratch.split_at_mut(size);
        let (values, rest) = rest.split_at_mut(size);
        let slopes = &mut rest[..size];
        self.to_coefficients(polynomial, 0);
        derivative.copy_from_slice(polynomial);
        self.differentiate(derivative);

        for (first, scales) in (0..).step_by(size).zip(scales.chunks_mut(size)) {
            values.copy_from_slice(polynomial);
            self.to_values(values, first);
            let values = &mut values[..scales.len()];
            if values.contains(&F::Symbol::ZERO) {
                slopes.copy_from_slice(derivative);
                self.to_values(slopes, first);
                for (offset, (value, &slope)) in values.iter_mut().zip(&*slopes).enumerate() {
                    if *value == F::Symbol::ZERO {
                        *value = slope;
                        found_root(first + offset);
                    }
                }
            }
            self.field.mul_each(scales, values);
        }
    }

    /// Writes the product of x − root on the first run, which has no fewer points than `roots`.
    ///
    /// Each half of the roots is done on half of the run. `scratch` holds two such runs.
    fn vanish_at(&self, roots: &[F::Symbol], values: &mut [F::Symbol], scratch: &mut [F::Symbol]) {
        if values.len() <= DIRECT {
            values.fill(F::Symbol::ONE);
            for &root in roots {
                self.field.mul_by_differences(values, Points::From(F::Symbol::ZERO), root);
            }
            return;
        }
        let half = values.len() / 2;
        let on_both_halves = |roots: &[_], values: &mut [_], scratch: &mut [_]| {
            self.vanish_at(roots, &mut values[..half], scratch);
            self.double(values, 0, roots.len() == half);
        };
        let (earlier, later) = roots.split_at(roots.len().min(half));
        on_both_halves(earlier, values, scratch);
        if !later.is_empty() {
            let (factor, scratch) = scratch.split_at_mut(values.len());
            on_both_halves(later, factor, scratch);
            self.field.mul_each(values, factor);
        }
    }
}
