//! Many steps of the [iteration](super::basis) for the price of a few passes over the word.
//!
//! A step replaces the two pairs with combinations of them, whose coefficients are polynomials. So
//! a batch of steps is a 2×2 matrix of polynomials, and it depends only on the positions taken. The
//! steps are run on a short vector, which has those positions and learns the matrix:
//!
//! | | [`RUN`] symbols | [`RUN`] symbols | up to [`MOST`] symbols |
//! |---|---|---|---|
//! | points | 0, 1, 2, … | 0, 1, 2, … | those of the positions |
//! | auxiliary | its share of the old auxiliary, at first 1 | of the old candidate, 0 | as in the word |
//! | candidate | the same, at first 0 | the same, 1 | as in the word |

use streamcode_field::{Field, Points, Symbol};

use super::arithmetic::{Arithmetic, RUN};
use super::basis::{Basis, Pivot, Progress};
use super::matrix::Matrix;

/// Where the positions start in the short vector.
const MATRIX: usize = 2 * RUN;

/// The most steps in a batch. Pivots mostly alternate, so the matrix's degree is then near [`RUN`].
pub(super) const MOST: usize = 2 * RUN;

/// A batch pays only from this many steps, and on a word of at least this many positions.
const FEWEST: usize = RUN / 3;
const SHORTEST_WORD: usize = 7 * RUN;

/// Takes some of the first `positions`, and returns the last one taken, or `None` if a batch would
/// not pay. The batch's matrix is applied to `word`, and to each of the `followers`.
///
/// Never inlined, so that its stack is not held through the other steps.
#[inline(never)]
pub(super) fn take<F: Field>(
    arithmetic: &Arithmetic<F>,
    word: &mut Basis<'_, F::Symbol>,
    followers: &mut [Basis<'_, F::Symbol>],
    progress: &mut Progress,
    positions: &mut dyn Iterator<Item = usize>,
) -> Option<usize> {
    let Points::From(first) = word.points else { return None };
    if word.candidate.len() < SHORTEST_WORD {
        return None;
    }
    let order = arithmetic.field.order();
    let mut batch = Batch::new();
    for i in positions.take(MOST) {
        batch.push(word.points.get(i, order)?, word.auxiliary[i], word.candidate[i]);
    }
    if batch.end - MATRIX < FEWEST {
        return None;
    }
    let taken = MATRIX..batch.run(&arithmetic.field, progress);
    let matrix = batch.matrix(arithmetic);
    matrix.apply(arithmetic, word);
    followers.iter_mut().for_each(|follower| matrix.apply(arithmetic, follower));

    // The matrix has made the discrepancies of these positions zero. They are to hold Λ instead.
    let mut last = None;
    for slot in taken {
        let i = batch.points[slot].index().wrapping_sub(first.index()) % order;
        word.auxiliary[i] = batch.auxiliary[slot];
        word.candidate[i] = batch.candidate[slot];
        last = Some(i);
    }
    last
}

struct Batch<S> {
    points: [S; MATRIX + MOST],
    auxiliary: [S; MATRIX + MOST],
    candidate: [S; MATRIX + MOST],
    end: usize,
}

impl<S: Symbol> Batch<S> {
    #[inline(always)]
    fn new() -> Self {
        let is_in = |run: usize| move |slot: usize| S::from_index((slot / RUN == run).into());
        Self {
            points: core::array::from_fn(|slot| S::from_index(slot % RUN)),
            auxiliary: core::array::from_fn(is_in(0)),
            candidate: core::array::from_fn(is_in(1)),
            end: MATRIX,
        }
    }

    fn push(&mut self, point: S, auxiliary: S, candidate: S) {
        self.points[self.end] = point;
        self.auxiliary[self.end] = auxiliary;
        self.candidate[self.end] = candidate;
        self.end += 1;
    }

    /// Takes positions while [`RUN`] values still fix the matrix, and returns the first slot not taken.
    fn run(&mut self, field: &impl Field<Symbol = S>, progress: &mut Progress) -> usize {
        let mut basis = Basis {
            points: Points::Listed(&self.points[..self.end]),
            auxiliary: &mut self.auxiliary[..self.end],
            candidate: &mut self.candidate[..self.end],
        };
        // Bounds on the degree of each row of the matrix.
        let mut auxiliary_degree = 0;
        let mut candidate_degree = 0;
        for slot in MATRIX..self.end {
            let (pivot, other) = match basis.take(field, progress, slot) {
                Pivot::Auxiliary => (&mut auxiliary_degree, &mut candidate_degree),
                Pivot::Candidate => (&mut candidate_degree, &mut auxiliary_degree),
            };
            *other = usize::max(*other, *pivot);
            *pivot += 1;
            // Stopping early costs a pass over the word, so stop only on a sign that errors seldom
            // produce.
            let looks_final =
                progress.is_worth_scoring() && (slot + 1..self.end).all(|later| basis.fits(later));
            if *pivot == RUN - 1 || looks_final {
                return slot + 1;
            }
        }
        self.end
    }

    fn matrix<F: Field<Symbol = S>>(&mut self, arithmetic: &Arithmetic<F>) -> Matrix<'_, S, RUN> {
        let auxiliary = self.auxiliary[..MATRIX].as_chunks_mut().0;
        let candidate = self.candidate[..MATRIX].as_chunks_mut().0;
        Matrix::from_values(arithmetic, auxiliary, candidate)
    }
}
