//! Seeded tests of each property in the paper's two theorems on locally decodable codes.

mod advice;
mod encoding;
mod queries;
mod smooth;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Coins;
use streamcode_codes::Hadamard;
use streamcode_field::Gf;
use streamcode_ldc::{BinaryReedMuller, ReedMuller};

type Binary = BinaryReedMuller<Gf<u8>, Hadamard>;

fn coins(seed: u64) -> Coins {
    Coins::seed_from_u64(seed)
}

fn outer(bits: u32, variables: u32, degree: usize) -> ReedMuller<Gf<u8>> {
    ReedMuller::new(Gf::with_bits(bits).unwrap(), variables, degree).unwrap()
}

fn binary(bits: u32, variables: u32, degree: usize) -> Binary {
    Binary::new(outer(bits, variables, degree), Hadamard::augmented(bits).unwrap()).unwrap()
}

fn random_symbols(code: &ReedMuller<Gf<u8>>, rng: &mut Coins) -> Vec<u8> {
    let bits = streamcode_field::Field::bits(code.field());
    (0..code.dimension()).map(|_| rng.random::<u8>() >> (8 - bits)).collect()
}

fn random_bytes(code: &Binary, rng: &mut Coins) -> Vec<u8> {
    (0..code.dimension() / 8).map(|_| rng.random()).collect()
}

fn fetch(code: &Binary, word: &[u8], positions: impl Iterator<Item = u64>) -> Vec<u8> {
    let size = word.len() / code.outer().length() as usize;
    positions.flat_map(|at| &word[at as usize * size..][..size]).copied().collect()
}

fn bit(bytes: &[u8], index: u64) -> bool {
    bytes[index as usize / 8] >> (index % 8) & 1 == 1
}

fn differing_bits(a: &[u8], b: &[u8]) -> u64 {
    a.iter().zip(b).map(|(a, b)| u64::from((a ^ b).count_ones())).sum()
}

/// Ways to flip about `fraction` of a word's bits, up to a half.
#[derive(Clone, Copy, Debug)]
enum Damage {
    Noise,
    /// Random blocks come from another codeword.
    Blocks,
    /// The first blocks, a union of subspaces, come from another codeword.
    Prefix,
    /// Every bit moves towards another codeword with the same chance.
    Blend,
}

impl Damage {
    const ALL: [Self; 4] = [Self::Noise, Self::Blocks, Self::Prefix, Self::Blend];

    fn apply(self, code: &Binary, word: &[u8], fraction: f64, rng: &mut Coins) -> Vec<u8> {
        let other = code.encode(&random_bytes(code, rng)).unwrap();
        let size = word.len() / code.outer().length() as usize;
        let mut replaced = false;
        let mut damage = |(i, (&byte, &other)): (usize, (&u8, &u8))| {
            if i % size == 0 {
                replaced = match self {
                    Self::Prefix => (i as f64) < 2.0 * fraction * word.len() as f64,
                    _ => rng.random_bool(2.0 * fraction),
                };
            }
            let mut mask = |p| (0..8).fold(0, |mask, _| mask << 1 | u8::from(rng.random_bool(p)));
            byte ^ match self {
                Self::Noise => mask(fraction),
                Self::Blend => (byte ^ other) & mask(2.0 * fraction),
                Self::Blocks | Self::Prefix => (byte ^ other) * u8::from(replaced),
            }
        };
        word.iter().zip(&other).enumerate().map(&mut damage).collect()
    }
}
