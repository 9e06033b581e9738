//! The two fields that need no set-up and no heap.

use gf256::gf256;

use crate::Field;
use crate::byte_field::{ByteField, MULTIPLIERS, STANDARD};
use crate::kernels::lanes::Matrix;
use crate::kernels::unit::Unit;
use crate::kernels::{Kernels, Tables, forward_kernels};
use crate::linear::ByteMap;

/// GF(2^8) modulo x^8 + x^4 + x^3 + x^2 + 1: the byte field of the `gf256` crate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gf256;

impl Field for Gf256 {
    type Symbol = u8;

    #[inline]
    fn bits(&self) -> u32 {
        8
    }

    fn generator(&self) -> u8 {
        gf256::GENERATOR.get()
    }

    #[inline]
    fn mul(&self, a: u8, b: u8) -> u8 {
        times(a).apply(b)
    }

    #[inline]
    fn inv(&self, a: u8) -> u8 {
        STANDARD.inv(a)
    }

    forward_kernels!(_ => STANDARD);
}

/// GF(2^16) as [`Gf256`]`[y]` modulo y² + y + 0x20. A symbol's high byte is the coefficient of y.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gf65536;

/// The constant term of the modulus: the least byte that makes it irreducible.
pub(crate) const NORM_OF_Y: u8 = 0x20;

static TIMES_NORM: [u8; 256] = {
    let (mut products, mut byte) = ([0; 256], 0);
    while byte < 256 {
        products[byte] = gf256(byte as u8).naive_mul(gf256(NORM_OF_Y)).get();
        byte += 1;
    }
    products
};

// Firmware budgets for the constant tables.
const _: () = assert!(
    size_of_val(&MULTIPLIERS) + size_of::<ByteField>() + size_of_val(&TIMES_NORM) <= 11 << 10
);

impl Field for Gf65536 {
    type Symbol = u16;

    #[inline]
    fn bits(&self) -> u32 {
        16
    }

    fn generator(&self) -> u16 {
        0x104
    }

    #[inline]
    fn mul(&self, a: u16, b: u16) -> u16 {
        let ([low, high], [b0, b1]) = (blocks(a), b.to_le_bytes());
        let byte = |row: [&ByteMap; 2]| row[0].apply(b0) ^ row[1].apply(b1);
        u16::from_le_bytes([byte(low), byte(high)])
    }

    #[inline]
    fn inv(&self, a: u16) -> u16 {
        let [a0, a1] = a.to_le_bytes();
        let norm = Gf256.mul(a0, a0 ^ a1) ^ Gf256.mul(TIMES_NORM[usize::from(a1)], a1);
        let inverse = Gf256.inv(norm);
        u16::from_le_bytes([Gf256.mul(a0 ^ a1, inverse), Gf256.mul(a1, inverse)])
    }

    forward_kernels!(field => Kernels::best(field));
}

impl Tables for Gf65536 {
    #[inline(always)]
    fn multiplier<U: Unit>(&self, unit: U, factor: u16) -> Matrix<U> {
        let [[a, b], [c, d]] = blocks(factor);
        Matrix([[unit.prepare(a), unit.prepare(b)], [unit.prepare(c), unit.prepare(d)]])
    }

    #[inline(always)]
    fn byte_field(&self) -> Option<&ByteField> {
        Some(&STANDARD)
    }
}

#[inline(always)]
fn times(factor: u8) -> &'static ByteMap {
    &MULTIPLIERS[usize::from(factor)]
}

/// Multiplication by a₀ + a₁y as a matrix over the bytes: four look-ups, and nothing to compute.
#[inline(always)]
fn blocks(factor: u16) -> [[&'static ByteMap; 2]; 2] {
    let [a0, a1] = factor.to_le_bytes();
    [[times(a0), times(TIMES_NORM[usize::from(a1)])], [times(a1), times(a0 ^ a1)]]
}
