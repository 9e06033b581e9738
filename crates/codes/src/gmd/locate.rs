//! All of GMD's erasure trials as one run of Welch–Berlekamp, most reliable symbol first.
//!
//! The [candidate](super::basis) is a codeword's once m ≥ k + 2t, for t errors among m positions
//! taken. A codeword with a positive score meets that condition at the end of some *tier*, the
//! positions of one margin, because its score is a weighted sum, over the tiers, of
//! m − 2t − (k − 1) or more.

use fearless_simd::dispatch;
use streamcode_field::{Field, Symbol, simd_level};

use super::arithmetic::{Arithmetic, is_long};
use super::basis::{Basis, Progress};
use super::queue::Queue;
use super::word::{Margin, SoftWord, largest};
use super::{batch, long_batch};

/// A tier's first steps are taken singly, because most words need no more.
pub(super) const SINGLE_STEPS: usize = 8;

/// Returns the positive score, or 0. On success the candidate is non-zero, at a position that is
/// not erased, exactly if the word agrees with the codeword there. `ceiling` is the score of full
/// agreement.
///
/// `basis` fits the positions that `queue` has already taken: k of them, or none. A failure proves
/// nothing if those were not the most reliable positions, or if it comes from stopping after
/// `patience` steps.
pub(super) fn locate<F: Field, M: Margin>(
    arithmetic: &Arithmetic<F>,
    word: &SoftWord<'_, F::Symbol, M>,
    ceiling: u64,
    queue: Queue<'_, M>,
    patience: usize,
    basis: Basis<'_, F::Symbol>,
) -> u64 {
    let prefix = queue.prefix;
    let surplus = if queue.next == 0 { -(word.dimension as isize) } else { 0 };
    let mut search = Search {
        arithmetic,
        basis,
        progress: Progress { surplus, errors: 0, unscored: true },
        queue,
        ceiling,
        reachable: ceiling,
        patience,
    };
    // The prefix may be a whole tier by itself.
    if search.queue.tier < largest(&word.margins[..prefix])
        && let Some(score) = search.score()
    {
        return score;
    }
    while search.queue.tier != M::default() && search.reachable > 0 {
        if let Some(score) = search.take_tier() {
            return score;
        }
        search.queue.open_next_tier();
    }
    0
}

struct Search<'a, 'b, F: Field, M> {
    arithmetic: &'a Arithmetic<F>,
    basis: Basis<'b, F::Symbol>,
    progress: Progress,
    queue: Queue<'a, M>,
    ceiling: u64,
    /// An upper bound on the score. Every codeword has at least deg Λ errors, and each error lowers
    /// its score.
    reachable: u64,
    /// The most positions to take beyond k.
    patience: usize,
}

impl<F: Field, M: Margin> Search<'_, '_, F, M> {
    /// Takes the tier's positions until a candidate wins, and returns its score.
    fn take_tier(&mut self) -> Option<u64> {
        let mut steps = 0;
        while let Some(i) = self.queue.waiting().next() {
            // A position that already fits hints that the candidate is final.
            if self.basis.fits(i)
                && let Some(score) = self.score()
            {
                return Some(score);
            }
            if self.progress.surplus.max(0) as usize >= self.patience {
                self.reachable = 0;
                return None;
            }
            self.advance(i, steps >= SINGLE_STEPS);
            if self.reachable == 0 {
                return None;
            }
            steps += 1;
        }
        self.score()
    }

    /// Takes position `i`, and perhaps a batch of those that follow it.
    fn advance(&mut self, i: usize, may_batch: bool) {
        let Self { arithmetic, basis, progress, queue, patience, .. } = self;
        let errors_before = progress.errors;
        let mut last = None;
        if may_batch && is_long(queue.margins.len()) {
            let most = *patience - progress.surplus.max(0) as usize;
            last = long_batch::take(arithmetic, basis, progress, *queue, most);
        }
        if may_batch && last.is_none() {
            last = batch::take(arithmetic, basis, &mut [], progress, &mut queue.waiting());
        }
        let last = last.unwrap_or_else(|| {
            basis.take(&arithmetic.field, progress, i);
            i
        });
        queue.next = last + 1;
        let new_errors = (progress.errors - errors_before) as u64;
        self.reachable = self.reachable.saturating_sub(2 * new_errors * queue.tier.into());
    }

    /// The candidate's score, if it is a codeword and the score is positive.
    fn score(&mut self) -> Option<u64> {
        if !self.progress.is_worth_scoring() {
            return None;
        }
        self.progress.unscored = false;
        dispatch!(simd_level(), _ => {
            let (roots, dissent) = self.count_roots_and_dissent();
            // With all its roots among the positions taken, Λ divides N, and the quotient is a codeword.
            if roots != self.progress.errors || self.ceiling <= 2 * dissent {
                return None;
            }
            self.mark_agreement();
            Some(self.ceiling - 2 * dissent)
        })
    }

    /// The roots of Λ among the positions taken, and the margins of all positions that disagree.
    #[inline(always)]
    fn count_roots_and_dissent(&self) -> (usize, u64) {
        let mut roots = 0;
        let mut dissent = 0;
        for (i, (&symbol, &margin)) in
            self.basis.candidate.iter().zip(self.queue.margins).enumerate()
        {
            let is_taken = self.queue.has_taken(i, margin);
            let is_zero = symbol == F::Symbol::ZERO;
            roots += usize::from(is_taken & is_zero);
            dissent += if is_taken == is_zero { margin.into() } else { 0 };
        }
        (roots, dissent)
    }

    #[inline(always)]
    fn mark_agreement(&mut self) {
        for (i, (symbol, &margin)) in
            self.basis.candidate.iter_mut().zip(self.queue.margins).enumerate()
        {
            let agrees = self.queue.has_taken(i, margin) != (*symbol == F::Symbol::ZERO);
            *symbol = F::Symbol::from_index(agrees.into());
        }
    }
}
