//! Generalised minimum distance (GMD) decoding of Reed–Solomon codes, in one pass.
//!
//! Each symbol of a word comes with a margin out of D, the distance of whatever code protected it.
//! Score a codeword by the margins where it agrees, less the margins where it does not, less
//! (k − 1)·D. Two codewords share at most k − 1 positions, so their scores add up to at most zero.
//! [`Gmd`] finds the one with a positive score whenever it exists, and that score is its margin
//! under the law of [`Evidence`], for the distance (n − k + 1)·D.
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

mod locate;
mod word;

use streamcode_field::fft::Fft;
use streamcode_field::{Field, Points, Symbol};

use crate::{Evidence, interpolate};
pub use word::{GmdError, Margin, SoftWord};

/// A GMD decoder for every Reed–Solomon code over one field. It allocates nothing.
#[derive(Clone, Debug)]
pub struct Gmd<F: Field> {
    field: F,
    fft: Fft<F>,
}

/// The outcome of [`Gmd::decode`]: the evidence, and access to the polynomial found.
#[derive(Debug)]
pub struct Decoded<'a, F: Field> {
    evidence: Evidence,
    field: &'a F,
    points: Points<'a, F::Symbol>,
    dimension: usize,
    values: &'a mut [F::Symbol],
    /// Non-zero at `dimension` positions whose values are the polynomial's. Empty if none was found.
    weights: &'a [F::Symbol],
    basis: &'a mut [F::Symbol],
}

impl<F: Field> Gmd<F> {
    /// A decoder over `field`.
    pub fn new(field: F) -> Self {
        Self { fft: Fft::new(field.clone()), field }
    }

    /// The field.
    pub fn field(&self) -> &F {
        &self.field
    }

    /// Finds the codeword whose margin is positive, or reports margin 0 if there is none.
    ///
    /// `scratch` needs two symbols a position. Only values whose margin is 0 may be overwritten.
    /// The time is O(n²) at worst. At the points 0, 1, 2, … it is O(n log n), plus O(k) an erasure,
    /// if the first k symbols that are not erased are right.
    pub fn decode<'a, M: Margin>(
        &'a self,
        mut word: SoftWord<'a, F::Symbol, M>,
        scratch: &'a mut [F::Symbol],
    ) -> Result<Decoded<'a, F>, GmdError> {
        let scratch = word.check(&self.field, scratch)?;
        let ceiling = word.score_ceiling();
        let mut margin = 0;
        if ceiling > 0
            && word.points == Points::From(F::Symbol::ZERO)
            && self.fill(&mut word, scratch)
        {
            margin = ceiling.saturating_sub(2 * self.dissent_from_prefix(&word, scratch));
        }
        let (weights, spare) = scratch.split_at_mut(word.values.len());
        let mut span = 0;
        if margin > 0 {
            span = self.weigh(&word, weights, |_| true);
        } else if ceiling > 0 {
            margin = locate::locate(&self.field, &word, ceiling, weights, spare);
            if margin > 0 {
                span = self.weigh(&word, weights, |i| spare[i] != F::Symbol::ZERO);
            }
        }
        let evidence = Evidence::new(margin, word.distance());
        Ok(self.decoded(word, evidence, &weights[..span], spare))
    }

    /// Fills the erasures among the first k values from the first k that are not erased, trusting
    /// those. Returns whether there were enough. This is a guess, for callers who can check it.
    pub fn fill_erasures<M: Margin>(
        &self,
        mut word: SoftWord<'_, F::Symbol, M>,
        scratch: &mut [F::Symbol],
    ) -> Result<bool, GmdError> {
        let scratch = word.check(&self.field, scratch)?;
        Ok(self.fill(&mut word, scratch))
    }

    fn fill<M: Margin>(
        &self,
        word: &mut SoftWord<'_, F::Symbol, M>,
        scratch: &mut [F::Symbol],
    ) -> bool {
        let margins = word.margins;
        if !margins[..word.dimension].contains(&M::default()) {
            return true;
        }
        let (weights, spare) = scratch.split_at_mut(margins.len());
        let span = self.weigh(word, weights, |i| margins[i] != M::default());
        let word = SoftWord { values: &mut *word.values, ..*word };
        self.decoded(word, Evidence::NONE, &weights[..span], spare).repair();
        span > 0
    }

    /// Writes the weights of the first k trusted positions, and returns how many positions they
    /// span, or 0 if there are too few.
    fn weigh<M>(
        &self,
        word: &SoftWord<'_, F::Symbol, M>,
        weights: &mut [F::Symbol],
        trusted: impl Fn(usize) -> bool,
    ) -> usize {
        let Some(last) = (0..weights.len()).filter(|&i| trusted(i)).nth(word.dimension - 1) else {
            return 0;
        };
        let weights = &mut weights[..=last];
        interpolate::weights(&self.field, word.points, weights);
        for point in (0..last)
            .filter(|&i| !trusted(i))
            .filter_map(|i| word.points.get(i, self.field.order()))
        {
            self.field.mul_by_differences(weights, word.points, point);
        }
        last + 1
    }

    /// Re-encodes the first k values, and adds up the margins of the symbols that differ.
    fn dissent_from_prefix<M: Margin>(
        &self,
        word: &SoftWord<'_, F::Symbol, M>,
        scratch: &mut [F::Symbol],
    ) -> u64 {
        let block = Fft::<F>::block(word.dimension);
        let (coefficients, rest) = scratch.split_at_mut(word.dimension);
        let expected = &mut rest[..block];
        coefficients.copy_from_slice(&word.values[..word.dimension]);
        self.fft.interpolate(coefficients, 1, expected).expect("the word fits the field");
        let mut dissent = 0;
        for (index, (values, margins)) in
            word.values.chunks(block).zip(word.margins.chunks(block)).enumerate().skip(1)
        {
            self.fft
                .evaluate(coefficients, 1, index * block, expected)
                .expect("blocks are aligned");
            if values != &expected[..values.len()] {
                let differing = values.iter().zip(&*expected).zip(margins);
                dissent += differing
                    .map(|((a, b), &margin)| if a == b { 0 } else { margin.into() })
                    .sum::<u64>();
            }
        }
        dissent
    }

    fn decoded<'a, M>(
        &'a self,
        word: SoftWord<'a, F::Symbol, M>,
        evidence: Evidence,
        weights: &'a [F::Symbol],
        spare: &'a mut [F::Symbol],
    ) -> Decoded<'a, F> {
        let SoftWord { points, dimension, values, .. } = word;
        Decoded {
            evidence,
            field: &self.field,
            points,
            dimension,
            values,
            weights,
            basis: &mut spare[..weights.len()],
        }
    }
}

impl<F: Field> Decoded<'_, F> {
    /// The evidence for the polynomial.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// The polynomial's value at any `x`, or zero if the margin is 0.
    pub fn value_at(&mut self, x: F::Symbol) -> F::Symbol {
        match interpolate::position(self.field, self.points, x) {
            Some(i) if self.weights.get(i).is_some_and(|&weight| weight != F::Symbol::ZERO) => {
                self.values[i]
            }
            _ => {
                interpolate::basis(self.field, self.points, self.weights, x, self.basis);
                self.field.dot(self.basis, self.values)
            }
        }
    }

    /// Corrects the word's first k values, the message of a systematic code. Does nothing if the
    /// margin is 0.
    pub fn repair(&mut self) {
        for i in 0..self.dimension.min(self.weights.len()) {
            if self.weights[i] == F::Symbol::ZERO
                && let Some(point) = self.points.get(i, self.field.order())
            {
                self.values[i] = self.value_at(point);
            }
        }
    }
}
