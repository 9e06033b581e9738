//! The kernels on vectors.
//!
//! Everything here is inlined into the function that enables the unit's instructions. A closure
//! that was not would be compiled without them, so each one is marked.

use core::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::products::Products;
use super::tables::Tables;
use crate::field::plain;
use crate::simd::lanes::{Lanes, Matrix, PIECE, Packed, each_vector};
use crate::simd::unit::Unit;
use crate::{Points, Symbol};

/// The vectors of a matrix row that share one look-up of its factor.
const TILE: usize = 4;

/// The vectors in a slice that is worth aligning.
const LONG: usize = 8;

/// Replaces each vector of `dst` with `new(vector, its range in dst)`.
#[inline(always)]
fn update<U: Unit, S: Symbol>(
    unit: U,
    dst: &mut [S],
    new: impl Fn(Lanes<U, S>, Range<usize>) -> Lanes<U, S>,
) {
    let (count, rest) = (dst.len(), dst.len() % U::LANES);
    // Without masks, the last vector overlaps the one before. It is read before that is written.
    let overlaps = !U::MASKS && count > U::LANES;
    let last = count - if overlaps { U::LANES } else { rest }..count;
    let old = if rest != 0 { Some(Lanes::load(unit, &dst[last.clone()])) } else { None };
    for index in 0..count / U::LANES {
        let at = index * U::LANES..index * U::LANES + U::LANES;
        new(Lanes::load(unit, &dst[at.clone()]), at.clone()).store(&mut dst[at]);
    }
    if let Some(old) = old {
        new(old, last.clone()).store(&mut dst[last]);
    }
}

/// Cuts both slices to the shorter one.
#[inline(always)]
fn zipped<'a, S>(dst: &'a mut [S], src: &'a [S]) -> (&'a mut [S], &'a [S]) {
    let count = dst.len().min(src.len());
    (&mut dst[..count], &src[..count])
}

#[inline(always)]
pub(super) fn apply<U: Unit, S: Symbol>(unit: U, matrix: Matrix<U>, dst: &mut [S]) {
    update(
        unit,
        dst,
        #[inline(always)]
        |old, _| old.map(matrix),
    );
}

#[inline(always)]
pub(super) fn scale<U: Unit, T: Tables>(
    unit: U,
    tables: &T,
    dst: &mut [T::Symbol],
    factor: T::Symbol,
) {
    let matrix = tables.multiplier(unit, factor);
    if T::acts_on_bytes(factor) {
        return apply::<U, u8>(unit, matrix, cast_slice_mut(dst));
    }
    apply(unit, matrix, dst);
}

#[inline(always)]
pub(super) fn mul_add<U: Unit, T: Tables>(
    unit: U,
    tables: &T,
    dst: &mut [T::Symbol],
    factor: T::Symbol,
    src: &[T::Symbol],
) {
    let (dst, src) = zipped(dst, src);
    if !U::MASKS && size_of_val(dst) < PIECE {
        return plain::mul_add(tables, dst, factor, src);
    }
    let matrix = tables.multiplier(unit, factor);
    if T::acts_on_bytes(factor) {
        return add_image::<U, u8>(unit, matrix, cast_slice_mut(dst), cast_slice(src));
    }
    add_image(unit, matrix, dst, src);
}

/// Adds the image of `src` under `matrix` to `dst`, which is as long.
#[inline(always)]
fn add_image<U: Unit, S: Symbol>(unit: U, matrix: Matrix<U>, dst: &mut [S], src: &[S]) {
    let count = dst.len();
    if U::MASKS {
        return mul_add_in_parts(unit, matrix, dst, src);
    }
    if count < U::LANES {
        let product = Packed::load_overlapping(unit, src).split().map(matrix).join();
        return (product ^ Packed::load_overlapping(unit, dst)).store_overlapping(dst);
    }
    // The last vector may overlap the one before. It is read before that is written.
    let last = count - U::LANES;
    let product = Lanes::load(unit, &src[last..]).map(matrix).join();
    let ending = product ^ Packed::load(unit, &dst[last..]);
    for (dst, src) in dst[..count - 1].chunks_exact_mut(U::LANES).zip(src.chunks_exact(U::LANES)) {
        Lanes::load(unit, src).map(matrix).add_to(dst);
    }
    ending.store(&mut dst[last..]);
}

/// [`add_image`] for a unit with masks, which takes parts of vectors at the ends.
#[inline(always)]
fn mul_add_in_parts<U: Unit, S: Symbol>(unit: U, matrix: Matrix<U>, dst: &mut [S], src: &[S]) {
    // A store across two cache lines costs double, so on a long slice it pays to reach a boundary.
    let long = dst.len() >= LONG * U::LANES;
    let head =
        if long { dst.as_ptr().addr().wrapping_neg() % U::LANES / size_of::<S>() } else { 0 };
    if head > 0 {
        Lanes::load(unit, &src[..head]).map(matrix).add_to(&mut dst[..head]);
    }
    let (dst, src) = (&mut dst[head..], &src[head..]);
    let (mut dst, mut src) = (dst.chunks_exact_mut(U::LANES), src.chunks_exact(U::LANES));
    for (dst, src) in dst.by_ref().zip(src.by_ref()) {
        Lanes::load(unit, src).map(matrix).add_to(dst);
    }
    if !src.remainder().is_empty() {
        Lanes::load(unit, src.remainder()).map(matrix).add_to(dst.into_remainder());
    }
}

/// Every row must be whole.
#[inline(always)]
pub(super) fn mul_add_rows<U: Unit, T: Tables>(
    unit: U,
    tables: &T,
    dst: &mut [T::Symbol],
    factors: &[T::Symbol],
    rows: &[T::Symbol],
    stride: usize,
) {
    if T::HAS_BYTE_SUBFIELD && factors.iter().all(|&factor| T::acts_on_bytes(factor)) {
        let (dst, rows) = (cast_slice_mut(dst), cast_slice(rows));
        return add_rows::<U, T, u8>(unit, tables, dst, factors, rows, stride.wrapping_mul(2));
    }
    add_rows(unit, tables, dst, factors, rows, stride);
}

/// Sums down the columns in registers, so `dst` is written once.
#[inline(always)]
fn add_rows<U: Unit, T: Tables, S: Symbol>(
    unit: U,
    tables: &T,
    dst: &mut [S],
    factors: &[T::Symbol],
    rows: &[S],
    stride: usize,
) {
    let zero = Lanes::splat(unit, S::ZERO);
    let (tiled, rest) = dst.split_at_mut(dst.len() - dst.len() % (TILE * U::LANES));
    for (index, dst) in tiled.chunks_exact_mut(TILE * U::LANES).enumerate() {
        let mut sums = [zero; TILE];
        for (row, &factor) in factors.iter().enumerate() {
            let matrix = tables.multiplier(unit, factor);
            let tile = &rows[row * stride + index * dst.len()..][..dst.len()];
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum = *sum ^ Lanes::load(unit, &tile[i * U::LANES..][..U::LANES]).map(matrix);
            }
        }
        for (i, sum) in sums.iter().enumerate() {
            sum.add_to(&mut dst[i * U::LANES..][..U::LANES]);
        }
    }
    let rows = &rows[tiled.len()..];
    each_vector::<U>(
        rest.len(),
        #[inline(always)]
        |at| {
            let (mut sum, mut start, mut factors) = (zero, at.start, factors);
            if stride >= U::LANES {
                // This loop needs no bounds checks, which take a third of the time of the next
                // loop.
                let pairs = factors.iter().zip(rows[start..].chunks_exact(stride));
                (start, factors) = (start + pairs.len() * stride, &factors[pairs.len()..]);
                for (&factor, row) in pairs {
                    sum = sum
                        ^ Lanes::load(unit, &row[..U::LANES]).map(tables.multiplier(unit, factor));
                }
            }
            // A whole vector may run on into the next row: the lanes past `at` are not stored.
            while let ([factor, later @ ..], Some(whole)) =
                (factors, rows.get(start..start.wrapping_add(U::LANES)))
            {
                sum = sum ^ Lanes::load(unit, whole).map(tables.multiplier(unit, *factor));
                (start, factors) = (start.wrapping_add(stride), later);
            }
            for (row, &factor) in factors.iter().enumerate() {
                let part = &rows[start + row * stride..][..at.len()];
                sum = sum ^ Lanes::load(unit, part).map(tables.multiplier(unit, factor));
            }
            sum.add_to(&mut rest[at]);
        },
    );
}

#[inline(always)]
pub(super) fn mul_each<U: Unit, S: Symbol>(
    unit: U,
    field: &impl Products<S>,
    dst: &mut [S],
    src: &[S],
) {
    let (dst, src) = zipped(dst, src);
    update(
        unit,
        dst,
        #[inline(always)]
        |old, at| {
            let factors = field.enter(Lanes::load(unit, &src[at]));
            field.leave(field.mul(field.enter(old), factors))
        },
    );
}

/// `order` is that of the field.
#[inline(always)]
pub(super) fn by_differences<U: Unit, S: Symbol, const DIVIDE: bool>(
    unit: U,
    field: &impl Products<S>,
    order: usize,
    dst: &mut [S],
    points: Points<'_, S>,
    x: S,
) {
    let dst = match points {
        Points::From(_) => dst,
        Points::Listed(points) => zipped(dst, points).0,
    };
    update(
        unit,
        dst,
        #[inline(always)]
        |old, at| {
            let points = match points {
                Points::From(first) => Lanes::count_from(unit, order, first.index() + at.start),
                Points::Listed(points) => Lanes::load(unit, &points[at]),
            };
            let differences = field.enter(points ^ Lanes::splat(unit, x));
            let factors = if DIVIDE { field.inv(differences) } else { differences };
            field.leave(field.mul(field.enter(old), factors))
        },
    );
}
