//! Vectors of symbols.
//!
//! Low and high bytes sit in separate registers, so every instruction does full work. For one-byte
//! symbols the high register is never stored, and the compiler drops it.

use core::marker::PhantomData;
use core::ops::BitXor;

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::prelude::*;

use super::unit::{Map, Unit, Vector};
use crate::byte_field::ByteField;
use crate::fixed::NORM_OF_Y;
use crate::{Field, LinearMap, Symbol};

/// [`Unit::LANES`] symbols.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<U: Unit, S> {
    unit: U,
    low: Vector<U>,
    high: Vector<U>,
    symbol: PhantomData<S>,
}

impl<U: Unit, S: Symbol> Lanes<U, S> {
    const WIDE: bool = S::BITS == 16;

    #[inline(always)]
    fn new(unit: U, low: Vector<U>, high: Vector<U>) -> Self {
        Self { unit, low, high, symbol: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn splat(unit: U, symbol: S) -> Self {
        Self::new(unit, unit.splat(symbol.index() as u8), unit.splat((symbol.index() >> 8) as u8))
    }

    /// The symbols numbered from `first`, wrapping at the end of the field.
    #[inline(always)]
    pub(crate) fn count_from(unit: U, field: &ByteField, first: usize) -> Self {
        let (low, high) = (unit.splat(first as u8) + unit.count(), unit.splat((first >> 8) as u8));
        let high = low.simd_lt(unit.count()).select(high + unit.splat(1), high);
        Self::new(unit, low & unit.splat((field.order() - 1) as u8), high)
    }

    /// Loads at most [`Unit::LANES`] symbols, padded with zeros.
    #[inline(always)]
    pub(crate) fn load(unit: U, symbols: &[S]) -> Self {
        let bytes: &[u8] = cast_slice(symbols);
        let (first, second) = bytes.split_at(bytes.len().min(U::LANES));
        let (first, second) = if symbols.len() == U::LANES {
            let first = Vector::<U>::from_slice(unit.simd(), first);
            (first, if Self::WIDE { Vector::<U>::from_slice(unit.simd(), second) } else { first })
        } else {
            let first = unit.load_part(first);
            (first, if Self::WIDE { unit.load_part(second) } else { first })
        };
        let (low, high) = if Self::WIDE { first.deinterleave(second) } else { (first, second) };
        Self::new(unit, low, high)
    }

    /// Stores at most [`Unit::LANES`] symbols.
    #[inline(always)]
    pub(crate) fn store(self, symbols: &mut [S]) {
        self.write::<false>(symbols);
    }

    /// Adds to at most [`Unit::LANES`] symbols, which need not be split into bytes for it.
    #[inline(always)]
    pub(crate) fn add_to(self, symbols: &mut [S]) {
        self.write::<true>(symbols);
    }

    #[inline(always)]
    fn write<const ADD: bool>(self, symbols: &mut [S]) {
        let whole = symbols.len() == U::LANES;
        let bytes: &mut [u8] = cast_slice_mut(symbols);
        if Self::WIDE {
            let (first, second) = self.low.interleave(self.high);
            let (head, tail) = bytes.split_at_mut(bytes.len().min(U::LANES));
            write::<U, ADD>(self.unit, first, head, whole);
            write::<U, ADD>(self.unit, second, tail, whole);
        } else {
            write::<U, ADD>(self.unit, self.low, bytes, whole);
        }
    }

    /// The sum of all lanes.
    #[inline(always)]
    pub(crate) fn sum(self) -> S {
        let sum = |bytes: Vector<U>| bytes.as_slice().iter().fold(0, |sum, byte| sum ^ byte);
        S::from_index(u16::from_le_bytes([sum(self.low), sum(self.high)]).into())
    }

    #[inline(always)]
    pub(crate) fn map(self, Matrix([low, high]): Matrix<U>) -> Self {
        let unit = self.unit;
        if !Self::WIDE {
            return Self::new(unit, unit.apply(low[0], self.low), self.high);
        }
        Self::new(
            unit,
            unit.apply(low[0], self.low) ^ unit.apply(low[1], self.high),
            unit.apply(high[0], self.low) ^ unit.apply(high[1], self.high),
        )
    }

    /// Changes to the unit's working basis.
    #[inline(always)]
    pub(crate) fn enter(self, field: &ByteField) -> Self {
        Self::new(self.unit, self.unit.enter(field, self.low), self.unit.enter(field, self.high))
    }

    /// Changes back from the working basis.
    #[inline(always)]
    pub(crate) fn leave(self, field: &ByteField) -> Self {
        Self::new(self.unit, self.unit.leave(field, self.low), self.unit.leave(field, self.high))
    }

    /// The products in the working basis. Two bytes make an element of [`crate::Gf65536`].
    #[inline(always)]
    pub(crate) fn mul(self, field: &ByteField, other: Self) -> Self {
        let unit = self.unit;
        let low = unit.mul(field, self.low, other.low);
        if !Self::WIDE {
            return Self::new(unit, low, self.high);
        }
        let high = unit.mul(field, self.high, other.high);
        let mixed = unit.mul(field, self.low ^ self.high, other.low ^ other.high);
        Self::new(unit, low ^ unit.scale(field, high, NORM_OF_Y), low ^ mixed)
    }

    /// The inverses in the working basis: the conjugate over the norm.
    #[inline(always)]
    pub(crate) fn inv(self, field: &ByteField) -> Self {
        let Self { unit, low, high, .. } = self;
        if !Self::WIDE {
            return Self::new(unit, unit.inv(field, low), high);
        }
        let norm = unit.mul(field, low, low ^ high)
            ^ unit.scale(field, unit.mul(field, high, high), NORM_OF_Y);
        let inverse = unit.inv(field, norm);
        Self::new(unit, unit.mul(field, low ^ high, inverse), unit.mul(field, high, inverse))
    }
}

impl<U: Unit, S: Symbol> BitXor for Lanes<U, S> {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self::new(self.unit, self.low ^ other.low, self.high ^ other.high)
    }
}

#[inline(always)]
fn write<U: Unit, const ADD: bool>(unit: U, vector: Vector<U>, bytes: &mut [u8], whole: bool) {
    match (whole, ADD) {
        (true, true) => (vector ^ Vector::<U>::from_slice(unit.simd(), bytes)).store_slice(bytes),
        (true, false) => vector.store_slice(bytes),
        (false, true) => unit.store_part(vector ^ unit.load_part(bytes), bytes),
        (false, false) => unit.store_part(vector, bytes),
    }
}

/// A [`LinearMap`] in registers. Block `[i][j]` takes byte j of the input to byte i of the output.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<U: Unit>(pub(crate) [[Map<U>; 2]; 2]);

impl<U: Unit> Matrix<U> {
    #[inline(always)]
    pub(crate) fn of<S>(unit: U, map: &LinearMap<S>) -> Self {
        let [[a, b], [c, d]] = &map.blocks;
        Self([[unit.prepare(a), unit.prepare(b)], [unit.prepare(c), unit.prepare(d)]])
    }
}

impl<U: Unit> BitXor for Matrix<U> {
    type Output = Self;

    #[inline(always)]
    fn bitxor(mut self, other: Self) -> Self {
        let others = other.0.as_flattened().as_flattened();
        for (own, &other) in self.0.as_flattened_mut().as_flattened_mut().iter_mut().zip(others) {
            *own ^= other;
        }
        self
    }
}
