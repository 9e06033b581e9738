//! The short cut for a word at the points 0, 1, 2, …: the FFT takes its first k symbols at once.
//!
//! The *prefix* ends with the kth position that is not erased. Let f be the polynomial through
//! those k, right or wrong, and V the one that vanishes on the whole prefix. Π is the
//! [locator](super::gaps) of the prefix's erasures. Then (f, 1) and (V/Π, 0) are the basis that k
//! steps of [`locate`] would give, and only two steps for each error are left. Past the prefix,
//! each position takes Π for its scale.

use streamcode_field::fft::Fft;
use streamcode_field::{Field, Points, Symbol};

use super::arithmetic::{Arithmetic, add};
use super::basis::Basis;
use super::gaps;
use super::locate::locate;
use super::locator::mul_by_locator;
use super::queue::Queue;
use super::word::{Margin, SoftWord, largest};

/// A word with more erasures than this is likely to have an error too.
const FEW_ERASURES: usize = 16;

/// Runs [`locate`] from the prefix. A failure is final only if [`is_in_turn`] holds and `patience`
/// is unlimited.
pub(super) fn locate_from_prefix<F: Field, M: Margin>(
    arithmetic: &Arithmetic<F>,
    word: &SoftWord<'_, F::Symbol, M>,
    ceiling: u64,
    prefix: usize,
    patience: usize,
    basis: Basis<'_, F::Symbol>,
) -> u64 {
    let Basis { points, auxiliary, candidate } = basis;
    // The word times Π is f·Π on all of the prefix.
    candidate.copy_from_slice(word.values);
    clear_erasures(arithmetic, &word.margins[..prefix], candidate);
    let (values, discrepancies) = candidate.split_at_mut(prefix);
    add_continuation(arithmetic, values, auxiliary, discrepancies);

    let (spare, vanishing) = auxiliary.split_at_mut(prefix);
    continue_vanishing(arithmetic, spare, values, vanishing);

    // On the prefix, each pair holds its Λ.
    spare.fill(F::Symbol::ZERO);
    values.fill(F::Symbol::ONE);
    let queue = Queue::after_prefix(word.margins, prefix);
    locate(arithmetic, word, ceiling, queue, patience, Basis { points, auxiliary, candidate })
}

/// Whether the prefix holds only the greatest margin and erasures, so that GMD would start there too.
pub(super) fn is_in_turn<M: Margin>(margins: &[M], prefix: usize) -> bool {
    let greatest = largest(margins);
    margins[..prefix].iter().all(|&margin| margin == greatest || margin == M::default())
}

/// Whether the word has few erasures, and its other values lie on a codeword. That takes one
/// transform: the word times the locator of all its erasures then has a low degree.
pub(super) fn has_only_erasures<F: Field, M: Margin>(
    arithmetic: &Arithmetic<F>,
    word: &SoftWord<'_, F::Symbol, M>,
    product: &mut [F::Symbol],
    scratch: &mut [F::Symbol],
) -> bool {
    let erasures = gaps::count_zeros(word.margins);
    if erasures > FEW_ERASURES {
        return false;
    }
    product.copy_from_slice(word.values);
    if erasures > 0 {
        clear_erasures(arithmetic, word.margins, product);
    }
    let outcome = arithmetic.fft.interpolate(product, 1, scratch);
    assert!(outcome.is_ok(), "the word has been checked");
    largest(&product[word.dimension + erasures..]) == F::Symbol::ZERO
}

/// Multiplies `values` by the locator of the erasures among these first `margins`.
fn clear_erasures<F: Field, M: Margin>(
    arithmetic: &Arithmetic<F>,
    margins: &[M],
    values: &mut [F::Symbol],
) {
    let points = Points::From(F::Symbol::ZERO);
    mul_by_locator(arithmetic, values, points, &mut gaps::zeros(margins));
    gaps::zeros(margins).for_each(|erasure| values[erasure] = F::Symbol::ZERO);
}

/// Writes V past the prefix: the last Lagrange polynomial of the prefix, times one more factor.
/// `spare` and `scratch` are each as long as the prefix.
fn continue_vanishing<F: Field>(
    arithmetic: &Arithmetic<F>,
    spare: &mut [F::Symbol],
    scratch: &mut [F::Symbol],
    vanishing: &mut [F::Symbol],
) {
    let last = spare.len() - 1;
    spare.fill(F::Symbol::ZERO);
    spare[last] = F::Symbol::ONE;
    vanishing.fill(F::Symbol::ZERO);
    add_continuation(arithmetic, spare, scratch, vanishing);
    let points = Points::From(F::Symbol::from_index(last + 1));
    arithmetic.field.mul_by_differences(vanishing, points, F::Symbol::from_index(last));
}

/// Continues a polynomial from its `values` at 0, 1, 2, …, which are lost, and adds it to `rest`.
fn add_continuation<F: Field>(
    arithmetic: &Arithmetic<F>,
    values: &mut [F::Symbol],
    scratch: &mut [F::Symbol],
    mut rest: &mut [F::Symbol],
) {
    let block = &mut scratch[..Fft::<F>::block(values.len())];
    let outcome = arithmetic.fft.interpolate(values, 1, block);
    assert!(outcome.is_ok(), "the word has been checked");
    let mut point = values.len();
    while !rest.is_empty() {
        // The shortest aligned run that holds what is wanted of this block.
        let count = rest.len().min(block.len() - point % block.len());
        let run = (point ^ (point + count - 1)).checked_ilog2().map_or(1, |bit| 2 << bit);
        let offset = point % run;
        let outcome = arithmetic.fft.evaluate_run(values, 1, point - offset, run, block);
        assert!(outcome.is_ok(), "runs are aligned");
        add(rest, &block[offset..run]);
        point += count;
        rest = &mut rest[count..];
    }
}
