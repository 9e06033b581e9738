//! GF(2^12), as triples of elements of GF(16).

use crate::kernels::products::Products;
use crate::kernels::small::SmallField;
use crate::kernels::{Kernels, Tables, forward_kernels};
use crate::logs::Logs;
use crate::modular::span;
use crate::simd::lanes::{Lanes, Matrix};
use crate::simd::unit::{Unit, Vector};
use crate::{Field, Locators};

/// GF(2^12) as GF(16)`[y]` modulo y³ + x, where GF(16) is modulo x^4 + x + 1.
///
/// Nibble i of a symbol is the coefficient of y^i. It needs no set-up and no heap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gf4096;

/// y³, which is x.
const CUBE_OF_Y: u8 = 2;

static BASE: Logs<16> = Logs::new(0x13);

static GF16: SmallField<1> = SmallField::new(&BASE);

/// Entry `[byte][nibble]` is each half of the byte times the nibble.
static PAIRS: [[u8; 16]; 256] = {
    let mut pairs = [[0; 16]; 256];
    let mut byte = 0;
    while byte < 256 {
        let mut nibble = 0;
        while nibble < 16 {
            pairs[byte][nibble] = match byte {
                ..16 => BASE.mul(byte as u8, nibble as u8),
                _ => pairs[byte % 16][nibble] | pairs[byte / 16][nibble] << 4,
            };
            nibble += 1;
        }
        byte += 1;
    }
    pairs
};

/// y + 1.
const GENERATOR: u16 = 0x11;

static LOCATORS: Locators<[u16; 3 * 4096]> = {
    let (mut times_generator, mut bit) = ([0; 12], 0);
    while bit < 12 {
        times_generator[bit] = 1 << bit ^ times_y(1 << bit);
        bit += 1;
    }
    Locators::new(span::<4096>(&times_generator))
};

/// Entry `[nibble][byte][value]` is a byte of the product with that value of that nibble.
#[inline(always)]
fn multiplier(factor: u16) -> [[&'static [u8; 16]; 2]; 3] {
    let times_y = times_y(factor);
    [multiples(factor), multiples(times_y), multiples(self::times_y(times_y))]
}

#[inline(always)]
fn multiples(a: u16) -> [&'static [u8; 16]; 2] {
    let [low, high] = a.to_le_bytes();
    [&PAIRS[usize::from(low)], &PAIRS[usize::from(high)]]
}

#[inline(always)]
const fn times_y(a: u16) -> u16 {
    let [low, high] = a.to_le_bytes();
    (low as u16) << 4 | mul_nibbles(CUBE_OF_Y, high) as u16
}

#[inline(always)]
const fn mul_nibbles(a: u8, b: u8) -> u8 {
    PAIRS[a as usize][b as usize % 16]
}

/// The product of the other two conjugates of `a`, and the norm, which is its product with `a`.
#[inline(always)]
fn adjugate<T: Copy + core::ops::BitXor<Output = T>>(
    [a0, a1, a2]: [T; 3],
    mul: impl Fn(T, T) -> T,
    times_cube: impl Fn(T) -> T,
) -> ([T; 3], T) {
    let b0 = mul(a0, a0) ^ times_cube(mul(a1, a2));
    let b1 = mul(a0, a1) ^ times_cube(mul(a2, a2));
    let b2 = mul(a1, a1) ^ mul(a0, a2);
    let norm = mul(a0, b0) ^ times_cube(mul(a1, b2) ^ mul(a2, b1));
    ([b0, b1, b2], norm)
}

impl Field for Gf4096 {
    type Symbol = u16;

    #[inline]
    fn bits(&self) -> u32 {
        12
    }

    fn generator(&self) -> u16 {
        GENERATOR
    }

    #[inline(always)]
    fn mul(&self, a: u16, b: u16) -> u16 {
        let [first, second, third] = multiplier(a);
        let [b0, b1, b2] =
            [usize::from(b) % 16, usize::from(b >> 4) % 16, usize::from(b >> 8) % 16];
        let low = first[0][b0] ^ second[0][b1] ^ third[0][b2];
        let high = first[1][b0] ^ second[1][b1] ^ third[1][b2];
        u16::from_le_bytes([low, high])
    }

    fn inv(&self, a: u16) -> u16 {
        let [low, high] = a.to_le_bytes();
        let times_cube = |nibble| mul_nibbles(CUBE_OF_Y, nibble);
        let (adjugate, norm) = adjugate([low & 15, low >> 4, high], mul_nibbles, times_cube);
        let [b0, b1, b2] = adjugate.map(|nibble| mul_nibbles(BASE.inv(norm), nibble));
        u16::from_le_bytes([b0 | b1 << 4, b2])
    }

    #[inline]
    fn locators(&self) -> Option<&'static Locators> {
        LOCATORS.unless_firmware()
    }

    forward_kernels!(field => Kernels::best(field));
}

impl Tables for Gf4096 {
    type Products = Self;

    const GFNI: bool = false;

    #[inline(always)]
    fn multiplier<U: Unit>(&self, unit: U, factor: u16) -> Matrix<U> {
        let tables = multiplier(factor);
        Matrix::of_nibbles(
            #[inline(always)]
            |nibble, byte| unit.table(tables[nibble][byte]),
        )
    }

    #[inline(always)]
    fn products(&self) -> Option<&Self> {
        Some(self)
    }
}

impl Products<u16> for Gf4096 {
    /// Nine products. Karatsuba's six would take twice the logarithms.
    #[inline(always)]
    fn mul<U: Unit>(&self, a: Lanes<U, u16>, b: Lanes<U, u16>) -> Lanes<U, u16> {
        let unit = a.unit;
        let [a0, a1, a2] = coefficients(a);
        let [b0, b1, b2] = coefficients(b);
        let c0 = GF16.mul(unit, a0, b0);
        let c1 = GF16.mul(unit, a0, b1) ^ GF16.mul(unit, a1, b0);
        let c2 = GF16.mul(unit, a0, b2) ^ GF16.mul(unit, a1, b1) ^ GF16.mul(unit, a2, b0);
        let c3 = GF16.mul(unit, a1, b2) ^ GF16.mul(unit, a2, b1);
        let c4 = GF16.mul(unit, a2, b2);
        from_coefficients(unit, [c0 ^ times_cube(unit, c3), c1 ^ times_cube(unit, c4), c2])
    }

    #[inline(always)]
    fn inv<U: Unit>(&self, lanes: Lanes<U, u16>) -> Lanes<U, u16> {
        let unit = lanes.unit;
        let ([b0, b1, b2], norm) = adjugate(
            coefficients(lanes),
            #[inline(always)]
            |a, b| GF16.mul(unit, a, b),
            #[inline(always)]
            |nibbles| times_cube(unit, nibbles),
        );
        let inverse =
            [GF16.div(unit, b0, norm), GF16.div(unit, b1, norm), GF16.div(unit, b2, norm)];
        from_coefficients(unit, inverse)
    }
}

#[inline(always)]
fn coefficients<U: Unit>(lanes: Lanes<U, u16>) -> [Vector<U>; 3] {
    let [a0, a1] = lanes.unit.nibbles(lanes.low);
    [a0, a1, lanes.high]
}

#[inline(always)]
fn from_coefficients<U: Unit>(unit: U, [a0, a1, a2]: [Vector<U>; 3]) -> Lanes<U, u16> {
    // Row 0x10 moves a nibble up, in one instruction where x86's byte shift takes two.
    Lanes::new(unit, a0 ^ unit.look_up(&PAIRS[0x10], a1), a2)
}

#[inline(always)]
fn times_cube<U: Unit>(unit: U, nibbles: Vector<U>) -> Vector<U> {
    unit.look_up(&PAIRS[usize::from(CUBE_OF_Y)], nibbles)
}
