//! Barycentric Lagrange interpolation, in the caller's buffers.
//!
//! A polynomial is represented by its values at distinct points, with the barycentric weight 1/∏(xᵢ
//! − xⱼ) of each point xᵢ. A weight of zero marks a value as unknown. Like the field's slice
//! methods, these functions allocate nothing and stop at the end of the shortest slice.

use streamcode_field::fft::prefix_weights;
use streamcode_field::{Field, Points, Symbol};

/// Writes the weights of the first `weights.len()` points, up to a common factor.
pub fn weights<F: Field>(field: &F, points: Points<'_, F::Symbol>, weights: &mut [F::Symbol]) {
    if points == Points::From(F::Symbol::ZERO) {
        return prefix_weights(field, weights);
    }
    weights.fill(F::Symbol::ONE);
    for i in 0..weights.len() {
        let Some(point) = points.get(i, field.order()) else { break };
        let own = weights[i];
        field.mul_by_differences(weights, points, point);
        weights[i] = own;
    }
    weights.iter_mut().for_each(|weight| *weight = field.inv(*weight));
}

/// Writes the Lagrange basis at `x`: its dot product with the values is the polynomial's value there.
pub fn basis<F: Field>(
    field: &F,
    points: Points<'_, F::Symbol>,
    weights: &[F::Symbol],
    x: F::Symbol,
    basis: &mut [F::Symbol],
) {
    let count = weights.len().min(basis.len());
    let (weights, basis) = (&weights[..count], &mut basis[..count]);
    match position(field, points, x) {
        Some(known) if weights.get(known).is_some_and(|&weight| weight != F::Symbol::ZERO) => {
            basis.fill(F::Symbol::ZERO);
            basis[known] = F::Symbol::ONE;
        }
        _ => {
            basis.copy_from_slice(weights);
            field.div_by_differences(basis, points, x);
            // A Lagrange basis sums to one, which fixes the common factor.
            field.scale(basis, field.inv(sum(basis)));
        }
    }
}

/// Replaces the values of polynomials at `points` with their values at 0, 1, 2, …, in place.
/// `points` is updated to match.
///
/// `lanes` holds the polynomials one after another, each as `points.len()` values. `scratch` needs
/// two symbols per point. If it is shorter, nothing changes and the result is `false`.
#[must_use]
pub fn move_to_prefix<F: Field>(
    field: &F,
    points: &mut [F::Symbol],
    lanes: &mut [F::Symbol],
    scratch: &mut [F::Symbol],
) -> bool {
    let count = points.len();
    let Some(scratch) = scratch.get_mut(..2 * count) else { return false };
    let (weights, lagrange) = scratch.split_at_mut(count);
    self::weights(field, Points::Listed(points), weights);
    for slot in 0..count {
        let target = F::Symbol::from_index(slot);
        if let Some(held) = position(field, Points::Listed(points), target) {
            points.swap(slot, held);
            weights.swap(slot, held);
            lanes.chunks_exact_mut(count).for_each(|lane| lane.swap(slot, held));
            continue;
        }
        basis(field, Points::Listed(points), weights, target, lagrange);
        for lane in lanes.chunks_exact_mut(count) {
            lane[slot] = field.dot(lagrange, lane);
        }
        // `lagrange` is each weight divided by its difference from the new point. Multiplying by
        // the difference from the old point gives the new weights. The weight of the new point
        // itself follows, because the weights of two or more points sum to zero.
        weights.copy_from_slice(lagrange);
        field.mul_by_differences(weights, Points::Listed(points), points[slot]);
        weights[slot] = sum(weights);
        points[slot] = target;
    }
    true
}

/// The sum of `symbols`, in any binary field.
pub fn sum<S: Symbol>(symbols: &[S]) -> S {
    symbols.iter().fold(S::ZERO, |sum, &symbol| sum ^ symbol)
}

pub(crate) fn position<F: Field>(
    field: &F,
    points: Points<'_, F::Symbol>,
    x: F::Symbol,
) -> Option<usize> {
    match points {
        Points::From(first) => Some(x.index().wrapping_sub(first.index()) & (field.order() - 1)),
        // `contains` is vectorised and `position` is not, so the first finds a short chunk.
        Points::Listed(points) => {
            const CHUNK: usize = 64;
            let start = CHUNK * points.chunks(CHUNK).position(|chunk| chunk.contains(&x))?;
            Some(start + points[start..].iter().position(|&point| point == x)?)
        }
    }
}

/// Recognises the points 0, 1, 2, …, at which interpolation is faster.
pub(crate) fn points_of<S: Symbol>(points: &[S]) -> Points<'_, S> {
    let counting = points.iter().enumerate().all(|(i, point)| point.index() == i);
    if counting { Points::From(S::ZERO) } else { Points::Listed(points) }
}
