//! The two fields that need no set-up and no heap.

use gf256::gf256;

use crate::Field;

/// GF(2^8) modulo x^8 + x^4 + x^3 + x^2 + 1: the byte field of the `gf256` crate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gf256;

impl Field for Gf256 {
    type Symbol = u8;

    fn bits(&self) -> u32 {
        8
    }

    fn generator(&self) -> u8 {
        gf256::GENERATOR.get()
    }

    #[inline]
    fn mul(&self, a: u8, b: u8) -> u8 {
        (gf256(a) * gf256(b)).get()
    }

    #[inline]
    fn inv(&self, a: u8) -> u8 {
        gf256(a).checked_recip().map_or(0, gf256::get)
    }
}

/// GF(2^16) as [`Gf256`]`[y]` modulo y² + y + 0x20. A symbol's high byte is the coefficient of y.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gf65536;

/// The constant term of the modulus: the least byte that makes it irreducible.
const NORM_OF_Y: u8 = 0x20;

impl Field for Gf65536 {
    type Symbol = u16;

    fn bits(&self) -> u32 {
        16
    }

    fn generator(&self) -> u16 {
        0x104
    }

    #[inline]
    fn mul(&self, a: u16, b: u16) -> u16 {
        let ([a0, a1], [b0, b1]) = (a.to_le_bytes(), b.to_le_bytes());
        let low = Gf256.mul(a0, b0);
        let high = Gf256.mul(a1, b1);
        u16::from_le_bytes([low ^ Gf256.mul(high, NORM_OF_Y), low ^ Gf256.mul(a0 ^ a1, b0 ^ b1)])
    }

    #[inline]
    fn inv(&self, a: u16) -> u16 {
        let [a0, a1] = a.to_le_bytes();
        let norm = Gf256.mul(a0, a0 ^ a1) ^ Gf256.mul(Gf256.mul(a1, a1), NORM_OF_Y);
        let inverse = Gf256.inv(norm);
        u16::from_le_bytes([Gf256.mul(a0 ^ a1, inverse), Gf256.mul(a1, inverse)])
    }
}
