//! The attack on the decoder's time.
//!
//! The first wrong inner word in a row makes the decoder start GMD. Each wrong word then costs two
//! steps of Welch–Berlekamp, and an interpolation if it lies in the row's systematic part. So the
//! flips are spread thinly over the systematic part of every row that will be read, and most of
//! them make wrong symbols with high margins.

use rand::seq::index;
use streamcode_stream::SetupError;
use streamcode_stream::product::Layout;

use super::aim::Aim;
use crate::jam::pattern::{Brief, Pattern};

/// From this many bits, an erased word costs the most time, because the inner decoder searches in
/// full and finds nothing.
const LONG_INNER_WORD: usize = 128;

/// From this many words, GMD has a quick way to start again from a row's most reliable words.
const LONG_ROW: u64 = 1024;

pub(in crate::jam) fn slowest(mut brief: Brief<'_>) -> Result<Pattern, SetupError> {
    let aim = Aim::new(&brief);
    let layout = aim.layout;
    let rows_read = rows_read_under_even_damage(&layout, &brief);
    let targets = rows_read * layout.segments();
    let flips = flips_by_word(&aim, (brief.flips / targets) as usize);
    let cost = flips.iter().sum::<usize>() as u64 * targets;
    let places = flips.len().max(layout.row().dimension as usize);

    // If not every row can be hit, those that are lie evenly apart.
    let mut credit = 0;
    Ok(Pattern::new(layout.row_bytes(), move |piece| {
        if piece.index % layout.rows() >= rows_read {
            return;
        }
        credit += brief.flips;
        if credit >= cost {
            credit -= cost;
            let words = index::sample(&mut brief.rng, places, flips.len());
            piece.errors.copy_from_slice(&aim.errors(words.into_iter().zip(flips.iter().copied())));
        }
    }))
}

/// The flips in each damaged word of a row, which add up to about its `share`. The row survives.
fn flips_by_word(aim: &Aim, share: usize) -> Vec<usize> {
    let distance = aim.inner_distance();
    let most = aim.erasure_flips() as usize - 1;
    if aim.layout.inner().length() >= LONG_INNER_WORD {
        let half = distance.div_ceil(2);
        let erasures = share.min(most).saturating_sub(distance) / half;
        return [vec![distance.min(most)], vec![half; erasures]].concat();
    }
    // GMD first trusts a row's first words, however doubtful. So many barely wrong ones make that
    // fail at the last step. Over 10 and 12 bits, or on a long row, it gives up early, and they gain
    // nothing.
    let persists =
        aim.layout.inner().dimension().is_multiple_of(8) && aim.layout.row().length < LONG_ROW;
    let barely_wrong = vec![distance / 2 + 1; aim.differing_words().div_ceil(2)];
    let cost: usize = barely_wrong.iter().sum();
    if persists && cost <= most.min(2 * share) {
        return barely_wrong;
    }
    // One doubtful word makes it give up, and start again.
    let doubt = usize::from(distance > 2);
    let errors = (share.min(most).saturating_sub(doubt) / distance).max(1);
    let mut flips = vec![distance; errors];
    flips.extend((doubt > 0 && errors > 1).then_some(doubt));
    if flips.iter().sum::<usize>() <= most { flips } else { vec![most] }
}

/// Two phases end early, though damage to every row delays the commit somewhat. The number of rows
/// read and the damage to each depend on one another, so this iterates a few times.
fn rows_read_under_even_damage(layout: &Layout, brief: &Brief<'_>) -> u64 {
    const ROUNDS: usize = 8;
    if layout.stall().is_none() {
        return layout.rows();
    }
    let uncounted_rows = layout.levels()[0].dimension + layout.gathering_rows();
    (0..ROUNDS).fold(layout.rows(), |rows_read, _| {
        let flips_per_row = brief.flips / (rows_read * layout.segments());
        let gain_per_row = layout.row_distance() - flips_per_row.min(layout.row_distance() / 2);
        layout.rows().min(brief.plan.budget_flips() / gain_per_row + uncounted_rows)
    })
}
