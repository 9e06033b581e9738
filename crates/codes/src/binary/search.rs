//! Information-set decoding, one word to a vector lane.
//!
//! The code has S disjoint information sets, and t = ⌊(d − 1)/2⌋ errors are to be found. Stage j
//! re-encodes set j mod S under every error pattern of weight ⌊j/S⌋. An error that survives stages
//! 0 to t has at least one more bit in some set for each of them, so its weight exceeds t. Stage 0
//! is [`systematic::decode`](super::systematic::decode).
//!
//! The same count holds limb by limb. Let s(l) stages have their set in limb l, so that the s(l) add
//! up to t + 1. An error of weight at most t has fewer than s(l) bits in some limb l, and then one
//! of those s(l) stages finds it. So a stage may drop every pattern that leaves s(l) or more errors
//! in its own limb, and seldom has to look at the other limbs.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use streamcode_field::simd_level;

use super::packing::load;
use super::{BATCH, BinaryCode, systematic};

/// A codeword or received word in each lane.
type Words<V, const LIMBS: usize> = [<V as Simd>::u64s; LIMBS];

/// The sum of the `rows` that each lane's low bits select.
#[inline(always)]
fn combine<V: Simd, const LIMBS: usize>(
    simd: V,
    rows: &[[u64; LIMBS]],
    mut bits: V::u64s,
) -> Words<V, LIMBS> {
    let zero = V::u64s::splat(simd, 0);
    let mut sum = [zero; LIMBS];
    for row in rows {
        let selected = zero - (bits & V::u64s::splat(simd, 1));
        for (sum, &limb) in sum.iter_mut().zip(row) {
            *sum ^= selected & V::u64s::splat(simd, limb);
        }
        bits >>= 1;
    }
    sum
}

/// Decodes a batch of words. `units` are the code's [`unit_messages`].
pub(super) fn decode<const LIMBS: usize>(
    code: &BinaryCode,
    units: &[u16],
    packed: &[u8],
    symbols: &mut [u16],
    margins: &mut [u8],
) {
    systematic::decode(code, packed, symbols, margins);
    if margins.contains(&0) {
        dispatch!(simd_level(), simd => stages::<_, LIMBS>(simd, code, units, packed, symbols, margins));
    }
}

/// Corrects the words whose margin is 0.
#[inline(always)]
fn stages<V: Simd, const LIMBS: usize>(
    simd: V,
    code: &BinaryCode,
    units: &[u16],
    packed: &[u8],
    symbols: &mut [u16],
    margins: &mut [u8],
) {
    let (sets, radius) = (code.length / code.dimension, u64::from(code.distance - 1) / 2);
    let (mut pending, mut remaining) = ([0; BATCH], 0);
    for (word, &margin) in margins.iter().enumerate() {
        pending[remaining] = word as u8;
        remaining += usize::from(margin == 0);
    }
    let mut set_rows = [[0; LIMBS]; 16];
    for stage in 1..=radius as usize {
        let start = stage % sets * code.dimension;
        let rows = rows_for_set(simd, code, units, start, &mut set_rows);
        let sieve = Sieve::new(code, start / 64);
        let mut undecided = 0;
        for first in (0..remaining).step_by(V::u64s::LEN) {
            // Lanes past `remaining` repeat the last word.
            let word_in = |lane: usize| usize::from(pending[(first + lane).min(remaining - 1)]);
            let mut received = [V::u64s::splat(simd, code.limb_mask()); LIMBS];
            for (limb, received) in received.iter_mut().enumerate() {
                *received &= V::u64s::from_fn(
                    simd,
                    #[inline(always)]
                    |lane| load(packed, word_in(lane) * code.length + 64 * limb),
                );
            }
            let mut errors = combine(simd, rows, received[start / 64] >> (start % 64) as u32);
            errors.iter_mut().zip(received).for_each(|(errors, received)| *errors ^= received);
            let lightest = lightest_error(simd, rows, errors, stage / sets, sieve);
            let missed = (lightest >> 16).simd_gt(V::u64s::splat(simd, radius));
            let (zero, distance) =
                (V::u64s::splat(simd, 0), V::u64s::splat(simd, code.distance.into()));
            let error = missed.select(zero, lightest);
            let margin = missed.select(zero, distance - (lightest >> 16 << 1));
            for lane in 0..V::u64s::LEN.min(remaining - first) {
                let word = pending[first + lane];
                symbols[usize::from(word)] ^= error[lane] as u16 & code.symbol_mask();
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

/// The generator that is systematic on the information set from coordinate `start`.
#[inline(always)]
fn rows_for_set<'a, V: Simd, const LIMBS: usize>(
    simd: V,
    code: &BinaryCode,
    units: &[u16],
    start: usize,
    rows: &'a mut [[u64; LIMBS]; 16],
) -> &'a [[u64; LIMBS]] {
    let generator = code.generator.as_chunks().0;
    if start == 0 {
        return generator;
    }
    let rows = &mut rows[..code.dimension];
    let messages = units[start..].chunks(V::u64s::LEN);
    for (rows, messages) in rows.chunks_mut(V::u64s::LEN).zip(messages) {
        let messages = V::u64s::from_fn(
            simd,
            #[inline(always)]
            |lane| messages.get(lane).map_or(0, |&message| message.into()),
        );
        let words = combine(simd, generator, messages);
        for (lane, row) in rows.iter_mut().enumerate() {
            *row = core::array::from_fn(|limb| words[limb][lane]);
        }
    }
    rows
}

/// The test that an error must pass in the limb of a stage's information set.
#[derive(Clone, Copy)]
struct Sieve {
    limb: usize,
    /// The limb has fewer errors than this.
    stages: u32,
}

impl Sieve {
    #[inline(always)]
    fn new(code: &BinaryCode, limb: usize) -> Self {
        let (sets, stages) = (code.length / code.dimension, usize::from(code.distance).div_ceil(2));
        let own = (0..sets).filter(|set| set * code.dimension / 64 == limb);
        Self { limb, stages: own.map(|set| (stages + sets - 1 - set) / sets).sum::<usize>() as u32 }
    }

    /// Whether some lane of `errors`, plus one of the `rows`, passes. `errors` is the sieve's limb.
    #[inline(always)]
    fn passes_any<V: Simd, const LIMBS: usize>(
        self,
        simd: V,
        errors: V::u64s,
        rows: &[[u64; LIMBS]],
    ) -> bool {
        let mut least = V::u64s::splat(simd, u32::MAX.into());
        for row in rows {
            least = min::<V>(
                least,
                (errors ^ V::u64s::splat(simd, row[self.limb % LIMBS])).count_ones(),
            );
        }
        least.simd_lt(V::u64s::splat(simd, self.stages.into())).any_true()
    }
}

/// The lightest of `errors` plus any `count` of the rows, as its weight above its lowest 16 bits.
/// Those that fail the `sieve` may be left out.
#[inline(always)]
fn lightest_error<V: Simd, const LIMBS: usize>(
    simd: V,
    rows: &[[u64; LIMBS]],
    errors: Words<V, LIMBS>,
    count: usize,
    sieve: Sieve,
) -> V::u64s {
    if count == 0 {
        return rank::<V, LIMBS>(simd, errors);
    }
    let limb = sieve.limb % LIMBS;
    let own_errors = errors[limb];
    let mut lightest = V::u64s::splat(simd, u32::MAX.into());
    // The rows other than the lowest run through the subsets of their size, in Gosper's order.
    let mut upper: u32 = (1 << (count - 1)) - 1;
    loop {
        let lower = &rows[..rows.len().min(upper.trailing_zeros() as usize)];
        let own = chosen(rows, upper).fold(0, |sum, row| sum ^ row[limb]);
        if LIMBS == 1 || sieve.passes_any(simd, own_errors ^ V::u64s::splat(simd, own), lower) {
            let mut partial = errors;
            for row in chosen(rows, upper) {
                partial = plus(simd, partial, row);
            }
            for row in lower {
                lightest = min::<V>(lightest, rank::<V, LIMBS>(simd, plus(simd, partial, row)));
            }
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

/// The rows whose bits are set in `subset`.
#[inline(always)]
fn chosen<T>(rows: &[T], mut subset: u32) -> impl Iterator<Item = &T> {
    core::iter::from_fn(move || {
        let row = rows.get(subset.trailing_zeros() as usize)?;
        subset &= subset - 1;
        Some(row)
    })
}

/// Ranks and weights fit 32 bits, and every vector unit has a 32-bit minimum.
#[inline(always)]
fn min<V: Simd>(a: V::u64s, b: V::u64s) -> V::u64s {
    a.bitcast::<V::u32s>().min(b.bitcast::<V::u32s>()).bitcast()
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

/// For each coordinate of an information set, the message whose codeword has that bit and no other
/// of the set. A singular set fails the build.
pub(super) const fn unit_messages<const COORDINATES: usize>(
    generator: &[u64],
    dimension: usize,
) -> [u16; COORDINATES] {
    let limbs = generator.len() / dimension;
    let mut messages = [0; COORDINATES];
    let mut start = 0;
    while start < COORDINATES {
        // Gauss–Jordan elimination, with the set's bits below the message that gives them.
        let mut rows = [0u32; 16];
        let mut i = 0;
        while i < dimension {
            let bits = generator[i * limbs + start / 64] >> (start % 64);
            rows[i] = (bits & ((1 << dimension) - 1)) as u32 | 1 << (16 + i);
            i += 1;
        }
        let mut column = 0;
        while column < dimension {
            let mut pivot = column;
            while rows[pivot] >> column & 1 == 0 {
                pivot += 1;
            }
            rows.swap(column, pivot);
            i = 0;
            while i < dimension {
                if i != column && rows[i] >> column & 1 == 1 {
                    rows[i] ^= rows[column];
                }
                i += 1;
            }
            column += 1;
        }
        i = 0;
        while i < dimension {
            messages[start + i] = (rows[i] >> 16) as u16;
            i += 1;
        }
        start += dimension;
    }
    messages
}
