//! Vectors of symbols.
//!
//! Low and high bytes sit in separate registers, so every instruction does full work. For one-byte
//! symbols the high register is never stored, and the compiler drops it.

use core::marker::PhantomData;
use core::ops::{BitXor, Range};

use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};
use fearless_simd::prelude::*;

use super::byte_map::Blocks;
use super::unit::{Map, Unit, Vector};
use crate::Symbol;

/// Covers `0..count` with whole vectors and then, if needed, a part of one.
#[inline(always)]
pub(crate) fn each_vector<U: Unit>(count: usize, mut visit: impl FnMut(Range<usize>)) {
    for index in 0..count / U::LANES {
        visit(index * U::LANES..index * U::LANES + U::LANES);
    }
    let rest = count % U::LANES;
    if rest != 0 {
        visit(count - rest..count);
    }
}

/// [`Unit::LANES`] symbols.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<U: Unit, S> {
    pub(crate) unit: U,
    pub(crate) low: Vector<U>,
    pub(crate) high: Vector<U>,
    symbol: PhantomData<S>,
}

impl<U: Unit, S: Symbol> Lanes<U, S> {
    const WIDE: bool = S::BITS == 16;

    #[inline(always)]
    pub(crate) fn new(unit: U, low: Vector<U>, high: Vector<U>) -> Self {
        Self { unit, low, high, symbol: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn splat(unit: U, symbol: S) -> Self {
        Self::new(unit, unit.splat(symbol.index() as u8), unit.splat((symbol.index() >> 8) as u8))
    }

    /// The symbols numbered from `first`, wrapping at the end of a field of `order` elements.
    #[inline(always)]
    pub(crate) fn count_from(unit: U, order: usize, first: usize) -> Self {
        let (low, high) = (unit.splat(first as u8) + unit.count(), unit.splat((first >> 8) as u8));
        let carry = unit.count().saturating_sub(unit.splat(!first as u8)).min(unit.splat(1));
        let last = Self::splat(unit, S::from_index(order - 1));
        Self::new(unit, low & last.low, (high + carry) & last.high)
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
    pub(crate) fn map(self, matrix: Matrix<U>) -> Self {
        let unit = self.unit;
        let [low, high] = matrix.blocks;
        if !Self::WIDE {
            return Self::new(unit, unit.apply(low[0], self.low), self.high);
        }
        Self::new(
            unit,
            unit.apply(low[0], self.low) ^ matrix.apply_to_high(unit, low[1], self.high),
            unit.apply(high[0], self.low) ^ matrix.apply_to_high(unit, high[1], self.high),
        )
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

    /// Loads [`PIECE`] bytes or more, but fewer symbols than there are lanes, as pieces that overlap.
    ///
    /// Some symbols land in several lanes, so this suits only work that treats all lanes alike.
    #[inline(always)]
    pub(crate) fn load_overlapping(unit: U, symbols: &[S]) -> Self {
        let bytes: &[u8] = cast_slice(symbols);
        if Self::WIDE && bytes.len() >= U::LANES {
            let first = Vector::<U>::from_slice(unit.simd(), &bytes[..U::LANES]);
            let last = Vector::<U>::from_slice(unit.simd(), &bytes[bytes.len() - U::LANES..]);
            return Self(Lanes::new(unit, first, last));
        }
        let pieces = <U::Simd as Simd>::u64s::from_fn(
            unit.simd(),
            #[inline(always)]
            |index| pod_read_unaligned(&bytes[piece(index, bytes.len())]),
        );
        Self(Lanes::new(unit, pieces.to_bytes(), pieces.to_bytes()))
    }

    /// Undoes [`Self::load_overlapping`].
    #[inline(always)]
    pub(crate) fn store_overlapping(self, symbols: &mut [S]) {
        let Lanes { low: first, high: last, .. } = self.0;
        let bytes: &mut [u8] = cast_slice_mut(symbols);
        let length = bytes.len();
        if Self::WIDE && length >= U::LANES {
            first.store_slice(&mut bytes[..U::LANES]);
            return last.store_slice(&mut bytes[length - U::LANES..]);
        }
        for (index, value) in first.as_slice().as_chunks::<PIECE>().0.iter().enumerate() {
            bytes[piece(index, length)].copy_from_slice(value);
        }
    }

    #[inline(always)]
    pub(crate) fn split(self) -> Lanes<U, S> {
        let Lanes { unit, low: first, high: second, .. } = self.0;
        let (low, high) = if Self::WIDE { first.deinterleave(second) } else { (first, second) };
        Lanes::new(unit, low, high)
    }
}

/// The bytes in the narrowest lane that [`Packed::load_overlapping`] fills at once.
pub(crate) const PIECE: usize = size_of::<u64>();

/// Piece number `index` of `length` bytes. One that would pass the end is moved back.
#[inline(always)]
fn piece(index: usize, length: usize) -> Range<usize> {
    let start = (index * PIECE).min(length - PIECE);
    start..start + PIECE
}

impl<U: Unit, S: Symbol> BitXor for Packed<U, S> {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

/// A [`LinearMap`](crate::LinearMap) in registers.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<U: Unit> {
    /// Block `[i][j]` takes byte j of the input to byte i of the output.
    blocks: [[Map<U>; 2]; 2],
    /// Whether the input has only three nibbles. Inlining makes it a constant.
    narrow: bool,
}

impl<U: Unit> Matrix<U> {
    #[inline(always)]
    pub(crate) fn new(blocks: [[Map<U>; 2]; 2]) -> Self {
        Self { blocks, narrow: false }
    }

    #[inline(always)]
    pub(crate) fn of(unit: U, blocks: &Blocks) -> Self {
        let [[a, b], [c, d]] = blocks;
        Self::new([[unit.prepare(a), unit.prepare(b)], [unit.prepare(c), unit.prepare(d)]])
    }

    /// A map on 12 bits, for a unit of shuffles, from the `table` of each nibble and output byte.
    #[inline(always)]
    pub(crate) fn of_nibbles(table: impl Fn(usize, usize) -> Vector<U>) -> Self {
        debug_assert!(!U::MULTIPLIES, "GFNI takes bit matrices");
        let low = [[table(0, 0), table(1, 0)], [table(2, 0); 2]];
        let high = [[table(0, 1), table(1, 1)], [table(2, 1); 2]];
        Self { blocks: [low, high], narrow: true }
    }

    #[inline(always)]
    fn apply_to_high(self, unit: U, block: Map<U>, bytes: Vector<U>) -> Vector<U> {
        if self.narrow {
            block[0].swizzle_dyn_within_blocks(bytes)
        } else {
            unit.apply(block, bytes)
        }
    }
}

impl<U: Unit> BitXor for Matrix<U> {
    type Output = Self;

    #[inline(always)]
    fn bitxor(mut self, other: Self) -> Self {
        let others = other.blocks.as_flattened().as_flattened();
        for (own, &other) in
            self.blocks.as_flattened_mut().as_flattened_mut().iter_mut().zip(others)
        {
            *own ^= other;
        }
        self
    }
}
