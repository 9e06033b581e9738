//! The lowest levels of a [transform](super::transform) of one polynomial, all in registers.
//!
//! At these levels the two inputs of a butterfly would lie in the same vector. So a *leaf*, of up
//! to two vectors, is shuffled between levels. The top bit of a point's index selects its vector,
//! and interleaving the vectors rotates the bits of that index. Each level in turn then pairs a
//! lane of one vector with the same lane of the other, and the last rotation restores the order.
//!
//! The twiddle differs from lane to lane. At level i, the bits of the index above i have become the
//! lane's lowest bits, and each one that is set adds a constant, its *term*, to the twiddle.

use super::products::Products;
use super::tables::Tables;
use crate::Symbol;
use crate::butterflies::{Basis, LEVELS, butterfly};
use crate::simd::lanes::Lanes;
use crate::simd::unit::Unit;

/// The most levels that fit in two vectors.
const MOST_LEVELS: usize = 7;

pub(super) struct Leaves<'a, U: Unit, T: Tables> {
    unit: U,
    tables: &'a T,
    field: &'a T::Products,
    basis: &'a Basis<T::Symbol>,
    /// For each level, the sum of each lane's terms, in the working basis. Unused if [`Self::BY_TERMS`].
    offsets: [Lanes<U, T::Symbol>; MOST_LEVELS],
}

impl<'a, U: Unit, S: Symbol, T: Tables<Symbol = S>> Leaves<'a, U, T> {
    pub(super) const LEVELS: usize = U::LANES.ilog2() as usize + 1;

    /// Whether multiplying by each constant term is quicker than one lane-by-lane multiplication.
    /// The working basis is then the field's own.
    const BY_TERMS: bool = !U::MULTIPLIES && <T::Products as Products<S>>::SLOW_ON_SHUFFLES;

    #[inline(always)]
    pub(super) fn new(unit: U, tables: &'a T, field: &'a T::Products, basis: &'a Basis<S>) -> Self {
        let offsets = [Lanes::splat(unit, S::ZERO); MOST_LEVELS];
        let mut leaves = Self { unit, tables, field, basis, offsets };
        if !Self::BY_TERMS {
            for level in 0..Self::LEVELS {
                let mut offset = Lanes::splat(unit, S::ZERO);
                for (bit, row) in leaves.terms(level).iter().enumerate() {
                    offset = offset ^ Lanes::splat(unit, row[level]).in_lanes_with(bit);
                }
                leaves.offsets[level] = field.enter(offset);
            }
        }
        leaves
    }

    /// The terms of `level` are its entries in these rows.
    #[inline(always)]
    fn terms(&self, level: usize) -> &'a [[S; LEVELS]] {
        &self.basis[level + 1..Self::LEVELS]
    }

    /// `twiddles` are those of the first lane.
    #[inline(always)]
    pub(super) fn transform(&self, block: &mut [S], twiddles: &[S; LEVELS], inverse: bool) {
        let Self { unit, field, .. } = *self;
        let levels = block.len().ilog2() as usize;
        let (low, high) = block.split_at_mut(block.len().min(U::LANES));
        let is_pair = !high.is_empty();
        let first = field.enter(Lanes::load(unit, low));
        let mut pair = (first, if is_pair { field.enter(Lanes::load(unit, high)) } else { first });
        for turn in 0..Self::LEVELS {
            let level = if inverse { turn } else { Self::LEVELS - 1 - turn };
            if inverse {
                pair = pair.0.deinterleave(pair.1);
            }
            if level < levels {
                pair = butterfly(
                    pair.0,
                    pair.1,
                    inverse,
                    #[inline(always)]
                    |high| self.times_twiddles(high, level, twiddles[level]),
                );
            }
            if !inverse {
                pair = pair.0.interleave(pair.1);
            }
        }
        field.leave(pair.0).store(low);
        if is_pair {
            field.leave(pair.1).store(high);
        }
    }

    #[inline(always)]
    fn times_twiddles(&self, lanes: Lanes<U, S>, level: usize, first: S) -> Lanes<U, S> {
        let Self { unit, tables, field, .. } = *self;
        if const { !Self::BY_TERMS } {
            return field.mul(lanes, field.enter(Lanes::splat(unit, first)) ^ self.offsets[level]);
        }
        let mut product = lanes.map(tables.multiplier(unit, first));
        for (bit, row) in self.terms(level).iter().enumerate() {
            product = product ^ tables.mul_by_term(lanes, row[level]).in_lanes_with(bit);
        }
        product
    }
}
