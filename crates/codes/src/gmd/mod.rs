//! Generalised minimum distance (GMD) decoding of Reed–Solomon codes, in one pass.
//!
//! Each received symbol comes with a reliability, its *margin*, from 0 (erased) to D, the minimum
//! distance of the inner code that carried it. A codeword's *score* is the sum of the margins where
//! it agrees with the word, minus the sum where it disagrees, minus (k − 1)·D. Two codewords agree
//! in at most k − 1 positions, so at most one has a positive score. [`Gmd`] finds that codeword
//! whenever it exists. The score is then its margin in the sense of [`Evidence`], for the distance
//! (n − k + 1)·D of the concatenated code.
//!
//! Forney's algorithm runs an errors-and-erasures decoder once for each threshold of reliability.
//! This one gets all those trials from a single Welch–Berlekamp iteration, which takes the symbols
//! in order of falling margin.
//!
//! ```
//! use streamcode_codes::gmd::{Gmd, SoftWord};
//! use streamcode_field::{Gf256, Points};
//!
//! // The line f(x) = x, at five points. Two symbols are wrong, but with little confidence.
//! let word = SoftWord {
//!     points: Points::From(0),
//!     dimension: 2,
//!     values: &mut [9, 1, 7, 3, 4],
//!     margins: &[2u8, 8, 2, 8, 6],
//!     symbol_distance: 8,
//! };
//! let (gmd, mut scratch) = (Gmd::new(Gf256), [0; 10]);
//! let mut decoded = gmd.decode(word, &mut scratch)?;
//! assert_eq!(decoded.evidence().margin(), 8 + 8 + 6 - 2 - 2 - 8);
//! assert_eq!(decoded.value_at(0), 0);
//! # Ok::<(), streamcode_codes::gmd::GmdError>(())
//! ```

mod arithmetic;
mod basis;
mod batch;
mod best;
mod decoded;
mod gaps;
mod locate;
mod locator;
mod long_batch;
mod matrix;
mod prefix;
mod queue;
mod word;

use streamcode_field::fft::Fft;
use streamcode_field::{Field, Points, Symbol};

use self::arithmetic::Arithmetic;
use self::basis::Basis;
pub use self::decoded::Decoded;
use self::queue::Queue;
pub use self::word::{GmdError, Margin, SoftWord};
use crate::Evidence;

/// With more erasures than this, starting from the [`prefix`] costs more than starting from the
/// [`best`] symbols, in a field with tables for locators.
const MANY_ERASURES: usize = 48;

/// A GMD decoder for every Reed–Solomon code over one field. It allocates nothing.
#[derive(Clone, Debug)]
pub struct Gmd<F: Field> {
    arithmetic: Arithmetic<F>,
}

impl<F: Field> Gmd<F> {
    /// A decoder over `field`.
    pub fn new(field: F) -> Self {
        Self { arithmetic: Arithmetic { fft: Fft::new(field.clone()), field } }
    }

    /// The field.
    pub fn field(&self) -> &F {
        &self.arithmetic.field
    }

    /// The field's FFT, for callers who would otherwise hold a second one.
    pub fn fft(&self) -> &Fft<F> {
        &self.arithmetic.fft
    }

    /// Finds the codeword whose score is positive, or reports margin 0 if there is none.
    ///
    /// `scratch` needs two symbols per position. The time is O(n²) at worst. It falls to O(n log
    /// n), plus O(n) for each wrong or erased symbol while those are few, if the points are
    /// consecutive and start at 0, or at a multiple of a power of two that is at least n.
    pub fn decode<'a, M: Margin>(
        &'a self,
        mut word: SoftWord<'a, F::Symbol, M>,
        scratch: &'a mut [F::Symbol],
    ) -> Result<Decoded<'a, F>, GmdError> {
        let scratch = word.check(self.field(), scratch)?;
        let origin = word.move_to_origin();
        let margin = self.best_score(&word, scratch);
        let marks = if margin > 0 { word.values.len() } else { 0 };
        let evidence = Evidence::new(margin, word.distance());
        Ok(Decoded::new(&self.arithmetic, word, origin, evidence, scratch, marks))
    }

    /// Fills the erasures among the first k values, by interpolating the first k values that are
    /// not erased. Returns whether the word has k such values.
    ///
    /// No error is corrected or detected, so this suits a caller who can verify the result.
    pub fn fill_erasures<M: Margin>(
        &self,
        mut word: SoftWord<'_, F::Symbol, M>,
        scratch: &mut [F::Symbol],
    ) -> Result<bool, GmdError> {
        let scratch = word.check(self.field(), scratch)?;
        let origin = word.move_to_origin();
        word.mark_unerased(&mut scratch[word.values.len()..]);
        let Some(span) = gaps::span(word.margins, word.dimension) else { return Ok(false) };
        Decoded::new(&self.arithmetic, word, origin, Evidence::NONE, scratch, span).repair();
        Ok(true)
    }

    /// Tries the decoder's starting points, cheapest first. Returns the positive score, or 0. On
    /// success, the second half of `scratch` is non-zero at k or more positions, and the word is
    /// right at each of them.
    fn best_score<M: Margin>(
        &self,
        word: &SoftWord<'_, F::Symbol, M>,
        scratch: &mut [F::Symbol],
    ) -> u64 {
        let SoftWord { points, dimension, margins, .. } = *word;
        let arithmetic = &self.arithmetic;
        let ceiling = word.score_ceiling();
        let Some(prefix) = gaps::span(margins, dimension).filter(|_| ceiling > 0) else { return 0 };
        let (auxiliary, candidate) = scratch.split_at_mut(margins.len());

        if points == Points::From(F::Symbol::ZERO) {
            if prefix::has_only_erasures(arithmetic, word, candidate, auxiliary) {
                word.mark_unerased(candidate);
                return ceiling;
            }
            let basis = Basis { points, auxiliary, candidate };
            if let Some(score) = self.try_prefix(word, ceiling, prefix, basis) {
                return score;
            }
            if best::cost_in_steps(arithmetic, margins.len(), dimension).is_some() {
                return best::locate_from_best(arithmetic, word, ceiling, scratch);
            }
        }
        // Before any position is taken, the pairs are (1, 0) and (0, 1).
        auxiliary.fill(F::Symbol::ONE);
        candidate.copy_from_slice(word.values);
        let basis = Basis { points, auxiliary, candidate };
        locate::locate(
            arithmetic,
            word,
            ceiling,
            Queue::after_prefix(margins, 0),
            usize::MAX,
            basis,
        )
    }

    /// The score, if starting from the prefix decides it.
    ///
    /// If the prefix holds unreliable symbols, an attacker can make this start fail at its last
    /// step. So where starting from the best symbols is a cheap fallback, this start gets only as
    /// many steps as the fallback costs.
    fn try_prefix<M: Margin>(
        &self,
        word: &SoftWord<'_, F::Symbol, M>,
        ceiling: u64,
        prefix: usize,
        basis: Basis<'_, F::Symbol>,
    ) -> Option<u64> {
        let length = word.values.len();
        if self.arithmetic.locators(length).is_some() && prefix - word.dimension > MANY_ERASURES {
            return None;
        }
        let is_final = prefix::is_in_turn(word.margins, prefix);
        let patience = match best::cost_in_steps(&self.arithmetic, length, word.dimension) {
            Some(steps) if !is_final => steps.max(locate::SINGLE_STEPS),
            _ => usize::MAX,
        };
        let score =
            prefix::locate_from_prefix(&self.arithmetic, word, ceiling, prefix, patience, basis);
        (score > 0 || is_final).then_some(score)
    }
}
