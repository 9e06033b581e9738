//! The fields of one byte and of two, which need no set-up and no heap.

use crate::Field;
use crate::kernels::{Kernels, Tables, forward_kernels};
use crate::logs::{Logs, Quadratic};
use crate::simd::byte_tables::{
    ByteField, GENERATOR, MULTIPLIERS, NORM_OF_Y, POLYNOMIAL, STANDARD,
};
use crate::simd::lanes::{Lanes, Matrix};
use crate::simd::unit::{Map, Unit};

/// GF(2^8) modulo x^8 + x^4 + x^3 + x^2 + 1: the byte field of the `gf256` crate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gf256;

/// GF(2^16) as [`Gf256`]`[y]` modulo y² + y + 0x20. A symbol's high byte is the coefficient of y.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gf65536;

static TOWER: Quadratic<256> = Quadratic { base: Logs::new(POLYNOMIAL), norm: NORM_OF_Y };

/// One look-up in place of two, on the way to every vector multiplier.
pub(crate) static TIMES_NORM: [u8; 256] = {
    let mut products = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        products[byte] = TOWER.base.mul(NORM_OF_Y, byte as u8);
        byte += 1;
    }
    products
};

// Firmware budgets for the constant tables: without vectors, and what vectors add.
const _: () = assert!(size_of_val(&TOWER) <= 1600);
const _: () = assert!(
    size_of_val(&MULTIPLIERS) + size_of::<ByteField>() + size_of_val(&TIMES_NORM) <= 11 << 10
);

impl Field for Gf256 {
    type Symbol = u8;

    #[inline]
    fn bits(&self) -> u32 {
        8
    }

    fn generator(&self) -> u8 {
        GENERATOR
    }

    #[inline(always)]
    fn mul(&self, a: u8, b: u8) -> u8 {
        TOWER.base.mul(a, b)
    }

    #[inline]
    fn inv(&self, a: u8) -> u8 {
        TOWER.base.inv(a)
    }

    // Elsewhere the provided methods serve, and the vector tables are never linked.
    #[cfg(any(
        target_arch = "x86",
        target_arch = "x86_64",
        target_arch = "aarch64",
        target_feature = "simd128"
    ))]
    forward_kernels!(_ => STANDARD);
}

impl Field for Gf65536 {
    type Symbol = u16;

    #[inline]
    fn bits(&self) -> u32 {
        16
    }

    fn generator(&self) -> u16 {
        0x104
    }

    #[inline(always)]
    fn mul(&self, a: u16, b: u16) -> u16 {
        TOWER.mul(a, b)
    }

    #[inline]
    fn inv(&self, a: u16) -> u16 {
        TOWER.inv(a)
    }

    #[inline(always)]
    fn div(&self, a: u16, b: u16) -> u16 {
        TOWER.div(a, b)
    }

    forward_kernels!(field => Kernels::best(field));
}

impl Tables for Gf65536 {
    type Products = ByteField;

    const HAS_BYTE_SUBFIELD: bool = true;

    /// A matrix over the bytes: four look-ups, and nothing to compute.
    #[inline(always)]
    fn multiplier<U: Unit>(&self, unit: U, factor: u16) -> Matrix<U> {
        let [a0, a1] = factor.to_le_bytes();
        Matrix::new([
            [times(unit, a0), times(unit, TIMES_NORM[usize::from(a1)])],
            [times(unit, a1), times(unit, a0 ^ a1)],
        ])
    }

    /// The bytes are a subfield, so a term is a byte, and multiplies each coefficient alone.
    #[inline(always)]
    fn mul_by_term<U: Unit>(&self, lanes: Lanes<U, u16>, term: u16) -> Lanes<U, u16> {
        let Lanes { unit, low, high, .. } = lanes;
        let map = times(unit, term as u8);
        Lanes::new(unit, unit.apply(map, low), unit.apply(map, high))
    }

    #[inline(always)]
    fn products(&self) -> Option<&ByteField> {
        Some(&STANDARD)
    }
}

#[inline(always)]
fn times<U: Unit>(unit: U, factor: u8) -> Map<U> {
    unit.prepare(&MULTIPLIERS[usize::from(factor)])
}
