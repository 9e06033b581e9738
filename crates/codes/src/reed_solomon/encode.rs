//! The map from a message to its check symbols.
//!
//! A codeword has Σ cᵢ·uᵢ·p(xᵢ) = 0 for the p that vanishes at every check position but j. So
//! cⱼ·sⱼ = Σ cᵢ·sᵢ/(xᵢ − xⱼ) over the message, where sᵢ = uᵢ·∏(xᵢ − xₗ) over the check positions
//! l other than i. The map is a Cauchy matrix between two diagonal ones.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use streamcode_field::{Field, Points, Symbol};

use super::long::Grid;
use super::matrix::tabulate;
use crate::interpolate::{points_of, sum};

/// The size of the buffers on the stack, in symbols.
const CHUNK: usize = 128;

/// With fewer check symbols than this, a sum for each is cheaper than transforms.
const FEW_CHECKS: usize = 16;

/// The `scales` are sᵢ at a message position, and its inverse at a check position.
#[derive(Clone, Debug)]
pub(super) enum Encoder<F: Field> {
    /// The whole matrix, a row for each message symbol.
    Matrix(Vec<F::Symbol>),
    /// At the points 0, 1, 2, …, the FFT multiplies by the Cauchy matrix.
    Transforms { scales: Vec<F::Symbol>, grid: Box<Grid<F>> },
    /// If each point is β times the next, 1/(xᵢ − xⱼ) is 1/(β^(j − i) − 1) over xⱼ. The
    /// `diagonals` hold the first factor for each j − i, and `scales` takes in the second.
    Diagonals { scales: Vec<F::Symbol>, diagonals: Vec<F::Symbol> },
    /// At other points, each entry is computed when it is needed.
    Quotients { scales: Vec<F::Symbol> },
}

impl<F: Field> Encoder<F> {
    pub(super) fn new(
        field: &F,
        points: &[F::Symbol],
        [multipliers, duals]: [&[F::Symbol]; 2],
        dimension: usize,
    ) -> Self {
        let mut scales = scales(field, points, [multipliers, duals], dimension);
        let parity = points.len() - dimension;
        let check_points = Points::Listed(&points[dimension..]);
        let matrix = tabulate(dimension, parity, |i, row| {
            row.copy_from_slice(&scales[dimension..]);
            field.div_by_differences(row, check_points, points[i]);
            field.scale(row, scales[i]);
        });
        let counting = matches!(points_of(points), Points::From(_));
        if let Some(matrix) = matrix {
            Self::Matrix(matrix)
        } else if Grid::<F>::POSSIBLE && counting && parity >= FEW_CHECKS {
            Self::Transforms { scales, grid: Grid::new(field, points.len()) }
        } else if is_geometric(field, points) {
            field.div_by_differences(&mut scales[dimension..], check_points, F::Symbol::ZERO);
            let diagonals = points.iter().rev().map(|&power| field.inv(power ^ F::Symbol::ONE));
            Self::Diagonals { scales, diagonals: diagonals.collect() }
        } else {
            Self::Quotients { scales }
        }
    }
}

/// 1/(uᵢ·vᵢ) is the product of all the differences, up to a common factor. So the differences
/// from either part of the word give the scales, and the shorter part is cheaper.
fn scales<F: Field>(
    field: &F,
    points: &[F::Symbol],
    [multipliers, duals]: [&[F::Symbol]; 2],
    dimension: usize,
) -> Vec<F::Symbol> {
    let (mut scales, part) = if 2 * dimension < points.len() {
        (multipliers.to_vec(), 0..dimension)
    } else {
        (duals.to_vec(), dimension..points.len())
    };
    mul_by_differences(field, &mut scales, points, part.clone());
    scales[part].iter_mut().for_each(|scale| *scale = field.inv(*scale));
    scales
}

/// Multiplies each of `scales` by the differences of its point from the other `points[roots]`.
pub(crate) fn mul_by_differences<F: Field>(
    field: &F,
    scales: &mut [F::Symbol],
    points: &[F::Symbol],
    roots: Range<usize>,
) {
    if let Some(grid) = Grid::if_faster(field, points, roots.len()) {
        return grid.mul_by_differences(scales, points, &points[roots]);
    }
    for root in roots {
        let own = scales[root];
        field.mul_by_differences(scales, Points::Listed(points), points[root]);
        scales[root] = own;
    }
}

/// Whether the points are the powers of one element, from the highest down to 1.
fn is_geometric<F: Field>(field: &F, points: &[F::Symbol]) -> bool {
    points.ends_with(&[F::Symbol::ONE])
        && points.windows(2).all(|x| x[0] == field.mul(x[1], points[points.len() - 2]))
}

impl<F: Field> Encoder<F> {
    /// Writes the check symbols of `message`, from number `first` on.
    pub(super) fn check_symbols(
        &self,
        field: &F,
        (message_points, check_points): (&[F::Symbol], &[F::Symbol]),
        message: &[F::Symbol],
        first: usize,
        out: &mut [F::Symbol],
    ) {
        let skipped = message_points.len() - message.len();
        let first_position = message_points.len() + first;
        let parity = check_points.len();
        out.fill(F::Symbol::ZERO);
        let scales = match self {
            Self::Matrix(matrix) => {
                let rows = matrix.get(skipped * parity + first..).unwrap_or_default();
                return field.mul_add_rows(out, message, rows, parity);
            }
            Self::Transforms { .. } if !Grid::<F>::POSSIBLE => unreachable!("never built"),
            Self::Transforms { scales, grid } => {
                debug_assert_eq!(skipped, 0, "only cyclic words are shortened");
                let terms = |start: usize, terms: &mut [F::Symbol]| {
                    terms.copy_from_slice(&message[start..][..terms.len()]);
                    field.mul_each(terms, &scales[start..]);
                };
                grid.cauchy_sums(message.len(), terms, first_position, out);
                scales
            }
            Self::Diagonals { scales, diagonals } => {
                for_scaled_chunks(field, message, skipped, scales, |start, scaled| {
                    let nearest = first_position - (start + scaled.len() - 1);
                    scaled.reverse();
                    field.mul_add_rows(out, scaled, &diagonals[nearest..], 1);
                });
                scales
            }
            Self::Quotients { scales } => {
                for_scaled_chunks(field, message, skipped, scales, |start, scaled| {
                    let terms = &mut [F::Symbol::ZERO; CHUNK][..scaled.len()];
                    let points = Points::Listed(&message_points[start..]);
                    for (check, &point) in out.iter_mut().zip(&check_points[first..]) {
                        terms.copy_from_slice(scaled);
                        field.div_by_differences(terms, points, point);
                        *check ^= sum(terms);
                    }
                });
                scales
            }
        };
        field.mul_each(out, &scales[first_position..]);
    }
}

/// Visits the products cᵢ·sᵢ of `message` a chunk at a time, with the chunk's first position. The
/// message of a shortened word starts at position `skipped`.
fn for_scaled_chunks<F: Field>(
    field: &F,
    message: &[F::Symbol],
    skipped: usize,
    scales: &[F::Symbol],
    mut visit: impl FnMut(usize, &mut [F::Symbol]),
) {
    let mut buffer = [F::Symbol::ZERO; CHUNK];
    for (start, symbols) in (skipped..).step_by(CHUNK).zip(message.chunks(CHUNK)) {
        let scaled = &mut buffer[..symbols.len()];
        scaled.copy_from_slice(symbols);
        field.mul_each(scaled, &scales[start..]);
        visit(start, scaled);
    }
}
