//! Sends each slice method to the vector loop of the chosen backend, or to the portable loop.

use super::products::Products;
use super::tables::Tables;
use super::{transform, vector};
use crate::butterflies::Transform;
use crate::field::plain;
use crate::simd::backend::{Backend, dispatch};
use crate::simd::byte_map::{self, Blocks};
use crate::simd::lanes::Matrix;
use crate::simd::unit::Unit;
use crate::{Points, Symbol};

/// The kernels of one field on one backend. Each method is that of [`Field`](crate::Field).
pub(crate) struct Kernels<'a, T> {
    tables: &'a T,
    backend: Backend,
}

impl<'a, S: Symbol, T: Tables<Symbol = S>> Kernels<'a, T> {
    #[inline(always)]
    pub(crate) fn best(tables: &'a T) -> Self {
        Self::on(tables, Backend::best())
    }

    #[inline(always)]
    pub(super) fn on(tables: &'a T, backend: Backend) -> Self {
        Self { tables, backend: if T::GFNI { backend } else { backend.without_gfni() } }
    }

    #[inline(always)]
    pub(crate) fn mul_add(self, dst: &mut [S], factor: S, src: &[S]) {
        let Self { tables, backend } = self;
        dispatch!(
            backend,
            T::GFNI,
            unit => vector::mul_add(unit, tables, dst, factor, src),
            plain::mul_add(tables, dst, factor, src)
        );
    }

    #[inline(always)]
    pub(crate) fn mul_add_rows(
        self,
        dst: &mut [S],
        mut factors: &[S],
        mut rows: &[S],
        stride: usize,
    ) {
        let Self { tables, backend } = self;
        // The loops take whole rows. Where `rows` ends early, each turn takes rows of one length.
        while !factors.is_empty() && !rows.is_empty() {
            let length = dst.len().min(rows.len());
            let (dst, beyond) = (&mut dst[..length], rows.len() - length);
            let are_whole = (factors.len() - 1).saturating_mul(stride) <= beyond;
            let whole;
            (whole, factors) =
                factors.split_at(if are_whole { factors.len() } else { beyond / stride + 1 });
            dispatch!(
                backend,
                T::GFNI,
                unit => vector::mul_add_rows(unit, tables, dst, whole, rows, stride),
                tables.portable_mul_add_rows(dst, whole, rows, stride)
            );
            rows = rows.get(whole.len().saturating_mul(stride)..).unwrap_or_default();
        }
    }

    #[inline(always)]
    pub(crate) fn scale(self, dst: &mut [S], factor: S) {
        let Self { tables, backend } = self;
        dispatch!(
            backend,
            T::GFNI,
            unit => vector::scale(unit, tables, dst, factor),
            plain::scale(tables, dst, factor)
        );
    }

    #[inline(always)]
    pub(crate) fn mul_each(self, dst: &mut [S], src: &[S]) {
        let Self { tables, backend } = self.for_products();
        dispatch!(
            backend,
            T::GFNI,
            unit => match tables.products() {
                Some(field) if const { T::HAS_PRODUCTS } => vector::mul_each(unit, field, dst, src),
                _ => plain::mul_each(tables, dst, src),
            },
            plain::mul_each(tables, dst, src)
        );
    }

    #[inline(always)]
    pub(crate) fn dot(self, a: &[S], b: &[S]) -> S {
        let Self { tables, backend } = self.for_products();
        dispatch!(
            backend,
            T::GFNI,
            unit => match tables.products() {
                Some(field) if const { T::HAS_PRODUCTS } => field.dot(unit, a, b).sum(),
                _ => plain::dot(tables, a, b),
            },
            plain::dot(tables, a, b)
        )
    }

    #[inline(always)]
    pub(crate) fn mul_by_differences(self, dst: &mut [S], points: Points<'_, S>, x: S) {
        self.by_differences::<false>(dst, points, x);
    }

    #[inline(always)]
    pub(crate) fn div_by_differences(self, dst: &mut [S], points: Points<'_, S>, x: S) {
        self.by_differences::<true>(dst, points, x);
    }

    #[inline(always)]
    fn by_differences<const DIVIDE: bool>(self, dst: &mut [S], points: Points<'_, S>, x: S) {
        let Self { tables, backend } = self.for_products();
        dispatch!(
            backend,
            T::GFNI,
            unit => match tables.products() {
                Some(field) if const { T::HAS_PRODUCTS } => {
                    vector::by_differences::<_, S, DIVIDE>(unit, field, tables.order(), dst, points, x)
                }
                _ => plain::by_differences::<T, DIVIDE>(tables, dst, points, x),
            },
            plain::by_differences::<T, DIVIDE>(tables, dst, points, x)
        );
    }

    #[inline(always)]
    pub(crate) fn transform(self, data: &mut [S], job: Transform<'_, S>) {
        let Self { tables, backend } = self.for_products();
        dispatch!(
            backend,
            T::GFNI,
            unit => transform::vector(unit, tables, data, job),
            plain::transform(tables, data, job)
        );
    }

    /// These kernels, on a backend that can multiply two vectors of the field.
    #[inline(always)]
    fn for_products(self) -> Self {
        if self.tables.has_gfni_products() {
            return self;
        }
        Self { backend: self.backend.without_gfni(), ..self }
    }
}

/// Applies a linear map to each symbol. Not generic, so that callers' crates do not compile it again.
pub(crate) fn apply_to_bytes(map: &Blocks, symbols: &mut [u8]) {
    apply(Backend::best(), map, symbols);
}

/// As [`apply_to_bytes`], for symbols of two bytes.
pub(crate) fn apply_to_pairs(map: &Blocks, symbols: &mut [u16]) {
    apply(Backend::best(), map, symbols);
}

#[inline(always)]
pub(super) fn apply<S: Symbol>(backend: Backend, map: &Blocks, symbols: &mut [S]) {
    dispatch!(
        backend,
        true,
        unit => vector::apply(unit, Matrix::of(unit, map), symbols),
        symbols.iter_mut().for_each(|symbol| *symbol = byte_map::apply(map, *symbol))
    );
}

/// Writes the slice methods of a [`Field`](crate::Field) as calls on `$target`.
macro_rules! forward_kernels {
    ($field:pat => $target:expr) => {
        $crate::kernels::forward_kernels! { $field => $target;
            fn mul_add(dst: &mut [Self::Symbol], factor: Self::Symbol, src: &[Self::Symbol]);
            fn mul_add_rows(
                dst: &mut [Self::Symbol],
                factors: &[Self::Symbol],
                rows: &[Self::Symbol],
                stride: usize
            );
            fn scale(dst: &mut [Self::Symbol], factor: Self::Symbol);
            fn mul_each(dst: &mut [Self::Symbol], src: &[Self::Symbol]);
            fn dot(a: &[Self::Symbol], b: &[Self::Symbol]) -> Self::Symbol;
            fn mul_by_differences(
                dst: &mut [Self::Symbol],
                points: $crate::Points<'_, Self::Symbol>,
                x: Self::Symbol
            );
            fn div_by_differences(
                dst: &mut [Self::Symbol],
                points: $crate::Points<'_, Self::Symbol>,
                x: Self::Symbol
            );
            fn transform(
                data: &mut [Self::Symbol],
                job: $crate::butterflies::Transform<'_, Self::Symbol>
            );
        }
    };
    ($field:pat => $target:expr; $(fn $name:ident($($arg:ident: $ty:ty),*) $(-> $out:ty)?;)*) => {
        $(fn $name(&self, $($arg: $ty),*) $(-> $out)? {
            let $field = self;
            $target.$name($($arg),*)
        })*
    };
}

pub(crate) use forward_kernels;
