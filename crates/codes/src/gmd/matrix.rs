//! Multiplies the two pairs of a [basis](super::basis) by a 2×2 matrix of polynomials.

use streamcode_field::{Field, Points, Symbol};

use super::arithmetic::{Arithmetic, Run, add, runs};
use super::basis::Basis;

/// The coefficients of the entries, whose degrees are below `N`. Each row makes one of the new
/// pairs, and has the factor of the old auxiliary before that of the old candidate.
pub(super) struct Matrix<'a, S, const N: usize> {
    auxiliary: &'a [[S; N]],
    candidate: &'a [[S; N]],
}

impl<'a, S: Symbol, const N: usize> Matrix<'a, S, N> {
    /// Interpolates the two rows in place, from each entry's values at the first `N` points.
    pub(super) fn from_values<F: Field<Symbol = S>>(
        arithmetic: &Arithmetic<F>,
        auxiliary: &'a mut [[S; N]],
        candidate: &'a mut [[S; N]],
    ) -> Self {
        for row in [&mut *auxiliary, &mut *candidate] {
            row.iter_mut().for_each(|entry| arithmetic.interpolate(entry, 0));
        }
        Self { auxiliary, candidate }
    }

    /// Replaces the pairs of `basis`, whose points are consecutive.
    pub(super) fn apply<F: Field<Symbol = S>>(
        &self,
        arithmetic: &Arithmetic<F>,
        basis: &mut Basis<'_, S>,
    ) {
        let Points::From(first) = basis.points else { unreachable!() };
        for run in runs(first, basis.candidate.len(), arithmetic.field.order()) {
            let old = [&basis.auxiliary[run.positions()], &basis.candidate[run.positions()]];
            let auxiliary = combine(arithmetic, run, self.auxiliary, old);
            let candidate = combine(arithmetic, run, self.candidate, old);
            basis.auxiliary[run.positions()].copy_from_slice(&auxiliary[run.within()]);
            basis.candidate[run.positions()].copy_from_slice(&candidate[run.within()]);
        }
    }
}

/// One row of the matrix times the `old` pairs, on one run.
fn combine<F: Field, const N: usize>(
    arithmetic: &Arithmetic<F>,
    run: Run<N>,
    row: &[[F::Symbol; N]],
    old: [&[F::Symbol]; 2],
) -> [F::Symbol; N] {
    let mut sum = [F::Symbol::ZERO; N];
    for (entry, old) in row.iter().zip(old) {
        let mut term = arithmetic.evaluate_on(entry, run);
        arithmetic.field.mul_each(&mut term[run.within()], old);
        add(&mut sum, &term);
    }
    sum
}
