//! Attacks on any linear code.

use std::ops::Range;

use rand::{Rng, RngExt};
use rand_distr::Binomial;
use streamcode_stream::{Encoder, Format, Purpose, SetupError};

use super::bits;
use super::pattern::{Brief, Difference, JammerRng, Pattern, blank_message};

const PIECE_BYTES: usize = 4096;

pub(super) fn noise(brief: Brief<'_>) -> Result<Pattern, SetupError> {
    Ok(noise_between(0..brief.plan.stream_bytes(), brief.rng))
}

pub(super) fn burst(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    // Random data agrees with the stream in half of its bits.
    let length = brief.flips.div_ceil(4).min(brief.plan.stream_bytes());
    let latest = brief.plan.first_output_bytes().min(brief.plan.stream_bytes() - length);
    let start = brief.rng.random_range(0..=latest);
    Ok(noise_between(start..start + length, brief.rng))
}

/// Spreads all the flips at random over these bytes of the stream, which must have room for them.
pub(super) fn noise_between(bytes: Range<u64>, mut rng: JammerRng) -> Pattern {
    Pattern::new(PIECE_BYTES as u64, move |piece| {
        let offset = piece.index * PIECE_BYTES as u64;
        let start = bytes.start.max(offset);
        let end = bytes.end.min(offset + piece.errors.len() as u64);
        if start >= end {
            return;
        }
        let here = 8 * (end - start);
        let after = (bytes.end - end).saturating_mul(8);
        let density = piece.flips_left as f64 / here.saturating_add(after) as f64;
        let drawn = Binomial::new(here, density).map_or(here, |count| rng.sample(count));
        let count = drawn.clamp(piece.flips_left.saturating_sub(after), piece.flips_left);
        let range = 8 * (start - offset) as usize..8 * (end - offset) as usize;
        bits::scatter(piece.errors, range, count as usize, &mut rng);
    })
}

pub(super) fn forged_prefix(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    if brief.plan.format() != Format::One && brief.plan.purpose() == Purpose::Message {
        return overwritten_prefix(brief);
    }
    let mut difference = Difference::random(&mut brief)?;
    Ok(Pattern::new(PIECE_BYTES as u64, move |piece| difference.fill(piece.errors)))
}

/// This overwrites the stream with another message's, tags included. Adding a `Difference` would
/// keep the true message's tags, and the decoder would notice.
fn overwritten_prefix(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let mut message = blank_message(brief.plan)?;
    brief.rng.fill_bytes(&mut message);
    let mut forgery = Encoder::new(brief.plan, message)?;
    let pattern = Pattern::new(PIECE_BYTES as u64, move |piece| {
        forgery.fill(piece.errors);
    });
    Ok(Pattern { overwrites: true, ..pattern })
}

pub(super) fn halfway(brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let mut difference = Difference::one_bit(&brief)?;
    let mut rng = brief.rng;
    Ok(Pattern::new(PIECE_BYTES as u64, move |piece| {
        let mut half = [0; PIECE_BYTES];
        rng.fill_bytes(&mut half);
        difference.fill(piece.errors);
        piece.errors.iter_mut().zip(half).for_each(|(errors, half)| *errors &= half);
    }))
}
