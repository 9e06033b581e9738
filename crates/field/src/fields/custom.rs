//! Fields chosen at run time.

// Without atomics, as on a Cortex-M0, each clone has its own tables.
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::boxed::Box as Arc;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use core::fmt;
use core::marker::PhantomData;

use bytemuck::{cast, cast_ref, cast_slice, cast_slice_mut};

use super::wide::WideField;
use crate::butterflies::Transform;
use crate::simd::byte_tables::ByteField;
use crate::{Field, FieldError, Points, Symbol, modular};

/// GF(2^k) modulo a polynomial of your choice. Bit i of a symbol is the coefficient of x^i.
///
/// `Gf<u8>` holds fields of 1 to 8 bits, and runs on the same kernels as [`Gf256`](crate::Gf256).
/// `Gf<u16>` holds fields of 1 to 16 bits, but vectorises only multiplication by a constant. If you
/// are free to choose the representation of GF(2^16), [`Gf65536`](crate::Gf65536) is faster.
///
/// The tables are on the heap, and clones share them.
#[derive(Clone)]
pub struct Gf<S: Symbol> {
    polynomial: u32,
    tables: Tables,
    symbol: PhantomData<S>,
}

/// The arithmetic for each symbol type. Neither is generic, so the kernels are compiled only here.
#[derive(Clone)]
enum Tables {
    Byte(Arc<ByteField>),
    Wide(Arc<WideField>),
}

impl<S: Symbol> Gf<S> {
    /// The field modulo a primitive `polynomial`, given with its top bit. Its generator is x.
    pub fn new(polynomial: u32) -> Result<Self, FieldError> {
        Self::check_bits(polynomial.checked_ilog2().unwrap_or(0))?;
        Self::with_generator(polynomial, modular::mul(1, 2, polynomial))
            .map_err(|_| FieldError::NotPrimitive(polynomial))
    }

    /// The field of `bits` bits modulo the least primitive polynomial.
    pub fn with_bits(bits: u32) -> Result<Self, FieldError> {
        Self::check_bits(bits)?;
        let least = (1 << bits..2 << bits).find_map(|polynomial| Self::new(polynomial).ok());
        Ok(least.expect("every degree has a primitive polynomial"))
    }

    /// The field modulo any irreducible `polynomial`, such as AES's `0x11b` with generator 3.
    pub fn with_generator(polynomial: u32, generator: u32) -> Result<Self, FieldError> {
        Self::check_bits(polynomial.checked_ilog2().unwrap_or(0))?;
        if !modular::generates(generator, polynomial) {
            return Err(FieldError::NotGenerator { polynomial, generator });
        }
        let tables = match S::BITS {
            8 => Tables::Byte(Arc::new(ByteField::new(polynomial, generator as u8))),
            _ => Tables::Wide(Arc::new(WideField::new(polynomial, generator as u16))),
        };
        Ok(Self { polynomial, tables, symbol: PhantomData })
    }

    /// The field of a type that you declared with the `gf256` crate, from its two constants.
    ///
    /// Symbols are that type's own bits. Fails if it is wider than `S`.
    ///
    /// ```
    /// use gf256::gf::gf;
    /// use streamcode_field::{Field, Gf};
    ///
    /// #[gf(polynomial = 0x11b, generator = 0x3)]
    /// type rijndael;
    ///
    /// # fn main() -> Result<(), streamcode_field::FieldError> {
    /// let field = Gf::<u8>::from_gf256(rijndael::POLYNOMIAL, rijndael::GENERATOR)?;
    /// assert_eq!(field.mul(0x57, 0x83), (rijndael(0x57) * rijndael(0x83)).get());
    /// # Ok(())
    /// # }
    /// ```
    pub fn from_gf256(
        polynomial: impl Into<u128>,
        generator: impl Into<u128>,
    ) -> Result<Self, FieldError> {
        let polynomial = polynomial.into();
        Self::check_bits(polynomial.checked_ilog2().unwrap_or(0))?;
        Self::with_generator(polynomial as u32, generator.into().try_into().unwrap_or(u32::MAX))
    }

    /// The modulus, with its top bit.
    pub fn polynomial(&self) -> u32 {
        self.polynomial
    }

    fn check_bits(bits: u32) -> Result<(), FieldError> {
        let most = S::BITS;
        if (1..=most).contains(&bits) { Ok(()) } else { Err(FieldError::Bits { bits, most }) }
    }
}

/// Evaluates `$call` on the tables of `$gf`. `S` is the tables' own symbol type, so the casts in
/// `$call` change nothing and cost nothing.
macro_rules! on_tables {
    ($gf:ident, $field:ident => $call:expr) => {
        match &$gf.tables {
            Tables::Byte($field) if const { S::BITS == 8 } => $call,
            Tables::Wide($field) if const { S::BITS == 16 } => $call,
            _ => unreachable!(),
        }
    };
}

#[inline(always)]
fn cast_points<S: Symbol, T: Symbol>(points: Points<'_, S>) -> Points<'_, T> {
    match points {
        Points::From(first) => Points::From(cast(first)),
        Points::Listed(points) => Points::Listed(cast_slice(points)),
    }
}

impl<S: Symbol> Field for Gf<S> {
    type Symbol = S;

    #[inline]
    fn bits(&self) -> u32 {
        on_tables!(self, field => field.bits())
    }

    #[inline]
    fn generator(&self) -> S {
        on_tables!(self, field => cast(field.generator()))
    }

    #[inline]
    fn mul(&self, a: S, b: S) -> S {
        on_tables!(self, field => cast(field.mul(cast(a), cast(b))))
    }

    #[inline]
    fn inv(&self, a: S) -> S {
        on_tables!(self, field => cast(field.inv(cast(a))))
    }

    #[inline]
    fn mul_add(&self, dst: &mut [S], factor: S, src: &[S]) {
        on_tables!(self, field => field.mul_add(cast_slice_mut(dst), cast(factor), cast_slice(src)));
    }

    #[inline]
    fn mul_add_rows(&self, dst: &mut [S], factors: &[S], rows: &[S], stride: usize) {
        on_tables!(self, field => {
            field.mul_add_rows(cast_slice_mut(dst), cast_slice(factors), cast_slice(rows), stride)
        });
    }

    #[inline]
    fn scale(&self, dst: &mut [S], factor: S) {
        on_tables!(self, field => field.scale(cast_slice_mut(dst), cast(factor)));
    }

    #[inline]
    fn mul_each(&self, dst: &mut [S], src: &[S]) {
        on_tables!(self, field => field.mul_each(cast_slice_mut(dst), cast_slice(src)));
    }

    #[inline]
    fn dot(&self, a: &[S], b: &[S]) -> S {
        on_tables!(self, field => cast(field.dot(cast_slice(a), cast_slice(b))))
    }

    #[inline]
    fn mul_by_differences(&self, dst: &mut [S], points: Points<'_, S>, x: S) {
        on_tables!(self, field => {
            field.mul_by_differences(cast_slice_mut(dst), cast_points(points), cast(x))
        });
    }

    #[inline]
    fn div_by_differences(&self, dst: &mut [S], points: Points<'_, S>, x: S) {
        on_tables!(self, field => {
            field.div_by_differences(cast_slice_mut(dst), cast_points(points), cast(x))
        });
    }

    #[inline]
    fn transform(&self, data: &mut [S], job: Transform<'_, S>) {
        on_tables!(self, field => {
            let Transform { basis, width, first, inverse } = job;
            let job = Transform { basis: cast_ref(basis), width, first, inverse };
            field.transform(cast_slice_mut(data), job)
        });
    }
}

impl<S: Symbol> PartialEq for Gf<S> {
    fn eq(&self, other: &Self) -> bool {
        (self.polynomial, self.generator()) == (other.polynomial, other.generator())
    }
}

impl<S: Symbol> Eq for Gf<S> {}

impl<S: Symbol> fmt::Debug for Gf<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gf")
            .field("polynomial", &format_args!("{:#x}", self.polynomial))
            .field("generator", &self.generator())
            .finish()
    }
}
