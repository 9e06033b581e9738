//! The map from a message to its check symbols.
//!
//! A codeword has Σ cᵢ·uᵢ·p(xᵢ) = 0 for the p that vanishes at every check position but j. So
//! cⱼ·sⱼ = Σ cᵢ·sᵢ/(xᵢ − xⱼ) over the message, where sᵢ = uᵢ·∏(xᵢ − xₗ) over the check positions
//! l other than i. The map is a Cauchy matrix between two diagonal ones.

use alloc::vec::Vec;

use streamcode_field::{Field, Points, Symbol};

use super::checks::{Checks, tabulate};
use crate::interpolate::sum;

/// The size of the buffers on the stack, in symbols.
const CHUNK: usize = 128;

#[derive(Clone, Debug)]
pub(super) enum Encoder<S> {
    /// The whole matrix, a row for each message symbol.
    Matrix(Vec<S>),
    /// The factors of a matrix too large to keep.
    Factors {
        /// sᵢ at a message position, and its inverse at a check position.
        scales: Vec<S>,
        /// If each point is β times the next, 1/(xᵢ − xⱼ) is 1/(β^(j − i) − 1) over xⱼ. Then this
        /// holds the first factor for each j − i, and `scales` takes in the second.
        diagonals: Option<Vec<S>>,
    },
}

impl<S: Symbol> Encoder<S> {
    pub(super) fn new<F: Field<Symbol = S>>(
        field: &F,
        points: &[S],
        [multipliers, duals]: [&[S]; 2],
        dimension: usize,
    ) -> Self {
        // 1/(uᵢ·vᵢ) is the product of all the differences, up to a common factor. So either part of
        // the word gives the scales, and the shorter is cheaper.
        let by_message = 2 * dimension < points.len();
        let (start, positions) =
            if by_message { (multipliers, 0..dimension) } else { (duals, dimension..points.len()) };
        let mut scales = start.to_vec();
        for j in positions {
            let own = scales[j];
            field.mul_by_differences(&mut scales, Points::Listed(points), points[j]);
            scales[j] = own;
        }
        let inverted = if by_message { 0..dimension } else { dimension..points.len() };
        scales[inverted].iter_mut().for_each(|scale| *scale = field.inv(*scale));

        let matrix = tabulate(dimension, points.len() - dimension, |i, row| {
            row.copy_from_slice(&scales[dimension..]);
            field.div_by_differences(row, Points::Listed(&points[dimension..]), points[i]);
            field.scale(row, scales[i]);
        });
        if let Some(matrix) = matrix {
            return Self::Matrix(matrix);
        }
        let geometric = points.ends_with(&[S::ONE])
            && points.windows(2).all(|x| x[0] == field.mul(x[1], points[points.len() - 2]));
        let diagonals = geometric.then(|| {
            let checks = Points::Listed(&points[dimension..]);
            field.div_by_differences(&mut scales[dimension..], checks, S::ZERO);
            points.iter().rev().map(|&power| field.inv(power ^ S::ONE)).collect()
        });
        Self::Factors { scales, diagonals }
    }
}

impl<F: Field> Checks<F> {
    /// Writes the check symbols of `message`, from number `first` on.
    pub(super) fn check_symbols(&self, message: &[F::Symbol], first: usize, out: &mut [F::Symbol]) {
        let (field, skipped) = (&self.field, self.dimension - message.len());
        out.fill(F::Symbol::ZERO);
        let (scales, diagonals) = match &self.encoder {
            Encoder::Matrix(matrix) => {
                let rows = matrix.get(skipped * self.parity() + first..).unwrap_or_default();
                return field.mul_add_rows(out, message, rows, self.parity());
            }
            Encoder::Factors { scales, diagonals } => (scales, diagonals),
        };
        let (mut buffers, first) = ([[F::Symbol::ZERO; CHUNK]; 2], self.dimension + first);
        for (start, symbols) in (skipped..).step_by(CHUNK).zip(message.chunks(CHUNK)) {
            let [scaled, terms] = buffers.each_mut().map(|buffer| &mut buffer[..symbols.len()]);
            scaled.copy_from_slice(symbols);
            field.mul_each(scaled, &scales[start..]);
            if let Some(diagonals) = diagonals {
                scaled.reverse();
                field.mul_add_rows(out, scaled, &diagonals[first + 1 - start - symbols.len()..], 1);
                continue;
            }
            for (check, &point) in out.iter_mut().zip(&self.points[first..]) {
                terms.copy_from_slice(scaled);
                field.div_by_differences(terms, Points::Listed(&self.points[start..]), point);
                *check ^= sum(terms);
            }
        }
        field.mul_each(out, &scales[first..]);
    }
}
