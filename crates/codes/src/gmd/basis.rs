//! One step of Kötter's iteration for the Welch–Berlekamp key equation.
//!
//! A pair of polynomials (N, Λ) *fits* position i if N(xᵢ) = yᵢ·Λ(xᵢ). The pairs that fit all
//! positions processed, or *taken*, so far form a module, and the iteration keeps a reduced basis
//! of it: the *candidate*, whose leading term is in Λ, and the *auxiliary*, whose leading term is
//! in N. If a codeword f has t errors among the m positions taken, and m ≥ k + 2t, then the
//! candidate is (f·Λ, Λ), where Λ is the error locator.
//!
//! The polynomials are never stored. Each pair is a vector with one symbol per position. Until
//! position i is taken, that symbol is the discrepancy N(xᵢ) − yᵢ·Λ(xᵢ), and afterwards it is
//! Λ(xᵢ). Both are linear in the pair, so one update serves both. Only their zeros matter, so each
//! position may be scaled by its own non-zero constant.

use core::ops::Range;

use streamcode_field::{Field, Points, Symbol};

/// The two pairs, at `points`.
pub(super) struct Basis<'a, S> {
    pub(super) points: Points<'a, S>,
    pub(super) auxiliary: &'a mut [S],
    pub(super) candidate: &'a mut [S],
}

/// How far the iteration has come.
pub(super) struct Progress {
    /// The positions taken, beyond the k that any word fits.
    pub(super) surplus: isize,
    /// The degree of the candidate's Λ.
    pub(super) errors: usize,
    /// Whether the candidate has changed since it was last scored.
    pub(super) unscored: bool,
}

/// The pair that a step multiplies by x − xᵢ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pivot {
    Auxiliary,
    Candidate,
}

impl Progress {
    /// Whether the candidate has the lower weighted degree of the two.
    pub(super) fn candidate_is_least(&self) -> bool {
        self.surplus >= 2 * self.errors as isize
    }

    /// Whether the candidate could be a codeword that has not been tried.
    pub(super) fn is_worth_scoring(&self) -> bool {
        self.unscored && self.candidate_is_least()
    }
}

impl<S: Symbol> Basis<'_, S> {
    /// The pairs at these `positions` alone. The points are consecutive, in a field of this `order`.
    pub(super) fn part(&mut self, positions: Range<usize>, order: usize) -> Basis<'_, S> {
        Basis {
            points: Points::From(self.points.get(positions.start, order).unwrap_or_default()),
            auxiliary: &mut self.auxiliary[positions.clone()],
            candidate: &mut self.candidate[positions],
        }
    }

    /// Whether the candidate fits position `i`, which has not been taken.
    pub(super) fn fits(&self, i: usize) -> bool {
        self.candidate[i] == S::ZERO
    }

    /// Makes both pairs fit position `i`. The pivot is the lesser of those that do not fit it yet.
    pub(super) fn take(
        &mut self,
        field: &impl Field<Symbol = S>,
        progress: &mut Progress,
        i: usize,
    ) -> Pivot {
        let violates = !self.fits(i);
        let grows = violates && (self.auxiliary[i] == S::ZERO || progress.candidate_is_least());
        let (pivot, other) = if grows {
            (&mut *self.candidate, &mut *self.auxiliary)
        } else {
            (&mut *self.auxiliary, &mut *self.candidate)
        };
        if other[i] != S::ZERO {
            field.mul_add(other, field.div(other[i], pivot[i]), pivot);
        }
        let point = self.points.get(i, field.order()).unwrap_or_default();
        field.mul_by_differences(pivot, self.points, point);
        // The pivot's Λ vanishes here. The basis's determinant has a simple root, so the other's does not.
        other[i] = S::ONE;

        progress.surplus += 1;
        progress.errors += usize::from(grows);
        progress.unscored |= violates;
        if grows { Pivot::Candidate } else { Pivot::Auxiliary }
    }
}
