//! Seeded inputs, and plain references that share no code with the crate.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_codes::{InnerCode, ReedSolomon};
use streamcode_field::{Field, Gf, Symbol};

use crate::{horner, sequences};

pub(crate) type Coins = Xoshiro256PlusPlus;

pub(crate) fn coins(seed: u64) -> Coins {
    Coins::seed_from_u64(seed)
}

pub(crate) fn small_field(bits: u32) -> Gf<u8> {
    Gf::with_bits(bits).unwrap()
}

pub(crate) fn symbols<S: Symbol>(rng: &mut Coins, order: usize, count: usize) -> Vec<S> {
    (0..count).map(|_| S::from_index(rng.random_range(0..order))).collect()
}

/// `count` distinct numbers below `bound`, in random order.
pub(crate) fn distinct(rng: &mut Coins, bound: usize, count: usize) -> Vec<usize> {
    let mut numbers: Vec<_> = (0..bound).collect();
    for i in 0..count {
        numbers.swap(i, rng.random_range(i..bound));
    }
    numbers[..count].to_vec()
}

/// Changes the symbol at each of `positions`.
pub(crate) fn damage<S: Symbol>(
    rng: &mut Coins,
    order: usize,
    word: &mut [S],
    positions: &[usize],
) {
    for &position in positions {
        word[position] ^= S::from_index(rng.random_range(1..order));
    }
}

pub(crate) fn differences<S: PartialEq>(a: &[S], b: &[S]) -> Vec<usize> {
    assert_eq!(a.len(), b.len());
    (0..a.len()).filter(|&i| a[i] != b[i]).collect()
}

/// The number of differences at positions that are not erased.
pub(crate) fn errors<S: PartialEq>(a: &[S], b: &[S], erasures: &[usize]) -> usize {
    (0..a.len()).filter(|i| a[*i] != b[*i] && !erasures.contains(i)).count()
}

/// A code at random points, with random multipliers.
pub(crate) fn random_code<F: Field>(
    rng: &mut Coins,
    field: &F,
    length: usize,
    dimension: usize,
) -> ReedSolomon<F> {
    let points = distinct(rng, field.order(), length);
    let points: Vec<_> = points.into_iter().map(F::Symbol::from_index).collect();
    let multipliers: Vec<_> =
        (0..length).map(|_| F::Symbol::from_index(rng.random_range(1..field.order()))).collect();
    ReedSolomon::generalised(field.clone(), &points, &multipliers, dimension).unwrap()
}

/// The codeword of a polynomial given from its highest degree down, by the definition.
pub(crate) fn codeword_of<F: Field>(code: &ReedSolomon<F>, f: &[F::Symbol]) -> Vec<F::Symbol> {
    let columns = code.points().iter().zip(code.multipliers());
    columns.map(|(&x, &v)| code.field().mul(v, horner(code.field(), f, x))).collect()
}

pub(crate) fn random_codeword<F: Field>(rng: &mut Coins, code: &ReedSolomon<F>) -> Vec<F::Symbol> {
    codeword_of(code, &symbols(rng, code.field().order(), code.dimension()))
}

pub(crate) fn codebook(code: &ReedSolomon<Gf<u8>>) -> Vec<Vec<u8>> {
    sequences(code.field().order(), code.dimension()).map(|f| codeword_of(code, &f)).collect()
}

/// Takes each letter from one of `sources`, at random.
pub(crate) fn mix<S: Copy>(rng: &mut Coins, sources: &[Vec<S>]) -> Vec<S> {
    (0..sources[0].len()).map(|i| sources[rng.random_range(0..sources.len())][i]).collect()
}

/// Lays out whole blocks of `code`, given a letter to a byte. Padding bits are set, since nothing
/// may read them.
pub(crate) fn pack(code: &dyn InnerCode, letters: &[u8]) -> Vec<u8> {
    if code.letter_bits() > 1 {
        return letters.to_vec();
    }
    let bytes = letters.chunks(code.length()).flat_map(|block| block.chunks(8));
    bytes.map(|bits| bits.iter().rfold(0xff, |byte, bit| byte << 1 | bit)).collect()
}

/// The inverse of [`pack`].
pub(crate) fn unpack(code: &dyn InnerCode, bytes: &[u8]) -> Vec<u8> {
    if code.letter_bits() > 1 {
        return bytes.to_vec();
    }
    let blocks = bytes.chunks(code.block_bytes());
    blocks.flat_map(|block| (0..code.length()).map(|i| block[i / 8] >> (i % 8) & 1)).collect()
}

/// The blocks of `symbols`, a letter to a byte.
pub(crate) fn letters_of<S: Symbol>(code: &dyn InnerCode, symbols: &[S]) -> Vec<u8> {
    let mut bytes = vec![0x55; symbols.len() * code.block_bytes()];
    for (symbol, block) in symbols.iter().zip(bytes.chunks_mut(code.block_bytes())) {
        code.encode(symbol.index() as u16, block).unwrap();
    }
    unpack(code, &bytes)
}

/// Twice the errors, plus the erasures. All three slices have a letter to a byte.
pub(crate) fn cost(sent: &[u8], received: &[u8], erased: &[u8]) -> u64 {
    let letters = sent.iter().zip(received).zip(erased);
    letters.map(|((a, b), &erased)| if erased != 0 { 1 } else { 2 * u64::from(a != b) }).sum()
}

/// Gives a copy of `sent` exactly these errors and erasures, and returns it with its mask.
pub(crate) fn transmit(
    rng: &mut Coins,
    order: usize,
    sent: &[u8],
    errors: usize,
    erasures: usize,
) -> (Vec<u8>, Vec<u8>) {
    let (mut received, mut erased) = (sent.to_vec(), vec![0; sent.len()]);
    let positions = distinct(rng, sent.len(), errors + erasures);
    damage(rng, order, &mut received, &positions[..errors]);
    for &position in &positions[errors..] {
        received[position] = rng.random_range(0..order) as u8;
        erased[position] = rng.random_range(1..order) as u8;
    }
    assert_eq!(cost(sent, &received, &erased), (2 * errors + erasures) as u64);
    (received, erased)
}
