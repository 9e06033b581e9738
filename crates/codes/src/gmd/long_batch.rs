//! Many [batches](super::batch) for the price of one pass over a long word.
//!
//! A batch needs only the positions that it takes. So a series of batches updates just a *window*,
//! the stretch of the word that holds their positions, and accumulates the product of their
//! matrices. One pass with that product then brings the rest of the word up to date.

use streamcode_field::{Field, Points, Symbol};

use super::arithmetic::{Arithmetic, LONG_RUN, RUN};
use super::basis::{Basis, Progress};
use super::batch;
use super::matrix::Matrix;
use super::queue::Queue;
use super::word::Margin;

/// Each batch raises the product's degree by less than [`RUN`], and [`LONG_RUN`] values must fix it.
const BATCHES: usize = (LONG_RUN - 1) / (RUN - 1);

/// With fewer positions in the window, a pass for each batch is as quick.
const FEWEST: usize = 4 * batch::MOST;

/// The window is at most the word's length divided by this. That binds if the tier is sparse.
const WINDOWS: usize = 4;

/// Takes up to `most` of the positions that wait in `queue`, and returns the last one taken, or
/// `None` if too few are near each other. The word must be [long](super::arithmetic::is_long).
///
/// Never inlined, so that only long words pay for its stack.
#[inline(never)]
pub(super) fn take<F: Field, M: Margin>(
    arithmetic: &Arithmetic<F>,
    word: &mut Basis<'_, F::Symbol>,
    progress: &mut Progress,
    mut queue: Queue<'_, M>,
    most: usize,
) -> Option<usize> {
    let Points::From(_) = word.points else { return None };
    let order = arithmetic.field.order();
    let length = word.candidate.len();
    let start = queue.waiting().next()?;
    queue.margins = &queue.margins[..length.min(start + length / WINDOWS)];
    let positions = queue.waiting().take(most.min(BATCHES * batch::MOST));
    let (_, last) = (1..).zip(positions).last().filter(|&(count, _)| count >= FEWEST)?;
    let end = last + 1;
    queue.margins = &queue.margins[..end];

    // The product starts as the identity. A batch acts on each of its columns as on a basis.
    let (zeros, ones) = ([F::Symbol::ZERO; LONG_RUN], [F::Symbol::ONE; LONG_RUN]);
    let (mut auxiliary, mut candidate) = ([ones, zeros], [zeros, ones]);
    let ([upper_left, upper_right], [lower_left, lower_right]) = (&mut auxiliary, &mut candidate);
    let points = Points::From(F::Symbol::ZERO);
    let columns = &mut [
        Basis { points, auxiliary: upper_left, candidate: lower_left },
        Basis { points, auxiliary: upper_right, candidate: lower_right },
    ];
    let window = &mut word.part(start..end, order);
    for _ in 0..BATCHES {
        let positions = &mut queue.waiting().map(|i| i - start);
        let Some(last) = batch::take(arithmetic, window, columns, progress, positions) else {
            break;
        };
        queue.next = start + last + 1;
        // A position that already fits hints that the candidate is final.
        let next_fits = queue.waiting().next().is_some_and(|i| window.fits(i - start));
        if next_fits && progress.is_worth_scoring() {
            break;
        }
    }

    let product = Matrix::from_values(arithmetic, &mut auxiliary, &mut candidate);
    for rest in [0..start, end..length] {
        product.apply(arithmetic, &mut word.part(rest, order));
    }
    (queue.next > start).then(|| queue.next - 1)
}
