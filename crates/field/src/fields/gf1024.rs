//! GF(2^10), as pairs of elements of GF(32).

use crate::kernels::products::Products;
use crate::kernels::small::SmallField;
use crate::kernels::{Kernels, Tables, forward_kernels};
use crate::logs::{Logs, Quadratic};
use crate::modular::span;
use crate::simd::lanes::{Lanes, Matrix};
use crate::simd::unit::Unit;
use crate::{Field, Locators};

/// GF(2^10) as GF(32)`[y]` modulo y² + y + 1, where GF(32) is modulo x^5 + x^2 + 1.
///
/// Bits 5 to 9 of a symbol are the coefficient of y. It needs no set-up and no heap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gf1024;

static TOWER: Quadratic<32> = Quadratic { base: Logs::new(0x25), norm: 1 };

static GF32: SmallField<2> = SmallField::new(&TOWER.base);

const GENERATOR: u16 = 0x26;

static LOCATORS: Locators<[u16; 3 * 1024]> = Locators::new(span::<1024>(&columns(GENERATOR)));

/// Entry `[nibble][byte][value]` is a byte of the product with that value of that nibble.
type Multiplier = [[[u8; 16]; 2]; 3];

/// Multiplication by each a₀, and by each a₁y.
static MULTIPLIERS: [[Multiplier; 32]; 2] = {
    let mut multipliers = [[[[[0; 16]; 2]; 3]; 32]; 2];
    let mut coefficient = 0;
    while coefficient < 32 {
        multipliers[0][coefficient] = multiplier(coefficient as u16);
        multipliers[1][coefficient] = multiplier((coefficient as u16) << 5);
        coefficient += 1;
    }
    multipliers
};

/// The products of `factor` with each bit of a symbol, and zeros to fill three nibbles.
const fn columns(factor: u16) -> [u16; 12] {
    let (mut columns, mut bit) = ([0; 12], 0);
    while bit < 10 {
        columns[bit] = TOWER.mul(factor, 1 << bit);
        bit += 1;
    }
    columns
}

const fn multiplier(factor: u16) -> Multiplier {
    let (mut multiplier, columns, mut nibble) = ([[[0; 16]; 2]; 3], columns(factor), 0);
    while nibble < 3 {
        let (products, mut value) = (span::<16>(columns.split_at(4 * nibble).1), 0);
        while value < 16 {
            multiplier[nibble][0][value] = products[value] as u8;
            multiplier[nibble][1][value] = (products[value] >> 8) as u8;
            value += 1;
        }
        nibble += 1;
    }
    multiplier
}

impl Field for Gf1024 {
    type Symbol = u16;

    #[inline]
    fn bits(&self) -> u32 {
        10
    }

    fn generator(&self) -> u16 {
        GENERATOR
    }

    #[inline(always)]
    fn mul(&self, a: u16, b: u16) -> u16 {
        TOWER.mul(a, b)
    }

    #[inline]
    fn inv(&self, a: u16) -> u16 {
        TOWER.inv(a)
    }

    #[inline]
    fn locators(&self) -> Option<&'static Locators> {
        LOCATORS.unless_firmware()
    }

    forward_kernels!(field => Kernels::best(field));
}

impl Tables for Gf1024 {
    type Products = Self;

    const GFNI: bool = false;

    #[inline(always)]
    fn multiplier<U: Unit>(&self, unit: U, factor: u16) -> Matrix<U> {
        let low = &MULTIPLIERS[0][usize::from(factor) % 32];
        let high = &MULTIPLIERS[1][usize::from(factor >> 5) % 32];
        Matrix::of_nibbles(
            #[inline(always)]
            |nibble, byte| unit.table(&low[nibble][byte]) ^ unit.table(&high[nibble][byte]),
        )
    }

    #[inline(always)]
    fn products(&self) -> Option<&Self> {
        Some(self)
    }
}

/// In the working basis each register holds one coefficient.
impl Products<u16> for Gf1024 {
    #[inline(always)]
    fn enter<U: Unit>(&self, lanes: Lanes<U, u16>) -> Lanes<U, u16> {
        let Lanes { unit, low, high, .. } = lanes;
        Lanes::new(unit, low & unit.splat(31), (low >> 5) ^ (high << 3))
    }

    #[inline(always)]
    fn leave<U: Unit>(&self, lanes: Lanes<U, u16>) -> Lanes<U, u16> {
        let Lanes { unit, low, high, .. } = lanes;
        Lanes::new(unit, low ^ (high << 5), high >> 3)
    }

    /// Karatsuba's three products.
    #[inline(always)]
    fn mul<U: Unit>(&self, a: Lanes<U, u16>, b: Lanes<U, u16>) -> Lanes<U, u16> {
        let unit = a.unit;
        let low = GF32.mul(unit, a.low, b.low);
        let high = GF32.mul(unit, a.high, b.high);
        let mixed = GF32.mul(unit, a.low ^ a.high, b.low ^ b.high);
        Lanes::new(unit, low ^ high, low ^ mixed)
    }

    /// The conjugate over the norm.
    #[inline(always)]
    fn inv<U: Unit>(&self, lanes: Lanes<U, u16>) -> Lanes<U, u16> {
        let Lanes { unit, low, high, .. } = lanes;
        let norm = GF32.mul(unit, low, low ^ high) ^ GF32.mul(unit, high, high);
        Lanes::new(unit, GF32.div(unit, low ^ high, norm), GF32.div(unit, high, norm))
    }
}
