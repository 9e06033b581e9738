//! The weights wᵢ = 1/Λ′(pᵢ) of Lagrange's formula, with which both methods begin.
//!
//! Λ is a quotient of two products. Taking all its factors before any divisor needs only one
//! inversion for each weight.

use streamcode_codes::cauchy::visit_locator_factors;
use streamcode_field::{Field, Points, Symbol};

/// The symbols that are inverted at a time, on the stack.
const CHUNK: usize = 64;

/// Multiplies the weights by the factors of Λ, or once they are inverted, by its divisors.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine::groups) struct Stage {
    is_inverted: bool,
    /// The factors and divisors that have been looked at.
    done: u32,
}

/// Does one stage, or as much of it as `work` pays for. Returns the next, and the multiplications
/// spent. The `weights` start as ones.
pub(super) fn do_stage<F: Field>(
    field: &F,
    points: &[F::Symbol],
    weights: &mut [F::Symbol],
    Stage { is_inverted, mut done }: Stage,
    work: u64,
) -> (Option<Stage>, u64) {
    let (mut seen, mut spent) = (0, 0);
    visit_locator_factors(points, &mut |factor| {
        if seen == done && spent < work {
            if factor.is_divisor() == is_inverted {
                factor.multiply(field, weights, points);
                spent += (factor.passes() * weights.len()) as u64;
            }
            done += 1;
        }
        seen += 1;
    });
    // Finding the factors takes a pass over the points too.
    spent += points.len() as u64;
    if done < seen {
        return (Some(Stage { is_inverted, done }), spent);
    }
    if is_inverted {
        return (None, spent);
    }
    invert(field, weights);
    (Some(Stage { is_inverted: true, done: 0 }), spent + weights.len() as u64)
}

/// Divides ones by the `symbols`, which takes the field's vector kernel.
pub(super) fn invert<F: Field>(field: &F, symbols: &mut [F::Symbol]) {
    for symbols in symbols.chunks_mut(CHUNK) {
        let inverses = &mut [F::Symbol::ONE; CHUNK][..symbols.len()];
        field.div_by_differences(inverses, Points::Listed(symbols), F::Symbol::ZERO);
        symbols.copy_from_slice(inverses);
    }
}
