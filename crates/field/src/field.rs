//! The trait that every field implements.

use core::fmt::Debug;

use crate::butterflies::Transform;
use crate::{Locators, Points, Symbol};

/// A field GF(2^k), whose elements are the integers below 2^k.
///
/// An implementation needs only [`bits`](Self::bits), [`generator`](Self::generator),
/// [`mul`](Self::mul) and [`inv`](Self::inv). The fields of this crate also override the slice
/// methods with vector kernels.
///
/// Slice methods allocate nothing and check nothing. Like [`Iterator::zip`], they stop at the end
/// of the shortest slice. The [`checked`](crate::checked) module validates its inputs instead.
pub trait Field: Clone + Debug {
    /// The integer type that holds an element.
    type Symbol: Symbol;

    /// The k of GF(2^k).
    fn bits(&self) -> u32;

    /// A primitive element: its powers are all the non-zero elements.
    fn generator(&self) -> Self::Symbol;

    /// The product of `a` and `b`.
    fn mul(&self, a: Self::Symbol, b: Self::Symbol) -> Self::Symbol;

    /// The inverse of `a`, or zero for zero.
    fn inv(&self, a: Self::Symbol) -> Self::Symbol;

    /// The number of elements.
    fn order(&self) -> usize {
        1 << self.bits()
    }

    /// Whether `a` is an element.
    fn contains(&self, a: Self::Symbol) -> bool {
        a.index() < self.order()
    }

    /// The quotient `a / b`, or zero if `b` is zero.
    fn div(&self, a: Self::Symbol, b: Self::Symbol) -> Self::Symbol {
        self.mul(a, self.inv(b))
    }

    /// `base` to the power `exponent`.
    fn pow(&self, base: Self::Symbol, exponent: u64) -> Self::Symbol {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self::Symbol::ONE, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// `dst[i] += factor · src[i]`.
    fn mul_add(&self, dst: &mut [Self::Symbol], factor: Self::Symbol, src: &[Self::Symbol]) {
        plain::mul_add(self, dst, factor, src);
    }

    /// `dst[i] += Σ factors[j] · rows[j · stride + i]`: a vector times a matrix.
    ///
    /// Where `rows` ends early, the rest of the matrix counts as zero.
    fn mul_add_rows(
        &self,
        dst: &mut [Self::Symbol],
        factors: &[Self::Symbol],
        rows: &[Self::Symbol],
        stride: usize,
    ) {
        plain::mul_add_rows(self, dst, factors, rows, stride);
    }

    /// `dst[i] *= factor`.
    fn scale(&self, dst: &mut [Self::Symbol], factor: Self::Symbol) {
        plain::scale(self, dst, factor);
    }

    /// `dst[i] *= src[i]`.
    fn mul_each(&self, dst: &mut [Self::Symbol], src: &[Self::Symbol]) {
        plain::mul_each(self, dst, src);
    }

    /// `Σ a[i] · b[i]`.
    fn dot(&self, a: &[Self::Symbol], b: &[Self::Symbol]) -> Self::Symbol {
        plain::dot(self, a, b)
    }

    /// `dst[i] *= points[i] − x`: multiplies a polynomial, held as its values, by a linear factor.
    fn mul_by_differences(
        &self,
        dst: &mut [Self::Symbol],
        points: Points<'_, Self::Symbol>,
        x: Self::Symbol,
    ) {
        plain::by_differences::<Self, false>(self, dst, points, x);
    }

    /// `dst[i] /= points[i] − x`. Where `points[i]` is `x`, the result is zero.
    fn div_by_differences(
        &self,
        dst: &mut [Self::Symbol],
        points: Points<'_, Self::Symbol>,
        x: Self::Symbol,
    ) {
        plain::by_differences::<Self, true>(self, dst, points, x);
    }

    /// The field's tables for evaluating erasure locators, if it has any. Only this crate can make
    /// them.
    #[doc(hidden)]
    #[inline]
    fn locators(&self) -> Option<&'static Locators> {
        None
    }

    /// The kernel of [`Fft`](crate::fft::Fft). Only this crate can name its argument.
    #[doc(hidden)]
    fn transform(&self, data: &mut [Self::Symbol], job: Transform<'_, Self::Symbol>) {
        plain::transform(self, data, job);
    }
}

/// The slice methods one symbol at a time: the defaults of [`Field`], and the reference for tests.
pub(crate) mod plain {
    use crate::butterflies::{Transform, butterfly};
    use crate::{Field, Points, Symbol};

    #[inline(always)]
    pub(crate) fn mul_add<F: Field>(
        field: &F,
        dst: &mut [F::Symbol],
        factor: F::Symbol,
        src: &[F::Symbol],
    ) {
        for (d, &s) in dst.iter_mut().zip(src) {
            *d ^= field.mul(factor, s);
        }
    }

    pub(crate) fn mul_add_rows<F: Field>(
        field: &F,
        dst: &mut [F::Symbol],
        factors: &[F::Symbol],
        mut rows: &[F::Symbol],
        stride: usize,
    ) {
        for &factor in factors {
            field.mul_add(dst, factor, rows);
            rows = rows.get(stride..).unwrap_or_default();
        }
    }

    pub(crate) fn scale<F: Field>(field: &F, dst: &mut [F::Symbol], factor: F::Symbol) {
        for d in dst {
            *d = field.mul(factor, *d);
        }
    }

    pub(crate) fn mul_each<F: Field>(field: &F, dst: &mut [F::Symbol], src: &[F::Symbol]) {
        for (d, &s) in dst.iter_mut().zip(src) {
            *d = field.mul(*d, s);
        }
    }

    pub(crate) fn dot<F: Field>(field: &F, a: &[F::Symbol], b: &[F::Symbol]) -> F::Symbol {
        a.iter().zip(b).fold(F::Symbol::ZERO, |sum, (&a, &b)| sum ^ field.mul(a, b))
    }

    pub(crate) fn by_differences<F: Field, const DIVIDE: bool>(
        field: &F,
        dst: &mut [F::Symbol],
        points: Points<'_, F::Symbol>,
        x: F::Symbol,
    ) {
        for (d, point) in dst.iter_mut().zip((0..).map_while(|i| points.get(i, field.order()))) {
            *d = if DIVIDE { field.div(*d, point ^ x) } else { field.mul(*d, point ^ x) };
        }
    }

    pub(crate) fn transform<F: Field>(
        field: &F,
        data: &mut [F::Symbol],
        job: Transform<'_, F::Symbol>,
    ) {
        let halves = |low: &mut _, high: &mut _, twiddle| {
            self::halves(field, low, high, twiddle, job.inverse)
        };
        job.walk(data, 0, halves, |_, _| ());
    }

    #[inline(always)]
    pub(crate) fn halves<F: Field>(
        field: &F,
        low: &mut [F::Symbol],
        high: &mut [F::Symbol],
        twiddle: F::Symbol,
        inverse: bool,
    ) {
        for (low, high) in low.iter_mut().zip(high) {
            (*low, *high) = butterfly(*low, *high, inverse, |high| field.mul(twiddle, high));
        }
    }
}
