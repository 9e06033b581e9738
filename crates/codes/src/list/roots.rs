//! The roots y = f(x) of a polynomial Q(x, y), by the method of Roth and Ruckenstein.
//!
//! Once Q is not a multiple of x, f(0) is a root γ of Q(0, y), and (f − γ)/x is a root of
//! Q(x, γ + x·y). The degree of the next Q(0, y) is at most the multiplicity of γ, so the search
//! never has more branches than Q has powers of y.

use alloc::vec;
use alloc::vec::Vec;

use streamcode_field::{Field, Points, Symbol, poly};

use super::plan::Shape;

/// The coefficients of every root of degree at most `shape.y_degree`.
pub(super) fn roots<F: Field>(
    field: &F,
    shape: Shape,
    mut polynomial: Vec<F::Symbol>,
) -> Vec<Vec<F::Symbol>> {
    rescale(&mut polynomial, shape.width, 0);
    let (mut found, mut branches) = (Vec::new(), vec![(Vec::new(), polynomial)]);
    while let Some((known, polynomial)) = branches.pop() {
        let at_zero: Vec<_> = polynomial.iter().copied().step_by(shape.width).collect();
        for root in univariate_roots(field, &at_zero) {
            let known = [&known[..], &[root]].concat();
            let mut next = polynomial.clone();
            translate(field, &mut next, shape.width, root);
            if known.len() <= shape.y_degree {
                rescale(&mut next, shape.width, 1);
                branches.push((known, next));
            } else if poly::degree(&next[..shape.width]).is_none() {
                found.push(known);
            }
        }
    }
    found
}

fn univariate_roots<F: Field>(field: &F, coefficients: &[F::Symbol]) -> Vec<F::Symbol> {
    match poly::degree(coefficients) {
        None | Some(0) => Vec::new(),
        Some(1) => vec![field.div(coefficients[0], coefficients[1])],
        Some(_) => {
            let (mut roots, mut buffer) = (Vec::new(), [F::Symbol::ZERO; 256]);
            let values = &mut buffer[..field.order().min(256)];
            for first in (0..field.order()).step_by(values.len()) {
                let points = Points::From(F::Symbol::from_index(first));
                poly::evaluate_many(field, coefficients, points, values)
                    .expect("the first point is an element");
                let zeros = (first..).zip(&*values).filter(|&(_, &value)| value == F::Symbol::ZERO);
                roots.extend(zeros.map(|(root, _)| F::Symbol::from_index(root)));
            }
            roots
        }
    }
}

/// Replaces y with y + `offset`.
///
/// (y + γ)^h = y^h + γ^h when h is a power of two, so halving gives one long kernel call a block.
fn translate<F: Field>(field: &F, polynomial: &mut [F::Symbol], width: usize, offset: F::Symbol) {
    let (mut half, mut power) = (width, offset);
    while half < polynomial.len() {
        for block in polynomial.chunks_mut(2 * half).filter(|block| block.len() > half) {
            let (low, high) = block.split_at_mut(half);
            field.mul_add(low, power, high);
        }
        (half, power) = (2 * half, field.mul(power, power));
    }
}

/// Replaces y with x^`step`·y, and divides by x as often as possible.
///
/// Each step lowers the degree given to y by one, and that stays at least 0. So the weighted
/// degree never grows, and every coefficient still fits its row.
fn rescale<S: Symbol>(polynomial: &mut [S], width: usize, step: usize) {
    let lowest_powers = polynomial.chunks_exact(width).enumerate().filter_map(|(j, row)| {
        Some(row.iter().position(|&coefficient| coefficient != S::ZERO)? + step * j)
    });
    let common = lowest_powers.min().unwrap_or(0);
    for (j, row) in polynomial.chunks_exact_mut(width).enumerate() {
        // Only zeros rotate from one end to the other.
        let distance = (step * j).abs_diff(common) % width;
        if step * j >= common { row.rotate_right(distance) } else { row.rotate_left(distance) }
    }
}
