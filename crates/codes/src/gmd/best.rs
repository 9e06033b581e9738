//! Starts the iteration from the k most reliable symbols of a word at the points 0, 1, 2, …
//!
//! Let f be the polynomial through those k symbols, Π the [locator](super::gaps) of all other
//! positions, and V the polynomial that vanishes at every point of the word. Then (f, 1) and (V/Π,
//! 0) are the basis that k steps of [`locate`] would give. Scale each root of Π by Π′. The two
//! discrepancies there are then (f·Π)′ − y·Π′ and V′, and V′ is the inverse of the point's
//! barycentric weight.
//!
//! Unlike the [prefix](super::prefix), this start takes positions strictly by falling margin, so a
//! failure proves that no codeword has a positive score. It pays in a field with tables that
//! evaluate Π in O(n log n), and otherwise on a word that is long enough.

use fearless_simd::dispatch;
use streamcode_field::fft::prefix_weights;
use streamcode_field::{Field, Symbol, simd_level};

use super::arithmetic::{Arithmetic, add};
use super::basis::Basis;
use super::locate::locate;
use super::locator::mul_by_locator;
use super::queue::Queue;
use super::word::{Margin, SoftWord};

/// With tables, this start costs about one step of the iteration for this many positions.
const POSITIONS_PER_STEP: usize = 128;

/// Without tables it costs about one step for this many roots of Π, on a word of at least
/// [`SHORTEST_WORD`] positions.
const ROOTS_PER_STEP: usize = 4;
const SHORTEST_WORD: usize = 1024;

/// About what this start costs, in steps of the iteration, or `None` if it does not pay.
/// Firmware saves the flash instead.
#[inline]
pub(super) fn cost_in_steps<F: Field>(
    arithmetic: &Arithmetic<F>,
    length: usize,
    dimension: usize,
) -> Option<usize> {
    if arithmetic.locators(length).is_some() {
        return Some(length / POSITIONS_PER_STEP);
    }
    let steps = (length - dimension) / ROOTS_PER_STEP;
    (!cfg!(target_os = "none") && length >= SHORTEST_WORD).then_some(steps)
}

/// As [`locate`], which it calls. The second half of `scratch` is the candidate.
pub(super) fn locate_from_best<F: Field, M: Margin>(
    arithmetic: &Arithmetic<F>,
    word: &SoftWord<'_, F::Symbol, M>,
    ceiling: u64,
    scratch: &mut [F::Symbol],
) -> u64 {
    let (zero, one) = (F::Symbol::ZERO, F::Symbol::ONE);
    let field = &arithmetic.field;
    let length = word.values.len();
    let queue = Queue::after_best(word.margins, word.dimension);

    scratch[..length].fill(one);
    if let Some(locators) = arithmetic.locators(length) {
        let marks = &mut scratch[..length.next_power_of_two()];
        marks[length..].fill(zero);
        set_taken(&queue, marks, zero);
        locators.evaluate(marks);
    } else {
        let others = &mut (0..length).filter(|&i| !queue.has_taken(i, word.margins[i]));
        mul_by_locator(arithmetic, &mut scratch[..length], word.points, others);
    }

    let (auxiliary, candidate) = scratch.split_at_mut(length);
    candidate.copy_from_slice(word.values);
    field.mul_each(candidate, auxiliary);
    // f·Π is y·Π where a position is taken, and zero elsewhere.
    auxiliary.copy_from_slice(candidate);
    set_taken(&queue, auxiliary, zero);
    add(auxiliary, candidate);
    arithmetic.differentiate(auxiliary);
    add(candidate, auxiliary);

    // With the weights for a further scale, the auxiliary's discrepancies are 1.
    prefix_weights(field, auxiliary);
    field.mul_each(candidate, auxiliary);
    auxiliary.fill(one);

    // Where a position is taken, each pair holds its Λ.
    set_taken(&queue, auxiliary, zero);
    set_taken(&queue, candidate, one);
    let basis = Basis { points: word.points, auxiliary, candidate };
    locate(arithmetic, word, ceiling, queue, usize::MAX, basis)
}

fn set_taken<S: Symbol, M: Margin>(queue: &Queue<'_, M>, symbols: &mut [S], value: S) {
    dispatch!(simd_level(), _ => {
        for (i, (symbol, &margin)) in symbols.iter_mut().zip(queue.margins).enumerate() {
            *symbol = if queue.has_taken(i, margin) { value } else { *symbol };
        }
    });
}
