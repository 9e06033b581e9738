//! The parity checks of a Reed–Solomon code, and the linear maps that decoding needs.
//!
//! With r check symbols, c is a codeword when Σ cᵢ·uᵢ·p(xᵢ) = 0 for every polynomial p of degree
//! below r. The xᵢ are the points, and the uᵢ are the multipliers of the dual code.
//!
//! Every method also takes a *shortened* word, which stands for itself after leading zeros.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use streamcode_field::{Field, Points, Symbol, poly};

use super::encode::Encoder;
use super::long::{BLOCK, Grid};
use super::matrix::tabulate;
use crate::Error;
use crate::error::check_symbols;
use crate::interpolate::sum;

/// The check symbols that [`Checks::is_codeword`] compares at a time, on the stack.
const CHUNK: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Checks<F: Field> {
    pub(super) field: F,
    pub(super) points: Vec<F::Symbol>,
    pub(super) duals: Vec<F::Symbol>,
    pub(super) dimension: usize,
    pub(super) encoder: Encoder<F>,
    /// Present if the code is long enough to decode by transforms.
    pub(super) grid: Option<Box<Grid<F>>>,
    syndrome_matrix: Option<Vec<F::Symbol>>,
    power_matrix: Option<Vec<F::Symbol>>,
}

impl<F: Field> Checks<F> {
    pub(super) fn new(
        field: F,
        points: Vec<F::Symbol>,
        multipliers: &[F::Symbol],
        duals: Vec<F::Symbol>,
        dimension: usize,
    ) -> Self {
        let (length, parity) = (points.len(), points.len() - dimension);
        let encoder = Encoder::new(&field, &points, [multipliers, &duals], dimension);
        let syndrome_matrix = tabulate(parity, parity, |i, row| {
            let mut term = duals[dimension + i];
            for entry in row {
                (*entry, term) = (term, field.mul(term, points[dimension + i]));
            }
        });
        let mut powers = vec![F::Symbol::ONE; padded(length)];
        let power_matrix = tabulate(parity + 1, powers.len(), |_, row| {
            row.copy_from_slice(&powers);
            field.mul_each(&mut powers, &points);
        });
        let grid = Grid::if_faster(&field, &points, parity);
        Self { field, points, duals, dimension, encoder, grid, syndrome_matrix, power_matrix }
    }

    pub(super) fn parity(&self) -> usize {
        self.points.len() - self.dimension
    }

    pub(super) fn grid(&self) -> Option<&Grid<F>> {
        self.grid.as_deref().filter(|_| Grid::<F>::POSSIBLE)
    }

    pub(super) fn encode(&self, word: &mut [F::Symbol]) -> Result<(), Error> {
        let (message, checks) = word.split_at_mut(word.len() - self.parity());
        check_symbols(&self.field, message)?;
        self.check_symbols(message, 0, checks);
        Ok(())
    }

    /// Writes the check symbols of `message`, from number `first` on.
    pub(super) fn check_symbols(&self, message: &[F::Symbol], first: usize, out: &mut [F::Symbol]) {
        let Self { field, points, dimension, encoder, .. } = self;
        encoder.check_symbols(field, points.split_at(*dimension), message, first, out);
    }

    pub(super) fn is_codeword(&self, word: &[F::Symbol]) -> Result<bool, Error> {
        check_symbols(&self.field, word)?;
        let (message, checks) = word.split_at(word.len() - self.parity());
        Ok(match self.encoder {
            // Transforms give a whole block of the grid for the price of any part of it.
            Encoder::Transforms { .. } if Grid::<F>::POSSIBLE => {
                self.has_checks::<BLOCK>(message, checks, BLOCK - self.dimension % BLOCK)
            }
            _ => self.has_checks::<CHUNK>(message, checks, CHUNK),
        })
    }

    /// Compares the first `head` check symbols of `message`, and then `SIZE` at a time.
    #[inline(never)]
    fn has_checks<const SIZE: usize>(
        &self,
        message: &[F::Symbol],
        checks: &[F::Symbol],
        head: usize,
    ) -> bool {
        let mut buffer = [F::Symbol::ZERO; SIZE];
        let mut range = 0..head.min(checks.len());
        while !range.is_empty() {
            let expected = &mut buffer[..range.len()];
            self.check_symbols(message, range.start, expected);
            if *expected != checks[range.clone()] {
                return false;
            }
            range = range.end..checks.len().min(range.end + SIZE);
        }
        true
    }

    /// Writes the syndromes Σ wᵢ·uᵢ·xᵢʲ of the word whose message is zero and whose check symbols
    /// are `residue`. It may overwrite `residue`.
    pub(super) fn syndromes(&self, residue: &mut [F::Symbol], out: &mut [F::Symbol]) {
        if let Some(matrix) = &self.syndrome_matrix {
            out.fill(F::Symbol::ZERO);
            return self.field.mul_add_rows(out, residue, matrix, self.parity());
        }
        self.field.mul_each(residue, &self.duals[self.dimension..]);
        for syndrome in out {
            *syndrome = sum(residue);
            self.field.mul_each(residue, &self.points[self.dimension..]);
        }
    }

    /// Writes a polynomial's values at the points from number `first` on. `out` may go on past the
    /// last point, to the [`padded`] length, and is faster if it does.
    pub(super) fn evaluate(&self, coefficients: &[F::Symbol], first: usize, out: &mut [F::Symbol]) {
        let (points, stride) = (&self.points[first..], padded(self.points.len()));
        match &self.power_matrix {
            Some(matrix) if coefficients.len() <= self.parity() + 1 => {
                out.fill(F::Symbol::ZERO);
                self.field.mul_add_rows(out, coefficients, &matrix[first..], stride);
            }
            _ => self.horner(coefficients, points, &mut out[..points.len()]),
        }
    }

    /// Writes a square matrix whose row j has the jth powers of the points at some `positions`, which
    /// count from point number `first`. Gives `false` unless the powers are tabulated and `out` has room.
    pub(super) fn gather_powers(
        &self,
        (first, positions): (usize, &[usize]),
        out: &mut [F::Symbol],
    ) -> bool {
        let side = positions.len();
        let (Some(matrix), Some(out)) = (&self.power_matrix, out.get_mut(..side * side)) else {
            return false;
        };
        let all_powers = matrix.chunks_exact(padded(self.points.len()));
        for (row, powers) in out.chunks_exact_mut(side.max(1)).zip(all_powers) {
            let powers = &powers[first..];
            row.iter_mut().zip(positions).for_each(|(power, &position)| *power = powers[position]);
        }
        true
    }

    /// Writes the values of p(x^`POWER`) at some `positions`, which count from point number `first`.
    /// `scratch` is an output for [`Self::evaluate`].
    pub(super) fn evaluate_at<const POWER: usize>(
        &self,
        coefficients: &[F::Symbol],
        (first, positions): (usize, &[usize]),
        scratch: &mut [F::Symbol],
        out: &mut [F::Symbol],
    ) {
        if let Some(matrix) = &self.power_matrix {
            let stride = POWER * padded(self.points.len());
            scratch.fill(F::Symbol::ZERO);
            self.field.mul_add_rows(scratch, coefficients, &matrix[first..], stride);
            return out.iter_mut().zip(positions).for_each(|(value, &i)| *value = scratch[i]);
        }
        for (argument, &position) in scratch.iter_mut().zip(positions) {
            let point = self.points[first + position];
            *argument = (1..POWER).fold(point, |power, _| self.field.mul(power, point));
        }
        self.horner(coefficients, &scratch[..out.len()], out);
    }

    fn horner(&self, coefficients: &[F::Symbol], points: &[F::Symbol], out: &mut [F::Symbol]) {
        poly::evaluate_many(&self.field, coefficients, Points::Listed(points), out)
            .expect("the points are elements, one for each value");
    }
}

/// Rounds a length up, since kernels are fastest on whole vectors.
pub(super) fn padded(length: usize) -> usize {
    length.next_multiple_of(16)
}
