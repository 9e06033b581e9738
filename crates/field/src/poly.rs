//! Polynomials as slices of coefficients, the constant term first.
//!
//! Inputs may have trailing zeros. Products, quotients and remainders never do, so the zero
//! polynomial is the empty slice. The algorithms are the schoolbook ones, quadratic but vectorised;
//! for many consecutive points, [`fft`](crate::fft) is faster. Coefficients are assumed to be field
//! elements, which [`checked::symbols`] can verify.
//!
//! ```
//! use streamcode_field::{Gf256, Points, poly};
//!
//! let cubic = poly::from_roots(&Gf256, &[3, 5, 9]);
//! assert_eq!(poly::evaluate(&Gf256, &cubic, 5), 0);
//!
//! let mut values = [0; 4];
//! poly::evaluate_many(&Gf256, &cubic, Points::From(10), &mut values)?;
//! assert_eq!(poly::interpolate(&Gf256, Points::From(10), &values)?, cubic);
//! # Ok::<(), streamcode_field::FieldError>(())
//! ```

use alloc::borrow::ToOwned;
use alloc::vec;
use alloc::vec::Vec;

use crate::{Field, FieldError, Points, Symbol, checked};

/// The degree, or `None` for the zero polynomial.
pub fn degree<S: Symbol>(polynomial: &[S]) -> Option<usize> {
    polynomial.iter().rposition(|&coefficient| coefficient != S::ZERO)
}

/// The value at `x`.
pub fn evaluate<F: Field>(field: &F, polynomial: &[F::Symbol], x: F::Symbol) -> F::Symbol {
    polynomial.iter().rfold(F::Symbol::ZERO, |value, &next| field.mul(value, x) ^ next)
}

/// Writes the value at each point to `values`. Allocates nothing.
///
/// Fails if listed points are not as many as `values`, or a point is outside the field.
pub fn evaluate_many<F: Field>(
    field: &F,
    polynomial: &[F::Symbol],
    points: Points<'_, F::Symbol>,
    values: &mut [F::Symbol],
) -> Result<(), FieldError> {
    match points {
        Points::From(first) => checked::symbols(field, &[first])?,
        Points::Listed(points) => {
            checked::length(points.len(), values.len()).and(checked::symbols(field, points))?;
        }
    }
    values.fill(F::Symbol::ZERO);
    for &coefficient in trimmed(polynomial).iter().rev() {
        field.mul_by_differences(values, points, F::Symbol::ZERO);
        values.iter_mut().for_each(|value| *value ^= coefficient);
    }
    Ok(())
}

/// The product of `a` and `b`.
pub fn multiply<F: Field>(field: &F, a: &[F::Symbol], b: &[F::Symbol]) -> Vec<F::Symbol> {
    let (a, b) = (trimmed(a), trimmed(b));
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if short.is_empty() {
        return Vec::new();
    }
    let mut product = vec![F::Symbol::ZERO; a.len() + b.len() - 1];
    for (shift, &coefficient) in short.iter().enumerate() {
        field.mul_add(&mut product[shift..], coefficient, long);
    }
    product
}

/// The quotient and the remainder, in that order. Fails if the divisor is zero.
#[expect(clippy::type_complexity, reason = "a pair reads best as a pair")]
pub fn divide<F: Field>(
    field: &F,
    dividend: &[F::Symbol],
    divisor: &[F::Symbol],
) -> Result<(Vec<F::Symbol>, Vec<F::Symbol>), FieldError> {
    let (&leading, lower) = trimmed(divisor).split_last().ok_or(FieldError::DivisionByZero)?;
    let inverse = field.inv(leading);
    // Each coefficient of the quotient takes the place of the one it cancels.
    let mut remainder = trimmed(dividend).to_vec();
    for top in (lower.len()..remainder.len()).rev() {
        let factor = field.mul(remainder[top], inverse);
        remainder[top] = factor;
        field.mul_add(&mut remainder[top - lower.len()..], factor, lower);
    }
    let quotient = remainder.split_off(lower.len().min(remainder.len()));
    remainder.truncate(trimmed(&remainder).len());
    Ok((quotient, remainder))
}

/// The product of x − root over `roots`.
pub fn from_roots<F: Field>(field: &F, roots: &[F::Symbol]) -> Vec<F::Symbol> {
    roots.iter().fold(vec![F::Symbol::ONE], |product, &root| {
        multiply(field, &product, &[root, F::Symbol::ONE])
    })
}

/// The polynomial that takes `values` at `points`, as exactly `values.len()` coefficients.
///
/// Fails if the lengths differ, a symbol is outside the field, or a point repeats.
pub fn interpolate<F: Field>(
    field: &F,
    points: Points<'_, F::Symbol>,
    values: &[F::Symbol],
) -> Result<Vec<F::Symbol>, FieldError> {
    checked::one_for_each_point(field, values, points)?;
    let (count, order) = (values.len(), field.order());
    if count > order {
        return Err(FieldError::TooManyPoints { count, order });
    }
    let points: Vec<_> = (0..count).map_while(|i| points.get(i, order)).collect();

    // Newton's divided differences.
    let mut coefficients = values.to_vec();
    for (i, &point) in points.iter().enumerate() {
        let (known, later) = (coefficients[i], &points[i + 1..]);
        if later.contains(&point) {
            let position = i + 1 + later.iter().take_while(|&&other| other != point).count();
            return Err(FieldError::RepeatedPoint { position });
        }
        coefficients[i + 1..].iter_mut().for_each(|value| *value ^= known);
        field.div_by_differences(&mut coefficients[i + 1..], Points::Listed(later), point);
    }

    // Horner's rule on the Newton form: the tail is the polynomial so far.
    let mut tail = Vec::with_capacity(count);
    for (i, &point) in points.iter().enumerate().rev() {
        coefficients[i + 1..].clone_into(&mut tail);
        field.mul_add(&mut coefficients[i..], point, &tail);
    }
    Ok(coefficients)
}

fn trimmed<S: Symbol>(polynomial: &[S]) -> &[S] {
    &polynomial[..degree(polynomial).map_or(0, |degree| degree + 1)]
}
