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
        let carry = unit.count().saturating_sub(unit.splat(!first as u8)).min(unit.splat(1));
        Self::new(unit, low & unit.splat((field.order() - 1) as u8), high + carry)
    }

    /// Loads at most [`Unit::LANES`] symbols, padded with zeros.
    #[inline(always)]
    pub(crate) fn load(unit: U, symbols: &[S]) -> Self {
        Packed::load(unit, symbols).split()
    }

    /// Stores at most [`Unit::LANES`] symbols.
    #[inline(always)]
    pub(crate) fn store(self, symbols: &mut [S]) {
        self.join().store(symbols);
    }

    /// Adds to at most [`Unit::LANES`] symbols, which need not be split into bytes for it.
    #[inline(always)]
    pub(crate) fn add_to(self, symbols: &mut [S]) {
        (self.join() ^ Packed::load(self.unit, symbols)).store(symbols);
    }

    #[inline(always)]
    pub(crate) fn join(self) -> Packed<U, S> {
        let (first, second) =
            if Self::WIDE { self.low.interleave(self.high) } else { (self.low, self.high) };
        Packed(Self::new(self.unit, first, second))
    }

    /// Takes lanes from the two in turn.
    #[inline(always)]
    pub(crate) fn interleave(self, other: Self) -> (Self, Self) {
        let (low, high) = (self.low.interleave(other.low), self.high.interleave(other.high));
        (Self::new(self.unit, low.0, high.0), Self::new(self.unit, low.1, high.1))
    }

    /// Undoes [`Self::interleave`].
    #[inline(always)]
    pub(crate) fn deinterleave(self, other: Self) -> (Self, Self) {
        let (low, high) = (self.low.deinterleave(other.low), self.high.deinterleave(other.high));
        (Self::new(self.unit, low.0, high.0), Self::new(self.unit, low.1, high.1))
    }

    /// Zeroes the lanes whose number has bit number `bit` clear.
    #[inline(always)]
    pub(crate) fn in_lanes_with(self, bit: usize) -> Self {
        let kept = self.unit.has_bit(self.unit.count(), bit);
        Self::new(self.unit, self.low & kept, self.high & kept)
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

/// [`Lanes`] with the bytes in the order of memory, where they can only be added.
#[derive(Clone, Copy)]
pub(crate) struct Packed<U: Unit, S>(Lanes<U, S>);

impl<U: Unit, S: Symbol> Packed<U, S> {
    const WIDE: bool = Lanes::<U, S>::WIDE;

    #[inline(always)]
    pub(crate) fn load(unit: U, symbols: &[S]) -> Self {
        let bytes: &[u8] = cast_slice(symbols);
        let (head, tail) = bytes.split_at(bytes.len().min(U::LANES));
        let (first, second) = if symbols.len() == U::LANES {
            let first = Vector::<U>::from_slice(unit.simd(), head);
            (first, if Self::WIDE { Vector::<U>::from_slice(unit.simd(), tail) } else { first })
        } else {
            let first = unit.load_part(head);
            (first, if Self::WIDE { unit.load_part(tail) } else { first })
        };
        Self(Lanes::new(unit, first, second))
    }

    #[inline(always)]
    pub(crate) fn store(self, symbols: &mut [S]) {
        let Lanes { unit, low: first, high: second, .. } = self.0;
        let whole = symbols.len() == U::LANES;
        let bytes: &mut [u8] = cast_slice_mut(symbols);
        let (head, tail) = bytes.split_at_mut(bytes.len().min(U::LANES));
        if whole {
            first.store_slice(head);
            if Self::WIDE {
                second.store_slice(tail);
            }
        } else {
            unit.store_part(first, head);
            if Self::WIDE {
                unit.store_part(second, tail);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn split(self) -> Lanes<U, S> {
        let Lanes { unit, low: first, high: second, .. } = self.0;
        let (low, high) = if Self::WIDE { first.deinterleave(second) } else { (first, second) };
        Lanes::new(unit, low, high)
    }
}

impl<U: Unit, S: Symbol> BitXor for Packed<U, S> {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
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
