//! All of GMD's erasure trials as one run of Welch–Berlekamp, most reliable symbol first.
//!
//! A pair of polynomials (N, Λ) *fits* position i if N(xᵢ) = yᵢ·Λ(xᵢ). The pairs that fit the
//! positions taken so far form a module, and Kötter's iteration keeps its reduced basis: a
//! *candidate*, in which Λ leads, and an *auxiliary*, in which N does. If a codeword f has t errors
//! among m positions taken, and m ≥ k + 2t, the candidate is (f·Λ, Λ) with Λ the error locator.
//! A codeword with a positive score meets that condition at the end of some level of margin, because
//! its score is a weighted sum, over the levels, of m − 2t − (k − 1) or more.
//!
//! The polynomials are never stored. Each pair is a vector with one symbol a position: its misfit
//! N(xᵢ) − yᵢ·Λ(xᵢ) until position i is taken, and Λ(xᵢ) from then on. Both are linear in the pair,
//! so they share their updates, and only zeros matter, so each position may have its own scale.

use streamcode_field::{Field, Symbol};

use super::{Margin, SoftWord};

/// Returns the positive score, or 0. On success `candidate` is non-zero exactly where the word agrees
/// with the codeword. `ceiling` is the score of full agreement.
///
/// The two vectors hold a basis that fits the first `prefix` positions, with no errors among them.
/// Only from an empty prefix is a failure final: the positions in one are taken out of their turn.
pub(super) fn locate<F: Field, M: Margin>(
    field: &F,
    word: &SoftWord<'_, F::Symbol, M>,
    ceiling: u64,
    prefix: usize,
    auxiliary: &mut [F::Symbol],
    candidate: &mut [F::Symbol],
) -> u64 {
    let mut basis = Basis {
        field,
        word,
        auxiliary,
        candidate,
        prefix,
        taken: prefix,
        errors: 0,
        unscored: true,
    };
    // Every codeword has at least `errors` errors among the positions taken, and each costs it.
    let mut reachable = ceiling;
    let mut level = word.margins[prefix..].iter().copied().fold(M::default(), M::max);
    while level != M::default() {
        let mut next_level = M::default();
        for (i, &margin) in word.margins.iter().enumerate().skip(prefix) {
            if margin < level {
                next_level = next_level.max(margin);
            } else if margin == level {
                // A position that already fits hints that the candidate is final.
                if basis.candidate[i] == F::Symbol::ZERO
                    && let Some(score) = basis.score(ceiling, level, i)
                {
                    return score;
                }
                if basis.take(i) {
                    reachable = reachable.saturating_sub(2 * level.into());
                    if reachable == 0 {
                        return 0;
                    }
                }
            }
        }
        if let Some(score) = basis.score(ceiling, level, word.margins.len()) {
            return score;
        }
        level = next_level;
    }
    0
}

struct Basis<'a, 'w, F: Field, M> {
    field: &'a F,
    word: &'a SoftWord<'w, F::Symbol, M>,
    auxiliary: &'a mut [F::Symbol],
    candidate: &'a mut [F::Symbol],
    prefix: usize,
    taken: usize,
    /// The degree of the candidate's Λ.
    errors: usize,
    /// Whether the candidate has changed since it was last scored.
    unscored: bool,
}

impl<F: Field, M: Margin> Basis<'_, '_, F, M> {
    /// Whether the candidate has the lower weighted degree of the two.
    fn candidate_is_least(&self) -> bool {
        self.taken >= self.word.dimension + 2 * self.errors
    }

    /// Makes both pairs fit position `i`, and returns whether Λ grew.
    fn take(&mut self, i: usize) -> bool {
        let misfits = self.candidate[i] != F::Symbol::ZERO;
        let grows = misfits && (self.auxiliary[i] == F::Symbol::ZERO || self.candidate_is_least());
        let (pivot, other) = if grows {
            (&mut *self.candidate, &mut *self.auxiliary)
        } else {
            (&mut *self.auxiliary, &mut *self.candidate)
        };
        if other[i] != F::Symbol::ZERO {
            self.field.mul_add(other, self.field.div(other[i], pivot[i]), pivot);
        }
        let point = self.word.points.get(i, self.field.order()).unwrap_or_default();
        self.field.mul_by_differences(pivot, self.word.points, point);
        // The pivot's Λ now vanishes here. The basis's determinant has a simple root, so the other's does not.
        other[i] = F::Symbol::ONE;
        self.taken += 1;
        self.errors += usize::from(grows);
        self.unscored |= misfits;
        grows
    }

    /// The candidate's score, if it is a codeword and the score is positive. The positions taken are
    /// the prefix, those above `level`, and those at it before `end`.
    fn score(&mut self, ceiling: u64, level: M, end: usize) -> Option<u64> {
        if !self.unscored || !self.candidate_is_least() {
            return None;
        }
        self.unscored = false;
        let (margins, prefix) = (self.word.margins, self.prefix);
        let is_taken =
            |i: usize| (i < prefix) | (margins[i] > level) | ((margins[i] == level) & (i < end));
        let (mut roots, mut dissent) = (0, 0);
        for (i, &symbol) in self.candidate.iter().enumerate() {
            let (taken, zero) = (is_taken(i), symbol == F::Symbol::ZERO);
            roots += usize::from(taken & zero);
            dissent += u64::from(taken == zero) * margins[i].into();
        }
        // With all its roots among the positions taken, Λ divides N, and the quotient is a codeword.
        if roots != self.errors || ceiling <= 2 * dissent {
            return None;
        }
        for (i, symbol) in self.candidate.iter_mut().enumerate() {
            *symbol =
                F::Symbol::from_index(usize::from(is_taken(i) != (*symbol == F::Symbol::ZERO)));
        }
        Some(ceiling - 2 * dissent)
    }
}
