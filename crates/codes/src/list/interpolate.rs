//! Kötter's interpolation, arranged so that all its work is in long vector kernels.
//!
//! The algorithm keeps one polynomial for each leading power of y. For each constraint, the lowest
//! polynomial that violates it cancels the violation in the others, and is then multiplied by
//! x − x₀, which makes it comply too.
//!
//! Here a polynomial is one row: its violation of every constraint still to come, then its
//! coefficients. A violation is a Taylor coefficient at some point, and a coefficient is one at
//! x = 0. So both parts obey the same rules, and nothing is ever evaluated.

use alloc::vec;
use alloc::vec::Vec;
use core::iter::repeat_n;

use streamcode_field::{Field, Points, Symbol};

use super::plan::Shape;

/// A point at which the polynomial must vanish, to this order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Zero<S> {
    pub(super) x: S,
    pub(super) y: S,
    pub(super) order: usize,
}

/// The columns of the matrix. They fall into chains: the coefficients of (x − centre)⁰, ¹, ², ….
struct Columns<S> {
    centres: Vec<S>,
    /// Zero at the start of a chain, and one elsewhere.
    links: Vec<S>,
}

impl<S: Symbol> Columns<S> {
    /// Adds a chain, and returns its first column.
    fn push_chain(&mut self, centre: S, length: usize) -> usize {
        let start = self.centres.len();
        self.centres.extend(repeat_n(centre, length));
        self.links.extend(repeat_n(S::ONE, length));
        self.links[start] = S::ZERO;
        start
    }
}

/// A non-zero polynomial of this `shape` with these `zeros`: `shape.width` coefficients for each
/// power of y. The shape must have more monomials than the zeros have constraints.
pub(super) fn interpolate<F: Field>(
    field: &F,
    shape: Shape,
    zeros: impl Iterator<Item = Zero<F::Symbol>> + Clone,
) -> Vec<F::Symbol> {
    let chain_length = |j: usize| shape.width - j * shape.y_degree;
    let constraints: usize = zeros.clone().map(|zero| zero.order * (zero.order + 1) / 2).sum();
    let stride = constraints + (0..shape.rows).map(chain_length).sum::<usize>();
    let mut columns =
        Columns { centres: Vec::with_capacity(stride), links: Vec::with_capacity(stride) };
    let mut matrix = vec![F::Symbol::ZERO; shape.rows * stride];

    // Row j starts as yʲ, in which (y − y₀)ᵇ has the coefficient C(j, b)·y₀^(j − b). The binomial
    // is odd when j has every bit of b.
    for Zero { x, y, order } in zeros {
        for b in 0..order {
            let (column, mut power) = (columns.push_chain(x, order - b), F::Symbol::ONE);
            for j in b..shape.rows {
                if j & b == b {
                    matrix[j * stride + column] = power;
                }
                power = field.mul(power, y);
            }
        }
    }
    for j in 0..shape.rows {
        matrix[j * stride + columns.push_chain(F::Symbol::ZERO, chain_length(j))] = F::Symbol::ONE;
    }

    let rows = matrix.chunks_exact_mut(stride).enumerate();
    let rows = rows.map(|(j, symbols)| Row { rank: (j * shape.y_degree, j), symbols }).collect();
    let mut lowest = &eliminate(field, rows, &columns, constraints, shape.width)[constraints..];
    let mut polynomial = vec![F::Symbol::ZERO; shape.rows * shape.width];
    for (j, coefficients) in polynomial.chunks_exact_mut(shape.width).enumerate() {
        let (chain, rest) = lowest.split_at(chain_length(j));
        coefficients[..chain.len()].copy_from_slice(chain);
        lowest = rest;
    }
    polynomial
}

struct Row<'a, S> {
    /// The leading monomial's weighted degree, and its power of y.
    rank: (usize, usize),
    symbols: &'a mut [S],
}

/// Clears the first `constraints` columns, and returns the lowest row. `rows` stay sorted by rank.
fn eliminate<'a, F: Field>(
    field: &F,
    mut rows: Vec<Row<'a, F::Symbol>>,
    columns: &Columns<F::Symbol>,
    constraints: usize,
    degree_bound: usize,
) -> &'a [F::Symbol] {
    let mut carries = vec![F::Symbol::ZERO; columns.centres.len()];
    for column in 0..constraints {
        let Some(index) = rows.iter().position(|row| row.symbols[column] != F::Symbol::ZERO) else {
            continue;
        };
        let mut pivot = rows.remove(index);
        let (inverse, next) = (field.inv(pivot.symbols[column]), column + 1);
        for row in &mut rows[index..] {
            let factor = field.mul(row.symbols[column], inverse);
            if factor != F::Symbol::ZERO {
                field.mul_add(&mut row.symbols[next..], factor, &pivot.symbols[next..]);
            }
        }

        // A row that reaches the bound could only ever change rows above it. Each constraint
        // raises one row by one, and there are more monomials than constraints, so some row stays.
        pivot.rank.0 += 1;
        if pivot.rank.0 == degree_bound {
            continue;
        }
        // x − x₀ = (x − centre) + (centre − x₀): a step along each chain, plus a multiple.
        let carries = &mut carries[next..];
        carries.copy_from_slice(&columns.links[next..]);
        field.mul_each(carries, &pivot.symbols[column..]);
        let (rest, centres) = (&mut pivot.symbols[next..], &columns.centres[next..]);
        field.mul_by_differences(rest, Points::Listed(centres), columns.centres[column]);
        field.mul_add(rest, F::Symbol::ONE, carries);
        rows.insert(rows.partition_point(|row| row.rank < pivot.rank), pivot);
    }
    rows.swap_remove(0).symbols
}
