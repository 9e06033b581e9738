//! Encoding and information-set decoding, one word to a vector lane.
//!
//! The code has S disjoint information sets, and t = ⌊(d − 1)/2⌋ errors are to be found. Stage j
//! re-encodes set j mod S under every error pattern of weight ⌊j/S⌋. An error that survives stages
//! 0 to t has at least one more bit in some set for each of them, so its weight exceeds t.

use fearless_simd::prelude::*;
use streamcode_field::Symbol;

use super::BinaryCode;
use super::packing::{Packer, load};

/// Words decoded together. They share the set-up of each stage, and fill the lanes of the later ones.
const BATCH: usize = u64::BITS as usize;
const MOST_LANES: usize = 8;

/// A codeword or received word in each lane.
type Words<V, const LIMBS: usize> = [<V as Simd>::u64s; LIMBS];

/// The sum of the `rows` that each lane's low bits select.
#[inline(always)]
fn combine<V: Simd, const LIMBS: usize>(
    simd: V,
    rows: &[[u64; LIMBS]],
    bits: V::u64s,
) -> Words<V, LIMBS> {
    let zero = V::u64s::splat(simd, 0);
    let mut sum = [zero; LIMBS];
    for (bit, row) in rows.iter().enumerate() {
        let unselected = (bits & V::u64s::splat(simd, 1 << bit)).simd_eq(zero);
        for (sum, &limb) in sum.iter_mut().zip(row) {
            *sum = unselected.select(*sum, *sum ^ V::u64s::splat(simd, limb));
        }
    }
    sum
}

/// The generator's rows, with their count known to the compiler.
#[inline(always)]
fn generator<S: Symbol, const LIMBS: usize>(code: &BinaryCode) -> &[[u64; LIMBS]] {
    &code.generator.as_chunks().0[..8 * size_of::<S>()]
}

#[inline(always)]
fn widen<V: Simd, S: Symbol>(simd: V, symbols: &[S]) -> V::u64s {
    let mut lanes = [0; MOST_LANES];
    match symbols.get(..V::u64s::LEN) {
        Some(full) => {
            lanes.iter_mut().zip(full).for_each(|(lane, symbol)| *lane = symbol.index() as u64)
        }
        None => {
            lanes.iter_mut().zip(symbols).for_each(|(lane, symbol)| *lane = symbol.index() as u64)
        }
    }
    V::u64s::from_slice(simd, &lanes[..V::u64s::LEN])
}

#[inline(always)]
pub(super) fn encode<V: Simd, S: Symbol, const LIMBS: usize>(
    simd: V,
    code: &BinaryCode,
    symbols: &[S],
    packed: &mut [u8],
) {
    let mut packer = Packer::new(packed);
    let limb_bits = code.length.min(64);
    for symbols in symbols.chunks(V::u64s::LEN) {
        let words = combine(simd, generator::<S, LIMBS>(code), widen(simd, symbols));
        for lane in 0..symbols.len() {
            words.iter().for_each(|limbs| packer.push(limbs[lane], limb_bits));
        }
    }
}

#[inline(always)]
pub(super) fn decode<V: Simd, S: Symbol, const LIMBS: usize>(
    simd: V,
    code: &BinaryCode,
    packed: &[u8],
    symbols: &mut [S],
    margins: &mut [u8],
) {
    let dimension = 8 * size_of::<S>();
    let (sets, radius) = (code.length / dimension, u64::from(code.distance - 1) / 2);
    let limb_mask = V::u64s::splat(simd, u64::MAX >> (64 - code.length.min(64)));
    let mut set_rows = [[0; LIMBS]; 16];
    for (batch, (symbols, margins)) in
        symbols.chunks_mut(BATCH).zip(margins.chunks_mut(BATCH)).enumerate()
    {
        let packed = &packed[batch * (BATCH / 8) * code.length..];
        let mut pending: [u8; BATCH] = core::array::from_fn(|word| word as u8);
        let mut remaining = symbols.len();
        for stage in 0..=radius as usize {
            let start = stage % sets * dimension;
            let rows = if start == 0 {
                generator::<S, LIMBS>(code)
            } else {
                rows_for_set::<V, S, LIMBS>(simd, code, start, &mut set_rows)
            };
            let mut undecided = 0;
            for first in (0..remaining).step_by(V::u64s::LEN) {
                // Lanes past `remaining` repeat the last word.
                let word_in = |lane: usize| usize::from(pending[(first + lane).min(remaining - 1)]);
                let mut received = [limb_mask; LIMBS];
                for (limb, received) in received.iter_mut().enumerate() {
                    *received &= V::u64s::from_fn(
                        simd,
                        #[inline(always)]
                        |lane| load(packed, word_in(lane) * code.length + 64 * limb),
                    );
                }
                let mut errors = combine(simd, rows, received[start / 64] >> (start % 64) as u32);
                errors.iter_mut().zip(received).for_each(|(errors, received)| *errors ^= received);
                let lightest = lightest_error(simd, rows, errors, stage / sets);
                let missed = (lightest >> 16).simd_gt(V::u64s::splat(simd, radius));
                let zero = V::u64s::splat(simd, 0);
                let symbol = received[0] ^ missed.select(zero, lightest);
                let margin = missed.select(
                    zero,
                    V::u64s::splat(simd, code.distance.into()) - (lightest >> 16 << 1),
                );
                for lane in 0..V::u64s::LEN.min(remaining - first) {
                    let word = pending[first + lane];
                    symbols[usize::from(word)] = S::from_index(symbol[lane] as usize);
                    margins[usize::from(word)] = margin[lane] as u8;
                    pending[undecided] = word;
                    undecided += usize::from(margin[lane] == 0);
                }
            }
            remaining = undecided;
            if remaining == 0 {
                break;
            }
        }
    }
}

/// The generator that is systematic on the information set from coordinate `start`.
#[inline(always)]
fn rows_for_set<'a, V: Simd, S: Symbol, const LIMBS: usize>(
    simd: V,
    code: &BinaryCode,
    start: usize,
    rows: &'a mut [[u64; LIMBS]; 16],
) -> &'a [[u64; LIMBS]] {
    let rows = &mut rows[..8 * size_of::<S>()];
    for (rows, messages) in
        rows.chunks_exact_mut(V::u64s::LEN).zip(code.unit_messages[start..].chunks(V::u64s::LEN))
    {
        let words = combine(simd, generator::<S, LIMBS>(code), widen(simd, messages));
        for (lane, row) in rows.iter_mut().enumerate() {
            *row = core::array::from_fn(|limb| words[limb][lane]);
        }
    }
    rows
}

/// The lightest of `errors` plus any `count` of the rows, as its weight above its lowest 16 bits.
#[inline(always)]
fn lightest_error<V: Simd, const LIMBS: usize>(
    simd: V,
    rows: &[[u64; LIMBS]],
    errors: Words<V, LIMBS>,
    count: usize,
) -> V::u64s {
    if count == 0 {
        return rank::<V, LIMBS>(simd, errors);
    }
    let mut lightest = V::u64s::splat(simd, u32::MAX.into());
    // The rows other than the lowest run through the subsets of their size, in Gosper's order.
    let mut upper: u32 = (1 << (count - 1)) - 1;
    loop {
        let mut partial = errors;
        let mut rest = upper;
        while rest != 0 {
            partial = plus(simd, partial, &rows[rest.trailing_zeros() as usize]);
            rest &= rest - 1;
        }
        for row in &rows[..rows.len().min(upper.trailing_zeros() as usize)] {
            // Ranks fit 32 bits, and every vector unit has a 32-bit minimum.
            let rank: V::u32s = rank::<V, LIMBS>(simd, plus(simd, partial, row)).bitcast();
            lightest = rank.min(lightest.bitcast::<V::u32s>()).bitcast();
        }
        if upper == 0 {
            return lightest;
        }
        let carried = upper + (upper & upper.wrapping_neg());
        upper = carried | (upper ^ carried) >> (2 + upper.trailing_zeros());
        if upper >> rows.len() != 0 {
            return lightest;
        }
    }
}

#[inline(always)]
fn plus<V: Simd, const LIMBS: usize>(
    simd: V,
    mut words: Words<V, LIMBS>,
    row: &[u64; LIMBS],
) -> Words<V, LIMBS> {
    for (word, &limb) in words.iter_mut().zip(row) {
        *word ^= V::u64s::splat(simd, limb);
    }
    words
}

#[inline(always)]
fn rank<V: Simd, const LIMBS: usize>(simd: V, errors: Words<V, LIMBS>) -> V::u64s {
    let mut weight = V::u64s::splat(simd, 0);
    for limb in errors {
        weight += limb.count_ones();
    }
    weight << 16 | errors[0] & V::u64s::splat(simd, 0xffff)
}
