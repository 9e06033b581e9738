//! Fields of up to 8 bits in a polynomial basis: the arithmetic of `Gf<u8>`.

use crate::Field;
use crate::field::plain;
use crate::kernels::{Kernels, Tables, forward_kernels, mul_add_rows_by_buckets};
use crate::simd::byte_tables::ByteField;
use crate::simd::lanes::Matrix;
use crate::simd::unit::Unit;

impl Field for ByteField {
    type Symbol = u8;

    #[inline]
    fn bits(&self) -> u32 {
        self.bits
    }

    #[inline]
    fn generator(&self) -> u8 {
        self.generator
    }

    #[inline]
    fn mul(&self, a: u8, b: u8) -> u8 {
        self.times(a).apply(b)
    }

    #[inline]
    fn inv(&self, a: u8) -> u8 {
        self.inverses[usize::from(a)]
    }

    forward_kernels!(field => Kernels::best(field));
}

impl Tables for ByteField {
    type Products = Self;

    #[inline(always)]
    fn multiplier<U: Unit>(&self, unit: U, factor: u8) -> Matrix<U> {
        Matrix::new([[unit.prepare(self.times(factor)); 2]; 2])
    }

    /// Buckets take a kilobyte of stack, which 32-bit targets may lack, and folding them costs about
    /// as much as 100 multiplications.
    fn portable_mul_add_rows(&self, dst: &mut [u8], factors: &[u8], rows: &[u8], stride: usize) {
        if cfg!(target_pointer_width = "64") && dst.len().min(32) * factors.len() >= 128 {
            mul_add_rows_by_buckets(self, dst, factors, rows, stride);
        } else {
            plain::mul_add_rows(self, dst, factors, rows, stride);
        }
    }

    #[inline(always)]
    fn products(&self) -> Option<&Self> {
        Some(self)
    }

    /// GFNI multiplies only in fields of 256 elements.
    #[inline(always)]
    fn has_gfni_products(&self) -> bool {
        self.bits == 8
    }
}
