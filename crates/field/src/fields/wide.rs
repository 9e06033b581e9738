//! Fields of up to 16 bits in a polynomial basis, with logarithm tables.

use alloc::boxed::Box;
use alloc::vec;

use crate::kernels::{Kernels, Tables, forward_kernels};
use crate::simd::byte_tables::ByteField;
use crate::simd::lanes::Matrix;
use crate::simd::unit::Unit;
use crate::{Field, LinearMap, modular};

/// The tables behind `Gf<u16>`.
#[derive(Clone, Debug)]
pub(crate) struct WideField {
    bits: u32,
    /// Two periods, so that a sum of logarithms needs no reduction.
    exp: Box<[u16]>,
    log: Box<[u16]>,
    /// Multiplication by each value of each nibble of a factor.
    multipliers: [[LinearMap<u16>; 16]; 4],
}

impl WideField {
    /// `generator` must generate the field.
    pub(crate) fn new(polynomial: u32, generator: u16) -> Self {
        let times = |factor: u32| {
            LinearMap::from_fn(|bit: u16| modular::mul(factor, bit.into(), polynomial) as u16)
        };
        let (bits, step) = (polynomial.ilog2(), times(generator.into()));
        let units = (1 << bits) - 1;
        let (mut exp, mut log, mut power) = (vec![0; 2 * units], vec![0; units + 1], 1);
        for i in 0..units {
            (exp[i], exp[i + units], log[usize::from(power)]) = (power, power, i as u16);
            power = step.apply(power);
        }
        let multipliers =
            [0, 4, 8, 12].map(|shift| core::array::from_fn(|value| times((value as u32) << shift)));
        Self { bits, exp: exp.into(), log: log.into(), multipliers }
    }

    #[inline]
    fn log(&self, a: u16) -> usize {
        self.log[usize::from(a) & (self.log.len() - 1)].into()
    }
}

impl Field for WideField {
    type Symbol = u16;

    #[inline]
    fn bits(&self) -> u32 {
        self.bits
    }

    #[inline]
    fn generator(&self) -> u16 {
        self.exp[1]
    }

    #[inline]
    fn mul(&self, a: u16, b: u16) -> u16 {
        if a == 0 || b == 0 { 0 } else { self.exp[self.log(a) + self.log(b)] }
    }

    #[inline]
    fn inv(&self, a: u16) -> u16 {
        if a == 0 { 0 } else { self.exp[self.order() - 1 - self.log(a)] }
    }

    forward_kernels!(field => Kernels::best(field));
}

impl Tables for WideField {
    type Products = ByteField;

    const HAS_PRODUCTS: bool = false;

    #[inline(always)]
    fn multiplier<U: Unit>(&self, unit: U, factor: u16) -> Matrix<U> {
        let part = |i: usize| &self.multipliers[i][usize::from(factor >> (4 * i) & 15)].blocks;
        Matrix::of(unit, part(0))
            ^ Matrix::of(unit, part(1))
            ^ Matrix::of(unit, part(2))
            ^ Matrix::of(unit, part(3))
    }

    #[inline(always)]
    fn products(&self) -> Option<&ByteField> {
        None
    }
}
