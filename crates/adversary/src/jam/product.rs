//! Attacks on the product code. Each piece of their patterns is one row.

mod aim;
mod slowest;

use rand::RngExt;
use rand::seq::index;
use streamcode_stream::product::Layout;
use streamcode_stream::{Purpose, SetupError};

use super::bits;
use super::pattern::{Brief, Difference, Pattern, Piece};
use aim::Aim;
pub(super) use slowest::slowest;

pub(super) fn same_rows(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let aim = Aim::new(&brief);
    let points = 1 << (8 * aim.layout.symbol_bytes());
    // The points repeat if the field runs out. Otherwise the innermost windows do.
    let period = match aim.layout.levels() {
        [level] if level.length > points => points,
        [.., _, innermost] => innermost.length,
        _ => aim.layout.window_rows().min(aim.rows()),
    };
    let lost_rows = brief.flips.div_ceil(aim.erasure_flips());
    let lost_in_period = lost_rows.div_ceil(aim.rows() / period);
    let shift = brief.rng.random_range(0..period);
    Ok(aim.repeat(aim.erasure(), move |row| (row + shift) % period < lost_in_period))
}

pub(super) fn stall(brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let aim = Aim::new(&brief);
    let layout = aim.layout;
    // A one-phase decoder has no second phase to attack, so it can only be delayed.
    let (delay_flips, commit_rows) = match layout.stall() {
        Some(stall) => (stall.delay_flips, stall.commit_rows),
        None => (brief.flips, u64::MAX),
    };
    let mut delays_left = delay_flips.div_ceil(aim.erasure_flips());
    Ok(aim.repeat(aim.erasure(), move |row| {
        let delays = delays_left > 0 && erasure_delays_the_vote(&layout, row);
        delays_left -= u64::from(delays);
        delays || row >= commit_rows
    }))
}

/// Erasing one of a window's first rows is wasted if the vote is counted before its last.
/// Staggered windows are counted only at their ends, and some are shorter than those first rows.
fn erasure_delays_the_vote(layout: &Layout, row: u64) -> bool {
    let outermost = layout.levels()[0];
    let rows_beneath = layout.rows() / outermost.length;
    let place_in_window = row / rows_beneath % layout.window_rows();
    layout.bands() > 1 || place_in_window + 1 >= outermost.dimension
}

/// Takes the smallest box of rows and inner words that decides the target, and moves it halfway to
/// the other message. With enough flips to give the other answer outright, it goes all the way.
pub(super) fn sub_box(brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let aim = Aim::new(&brief);
    let mut difference = Difference::one_bit(&brief)?;
    let overwhelms = brief.flips > flips_to_overwhelm(&aim);
    let spares_rows = brief.plan.purpose() == Purpose::Linear && !overwhelms;
    Ok(aim.clone().pattern(move |row, Piece { errors, .. }| {
        difference.fill(errors);
        if row.is_none_or(|row| spares_rows && is_spared(&aim.layout, row)) {
            errors.fill(0);
        } else if !overwhelms {
            aim.halve(errors);
        }
    }))
}

/// Three quarters of the bits that lead to the other message. Each of the words that must differ
/// does so in about half of its bits.
fn flips_to_overwhelm(aim: &Aim) -> u64 {
    let rows = aim.layout.levels().iter().map(|level| level.length - level.dimension + 1);
    let words = rows.product::<u64>() * aim.differing_words() as u64;
    words * aim.layout.inner().length() as u64 * 3 / 8
}

/// A function has twice the degree of the columns, so at each level its code has a smaller
/// distance, and fewer damaged rows defeat it.
fn is_spared(layout: &Layout, mut row: u64) -> bool {
    layout.levels().iter().rev().any(|level| {
        let index = row % level.length;
        row /= level.length;
        (level.dimension..2 * level.dimension - 1).contains(&index)
    })
}

pub(super) fn rows(brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let aim = Aim::new(&brief);
    let mut difference = Difference::one_bit(&brief)?;
    let mut rng = brief.rng;
    let rows = aim.rows();
    Ok(aim.pattern(move |row, Piece { errors, flips_left, .. }| {
        difference.fill(errors);
        // Take each row with the chance that spreads the flips over those that remain.
        let cost_of_the_rest = bits::weight(errors).saturating_mul(rows - row.unwrap_or(0));
        if rng.random_range(0..=cost_of_the_rest) > flips_left {
            errors.fill(0);
        }
    }))
}

pub(super) fn columns(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let aim = Aim::new(&brief);
    let words = aim.layout.row().length;
    let distance = aim.inner_distance();
    let count = brief.flips.div_ceil(aim.rows() * distance as u64).min(words);
    let chosen = index::sample(&mut brief.rng, words as usize, count as usize);
    let errors = aim.errors(chosen.into_iter().map(|word| (word, distance)));
    Ok(aim.repeat(errors, |_| true))
}
