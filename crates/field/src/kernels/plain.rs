//! The kernels one symbol at a time, for any field.

use crate::{Field, Points, Symbol};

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
