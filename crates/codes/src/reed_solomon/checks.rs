//! The parity checks of a Reed–Solomon code, and the three linear maps that coding needs.
//!
//! With r check symbols, c is a codeword when Σ cᵢ·uᵢ·p(xᵢ) = 0 for every polynomial p of degree
//! below r. The xᵢ are the points, and the uᵢ are the multipliers of the dual code.
//!
//! Every method also takes a *shortened* word, which stands for itself after leading zeros.

use alloc::vec;
use alloc::vec::Vec;

use streamcode_field::{Field, Points, Symbol, poly};

use crate::Error;
use crate::error::check_symbols;
use crate::interpolate::sum;

/// A map is kept as a matrix if that takes at most this many symbols, and computed afresh if not.
const MATRIX_LIMIT: usize = 1 << 14;

/// The size of the buffers on the stack, in symbols.
const CHUNK: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Checks<F: Field> {
    pub(super) field: F,
    pub(super) points: Vec<F::Symbol>,
    pub(super) duals: Vec<F::Symbol>,
    pub(super) dimension: usize,
    /// sᵢ = uᵢ·∏(xᵢ − xⱼ) over the check positions j other than i.
    scales: Vec<F::Symbol>,
    encoding_matrix: Option<Vec<F::Symbol>>,
    syndrome_matrix: Option<Vec<F::Symbol>>,
    power_matrix: Option<Vec<F::Symbol>>,
}

impl<F: Field> Checks<F> {
    pub(super) fn new(
        field: F,
        points: Vec<F::Symbol>,
        duals: Vec<F::Symbol>,
        dimension: usize,
    ) -> Self {
        let (length, parity) = (points.len(), points.len() - dimension);
        let mut scales = duals.clone();
        for j in dimension..length {
            let own = scales[j];
            field.mul_by_differences(&mut scales, Points::Listed(&points), points[j]);
            scales[j] = own;
        }
        let mut checks = Self {
            field,
            points,
            duals,
            dimension,
            scales,
            encoding_matrix: None,
            syndrome_matrix: None,
            power_matrix: None,
        };
        checks.encoding_matrix =
            tabulate(dimension, parity, |unit, row| checks.check_symbols(unit, 0, row));
        checks.syndrome_matrix = tabulate(parity, parity, |unit, row| checks.syndromes(unit, row));
        checks.power_matrix = tabulate(parity + 1, length, |unit, row| checks.evaluate(unit, row));
        checks
    }

    pub(super) fn parity(&self) -> usize {
        self.points.len() - self.dimension
    }

    pub(super) fn encode(&self, word: &mut [F::Symbol]) -> Result<(), Error> {
        let (message, checks) = word.split_at_mut(word.len() - self.parity());
        check_symbols(&self.field, message)?;
        self.check_symbols(message, 0, checks);
        Ok(())
    }

    pub(super) fn is_codeword(&self, word: &[F::Symbol]) -> Result<bool, Error> {
        check_symbols(&self.field, word)?;
        let (message, checks) = word.split_at(word.len() - self.parity());
        let mut buffer = [F::Symbol::ZERO; CHUNK];
        Ok(checks.chunks(CHUNK).enumerate().all(|(index, found)| {
            let expected = &mut buffer[..found.len()];
            self.check_symbols(message, index * CHUNK, expected);
            expected == found
        }))
    }

    /// Writes the check symbols of `message`, from number `first` on.
    ///
    /// Take the p that vanishes at every check position but j: then cⱼ·sⱼ = Σ cᵢ·sᵢ/(xᵢ − xⱼ) over
    /// the message.
    pub(super) fn check_symbols(&self, message: &[F::Symbol], first: usize, out: &mut [F::Symbol]) {
        let (field, skipped) = (&self.field, self.dimension - message.len());
        out.fill(F::Symbol::ZERO);
        if let Some(matrix) = &self.encoding_matrix {
            let rows = matrix.get(skipped * self.parity() + first..).unwrap_or_default();
            return field.mul_add_rows(out, message, rows, self.parity());
        }
        let mut buffer = [F::Symbol::ZERO; CHUNK];
        for (index, out) in out.chunks_mut(CHUNK).enumerate() {
            let start = self.dimension + first + index * CHUNK;
            let terms = &mut buffer[..out.len()];
            for (i, &symbol) in (skipped..).zip(message).filter(|&(_, &c)| c != F::Symbol::ZERO) {
                terms.fill(self.scales[i]);
                let points = Points::Listed(&self.points[start..]);
                field.div_by_differences(terms, points, self.points[i]);
                field.mul_add(out, symbol, terms);
            }
            for (symbol, &scale) in out.iter_mut().zip(&self.scales[start..]) {
                *symbol = field.div(*symbol, scale);
            }
        }
    }

    /// Writes the syndromes Σ wᵢ·uᵢ·xᵢʲ of the word that is zero but for the check symbols
    /// `residue`, which it may overwrite.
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

    /// Writes a polynomial's values at the last `out.len()` points.
    pub(super) fn evaluate(&self, coefficients: &[F::Symbol], out: &mut [F::Symbol]) {
        let skipped = self.points.len() - out.len();
        match &self.power_matrix {
            Some(matrix) if coefficients.len() <= self.parity() + 1 => {
                out.fill(F::Symbol::ZERO);
                self.field.mul_add_rows(out, coefficients, &matrix[skipped..], self.points.len());
            }
            _ => {
                let points = Points::Listed(&self.points[skipped..]);
                poly::evaluate_many(&self.field, coefficients, points, out)
                    .expect("the points are elements, one for each value");
            }
        }
    }
}

/// The matrix of a linear map, one row for each input, unless it is empty or too large.
fn tabulate<S: Symbol>(
    inputs: usize,
    outputs: usize,
    map: impl Fn(&mut [S], &mut [S]),
) -> Option<Vec<S>> {
    let size = inputs.checked_mul(outputs).filter(|size| (1..=MATRIX_LIMIT).contains(size))?;
    let (mut matrix, mut unit) = (vec![S::ZERO; size], vec![S::ZERO; inputs]);
    for (i, row) in matrix.chunks_exact_mut(outputs).enumerate() {
        unit.fill(S::ZERO);
        unit[i] = S::ONE;
        map(&mut unit, row);
    }
    Some(matrix)
}
