//! Many decodes of random plans and messages, under attacks within the budget.

mod coded;
mod flips;
mod packets;

use std::fmt;

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use rayon::prelude::*;
use streamcode_stream::product::Way;
use streamcode_stream::{Format, Tolerance};

use packets::Stream;

const DECODES_PER_PLAN: u64 = 40;
/// The soak fails if so many random requests give no plan of the kind that it wants.
const MOST_REQUESTS: usize = 10_000;

/// A kind of plan.
#[derive(Clone, Copy)]
enum Kind {
    Flips(Format, Way),
    Packets(Stream),
    Noise,
    Jamming,
}

/// Seeds take these in turn, so that even a short soak has them all.
const KINDS: [Kind; 19] = [
    Kind::Flips(Format::Two, Way::OneWindow),
    Kind::Flips(Format::Two, Way::Voting),
    Kind::Flips(Format::Two, Way::Staggered),
    Kind::Flips(Format::Two, Way::TwoPhases),
    Kind::Flips(Format::Two, Way::Linear),
    Kind::Flips(Format::One, Way::OneWindow),
    Kind::Flips(Format::One, Way::Voting),
    Kind::Flips(Format::One, Way::TwoPhases),
    Kind::Flips(Format::One, Way::Linear),
    Kind::Packets(Stream::Format2),
    Kind::Packets(Stream::Format3),
    Kind::Packets(Stream::Keyed),
    Kind::Packets(Stream::KeyedShort),
    Kind::Packets(Stream::Bare),
    Kind::Packets(Stream::Wrapped),
    Kind::Packets(Stream::Endless),
    Kind::Packets(Stream::EndlessKeyed),
    Kind::Noise,
    Kind::Jamming,
];

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flips(format, way) => write!(f, "format {format}, {way}"),
            Self::Packets(stream) => write!(f, "packets, {}", stream.name()),
            Self::Noise => f.write_str("coded frames, against noise"),
            Self::Jamming => f.write_str("coded frames, against jamming"),
        }
    }
}

pub(crate) fn run(decodes: u64, first_seed: u64) -> Result<()> {
    let plans = decodes.div_ceil(DECODES_PER_PLAN);
    let seeds: Vec<u64> = (0..plans).map(|index| first_seed.wrapping_add(index)).collect();
    let progress = ProgressBar::new(plans * DECODES_PER_PLAN);
    seeds.par_iter().try_for_each(|&seed| {
        progress.inc(DECODES_PER_PLAN);
        soak(seed).with_context(|| format!("at seed {seed}: {}", KINDS[turn(seed)]))
    })?;
    progress.finish_and_clear();

    for (index, kind) in KINDS.iter().enumerate() {
        let plans = seeds.iter().filter(|&&seed| turn(seed) == index).count() as u64;
        println!("{:>8} {kind}", plans * DECODES_PER_PLAN);
    }
    println!("{:>8} decodes of {plans} plans: no failure, no wrong byte", plans * DECODES_PER_PLAN);
    Ok(())
}

/// Which of the [`KINDS`] a seed takes.
fn turn(seed: u64) -> usize {
    (seed % KINDS.len() as u64) as usize
}

fn soak(seed: u64) -> Result<()> {
    let rng = &mut Generator::seed_from_u64(seed);
    match KINDS[turn(seed)] {
        Kind::Flips(format, way) => flips::soak(format, way, seed, rng),
        Kind::Packets(stream) => packets::soak(stream, rng),
        Kind::Noise => coded::soak_noise(rng),
        Kind::Jamming => coded::soak_jamming(rng),
    }
}

/// The first plan that `attempt` finds.
fn draw<T>(mut attempt: impl FnMut() -> Option<T>) -> Result<T> {
    let plan = (0..MOST_REQUESTS).find_map(|_| attempt());
    plan.with_context(|| format!("{MOST_REQUESTS} random requests gave no plan of this kind"))
}

/// A number whose logarithm is uniform between these bounds'.
pub(crate) fn between(rng: &mut Generator, low: f64, high: f64) -> f64 {
    low * (high / low).powf(rng.random())
}

fn share(fraction: f64) -> Tolerance {
    Tolerance::from_fraction(fraction).unwrap_or_default()
}
