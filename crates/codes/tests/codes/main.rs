//! Every code and decoder, against brute force where the space is small.

mod base;
mod binary;
mod concatenation;
mod cyclic;
mod gmd;
mod gmd_long;
mod inner;
mod interleaved;
mod interpolate;
mod linear_tables;
mod list;
mod long_words;
mod nearest;
mod pitfalls;
mod reed_solomon;
mod refusals;
mod shards;
mod short_binary;
mod support;
mod vote;

use streamcode_codes::Evidence;
use streamcode_field::{Field, Symbol};

fn obeys_law(evidence: Evidence, right: bool, flips: u64) -> bool {
    flips >= if right { evidence.flips_seen() } else { evidence.flips_to_fool() }
}

fn horner<F: Field>(field: &F, coefficients: &[F::Symbol], x: F::Symbol) -> F::Symbol {
    coefficients.iter().fold(F::Symbol::ZERO, |value, &c| field.mul(value, x) ^ c)
}

/// Every sequence of `length` digits below `base`.
fn sequences(base: usize, length: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..base.pow(length as u32))
        .map(move |n| (0..length).map(|i| (n / base.pow(i as u32) % base) as u8).collect())
}
